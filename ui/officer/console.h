/* The console's page: a tile for each lane, and one lane in full. A tile activates
 * "officer.show" with its index. */
#pragma once

#include "ui/officer/pane.h"

#include <gtk/gtk.h>

#define EG_TYPE_CONSOLE (eg_console_get_type())
G_DECLARE_FINAL_TYPE(EgConsole, eg_console, EG, CONSOLE, GtkBox)

EgConsole *eg_console_new(unsigned lane_count, bool portrait);
/* `seconds_left` counts only while the lane awaits a decision. */
void eg_console_show_lane(EgConsole *self, unsigned index, EgClient *client, unsigned seconds_left,
                          bool in_full);
EgDecisionBar *eg_console_decision(EgConsole *self);
