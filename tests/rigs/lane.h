/* A lane in the test's own process, on the default main context, and clients of its socket. Each
 * wait runs the main loop, and fails the test after a generous time. */
#pragma once

#include "app/lane/lane.h"
#include "tests/rigs/specimen.h"

#include <json-glib/json-glib.h>

typedef struct {
    EgTestSpecimen specimen; /* whose trust, terminal and journal the lane has */
    const char *reader;      /* the folder in which a link stands for the document */
    const char *socket;      /* open to this user in every role */
    EgConfig *config;
    EgLane *lane; /* NULL until it is started */
    const EgLaneView *view;
    unsigned states_seen; /* by the observer, as bits */
    unsigned exchanges;
} EgTestLane;

/* Not started yet, so that the test can change the configuration. */
EgTestLane *eg_test_lane_new(EgProfile profile, EgTestSpecimen specimen);
void eg_test_lane_set(EgTestLane *rig, const char *group, const char *key, const char *value);
void eg_test_lane_start(EgTestLane *rig); /* and waits for its first check */
void eg_test_lane_free(EgTestLane *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgTestLane, eg_test_lane_free)

void eg_test_lane_lay_down(EgTestLane *rig); /* the specimen, anew */
void eg_test_lane_take_away(EgTestLane *rig);
void eg_test_lane_present(EgTestLane *rig); /* lays it down and scans it */
unsigned eg_test_lane_records(const EgTestLane *rig, EgRecordFile file); /* on its chip */

/* One turn of the main loop; false once the deadline, which starts as 0, has passed. */
bool eg_test_turn(gint64 *deadline);
#define eg_test_until(condition)                                                                   \
    for (gint64 deadline_ = 0; !(condition);)                                                      \
        if (!eg_test_turn(&deadline_))                                                             \
    g_error("%s: never came true: %s", G_STRLOC, #condition)
#define eg_test_lane_await(rig, wanted) eg_test_until((rig)->view->state == (wanted))

typedef struct {
    int fd;
    GString *heard; /* all so far */
    size_t taken;
    bool closed;
} EgTestPeer;

/* Says hello and awaits the welcome, unless `role` is NULL. */
EgTestPeer *eg_test_peer_new(const char *socket, const char *role);
void eg_test_peer_free(EgTestPeer *peer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgTestPeer, eg_test_peer_free)

void eg_test_peer_send(EgTestPeer *peer, const char *bytes);
/* The next line that holds `part`. */
JsonObject *eg_test_peer_await(EgTestPeer *peer, const char *part);
/* Takes in what has come, and returns all that it has heard. */
const char *eg_test_peer_heard(EgTestPeer *peer);
/* Awaits the next `bearer_check` or `referral`, and returns the id of its crossing. */
const char *eg_test_peer_crossing(EgTestPeer *peer, EgLaneState state);
void eg_test_peer_decide(EgTestPeer *peer, const char *crossing, bool admit);
void eg_test_peer_match(EgTestPeer *peer, const char *crossing, bool match);
