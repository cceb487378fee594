/* The health of each credential, for `egate doctor`, `egate terminal status` and the lane. */
#include "app/terminal/folder.h"

#include "reader/base/error.h"
#include "reader/base/text.h"
#include "reader/lds/seal.h"

#include <string.h>

/* A chain is due in the last third of its life, but no sooner than this. */
#define CHAIN_NOTICE (7 * EG_DAY)
#define SIGNER_NOTICE (60 * EG_DAY)

static void status_free(void *data)
{
    EgCredentialStatus *status = data;
    g_free(status->name);
    g_free(status->detail);
    g_free(status->cure);
    g_free(status);
}

/* A message is its cause, and then a last sentence with the cure. */
static void set_unusable(EgCredentialStatus *status, const GError *error)
{
    const char *end = g_strrstr(error->message, ". ");
    status->detail = end ? g_strndup(error->message, (size_t)(end + 1 - error->message))
                         : g_strdup(error->message);
    status->cure = g_strdup(end ? end + 2 : "Install it again.");
}

/* The midnight after the last day on which both the DV's and the terminal's certificate hold. */
static EgTime end_of(const EgTerminalChain *chain)
{
    const EgCvc *dv = chain->certificates->pdata[chain->certificates->len - 2];
    const EgCvc *holder = chain->certificates->pdata[chain->certificates->len - 1];
    return MIN(eg_date_start(dv->expires), eg_date_start(holder->expires)) + EG_DAY;
}

/* Successors that are installed already, and follow without a gap, put the end off. */
static EgTime end_of_service(EgTerminal *terminal, const EgStateFolder *state, EgTime end)
{
    for (;;) {
        g_autoptr(GPtrArray) names = eg_state_trust_points(state, end);
        g_autoptr(EgTerminalChain) next =
            eg_state_chain(terminal, state, (const char *const *)names->pdata, end, NULL, NULL);
        if (!next)
            return end;
        end = end_of(next);
    }
}

static void judge_chain(EgTerminal *terminal, const EgStateFolder *state, EgTime at,
                        EgCredentialStatus *status)
{
    g_autoptr(GPtrArray) names = eg_state_trust_points(state, at);
    g_autoptr(GError) error = NULL;
    EgMember *holder;
    g_autoptr(EgTerminalChain) chain =
        eg_state_chain(terminal, state, (const char *const *)names->pdata, at, &holder, &error);
    if (!chain || !eg_signer_try(chain->signer, holder->key, chain->algorithm, &error)) {
        set_unusable(status, error);
        return;
    }
    status->expires = end_of_service(terminal, state, end_of(chain));
    EgTime life = end_of(chain) - eg_date_start(holder->cvc->effective);
    bool due = status->expires - at <= MIN(life / 3, CHAIN_NOTICE);
    const EgCvc *first = chain->certificates->pdata[0];
    bool behind = strcmp(first->car, names->pdata[0]) != 0;
    g_autofree char *rights = eg_rights_describe(chain->rights);
    g_autofree char *detail = g_strdup_printf(
        "%s under %s serves until the end of %s (UTC). Rights: %s.%s%s%s", chain->chr, first->car,
        eg_date_text(eg_time_date(status->expires - 1)).text, rights,
        behind ? " Chips that trust only the newest CVCA stay closed." : "",
        state->fault ? " " : "", state->fault ? state->fault : "");
    status->detail = eg_text_printable(eg_span_text(detail));
    status->health = due || behind ? EG_CREDENTIAL_EXPIRING : EG_CREDENTIAL_GOOD;
    if (due || behind)
        status->cure = g_strdup_printf(
            "Run `egate terminal request %s`, and install the DV's answer.", state->country);
}

/* False if the terminal has no such signer. */
static bool judge_signer(EgTerminal *terminal, EgTime at, EgCredentialStatus *status)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(EgRecordSigner) signer =
        eg_terminal_signer(terminal, status->application, at, &error);
    if (eg_error_is(error, EG_ERROR_NOT_FOUND))
        return false;
    EVP_PKEY *key = signer ? X509_get0_pubkey(signer->certificate) : NULL;
    if (!signer || !eg_signer_try(signer->signer, key, eg_seal_default_algorithm(key), &error)) {
        set_unusable(status, error);
        return true;
    }
    char subject[256];
    X509_NAME_oneline(X509_get_subject_name(signer->certificate), subject, sizeof subject);
    status->expires = eg_signer_expiry(signer->certificate);
    status->detail = g_strdup_printf("%s (%zu bytes) is valid until %s.", subject,
                                     g_bytes_get_size(signer->encoded),
                                     eg_date_text(eg_time_date(status->expires)).text);
    bool due = status->expires - at <= SIGNER_NOTICE;
    status->health = due ? EG_CREDENTIAL_EXPIRING : EG_CREDENTIAL_GOOD;
    if (due)
        status->cure = g_strdup("Get a new certificate from your CSCA, and install it with `egate "
                                "terminal install CERTIFICATE --key KEY`.");
    return true;
}

GPtrArray *eg_terminal_status(EgTerminal *terminal, EgTime at)
{
    GPtrArray *all = g_ptr_array_new_with_free_func(status_free);
    g_autoptr(GPtrArray) states = eg_states_load(terminal);
    for (guint i = 0; i < states->len; i++) {
        const EgStateFolder *state = states->pdata[i];
        EgCredentialStatus *status = g_new0(EgCredentialStatus, 1);
        status->name = g_strdup_printf("chain %s", state->country);
        judge_chain(terminal, state, at, status);
        g_ptr_array_add(all, status);
    }
    for (EgApplication kind = EG_APPLICATION_TRAVEL; kind < EG_APPLICATION_COUNT; kind++) {
        EgCredentialStatus *status = g_new0(EgCredentialStatus, 1);
        status->name = g_strdup(eg_signer_name(kind));
        status->application = kind;
        if (judge_signer(terminal, at, status))
            g_ptr_array_add(all, status);
        else
            status_free(status);
    }
    return all;
}
