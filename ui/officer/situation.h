/* What a lane's state means to the officer, in the language on screen. */
#pragma once

#include "app/control/client.h"
#include "ui/look/words.h"

typedef struct {
    EgMark mark;          /* a word or two for the lane's tile; its tone may also be "call" */
    const char *headline; /* above the traveller's data, or in place of it */
    const char *advice;   /* what to do, or NULL */
    const char *detail;   /* the lane's own sentence, in English; may be empty */
    const char *drawing;  /* for when there is no document to show */
} EgSituation;

EgSituation eg_situation_of(const EgRemoteLane *lane);
