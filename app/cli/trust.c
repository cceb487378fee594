/* `egate trust import` and `remove`, and the table of all four commands. */
#include "app/cli/trust.h"

#include "app/report/render.h"

#include <stdio.h>
#include <unistd.h>

#define STORE_OPTIONS (EG_OPTION_CONFIG | EG_OPTION_STORE | EG_OPTION_JSON)

static char **accepted_roots;
static gboolean no_new_roots;
static gboolean show_sources;

/* A short import prints none. A terminal gets one line that is rewritten; a log gets few lines. */
typedef struct {
    bool terminal;
    int64_t next;
    bool shown;
} Progress;

static void show_progress(const char *name, double fraction, void *data)
{
    Progress *progress = data;
    int64_t now = g_get_monotonic_time();
    if (now < progress->next)
        return;
    progress->next = now + (progress->terminal ? G_USEC_PER_SEC / 10 : 2 * G_USEC_PER_SEC);
    progress->shown = true;
    (void)fprintf(stderr,
                  progress->terminal ? "\r\033[KImporting %s: %.0f%%" : "Importing %s: %.0f%%\n",
                  name, 100 * fraction);
}

EgValue *eg_trust_answer_new(const EgCall *call)
{
    EgValue *answer = eg_value_new();
    g_autofree char *store = g_filename_display_name(call->config->store);
    eg_value_add_number(answer, "schema", 1);
    eg_value_add_text(answer, "store", store);
    return answer;
}

void eg_trust_answer_print(const EgValue *answer)
{
    g_autoptr(JsonNode) node = eg_value_to_json(answer);
    eg_cli_print_json(node);
}

const char *eg_source_kind_label(EgSourceKind kind)
{
    static const char *const labels[] = {"",    "root",           "link",        "master list",
                                         "CRL", "deviation list", "defect list", "signers"};
    return labels[(size_t)kind < G_N_ELEMENTS(labels) ? kind : EG_SOURCE_UNKNOWN];
}

static void add_change(EgValue *list, const EgChange *change)
{
    EgValue *item = eg_value_add(list, NULL, EG_VALUE_RECORD);
    g_autofree char *detail = g_utf8_make_valid(change->detail, -1);
    eg_value_add_text(item, "outcome", eg_change_outcome_name(change->outcome));
    eg_value_add_text(item, "kind", eg_source_kind_name(change->kind));
    eg_value_add_text(item, "name", change->name);
    eg_value_add_number(item, "count", change->count);
    if (change->numbers > 0)
        eg_value_add_number(item, "document_numbers", change->numbers);
    eg_value_add_text(item, "detail", detail);
}

static EgExit print_changes(const EgCall *call, const GArray *changes)
{
    g_autoptr(EgValue) answer = eg_trust_answer_new(call);
    EgValue *list = eg_value_list(answer, "changes");
    unsigned counts[EG_CHANGE_REMOVED + 1] = {0};
    for (unsigned i = 0; i < changes->len; i++) {
        const EgChange *change = &g_array_index(changes, EgChange, i);
        counts[change->outcome]++;
        if (call->json)
            add_change(list, change);
        else
            printf("%-10s %s%s%s: %s\n", eg_change_outcome_name(change->outcome),
                   eg_source_kind_label(change->kind), change->kind ? " " : "", change->name,
                   change->detail);
    }
    if (call->json)
        eg_trust_answer_print(answer);
    else
        printf("\n%s: %u added, %u unchanged, %u removed, %u skipped, %u refused.\n",
               call->config->store, counts[EG_CHANGE_ADDED], counts[EG_CHANGE_UNCHANGED],
               counts[EG_CHANGE_REMOVED], counts[EG_CHANGE_SKIPPED], counts[EG_CHANGE_REFUSED]);
    return counts[EG_CHANGE_REFUSED] > 0 ? EG_EXIT_INVALID : EG_EXIT_OK;
}

static EgExit import(const EgCall *call, GError **error)
{
    g_auto(GStrv) roots = g_steal_pointer(&accepted_roots);
    Progress progress = {isatty(STDERR_FILENO), g_get_monotonic_time() + G_USEC_PER_SEC / 2, false};
    EgImport request = {
        .store = call->config->store,
        .paths = (const char *const *)call->arguments,
        .accepted_roots = (const char *const *)roots,
        .now = call->at,
        .progress = show_progress,
        .data = &progress,
        .no_new_roots = no_new_roots,
    };
    g_autoptr(GArray) changes = eg_trust_import(&request, error);
    if (progress.shown && progress.terminal)
        (void)fputs("\r\033[K", stderr);
    return changes ? print_changes(call, changes) : EG_EXIT_USAGE;
}

static EgExit remove_sources(const EgCall *call, GError **error)
{
    g_autoptr(GArray) changes =
        eg_trust_remove(call->config->store, (const char *const *)call->arguments, error);
    return changes ? print_changes(call, changes) : EG_EXIT_USAGE;
}

static EgExit list(const EgCall *call, GError **error)
{
    return show_sources ? eg_trust_show_sources(call, error) : eg_trust_show_anchors(call, error);
}

const EgCliCommand eg_trust_commands[] = {
    {
        .name = "trust import",
        .arguments = "PATH...",
        .summary = "Add CSCAs, lists, CRLs and signers to the trust store",
        .details =
            "Each PATH is a file or a folder, in any order: certificates (DER, PEM, PKCS#7),\n"
            "master lists, CRLs, ICAO PKD downloads (LDIF), deviation and defect lists.\n"
            "A self-signed certificate becomes a root, so check its fingerprint first.\n"
            "Exits with 1 if something was refused; the rest is imported all the same.",
        .min_arguments = 1,
        .max_arguments = EG_ANY_NUMBER,
        .shared = STORE_OPTIONS,
        .options =
            (const GOptionEntry[]){
                {"accept-root", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &accepted_roots,
                 "Take the certificate with this fingerprint from a list, as a root", "SHA256"},
                {"no-new-roots", 0, 0, G_OPTION_ARG_NONE, &no_new_roots,
                 "Refuse self-signed certificates; use it for every unattended import", NULL},
                {0},
            },
        .run = import,
    },
    {
        .name = "trust list",
        .arguments = "[STATE]",
        .summary = "List the trusted CSCA certificates, and where each came from",
        .details = "STATE is a code as in a certificate (DE) or in an MRZ (D, NLD).",
        .max_arguments = 1,
        .shared = STORE_OPTIONS | EG_OPTION_AT,
        .options =
            (const GOptionEntry[]){
                {"sources", 0, 0, G_OPTION_ARG_NONE, &show_sources,
                 "List the roots, lists, CRLs and other files that were imported", NULL},
                {0},
            },
        .run = list,
    },
    {
        .name = "trust status",
        .arguments = "[STATE]",
        .summary = "Show each State's anchors, the age of its CRL and what expires soon",
        .max_arguments = 1,
        .shared = STORE_OPTIONS | EG_OPTION_AT,
        .run = eg_trust_show_status,
    },
    {
        .name = "trust remove",
        .arguments = "SOURCE...",
        .summary = "Remove a root, list or CRL, and all that only it vouched for",
        .details = "SOURCE is a file's name, or 8 or more digits of a fingerprint, as\n"
                   "\"egate trust list --sources\" shows them.",
        .min_arguments = 1,
        .max_arguments = EG_ANY_NUMBER,
        .shared = STORE_OPTIONS,
        .run = remove_sources,
    },
    {0},
};
