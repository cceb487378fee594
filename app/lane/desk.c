#include "app/lane/desk.h"

#include "app/config/process.h"
#include "app/lane/messages.h"
#include "app/lane/worker.h"
#include "app/write/write.h"
#include "reader/base/error.h"

#define WAIT_SLICE_MS 1000U
#define MAX_SILENCE (2 * G_TIME_SPAN_MINUTE)
/* A specimen takes about as long as a chip at 424 kbit/s, so that its steps can be followed. */
#define SPECIMEN_PAUSE_PER_APDU (8 * G_TIME_SPAN_MILLISECOND)
#define SPECIMEN_PAUSE_PER_BYTE ((GTimeSpan)25)

struct EgDesk {
    const EgConfig *config;
    EgNewsFunc hear;
    void *data;
    EgWorker *worker;

    /* The rest belongs to the worker's thread. */
    EgKit kit;
    EgCondition condition; /* at the last check */
    struct {
        EgOrder order; /* the EG_ORDER_READ that opened it */
        EgKit specimen_kit;
        EgCrossing *crossing;
        EgTrace trace;
        EgStep step;
    } open;
};

static EgNews *news_new(const EgDesk *desk, EgNewsKind kind)
{
    EgNews *news = g_new0(EgNews, 1);
    news->kind = kind;
    news->step = desk->open.step;
    g_strlcpy(news->crossing, desk->open.order.crossing, sizeof news->crossing);
    return news;
}

static void news_free(void *data)
{
    EgNews *news = data;
    eg_condition_clear(&news->condition);
    eg_trace_line_clear(&news->line);
    eg_report_unref(news->report);
    eg_bytes_clear(&news->for_officer);
    eg_bytes_clear(&news->for_matcher);
    g_free(news);
}

static void tell_fault(EgDesk *desk, EgFault fault, const char *detail)
{
    EgNews *news = news_new(desk, EG_NEWS_FAULT);
    news->condition = (EgCondition){fault, .detail = g_strdup(detail)};
    eg_worker_tell(desk->worker, news);
}

static void tell_report(EgDesk *desk, EgNewsKind kind, GTimeSpan took)
{
    EgNews *news = news_new(desk, kind);
    news->report = eg_report_ref(eg_crossing_report(desk->open.crossing));
    news->took = took;
    char **const *peers = desk->config->control.peers;
    if (desk->config->control.socket && desk->config->profile != EG_PROFILE_DEMO) {
        if (*peers[EG_ROLE_OFFICER])
            news->for_officer = eg_message_document(news->crossing, news->report);
        if (*peers[EG_ROLE_MATCHER] && kind == EG_NEWS_READ)
            news->for_matcher = eg_message_face(news->crossing, news->report);
    }
    eg_worker_tell(desk->worker, news);
}

static void on_progress(EgStep step, double fraction, void *data)
{
    EgDesk *desk = data;
    desk->open.step = step;
    EgNews *news = news_new(desk, EG_NEWS_PROGRESS);
    news->fraction = fraction;
    eg_worker_tell(desk->worker, news);
}

static void on_exchange(const EgExchange *exchange, void *data)
{
    EgDesk *desk = data;
    EgNews *news = news_new(desk, EG_NEWS_EXCHANGE);
    eg_trace_describe(&desk->open.trace, exchange, &news->line);
    eg_worker_tell(desk->worker, news);
    if (desk->open.order.specimen)
        g_usleep((gulong)(SPECIMEN_PAUSE_PER_APDU +
                          SPECIMEN_PAUSE_PER_BYTE * (GTimeSpan)exchange->wire.size));
}

static void check(EgDesk *desk)
{
    eg_condition_clear(&desk->condition);
    desk->condition = eg_kit_check(&desk->kit);
    EgNews *news = news_new(desk, EG_NEWS_CHECKED);
    news->condition = (EgCondition){desk->condition.fault, g_strdup(desk->condition.detail),
                                    g_strdupv(desk->condition.warnings)};
    eg_worker_tell(desk->worker, news);
}

static bool wait_for_chip(EgDesk *desk, EgLink *link)
{
    GCancellable *cancel = desk->open.order.cancel;
    while (!g_cancellable_is_cancelled(cancel)) {
        g_autoptr(GError) error = NULL;
        eg_worker_beat(desk->worker);
        if (eg_link_wait(link, WAIT_SLICE_MS, cancel, &error))
            return true;
        if (!eg_error_is(error, EG_ERROR_NO_CHIP) && !eg_error_is(error, EG_ERROR_CHIP_GONE) &&
            !eg_error_is(error, EG_ERROR_CANCELLED)) {
            tell_fault(desk, EG_FAULT_READER, error->message);
            break;
        }
    }
    return false;
}

/* NULL once it has told why there is none. */
static EgKit *kit_for_read(EgDesk *desk)
{
    EgOrder *order = &desk->open.order;
    g_autoptr(GError) error = NULL;
    if (order->specimen) {
        if (eg_kit_make_specimen(&desk->open.specimen_kit, order->specimen, &order->key, &error))
            return &desk->open.specimen_kit;
        tell_fault(desk, EG_FAULT_DISK, error->message);
        return NULL;
    }
    if (desk->condition.fault == EG_FAULT_NONE)
        return &desk->kit;
    tell_fault(desk, desk->condition.fault, desk->condition.detail);
    return NULL;
}

static void read_document(EgDesk *desk, const EgOrder *order)
{
    desk->open.order = *order;
    g_object_ref(order->cancel);
    EgKit *kit = g_cancellable_is_cancelled(order->cancel) ? NULL : kit_for_read(desk);
    if (!kit || !wait_for_chip(desk, kit->equipment.link))
        return;

    gint64 start = g_get_monotonic_time();
    on_progress(EG_STEP_OPEN, 0, desk);
    EgCrossingSetup setup = eg_equipment_setup(&kit->equipment, &desk->open.order.key);
    setup.at = eg_time_now();
    setup.cancel = order->cancel;
    setup.observer = (EgCrossingObserver){
        on_progress, desk->config->profile == EG_PROFILE_DEMO ? on_exchange : NULL, desk};
    desk->open.crossing = eg_crossing_new(&setup);
    const EgReport *report = eg_crossing_inspect(desk->open.crossing);
    GTimeSpan took = g_get_monotonic_time() - start;

    g_autoptr(GError) error = NULL;
    if (!eg_write_journal_crossing(desk->open.crossing, order->crossing, &error)) {
        tell_fault(desk, EG_FAULT_JOURNAL, error->message);
        return;
    }
    if (order->specimen && report->findings->verdict == EG_VERDICT_VALID)
        eg_write_stamp(desk->open.crossing, order->crossing, EG_RECORDS_ENTRIES);
    tell_report(desk, EG_NEWS_READ, took);
}

static void decide(EgDesk *desk, const EgOrder *order)
{
    g_autoptr(GError) error = NULL;
    const EgRequest *answer = &order->answer;
    g_autofree char *detail =
        answer->yes && !order->stamp
            ? g_strconcat("override", *answer->reason ? ": " : "", answer->reason, NULL)
            : g_strdup(answer->reason);
    if (!eg_journal_add_decision(desk->kit.equipment.journal, order->crossing, eg_time_now(),
                                 answer->yes, order->who, detail, &error)) {
        tell_fault(desk, EG_FAULT_JOURNAL, error->message);
        return;
    }
    if (order->stamp)
        eg_write_stamp(desk->open.crossing, order->crossing, desk->config->direction);
    tell_report(desk, EG_NEWS_DECIDED, 0);
}

static void forget(EgDesk *desk)
{
    eg_crossing_free(desk->open.crossing);
    eg_kit_clear(&desk->open.specimen_kit);
    g_clear_object(&desk->open.order.cancel);
    eg_wipe(&desk->open, sizeof desk->open);
}

static void run(void *job, void *data)
{
    EgOrder *order = job;
    switch (order->kind) {
    case EG_ORDER_CHECK:
        check(data);
        break;
    case EG_ORDER_READ:
        read_document(data, order);
        break;
    case EG_ORDER_DECIDE:
        decide(data, order);
        break;
    case EG_ORDER_FORGET:
        forget(data);
        break;
    }
    g_clear_object(&order->cancel);
    eg_wipe(order, sizeof *order);
    g_free(order);
    eg_process_wipe_stack();
}

static void pass_on(void *news, void *data)
{
    EgDesk *desk = data;
    desk->hear(news, desk->data);
}

EgDesk *eg_desk_new(const EgConfig *config, EgNewsFunc hear, void *data)
{
    EgDesk *desk = g_new(EgDesk, 1);
    *desk = (EgDesk){config, hear, data, .kit = eg_kit_new(config)};
    desk->worker = eg_worker_new((EgWorkerHandler){run, pass_on, news_free, desk});
    return desk;
}

void eg_desk_free(EgDesk *desk)
{
    if (!desk)
        return;
    eg_worker_free(desk->worker);
    forget(desk);
    eg_kit_clear(&desk->kit);
    eg_condition_clear(&desk->condition);
    g_free(desk);
}

void eg_desk_order(EgDesk *desk, const EgOrder *order)
{
    if (order->cancel)
        g_object_ref(order->cancel);
    eg_worker_push(desk->worker, g_memdup2(order, sizeof *order));
}

bool eg_desk_is_stuck(EgDesk *desk)
{
    return eg_worker_silence(desk->worker) > MAX_SILENCE;
}
