#include "ui/look/heading.h"

#include "ui/look/parts.h"

enum {
    PROP_TITLE = 1,
    PROP_HINT,
};

struct _EgHeading {
    GtkBox parent;
    GtkLabel *title;
    GtkLabel *hint;
};

G_DEFINE_FINAL_TYPE(EgHeading, eg_heading, GTK_TYPE_BOX)

void eg_heading_set(EgHeading *self, const char *title, const char *hint)
{
    g_object_set(self, "title", title, "hint", hint, NULL);
}

void eg_heading_forbid_wrapping(EgHeading *self)
{
    gtk_label_set_wrap(self->title, FALSE);
    gtk_label_set_wrap(self->hint, FALSE);
}

void eg_heading_centre(EgHeading *self)
{
    g_object_set(self->title, "xalign", 0.5, "justify", GTK_JUSTIFY_CENTER, NULL);
    g_object_set(self->hint, "xalign", 0.5, "justify", GTK_JUSTIFY_CENTER, NULL);
}

static void set_property(GObject *object, guint id, const GValue *value,
                         GParamSpec *spec G_GNUC_UNUSED)
{
    EgHeading *self = EG_HEADING(object);
    eg_label_show(id == PROP_TITLE ? self->title : self->hint, g_value_get_string(value));
    eg_name_for_speech(self, gtk_label_get_text(self->title));
    eg_describe_for_speech(self, gtk_label_get_text(self->hint));
}

/* A box would only pass the focus on to its children. */
static gboolean focus(GtkWidget *widget, GtkDirectionType direction G_GNUC_UNUSED)
{
    return !gtk_widget_is_focus(widget) && gtk_widget_grab_focus(widget);
}

static void eg_heading_class_init(EgHeadingClass *class)
{
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    object_class->set_property = set_property;
    widget_class->focus = focus;
    g_object_class_install_property(
        object_class, PROP_TITLE, g_param_spec_string("title", NULL, NULL, NULL, G_PARAM_WRITABLE));
    g_object_class_install_property(
        object_class, PROP_HINT, g_param_spec_string("hint", NULL, NULL, NULL, G_PARAM_WRITABLE));
    eg_use_template(widget_class, "look/heading");
    gtk_widget_class_bind_template_child(widget_class, EgHeading, title);
    gtk_widget_class_bind_template_child(widget_class, EgHeading, hint);
    gtk_widget_class_set_css_name(widget_class, "heading");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_HEADING);
}

static void eg_heading_init(EgHeading *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
