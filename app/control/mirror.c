#include "app/control/mirror.h"

void eg_mirror_set_problem(EgMirror *mirror, const char *problem)
{
    g_free(mirror->problem);
    mirror->lane.problem = mirror->problem = g_strdup(problem);
}

static void drop_document(EgMirror *mirror)
{
    g_clear_pointer(&mirror->lane.report, json_object_unref);
    eg_bytes_clear(&mirror->lane.face);
    eg_bytes_clear(&mirror->lane.signature);
    mirror->crossing_shown[0] = '\0';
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

static void take_state(EgMirror *mirror, JsonObject *message)
{
    EgRemoteLane *lane = &mirror->lane;
    if (lane->connected && !g_str_equal(lane->crossing, eg_message_text(message, "crossing")))
        eg_mirror_set_problem(mirror, "");
    g_clear_pointer(&mirror->state, json_object_unref);
    mirror->state = json_object_ref(message);
    g_strfreev(mirror->warnings);
    mirror->warnings = texts_of(message, "warnings");

    const char *fault = eg_message_text(message, "fault");
    lane->state = eg_lane_state_from_name(eg_message_text(message, "state"));
    lane->fault = *fault ? eg_fault_from_name(fault) : EG_FAULT_NONE;
    lane->fault_detail = eg_message_text(message, "fault_detail");
    lane->warnings = (const char *const *)mirror->warnings;
    lane->crossing = eg_message_text(message, "crossing");
    lane->reason = eg_message_text(message, "reason");
    lane->awaits_decision = number_of(message, "awaits_decision");
    lane->is_override = number_of(message, "override");
    lane->seconds_left = (unsigned)number_of(message, "seconds_left");
    if (!g_str_equal(lane->crossing, mirror->crossing_shown))
        drop_document(mirror);
}

void eg_mirror_disconnect(EgMirror *mirror)
{
    g_autoptr(JsonObject) nothing = json_object_new();
    mirror->lane.connected = false;
    take_state(mirror, nothing);
    drop_document(mirror);
}

static GBytes *picture_of(JsonObject *message, const char *name)
{
    const char *text = eg_message_text(message, name);
    gsize size = 0;
    void *png = *text ? g_base64_decode(text, &size) : NULL;
    return png ? eg_bytes_take(png, size) : NULL;
}

static void take_document(EgMirror *mirror, JsonObject *message)
{
    JsonNode *report = member_of(message, "report", JSON_NODE_OBJECT);
    const char *crossing = eg_message_text(message, "crossing");
    drop_document(mirror);
    if (!report || !*crossing)
        return;
    g_strlcpy(mirror->crossing_shown, crossing, sizeof mirror->crossing_shown);
    mirror->lane.report = json_node_dup_object(report);
    mirror->lane.face = picture_of(message, "face");
    mirror->lane.signature = picture_of(message, "signature");
}

static void take_welcome(EgMirror *mirror, JsonObject *message)
{
    g_free(mirror->name);
    mirror->lane.name = mirror->name = g_strdup(eg_message_text(message, "lane"));
    for (EgProfile profile = EG_PROFILE_GATE; profile <= EG_PROFILE_DEMO; profile++) {
        if (g_str_equal(eg_message_text(message, "profile"), eg_profile_name(profile)))
            mirror->lane.profile = profile;
    }
    mirror->lane.connected = true;
    eg_mirror_set_problem(mirror, "");
}

EgMirrorResult eg_mirror_take(EgMirror *mirror, EgSpan line)
{
    g_autoptr(JsonObject) message = eg_message_parse(line);
    if (!message)
        return EG_MIRROR_GARBLED;
    const char *type = eg_message_text(message, "type");
    if (g_str_equal(type, "state")) {
        take_state(mirror, message);
        return EG_MIRROR_CHANGED;
    }
    if (g_str_equal(type, "error")) {
        eg_mirror_set_problem(mirror, eg_message_text(message, "message"));
        return EG_MIRROR_CHANGED;
    }
    /* A state follows each of these; together they make one change. */
    if (g_str_equal(type, "welcome"))
        take_welcome(mirror, message);
    else if (g_str_equal(type, "document"))
        take_document(mirror, message);
    return EG_MIRROR_QUIET;
}

void eg_mirror_init(EgMirror *mirror, const char *name)
{
    *mirror = (EgMirror){0};
    mirror->lane.name = mirror->name = g_utf8_make_valid(name, -1);
    eg_mirror_set_problem(mirror, "");
    eg_mirror_disconnect(mirror);
}

void eg_mirror_clear(EgMirror *mirror)
{
    drop_document(mirror);
    json_object_unref(mirror->state);
    g_strfreev(mirror->warnings);
    g_free(mirror->problem);
    g_free(mirror->name);
}
