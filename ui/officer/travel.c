#include "ui/officer/travel.h"

#include "ui/look/language.h"
#include "ui/officer/fields.h"
#include "ui/officer/marks.h"
#include "ui/officer/stay.h"

#define DOT " · "

static char *count_days(unsigned days)
{
    return days ? g_strdup_printf(ngettext("%u day", "%u days", days), days) : NULL;
}

/* A record's result says no more than whether it is authentic. */
static EgMark mark_of(JsonObject *record)
{
    EgResult result = eg_field_result(record);
    EgMark mark = eg_words_result(result);
    mark.text = result == EG_RESULT_PASSED   ? _("Authentic")
                : result == EG_RESULT_FAILED ? _("Not authentic")
                                             : _("Not proven");
    return mark;
}

static void add_record(EgLedger *ledger, JsonObject *record, EgLedgerEntry entry)
{
    entry.mark = mark_of(record);
    bool authentic = eg_field_result(record) == EG_RESULT_PASSED;
    g_autoptr(EgSecretText) facts = EG_JOIN(DOT, authentic ? NULL : entry.mark.text, entry.facts);
    g_autoptr(EgSecretText) detail =
        EG_JOIN(DOT, entry.detail, authentic ? NULL : eg_field_text(record, "detail"));
    entry.facts = facts;
    entry.detail = detail;
    eg_ledger_add(ledger, &entry);
}

static char *describe_stay(JsonObject *stay)
{
    unsigned years = eg_field_number(stay, "years");
    unsigned months = eg_field_number(stay, "months");
    g_autofree char *in_years = g_strdup_printf(ngettext("%u year", "%u years", years), years);
    g_autofree char *in_months = g_strdup_printf(ngettext("%u month", "%u months", months), months);
    g_autofree char *in_days = count_days(eg_field_number(stay, "days"));
    return EG_JOIN(" + ", years ? in_years : NULL, months ? in_months : NULL, in_days);
}

static void add_visa(EgLedger *ledger, JsonObject *visa)
{
    unsigned entries = eg_field_number(visa, "entries");
    g_autofree char *title = g_strdup_printf(_("Visa %u"), eg_field_number(visa, "number"));
    g_autofree char *named = EG_JOIN(DOT, title, eg_words_state(eg_field_text(visa, "state")));
    g_autofree char *term = EG_JOIN(" – ", eg_field_date(visa, "valid_from").text,
                                    eg_field_date(visa, "valid_until").text);
    g_autofree char *uses = g_strdup_printf(ngettext("%u entry", "%u entries", entries), entries);
    g_autofree char *stay = describe_stay(eg_field_object(visa, "stay"));
    g_autofree char *facts = EG_JOIN(DOT, stay, entries ? uses : NULL, term);
    g_autoptr(EgSecretText) detail =
        EG_JOIN(DOT, eg_field_text(visa, "document_type"), eg_field_text(visa, "document_number"),
                eg_field_text(visa, "place_of_issue"), eg_field_text(visa, "endorsements"));
    add_record(ledger, visa, (EgLedgerEntry){.title = named, .facts = facts, .detail = detail});
}

static void add_stamp(EgLedger *ledger, JsonObject *stamp)
{
    bool is_exit = g_str_equal(eg_field_text(stamp, "direction"), "exit");
    g_autofree char *title = EG_JOIN(DOT, is_exit ? C_("stamp", "Exit") : C_("stamp", "Entry"),
                                     eg_words_state(eg_field_text(stamp, "state")));
    g_autofree char *granted = count_days(eg_field_number(stamp, "stay_days"));
    g_autofree char *facts = EG_JOIN(DOT, eg_field_date(stamp, "date").text, granted);
    g_autoptr(EgSecretText) detail =
        EG_JOIN(DOT, eg_field_text(stamp, "location"), eg_field_text(stamp, "conditions"));
    add_record(ledger, stamp, (EgLedgerEntry){.title = title, .facts = facts, .detail = detail});
}

/* Newest first, but a record that is not authentic must not hide at the end of a long list. */
static void add_records(EgLedger *ledger, const char *title, const GPtrArray *records,
                        void (*add)(EgLedger *, JsonObject *))
{
    if (records->len > 0)
        eg_ledger_add_section(ledger, title);
    for (int forged = 1; forged >= 0; forged--)
        for (unsigned i = records->len; i > 0; i--)
            if ((eg_field_result(records->pdata[i - 1]) == EG_RESULT_FAILED) == forged)
                add(ledger, records->pdata[i - 1]);
}

static void add_rules(EgLedger *ledger, JsonObject *report, bool is_override)
{
    JsonObject *admission = eg_field_object(report, "admission");
    if (eg_field_number(admission, "window_days"))
        eg_ledger_add_widget(ledger, eg_stay_meter_new(eg_field_number(admission, "stay_days"),
                                                       eg_field_number(admission, "limit_days"),
                                                       eg_field_number(admission, "window_days")));
    bool allowed = eg_field_flag(admission, "entry_allowed");
    /* An exit gate lets a traveller pass who could not enter. */
    if (eg_field_verdict(report) != EG_VERDICT_VALID || (!allowed && !is_override))
        return;
    eg_ledger_add(ledger,
                  &(EgLedgerEntry){
                      .mark = {NULL, allowed ? "passed" : "warning", allowed ? "good" : "doubt"},
                      .title = allowed ? _("Entry conditions met") : _("Entry conditions not met"),
                      .detail = eg_field_text(admission, "detail"),
                  });
}

static void add_own_stamp(EgLedger *ledger, JsonObject *stamp)
{
    static const struct {
        const char *status;
        const char *title;
        EgMark mark;
    } outcomes[] = {
        {"written", N_("Stamp written"), {NULL, "stamp", "good"}},
        {"already_present", N_("Already stamped"), {NULL, "stamp", "good"}},
        {"no_lds2", N_("This chip takes no stamps"), {NULL, "skipped", "calm"}},
        {"withheld", N_("No stamp written"), {NULL, "skipped", "calm"}},
        {"failed", N_("The stamp could not be written"), {NULL, "failed", "bad"}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(outcomes); i++)
        if (g_str_equal(eg_field_text(stamp, "status"), outcomes[i].status))
            eg_ledger_add(ledger, &(EgLedgerEntry){.mark = outcomes[i].mark,
                                                   .title = _(outcomes[i].title),
                                                   .detail = eg_field_text(stamp, "detail")});
}

EgLedger *eg_travel_list(JsonObject *report, bool is_override)
{
    EgLedger *ledger = eg_ledger_new(_("Travel"));
    g_autoptr(GPtrArray) visas = eg_field_objects(report, "visas");
    g_autoptr(GPtrArray) stamps = eg_field_objects(report, "travel_records");
    add_own_stamp(ledger, eg_field_object(report, "stamp"));
    add_rules(ledger, report, is_override);
    add_records(ledger, _("Visas"), visas, add_visa);
    add_records(ledger, _("Travel history"), stamps, add_stamp);
    if (visas->len == 0 && stamps->len == 0)
        eg_ledger_add_remark(ledger, _("No visa or stamp was read from the chip. If it matters, "
                                       "look at the pages."));
    eg_ledger_add_remark(ledger, eg_field_text(eg_field_object(report, "session"), "lds2_closed"));
    return ledger;
}
