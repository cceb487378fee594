/* One of our SVG drawings, rasterised when first shown, at the size it has on the screen. CSS
 * gives it its size, and its `color` stands in for the drawing's currentColor. */
#pragma once

#include <gtk/gtk.h>

#define EG_TYPE_ART (eg_art_get_type())
G_DECLARE_FINAL_TYPE(EgArt, eg_art, EG, ART, GtkWidget)

/* `drawing`, which is also a property, is a path under assets/ without ".svg", or NULL. */
GtkWidget *eg_art_new(const char *drawing);
void eg_art_set_drawing(EgArt *self, const char *drawing);
