/* Gathers what an MRZ scanner types into a window, whatever has the focus. */
#pragma once

#include <gtk/gtk.h>

/* The text is wiped after the call. */
typedef void (*EgWedgeFunc)(const char *text, void *data);

/* For gtk_widget_add_controller on the window. Keys pass through until a line has grown longer than
 * any field that a person types; from then on they belong to the scan, line ends included. */
GtkEventController *eg_wedge_new(EgWedgeFunc scanned, void *data);
