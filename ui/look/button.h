/* A touch button with the properties "text" and "icon" (a name under assets/icons/). */
#pragma once

#include <gtk/gtk.h>

#define EG_TYPE_BUTTON (eg_button_get_type())
G_DECLARE_FINAL_TYPE(EgButton, eg_button, EG, BUTTON, GtkButton)

/* `icon` may be NULL. `action` is a detailed name, as "screen.language::fr". */
GtkWidget *eg_button_new(const char *text, const char *icon, const char *action);
