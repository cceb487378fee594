#include "ui/officer/dossier.h"

#include "ui/look/language.h"
#include "ui/look/parts.h"
#include "ui/officer/bearer.h"
#include "ui/officer/fields.h"
#include "ui/officer/ledger.h"
#include "ui/officer/marks.h"
#include "ui/officer/travel.h"

static void add_check(EgLedger *ledger, JsonObject *check, EgResult result)
{
    const char *name = eg_field_text(check, "id");
    EgMark mark = eg_words_result(result);
    EgCheckId id;
    bool is_open = result == EG_RESULT_UNDETERMINED || result == EG_RESULT_ABORTED;
    g_autofree char *outcome = EG_JOIN(
        " · ", mark.text, is_open && !eg_field_flag(check, "required") ? _("not required") : NULL);
    eg_ledger_add(ledger, &(EgLedgerEntry){
                              .mark = mark,
                              .title = eg_check_from_name(name, &id) ? eg_words_check(id) : name,
                              .facts = result == EG_RESULT_PASSED ? NULL : outcome,
                              .detail = eg_field_text(check, "detail"),
                          });
}

static EgLedger *list_checks(JsonObject *report)
{
    static const EgResult worst_first[] = {EG_RESULT_FAILED, EG_RESULT_UNDETERMINED,
                                           EG_RESULT_ABORTED, EG_RESULT_PASSED,
                                           EG_RESULT_NOT_APPLICABLE};
    EgLedger *ledger = eg_ledger_new(_("Checks"));
    eg_ledger_set_mark(ledger, eg_words_verdict(eg_field_verdict(report)));
    g_autoptr(GPtrArray) checks = eg_field_objects(report, "checks");
    for (size_t rank = 0; rank < G_N_ELEMENTS(worst_first); rank++)
        for (unsigned i = 0; i < checks->len; i++)
            if (eg_field_result(checks->pdata[i]) == worst_first[rank])
                add_check(ledger, checks->pdata[i], worst_first[rank]);
    g_autoptr(EgSecretText) notes = eg_field_joined(report, "notes", " ");
    if (*notes) {
        eg_ledger_add_section(ledger, _("Notes"));
        eg_ledger_add(ledger, &(EgLedgerEntry){.mark = {NULL, "list", "calm"}, .detail = notes});
    }
    return ledger;
}

GtkWidget *eg_dossier_new(const EgRemoteLane *lane, bool portrait)
{
    GtkWidget *self = eg_box_new(GTK_ORIENTATION_HORIZONTAL, "dossier");
    gtk_widget_set_hexpand(eg_append(self, eg_bearer_card_new(lane)), FALSE);
    GtkWidget *lists =
        eg_append(self, eg_box_new(portrait ? GTK_ORIENTATION_VERTICAL : GTK_ORIENTATION_HORIZONTAL,
                                   "dossier"));
    gtk_box_set_homogeneous(GTK_BOX(lists), TRUE);
    eg_append(lists, GTK_WIDGET(list_checks(lane->report)));
    eg_append(lists, GTK_WIDGET(eg_travel_list(lane->report, lane->is_override)));
    return self;
}
