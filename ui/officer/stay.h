/* The days spent in the State, against the days allowed. */
#pragma once

#include <gtk/gtk.h>

#define EG_TYPE_STAY_METER (eg_stay_meter_get_type())
G_DECLARE_FINAL_TYPE(EgStayMeter, eg_stay_meter, EG, STAY_METER, GtkBox)

/* `limit` is 0 if there is none. */
GtkWidget *eg_stay_meter_new(unsigned days, unsigned limit, unsigned window);
