/* The APDUs of the crossing on show. It outlives the pages, which a change of language renews. */
#pragma once

#include "app/lane/lane.h"

#include <gtk/gtk.h>

#define EG_STEP_COUNT (EG_STEP_WRITE + 1)

/* Starts as all zero. */
typedef struct {
    GtkTextBuffer *text; /* NULL until the first APDU */
    unsigned commands[EG_STEP_COUNT];
} EgTranscript;

void eg_transcript_add(EgTranscript *transcript, const EgLaneExchange *exchange);
void eg_transcript_clear(EgTranscript *transcript);
