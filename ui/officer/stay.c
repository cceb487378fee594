#include "ui/officer/stay.h"

#include "ui/look/language.h"
#include "ui/look/parts.h"
#include "ui/officer/marks.h"

struct _EgStayMeter {
    GtkBox parent;
    GtkLabel *days;
    GtkProgressBar *bar;
    GtkLabel *term;
};

G_DEFINE_FINAL_TYPE(EgStayMeter, eg_stay_meter, GTK_TYPE_BOX)

GtkWidget *eg_stay_meter_new(unsigned days, unsigned limit, unsigned window)
{
    EgStayMeter *self = g_object_new(EG_TYPE_STAY_METER, NULL);
    g_autofree char *count =
        /* Translators: days spent, of the days allowed. The plural follows the second number. */
        limit
            ? g_strdup_printf(ngettext("%1$u of %2$u day", "%1$u of %2$u days", limit), days, limit)
            : g_strdup_printf(ngettext("%u day", "%u days", days), days);
    g_autofree char *term = g_strdup_printf(
        ngettext("spent here in the last %u day", "spent here in the last %u days", window),
        window);
    gtk_label_set_text(self->days, count);
    gtk_label_set_text(self->term, term);
    gtk_widget_set_visible(GTK_WIDGET(self->bar), limit > 0);
    if (limit)
        gtk_progress_bar_set_fraction(self->bar, MIN((double)days / limit, 1));
    if (limit && days >= limit)
        eg_add_style(self, "bad");
    eg_name_for_speech(self, count);
    eg_describe_for_speech(self, term);
    return GTK_WIDGET(self);
}

static void eg_stay_meter_class_init(EgStayMeterClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    eg_marks_take_focus(widget_class);
    eg_use_template(widget_class, "officer/stay");
    gtk_widget_class_bind_template_child(widget_class, EgStayMeter, days);
    gtk_widget_class_bind_template_child(widget_class, EgStayMeter, bar);
    gtk_widget_class_bind_template_child(widget_class, EgStayMeter, term);
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_LIST_ITEM);
}

static void eg_stay_meter_init(EgStayMeter *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
