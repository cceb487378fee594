/* The report for people. It is made from the same values as the JSON, so the two cannot differ. */
#include "app/report/render.h"

#include "app/report/mrz.h"

#include <string.h>

enum {
    INDENT = 2,
    NAME_COLUMN = 17,
    DETAIL_COLUMN = 36,
    LINE_SIZE = 1024, /* holds any record's line, so that growing leaves no copy behind */
};

static const char *text_of(const EgValue *record, const char *key)
{
    const EgValue *value = eg_value_find(record, key);
    return value && value->text ? value->text : "";
}

static int number_of(const EgValue *record, const char *key)
{
    const EgValue *value = eg_value_find(record, key);
    return value ? (int)value->number : 0;
}

/* NULL if the part is missing or empty. */
static const EgValue *part_of(const EgValue *record, const char *key)
{
    const EgValue *value = eg_value_find(record, key);
    return value && value->items && value->items->len > 0 ? value : NULL;
}

static EgTone tone_of(const char *word)
{
    static const char *const good[] = {"valid", "passed", "written", "already_present", NULL};
    static const char *const bad[] = {"invalid", "failed", NULL};
    static const char *const faint[] = {"not_applicable", "no_lds2", NULL};
    return g_strv_contains(good, word)    ? EG_TONE_GOOD
           : g_strv_contains(bad, word)   ? EG_TONE_BAD
           : g_strv_contains(faint, word) ? EG_TONE_FAINT
                                          : EG_TONE_DOUBTFUL;
}

/* Starts a line with a result. */
static void put_outcome(EgPage *page, const char *word)
{
    g_autofree char *words = g_strdelimit(g_strdup(word), "_", ' ');
    eg_page_tab(page, INDENT);
    eg_page_put(page, tone_of(word), "%s", words);
    eg_page_tab(page, NAME_COLUMN);
}

static void put_record(EgPage *page, const EgValue *record)
{
    eg_page_rows(page, record, INDENT);
}

static void put_image(EgPage *page, const EgValue *image)
{
    static const char *const roles[] = {"DG2", "Face",     "DG3", "Finger",    "DG4", "Iris",
                                        "DG5", "Portrait", "DG7", "Signature", NULL};
    const char *role = "Picture";
    for (size_t i = 0; roles[i]; i += 2)
        if (strcmp(roles[i], text_of(image, "source")) == 0)
            role = roles[i + 1];
    g_autofree char *label = g_strdup_printf("%s (%s)", role, text_of(image, "name"));
    const char *name = text_of(image, "format");
    g_autofree char *format = g_ascii_strup(strcmp(name, "jpeg2000") ? name : "jpeg 2000", -1);
    if (number_of(image, "width"))
        eg_page_row(page, label, "%dx%d, %s", number_of(image, "width"), number_of(image, "height"),
                    format);
    else if (*text_of(image, "error"))
        eg_page_row(page, label, "cannot be decoded");
    else
        eg_page_row(page, label, "%d bytes of %s, not decoded", number_of(image, "size"), format);
}

static void put_check(EgPage *page, const EgValue *check)
{
    bool waived =
        strcmp(text_of(check, "result"), "undetermined") == 0 && !number_of(check, "required");
    g_autofree char *detail =
        g_strconcat(waived ? "Not required. " : "", text_of(check, "detail"), NULL);
    put_outcome(page, text_of(check, "result"));
    eg_page_put(page, EG_TONE_PLAIN, "%s", text_of(check, "id"));
    eg_page_tab(page, DETAIL_COLUMN);
    eg_page_end_line(page, detail);
}

/* What needs attention comes first. */
static void put_checks(EgPage *page, const EgValue *checks)
{
    static const EgResult order[] = {EG_RESULT_FAILED, EG_RESULT_UNDETERMINED, EG_RESULT_ABORTED,
                                     EG_RESULT_PASSED, EG_RESULT_NOT_APPLICABLE};
    eg_page_heading(page, "Checks");
    for (size_t rank = 0; rank < G_N_ELEMENTS(order); rank++)
        for (unsigned i = 0; i < checks->items->len; i++)
            if (strcmp(text_of(checks->items->pdata[i], "result"), eg_result_name(order[rank])) ==
                0)
                put_check(page, checks->items->pdata[i]);
}

static void add_clause(GString *line, const char *lead, const char *text)
{
    if (*text)
        g_string_append_printf(line, "%s%s", line->len ? lead : "", text);
}

static void add_count(GString *line, int count, const char *one, const char *several)
{
    if (count)
        g_string_append_printf(line, ", %d %s", count, count == 1 ? one : several);
}

/* The last line says why, unless all is well. Wipes `summary`. */
static void put_signed(EgPage *page, const char *kind, const EgValue *record, GString *summary,
                       const char *remark)
{
    const char *result = text_of(record, "result");
    const char *lines[] = {summary->str, remark,
                           strcmp(result, "passed") ? text_of(record, "detail") : ""};
    put_outcome(page, result);
    eg_page_put(page, EG_TONE_PLAIN, "%s %d", kind, number_of(record, "number"));
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        if (!*lines[i])
            continue;
        eg_page_tab(page, DETAIL_COLUMN);
        eg_page_end_line(page, lines[i]);
    }
    eg_wipe(summary->str, summary->len);
}

static const char *state_of(const EgValue *record)
{
    return text_of(record, *text_of(record, "state_name") ? "state_name" : "state");
}

static void put_travel_record(EgPage *page, const EgValue *record)
{
    g_autoptr(GString) line = g_string_sized_new(LINE_SIZE);
    add_clause(line, "", text_of(record, "date"));
    add_clause(line, "  ", state_of(record));
    add_clause(line, ", ", text_of(record, "location"));
    add_clause(line, ", by ", text_of(record, "mode"));
    add_count(line, number_of(record, "stay_days"), "day granted", "days granted");
    add_clause(line, ", ", text_of(record, "visa_status"));
    put_signed(page, text_of(record, "direction"), record, line, text_of(record, "conditions"));
}

static void put_visa(EgPage *page, const EgValue *visa)
{
    const EgValue *stay = part_of(visa, "stay");
    g_autoptr(GString) line = g_string_sized_new(LINE_SIZE);
    add_clause(line, "", state_of(visa));
    add_clause(line, ", ", text_of(visa, "valid_from"));
    add_clause(line, " to ", text_of(visa, "valid_until"));
    add_count(line, number_of(visa, "entries"), "entry", "entries");
    add_count(line, number_of(stay, "years"), "year", "years");
    add_count(line, number_of(stay, "months"), "month", "months");
    add_count(line, number_of(stay, "days"), "day", "days");
    put_signed(page, "visa", visa, line, text_of(visa, "endorsements"));
}

static void put_biometric(EgPage *page, const EgValue *biometric)
{
    g_autoptr(GString) line = g_string_sized_new(LINE_SIZE);
    add_clause(line, "", state_of(biometric));
    add_count(line, number_of(biometric, "size"), "byte", "bytes");
    put_signed(page, "file", biometric, line, "");
}

static void put_chain(EgPage *page, const EgValue *security_object)
{
    eg_page_row(page, "Signer", "%s", text_of(part_of(security_object, "signer"), "subject"));
    eg_page_row(page, "CSCA", "%s", text_of(part_of(security_object, "csca"), "subject"));
}

static void put_groups(EgPage *page, const EgValue *groups)
{
    static const char *const statuses[][2] = {
        {"matched", "Hash matches"}, {"mismatched", "Hash differs"}, {"withheld", "Withheld"},
        {"protected", "Protected"},  {"not_read", "Not read"},
    };
    for (size_t status = 0; status < G_N_ELEMENTS(statuses); status++) {
        g_autoptr(GString) names = g_string_new("");
        for (unsigned i = 0; i < groups->items->len; i++) {
            const EgValue *group = groups->items->pdata[i];
            if (strcmp(text_of(group, "status"), statuses[status][0]) == 0)
                g_string_append_printf(names, "%s%s", names->len ? ", " : "", group->key);
        }
        eg_page_row(page, statuses[status][1], "%s", names->str);
    }
}

static void put_session(EgPage *page, const EgValue *session)
{
    const char *suite = text_of(session, "suite");
    eg_page_row(page, "Access control", "%s%s%s", text_of(session, "access"), *suite ? ", " : "",
                suite);
    eg_page_row(page, "Terminal", "%s",
                number_of(session, "terminal_authenticated") ? "authenticated" : "");
    eg_page_row(page, "LDS2 stayed closed", "%s", text_of(session, "lds2_closed"));
    eg_page_row(page, "Traffic", "%d APDUs, %d bytes sent, %d received",
                number_of(session, "apdus"), number_of(session, "bytes_sent"),
                number_of(session, "bytes_received"));
}

static void put_note(EgPage *page, const EgValue *note)
{
    eg_page_tab(page, INDENT);
    eg_page_put(page, EG_TONE_PLAIN, "- ");
    eg_page_end_line(page, note->text);
}

/* `put` takes a record, or each item of a list. */
static void put_section(EgPage *page, const char *title, const EgValue *part,
                        void (*put)(EgPage *page, const EgValue *value))
{
    if (!part)
        return;
    eg_page_heading(page, title);
    if (part->kind == EG_VALUE_RECORD)
        put(page, part);
    for (unsigned i = 0; part->kind == EG_VALUE_LIST && i < part->items->len; i++)
        put(page, part->items->pdata[i]);
}

static void put_headline(EgPage *page, EgTone tone, const char *words, const char *sentence)
{
    g_autofree char *capitals = g_strdelimit(g_ascii_strup(words, -1), "_", ' ');
    eg_page_put(page, tone, "%s", capitals);
    eg_page_tab(page, NAME_COLUMN);
    eg_page_end_line(page, sentence);
}

static void put_admission(EgPage *page, const EgValue *report)
{
    const EgValue *admission = part_of(report, "admission");
    bool allowed = number_of(admission, "entry_allowed");
    if (allowed && (!*text_of(admission, "state") || !part_of(report, "session")))
        return; /* a lane of no State admits nobody, and nobody enters on saved files */
    g_autoptr(GString) sentence = g_string_new(text_of(admission, "detail"));
    if (number_of(admission, "stay_days"))
        g_string_append_printf(sentence, " Stayed %d of the last %d days.",
                               number_of(admission, "stay_days"),
                               number_of(admission, "window_days"));
    put_headline(page, allowed ? EG_TONE_GOOD : EG_TONE_BAD,
                 allowed ? "may enter" : "may not enter", sentence->str);
}

static void put_stamp(EgPage *page, const EgValue *stamp)
{
    const char *status = text_of(stamp, "status");
    int number = number_of(stamp, "number");
    g_autofree char *place = number ? g_strdup_printf(" %d", number) : g_strdup("");
    g_autofree char *sentence =
        g_strdup_printf("%s%s: %s", text_of(stamp, "kind"), place, text_of(stamp, "detail"));
    sentence[0] = g_ascii_toupper(sentence[0]);
    put_headline(page, tone_of(status), strcmp(status, "failed") ? status : "not written",
                 sentence);
}

/* All that an officer must decide by: is it genuine, may the holder enter, was it stamped? */
static void put_summary(EgPage *page, const EgValue *report)
{
    const char *verdict = text_of(report, "verdict");
    const EgValue *error = part_of(report, "error");
    const EgValue *stamp = part_of(report, "stamp");
    put_headline(page, tone_of(verdict), verdict, text_of(report, "reason"));
    if (error && strcmp(verdict, "unread") != 0)
        put_headline(page, EG_TONE_DOUBTFUL, "not finished", text_of(error, "message"));
    if (strcmp(verdict, "valid") == 0 && (!stamp || strcmp(text_of(stamp, "kind"), "entry") == 0))
        put_admission(page, report);
    if (stamp)
        put_stamp(page, stamp);
}

static bool is_signed_by_issuer(const EgFindings *findings)
{
    return findings->checks[EG_CHECK_SOD_SIGNATURE].result == EG_RESULT_PASSED &&
           findings->checks[EG_CHECK_DG_HASHES].result == EG_RESULT_PASSED &&
           findings->checks[EG_CHECK_SIGNER_CHAIN].result == EG_RESULT_PASSED;
}

static void put_details(EgPage *page, const EgValue *report)
{
    const EgValue *groups = part_of(report, "data_groups");
    put_section(page, "Personal details", part_of(report, "personal_details"), put_record);
    put_section(page, "Document details", part_of(report, "document_details"), put_record);
    put_section(page, "Persons to notify", part_of(part_of(groups, "DG16"), "persons_to_notify"),
                put_record);
    put_section(page, "Pictures", part_of(report, "images"), put_image);
    put_section(page, "Visas", part_of(report, "visas"), put_visa);
    put_section(page, "Travel records", part_of(report, "travel_records"), put_travel_record);
    put_section(page, "Additional biometrics", part_of(report, "biometrics"), put_biometric);
    put_checks(page, part_of(report, "checks"));
    put_section(page, "Data groups", groups, put_groups);
    if (part_of(part_of(report, "security_object"), "signer"))
        put_section(page, "Chain of trust", part_of(report, "security_object"), put_chain);
    put_section(page, "Session", part_of(report, "session"), put_session);
}

EgSecretText *eg_report_to_text(const EgReport *report, EgTextStyle style)
{
    g_autoptr(EgValue) value = eg_report_value(report);
    EgPage page = {.style = style};
    put_summary(&page, value);
    if (eg_report_mrz(report)) {
        eg_page_heading(&page, is_signed_by_issuer(report->findings)
                                   ? "Document"
                                   : "Document (unproved: only what the chip says)");
        eg_mrz_put(&page, eg_report_mrz(report), report->at);
    }
    /* Of a chip that never opened, every check would only repeat the first line. */
    bool opened = report->findings->verdict != EG_VERDICT_UNREAD ||
                  report->evidence.access != EG_ACCESS_UNOPENED;
    if (opened)
        put_details(&page, value);
    put_section(&page, "Notes", part_of(value, "notes"), put_note);
    if (opened && style.width) { /* on a terminal, the top has scrolled away by now */
        eg_page_end_line(&page, "");
        put_summary(&page, value);
    }
    return eg_page_finish(&page);
}
