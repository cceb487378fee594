#include "app/control/client.h"

#include "app/control/access.h"
#include "app/control/channel.h"
#include "app/control/protocol.h"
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

    EgRemoteLane lane; /* borrows from the rest */
    char *name;
    char *problem;
    JsonObject *state;
    GStrv warnings;
    char crossing_shown[EG_CROSSING_ID_SIZE]; /* whose report and pictures are held */
};

static void set_problem(EgClient *client, const char *problem)
{
    g_free(client->problem);
    client->lane.problem = client->problem = g_strdup(problem);
}

static void drop_document(EgClient *client)
{
    g_clear_pointer(&client->lane.report, json_object_unref);
    eg_bytes_clear(&client->lane.face);
    eg_bytes_clear(&client->lane.signature);
    client->crossing_shown[0] = '\0';
}

static JsonNode *member_of(JsonObject *message, const char *name, JsonNodeType type)
{
    JsonNode *node = json_object_get_member(message, name);
    return node && JSON_NODE_TYPE(node) == type ? node : NULL;
}

static GStrv texts_of(JsonObject *message, const char *name)
{
    g_autoptr(GStrvBuilder) texts = g_strv_builder_new();
    JsonNode *list = member_of(message, name, JSON_NODE_ARRAY);
    for (unsigned i = 0; list && i < json_array_get_length(json_node_get_array(list)); i++) {
        JsonNode *item = json_array_get_element(json_node_get_array(list), i);
        if (JSON_NODE_HOLDS_VALUE(item) && json_node_get_string(item))
            g_strv_builder_add(texts, json_node_get_string(item));
    }
    return g_strv_builder_end(texts);
}

static int64_t number_of(JsonObject *message, const char *name)
{
    JsonNode *node = member_of(message, name, JSON_NODE_VALUE);
    return node ? json_node_get_int(node) : 0; /* of a boolean, 0 or 1 */
}

static void take_state(EgClient *client, JsonObject *message)
{
    EgRemoteLane *lane = &client->lane;
    if (lane->connected && !g_str_equal(lane->crossing, eg_message_text(message, "crossing")))
        set_problem(client, "");
    g_clear_pointer(&client->state, json_object_unref);
    client->state = json_object_ref(message);
    g_strfreev(client->warnings);
    client->warnings = texts_of(message, "warnings");

    const char *fault = eg_message_text(message, "fault");
    lane->state = eg_lane_state_from_name(eg_message_text(message, "state"));
    lane->fault = *fault ? eg_fault_from_name(fault) : EG_FAULT_NONE;
    lane->fault_detail = eg_message_text(message, "fault_detail");
    lane->warnings = (const char *const *)client->warnings;
    lane->crossing = eg_message_text(message, "crossing");
    lane->reason = eg_message_text(message, "reason");
    lane->awaits_decision = number_of(message, "awaits_decision");
    lane->is_override = number_of(message, "override");
    lane->seconds_left = (unsigned)number_of(message, "seconds_left");
    if (!g_str_equal(lane->crossing, client->crossing_shown))
        drop_document(client);
}

static void forget_state(EgClient *client)
{
    g_autoptr(JsonObject) nothing = json_object_new();
    client->lane.connected = false;
    take_state(client, nothing);
}

static GBytes *picture_of(JsonObject *message, const char *name)
{
    const char *text = eg_message_text(message, name);
    gsize size = 0;
    void *png = *text ? g_base64_decode(text, &size) : NULL;
    return png ? eg_bytes_take(png, size) : NULL;
}

static void take_document(EgClient *client, JsonObject *message)
{
    JsonNode *report = member_of(message, "report", JSON_NODE_OBJECT);
    const char *crossing = eg_message_text(message, "crossing");
    drop_document(client);
    if (!report || !*crossing)
        return;
    g_strlcpy(client->crossing_shown, crossing, sizeof client->crossing_shown);
    client->lane.report = json_node_dup_object(report);
    client->lane.face = picture_of(message, "face");
    client->lane.signature = picture_of(message, "signature");
}

static void take_welcome(EgClient *client, JsonObject *message)
{
    g_free(client->name);
    client->lane.name = client->name = g_strdup(eg_message_text(message, "lane"));
    bool gate = g_str_equal(eg_message_text(message, "profile"), eg_profile_name(EG_PROFILE_GATE));
    client->lane.profile = gate ? EG_PROFILE_GATE : EG_PROFILE_CHECKIN;
    client->lane.connected = true;
    set_problem(client, "");
}

static void on_line(EgSpan line, void *data)
{
    EgClient *client = data;
    g_autoptr(JsonParser) parser = json_parser_new();
    JsonNode *root = NULL;
    if (line.size > 0 &&
        json_parser_load_from_data(parser, (const char *)line.data, (gssize)line.size, NULL))
        root = json_parser_get_root(parser);
    if (!root || !JSON_NODE_HOLDS_OBJECT(root)) {
        eg_channel_close(client->channel, "This is no lane's socket. Check the path.");
        return;
    }
    eg_timer_set(client->timer, MAX_SILENCE);
    JsonObject *message = json_node_get_object(root);
    const char *type = eg_message_text(message, "type");
    if (g_str_equal(type, "welcome"))
        take_welcome(client, message);
    else if (g_str_equal(type, "document"))
        take_document(client, message);
    else if (g_str_equal(type, "state"))
        take_state(client, message);
    else if (g_str_equal(type, "error"))
        set_problem(client, eg_message_text(message, "message"));
    /* A state follows each welcome and each document; together they make one change. */
    if (g_str_equal(type, "state") || g_str_equal(type, "error"))
        client->changed(&client->lane, client->data);
}

static void go_offline(EgClient *client, const char *problem)
{
    if (problem)
        set_problem(client, problem);
    g_clear_pointer(&client->channel, eg_channel_free);
    forget_state(client);
    drop_document(client);
    eg_timer_set(client->timer, RECONNECT_PAUSE);
    client->changed(&client->lane, client->data);
}

static void on_closed(const char *why, void *data)
{
    EgClient *client = data;
    bool explained = !client->lane.connected && *client->problem;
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
    client->lane.name = client->name = g_utf8_make_valid(socket, -1);
    client->changed = changed;
    client->data = data;
    client->timer = eg_timer_new(on_timer, client);
    eg_timer_set(client->timer, 0);
    set_problem(client, "");
    forget_state(client);
    return client;
}

void eg_client_free(EgClient *client)
{
    if (!client)
        return;
    drop_document(client);
    eg_channel_free(client->channel);
    eg_timer_free(client->timer);
    json_object_unref(client->state);
    g_strfreev(client->warnings);
    g_free(client->problem);
    g_free(client->name);
    g_free(client->path);
    g_free(client);
}

const EgRemoteLane *eg_client_lane(const EgClient *client)
{
    return &client->lane;
}

void eg_client_decide(EgClient *client, const char *crossing, bool admit)
{
    JsonObject *decision = eg_message_new("decision");
    eg_message_set_text(decision, "crossing", crossing);
    json_object_set_boolean_member(decision, "admit", admit);
    send_message(client, decision);
}
