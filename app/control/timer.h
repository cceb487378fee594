/* A call on the main loop of the thread that made it: once for each time that it is set. */
#pragma once

#include <glib.h>

typedef struct EgTimer EgTimer;

EgTimer *eg_timer_new(void (*ring)(void *data), void *data);
void eg_timer_free(EgTimer *timer); /* takes NULL */

/* Replaces an earlier setting. Any thread may call it. */
void eg_timer_set(EgTimer *timer, GTimeSpan delay);
void eg_timer_stop(EgTimer *timer);
