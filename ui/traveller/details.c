#include "ui/traveller/details.h"

#include "ui/document/holder_card.h"
#include "ui/look/parts.h"

struct _EgDetails {
    GtkBox parent;
    AdwBin *holder;
    GtkWidget *caution;
};

G_DEFINE_FINAL_TYPE(EgDetails, eg_details, GTK_TYPE_BOX)

GtkWidget *eg_details_new(const EgLaneView *view)
{
    EgDetails *self = g_object_new(EG_TYPE_DETAILS, NULL);
    adw_bin_set_child(self->holder, eg_holder_card_new(view->report));
    gtk_widget_set_visible(self->caution, view->expires_soon);
    return GTK_WIDGET(self);
}

static void eg_details_class_init(EgDetailsClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    eg_use_template(widget_class, "traveller/details");
    gtk_widget_class_bind_template_child(widget_class, EgDetails, holder);
    gtk_widget_class_bind_template_child(widget_class, EgDetails, caution);
}

static void eg_details_init(EgDetails *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
