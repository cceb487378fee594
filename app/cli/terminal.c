/* egate terminal: the lane's CV chains and signers. */
#include "app/cli/command.h"
#include "app/report/render.h"
#include "app/terminal/renewal.h"
#include "reader/lds/country.h"

#include <stdio.h>

#define TERMINAL_OPTIONS (EG_OPTION_CONFIG | EG_OPTION_TERMINAL | EG_OPTION_JSON)

static struct {
    char *key;
    char *holder;
    char *token;
    gboolean plain;
} options;

static bool has_folder(const EgCall *call, GError **error)
{
    return call->config->terminal ||
           eg_fail(error, EG_ERROR_USAGE,
                   "No terminal folder is named. Give --terminal DIR, or `folder` under [terminal] "
                   "in the configuration.");
}

static EgValue *answer_new(const EgCall *call)
{
    EgValue *answer = eg_value_new();
    eg_value_add_number(answer, "schema", 1);
    eg_value_add_text(answer, "terminal", call->config->terminal);
    return answer;
}

static void answer_print(const EgValue *answer)
{
    g_autoptr(EgSecretText) text = eg_value_to_json_text(answer);
    (void)fputs(text, stdout);
}

static void show_credential(const EgCall *call, const EgCredentialStatus *status, EgValue *list)
{
    static const char *const healths[] = {"unusable", "expiring", "good"};
    EgValue *item = eg_value_add(list, NULL, EG_VALUE_RECORD);
    eg_value_add_text(item, "name", status->name);
    eg_value_add_text(item, "health", healths[status->health]);
    eg_value_add_optional(item, "expires",
                          status->expires ? eg_time_text(status->expires).text : NULL);
    eg_value_add_text(item, "detail", status->detail);
    eg_value_add_optional(item, "cure", status->cure);
    if (!call->json)
        printf("%-9s %-17s %s\n", healths[status->health], status->name, status->detail);
    if (!call->json && status->cure)
        printf("%-27s %s\n", "", status->cure);
}

static EgExit show_status(const EgCall *call, GError **error)
{
    g_autoptr(EgTerminal) terminal =
        has_folder(call, error) ? eg_terminal_open(call->config->terminal, error) : NULL;
    if (!terminal)
        return EG_EXIT_USAGE;
    g_autoptr(GPtrArray) all = eg_terminal_status(terminal, call->at);
    g_autoptr(EgValue) answer = answer_new(call);
    EgValue *list = eg_value_list(answer, "credentials");
    EgCredentialHealth worst = all->len ? EG_CREDENTIAL_GOOD : EG_CREDENTIAL_UNUSABLE;
    for (guint i = 0; i < all->len; i++) {
        const EgCredentialStatus *status = all->pdata[i];
        worst = MIN(worst, status->health);
        show_credential(call, status, list);
    }
    if (call->json)
        answer_print(answer);
    else if (all->len == 0)
        printf("%s holds no credentials. Add them with `egate terminal install`.\n",
               call->config->terminal);
    if (worst == EG_CREDENTIAL_UNUSABLE)
        return EG_EXIT_INVALID;
    return worst == EG_CREDENTIAL_EXPIRING ? EG_EXIT_UNDETERMINED : EG_EXIT_OK;
}

static EgExit request(const EgCall *call, GError **error)
{
    const char *state = call->arguments[0];
    EgRenewal renewal = {strlen(state) == 2 ? state : eg_state_country(state), options.holder,
                         options.token, call->at, options.plain};
    if (!renewal.country) {
        g_set_error(error, EG_ERROR, EG_ERROR_USAGE,
                    "\"%s\" is no State. Give the passports' issuer as its CVCA's name starts (NL) "
                    "or as in an MRZ (NLD).",
                    state);
        return EG_EXIT_USAGE;
    }
    g_autoptr(EgTerminal) terminal =
        has_folder(call, error) ? eg_terminal_open(call->config->terminal, error) : NULL;
    g_autofree char *path = terminal ? eg_terminal_request(terminal, &renewal, error) : NULL;
    if (!path)
        return EG_EXIT_USAGE;
    g_autoptr(EgValue) answer = answer_new(call);
    eg_value_add_text(answer, "request", path);
    if (call->json)
        answer_print(answer);
    else
        printf("Made a key, and the request %s\nSend the request to your document verifier, and "
               "give its answer to `egate terminal install`.\n",
               path);
    return EG_EXIT_OK;
}

static EgExit install(const EgCall *call, GError **error)
{
    g_autoptr(EgTerminal) terminal =
        has_folder(call, error) ? eg_terminal_open_or_new(call->config->terminal, error) : NULL;
    g_autoptr(GPtrArray) done =
        terminal ? eg_terminal_install(terminal, (const char *const *)call->arguments, options.key,
                                       call->at, error)
                 : NULL;
    if (!done)
        return EG_EXIT_USAGE;
    g_autoptr(EgValue) answer = answer_new(call);
    EgValue *list = eg_value_list(answer, "changes");
    for (guint i = 0; i < done->len; i++) {
        eg_value_add_text(list, NULL, done->pdata[i]);
        if (!call->json)
            puts(done->pdata[i]);
    }
    if (call->json)
        answer_print(answer);
    return EG_EXIT_OK;
}

const EgCliCommand eg_terminal_commands[] = {
    {
        .name = "terminal status",
        .summary = "Show the CV chains and signers, their rights and when they expire",
        .details = "Exits with 0 if all is good, 3 if something is due for renewal, and 1 if\n"
                   "something is unusable or nothing is installed.",
        .shared = TERMINAL_OPTIONS | EG_OPTION_AT,
        .run = show_status,
    },
    {
        .name = "terminal request",
        .arguments = "STATE",
        .summary = "Make a key, and the request for its CV certificate",
        .details = "STATE issues the passports that the certificate is to open: NL or NLD. Its\n"
                   "CVCA's certificate must be installed. The chain in use stays in use.",
        .min_arguments = 1,
        .max_arguments = 1,
        .shared = TERMINAL_OPTIONS,
        .options =
            (const GOptionEntry[]){
                {"holder", 0, 0, G_OPTION_ARG_FILENAME, &options.holder,
                 "The terminal's country and mnemonic, such as XAGATE1; by default as before",
                 "NAME"},
                {"token", 0, 0, G_OPTION_ARG_FILENAME, &options.token,
                 "Make the key in this PKCS#11 token; by default where the last one is", "URI"},
                {"plain", 0, 0, G_OPTION_ARG_NONE, &options.plain,
                 "Do not countersign the request with the chain in use", NULL},
                {0},
            },
        .run = request,
    },
    {
        .name = "terminal install",
        .arguments = "FILE...",
        .summary = "Install CV certificates, and the certificates of record signers",
        .details = "The files may come in any order. If one is refused, none is installed.\n"
                   "A running lane uses them from its next crossing.",
        .min_arguments = 1,
        .max_arguments = EG_ANY_NUMBER,
        .shared = TERMINAL_OPTIONS,
        .options =
            (const GOptionEntry[]){
                {"key", 0, 0, G_OPTION_ARG_FILENAME, &options.key,
                 "The key of a certificate that answers no request: a file or a PKCS#11 URI",
                 "KEY"},
                {0},
            },
        .run = install,
    },
    {0},
};
