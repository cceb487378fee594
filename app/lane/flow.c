/* The way of a traveller: what follows from a read, an answer and a time-out. */
#include "app/lane/events.h"
#include "app/lane/inside.h"
#include "app/lane/messages.h"
#include "app/lane/passenger.h"
#include "reader/base/error.h"

#define MAX_FAILED_READS 3U

static bool is(const EgLane *lane, EgProfile profile)
{
    return lane->config->profile == profile;
}

static void set_reason(EgLane *lane, const char *reason)
{
    g_strlcpy(lane->crossing.reason, reason, sizeof lane->crossing.reason);
}

static void count(EgLane *lane, EgEnd end)
{
    EgLaneCrossing *crossing = &lane->crossing;
    if (crossing->counted || !crossing->arrived)
        return;
    crossing->counted = true;
    crossing->outcome.end = end;
    crossing->outcome.took = g_get_monotonic_time() - crossing->arrived;
    eg_outcome_log(&crossing->outcome, lane->config->name, crossing->id);
    eg_metrics_count(lane->metrics, &crossing->outcome);
}

void eg_lane_start_crossing(EgLane *lane)
{
    EgLaneCrossing *crossing = &lane->crossing;
    g_autofree char *id = g_uuid_string_random();
    g_strlcpy(crossing->id, id, sizeof crossing->id);
    crossing->cancel = g_cancellable_new();
    lane->view.step = EG_STEP_OPEN;
    lane->view.fraction = 0;

    EgOrder order = {EG_ORDER_READ, .key = lane->key, .specimen = lane->view.specimen,
                     .cancel = crossing->cancel};
    g_strlcpy(order.crossing, id, sizeof order.crossing);
    eg_desk_order(lane->desk, &order);
    eg_document_key_clear(&order.key);
}

void eg_lane_end_crossing(EgLane *lane, EgEnd end)
{
    EgLaneCrossing *crossing = &lane->crossing;
    if (!*crossing->id)
        return;
    count(lane, end);
    if (!crossing->deciding)
        g_cancellable_cancel(crossing->cancel);
    g_object_unref(crossing->cancel);
    *crossing = (EgLaneCrossing){0};
    g_clear_pointer(&lane->view.report, eg_report_unref);
    lane->view.expires_soon = false;
    eg_server_set_document(lane->server, EG_ROLE_OFFICER, NULL);
    eg_desk_order(lane->desk, &(EgOrder){.kind = EG_ORDER_FORGET});
    if (lane->check_is_due)
        eg_lane_check_soon(lane);
}

void eg_lane_forget_traveller(EgLane *lane, EgEnd end)
{
    eg_lane_end_crossing(lane, end);
    eg_document_key_clear(&lane->key);
    lane->view.specimen = NULL;
}

static void conclude(EgLane *lane, EgEnd end)
{
    bool passes = end == EG_END_PASSED || end == EG_END_OVERRIDDEN;
    count(lane, end);
    eg_lane_enter(lane, passes ? EG_LANE_PASS : EG_LANE_REFERRAL);
    if (passes && is(lane, EG_PROFILE_GATE)) {
        g_autoptr(GBytes) line =
            eg_message_open(lane->crossing.id, eg_time_now() + lane->config->timeouts.result);
        eg_server_send(lane->server, EG_ROLE_DOOR, line);
    }
}

/* At a gate, the officer has the last word. Unless the bearer alone is in doubt, a yes is an
 * override, which writes nothing. */
static void refer(EgLane *lane, const char *reason, bool bearer_alone)
{
    set_reason(lane, reason);
    if (!is(lane, EG_PROFILE_GATE)) {
        conclude(lane, EG_END_REFERRED);
        return;
    }
    lane->crossing.awaits_decision = true;
    lane->crossing.is_override = !bearer_alone;
    eg_lane_enter(lane, EG_LANE_REFERRAL);
}

/* Deals with a failure that is the reader's, or that the traveller can mend. */
static bool recover(EgLane *lane, const GError *error)
{
    if (eg_error_is(error, EG_ERROR_READER_FAULT)) {
        eg_lane_break_down(lane, EG_FAULT_READER, error->message);
        return true;
    }
    bool gone = eg_error_is(error, EG_ERROR_CHIP_GONE);
    if (!gone && !eg_error_is(error, EG_ERROR_WRONG_KEY))
        return false;
    if (!lane->view.specimen && ++lane->failures >= MAX_FAILED_READS)
        return false;
    eg_lane_end_crossing(lane, EG_END_RETRIED);
    if (!gone)
        eg_document_key_clear(&lane->key);
    else if (!lane->view.specimen)
        eg_lane_start_crossing(lane);
    lane->view.retry = gone ? EG_RETRY_CHIP_GONE : EG_RETRY_WRONG_KEY;
    eg_lane_enter(lane, EG_LANE_RETRY);
    return true;
}

static bool policy_allows(const EgLane *lane, const EgReport *report)
{
    bool enters = is(lane, EG_PROFILE_GATE) && lane->config->direction == EG_RECORDS_ENTRIES;
    return enters ? report->assessment.entry_allowed : report->assessment.document_accepted;
}

static void ask_for_bearer(EgLane *lane, const EgNews *news)
{
    lane->crossing.awaits_decision = true;
    lane->crossing.has_lds2 = news->report->evidence.offered[EG_APPLICATION_TRAVEL];
    eg_server_set_document(lane->server, EG_ROLE_MATCHER, news->for_matcher);
    eg_lane_enter(lane, EG_LANE_BEARER);
}

static void ask_passenger(EgLane *lane, EgReport *report)
{
    lane->view.report = eg_report_ref(report);
    lane->view.expires_soon = eg_passenger_expires_soon(
        eg_report_mrz(report), eg_policy_date(&lane->config->policy, report->at),
        lane->config->expiry_warning);
    eg_lane_enter(lane, EG_LANE_CONFIRM);
}

static void after_read(EgLane *lane, const EgNews *news)
{
    EgReport *report = news->report;
    EgVerdict verdict = report->findings->verdict;
    bool valid = verdict == EG_VERDICT_VALID;
    lane->crossing.outcome = (EgCrossingOutcome){
        .judged = true,
        .read_took = news->took,
        .verdict = verdict,
        .check = valid || verdict == EG_VERDICT_UNREAD ? EG_CHECK_COUNT
                                                       : eg_findings_reason(report->findings),
        .stamp = report->stamp.status,
    };
    /* Pulling a document away does not undo a check that it has already failed. */
    if (verdict == EG_VERDICT_UNREAD && recover(lane, report->error))
        return;
    eg_server_set_document(lane->server, EG_ROLE_OFFICER, news->for_officer);

    if (is(lane, EG_PROFILE_DEMO)) {
        lane->view.report = eg_report_ref(report);
        conclude(lane, valid ? EG_END_PASSED : EG_END_REFERRED);
    } else if (!valid) {
        refer(lane, eg_report_reason(report), false);
    } else if (!policy_allows(lane, report)) {
        refer(lane, report->assessment.detail, false);
    } else if (is(lane, EG_PROFILE_GATE)) {
        ask_for_bearer(lane, news);
    } else {
        ask_passenger(lane, report);
    }
}

bool eg_lane_answer(const EgRequest *answer, const char *who, void *data)
{
    EgLane *lane = data;
    EgLaneCrossing *crossing = &lane->crossing;
    if (!crossing->awaits_decision || !g_str_equal(answer->crossing, crossing->id) ||
        (answer->type == EG_REQUEST_MATCH && lane->view.state != EG_LANE_BEARER))
        return false;
    crossing->awaits_decision = false;
    crossing->deciding = true;
    crossing->answer = *answer;

    EgOrder order = {EG_ORDER_DECIDE, .answer = *answer,
                     .stamp = answer->yes && !crossing->is_override};
    g_strlcpy(order.crossing, crossing->id, sizeof order.crossing);
    g_strlcpy(order.who, who, sizeof order.who);
    eg_desk_order(lane->desk, &order);
    const char *word = answer->yes ? "yes" : "no";
    eg_event(lane->config->name, LOG_INFO, "decision",
             EG_FIELDS("EGATE_CROSSING", crossing->id, "EGATE_CLIENT", who, "EGATE_ANSWER", word),
             "Crossing %s: %s said %s.", crossing->id, who, word);
    lane->view.step = EG_STEP_WRITE;
    eg_lane_enter(lane, order.stamp && crossing->has_lds2 ? EG_LANE_STAMPING : lane->view.state);
    return true;
}

/* The answer is in the journal by now, and any stamp has been tried. */
static void after_decision(EgLane *lane, const EgNews *news)
{
    EgLaneCrossing *crossing = &lane->crossing;
    const EgStamp *stamp = &news->report->stamp;
    crossing->deciding = false;
    crossing->outcome.stamp = stamp->status;
    if (!crossing->answer.yes && crossing->answer.type == EG_REQUEST_MATCH) {
        refer(lane, "The face matcher did not confirm the bearer.", true);
    } else if (!crossing->answer.yes) {
        set_reason(lane, "An officer refused the traveller.");
        conclude(lane, EG_END_REFUSED);
    } else if (crossing->is_override) {
        set_reason(lane, "An officer admitted the traveller, with no stamp.");
        conclude(lane, EG_END_OVERRIDDEN);
    } else if (stamp->status != EG_STAMP_FAILED || !recover(lane, stamp->cause)) {
        eg_server_set_document(lane->server, EG_ROLE_OFFICER, news->for_officer);
        set_reason(lane, stamp->detail);
        if (stamp->status == EG_STAMP_WRITTEN || stamp->status == EG_STAMP_ALREADY_PRESENT ||
            stamp->status == EG_STAMP_NO_LDS2)
            conclude(lane, EG_END_PASSED);
        else
            refer(lane, stamp->detail, false);
    }
}

static void show_progress(EgLane *lane, const EgNews *news)
{
    if (lane->crossing.deciding)
        return;
    if (!lane->crossing.arrived)
        lane->crossing.arrived = g_get_monotonic_time();
    lane->view.step = news->step;
    lane->view.fraction = news->fraction;
    eg_lane_enter(lane, news->step == EG_STEP_WRITE ? EG_LANE_STAMPING : EG_LANE_READING);
}

void eg_lane_hear_of_crossing(EgLane *lane, const EgNews *news)
{
    const EgTraceLine *line = &news->line;
    if (news->kind == EG_NEWS_PROGRESS)
        show_progress(lane, news);
    else if (news->kind == EG_NEWS_READ)
        after_read(lane, news);
    else if (news->kind == EG_NEWS_DECIDED)
        after_decision(lane, news);
    else if (news->kind == EG_NEWS_FAULT)
        eg_lane_break_down(lane, news->condition.fault, news->condition.detail);
    else if (lane->observer.exchange)
        lane->observer.exchange(
            &(EgLaneExchange){news->step, line->is_command, line->hex, line->meaning},
            lane->observer.data);
}

void eg_lane_confirm(EgLane *lane, bool right)
{
    if (lane->view.state != EG_LANE_CONFIRM)
        return;
    const EgConfig *config = lane->config;
    g_autoptr(GBytes) line =
        eg_message_passenger(lane->crossing.id, eg_report_mrz(lane->view.report), config->carrier,
                             lane->view.expires_soon);
    if (right && (eg_server_send(lane->server, EG_ROLE_AIRLINE, line) ||
                  !*config->control.peers[EG_ROLE_AIRLINE])) {
        conclude(lane, EG_END_PASSED);
        return;
    }
    g_clear_pointer(&lane->view.report, eg_report_unref);
    refer(lane,
          right ? "The airline's system is not connected, so it has not got the data."
                : "The passenger says that the data is wrong.",
          false);
}

void eg_lane_time_is_up(EgLane *lane)
{
    if (lane->view.state == EG_LANE_WAITING) {
        lane->view.retry = EG_RETRY_NO_CHIP;
        eg_lane_enter(lane, EG_LANE_RETRY);
    } else if (lane->view.state == EG_LANE_BEARER) {
        refer(lane, "Nobody confirmed the bearer in time.", true);
    } else {
        eg_lane_forget_traveller(lane, lane->view.state == EG_LANE_REFERRAL ? EG_END_REFERRED
                                                                            : EG_END_ABANDONED);
        eg_lane_enter(lane, EG_LANE_WELCOME);
    }
}
