/* One lane at a glance. It names no traveller, since the tiles are always in view. */
#pragma once

#include "app/control/client.h"

#include <gtk/gtk.h>

#define EG_TYPE_LANE_TILE (eg_lane_tile_get_type())
G_DECLARE_FINAL_TYPE(EgLaneTile, eg_lane_tile, EG, LANE_TILE, GtkToggleButton)

/* `clock` is the time left to decide, or empty. */
void eg_lane_tile_show(EgLaneTile *self, const EgRemoteLane *lane, const char *clock);
