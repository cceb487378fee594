#include "app/control/client.h"

#include "app/control/access.h"
#include "app/control/channel.h"
#include "app/control/mirror.h"
#include "app/control/timer.h"

#define RECONNECT_PAUSE G_TIME_SPAN_SECOND
/* A forwarded connection can die without closing. */
#define MAX_SILENCE (6 * EG_HEARTBEAT)

struct EgClient {
    char *path;
    EgRemoteLaneFunc changed;
    void *data;
    EgChannel *channel;
    EgTimer *timer; /* the next attempt, or the end of patience with a silent lane */
    EgMirror mirror;
};

static void on_line(EgSpan line, void *data)
{
    EgClient *client = data;
    EgMirrorResult result = eg_mirror_take(&client->mirror, line);
    eg_timer_set(client->timer, MAX_SILENCE);
    if (result == EG_MIRROR_GARBLED)
        eg_channel_close(client->channel, "This is no lane's socket. Check the path.");
    else if (result == EG_MIRROR_CHANGED)
        client->changed(&client->mirror.lane, client->data);
}

static void go_offline(EgClient *client, const char *problem)
{
    if (problem)
        eg_mirror_set_problem(&client->mirror, problem);
    g_clear_pointer(&client->channel, eg_channel_free);
    eg_mirror_disconnect(&client->mirror);
    eg_timer_set(client->timer, RECONNECT_PAUSE);
    client->changed(&client->mirror.lane, client->data);
}

static void on_closed(const char *why, void *data)
{
    EgClient *client = data;
    bool explained = !client->mirror.lane.connected && *client->mirror.problem;
    go_offline(client, why || explained ? why : "The lane closed the connection.");
}

static void send_message(EgClient *client, JsonObject *message)
{
    g_autoptr(GBytes) line = eg_message_finish(message);
    if (client->channel)
        eg_channel_send(client->channel, line);
}

static void connect_to_lane(EgClient *client)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GSocketAddress) address = eg_control_address(client->path, &error);
    g_autoptr(GSocket) socket = address ? eg_control_socket(&error) : NULL;
    if (!socket || !g_socket_connect(socket, address, NULL, &error)) {
        g_autofree char *problem = g_strdup_printf(
            "Cannot reach the lane (%s). Check that it runs, and that this user may open %s.",
            error->message, client->path);
        go_offline(client, problem);
        return;
    }
    client->channel =
        eg_channel_new(socket, EG_MAX_MESSAGE_SIZE, (EgChannelHandler){on_line, on_closed, client});
    JsonObject *hello = eg_message_new("hello");
    json_object_set_int_member(hello, "version", EG_PROTOCOL_VERSION);
    eg_message_set_text(hello, "role", eg_role_name(EG_ROLE_OFFICER));
    send_message(client, hello);
    eg_timer_set(client->timer, MAX_SILENCE);
}

static void on_timer(void *data)
{
    EgClient *client = data;
    if (client->channel)
        go_offline(client, "The lane has fallen silent. Check it, and the network.");
    else
        connect_to_lane(client);
}

EgClient *eg_client_new(const char *socket, EgRemoteLaneFunc changed, void *data)
{
    EgClient *client = g_new0(EgClient, 1);
    client->path = g_strdup(socket);
    eg_mirror_init(&client->mirror, socket);
    client->changed = changed;
    client->data = data;
    client->timer = eg_timer_new(on_timer, client);
    eg_timer_set(client->timer, 0);
    return client;
}

void eg_client_free(EgClient *client)
{
    if (!client)
        return;
    eg_mirror_clear(&client->mirror);
    eg_channel_free(client->channel);
    eg_timer_free(client->timer);
    g_free(client->path);
    g_free(client);
}

const EgRemoteLane *eg_client_lane(const EgClient *client)
{
    return &client->mirror.lane;
}

void eg_client_decide(EgClient *client, const char *crossing, bool admit)
{
    JsonObject *decision = eg_message_new("decision");
    eg_message_set_text(decision, "crossing", crossing);
    json_object_set_boolean_member(decision, "admit", admit);
    send_message(client, decision);
}
