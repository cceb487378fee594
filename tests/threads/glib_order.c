/* GLib locks with futexes, which ThreadSanitizer cannot see. Preloaded, these tell it the order
 * that each call guarantees, and no more. */
#include <dlfcn.h>
#include <glib.h>

/* Weak, since the tests also start programs that have no sanitizer. */
__attribute__((weak)) void __tsan_acquire(void *object);
__attribute__((weak)) void __tsan_release(void *object);

#define GLIBS(function) ((__typeof__(&(function)))dlsym(RTLD_NEXT, #function))

static void acquire(void *object)
{
    if (__tsan_acquire)
        __tsan_acquire(object);
}

static void release(void *object)
{
    if (__tsan_release)
        __tsan_release(object);
}

void g_mutex_lock(GMutex *mutex)
{
    GLIBS(g_mutex_lock)(mutex);
    acquire(mutex);
}

void g_mutex_unlock(GMutex *mutex)
{
    release(mutex);
    GLIBS(g_mutex_unlock)(mutex);
}

void g_async_queue_push(GAsyncQueue *queue, gpointer data)
{
    release(data);
    GLIBS(g_async_queue_push)(queue, data);
}

gpointer g_async_queue_try_pop(GAsyncQueue *queue)
{
    void *item = GLIBS(g_async_queue_try_pop)(queue);
    if (item)
        acquire(item);
    return item;
}

typedef struct {
    GFunc run;
    void *data;
} Pool;

static void run_job(void *job, void *data)
{
    acquire(job);
    const Pool *pool = data;
    pool->run(job, pool->data);
    release(data);
}

GThreadPool *g_thread_pool_new(GFunc func, gpointer user_data, gint max_threads, gboolean exclusive,
                               GError **error)
{
    Pool *pool = g_memdup2(&(Pool){func, user_data}, sizeof *pool);
    return GLIBS(g_thread_pool_new)(run_job, pool, max_threads, exclusive, error);
}

gboolean g_thread_pool_push(GThreadPool *pool, gpointer data, GError **error)
{
    release(data);
    return GLIBS(g_thread_pool_push)(pool, data, error);
}

void g_thread_pool_free(GThreadPool *pool, gboolean immediate, gboolean wait_)
{
    void *jobs_done = pool->user_data;
    GLIBS(g_thread_pool_free)(pool, immediate, wait_);
    if (wait_)
        acquire(jobs_done);
}

static _Thread_local GDestroyNotify pending_clear;

static void clear_last(void *block)
{
    acquire(block);
    pending_clear(block);
}

void g_atomic_rc_box_release_full(gpointer mem_block, GDestroyNotify clear_func)
{
    release(mem_block);
    pending_clear = clear_func;
    GLIBS(g_atomic_rc_box_release_full)(mem_block, clear_func ? clear_last : NULL);
}
