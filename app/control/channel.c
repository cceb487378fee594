#include "app/control/channel.h"

#include <errno.h>
#include <sys/socket.h>

#define READ_SIZE ((size_t)65536)

struct EgChannel {
    GSource source;
    GSocket *socket;
    void *watch;
    EgChannelHandler handler;
    size_t max_line;
    EgBuffer partial; /* the start of a line */
    GQueue queue;     /* of GBytes */
    size_t sent;      /* of the first of them */
    bool closing;
    char *why;
};

void eg_channel_close(EgChannel *channel, const char *why)
{
    if (channel->closing)
        return;
    channel->closing = true;
    channel->why = g_strdup(why);
    g_source_set_ready_time(&channel->source, 0);
}

bool eg_channel_is_open(const EgChannel *channel)
{
    return !channel->closing;
}

static void close_unless_busy(EgChannel *channel, ssize_t result)
{
    if (result == 0 || (errno != EAGAIN && errno != EINTR))
        eg_channel_close(channel, NULL);
}

/* The source's ready time is the end of the other side's grace. */
static void flush(EgChannel *channel)
{
    gint64 grace = g_source_get_ready_time(&channel->source);
    while (!channel->closing && channel->queue.length > 0) {
        EgSpan rest = eg_span_from(eg_span(g_queue_peek_head(&channel->queue)), channel->sent);
        ssize_t sent = send(g_socket_get_fd(channel->socket), rest.data, rest.size, MSG_NOSIGNAL);
        if (sent <= 0) {
            close_unless_busy(channel, sent);
            break;
        }
        channel->sent += (size_t)sent;
        if ((size_t)sent == rest.size) {
            g_bytes_unref(g_queue_pop_head(&channel->queue));
            channel->sent = 0;
            grace = -1;
        }
    }
    if (channel->closing)
        return;
    bool waiting = channel->queue.length > 0;
    gint64 now = g_get_monotonic_time();
    g_source_modify_unix_fd(&channel->source, channel->watch, G_IO_IN | (waiting ? G_IO_OUT : 0));
    g_source_set_ready_time(&channel->source, waiting && grace < 0 ? now + EG_MAX_STALL : grace);
    if (channel->queue.length > EG_MAX_QUEUED_LINES || (grace >= 0 && now >= grace))
        eg_channel_close(channel, "It does not read what the lane sends.");
}

void eg_channel_send(EgChannel *channel, GBytes *line)
{
    if (channel->closing)
        return;
    g_queue_push_tail(&channel->queue, g_bytes_ref(line));
    flush(channel);
}

static void deliver(EgChannel *channel, EgSpan bytes)
{
    while (bytes.size > 0 && !channel->closing) {
        const uint8_t *end = memchr(bytes.data, '\n', bytes.size);
        size_t size = end ? (size_t)(end - bytes.data) : bytes.size;
        eg_buffer_put(&channel->partial, eg_span_slice(bytes, 0, size));
        bytes = eg_span_from(bytes, size + 1);
        bool too_long = channel->partial.size > channel->max_line;
        if (end || too_long) {
            channel->handler.line(eg_buffer_span(&channel->partial), channel->handler.data);
            eg_buffer_clear(&channel->partial);
        }
        if (too_long)
            eg_channel_close(channel, "It sent a line that is too long.");
    }
}

/* One read for each turn of the main loop, so that a flood starves nothing else. */
static void receive(EgChannel *channel)
{
    g_auto(EgBuffer) chunk = {0};
    size_t size = MIN(channel->max_line, READ_SIZE);
    ssize_t got = recv(g_socket_get_fd(channel->socket), eg_buffer_grow(&chunk, size), size, 0);
    if (got > 0)
        deliver(channel, (EgSpan){chunk.data, (size_t)got});
    else
        close_unless_busy(channel, got);
}

static gboolean dispatch(GSource *source, GSourceFunc func G_GNUC_UNUSED, void *data G_GNUC_UNUSED)
{
    EgChannel *channel = (EgChannel *)source;
    if (!channel->closing)
        receive(channel);
    flush(channel);
    if (!channel->closing)
        return G_SOURCE_CONTINUE;
    channel->handler.closed(channel->why, channel->handler.data);
    return G_SOURCE_REMOVE;
}

static void finalize(GSource *source)
{
    EgChannel *channel = (EgChannel *)source;
    g_queue_clear_full(&channel->queue, (GDestroyNotify)g_bytes_unref);
    eg_buffer_clear(&channel->partial);
    g_object_unref(channel->socket);
    g_free(channel->why);
}

EgChannel *eg_channel_new(GSocket *socket, size_t max_line, EgChannelHandler handler)
{
    static GSourceFuncs functions = {.dispatch = dispatch, .finalize = finalize};
    EgChannel *channel = (EgChannel *)g_source_new(&functions, sizeof(EgChannel));
    channel->socket = g_object_ref(socket); /* whose descriptor GIO keeps non-blocking */
    channel->handler = handler;
    channel->max_line = max_line;
    channel->watch = g_source_add_unix_fd(&channel->source, g_socket_get_fd(socket), G_IO_IN);
    g_source_attach(&channel->source, g_main_context_get_thread_default());
    return channel;
}

void eg_channel_free(EgChannel *channel)
{
    if (!channel)
        return;
    g_source_destroy(&channel->source);
    g_source_unref(&channel->source);
}
