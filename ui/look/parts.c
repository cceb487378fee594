#include "ui/look/parts.h"

#include "ui/look/art.h"
#include "ui/look/button.h"
#include "ui/look/heading.h"
#include "ui/look/split.h"
#include "ui/look/stage.h"

void eg_use_template(GtkWidgetClass *class, const char *name)
{
    const GType shared[] = {EG_TYPE_ART, EG_TYPE_BUTTON, EG_TYPE_HEADING, EG_TYPE_SPLIT,
                            EG_TYPE_STAGE};
    for (size_t i = 0; i < G_N_ELEMENTS(shared); i++)
        g_type_ensure(shared[i]);
    g_autofree char *path = g_strdup_printf("/org/egate/Kiosk/%s.ui", name);
    gtk_widget_class_set_template_from_resource(class, path);
}

void eg_add_style(void *widget, const char *style)
{
    g_auto(GStrv) classes = g_strsplit(style, " ", 0);
    for (char **class = classes; *class; class ++)
        gtk_widget_add_css_class(widget, *class);
}

GtkWidget *eg_label_new(const char *text, const char *style)
{
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "wrap", TRUE,
                                    "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL);
    eg_add_style(label, style);
    return label;
}

GtkWidget *eg_box_new(GtkOrientation orientation, const char *style)
{
    GtkWidget *box = gtk_box_new(orientation, 0);
    eg_add_style(box, style);
    return box;
}

GtkWidget *eg_icon_new(const char *name, const char *style)
{
    g_autofree char *drawing = g_strconcat("icons/", name, NULL);
    GtkWidget *icon = eg_art_new(drawing);
    gtk_widget_set_halign(icon, GTK_ALIGN_CENTER);
    gtk_widget_set_valign(icon, GTK_ALIGN_CENTER);
    eg_add_style(icon, style);
    return icon;
}

GtkWidget *eg_append(void *box, GtkWidget *child)
{
    gtk_box_append(box, child);
    return child;
}

void eg_remove_children(void *box)
{
    for (GtkWidget *child; (child = gtk_widget_get_first_child(box));)
        gtk_box_remove(box, child);
}

void eg_label_show(GtkLabel *label, const char *text)
{
    gtk_label_set_text(label, text ? text : "");
    gtk_widget_set_visible(GTK_WIDGET(label), text && *text);
}

void eg_keep_left_to_right(void *widget)
{
    gtk_widget_set_direction(widget, GTK_TEXT_DIR_LTR);
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        eg_keep_left_to_right(child);
}

void eg_name_for_speech(void *widget, const char *name)
{
    gtk_accessible_update_property(widget, GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

void eg_describe_for_speech(void *widget, const char *description)
{
    gtk_accessible_update_property(widget, GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, description, -1);
}

GdkTexture *eg_texture_new(const EgImage *image)
{
    if (!image || !image->pixels)
        return NULL;
    return gdk_memory_texture_new((int)image->width, (int)image->height, GDK_MEMORY_R8G8B8,
                                  image->pixels, (size_t)image->width * 3);
}

GtkWidget *eg_photo_new(GdkTexture *texture, const char *name_for_speech, const char *style)
{
    /* An overlay's child does not count for its size. */
    GtkWidget *room = g_object_new(GTK_TYPE_OVERLAY, "overflow", GTK_OVERFLOW_HIDDEN, "valign",
                                   GTK_ALIGN_CENTER, NULL);
    GtkWidget *picture = gtk_picture_new_for_paintable(GDK_PAINTABLE(texture));
    gtk_overlay_add_overlay(GTK_OVERLAY(room), picture);
    eg_name_for_speech(picture, name_for_speech);
    eg_add_style(room, style);
    return room;
}

guint eg_before_next_frame(GSourceOnceFunc function, void *data)
{
    guint id = g_idle_add_once(function, data);
    g_source_set_priority(g_main_context_find_source_by_id(NULL, id), G_PRIORITY_HIGH_IDLE);
    return id;
}
