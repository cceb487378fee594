#include "ui/officer/row.h"

#include "ui/look/parts.h"
#include "ui/officer/marks.h"

struct _EgLedgerRow {
    GtkBox parent;
    EgArt *icon;
    GtkLabel *title;
    GtkLabel *facts;
    GtkLabel *detail;
};

G_DEFINE_FINAL_TYPE(EgLedgerRow, eg_ledger_row, GTK_TYPE_BOX)

GtkWidget *eg_ledger_row_new(const EgLedgerEntry *entry)
{
    EgLedgerRow *self = g_object_new(EG_TYPE_LEDGER_ROW, NULL);
    eg_marks_apply(self, self->icon, entry->mark);
    eg_marks_quote(self->title, entry->title);
    eg_marks_quote(self->facts, entry->facts);
    eg_marks_quote(self->detail, entry->detail);
    g_autoptr(EgSecretText) name = EG_JOIN(": ", entry->title, entry->mark.text);
    g_autoptr(EgSecretText) description = EG_JOIN(". ", entry->facts, entry->detail);
    eg_name_for_speech(self, name);
    eg_describe_for_speech(self, description);
    return GTK_WIDGET(self);
}

static void eg_ledger_row_class_init(EgLedgerRowClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    g_type_ensure(EG_TYPE_ART);
    eg_marks_take_focus(widget_class);
    eg_use_template(widget_class, "officer/row");
    gtk_widget_class_bind_template_child(widget_class, EgLedgerRow, icon);
    gtk_widget_class_bind_template_child(widget_class, EgLedgerRow, title);
    gtk_widget_class_bind_template_child(widget_class, EgLedgerRow, facts);
    gtk_widget_class_bind_template_child(widget_class, EgLedgerRow, detail);
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_LIST_ITEM);
}

static void eg_ledger_row_init(EgLedgerRow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
