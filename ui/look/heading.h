/* What a page says first: the properties "title" and "hint". It takes the focus when the page
 * appears, which makes a screen reader speak it. */
#pragma once

#include <gtk/gtk.h>

#define EG_TYPE_HEADING (eg_heading_get_type())
G_DECLARE_FINAL_TYPE(EgHeading, eg_heading, EG, HEADING, GtkBox)

/* `hint` may be NULL. */
void eg_heading_set(EgHeading *self, const char *title, const char *hint);
void eg_heading_forbid_wrapping(EgHeading *self);
void eg_heading_centre(EgHeading *self);
