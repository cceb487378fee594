/* Who the chip says the traveller is: face, signature and data. */
#pragma once

#include "app/control/client.h"

#include <gtk/gtk.h>

#define EG_TYPE_BEARER_CARD (eg_bearer_card_get_type())
G_DECLARE_FINAL_TYPE(EgBearerCard, eg_bearer_card, EG, BEARER_CARD, GtkBox)

/* The lane must have a report. */
GtkWidget *eg_bearer_card_new(const EgRemoteLane *lane);
