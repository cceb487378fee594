#include "app/journal/export.h"

#include "app/report/render.h"
#include "reader/base/text.h"

#include <inttypes.h>

#define CSV_HEADER                                                                                 \
    "number,time,lane,crossing,event,pseudonym,subject,result,record,digest,detail,hash\r\n"

typedef struct {
    EgExportForm form;
    FILE *out;
    bool started;
} Export;

/* In the order of CSV_HEADER. The text becomes printable, whatever was done to the file. */
static EgValue *value_of(const EgJournalEntry *entry)
{
    EgValue *row = eg_value_new();
    eg_value_add_number(row, "number", entry->number);
    eg_value_add_text(row, "time", eg_time_text(entry->time).text);
    eg_value_add_text(row, "lane", entry->lane);
    eg_value_add_text(row, "crossing", entry->crossing);
    eg_value_add_text(row, "event", entry->event);
    eg_value_add_text(row, "pseudonym", entry->pseudonym);
    eg_value_add_text(row, "subject", entry->subject);
    eg_value_add_text(row, "result", entry->result);
    eg_value_add_number(row, "record", entry->record);
    eg_value_add_text(row, "digest", entry->digest);
    eg_value_add_text(row, "detail", entry->detail);
    eg_value_add_text(row, "hash", entry->hash);
    return row;
}

/* Spreadsheets in East Asian locales take the full-width signs too. */
static bool starts_formula(gunichar sign)
{
    return g_utf8_strchr("=+-@\uFF1D\uFF0B\uFF0D\uFF20", -1, sign) != NULL;
}

/* An apostrophe makes a cell text. A spreadsheet that splits at semicolons, or ignores the quotes,
 * starts a cell in the middle of ours, so the signs are guarded there too. */
static void put_cell(GString *line, const char *text)
{
    bool at_start = true;
    g_string_append_c(line, '"');
    for (; *text; text = g_utf8_next_char(text)) {
        gunichar sign = g_utf8_get_char(text);
        if (at_start && starts_formula(sign))
            g_string_append_c(line, '\'');
        if (sign == '"')
            g_string_append_c(line, '"');
        g_string_append_unichar(line, sign);
        at_start =
            sign == ';' || sign == ',' || (at_start && (sign == '"' || g_unichar_isspace(sign)));
    }
    g_string_append_c(line, '"');
}

static void put_csv(GString *line, const EgValue *row)
{
    for (guint i = 0; i < row->items->len; i++) {
        const EgValue *cell = row->items->pdata[i];
        if (cell->kind == EG_VALUE_NUMBER)
            g_string_append_printf(line, "%" PRId64, cell->number);
        else
            put_cell(line, cell->text);
        g_string_append(line, i + 1 < row->items->len ? "," : "\r\n");
    }
}

static void put_text(GString *line, const EgJournalEntry *entry)
{
    g_autofree char *record =
        entry->record ? g_strdup_printf(" %" PRId64, entry->record) : g_strdup("");
    g_autofree char *text = g_strdup_printf(
        "%6" PRId64 "  %s  %-10s  %-8.8s  %-8s  %s%s%s%s%s%s", entry->number,
        eg_time_text(entry->time).text, entry->lane, entry->pseudonym, entry->event, entry->subject,
        record, (entry->subject[0] || record[0]) && entry->result[0] ? " " : "", entry->result,
        entry->detail[0] ? ": " : "", entry->detail);
    g_autofree char *printable = eg_text_printable(eg_span_text(text));
    g_string_append_printf(line, "%s\n", printable);
}

static bool put_entry(const EgJournalEntry *entry, void *data, G_GNUC_UNUSED GError **error)
{
    Export *export = data;
    g_autoptr(GString) line = g_string_new(NULL);
    g_autoptr(EgValue) row = export->form == EG_EXPORT_TEXT ? NULL : value_of(entry);
    if (export->form == EG_EXPORT_JSON) {
        g_autoptr(JsonNode) node = eg_value_to_json(row);
        g_autofree char *json = json_to_string(node, FALSE);
        g_string_append_printf(line, "%s\n  %s", export->started ? "," : "", json);
    } else if (export->form == EG_EXPORT_CSV) {
        put_csv(line, row);
    } else {
        if (!export->started)
            g_string_append_printf(line, "%6s  %-20s  %-10s  %-8s  %s\n", "Entry", "Time", "Lane",
                                   "Document", "Event");
        put_text(line, entry);
    }
    export->started = true;
    (void)fputs(line->str, export->out);
    return true;
}

bool eg_journal_export(EgJournal *journal, const EgJournalFilter *filter, EgExportForm form,
                       FILE *out, GError **error)
{
    Export export = {form, out, false};
    if (form == EG_EXPORT_JSON)
        (void)fputs("{\"schema\": 1, \"entries\": [", out);
    if (form == EG_EXPORT_CSV)
        (void)fputs(CSV_HEADER, out);
    if (!eg_journal_each(journal, filter, put_entry, &export, error))
        return false;
    if (form == EG_EXPORT_JSON)
        (void)fputs("\n]}\n", out);
    if (form == EG_EXPORT_TEXT && !export.started)
        (void)fputs("There are no such entries.\n", out);
    return true;
}
