/* Runs a lane in the window: shows its view, and turns touches and keys into its intents. */
#pragma once

#include "ui/window.h"

typedef struct EgScreen EgScreen;

/* Borrows both. Call it before eg_window_open. Fails as eg_lane_new does. */
EgScreen *eg_screen_new(EgWindow *window, const EgConfig *config, GError **error);
void eg_screen_free(EgScreen *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgScreen, eg_screen_free)
