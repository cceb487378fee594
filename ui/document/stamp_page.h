/* A chip's latest visa and travel records, drawn as a page of a passport. */
#pragma once

#include "app/report/report.h"

#include <adwaita.h>

#define EG_TYPE_STAMP_PAGE (eg_stamp_page_get_type())
G_DECLARE_FINAL_TYPE(EgStampPage, eg_stamp_page, EG, STAMP_PAGE, GtkBox)

/* With places for at most six stamps. */
GtkWidget *eg_stamp_page_new(const EgReport *report, unsigned columns, unsigned rows);
