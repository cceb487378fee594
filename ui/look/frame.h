/* What surrounds every page: logo, name and the traveller's steps above, languages and the contrast
 * switch below, and the warning before a time-out. */
#pragma once

#include "app/config/config.h"

#include <gtk/gtk.h>

#define EG_TYPE_FRAME (eg_frame_get_type())
G_DECLARE_FINAL_TYPE(EgFrame, eg_frame, EG, FRAME, GtkBox)

/* `logo` is NULL for egate's own. */
GtkWidget *eg_frame_new(const EgConfig *config, GdkTexture *logo, bool portrait);

/* Drops the page before it, with all that it showed, and gives the new one the focus. */
void eg_frame_set_page(EgFrame *self, GtkWidget *page);
GtkWidget *eg_frame_page(EgFrame *self);
void eg_frame_set_title(EgFrame *self, const char *title);
/* `names` are untranslated and end with NULL. Those before `current` are ticked. */
void eg_frame_set_steps(EgFrame *self, const char *const *names, int current);
/* A standing remark in the top band, or NULL. */
void eg_frame_set_notice(EgFrame *self, const char *notice);
/* Asks whether the traveller needs more time ("lane.extend"). 0 seconds take the question away. */
void eg_frame_warn(EgFrame *self, unsigned seconds, bool can_extend);
