/* All that is known of one traveller: the bearer, the checks, and visas, stay and stamps. */
#pragma once

#include "app/control/client.h"

#include <gtk/gtk.h>

/* The lane must have a report. Nothing of it is borrowed. */
GtkWidget *eg_dossier_new(const EgRemoteLane *lane, bool portrait);
