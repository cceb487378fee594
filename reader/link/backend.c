#include "reader/link/backend.h"

#include "reader/base/error.h"

static void reader_free(void *data)
{
    EgReaderInfo *reader = data;
    g_free(reader->choice);
    g_free(reader->name);
    g_free(reader->holder);
    g_free(reader->problem);
    g_free(reader);
}

GPtrArray *eg_readers_new(void)
{
    return g_ptr_array_new_with_free_func(reader_free);
}

EgReaderInfo *eg_readers_add(GPtrArray *readers, const char *stack, const char *address,
                             const char *name)
{
    EgReaderInfo *reader = g_new0(EgReaderInfo, 1);
    reader->choice = g_strconcat(stack, ":", address, NULL);
    reader->name = g_utf8_make_valid(name, -1);
    reader->state = EG_READER_READY;
    g_ptr_array_add(readers, reader);
    return reader;
}

void eg_reader_set_problem(EgReaderInfo *reader, EgReaderState state, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_free(reader->problem);
    reader->problem = g_strdup_vprintf(format, arguments);
    reader->state = state;
    va_end(arguments);
}

int64_t eg_deadline(unsigned timeout_ms)
{
    return g_get_monotonic_time() + timeout_ms * G_TIME_SPAN_MILLISECOND;
}

bool eg_deadline_passed(int64_t deadline)
{
    return g_get_monotonic_time() >= deadline;
}

bool eg_pause(unsigned ms, GCancellable *cancel, GError **error)
{
    GPollFD cancelled = {.fd = -1};
    bool watched = g_cancellable_make_pollfd(cancel, &cancelled);
    if (ms > 0)
        g_poll(&cancelled, 1, (int)ms);
    if (watched)
        g_cancellable_release_fd(cancel);
    return !g_cancellable_is_cancelled(cancel) ||
           eg_fail(error, EG_ERROR_CANCELLED, "The read was cancelled.");
}

bool eg_look_until(EgLink *link, EgLook look, unsigned timeout_ms, GCancellable *cancel,
                   GError **error)
{
    int64_t deadline = eg_deadline(timeout_ms);
    do {
        g_autoptr(GError) failure = NULL;
        if (look(link, cancel, &failure))
            return true;
        if (!eg_error_is(failure, EG_ERROR_CHIP_GONE))
            return eg_error_pass(error, &failure);
        if (eg_deadline_passed(deadline))
            return eg_fail(error, EG_ERROR_NO_CHIP,
                           "No chip answered on %s. Lay the document flat on the reader; some "
                           "passports answer only when open, or by their back cover.",
                           link->name);
    } while (eg_pause(EG_POLL_PAUSE_MS, cancel, error));
    return false;
}

bool eg_fail_chip_gone(GError **error)
{
    return eg_fail(error, EG_ERROR_CHIP_GONE,
                   "The chip stopped answering. Hold the document still and try again.");
}
