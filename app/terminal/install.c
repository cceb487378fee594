/* Installing certificates: all are checked and their files planned before the first is written. */
#include "app/terminal/folder.h"
#include "app/terminal/renewal.h"
#include "reader/base/error.h"
#include "reader/base/file.h"
#include "reader/base/notes.h"
#include "reader/base/text.h"
#include "reader/iso7816/tlv.h"
#include "reader/lds/seal.h"

#include <glib/gstdio.h>
#include <string.h>

/* An expired DV or terminal certificate is kept for so long, with its key. */
#define KEEP_EXPIRED_DAYS 30

typedef struct {
    char *path;
    GBytes *content; /* NULL removes the file */
} Change;

typedef struct {
    EgTerminal *terminal;
    EgTime at;
    GBytes *given_key;
    GPtrArray *states;  /* of EgStateFolder, with what is planned among their members */
    GPtrArray *waiting; /* of EgCvc whose issuer has not been found yet */
    GArray *changes;    /* of Change, in the order to make them */
    EgNotes *done;
} Plan;

static void change_clear(void *data)
{
    Change *change = data;
    g_free(change->path);
    eg_bytes_clear(&change->content);
}

static void plan_clear(Plan *plan)
{
    eg_bytes_clear(&plan->given_key);
    g_ptr_array_unref(plan->states);
    g_ptr_array_unref(plan->waiting);
    g_array_unref(plan->changes);
    g_ptr_array_unref(plan->done);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Plan, plan_clear)

static void plan_change(Plan *plan, const char *stem_of, const char *suffix, GBytes *content)
{
    Change change = {eg_sibling_path(stem_of, suffix), content ? g_bytes_ref(content) : NULL};
    g_array_append_val(plan->changes, change);
}

/* Names recur, so the start of the certificate's hash is added. */
static char *path_for(const char *folder, const char *name, EgSpan content, const char *suffix)
{
    g_autoptr(GBytes) hash = eg_hash(EG_HASH_SHA256, content);
    g_autofree char *mark = eg_span_to_hex(eg_span_slice(eg_span(hash), 0, 4));
    g_autofree char *plain =
        g_strcanon(g_strdup(name), G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS, '_');
    return g_strdup_printf("%s/%s-%s%s", folder, plain, mark, suffix);
}

static bool fits(const Plan *plan, GBytes *key_file, EVP_PKEY *key, EgSignatureAlgorithm algorithm,
                 GError **error)
{
    g_autoptr(EgSigner) signer =
        eg_key_file_parse(plan->terminal->tokens, eg_span(key_file), key, error);
    return signer && eg_signer_try(signer, key, algorithm, error);
}

/* Plans the key file of the certificate at `path`: the key that was given, or one in the folder. A
 * request that is thereby answered goes, after the key is in its new place. */
static bool plan_key(Plan *plan, const char *path, EVP_PKEY *key, EgSignatureAlgorithm algorithm,
                     GError **error)
{
    g_autoptr(GError) cause = NULL;
    if (plan->given_key && fits(plan, plan->given_key, key, algorithm, &cause)) {
        plan_change(plan, path, EG_KEY_SUFFIX, plan->given_key);
        return true;
    }
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(GPtrArray) candidates = eg_folder_list(folder, EG_KEY_SUFFIX);
    for (guint i = 0; i < candidates->len; i++) {
        g_autoptr(GBytes) content =
            eg_secret_file_load(candidates->pdata[i], cause ? NULL : &cause);
        if (!content || !fits(plan, content, key, algorithm, NULL))
            continue;
        plan_change(plan, path, EG_KEY_SUFFIX, content);
        g_autofree char *request = eg_sibling_path(candidates->pdata[i], EG_REQUEST_SUFFIX);
        if (g_file_test(request, G_FILE_TEST_EXISTS)) {
            plan_change(plan, request, EG_KEY_SUFFIX, NULL);
            plan_change(plan, request, EG_REQUEST_SUFFIX, NULL);
        }
        return true;
    }
    return cause ? eg_error_pass(error, &cause)
                 : eg_fail(error, EG_ERROR_USAGE,
                           "No usable key in %s belongs to it. Install it where its request was "
                           "made, or name its key with --key.",
                           folder);
}

static bool plan_signer(Plan *plan, X509 *certificate, GBytes *content, GError **error)
{
    EgApplication kind = EG_APPLICATION_TRAVEL;
    while (kind < EG_APPLICATION_COUNT && !eg_signer_serves(certificate, kind))
        kind++;
    if (kind == EG_APPLICATION_COUNT)
        return eg_fail(error, EG_ERROR_USAGE,
                       "Its extended key usage is not that of a stamp, visa or biometric signer. A "
                       "CSCA's certificate belongs in `egate trust import`.");
    if (!eg_signer_certificate_check(certificate, error))
        return false;
    EgTimeText expiry = eg_date_text(eg_time_date(eg_signer_expiry(certificate)));
    if (eg_signer_expiry(certificate) < plan->at)
        return eg_fail(error, EG_ERROR_USAGE, "It expired on %s. Get a new one from your CSCA.",
                       expiry.text);
    g_autofree char *folder = g_build_filename(plan->terminal->folder, EG_SIGNERS_FOLDER, NULL);
    g_autofree char *path =
        path_for(folder, eg_signer_name(kind), eg_span(content), EG_X509_SUFFIX);
    EVP_PKEY *key = X509_get0_pubkey(certificate);
    if (!plan_key(plan, path, key, eg_seal_default_algorithm(key), error))
        return false;
    plan_change(plan, path, EG_X509_SUFFIX, content);
    eg_note(plan->done, "Installed a %s, valid until %s.", eg_signer_name(kind), expiry.text);
    return true;
}

/* A file may hold several CV certificates, one after the other. */
static bool queue_cvcs(Plan *plan, EgSpan content, GError **error)
{
    EgCursor cursor = {content};
    do {
        EgTlv object = {.whole = cursor.rest};
        eg_tlv_read(&cursor, &object);
        EgCvc *cvc = eg_cvc_parse(object.whole, error);
        if (!cvc)
            return false;
        g_ptr_array_add(plan->waiting, cvc);
        if (!cvc->inspection_system)
            return eg_fail(error, EG_ERROR_USAGE,
                           "It is not for an inspection system. Ask for one of type id-IS.");
    } while (!eg_cursor_done(&cursor));
    return true;
}

static bool take_file(Plan *plan, const char *path, GError **error)
{
    g_autoptr(GBytes) content = eg_file_load(path, EG_MAX_CREDENTIAL_FILE_SIZE, error);
    if (!content)
        return false;
    g_autoptr(X509) certificate = eg_signer_certificate_parse(eg_span(content));
    bool taken = certificate ? plan_signer(plan, certificate, content, error)
                             : queue_cvcs(plan, eg_span(content), error);
    if (!taken)
        g_prefix_error(error, "%s: ", path);
    return taken;
}

static EgStateFolder *state_of_root(Plan *plan, const EgCvc *root)
{
    g_autoptr(EVP_PKEY) key = eg_cvc_key(root, NULL, NULL);
    if (!key || !eg_cvc_verify(root, root, key))
        return NULL;
    for (guint i = 0; i < plan->states->len; i++)
        if (!g_ascii_strncasecmp(((EgStateFolder *)plan->states->pdata[i])->country, root->chr, 2))
            return plan->states->pdata[i];
    EgStateFolder *state = eg_state_load(plan->terminal, root->chr, NULL);
    if (state)
        g_ptr_array_add(plan->states, state);
    return state;
}

/* A DV has one name under several States' CVCAs, so only the signature tells where it belongs. */
static EgStateFolder *state_of(Plan *plan, const EgCvc *cvc)
{
    for (guint i = 0; i < plan->states->len; i++) {
        EgStateFolder *state = plan->states->pdata[i];
        for (guint j = 0; j < state->members->len; j++)
            if (eg_state_issued(state, state->members->pdata[j], cvc))
                return state;
    }
    return state_of_root(plan, cvc);
}

/* Certificates come daily, so the old ones have to go. A wrong clock alone removes nothing. */
static void plan_tidying(Plan *plan, const EgStateFolder *state, const EgCvc *successor)
{
    EgTime horizon =
        MIN(plan->at, eg_date_start(successor->effective)) - KEEP_EXPIRED_DAYS * EG_DAY;
    for (guint i = 0; i < state->members->len; i++) {
        const EgMember *old = state->members->pdata[i];
        if (!old->path || old->cvc->role == EG_CVC_CVCA ||
            eg_date_start(old->cvc->expires) >= horizon)
            continue;
        plan_change(plan, old->path, EG_CVC_SUFFIX, NULL);
        plan_change(plan, old->path, EG_KEY_SUFFIX, NULL);
        g_autofree char *name = eg_text_printable(eg_span_text(old->cvc->chr));
        eg_note(plan->done, "Removed %s, which expired on %s.", name,
                eg_date_text(old->cvc->expires).text);
    }
}

static bool is_member(const EgStateFolder *state, const EgCvc *cvc)
{
    for (guint i = 0; i < state->members->len; i++)
        if (g_bytes_equal(((EgMember *)state->members->pdata[i])->cvc->encoded, cvc->encoded))
            return true;
    return false;
}

static bool plan_cvc(Plan *plan, EgStateFolder *state, EgCvc *cvc, GError **error)
{
    g_autofree char *name = eg_text_printable(eg_span_text(cvc->chr));
    if (is_member(state, cvc)) {
        eg_note(plan->done, "%s was installed already.", name);
        return true;
    }
    if (cvc->role != EG_CVC_CVCA && eg_date_compare(cvc->expires, eg_time_date(plan->at)) < 0)
        return eg_fail(error, EG_ERROR_USAGE, "%s expired on %s. Ask the DV for a new one.", name,
                       eg_date_text(cvc->expires).text);
    EgMember *member = eg_state_add(state, cvc);
    if (!eg_state_key(state, member))
        return eg_fail(error, EG_ERROR_CRYPTO, "%s has a damaged key. Ask for it again.", name);
    g_autofree char *path = path_for(state->path, cvc->chr, eg_span(cvc->encoded), EG_CVC_SUFFIX);
    bool is_terminal = cvc->role == EG_CVC_TERMINAL;
    if (is_terminal && !plan_key(plan, path, member->key, cvc->algorithm, error)) {
        g_prefix_error(error, "%s: ", name);
        return false;
    }
    plan_change(plan, path, EG_CVC_SUFFIX, cvc->encoded);
    eg_note(plan->done, "Installed the %s certificate %s for %s, valid from %s to %s.",
            is_terminal                ? "terminal"
            : cvc->role == EG_CVC_CVCA ? "CVCA"
                                       : "DV",
            name, state->country, eg_date_text(cvc->effective).text,
            eg_date_text(cvc->expires).text);
    if (is_terminal)
        plan_tidying(plan, state, cvc);
    return true;
}

static bool plan_waiting(Plan *plan, GError **error)
{
    for (guint i = 0; i < plan->waiting->len;) {
        EgStateFolder *state = state_of(plan, plan->waiting->pdata[i]);
        if (!state) {
            i++;
            continue;
        }
        if (!plan_cvc(plan, state, plan->waiting->pdata[i], error))
            return false;
        g_ptr_array_remove_index(plan->waiting, i);
        i = 0;
    }
    if (plan->waiting->len == 0)
        return true;
    const EgCvc *orphan = plan->waiting->pdata[0];
    g_autofree char *name = eg_text_printable(eg_span_text(orphan->chr));
    g_autofree char *issuer = eg_text_printable(eg_span_text(orphan->car));
    return eg_fail(error, EG_ERROR_UNTRUSTED,
                   "No certificate at hand verifies the signature on %s. Give that of its issuer, "
                   "%s, as well.",
                   name, issuer);
}

static bool carry_out(const Plan *plan, GError **error)
{
    for (guint i = 0; i < plan->changes->len; i++) {
        const Change *change = &g_array_index(plan->changes, Change, i);
        if (!change->content)
            (void)g_remove(change->path);
        else if (!eg_file_save(change->path, eg_span(change->content), error))
            return false;
    }
    return true;
}

GPtrArray *eg_terminal_install(EgTerminal *terminal, const char *const *paths, const char *key,
                               EgTime at, GError **error)
{
    g_auto(Plan) plan = {
        .terminal = terminal,
        .at = at,
        .states = eg_states_load(terminal),
        .waiting = g_ptr_array_new_with_free_func((GDestroyNotify)eg_cvc_unref),
        .changes = g_array_new(FALSE, FALSE, sizeof(Change)),
        .done = eg_notes_new(),
    };
    g_array_set_clear_func(plan.changes, change_clear);
    if (key) {
        plan.given_key = g_str_has_prefix(key, EG_TOKEN_SCHEME)
                             ? eg_bytes_new(eg_span_text(key))
                             : eg_file_load(key, EG_MAX_CREDENTIAL_FILE_SIZE, error);
        if (!plan.given_key)
            return NULL;
    }
    for (size_t i = 0; paths[i]; i++)
        if (!take_file(&plan, paths[i], error))
            return NULL;
    if (!plan_waiting(&plan, error) || !eg_terminal_mark_format(terminal, error) ||
        !carry_out(&plan, error))
        return NULL;
    return g_ptr_array_ref(plan.done);
}
