/* egate journal: list, verify, export and prune. */
#include "app/cli/inspection.h"
#include "app/journal/export.h"

#include <inttypes.h>

#define JOURNAL_OPTIONS (EG_OPTION_CONFIG | EG_OPTION_JOURNAL | EG_OPTION_JSON)
#define MAX_KEPT_DAYS 36600U

static struct {
    char *since;
    char *until;
    char *crossing;
    char *last;
    char *format;
    char *head;
    char *keep;
    char *before;
} options;

static EgJournal *open_journal(const EgCall *call, GError **error)
{
    return eg_journal_open_existing(call->config->journal, error);
}

/* A date stands for its first second in UTC, or with `end` for the first of the next day. */
static bool parse_time(const char *option, const char *text, bool end, EgTime *time, GError **error)
{
    EgDate date;
    if (text && eg_date_parse(text, &date)) {
        *time = eg_date_start(date) + (end ? EG_DAY : 0);
        return true;
    }
    return !text || eg_time_parse(text, time) ||
           eg_fail(error, EG_ERROR_USAGE,
                   "%s: \"%s\" is not a date or time. Write 2026-03-14 or 2026-03-14T09:30:00Z.",
                   option, text);
}

static bool parse_count(const char *option, const char *text, unsigned most, unsigned *count,
                        GError **error)
{
    guint64 number = 0;
    if (text && !g_ascii_string_to_unsigned(text, 10, 1, most, &number, NULL))
        return eg_fail(error, EG_ERROR_USAGE, "%s: Give a whole number from 1 to %u.", option,
                       most);
    *count = (unsigned)number;
    return true;
}

/* Leaves the pseudonym empty if the call names no document. */
static bool find_pseudonym(const EgCall *call, EgJournalDigest *pseudonym, GError **error)
{
    const EgKeyOptions *given = &call->key;
    if (given->can)
        return eg_fail(error, EG_ERROR_USAGE,
                       "A CAN does not tell which document it is. Give the MRZ.");
    if (!given->mrz && !given->mrz_file && !given->number && !given->birth && !given->expiry)
        return true;
    EgDocumentKey key = {0};
    g_autoptr(EgJournal) keyed =
        eg_cli_key(&key, call, error) ? eg_journal_open(call->config->journal, NULL, error) : NULL;
    if (keyed)
        *pseudonym = eg_journal_pseudonym(keyed, key.password.text);
    eg_document_key_clear(&key);
    return keyed != NULL;
}

static EgExit show(const EgCall *call, EgExportForm form, GError **error)
{
    EgJournalFilter filter = {.crossing = options.crossing};
    EgJournalDigest pseudonym = {""};
    if (!parse_time("--since", options.since, false, &filter.since, error) ||
        !parse_time("--until", options.until, true, &filter.until, error) ||
        !parse_count("--last", options.last, G_MAXINT, &filter.last, error))
        return EG_EXIT_USAGE;
    g_autoptr(EgJournal) journal = open_journal(call, error);
    if (!journal || !find_pseudonym(call, &pseudonym, error))
        return EG_EXIT_USAGE;
    filter.pseudonym = pseudonym.text[0] ? pseudonym.text : NULL;
    return eg_journal_export(journal, &filter, form, stdout, error) ? EG_EXIT_OK : EG_EXIT_USAGE;
}

static EgExit list(const EgCall *call, GError **error)
{
    return show(call, call->json ? EG_EXPORT_JSON : EG_EXPORT_TEXT, error);
}

static EgExit export(const EgCall *call, GError **error)
{
    if (!options.format || g_ascii_strcasecmp(options.format, "json") == 0)
        return show(call, EG_EXPORT_JSON, error);
    if (g_ascii_strcasecmp(options.format, "csv") == 0 && !call->json)
        return show(call, EG_EXPORT_CSV, error);
    g_set_error(error, EG_ERROR, EG_ERROR_USAGE, "--format: Give json, or csv without --json.");
    return EG_EXIT_USAGE;
}

static bool check_head(EgJournal *journal, GError **error)
{
    if (!options.head)
        return true;
    if (!g_regex_match_simple("^[0-9]{1,18}:[[:xdigit:]]{64}$", options.head, 0, 0))
        return eg_fail(error, EG_ERROR_USAGE,
                       "--head: Give NUMBER:HASH, as `egate journal verify` printed it.");
    char *colon;
    int64_t number = g_ascii_strtoll(options.head, &colon, 10);
    return eg_journal_verify_noted(journal, number, colon + 1, error);
}

static EgExit failure(const GError *error)
{
    return eg_error_is(error, EG_ERROR_MALFORMED) ? EG_EXIT_INVALID : EG_EXIT_USAGE;
}

static EgExit verify(const EgCall *call, GError **error)
{
    g_autoptr(EgJournal) journal = open_journal(call, error);
    EgJournalSummary summary;
    if (!journal || !eg_journal_verify(journal, &summary, error) || !check_head(journal, error))
        return failure(*error);
    g_autofree char *head = g_strdup_printf("%" PRId64 ":%s", summary.last, summary.head);
    if (call->json)
        printf("{\"schema\": 1, \"entries\": %" PRId64 ", \"head\": \"%s\"}\n", summary.entries,
               summary.entries ? head : "");
    else if (summary.entries == 0)
        puts("The journal is empty.");
    else
        printf("The chain is whole. Entries: %" PRId64 "\nHead: %s\n", summary.entries, head);
    return EG_EXIT_OK;
}

static bool find_horizon(const EgCall *call, EgTime *before, GError **error)
{
    unsigned days;
    if (!options.keep == !options.before)
        return eg_fail(error, EG_ERROR_USAGE, "Give either --keep DAYS or --before DATE.");
    if (!parse_count("--keep", options.keep, MAX_KEPT_DAYS, &days, error))
        return false;
    *before = call->at - days * EG_DAY;
    return parse_time("--before", options.before, false, before, error) &&
           (*before <= call->at ||
            eg_fail(error, EG_ERROR_USAGE,
                    "--before: That is in the future, and would remove every entry. Check the "
                    "date."));
}

static EgExit prune(const EgCall *call, GError **error)
{
    EgTime before;
    int64_t removed;
    g_autoptr(EgJournal) journal =
        find_horizon(call, &before, error) ? open_journal(call, error) : NULL;
    if (!journal || !eg_journal_prune(journal, before, call->at, &removed, error))
        return failure(*error);
    printf(call->json ? "{\"schema\": 1, \"before\": \"%s\", \"removed\": %" PRId64 "}\n"
                      : "Entries from before %s that were removed: %" PRId64 "\n",
           eg_time_text(before).text, removed);
    return EG_EXIT_OK;
}

#define OPTION(name, value, help)                                                                  \
    {                                                                                              \
        G_STRINGIFY(name), 0, 0, G_OPTION_ARG_FILENAME, &options.name, help, value                 \
    }
#define FILTERS                                                                                    \
    OPTION(since, "TIME", "From this date or time (UTC)"),                                         \
        OPTION(until, "TIME", "Up to this time, or to the end of this date"),                      \
        OPTION(crossing, "ID", "Of this crossing only"),                                           \
        OPTION(last, "COUNT", "Only so many of the newest")

const EgCliCommand eg_journal_commands[] = {
    {
        .name = "journal list",
        .summary = "List what the lane did",
        .details = "With an MRZ, or its three fields, it lists that document's entries only.",
        .shared = JOURNAL_OPTIONS | EG_OPTION_KEY,
        .options = (const GOptionEntry[]){FILTERS, {0}},
        .run = list,
    },
    {
        .name = "journal verify",
        .summary = "Check that no entry of the journal was changed or removed",
        .details = "Exits with 1 if the chain is broken. Keep the head that it prints on another\n"
                   "machine: only that shows a journal that was rewritten as a whole.",
        .shared = JOURNAL_OPTIONS,
        .options =
            (const GOptionEntry[]){
                OPTION(head, "NUMBER:HASH", "A head that was noted earlier, to check too"),
                {0},
            },
        .run = verify,
    },
    {
        .name = "journal export",
        .summary = "Print the journal as JSON or CSV",
        .shared = JOURNAL_OPTIONS | EG_OPTION_KEY,
        .options =
            (const GOptionEntry[]){OPTION(format, "json|csv", "By default json"), FILTERS, {0}},
        .run = export,
    },
    {
        .name = "journal prune",
        .summary = "Remove the entries that are past their retention period",
        .details = "What is left still verifies. A journal whose chain is broken is not pruned.",
        .shared = JOURNAL_OPTIONS | EG_OPTION_AT,
        .options =
            (const GOptionEntry[]){
                OPTION(keep, "DAYS", "Keep the entries of so many days"),
                OPTION(before, "DATE", "Or remove those from before this date or time (UTC)"),
                {0},
            },
        .run = prune,
    },
    {0},
};
