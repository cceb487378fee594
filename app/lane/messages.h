/* The lines that a lane sends (docs/control-socket.md). Each role gets only what it needs. */
#pragma once

#include "app/lane/lane.h"

typedef struct {
    const EgLaneView *view;
    const char *crossing; /* text may be NULL or empty */
    /* The rest is for officers only. */
    const char *reason;
    bool awaits_decision;
    bool is_override;
    const char *const *warnings; /* ends with NULL */
} EgLaneStatus;

GBytes *eg_message_state(EgRole role, const EgLaneStatus *status);

GBytes *eg_message_open(const char *crossing, EgTime until);               /* for the door */
GBytes *eg_message_document(const char *crossing, const EgReport *report); /* for officers */
/* For the matcher; NULL if there is no face. */
GBytes *eg_message_face(const char *crossing, const EgReport *report);
/* For the airline. */
GBytes *eg_message_passenger(const char *crossing, const EgMrz *mrz, const char *carrier,
                             bool expires_soon);
