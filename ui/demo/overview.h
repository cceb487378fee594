/* A document at a glance: its holder and checks beside its stamps, or beside what gave it away. */
#pragma once

#include "app/lane/lane.h"

#include <gtk/gtk.h>

/* The view has a report. */
GtkWidget *eg_overview_new(const EgLaneView *view, bool portrait);
