/* A lane goes out of service when its equipment fails, and comes back when a check finds it well.
 * The demo needs no equipment: there, a fault only means that visitors' passports are not read. */
#include "app/lane/events.h"
#include "app/lane/inside.h"

#define RECHECK_SECONDS 2U /* while out of service */

void eg_lane_check_soon(void *data)
{
    EgLane *lane = data;
    eg_timer_stop(lane->check_timer);
    lane->check_is_due = *lane->crossing.id;
    if (!lane->check_is_due)
        eg_desk_order(lane->desk, &(EgOrder){.kind = EG_ORDER_CHECK});
}

static void plan_check(EgLane *lane)
{
    unsigned seconds = lane->config->timeouts.health;
    if (lane->view.fault != EG_FAULT_NONE)
        seconds = MIN(seconds, RECHECK_SECONDS);
    eg_timer_set(lane->check_timer, seconds * G_TIME_SPAN_SECOND);
}

static void add_missing_clients(const EgLane *lane, GStrvBuilder *warnings)
{
    static const struct {
        EgProfile profile;
        EgRole role;
        const char *text;
    } needs[] = {
        {EG_PROFILE_GATE, EG_ROLE_DOOR, "No door is connected to the control socket."},
        {EG_PROFILE_GATE, EG_ROLE_MATCHER, "No face matcher is connected to the control socket."},
        {EG_PROFILE_CHECKIN, EG_ROLE_AIRLINE,
         "No airline system is connected to the control socket."},
    };
    const EgConfig *config = lane->config;
    for (size_t i = 0; i < G_N_ELEMENTS(needs); i++) {
        if (config->profile == needs[i].profile && *config->control.peers[needs[i].role] &&
            !eg_server_has(lane->server, needs[i].role))
            g_strv_builder_add(warnings, needs[i].text);
    }
    if (config->profile == EG_PROFILE_GATE &&
        !(lane->server &&
          (*config->control.peers[EG_ROLE_OFFICER] || *config->control.peers[EG_ROLE_MATCHER])))
        g_strv_builder_add(warnings, "Nobody can confirm a bearer, so every traveller is referred. "
                                     "Set [control] socket and officer.");
    if (config->profile == EG_PROFILE_CHECKIN && !*config->control.peers[EG_ROLE_AIRLINE])
        g_strv_builder_add(warnings,
                           "Passengers' data goes nowhere. Set [control] socket and airline.");
}

void eg_lane_gather_warnings(void *data)
{
    EgLane *lane = data;
    g_autoptr(GStrvBuilder) warnings = g_strv_builder_new();
    if (lane->check_warnings)
        g_strv_builder_addv(warnings, (const char **)lane->check_warnings);
    if (eg_scanner_problem(lane->scanner))
        g_strv_builder_add(warnings, eg_scanner_problem(lane->scanner));
    add_missing_clients(lane, warnings);

    g_auto(GStrv) before = lane->warnings;
    lane->warnings = g_strv_builder_end(warnings);
    for (char **warning = lane->warnings; *warning; warning++) {
        if (!before || !g_strv_contains((const char *const *)before, *warning))
            eg_event(lane->config->name, LOG_WARNING, "warning", NULL, "%s", *warning);
    }
    eg_metrics_set_health(lane->metrics, lane->view.fault, g_strv_length(lane->warnings));
    eg_lane_changed(lane);
}

static void go_out_of_service(EgLane *lane, EgFault fault, const char *detail)
{
    if (lane->view.fault != fault) {
        eg_event(lane->config->name, LOG_ERR, "out_of_service",
                 EG_FIELDS("EGATE_FAULT", eg_fault_name(fault)), "Out of service. %s", detail);
        eg_watchdog_set_status(detail);
    }
    lane->view.fault = fault;
    g_free(lane->fault_detail);
    lane->fault_detail = g_strdup(detail);
    eg_lane_forget_traveller(lane, EG_END_INTERRUPTED);
    eg_lane_enter(lane, EG_LANE_OUT_OF_SERVICE);
}

static void come_into_service(EgLane *lane)
{
    eg_event(lane->config->name, LOG_NOTICE, "in_service", NULL, "In service.");
    eg_watchdog_set_status("In service.");
    lane->view.fault = EG_FAULT_NONE;
    g_clear_pointer(&lane->fault_detail, g_free);
    eg_lane_enter(lane, EG_LANE_WELCOME);
}

void eg_lane_break_down(EgLane *lane, EgFault fault, const char *detail)
{
    if (lane->config->profile == EG_PROFILE_DEMO && !lane->view.specimen) {
        eg_lane_forget_traveller(lane, EG_END_INTERRUPTED);
        lane->view.reader_ready = false;
        lane->view.retry = EG_RETRY_NO_CHIP;
        eg_lane_enter(lane, EG_LANE_RETRY);
        return;
    }
    lane->check_is_due = false; /* at once, it could hide the fault before anyone has seen it */
    go_out_of_service(lane, fault, detail);
    eg_lane_gather_warnings(lane);
    plan_check(lane);
}

void eg_lane_checked(EgLane *lane, const EgCondition *condition)
{
    bool well = condition->fault == EG_FAULT_NONE;
    bool demo = lane->config->profile == EG_PROFILE_DEMO;
    lane->view.reader_ready = well;
    if (!well && !demo)
        go_out_of_service(lane, condition->fault, condition->detail);
    else if (lane->view.state == EG_LANE_OUT_OF_SERVICE)
        come_into_service(lane);

    g_strfreev(lane->check_warnings);
    bool demo_lacks_trust = demo && condition->fault == EG_FAULT_STORE;
    lane->check_warnings =
        g_strdupv(demo_lacks_trust ? (char *[]){condition->detail, NULL} : condition->warnings);
    eg_lane_gather_warnings(lane);
    plan_check(lane);
}
