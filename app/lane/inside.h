/* The inside of a lane, shared by its files. All of it belongs to the main loop. */
#pragma once

#include "app/control/server.h"
#include "app/control/timer.h"
#include "app/lane/desk.h"
#include "app/lane/lane.h"
#include "app/lane/metrics.h"
#include "app/lane/scanner.h"
#include "app/lane/watchdog.h"

/* One attempt at one document. Laying it down again starts another, with a new id, so that no
 * answer carries over. All zero between crossings. */
typedef struct {
    char id[EG_CROSSING_ID_SIZE];
    GCancellable *cancel;
    gint64 arrived; /* the chip; 0 until then */
    EgCrossingOutcome outcome;
    bool counted;
    char reason[EG_DETAIL_SIZE]; /* for the officer */
    bool has_lds2;

    bool awaits_decision;
    bool is_override;
    bool deciding;    /* the desk has an answer, and may be writing */
    EgRequest answer; /* the latest that was taken */
} EgLaneCrossing;

struct EgLane {
    const EgConfig *config;
    EgLaneObserver observer;
    EgLaneView view;
    EgDesk *desk;
    EgServer *server;
    EgScanner *scanner;
    EgMetrics *metrics;
    EgWatchdog *watchdog;

    EgTimer *bell;   /* tells the observer */
    EgTimer *clock;  /* each second of a state that ends by itself */
    gint64 deadline; /* 0 if it does not */
    unsigned extensions;

    EgTimer *check_timer;
    bool check_is_due;
    char *fault_detail;
    GStrv check_warnings; /* the desk's; may be NULL */
    GStrv warnings;       /* those and the lane's own */

    EgDocumentKey key; /* the traveller's */
    unsigned failures; /* of their reads */
    EgLaneCrossing crossing;
};

/* stage.c: the state, its time, and who is told */
void eg_lane_enter(EgLane *lane, EgLaneState state);
void eg_lane_restart_time(EgLane *lane);
void eg_lane_tick(void *data);
void eg_lane_changed(EgLane *lane);
bool eg_lane_can_finish(const EgLane *lane);

/* flow.c: the way of a traveller */
/* Of the view's specimen, or else with the lane's key. The caller enters a state. */
void eg_lane_start_crossing(EgLane *lane);
/* Counts it as `end` unless it has an outcome already. */
void eg_lane_end_crossing(EgLane *lane, EgEnd end);
/* The same, and forgets their key too. */
void eg_lane_forget_traveller(EgLane *lane, EgEnd end);
void eg_lane_hear_of_crossing(EgLane *lane, const EgNews *news);
bool eg_lane_answer(const EgRequest *answer, const char *who, void *data);
void eg_lane_time_is_up(EgLane *lane);

/* service.c: in and out of service */
void eg_lane_check_soon(void *data); /* as soon as no crossing is open */
void eg_lane_checked(EgLane *lane, const EgCondition *condition);
void eg_lane_break_down(EgLane *lane, EgFault fault, const char *detail);
void eg_lane_gather_warnings(void *data);
