#include "tests/rigs/meter.h"

#include "reader/base/error.h"

double eg_test_clock_ms(clockid_t clock)
{
    struct timespec now;
    g_assert_no_errno(clock_gettime(clock, &now));
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static bool is_alive(const EgTestMeter *self, GError **error)
{
    return !self->dead || eg_fail(error, EG_ERROR_READER_FAULT, "The reader was unplugged.");
}

static bool meter_wait(EgLink *link, unsigned timeout_ms, GCancellable *cancel, GError **error)
{
    EgTestMeter *self = (EgTestMeter *)link;
    self->dead = false;
    return eg_link_wait(self->inner, timeout_ms, cancel, error);
}

static void take_time(const EgTestMeter *self, double start, size_t bytes)
{
    double due = start + self->delay_ms + 8e3 * (double)bytes / self->bits_per_second;
    double left = due - eg_test_clock_ms(CLOCK_MONOTONIC);
    if (left > 0)
        g_usleep((gulong)(left * 1e3));
}

static GBytes *meter_transceive(EgLink *link, EgSpan command, GCancellable *cancel, GError **error)
{
    EgTestMeter *self = (EgTestMeter *)link;
    bool fails = self->fails_at > 0 && --self->fails_at == 0;
    self->dead |= fails && !self->fails_after;
    if (!is_alive(self, error))
        return NULL;

    double start = eg_test_clock_ms(CLOCK_MONOTONIC);
    double processor_start = eg_test_clock_ms(CLOCK_THREAD_CPUTIME_ID);
    g_autoptr(GBytes) answer = eg_link_transceive(self->inner, command, cancel, error);
    if (self->bits_per_second)
        take_time(self, start, command.size + eg_span(answer).size);
    self->processor += eg_test_clock_ms(CLOCK_THREAD_CPUTIME_ID) - processor_start;
    self->elapsed += eg_test_clock_ms(CLOCK_MONOTONIC) - start;
    self->dead |= fails;
    return answer && is_alive(self, error) ? g_steal_pointer(&answer) : NULL;
}

static bool meter_present(EgLink *link)
{
    const EgTestMeter *self = (EgTestMeter *)link;
    return !self->dead && eg_link_present(self->inner);
}

static bool meter_reset(EgLink *link, GCancellable *cancel, GError **error)
{
    const EgTestMeter *self = (EgTestMeter *)link;
    return is_alive(self, error) && eg_link_reset(self->inner, cancel, error);
}

static EgLinkLimits meter_limits(EgLink *link)
{
    return eg_link_limits(((EgTestMeter *)link)->inner);
}

EgTestMeter eg_test_meter(EgLink *inner)
{
    static const EgLinkOps ops = {
        .wait = meter_wait,
        .transceive = meter_transceive,
        .present = meter_present,
        .reset = meter_reset,
        .limits = meter_limits,
    };
    static char name[] = "a metered reader";
    return (EgTestMeter){.link = {&ops, name, inner->simulated}, .inner = inner};
}
