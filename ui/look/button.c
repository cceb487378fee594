#include "ui/look/button.h"

#include "ui/look/art.h"
#include "ui/look/parts.h"

enum {
    PROP_TEXT = 1,
    PROP_ICON,
};

struct _EgButton {
    GtkButton parent;
    EgArt *icon;
    GtkLabel *text;
};

G_DEFINE_FINAL_TYPE(EgButton, eg_button, GTK_TYPE_BUTTON)

GtkWidget *eg_button_new(const char *text, const char *icon, const char *action)
{
    GtkWidget *self = g_object_new(EG_TYPE_BUTTON, "text", text, "icon", icon, NULL);
    gtk_actionable_set_detailed_action_name(GTK_ACTIONABLE(self), action);
    return self;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         GParamSpec *spec G_GNUC_UNUSED)
{
    EgButton *self = EG_BUTTON(object);
    const char *text = g_value_get_string(value);
    if (id == PROP_TEXT) {
        eg_label_show(self->text, text);
        eg_name_for_speech(self, text);
    } else if (text) {
        g_autofree char *drawing = g_strconcat("icons/", text, NULL);
        eg_art_set_drawing(self->icon, drawing);
        gtk_widget_show(GTK_WIDGET(self->icon));
    }
}

static void eg_button_class_init(EgButtonClass *class)
{
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    object_class->set_property = set_property;
    g_object_class_install_property(
        object_class, PROP_TEXT, g_param_spec_string("text", NULL, NULL, NULL, G_PARAM_WRITABLE));
    g_object_class_install_property(
        object_class, PROP_ICON, g_param_spec_string("icon", NULL, NULL, NULL, G_PARAM_WRITABLE));
    eg_use_template(widget_class, "look/button");
    gtk_widget_class_bind_template_child(widget_class, EgButton, icon);
    gtk_widget_class_bind_template_child(widget_class, EgButton, text);
}

static void eg_button_init(EgButton *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
