/* The one window. It keeps what a traveller chooses, language and contrast, and knows no lane. */
#pragma once

#include "ui/look/frame.h"

#include <adwaita.h>

#define EG_TYPE_WINDOW (eg_window_get_type())
G_DECLARE_FINAL_TYPE(EgWindow, eg_window, EG, WINDOW, GtkWindow)

/* The signal "emptied" asks for the page again: the frame is new, because the language or the
 * orientation has changed. */

/* Borrows the configuration. A `dense` screen has more on it, and is read from nearer. Fails with
 * EG_ERROR_USAGE if the logo will not load. */
EgWindow *eg_window_new(const EgConfig *config, bool dense, GError **error);
void eg_window_open(EgWindow *self, bool full_screen);
/* Ctrl+Q then closes it. */
void eg_window_allow_quitting(EgWindow *self);
EgFrame *eg_window_frame(EgWindow *self);
/* Back to the operator's first language and the ordinary look, for the next traveller. */
void eg_window_reset(EgWindow *self);
