#include "verify/import.h"

#include "reader/base/error.h"
#include "reader/base/text.h"
#include "verify/input.h"

#include <errno.h>
#include <string.h>

static void take_file(EgEdit *edit, GPtrArray *offers, const char *path, EgChangeOutcome if_useless)
{
    FILE *file = fopen(path, "rbe");
    if (!file) {
        const char *cause = g_strerror(errno);
        g_autofree char *name = eg_text_printable(eg_span_text(path));
        eg_edit_report(edit, EG_CHANGE_REFUSED, EG_SOURCE_UNKNOWN, name,
                       "It cannot be read: %s. Check its permissions.", cause);
        return;
    }
    eg_input_take(edit, offers, file, path, if_useless);
    (void)fclose(file);
}

/* A forger chooses what a chip's files hold, and could make one of them a self-signed CSCA. In a
 * document folder, each is named EF_... or lies in a folder of such a name. */
static bool is_from_a_chip(EgEdit *edit, const char *path, EgChangeOutcome outcome)
{
    g_autofree char *base = g_path_get_basename(path);
    if (!g_str_has_prefix(base, "EF_"))
        return false;
    g_autofree char *name = eg_text_printable(eg_span_text(base));
    eg_edit_report(edit, outcome, EG_SOURCE_UNKNOWN, name,
                   "It is named as a chip's file, and nothing from a chip becomes an anchor.");
    return true;
}

static int compare_paths(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static void take_folder(EgEdit *edit, GPtrArray *offers, const char *path, unsigned depth)
{
    g_autofree char *place = eg_text_printable(eg_span_text(path));
    if (depth == EG_MAX_TRUST_FOLDER_DEPTH) {
        eg_edit_report(edit, EG_CHANGE_SKIPPED, EG_SOURCE_UNKNOWN, place,
                       "It lies deeper than the limit of %u folders.", EG_MAX_TRUST_FOLDER_DEPTH);
        return;
    }
    g_autoptr(GError) error = NULL;
    g_autoptr(GDir) folder = g_dir_open(path, 0, &error);
    if (!folder) {
        eg_edit_report(edit, EG_CHANGE_REFUSED, EG_SOURCE_UNKNOWN, place, "%s.", error->message);
        return;
    }
    g_autoptr(GPtrArray) children = g_ptr_array_new_with_free_func(g_free);
    for (const char *name; (name = g_dir_read_name(folder));)
        if (name[0] != '.' && !g_str_has_prefix(name, EG_STORE_FILE))
            g_ptr_array_add(children, g_build_filename(path, name, NULL));
    g_ptr_array_sort(children, compare_paths);
    for (unsigned i = 0; i < children->len; i++) {
        if (is_from_a_chip(edit, children->pdata[i], EG_CHANGE_SKIPPED))
            continue;
        if (g_file_test(children->pdata[i], G_FILE_TEST_IS_DIR))
            take_folder(edit, offers, children->pdata[i], depth + 1);
        else if (g_file_test(children->pdata[i], G_FILE_TEST_IS_REGULAR))
            take_file(edit, offers, children->pdata[i], EG_CHANGE_SKIPPED);
    }
}

/* Links from the oldest on, as each may need the one before. Then CRLs, which may revoke a list's
 * signer; then lists. Of those, the newest first, so that an older one is never loaded. */
static int compare_offers(const void *a, const void *b)
{
    static const int rank[] = {
        [EG_SOURCE_LINK] = 0,           [EG_SOURCE_CRL] = 1,
        [EG_SOURCE_MASTER_LIST] = 2,    [EG_SOURCE_DEFECT_LIST] = 3,
        [EG_SOURCE_DEVIATION_LIST] = 4,
    };
    const EgOffer *first = *(EgOffer *const *)a;
    const EgOffer *second = *(EgOffer *const *)b;
    if (first->kind != second->kind)
        return rank[first->kind] - rank[second->kind];
    int later = (first->issued > second->issued) - (first->issued < second->issued);
    return first->kind == EG_SOURCE_LINK ? later : -later;
}

static bool decide(EgEdit *edit, EgOffer *offer)
{
    if (offer->kind == EG_SOURCE_LINK)
        return eg_offer_link(edit, offer);
    if (eg_source_exists(edit, &offer->fingerprint)) {
        eg_edit_report(edit, EG_CHANGE_UNCHANGED, offer->kind, offer->place,
                       "The store has it already.");
        return true;
    }
    return offer->kind == EG_SOURCE_CRL ? eg_offer_crl(edit, offer) : eg_offer_list(edit, offer);
}

/* In rounds, since each offer that is taken may bring the key that another waits for. */
static void decide_all(EgEdit *edit, GPtrArray *offers)
{
    g_ptr_array_sort(offers, compare_offers);
    for (unsigned before = 0; offers->len > 0 && offers->len != before;) {
        before = offers->len;
        eg_edit_trace_roots(edit);
        for (unsigned i = 0; i < offers->len;) {
            if (decide(edit, offers->pdata[i]))
                g_ptr_array_remove_index(offers, i);
            else
                i++;
        }
    }
    for (unsigned i = 0; i < offers->len; i++) {
        const EgOffer *offer = offers->pdata[i];
        eg_offer_refuse(edit, offer, offer->lacking);
    }
    eg_edit_settle(edit);
}

bool eg_edit_import(EgEdit *edit, GError **error)
{
    g_autoptr(GPtrArray) offers = eg_offer_array_new();
    for (const char *const *path = edit->request.paths; *path; path++) {
        if (!g_file_test(*path, G_FILE_TEST_EXISTS))
            return eg_fail(error, EG_ERROR_USAGE,
                           "There is no trust material at %s: it does not exist. Check the path.",
                           *path);
        if (is_from_a_chip(edit, *path, EG_CHANGE_REFUSED))
            continue;
        if (g_file_test(*path, G_FILE_TEST_IS_DIR))
            take_folder(edit, offers, *path, 0);
        else
            take_file(edit, offers, *path, EG_CHANGE_REFUSED);
    }
    decide_all(edit, offers);
    return eg_store_is_sound(edit->store, error);
}

void eg_edit_import_bytes(EgEdit *edit, const char *name, EgSpan content)
{
    g_autoptr(GPtrArray) offers = eg_offer_array_new();
    FILE *file = fmemopen(content.size ? (char *)content.data : (char[1]){0}, content.size, "rb");
    g_assert(file);
    eg_input_take(edit, offers, file, name, EG_CHANGE_REFUSED);
    (void)fclose(file);
    decide_all(edit, offers);
}
