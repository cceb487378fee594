#include "app/lane/worker.h"

#include "app/control/timer.h"

#include <stdatomic.h>

struct EgWorker {
    EgWorkerHandler handler;
    GThreadPool *pool;
    GAsyncQueue *news;
    EgTimer *bell;
    _Atomic gint64 last_beat; /* 0 between jobs */
};

static void run(void *job, void *data)
{
    EgWorker *worker = data;
    eg_worker_beat(worker);
    worker->handler.run(job, worker->handler.data);
    worker->last_beat = 0;
}

static void deliver(void *data)
{
    EgWorker *worker = data;
    for (void *news; (news = g_async_queue_try_pop(worker->news));) {
        worker->handler.hear(news, worker->handler.data);
        worker->handler.free_news(news);
    }
}

EgWorker *eg_worker_new(EgWorkerHandler handler)
{
    EgWorker *worker = g_new0(EgWorker, 1);
    worker->handler = handler;
    worker->news = g_async_queue_new_full(handler.free_news);
    worker->bell = eg_timer_new(deliver, worker);
    worker->pool = g_thread_pool_new(run, worker, 1, TRUE, NULL);
    return worker;
}

void eg_worker_free(EgWorker *worker)
{
    g_thread_pool_free(worker->pool, FALSE, TRUE);
    eg_timer_free(worker->bell);
    g_async_queue_unref(worker->news);
    g_free(worker);
}

void eg_worker_push(EgWorker *worker, void *job)
{
    g_thread_pool_push(worker->pool, job, NULL);
}

GTimeSpan eg_worker_silence(EgWorker *worker)
{
    gint64 last = worker->last_beat;
    return last ? g_get_monotonic_time() - last : 0;
}

void eg_worker_tell(EgWorker *worker, void *news)
{
    eg_worker_beat(worker);
    g_async_queue_push(worker->news, news);
    eg_timer_set(worker->bell, 0);
}

void eg_worker_beat(EgWorker *worker)
{
    worker->last_beat = g_get_monotonic_time();
}
