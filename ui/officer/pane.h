/* The lane that the officer is looking at: its state, its traveller and the decision. */
#pragma once

#include "ui/officer/decision.h"

#include <gtk/gtk.h>

#define EG_TYPE_LANE_PANE (eg_lane_pane_get_type())
G_DECLARE_FINAL_TYPE(EgLanePane, eg_lane_pane, EG, LANE_PANE, GtkBox)

/* Borrows the client until the next call. `clock` is the time left to decide, or empty. */
void eg_lane_pane_show(EgLanePane *self, EgClient *client, const char *clock, bool portrait);
EgDecisionBar *eg_lane_pane_decision(EgLanePane *self);
