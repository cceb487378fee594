/* Asks a passenger whether their data is right: "lane.confirm" or "lane.dispute". */
#pragma once

#include "app/lane/lane.h"

#include <adwaita.h>

#define EG_TYPE_DETAILS (eg_details_get_type())
G_DECLARE_FINAL_TYPE(EgDetails, eg_details, EG, DETAILS, GtkBox)

GtkWidget *eg_details_new(const EgLaneView *view);
