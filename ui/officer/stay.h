/* The days spent in the State, against the days allowed. */
#pragma once

#include <gtk/gtk.h>

#define EG_TYPE_STAY (eg_stay_get_type())
G_DECLARE_FINAL_TYPE(EgStay, eg_stay, EG, STAY, GtkBox)

/* `limit` is 0 if there is none. */
GtkWidget *eg_stay_new(unsigned days, unsigned limit, unsigned window);
