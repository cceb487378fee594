#include "app/terminal/folder.h"

#include "app/terminal/renewal.h"
#include "reader/base/error.h"
#include "reader/base/file.h"
#include "reader/base/text.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define FORMAT_FILE "format"
#define MAX_FORMAT_SIZE ((size_t)256)

/* A folder without the file is taken to be of the first format. */
static bool check_format(const char *folder, GError **error)
{
    g_autofree char *path = g_build_filename(folder, FORMAT_FILE, NULL);
    if (!g_file_test(path, G_FILE_TEST_EXISTS))
        return true;
    g_autoptr(GBytes) content = eg_file_load(path, MAX_FORMAT_SIZE, error);
    if (!content)
        return false;
    g_autofree char *text = eg_text_decode(eg_span(content));
    guint64 format;
    if (!text || !g_ascii_string_to_unsigned(g_strstrip(text), 10, 1, G_MAXUINT, &format, NULL))
        return eg_fail(error, EG_ERROR_USAGE,
                       "%s does not hold a format number. Put the number %u alone in it.", path,
                       EG_TERMINAL_FORMAT);
    return format <= EG_TERMINAL_FORMAT ||
           eg_fail(error, EG_ERROR_UNSUPPORTED,
                   "The terminal folder %s has format %u, and this egate knows only %u. Upgrade "
                   "egate.",
                   folder, (unsigned)format, EG_TERMINAL_FORMAT);
}

static EgTerminal *terminal_new(const char *folder)
{
    EgTerminal *self = g_new(EgTerminal, 1);
    *self = (EgTerminal){g_strdup(folder), eg_tokens_new()};
    return self;
}

EgTerminal *eg_terminal_open(const char *folder, GError **error)
{
    g_autofree char *inside = g_build_filename(folder, ".", NULL);
    if (access(inside, R_OK | X_OK) != 0)
        return eg_fail_null(error, EG_ERROR_USAGE,
                            "Cannot open the terminal folder %s: %s. Check the path and its "
                            "permissions; `egate terminal install` makes a new one.",
                            folder, g_strerror(errno));
    return check_format(folder, error) ? terminal_new(folder) : NULL;
}

EgTerminal *eg_terminal_open_or_new(const char *folder, GError **error)
{
    return g_file_test(folder, G_FILE_TEST_EXISTS) ? eg_terminal_open(folder, error)
                                                   : terminal_new(folder);
}

bool eg_terminal_mark_format(const EgTerminal *terminal, GError **error)
{
    g_autofree char *path = g_build_filename(terminal->folder, FORMAT_FILE, NULL);
    g_autofree char *text = g_strdup_printf("%u\n", EG_TERMINAL_FORMAT);
    return g_file_test(path, G_FILE_TEST_EXISTS) || eg_file_save(path, eg_span_text(text), error);
}

void eg_terminal_free(EgTerminal *terminal)
{
    if (!terminal)
        return;
    eg_tokens_unref(terminal->tokens);
    g_free(terminal->folder);
    g_free(terminal);
}

static int by_name(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

GPtrArray *eg_folder_list(const char *folder, const char *suffix)
{
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    for (const char *name; listing && (name = g_dir_read_name(listing));)
        if (name[0] != '.' && g_str_has_suffix(name, suffix))
            g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
    g_ptr_array_sort(paths, by_name);
    return paths;
}

static void member_free(void *data)
{
    EgMember *member = data;
    eg_cvc_unref(member->cvc);
    EVP_PKEY_free(member->key);
    g_free(member->path);
    g_free(member);
}

EgMember *eg_state_add(EgStateFolder *state, EgCvc *cvc)
{
    EgMember *member = g_new0(EgMember, 1);
    member->cvc = eg_cvc_ref(cvc);
    g_ptr_array_add(state->members, member);
    return member;
}

static void load_member(EgStateFolder *state, const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) content = eg_file_load(path, EG_MAX_CVC_SIZE, &error);
    g_autoptr(EgCvc) cvc = content ? eg_cvc_parse(eg_span(content), &error) : NULL;
    if (cvc && cvc->inspection_system)
        eg_state_add(state, cvc)->path = g_strdup(path);
    else if (!state->fault)
        state->fault =
            g_strdup_printf("%s was left out. %s", path,
                            error ? error->message : "It is not for inspection systems.");
}

static int newest_first(const void *a, const void *b)
{
    const EgCvc *first = (*(EgMember *const *)a)->cvc;
    const EgCvc *second = (*(EgMember *const *)b)->cvc;
    int order = eg_date_compare(second->effective, first->effective);
    if (order == 0)
        order = eg_date_compare(second->expires, first->expires);
    return order ? order : strcmp(second->chr, first->chr);
}

EgStateFolder *eg_state_load(const EgTerminal *terminal, const char *name, GError **error)
{
    /* The name may come from a chip, and is about to be part of a path. */
    if (!g_ascii_isalnum(name[0]) || !g_ascii_isalnum(name[1]))
        return eg_fail_null(error, EG_ERROR_MALFORMED,
                            "The name of the CVCA does not start with a country's two letters.");
    EgStateFolder *state = g_new0(EgStateFolder, 1);
    state->country[0] = g_ascii_toupper(name[0]);
    state->country[1] = g_ascii_toupper(name[1]);
    state->path = g_build_filename(terminal->folder, EG_CHAINS_FOLDER, state->country, NULL);
    state->members = g_ptr_array_new_with_free_func(member_free);
    if (access(state->path, R_OK | X_OK) != 0 && errno != ENOENT)
        state->fault = g_strdup_printf("Cannot open %s: %s.", state->path, g_strerror(errno));
    g_autoptr(GPtrArray) paths = eg_folder_list(state->path, EG_CVC_SUFFIX);
    for (guint i = 0; i < paths->len; i++)
        load_member(state, paths->pdata[i]);
    g_ptr_array_sort(state->members, newest_first);
    return state;
}

GPtrArray *eg_states_load(const EgTerminal *terminal)
{
    GPtrArray *states = g_ptr_array_new_with_free_func((GDestroyNotify)eg_state_free);
    g_autofree char *chains = g_build_filename(terminal->folder, EG_CHAINS_FOLDER, NULL);
    g_autoptr(GPtrArray) paths = eg_folder_list(chains, "");
    for (guint i = 0; i < paths->len; i++) {
        g_autofree char *name = g_path_get_basename(paths->pdata[i]);
        EgStateFolder *state = strlen(name) == 2 ? eg_state_load(terminal, name, NULL) : NULL;
        if (state)
            g_ptr_array_add(states, state);
    }
    return states;
}

void eg_state_free(EgStateFolder *state)
{
    if (!state)
        return;
    g_ptr_array_unref(state->members);
    g_free(state->path);
    g_free(state->fault);
    g_free(state);
}

/* A key without parameters is on its issuer's curve, and so on that of some CVCA here. No point
 * lies on two curves. */
EVP_PKEY *eg_state_key(const EgStateFolder *state, EgMember *member)
{
    if (!member->key && member->cvc->role == EG_CVC_CVCA)
        member->key = eg_cvc_key(member->cvc, NULL, NULL);
    for (guint i = 0; !member->key && i < state->members->len; i++) {
        EgMember *cvca = state->members->pdata[i];
        if (cvca->cvc->role != EG_CVC_CVCA)
            continue;
        if (!cvca->key)
            cvca->key = eg_cvc_key(cvca->cvc, NULL, NULL);
        if (cvca != member && cvca->key)
            member->key = eg_cvc_key(member->cvc, cvca->key, NULL);
    }
    return member->key;
}

bool eg_state_issued(const EgStateFolder *state, EgMember *issuer, const EgCvc *cvc)
{
    return strcmp(cvc->car, issuer->cvc->chr) == 0 && eg_state_key(state, issuer) &&
           eg_cvc_verify(cvc, issuer->cvc, issuer->key);
}

GPtrArray *eg_state_trust_points(const EgStateFolder *state, EgTime at)
{
    GPtrArray *names = g_ptr_array_new();
    for (guint i = 0; i < state->members->len; i++) {
        EgCvc *cvc = ((EgMember *)state->members->pdata[i])->cvc;
        if (cvc->role == EG_CVC_CVCA && eg_date_start(cvc->effective) <= at)
            g_ptr_array_add(names, cvc->chr);
    }
    g_ptr_array_add(names, NULL);
    return names;
}
