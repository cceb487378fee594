/* The checks of a report. A result always has a shape and a word besides its colour. */
#pragma once

#include "app/report/report.h"

#include <gtk/gtk.h>

/* The round mark of a result. */
GtkWidget *eg_result_mark_new(EgResult result);
/* All of them, by their titles. */
GtkWidget *eg_checks_summary_new(const EgFindings *findings, int columns);
/* All of them with their reasons, the worst first, to scroll through. */
GtkWidget *eg_checks_list_new(const EgFindings *findings, int columns);
/* One with its reason. */
GtkWidget *eg_check_row_new(const EgFindings *findings, EgCheckId id);
