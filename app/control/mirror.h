/* What an officer's client knows of a lane, built from the lines that it sends. No I/O. */
#pragma once

#include "app/control/client.h"
#include "app/control/protocol.h"

typedef struct {
    EgRemoteLane lane; /* borrows from the rest */
    char *name;
    char *problem;
    JsonObject *state;
    GStrv warnings;
    char crossing_shown[EG_CROSSING_ID_SIZE]; /* whose report and pictures are held */
} EgMirror;

typedef enum {
    EG_MIRROR_GARBLED,
    EG_MIRROR_QUIET,
    EG_MIRROR_CHANGED, /* show it */
} EgMirrorResult;

void eg_mirror_init(EgMirror *mirror, const char *name);
void eg_mirror_clear(EgMirror *mirror);

EgMirrorResult eg_mirror_take(EgMirror *mirror, EgSpan line); /* without its line feed */
void eg_mirror_set_problem(EgMirror *mirror, const char *problem);
/* Forgets the state and the traveller. */
void eg_mirror_disconnect(EgMirror *mirror);
