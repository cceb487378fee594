/* The specimens to choose from ("lane.present"), and a place for a passport of one's own
 * ("lane.type"). */
#pragma once

#include <adwaita.h>
#include <stdbool.h>

#define EG_TYPE_TRAY (eg_tray_get_type())
G_DECLARE_FINAL_TYPE(EgTray, eg_tray, EG, TRAY, GtkBox)

GtkWidget *eg_tray_new(bool portrait);
void eg_tray_set_reader_ready(EgTray *self, bool ready);
