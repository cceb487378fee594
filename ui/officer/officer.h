/* `egate-kiosk --officer`: keeps a connection to each lane, and chooses which one to show. */
#pragma once

#include "ui/window.h"

typedef struct EgOfficer EgOfficer;

/* Call it before eg_window_open. `sockets` has at least one path, and ends with NULL. */
EgOfficer *eg_officer_new(EgWindow *window, char **sockets);
void eg_officer_free(EgOfficer *officer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgOfficer, eg_officer_free)
