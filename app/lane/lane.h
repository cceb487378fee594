/* One lane: a gate, a check-in kiosk or a demo stand. It makes every decision; a screen shows its
 * view and passes intents on. It lives on the main loop of the thread that made it, no call blocks,
 * and it runs the control socket, the serial scanner, the metrics and the watchdog by itself. */
#pragma once

#include "app/config/config.h"
#include "app/crossing/crossing.h"
#include "app/lane/state.h"
#include "app/specimen/catalogue.h"

typedef struct EgLane EgLane;

/* All that the traveller's screen may know. */
typedef struct {
    EgLaneState state;
    EgStep step;     /* while reading or stamping */
    double fraction; /* of the read */
    EgRetry retry;
    EgFault fault;
    const char *fault_detail; /* cause and cure in English, for staff; "" if there is no fault */

    /* Never at a gate. At check-in, of a valid document, in EG_LANE_CONFIRM and _PASS. In the demo,
     * in EG_LANE_PASS and _REFERRAL, with the new stamp in it. When it turns NULL, drop all that
     * was taken from it. */
    EgReport *report;
    bool expires_soon; /* check-in: within [checkin] expiry_warning */

    const EgCatalogueEntry *specimen; /* demo: the one being shown; NULL for a visitor's own */
    bool reader_ready;                /* demo: a visitor's own passport can be read */

    bool can_finish;       /* eg_lane_finish would be obeyed */
    unsigned seconds_left; /* until this state ends by itself; 0 if it does not */
    bool time_is_short;    /* warn now */
    bool can_extend;       /* and offer eg_lane_more_time */
} EgLaneView;

/* One APDU of the demo, as --trace shows it without decrypted data. */
typedef struct {
    EgStep step;
    bool is_command;
    const char *hex;
    const char *meaning;
} EgLaneExchange;

/* Called from the main loop, never from within a call to the lane. Each may be NULL. */
typedef struct {
    void (*changed)(const EgLaneView *view, void *data);
    void (*exchange)(const EgLaneExchange *exchange, void *data);
    void *data;
} EgLaneObserver;

/* Borrows the configuration. Fails only if it has no profile or the socket cannot be made: any
 * other fault takes the lane out of service until it is mended. */
EgLane *eg_lane_new(const EgConfig *config, EgLaneObserver observer, GError **error);
/* Waits for a write in progress, then removes the socket and the demo's files. Call it on SIGTERM
 * and SIGINT too. */
void eg_lane_free(EgLane *lane);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgLane, eg_lane_free)

const EgLaneView *eg_lane_view(const EgLane *lane);

/* Intents. One that does not fit the state is ignored. A key or a specimen is taken at any moment
 * at which the lane is idle or eg_lane_finish would be obeyed, except during a read or a bearer
 * check. In the demo, a key means the visitor's own passport. */

/* Someone touched the welcome screen, or wants to give another key: to EG_LANE_ASKING, whose time
 * each further call renews. Taken when a key would be. */
void eg_lane_begin(EgLane *lane);
void eg_lane_scan(EgLane *lane, const char *text);
/* These fail with EG_ERROR_USAGE, and change nothing, if what was typed cannot be a key. Dates are
 * YYMMDD, YYYYMMDD or YYYY-MM-DD. */
bool eg_lane_type_key(EgLane *lane, const char *number, const char *birth, const char *expiry,
                      GError **error);
bool eg_lane_type_can(EgLane *lane, const char *can, GError **error);
/* Demo: lays a specimen of the tray on a simulated reader. A valid one is stamped at once. */
void eg_lane_present(EgLane *lane, const EgCatalogueEntry *specimen);
/* Check-in: the passenger says whether the data is right. If not, they are referred. */
void eg_lane_confirm(EgLane *lane, bool right);
void eg_lane_more_time(EgLane *lane);
/* Cancel, or done: forgets the traveller and returns to EG_LANE_WELCOME. */
void eg_lane_finish(EgLane *lane);
