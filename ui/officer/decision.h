/* Admit and Refuse. Each answers the crossing that the bar was showing, and neither works until
 * that crossing has been on the screen, with no tap or key aimed at them, for a moment. */
#pragma once

#include "app/control/client.h"

#include <gtk/gtk.h>

#define EG_TYPE_DECISION_BAR (eg_decision_bar_get_type())
G_DECLARE_FINAL_TYPE(EgDecisionBar, eg_decision_bar, EG, DECISION_BAR, GtkBox)

/* Borrows the client until the next call. */
void eg_decision_bar_show(EgDecisionBar *self, EgClient *client);
/* As the buttons do. An override only gets as far as its question. */
void eg_decision_bar_admit(EgDecisionBar *self);
void eg_decision_bar_refuse(EgDecisionBar *self);
void eg_decision_bar_cancel(EgDecisionBar *self);
