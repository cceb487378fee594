/* "How it works": the steps of a crossing, the chain of trust and the APDUs. */
#pragma once

#include "ui/demo/transcript.h"

#include <adwaita.h>

#define EG_TYPE_WORKINGS (eg_workings_get_type())
G_DECLARE_FINAL_TYPE(EgWorkings, eg_workings, EG, WORKINGS, AdwBin)

/* Borrows the transcript. */
EgWorkings *eg_workings_new(const EgTranscript *transcript);
/* Follows the read until the view has a report, and then shows how each part turned out. */
void eg_workings_update(EgWorkings *self, const EgLaneView *view);
