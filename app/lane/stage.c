/* A lane's state, how long it lasts, and who is told of it. */
#include "app/lane/inside.h"
#include "app/lane/messages.h"

/* Whether the lane waits for the traveller, who may then ask for more time. */
static bool is_travellers_turn(const EgLane *lane)
{
    EgLaneState state = lane->view.state;
    if (state == EG_LANE_PASS || state == EG_LANE_REFERRAL)
        return lane->config->profile == EG_PROFILE_DEMO;
    return state == EG_LANE_ASKING || state == EG_LANE_CONFIRM || state == EG_LANE_RETRY;
}

/* In seconds; 0 for no end. */
static unsigned duration(const EgLane *lane)
{
    const EgConfig *config = lane->config;
    if (lane->crossing.deciding)
        return 0;
    if (is_travellers_turn(lane))
        return config->timeouts.idle;
    switch (lane->view.state) {
    case EG_LANE_WAITING:
        return lane->view.specimen ? 0 : MAX(config->timeouts.chip, 1);
    case EG_LANE_BEARER:
        return config->timeouts.bearer;
    case EG_LANE_REFERRAL:
        return lane->crossing.awaits_decision ? config->timeouts.officer : config->timeouts.result;
    case EG_LANE_PASS:
        return config->timeouts.result;
    default:
        return 0;
    }
}

/* A traveller cannot take a referral off the officer's screen, or break a write off. */
bool eg_lane_can_finish(const EgLane *lane)
{
    EgLaneState state = lane->view.state;
    return state != EG_LANE_OUT_OF_SERVICE && state != EG_LANE_WELCOME &&
           state != EG_LANE_STAMPING && !lane->crossing.deciding &&
           !(state == EG_LANE_REFERRAL && lane->crossing.awaits_decision);
}

void eg_lane_changed(EgLane *lane)
{
    EgLaneView *view = &lane->view;
    GTimeSpan left = lane->deadline ? MAX(lane->deadline - g_get_monotonic_time(), 1) : 0;
    view->seconds_left = (unsigned)((left + G_TIME_SPAN_SECOND - 1) / G_TIME_SPAN_SECOND);
    view->time_is_short =
        is_travellers_turn(lane) && view->seconds_left <= lane->config->timeouts.warning;
    view->can_extend =
        is_travellers_turn(lane) && lane->extensions < lane->config->timeouts.extensions;
    view->can_finish = eg_lane_can_finish(lane);
    view->fault_detail = lane->fault_detail ? lane->fault_detail : "";
    if (left)
        eg_timer_set(lane->clock, (left - 1) % G_TIME_SPAN_SECOND + 1);
    else
        eg_timer_stop(lane->clock);

    const EgLaneCrossing *crossing = &lane->crossing;
    EgLaneStatus status = {view,
                           crossing->id,
                           crossing->reason,
                           crossing->awaits_decision,
                           crossing->is_override,
                           (const char *const *)lane->warnings};
    for (EgRole role = 0; lane->server && role < EG_ROLE_COUNT; role++) {
        g_autoptr(GBytes) line = eg_message_state(role, &status);
        eg_server_set_state(lane->server, role, line);
    }
    eg_timer_set(lane->bell, 0);
}

void eg_lane_restart_time(EgLane *lane)
{
    unsigned seconds = duration(lane);
    lane->deadline = seconds ? g_get_monotonic_time() + seconds * G_TIME_SPAN_SECOND : 0;
    eg_lane_changed(lane);
}

void eg_lane_enter(EgLane *lane, EgLaneState state)
{
    if (state != EG_LANE_BEARER)
        eg_server_set_document(lane->server, EG_ROLE_MATCHER, NULL);
    if (state == EG_LANE_WELCOME || state == EG_LANE_PASS || state == EG_LANE_REFERRAL)
        lane->failures = 0;
    lane->view.state = state;
    lane->extensions = 0;
    eg_lane_restart_time(lane);
}

void eg_lane_tick(void *data)
{
    EgLane *lane = data;
    if (lane->deadline && g_get_monotonic_time() >= lane->deadline)
        eg_lane_time_is_up(lane);
    else
        eg_lane_changed(lane);
}
