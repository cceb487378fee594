/* egate visa write and egate biometric write: what a consulate's desk adds to a chip. */
#include "app/cli/inspection.h"
#include "app/write/write.h"
#include "reader/base/file.h"
#include "reader/lds/country.h"

static struct {
    char *number;
    char *from;
    char *until;
    char *entries;
    char *stay;
    char *type;
    char *state;
    char *place;
    char *category;
    char *territory;
    char *endorsements;
    char *mrv_a;
    char *mrv_b;
    char *biometric;
} options;

static bool parse_number(const char *option, const char *text, unsigned most, EgLds2Number *number,
                         GError **error)
{
    guint64 value = 0;
    if (text && !g_ascii_string_to_unsigned(text, 10, 1, most, &value, NULL))
        return eg_fail(error, EG_ERROR_USAGE, "%s: Give a whole number from 1 to %u.", option,
                       most);
    *number = (EgLds2Number){text != NULL, (uint32_t)value};
    return true;
}

static bool parse_date(const char *option, const char *text, EgDate *date, GError **error)
{
    return !text || eg_date_parse(text, date) ||
           eg_fail(error, EG_ERROR_USAGE, "%s: \"%s\" is not a date. Write 2026-03-14.", option,
                   text);
}

/* Each part is one byte, and 255 has a meaning of its own. */
static bool parse_stay(const char *text, EgStay *stay, GError **error)
{
    if (!text)
        return true;
    char *unit;
    guint64 count = g_ascii_strtoull(text, &unit, 10);
    *stay = (EgStay){.present = true};
    uint8_t *part = !unit[0] || g_str_equal(unit, "d") ? &stay->days
                    : g_str_equal(unit, "m")           ? &stay->months
                    : g_str_equal(unit, "y")           ? &stay->years
                                                       : NULL;
    if (!part || count < 1 || count >= UINT8_MAX)
        return eg_fail(error, EG_ERROR_USAGE,
                       "--stay: Give 1 to 254 days, months or years, as in 90, 6m or 1y.");
    *part = (uint8_t)count;
    return true;
}

static EgSpan span_of(const char *text)
{
    return text ? eg_span_text(text) : EG_NO_BYTES;
}

/* Text that does not fit a field is longer than any table allows, and is refused later. */
static void copy_texts(EgVisa *terms)
{
    const struct {
        char *field;
        const char *given;
    } texts[] = {
        {terms->document_number, options.number},
        {terms->document_type, options.type ? options.type : "V"},
        {terms->state, options.state},
        {terms->place_of_issue, options.place},
        {terms->endorsements, options.endorsements},
        {terms->mrv_a, options.mrv_a},
        {terms->mrv_b, options.mrv_b},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_strlcpy(texts[i].field, texts[i].given ? texts[i].given : "", EG_LDS2_TEXT_SIZE);
    terms->category = span_of(options.category);
    terms->territory = span_of(options.territory);
}

static bool make_terms(const EgCall *call, EgVisa *terms, GError **error)
{
    EgDate today = eg_policy_date(&call->config->policy, call->at);
    *terms = (EgVisa){.valid_from = today};
    copy_texts(terms);
    if (!options.number || !options.until)
        return eg_fail(error, EG_ERROR_USAGE, "A visa needs --visa-number and --until. Give both.");
    if (options.state && !eg_state_country(options.state))
        return eg_fail(error, EG_ERROR_USAGE,
                       "--state: Give a State's code as an MRZ does, such as NLD or D.");
    if (!parse_date("--from", options.from, &terms->valid_from, error) ||
        !parse_date("--until", options.until, &terms->valid_until, error) ||
        !parse_number("--entries", options.entries, UINT8_MAX, &terms->entries, error) ||
        !parse_number("--biometric", options.biometric, EG_MAX_BIOMETRICS, &terms->biometrics_file,
                      error) ||
        !parse_stay(options.stay, &terms->stay, error))
        return false;
    terms->biometrics_file.value = EG_BIOMETRICS_ID(terms->biometrics_file.value);
    return eg_write_check_terms(terms, today, error);
}

/* Unlike a stamp, these are the whole point of the call: a chip without LDS2 is a failure. */
static EgExit finish(const EgInspection *inspection, const EgCall *call)
{
    EgExit status = eg_inspection_print(inspection, call);
    return inspection->report->stamp.status == EG_STAMP_NO_LDS2 ? EG_EXIT_NOT_WRITTEN : status;
}

static EgExit write_visa(const EgCall *call, GError **error)
{
    EgVisa terms;
    g_auto(EgInspection) inspection = {.writes = true};
    if (!make_terms(call, &terms, error))
        return EG_EXIT_USAGE;
    if (!eg_inspection_run(&inspection, call, error))
        return eg_cli_failure(*error);
    eg_write_visa(inspection.crossing, NULL, &terms);
    return finish(&inspection, call);
}

static EgExit write_biometric(const EgCall *call, GError **error)
{
    EgLds2Number number;
    if (!parse_number("--into", options.biometric, EG_MAX_BIOMETRICS, &number, error))
        return EG_EXIT_USAGE;
    g_autoptr(GBytes) data = eg_file_load(call->arguments[0], EG_MAX_BIOMETRIC_DATA, error);
    if (data && g_bytes_get_size(data) == 0)
        g_set_error(error, EG_ERROR, EG_ERROR_USAGE, "%s is empty. Is it the right file?",
                    call->arguments[0]);
    if (*error)
        return EG_EXIT_USAGE;
    g_auto(EgInspection) inspection = {.writes = true};
    if (!eg_inspection_run(&inspection, call, error))
        return eg_cli_failure(*error);
    eg_write_biometric(inspection.crossing, NULL, number.value, eg_span(data));
    return finish(&inspection, call);
}

#define OPTION(name, member, value, help)                                                          \
    {                                                                                              \
        name, 0, 0, G_OPTION_ARG_FILENAME, &options.member, help, value                            \
    }

const EgCliCommand eg_issue_commands[] = {
    {
        .name = "visa write",
        .summary = "Check the document on a reader, and append a signed visa",
        .details = "The holder's fields come from the chip. A visa cannot be changed or removed,\n"
                   "and only a valid document gets one. Exits with 5 if it was not written.",
        .shared = EG_OPTIONS_OF_INSPECTION,
        .options =
            (const GOptionEntry[]){
                OPTION("visa-number", number, "TEXT", "Up to 9 letters and digits; required"),
                OPTION("until", until, "DATE", "Its last day; required"),
                OPTION("from", from, "DATE", "Its first day; by default today"),
                OPTION("entries", entries, "COUNT", "How many it allows; by default any number"),
                OPTION("stay", stay, "TERM", "The longest stay: 90 (days), 6m or 1y"),
                OPTION("type", type, "CODE", "The document type; by default V"),
                OPTION("state", state, "CODE", "The issuing State; by default the lane's"),
                OPTION("place", place, "TEXT", "The place of issue; by default the lane's"),
                OPTION("category", category, "TEXT", "Its type or class, in up to 4 bytes"),
                OPTION("territory", territory, "TEXT", "Where it holds, in up to 8 bytes"),
                OPTION("endorsements", endorsements, "TEXT", "Limits and fees, in up to 50 bytes"),
                OPTION("mrv-a", mrv_a, "TEXT", "The MRZ of a visa sticker of format A"),
                OPTION("mrv-b", mrv_b, "TEXT", "The same for format B"),
                OPTION("biometric", biometric, "NUMBER", "The biometric file that it refers to"),
                {0},
            },
        .run = write_visa,
    },
    {
        .name = "biometric write",
        .arguments = "FILE",
        .summary = "Check the document on a reader, and add a signed biometric",
        .details = "FILE is stored as it is. Once activated it cannot be changed or removed, and\n"
                   "only a valid document gets it. Exits with 5 if it was not written.",
        .min_arguments = 1,
        .max_arguments = 1,
        .shared = EG_OPTIONS_OF_INSPECTION,
        .options =
            (const GOptionEntry[]){
                OPTION("into", biometric, "NUMBER",
                       "Which EF.Biometrics; by default the first that is free"),
                {0},
            },
        .run = write_biometric,
    },
    {0},
};
