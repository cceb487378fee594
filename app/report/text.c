/* The report for people. It is made from the same values as the JSON, so the two cannot differ. */
#include "app/report/render.h"

#include "app/report/mrz.h"

#include <string.h>

enum {
    INDENT = 2,
    NAME_COLUMN = 17,
    DETAIL_COLUMN = 36,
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

/* Starts a line with a result or a status. */
static void put_outcome(EgPage *page, const char *word)
{
    g_autofree char *words = g_strdelimit(g_strdup(word), "_", ' ');
    eg_page_tab(page, INDENT);
    eg_page_put(page, tone_of(word), "%s", strcmp(word, "no_lds2") == 0 ? "no LDS2" : words);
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
    put_outcome(page, text_of(check, "result"));
    eg_page_put(page, EG_TONE_PLAIN, "%s", text_of(check, "id"));
    eg_page_tab(page, DETAIL_COLUMN);
    eg_page_end_line(page, text_of(check, "detail"));
}

static void put_clause(EgPage *page, const char *lead, const char *text)
{
    if (*text)
        eg_page_put(page, EG_TONE_PLAIN, "%s%s", lead, text);
}

static void put_count(EgPage *page, int count, const char *one, const char *several)
{
    if (count)
        eg_page_put(page, EG_TONE_PLAIN, ", %d %s", count, count == 1 ? one : several);
}

static void start_record(EgPage *page, const char *kind, const EgValue *record)
{
    put_outcome(page, text_of(record, "result"));
    eg_page_put(page, EG_TONE_PLAIN, "%s %d", kind, number_of(record, "number"));
    eg_page_tab(page, DETAIL_COLUMN);
}

/* The last line says why, unless all is well. */
static void end_record(EgPage *page, const EgValue *record, const char *remark)
{
    const char *lines[] = {
        remark, strcmp(text_of(record, "result"), "passed") ? text_of(record, "detail") : ""};
    eg_page_end_line(page, "");
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        if (!*lines[i])
            continue;
        eg_page_tab(page, DETAIL_COLUMN);
        eg_page_end_line(page, lines[i]);
    }
}

static const char *state_of(const EgValue *record)
{
    return text_of(record, *text_of(record, "state_name") ? "state_name" : "state");
}

static void put_travel_record(EgPage *page, const EgValue *record)
{
    start_record(page, text_of(record, "direction"), record);
    put_clause(page, "", text_of(record, "date"));
    put_clause(page, "  ", state_of(record));
    put_clause(page, ", ", text_of(record, "location"));
    put_clause(page, ", by ", text_of(record, "mode"));
    put_count(page, number_of(record, "stay_days"), "day granted", "days granted");
    put_clause(page, ", ", text_of(record, "visa_status"));
    end_record(page, record, text_of(record, "conditions"));
}

static void put_visa(EgPage *page, const EgValue *visa)
{
    const EgValue *stay = part_of(visa, "stay");
    start_record(page, "visa", visa);
    put_clause(page, "", state_of(visa));
    put_clause(page, ", ", text_of(visa, "valid_from"));
    put_clause(page, " to ", text_of(visa, "valid_until"));
    put_count(page, number_of(visa, "entries"), "entry", "entries");
    put_count(page, number_of(stay, "years"), "year", "years");
    put_count(page, number_of(stay, "months"), "month", "months");
    put_count(page, number_of(stay, "days"), "day", "days");
    end_record(page, visa, text_of(visa, "endorsements"));
}

static void put_biometric(EgPage *page, const EgValue *biometric)
{
    start_record(page, "file", biometric);
    eg_page_put(page, EG_TONE_PLAIN, "%d bytes", number_of(biometric, "size"));
    put_clause(page, ", from ", text_of(biometric, "state"));
    end_record(page, biometric, "");
}

static void put_admission(EgPage *page, const EgValue *admission)
{
    eg_page_row(page, number_of(admission, "entry_allowed") ? "Entry allowed" : "Entry not allowed",
                "%s", text_of(admission, "detail"));
    if (eg_value_find(admission, "stay_days"))
        eg_page_row(page, "Days of stay", "%d of the last %d", number_of(admission, "stay_days"),
                    number_of(admission, "window_days"));
}

static void put_stamp(EgPage *page, const EgValue *stamp)
{
    put_outcome(page, text_of(stamp, "status"));
    eg_page_put(page, EG_TONE_PLAIN, "%s", text_of(stamp, "kind"));
    if (number_of(stamp, "number"))
        eg_page_put(page, EG_TONE_PLAIN, " %d", number_of(stamp, "number"));
    eg_page_tab(page, DETAIL_COLUMN);
    eg_page_end_line(page, text_of(stamp, "detail"));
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

static void put_verdict(EgPage *page, const EgValue *report)
{
    const char *verdict = text_of(report, "verdict");
    g_autofree char *capitals = g_ascii_strup(verdict, -1);
    eg_page_put(page, tone_of(verdict), "%s  ", capitals);
    eg_page_end_line(page, text_of(report, "reason"));
    if (strcmp(verdict, "unread") != 0)
        eg_page_row(page, "The read did not finish", "%s",
                    text_of(part_of(report, "error"), "message"));
}

static void put_report(EgPage *page, const EgValue *report, bool has_admission)
{
    const EgValue *groups = part_of(report, "data_groups");
    put_section(page, "Personal details", part_of(report, "personal_details"), put_record);
    put_section(page, "Document details", part_of(report, "document_details"), put_record);
    put_section(page, "Persons to notify", part_of(part_of(groups, "DG16"), "persons_to_notify"),
                put_record);
    put_section(page, "Pictures", part_of(report, "images"), put_image);
    put_section(page, "Checks", part_of(report, "checks"), put_check);
    put_section(page, "Data groups", groups, put_groups);
    if (part_of(part_of(report, "security_object"), "signer"))
        put_section(page, "Chain of trust", part_of(report, "security_object"), put_chain);
    put_section(page, "Visas", part_of(report, "visas"), put_visa);
    put_section(page, "Travel records", part_of(report, "travel_records"), put_travel_record);
    put_section(page, "Additional biometrics", part_of(report, "biometrics"), put_biometric);
    if (has_admission)
        put_section(page, "Admission", part_of(report, "admission"), put_admission);
    put_section(page, "Session", part_of(report, "session"), put_session);
}

EgSecretText *eg_report_to_text(const EgReport *report, bool colour)
{
    g_autoptr(EgValue) value = eg_report_value(report);
    const EgAssessment *assessment = &report->assessment;
    EgVerdict verdict = report->findings->verdict;
    EgPage page = {.terminal = colour};
    put_verdict(&page, value);
    if (eg_report_mrz(report)) {
        eg_page_heading(&page, "Document");
        eg_mrz_put(&page, eg_report_mrz(report));
    }
    /* Of a chip that never opened, every check would only repeat the first line. */
    bool opened = verdict != EG_VERDICT_UNREAD || report->evidence.access != EG_ACCESS_UNOPENED;
    if (opened)
        put_report(&page, value,
                   verdict == EG_VERDICT_VALID &&
                       (assessment->state[0] || !assessment->entry_allowed));
    put_section(&page, "Notes", part_of(value, "notes"), put_note);
    put_section(&page, "Stamp", part_of(value, "stamp"), put_stamp);
    return eg_page_finish(&page);
}
