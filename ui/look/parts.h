/* Small pieces that every page uses. Text is always set as text: nothing here parses markup. */
#pragma once

#include "reader/image/image.h"

#include <gtk/gtk.h>

/* `name` is a path under ui/ without ".ui". The template may use the widgets of ui/look. */
void eg_use_template(GtkWidgetClass *class, const char *name);

/* `style` is one or more CSS classes with spaces between them. */
void eg_add_style(void *widget, const char *style);
/* A label that starts at the reading edge and wraps, inside a word if it must. */
GtkWidget *eg_label_new(const char *text, const char *style);
GtkWidget *eg_box_new(GtkOrientation orientation, const char *style);
/* `name` is a file of assets/icons/. */
GtkWidget *eg_icon_new(const char *name, const char *style);
/* Appends `child` to a GtkBox and returns it. */
GtkWidget *eg_append(void *box, GtkWidget *child);
void eg_remove_children(void *box);

/* Sets the text, and hides the label if that is NULL or empty. */
void eg_label_show(GtkLabel *label, const char *text);
/* For keypads, codes and the MRZ, which Arabic does not mirror. Covers the children too. */
void eg_keep_left_to_right(void *widget);
void eg_name_for_speech(void *widget, const char *name);
void eg_describe_for_speech(void *widget, const char *description);

/* Shares the image's pixels, which are wiped when the last user lets go. NULL if there are none. */
GdkTexture *eg_texture_new(const EgImage *image);
/* A picture with round corners whose size is its style's, however large the texture. */
GtkWidget *eg_photo_new(GdkTexture *texture, const char *name_for_speech, const char *style);

/* Like g_idle_add_once, but ahead of layout and drawing. */
guint eg_before_next_frame(GSourceOnceFunc function, void *data);
