/* Lines over a stream socket, on the main loop. It never blocks, and what it holds is bounded. */
#pragma once

#include "reader/base/bytes.h"

#include <gio/gio.h>

#define EG_MAX_QUEUED_LINES 128U
#define EG_MAX_STALL (10 * G_TIME_SPAN_SECOND) /* for which the other end may not read */

typedef struct EgChannel EgChannel;

/* Called from the main loop, never from within a call to the channel. */
typedef struct {
    /* Without its line feed. One past the limit comes cut, yet still too long, and is the last. */
    void (*line)(EgSpan line, void *data);
    /* The last call; only this one may free the channel. `why` is NULL if the other end left. */
    void (*closed)(const char *why, void *data);
    void *data;
} EgChannelHandler;

EgChannel *eg_channel_new(GSocket *socket, size_t max_line, EgChannelHandler handler);
void eg_channel_free(EgChannel *channel); /* takes NULL */

void eg_channel_send(EgChannel *channel, GBytes *line);
/* No more lines are delivered. What the socket did not take at once is dropped. */
void eg_channel_close(EgChannel *channel, const char *why);
bool eg_channel_is_open(const EgChannel *channel);
