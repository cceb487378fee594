/* A lane's parts put together, and the traveller's intents. */
#include "app/config/process.h"
#include "app/lane/events.h"
#include "app/lane/inside.h"
#include "build-config.h"
#include "reader/base/error.h"

static bool takes_key(const EgLane *lane)
{
    EgLaneState state = lane->view.state;
    return state == EG_LANE_WELCOME ||
           (eg_lane_can_finish(lane) && state != EG_LANE_READING && state != EG_LANE_BEARER);
}

static void start(EgLane *lane, const EgDocumentKey *key, const EgCatalogueEntry *specimen)
{
    if (!takes_key(lane))
        return;
    eg_lane_forget_traveller(lane, EG_END_ABANDONED);
    lane->key = *key;
    lane->view.specimen = specimen;
    eg_lane_start_crossing(lane);
    eg_lane_enter(lane, EG_LANE_WAITING);
}

static void on_scan(EgSpan text, void *data)
{
    EgLane *lane = data;
    g_auto(EgDocumentKey) key = {0};
    if (eg_document_key_scan(&key, text, eg_time_now(), NULL)) {
        start(lane, &key, NULL);
    } else if (takes_key(lane)) {
        eg_lane_forget_traveller(lane, EG_END_ABANDONED);
        lane->view.retry = EG_RETRY_BAD_SCAN;
        eg_lane_enter(lane, EG_LANE_RETRY);
    }
}

void eg_lane_scan(EgLane *lane, const char *text)
{
    on_scan(eg_span_text(text), lane);
}

bool eg_lane_type_key(EgLane *lane, const char *number, const char *birth, const char *expiry,
                      GError **error)
{
    g_auto(EgDocumentKey) key = {0};
    if (!eg_document_key_from_fields(&key, number, birth, expiry, error))
        return false;
    start(lane, &key, NULL);
    return true;
}

bool eg_lane_type_can(EgLane *lane, const char *can, GError **error)
{
    g_auto(EgDocumentKey) key = {0};
    if (!eg_document_key_from_can(&key, can, error))
        return false;
    start(lane, &key, NULL);
    return true;
}

void eg_lane_present(EgLane *lane, const EgCatalogueEntry *specimen)
{
    if (lane->config->profile == EG_PROFILE_DEMO)
        start(lane, &(EgDocumentKey){0}, specimen);
}

void eg_lane_begin(EgLane *lane)
{
    if (!takes_key(lane))
        return;
    eg_lane_forget_traveller(lane, EG_END_ABANDONED);
    eg_lane_enter(lane, EG_LANE_ASKING);
}

void eg_lane_more_time(EgLane *lane)
{
    if (!lane->view.can_extend)
        return;
    lane->extensions++;
    eg_lane_restart_time(lane);
}

void eg_lane_finish(EgLane *lane)
{
    if (!eg_lane_can_finish(lane))
        return;
    eg_lane_forget_traveller(lane, EG_END_ABANDONED);
    eg_lane_enter(lane, EG_LANE_WELCOME);
}

const EgLaneView *eg_lane_view(const EgLane *lane)
{
    return &lane->view;
}

static void on_news(const EgNews *news, void *data)
{
    EgLane *lane = data;
    if (news->kind == EG_NEWS_CHECKED)
        eg_lane_checked(lane, &news->condition);
    else if (*lane->crossing.id && g_str_equal(news->crossing, lane->crossing.id))
        eg_lane_hear_of_crossing(lane, news);
}

static void on_bell(void *data)
{
    EgLane *lane = data;
    if (lane->observer.changed)
        lane->observer.changed(&lane->view, lane->observer.data);
    if (lane->view.state == EG_LANE_WELCOME)
        eg_process_wipe_stack();
}

static void on_dropped(const char *who, const char *why, void *data)
{
    const EgLane *lane = data;
    eg_event(lane->config->name, LOG_WARNING, "client_dropped", EG_FIELDS("EGATE_CLIENT", who),
             "Dropped a client, %s. %s", who, why);
}

static bool is_alive(void *data)
{
    const EgLane *lane = data;
    return !eg_desk_is_stuck(lane->desk);
}

EgLane *eg_lane_new(const EgConfig *config, EgLaneObserver observer, GError **error)
{
    if (config->profile == EG_PROFILE_NONE)
        return eg_fail_null(
            error, EG_ERROR_USAGE,
            "A lane needs a profile. Set `profile` under [lane] in %s to gate, checkin or demo.",
            config->file ? config->file : "a configuration");
    g_autofree EgLane *lane = g_new(EgLane, 1);
    *lane = (EgLane){.config = config, .observer = observer, .view.fault = EG_FAULT_STARTING};
    if (config->control.socket) {
        lane->server = eg_server_new(
            config, (EgServerHandler){eg_lane_answer, eg_lane_gather_warnings, on_dropped, lane},
            error);
        if (!lane->server)
            return NULL;
    }
    eg_event(config->name, LOG_INFO, "start",
             EG_FIELDS("EGATE_PROFILE", eg_profile_name(config->profile)),
             "egate " EG_VERSION " starts the lane %s as %s.", config->name,
             eg_profile_name(config->profile));
    lane->bell = eg_timer_new(on_bell, lane);
    lane->clock = eg_timer_new(eg_lane_tick, lane);
    lane->check_timer = eg_timer_new(eg_lane_check_soon, lane);
    lane->desk = eg_desk_new(config, on_news, lane);
    lane->metrics = eg_metrics_new(config->metrics, config->name);
    lane->watchdog = eg_watchdog_new(is_alive, lane);
    if (config->scanner)
        lane->scanner = eg_scanner_new(config->scanner, config->scanner_speed,
                                       (EgScannerHandler){on_scan, eg_lane_gather_warnings, lane});
    eg_lane_gather_warnings(lane);
    eg_lane_check_soon(lane);
    return g_steal_pointer(&lane);
}

void eg_lane_free(EgLane *lane)
{
    if (!lane)
        return;
    eg_watchdog_free(lane->watchdog);
    lane->check_is_due = false;
    eg_lane_forget_traveller(lane, EG_END_INTERRUPTED);
    eg_desk_free(lane->desk);
    eg_server_free(lane->server);
    eg_scanner_free(lane->scanner);
    eg_metrics_free(lane->metrics);
    eg_timer_free(lane->bell);
    eg_timer_free(lane->clock);
    eg_timer_free(lane->check_timer);
    eg_event(lane->config->name, LOG_INFO, "stop", NULL, "The lane has stopped.");
    g_free(lane->fault_detail);
    g_strfreev(lane->check_warnings);
    g_strfreev(lane->warnings);
    g_free(lane);
}
