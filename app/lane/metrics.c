#include "app/lane/metrics.h"

#include "app/lane/events.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>

/* The buckets' upper bounds in seconds, as text, so that no locale has a say. */
static const char *const bounds[] = {"0.5", "1",  "2",  "3",  "5",   "8",
                                     "13",  "20", "30", "60", "120", "+Inf"};

typedef struct {
    guint64 within[G_N_ELEMENTS(bounds)];
    GTimeSpan sum;
} Histogram;

struct EgMetrics {
    const char *path;
    const char *lane;
    char *label; /* lane="..." */
    GThreadPool *writer;
    bool failing; /* the writer's own */

    EgFault fault;
    unsigned warnings;
    Histogram crossings[EG_END_COUNT];
    Histogram reads[EG_VERDICT_VALID + 1];
    guint64 stamps[EG_STAMP_WRITTEN + 1];
};

static void observe(Histogram *histogram, GTimeSpan took)
{
    histogram->sum += took;
    for (size_t i = 0; i < G_N_ELEMENTS(bounds); i++)
        histogram->within[i] +=
            (double)took / G_TIME_SPAN_SECOND <= g_ascii_strtod(bounds[i], NULL);
}

static guint64 count_of(const Histogram *histogram)
{
    return histogram->within[G_N_ELEMENTS(bounds) - 1];
}

/* One metric being written. */
typedef struct {
    GString *text;
    const char *lane_label;
    const char *name;
    const char *label; /* NULL if it has only the lane's */
} Family;

static void start(Family *family, const char *name, const char *type, const char *label,
                  const char *help)
{
    family->name = name;
    family->label = label;
    g_string_append_printf(family->text, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

/* All but the closing brace and the number. */
static void put_series(const Family *family, const char *suffix, const char *value)
{
    g_string_append_printf(family->text, "%s%s{%s", family->name, suffix, family->lane_label);
    if (family->label)
        g_string_append_printf(family->text, ",%s=\"%s\"", family->label, value);
}

static void put(const Family *family, const char *suffix, const char *value, guint64 number)
{
    put_series(family, suffix, value);
    g_string_append_printf(family->text, "} %" G_GUINT64_FORMAT "\n", number);
}

static void put_histogram(const Family *family, const char *value, const Histogram *histogram)
{
    for (size_t i = 0; i < G_N_ELEMENTS(bounds); i++) {
        put_series(family, "_bucket", value);
        g_string_append_printf(family->text, ",le=\"%s\"} %" G_GUINT64_FORMAT "\n", bounds[i],
                               histogram->within[i]);
    }
    put_series(family, "_sum", value);
    g_string_append_printf(family->text, "} %" G_GINT64_FORMAT ".%06d\n",
                           histogram->sum / G_TIME_SPAN_SECOND,
                           (int)(histogram->sum % G_TIME_SPAN_SECOND));
    put(family, "_count", value, count_of(histogram));
}

static void publish(EgMetrics *metrics)
{
    Family family = {.text = g_string_new(NULL), .lane_label = metrics->label};
    start(&family, "egate_in_service", "gauge", NULL, "Whether the lane takes travellers.");
    put(&family, "", NULL, metrics->fault == EG_FAULT_NONE);
    start(&family, "egate_fault", "gauge", "cause", "Why the lane is out of service.");
    for (EgFault fault = EG_FAULT_READER; fault < EG_FAULT_NONE; fault++)
        put(&family, "", eg_fault_name(fault), metrics->fault == fault);
    start(&family, "egate_warnings", "gauge", NULL, "Matters that need attention soon.");
    put(&family, "", NULL, metrics->warnings);
    start(&family, "egate_updated_timestamp_seconds", "gauge", NULL, "When this was written.");
    put(&family, "", NULL, (guint64)eg_time_now());

    start(&family, "egate_crossings_total", "counter", "outcome", "Crossings that have ended.");
    for (EgEnd end = 0; end < EG_END_COUNT; end++)
        put(&family, "", eg_end_name(end), count_of(&metrics->crossings[end]));
    start(&family, "egate_stamps_total", "counter", "status", "Stamps that were asked for.");
    for (EgStampStatus status = EG_STAMP_FAILED; status <= EG_STAMP_WRITTEN; status++)
        put(&family, "", eg_stamp_status_name(status), metrics->stamps[status]);
    start(&family, "egate_crossing_seconds", "histogram", "outcome",
          "From the chip's arrival to the outcome.");
    for (EgEnd end = 0; end < EG_END_COUNT; end++)
        put_histogram(&family, eg_end_name(end), &metrics->crossings[end]);
    start(&family, "egate_read_seconds", "histogram", "verdict",
          "From the chip's arrival to the verdict.");
    for (EgVerdict verdict = 0; verdict <= EG_VERDICT_VALID; verdict++)
        put_histogram(&family, eg_verdict_name(verdict), &metrics->reads[verdict]);
    g_thread_pool_push(metrics->writer, g_string_free(family.text, FALSE), NULL);
}

/* node_exporter is another user, so the service's umask must not count. Nothing is synced: the file
 * is rewritten every few seconds for months, often on flash. */
static bool replace_file(const char *path, const char *text)
{
    g_autofree char *draft = g_strconcat(path, ".XXXXXX", NULL);
    int fd = g_mkstemp_full(draft, O_WRONLY | O_CLOEXEC, 0600);
    if (fd < 0)
        return false;
    bool done = dprintf(fd, "%s", text) >= 0 && fchmod(fd, 0644) == 0 && rename(draft, path) == 0;
    int cause = errno;
    close(fd);
    if (!done)
        unlink(draft);
    errno = cause;
    return done;
}

static void write_file(void *job, void *data)
{
    EgMetrics *metrics = data;
    g_autofree char *text = job;
    bool written = replace_file(metrics->path, text);
    if (!written && !metrics->failing)
        eg_event(metrics->lane, LOG_WARNING, "warning", NULL,
                 "Cannot write the metrics to %s: %s. Put [lane] metrics in a folder that this "
                 "user can write to.",
                 metrics->path, g_strerror(errno));
    metrics->failing = !written;
}

EgMetrics *eg_metrics_new(const char *path, const char *lane)
{
    if (!path)
        return NULL;
    g_autoptr(GString) name = g_string_new(lane);
    g_string_replace(name, "\\", "\\\\", 0);
    g_string_replace(name, "\"", "\\\"", 0);
    EgMetrics *metrics = g_new(EgMetrics, 1);
    *metrics = (EgMetrics){path, lane, .label = g_strdup_printf("lane=\"%s\"", name->str)};
    metrics->writer = g_thread_pool_new(write_file, metrics, 1, TRUE, NULL);
    return metrics;
}

void eg_metrics_free(EgMetrics *metrics)
{
    if (!metrics)
        return;
    eg_metrics_set_health(metrics, EG_FAULT_STARTING, 0);
    g_thread_pool_free(metrics->writer, FALSE, TRUE);
    g_free(metrics->label);
    g_free(metrics);
}

void eg_metrics_count(EgMetrics *metrics, const EgCrossingOutcome *outcome)
{
    if (!metrics)
        return;
    observe(&metrics->crossings[outcome->end], outcome->took);
    if (outcome->judged)
        observe(&metrics->reads[outcome->verdict], outcome->read_took);
    metrics->stamps[outcome->stamp]++;
    publish(metrics);
}

void eg_metrics_set_health(EgMetrics *metrics, EgFault fault, unsigned warnings)
{
    if (!metrics)
        return;
    metrics->fault = fault;
    metrics->warnings = warnings;
    publish(metrics);
}
