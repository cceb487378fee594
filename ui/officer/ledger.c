#include "ui/officer/ledger.h"

#include "ui/look/parts.h"
#include "ui/officer/marks.h"

struct _EgLedger {
    GtkBox parent;
    GtkLabel *title;
    GtkWidget *pill;
    EgArt *pill_icon;
    GtkLabel *pill_text;
    GtkWidget *scroller;
    GtkBox *rows;
};

G_DEFINE_FINAL_TYPE(EgLedger, eg_ledger, GTK_TYPE_BOX)

EgLedger *eg_ledger_new(const char *title)
{
    EgLedger *self = g_object_new(EG_TYPE_LEDGER, NULL);
    gtk_label_set_text(self->title, title);
    eg_name_for_speech(self, title);
    eg_marks_keep_scrollbar(self->scroller);
    return self;
}

void eg_ledger_set_mark(EgLedger *self, EgMark mark)
{
    eg_marks_apply(self->pill, self->pill_icon, mark);
    gtk_label_set_text(self->pill_text, mark.text);
    gtk_widget_show(self->pill);
    eg_describe_for_speech(self, mark.text);
}

void eg_ledger_add_widget(EgLedger *self, GtkWidget *widget)
{
    gtk_box_append(self->rows, widget);
}

void eg_ledger_add(EgLedger *self, const EgLedgerEntry *entry)
{
    eg_ledger_add_widget(self, eg_ledger_row_new(entry));
}

void eg_ledger_add_section(EgLedger *self, const char *title)
{
    eg_ledger_add_widget(self, eg_label_new(title, "ledger-section"));
}

void eg_ledger_add_remark(EgLedger *self, const char *text)
{
    GtkWidget *label = eg_label_new("", "remark");
    eg_marks_quote(GTK_LABEL(label), text);
    eg_ledger_add_widget(self, label);
}

/* A chip can hold hundreds of stamps, which must not lie between the officer and the buttons. */
static gboolean move_focus(GtkWidget *widget, GtkDirectionType direction)
{
    bool is_tab = direction == GTK_DIR_TAB_FORWARD || direction == GTK_DIR_TAB_BACKWARD;
    if (is_tab && gtk_widget_get_focus_child(widget))
        return FALSE;
    return gtk_widget_child_focus(GTK_WIDGET(EG_LEDGER(widget)->rows),
                                  is_tab ? GTK_DIR_TAB_FORWARD : direction);
}

static void eg_ledger_class_init(EgLedgerClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    widget_class->focus = move_focus;
    g_type_ensure(EG_TYPE_ART);
    eg_use_template(widget_class, "officer/ledger");
    gtk_widget_class_bind_template_child(widget_class, EgLedger, title);
    gtk_widget_class_bind_template_child(widget_class, EgLedger, pill);
    gtk_widget_class_bind_template_child(widget_class, EgLedger, pill_icon);
    gtk_widget_class_bind_template_child(widget_class, EgLedger, pill_text);
    gtk_widget_class_bind_template_child(widget_class, EgLedger, scroller);
    gtk_widget_class_bind_template_child(widget_class, EgLedger, rows);
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_LIST);
}

static void eg_ledger_init(EgLedger *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
