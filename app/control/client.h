/* The officer's end of one lane's control socket. It connects, and reconnects, by itself on the
 * main loop of the thread that made it. */
#pragma once

#include "app/config/config.h"
#include "app/lane/state.h"

#include <json-glib/json-glib.h>

typedef struct EgClient EgClient;

/* Text is never NULL, but may be empty. Sentences are in English. */
typedef struct {
    bool connected;
    const char *problem; /* why it is not, or why the last decision was not taken */
    const char *name;    /* the lane's; the socket's path until it has answered */
    EgProfile profile;

    EgLaneState state;
    EgFault fault;
    const char *fault_detail;
    const char *const *warnings; /* what needs attention soon; ends with NULL */

    const char *crossing; /* its id */
    const char *reason;   /* why it was referred */
    bool awaits_decision; /* eg_client_decide would be taken */
    bool is_override;     /* admitting goes against verdict or policy, and writes no stamp */
    unsigned seconds_left;

    /* NULL until the document has been read, and again once the traveller has left. */
    JsonObject *report; /* as `egate inspect --json` prints it */
    GBytes *face;       /* PNG, which the lane made from decoded pixels; may stay NULL */
    GBytes *signature;
} EgRemoteLane;

/* Called from the main loop, never from within a call to the client. */
typedef void (*EgRemoteLaneFunc)(const EgRemoteLane *lane, void *data);

EgClient *eg_client_new(const char *socket, EgRemoteLaneFunc changed, void *data);
void eg_client_free(EgClient *client);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgClient, eg_client_free)

const EgRemoteLane *eg_client_lane(const EgClient *client);
/* `crossing` is the id of the one that the officer was looking at. */
void eg_client_decide(EgClient *client, const char *crossing, bool admit);
