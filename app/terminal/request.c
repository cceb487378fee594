/* A new key and the request for its CV certificate (BSI TR-03110 Part 3, C.2). */
#include "app/terminal/folder.h"
#include "app/terminal/renewal.h"
#include "reader/base/error.h"
#include "reader/base/file.h"
#include "reader/crypto/key.h"

#include <string.h>

enum {
    SEQUENCE_LENGTH = 5,
    LAST_SEQUENCE = 99999,
};

typedef struct {
    char text[EG_MAX_CVC_NAME + 1];
} Name;

static EgMember *newest(const EgStateFolder *state, EgCvcRole role, EgTime at)
{
    for (guint i = 0; i < state->members->len; i++) {
        EgMember *member = state->members->pdata[i];
        if (member->cvc->role == role && eg_date_start(member->cvc->effective) <= at)
            return member;
    }
    return NULL;
}

/* The DV that is expected to answer, or NULL if none is known yet. */
static const char *verifier_of(const EgStateFolder *state, EgTime at)
{
    for (guint i = 0; i < state->members->len; i++) {
        const EgCvc *cvc = ((EgMember *)state->members->pdata[i])->cvc;
        if ((cvc->role == EG_CVC_FOREIGN_DV || cvc->role == EG_CVC_DOMESTIC_DV) &&
            eg_date_start(cvc->effective) <= at)
            return cvc->chr;
    }
    return NULL;
}

/* 0 unless the name is the holder's and ends in a number. */
static unsigned sequence_of(const char *name, const char *holder)
{
    guint64 number = 0;
    if (g_str_has_prefix(name, holder))
        g_ascii_string_to_unsigned(name + strlen(holder), 10, 0, LAST_SEQUENCE, &number, NULL);
    return (unsigned)number;
}

/* The holder's name with the first sequence number that no certificate or request has had. */
static bool next_name(const EgStateFolder *state, const char *holder, Name *name, GError **error)
{
    if (!g_regex_match_simple("^[A-Z]{2}[A-Za-z0-9]{1,9}$", holder, G_REGEX_DOLLAR_ENDONLY, 0))
        return eg_fail(error, EG_ERROR_USAGE,
                       "Give the terminal's name with --holder: two capitals for its own country, "
                       "then up to 9 letters or digits, as in XAGATE1.");
    unsigned last = 0;
    for (guint i = 0; i < state->members->len; i++)
        last = MAX(last, sequence_of(((EgMember *)state->members->pdata[i])->cvc->chr, holder));
    while (last++ < LAST_SEQUENCE) {
        g_snprintf(name->text, sizeof name->text, "%s%0*u", holder, SEQUENCE_LENGTH, last);
        g_autofree char *path = g_strconcat(state->path, "/", name->text, EG_KEY_SUFFIX, NULL);
        if (!g_file_test(path, G_FILE_TEST_EXISTS))
            return true;
    }
    return eg_fail(error, EG_ERROR_LIMIT,
                   "%s has used all %d sequence numbers. Choose another name with --holder.",
                   holder, LAST_SEQUENCE);
}

static char *holder_of(const EgMember *previous)
{
    size_t length = previous ? strlen(previous->cvc->chr) : 0;
    return length > SEQUENCE_LENGTH ? g_strndup(previous->cvc->chr, length - SEQUENCE_LENGTH)
                                    : g_strdup("");
}

/* A key that lived in a token is never succeeded by one in a file by mistake. */
static bool token_of(const EgMember *previous, EgSecretText **uri, GError **error)
{
    g_autofree char *path = previous ? eg_sibling_path(previous->path, EG_KEY_SUFFIX) : NULL;
    if (!path || !g_file_test(path, G_FILE_TEST_EXISTS))
        return true;
    g_autoptr(GBytes) content = eg_secret_file_load(path, error);
    if (content)
        *uri = eg_key_file_uri(eg_span(content));
    return content != NULL;
}

/* Returns what the key file is to hold. */
static GBytes *make_key(EgTerminal *terminal, const char *token, const char *label,
                        const EVP_PKEY *model, EVP_PKEY **key, GError **error)
{
    if (!token) {
        *key = eg_key_is_rsa(model) ? eg_key_generate_rsa((unsigned)EVP_PKEY_get_bits(model))
                                    : eg_key_generate_ec(eg_key_curve(model));
        return eg_key_to_pkcs8(*key);
    }
    g_autoptr(EgSecretText) uri = NULL;
    *key = eg_token_generate(terminal->tokens, token, label, model, &uri, error);
    return *key ? eg_bytes_new(eg_span_text(uri)) : NULL;
}

static GBytes *sign_request(EgTerminal *terminal, const EgStateFolder *state, EgCvcDraft draft,
                            EgSpan key_file, const EgRenewal *renewal, GError **error)
{
    EgTime at = renewal->at;
    g_autoptr(EgSigner) signer = eg_key_file_parse(terminal->tokens, key_file, draft.key, error);
    g_autoptr(GPtrArray) names = eg_state_trust_points(state, at);
    EgMember *current;
    g_autoptr(EgTerminalChain) chain =
        eg_state_chain(terminal, state, (const char *const *)names->pdata, at, &current, NULL);
    draft.car = verifier_of(state, at);
    g_autoptr(GBytes) request = signer ? eg_cvc_request(&draft, signer, error) : NULL;
    if (!request || !chain || renewal->plain)
        return g_steal_pointer(&request);
    return eg_cvc_authenticate_request(eg_span(request), current->cvc, chain->signer, error);
}

char *eg_terminal_request(EgTerminal *terminal, const EgRenewal *renewal, GError **error)
{
    g_autoptr(EgStateFolder) state = eg_state_load(terminal, renewal->country, error);
    if (!state)
        return NULL;
    EgMember *cvca = newest(state, EG_CVC_CVCA, renewal->at);
    if (!cvca || !eg_state_key(state, cvca))
        return eg_fail_null(error, EG_ERROR_USAGE,
                            "The key must be of the kind that the CVCA of %s uses. Install that "
                            "CVCA's certificate first, with `egate terminal install`.",
                            state->country);
    const EgMember *previous = newest(state, EG_CVC_TERMINAL, G_MAXINT64);
    g_autofree char *holder = renewal->holder ? g_strdup(renewal->holder) : holder_of(previous);
    g_autoptr(EgSecretText) token = g_strdup(renewal->token);
    Name name;
    if (!next_name(state, holder, &name, error) || (!token && !token_of(previous, &token, error)))
        return NULL;

    g_autoptr(EVP_PKEY) key = NULL;
    g_autoptr(GBytes) key_file = make_key(terminal, token, name.text, cvca->key, &key, error);
    EgCvcDraft draft = {.chr = name.text, .key = key, .algorithm = cvca->cvc->algorithm};
    g_autoptr(GBytes) request =
        key_file ? sign_request(terminal, state, draft, eg_span(key_file), renewal, error) : NULL;
    g_autofree char *path = g_strconcat(state->path, "/", name.text, EG_REQUEST_SUFFIX, NULL);
    g_autofree char *key_path = eg_sibling_path(path, EG_KEY_SUFFIX);
    if (!request || !eg_file_save(key_path, eg_span(key_file), error) ||
        !eg_file_save(path, eg_span(request), error))
        return NULL;
    return g_steal_pointer(&path);
}
