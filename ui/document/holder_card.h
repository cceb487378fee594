/* The holder as the chip has them: face, signature and the data of DG1. */
#pragma once

#include "app/report/report.h"

#include <adwaita.h>

#define EG_TYPE_HOLDER_CARD (eg_holder_card_get_type())
G_DECLARE_FINAL_TYPE(EgHolderCard, eg_holder_card, EG, HOLDER_CARD, GtkBox)

GtkWidget *eg_holder_card_new(const EgReport *report);
