/* A document at a glance: its holder and checks beside its stamps, or beside what gave it away. */
#pragma once

#include "app/lane/lane.h"
#include "ui/look/stage.h"

/* The view has a report. */
GtkWidget *eg_overview_new(const EgLaneView *view, EgShape shape);
