#include "verify/trust.h"

#include "reader/base/error.h"
#include "verify/import.h"
#include "verify/trust_use.h"

#include <string.h>

#define MIN_FINGERPRINT_PREFIX 8
#define MAX_REFUSAL_NOTES 10U

struct EgTrust {
    GMutex turn;
    char *folder;
    char **paths;
    EgStore *store;
    EgNotes *notes;
    GError *fault;
};

static bool import_paths(EgTrust *trust, GError **error)
{
    g_autoptr(GArray) changes = eg_changes_new();
    EgEdit edit = {trust->store, {.paths = (const char *const *)trust->paths}, changes};
    eg_store_add_overlay(trust->store);
    if (!eg_edit_import(&edit, error))
        return false;
    for (unsigned i = 0; i < changes->len; i++) {
        const EgChange *change = &g_array_index(changes, EgChange, i);
        if (change->outcome == EG_CHANGE_REFUSED && change->kind == EG_SOURCE_UNKNOWN)
            return eg_fail(error, EG_ERROR_USAGE, "%s cannot be trusted. %s", change->name,
                           change->detail);
        if (change->outcome != EG_CHANGE_ADDED && change->outcome != EG_CHANGE_UNCHANGED &&
            trust->notes->len < MAX_REFUSAL_NOTES)
            eg_note(trust->notes, "The trust material %s is not used. %s", change->name,
                    change->detail);
    }
    return true;
}

/* The paths are imported anew each time, as what they are worth depends on the store. */
static bool load(EgTrust *trust, GError **error)
{
    g_clear_pointer(&trust->store, eg_store_free);
    g_ptr_array_set_size(trust->notes, 0);
    trust->store = eg_store_open(trust->folder, error);
    if (trust->store && (!trust->paths || !trust->paths[0] || import_paths(trust, error)))
        return true;
    g_clear_pointer(&trust->store, eg_store_free);
    trust->store = eg_store_open(NULL, NULL);
    return false;
}

EgTrust *eg_trust_open(const char *store, const char *const *paths, GError **error)
{
    g_autoptr(EgTrust) trust = g_new0(EgTrust, 1);
    g_mutex_init(&trust->turn);
    trust->folder = g_strdup(store);
    trust->paths = g_strdupv((char **)paths);
    trust->notes = eg_notes_new();
    return load(trust, error) ? g_steal_pointer(&trust) : NULL;
}

void eg_trust_free(EgTrust *trust)
{
    if (!trust)
        return;
    g_clear_error(&trust->fault);
    g_ptr_array_unref(trust->notes);
    eg_store_free(trust->store);
    g_strfreev(trust->paths);
    g_free(trust->folder);
    g_mutex_clear(&trust->turn);
    g_free(trust);
}

EgTrustUse eg_trust_use(EgTrust *trust)
{
    g_mutex_lock(&trust->turn);
    if (trust->fault || !eg_store_is_sound(trust->store, NULL) ||
        eg_store_is_outdated(trust->store)) {
        g_clear_error(&trust->fault);
        load(trust, &trust->fault);
    }
    return (EgTrustUse){trust, trust->store, trust->notes};
}

bool eg_trust_use_is_sound(const EgTrustUse *use, GError **error)
{
    if (!use->trust->fault)
        return eg_store_is_sound(use->store, error);
    g_propagate_error(error, g_error_copy(use->trust->fault));
    return false;
}

void eg_trust_use_clear(EgTrustUse *use)
{
    g_mutex_unlock(&use->trust->turn);
}

/* Without the colons and spaces of other programs, in upper case. NULL unless it is hexadecimal. */
static char *plain_fingerprint(const char *text)
{
    g_autoptr(GString) digits = g_string_new(NULL);
    for (; *text; text++) {
        if (g_ascii_isxdigit(*text))
            g_string_append_c(digits, g_ascii_toupper(*text));
        else if (*text != ':' && *text != ' ')
            return NULL;
    }
    return g_strdup(digits->str);
}

GArray *eg_trust_import(const EgImport *import, GError **error)
{
    g_autoptr(GPtrArray) accepted = g_ptr_array_new_with_free_func(g_free);
    for (const char *const *given = import->accepted_roots; given && *given; given++) {
        char *fingerprint = plain_fingerprint(*given);
        g_ptr_array_add(accepted, fingerprint);
        if (!fingerprint || strlen(fingerprint) != sizeof(EgDigest) - 1)
            return eg_fail_null(
                error, EG_ERROR_USAGE,
                "\"%s\" is not a SHA-256 fingerprint. Give all 64 hexadecimal digits.", *given);
    }
    g_ptr_array_add(accepted, NULL);

    g_autoptr(EgStore) store = eg_store_begin(import->store, error);
    g_autoptr(GArray) changes = eg_changes_new();
    EgEdit edit = {store, *import, changes};
    edit.request.accepted_roots = (const char *const *)accepted->pdata;
    if (!store || !eg_edit_import(&edit, error) || !eg_store_commit(store, error))
        return NULL;
    return g_steal_pointer(&changes);
}

static bool report_no_source(EgStore *store, const char *name, const char *prefix, GError **error)
{
    g_auto(EgRows) rows = eg_store_select(
        store,
        "SELECT name FROM anchor JOIN source ON source.id = source WHERE anchor.fingerprint GLOB ?",
        EG_PARAMETERS({.text = prefix}));
    if (eg_rows_next(&rows))
        return eg_fail(error, EG_ERROR_NOT_FOUND,
                       "%s is an anchor of the master list %s, which is trusted as a whole. Remove "
                       "that list, or import a newer issue. Nothing was removed.",
                       name, eg_rows_text(&rows, 0));
    return eg_fail(error, EG_ERROR_NOT_FOUND,
                   "The store has no source \"%s\". \"egate trust list --sources\" shows their "
                   "names and fingerprints. Nothing was removed.",
                   name);
}

static bool find_sources(EgStore *store, const char *name, GPtrArray *fingerprints, GError **error)
{
    g_autofree char *file = g_path_get_basename(name);
    g_autofree char *digits = plain_fingerprint(name);
    g_autofree char *prefix = digits && strlen(digits) >= MIN_FINGERPRINT_PREFIX
                                  ? g_strconcat(digits, "*", NULL)
                                  : g_strdup("");
    unsigned before = fingerprints->len;
    g_auto(EgRows) rows = eg_store_select(
        store, "SELECT fingerprint FROM source WHERE name = ? OR fingerprint GLOB ?",
        EG_PARAMETERS({.text = file}, {.text = prefix}));
    while (eg_rows_next(&rows))
        g_ptr_array_add(fingerprints, g_strdup(eg_rows_text(&rows, 0)));
    return eg_store_is_sound(store, error) &&
           (fingerprints->len > before || report_no_source(store, name, prefix, error));
}

GArray *eg_trust_remove(const char *store, const char *const *names, GError **error)
{
    if (!g_file_test(store, G_FILE_TEST_EXISTS))
        return eg_fail_null(error, EG_ERROR_NOT_FOUND,
                            "There is no trust store in %s. Name its folder with --store.", store);
    g_autoptr(EgStore) draft = eg_store_begin(store, error);
    if (!draft)
        return NULL;
    g_autoptr(GPtrArray) fingerprints = g_ptr_array_new_with_free_func(g_free);
    for (; *names; names++)
        if (!find_sources(draft, *names, fingerprints, error))
            return NULL;

    g_autoptr(GArray) changes = eg_changes_new();
    EgEdit edit = {.store = draft, .changes = changes};
    for (unsigned i = 0; i < fingerprints->len; i++)
        eg_source_remove(&edit, fingerprints->pdata[i], "As asked.");
    eg_edit_settle(&edit);
    return eg_store_commit(draft, error) ? g_steal_pointer(&changes) : NULL;
}
