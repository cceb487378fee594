#include "app/control/server.h"

#include "app/control/access.h"
#include "app/control/channel.h"
#include "app/control/timer.h"
#include "reader/base/error.h"

struct EgServer {
    const EgConfig *config;
    EgServerHandler handler;
    EgRoster *roster;
    GSocket *listener;
    GSource *accepting;
    GPtrArray *clients;
    GBytes *documents[EG_ROLE_COUNT];
    GBytes *states[EG_ROLE_COUNT];
};

typedef struct {
    EgServer *server;
    EgChannel *channel;
    EgTimer *timer; /* the wait for its hello, then the heartbeat */
    uid_t user;
    unsigned allowed; /* roles, as bits */
    bool greeted;
    EgRole role;
    char who[EG_WHO_SIZE];
} Client;

static void reply(Client *client, JsonObject *message)
{
    g_autoptr(GBytes) line = eg_message_finish(message);
    eg_channel_send(client->channel, line);
}

static JsonObject *error_message(const char *code, const char *text)
{
    JsonObject *message = eg_message_new("error");
    eg_message_set_text(message, "code", code);
    eg_message_set_text(message, "message", text);
    return message;
}

static void dismiss(Client *client, const char *code, const char *text)
{
    reply(client, error_message(code, text));
    eg_channel_close(client->channel, text);
}

static void send_state(Client *client)
{
    if (client->server->states[client->role])
        eg_channel_send(client->channel, client->server->states[client->role]);
    eg_timer_set(client->timer, EG_HEARTBEAT);
}

static void greet(Client *client, EgRole role)
{
    EgServer *server = client->server;
    if (!(client->allowed & 1U << role)) {
        g_autofree char *text =
            g_strdup_printf("User %u may not act as %s. Name it in the lane's [control] %s.",
                            client->user, eg_role_name(role), eg_role_name(role));
        dismiss(client, "forbidden", text);
        return;
    }
    client->greeted = true;
    client->role = role;
    g_snprintf(client->who, sizeof client->who, "%s uid %u", eg_role_name(role), client->user);

    JsonObject *welcome = eg_message_new("welcome");
    json_object_set_int_member(welcome, "version", EG_PROTOCOL_VERSION);
    eg_message_set_text(welcome, "lane", server->config->name);
    eg_message_set_text(welcome, "profile", eg_profile_name(server->config->profile));
    reply(client, welcome);
    if (server->documents[role])
        eg_channel_send(client->channel, server->documents[role]);
    send_state(client);
    server->handler.joined_or_left(server->handler.data);
}

static void take_answer(Client *client, const EgRequest *request)
{
    EgServerHandler *handler = &client->server->handler;
    EgRole needed = request->type == EG_REQUEST_MATCH ? EG_ROLE_MATCHER : EG_ROLE_OFFICER;
    if (client->role != needed) {
        dismiss(client, "forbidden", "This role may not send that message.");
        return;
    }
    JsonObject *message =
        handler->answer(request, client->who, handler->data)
            ? eg_message_new("accepted")
            : error_message("stale", "The lane is not waiting for this answer on that crossing.");
    eg_message_set_text(message, "crossing", request->crossing);
    reply(client, message);
}

static void on_line(EgSpan line, void *data)
{
    Client *client = data;
    EgRequest request;
    g_autoptr(GError) error = NULL;
    if (!eg_request_parse(line, &request, &error))
        dismiss(client, eg_error_is(error, EG_ERROR_UNSUPPORTED) ? "version" : "malformed",
                error->message);
    else if (client->greeted == (request.type == EG_REQUEST_HELLO))
        dismiss(client, "malformed", "Send hello first, and only once.");
    else if (request.type == EG_REQUEST_HELLO)
        greet(client, request.role);
    else
        take_answer(client, &request);
}

static void on_closed(const char *why, void *data)
{
    Client *client = data;
    EgServer *server = client->server;
    if (why)
        server->handler.dropped(client->who, why, server->handler.data);
    g_ptr_array_remove(server->clients, client);
    server->handler.joined_or_left(server->handler.data);
}

static void on_timer(void *data)
{
    Client *client = data;
    if (client->greeted)
        send_state(client);
    else
        dismiss(client, "malformed", "No hello came in time. Send it right after connecting.");
}

static void client_free(void *data)
{
    Client *client = data;
    eg_channel_free(client->channel);
    eg_timer_free(client->timer);
    g_free(client);
}

static unsigned clients_of(const EgServer *server, uid_t user)
{
    unsigned count = 0;
    for (unsigned i = 0; i < server->clients->len; i++)
        count += ((const Client *)server->clients->pdata[i])->user == user;
    return count;
}

static gboolean on_connection(GSocket *listener, GIOCondition condition G_GNUC_UNUSED, void *data)
{
    EgServer *server = data;
    g_autoptr(GSocket) socket = g_socket_accept(listener, NULL, NULL);
    if (!socket)
        return G_SOURCE_CONTINUE;
    Client *client = g_new0(Client, 1);
    client->server = server;
    client->allowed = eg_roster_roles(server->roster, socket, &client->user);
    g_snprintf(client->who, sizeof client->who, "uid %u", client->user);
    client->channel =
        eg_channel_new(socket, EG_MAX_REQUEST_SIZE, (EgChannelHandler){on_line, on_closed, client});
    client->timer = eg_timer_new(on_timer, client);
    eg_timer_set(client->timer, EG_MAX_SILENCE_BEFORE_HELLO);
    g_ptr_array_add(server->clients, client);
    /* Counted by user, so that one cannot crowd the others out. */
    if (clients_of(server, client->user) > EG_MAX_CLIENTS_PER_USER)
        dismiss(client, "busy", "This user has too many connections. Close one.");
    return G_SOURCE_CONTINUE;
}

EgServer *eg_server_new(const EgConfig *config, EgServerHandler handler, GError **error)
{
    g_autoptr(EgRoster) roster = eg_roster_new(config, error);
    GSocket *listener = roster ? eg_control_listen(config, error) : NULL;
    if (!listener)
        return NULL;
    EgServer *server = g_new0(EgServer, 1);
    server->config = config;
    server->handler = handler;
    server->roster = g_steal_pointer(&roster);
    server->listener = listener;
    server->clients = g_ptr_array_new_with_free_func(client_free);
    server->accepting = g_socket_create_source(listener, G_IO_IN, NULL);
    g_source_set_callback(server->accepting, G_SOURCE_FUNC(on_connection), server, NULL);
    g_source_attach(server->accepting, g_main_context_get_thread_default());
    return server;
}

void eg_server_free(EgServer *server)
{
    if (!server)
        return;
    unlink(server->config->control.socket);
    g_source_destroy(server->accepting);
    g_source_unref(server->accepting);
    g_object_unref(server->listener);
    g_ptr_array_unref(server->clients);
    eg_roster_free(server->roster);
    for (EgRole role = 0; role < EG_ROLE_COUNT; role++) {
        eg_bytes_clear(&server->documents[role]);
        eg_bytes_clear(&server->states[role]);
    }
    g_free(server);
}

static bool acts_as(const Client *client, EgRole role)
{
    return client->greeted && client->role == role && eg_channel_is_open(client->channel);
}

bool eg_server_has(const EgServer *server, EgRole role)
{
    for (unsigned i = 0; server && i < server->clients->len; i++) {
        if (acts_as(server->clients->pdata[i], role))
            return true;
    }
    return false;
}

bool eg_server_send(EgServer *server, EgRole role, GBytes *line)
{
    for (unsigned i = 0; server && i < server->clients->len; i++) {
        Client *client = server->clients->pdata[i];
        if (acts_as(client, role))
            eg_channel_send(client->channel, line);
    }
    return eg_server_has(server, role);
}

static void replace(EgServer *server, EgRole role, GBytes **standing, GBytes *line)
{
    if (line && *standing && g_bytes_equal(line, *standing))
        return;
    eg_bytes_clear(standing);
    if (line) {
        *standing = g_bytes_ref(line);
        eg_server_send(server, role, line);
    }
}

void eg_server_set_document(EgServer *server, EgRole role, GBytes *line)
{
    if (server)
        replace(server, role, &server->documents[role], line);
}

void eg_server_set_state(EgServer *server, EgRole role, GBytes *line)
{
    if (server)
        replace(server, role, &server->states[role], line);
}
