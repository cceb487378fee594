/* A crossing of the demo: live while the view has no report, then its verdict above one of three
 * tabs ("lane.tab"). */
#pragma once

#include "ui/demo/transcript.h"

#include <adwaita.h>

#define EG_TYPE_RESULT_PAGE (eg_result_page_get_type())
G_DECLARE_FINAL_TYPE(EgResultPage, eg_result_page, EG, RESULT_PAGE, GtkBox)

typedef enum {
    EG_TAB_DOCUMENT,
    EG_TAB_CHECKS,
    EG_TAB_WORKINGS,
    EG_TAB_COUNT,
} EgTab;

/* Borrows the transcript. */
GtkWidget *eg_result_page_new(const EgLaneView *view, const EgTranscript *transcript);
void eg_result_page_update(EgResultPage *self, const EgLaneView *view, EgTab tab);
