#include "app/control/timer.h"

struct EgTimer {
    GSource source;
    void (*ring)(void *data);
    void *data;
};

static gboolean dispatch(GSource *source, GSourceFunc func G_GNUC_UNUSED, void *data G_GNUC_UNUSED)
{
    EgTimer *timer = (EgTimer *)source;
    eg_timer_stop(timer);
    timer->ring(timer->data);
    return G_SOURCE_CONTINUE;
}

EgTimer *eg_timer_new(void (*ring)(void *data), void *data)
{
    static GSourceFuncs functions = {.dispatch = dispatch};
    EgTimer *timer = (EgTimer *)g_source_new(&functions, sizeof(EgTimer));
    timer->ring = ring;
    timer->data = data;
    g_source_attach(&timer->source, g_main_context_get_thread_default());
    return timer;
}

void eg_timer_free(EgTimer *timer)
{
    if (!timer)
        return;
    g_source_destroy(&timer->source);
    g_source_unref(&timer->source);
}

void eg_timer_set(EgTimer *timer, GTimeSpan delay)
{
    g_source_set_ready_time(&timer->source, g_get_monotonic_time() + MAX(delay, 0));
}

void eg_timer_stop(EgTimer *timer)
{
    g_source_set_ready_time(&timer->source, -1);
}
