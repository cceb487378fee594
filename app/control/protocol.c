#include "app/control/protocol.h"

#include "reader/base/error.h"
#include "reader/base/text.h"

#define MAX_DEPTH 32U

/* json-glib takes comments, single quotes and more than one value, and aborts on a lone surrogate.
 * So it sees only what this pattern has found to be one flat object of strict JSON. */
#define BLANK "[ \\t\\r]*+"
#define ESCAPE                                                                                     \
    "\\\\(?:[\"\\\\/bfnrt]|u(?i:d[89ab][0-9a-f]{2})\\\\u(?i:d[c-f][0-9a-f]{2})|"                   \
    "u(?i:(?!0000|d[89a-f])[0-9a-f]{4}))"
#define STRING "\"(?:[^\"\\\\\\x00-\\x1f]++|" ESCAPE ")*+\""
#define NUMBER "-?(?:0|[1-9][0-9]{0,17})(?:\\.[0-9]{1,20})?(?:[eE][-+]?[0-9]{1,3})?"
#define MEMBER BLANK STRING BLANK ":" BLANK "(?:" STRING "|" NUMBER "|true|false|null)" BLANK
#define FLAT_OBJECT "^" BLANK "\\{" MEMBER "(?:," MEMBER ")*+\\}" BLANK "\\z"

static bool is_flat_object(const char *text)
{
    static GRegex *pattern;
    if (g_once_init_enter(&pattern))
        g_once_init_leave(&pattern, g_regex_new(FLAT_OBJECT, 0, 0, NULL));
    return g_regex_match(pattern, text, 0, NULL);
}

static void count_member(JsonParser *parser G_GNUC_UNUSED, JsonObject *object G_GNUC_UNUSED,
                         const char *name G_GNUC_UNUSED, unsigned *count)
{
    ++*count;
}

static JsonObject *parse_object(EgSpan line, GError **error)
{
    if (line.size > EG_MAX_REQUEST_SIZE)
        return eg_fail_null(error, EG_ERROR_LIMIT, "A line may have %zu bytes at most.",
                            EG_MAX_REQUEST_SIZE);
    g_autofree char *text = g_strndup(line.size ? (const char *)line.data : "", line.size);
    g_autoptr(JsonParser) parser = json_parser_new();
    unsigned members = 0;
    g_signal_connect(parser, "object-member", G_CALLBACK(count_member), &members);
    if (!g_utf8_validate_len(text, line.size, NULL) || !is_flat_object(text) ||
        !json_parser_load_from_data(parser, text, -1, NULL))
        return eg_fail_null(error, EG_ERROR_MALFORMED,
                            "Send one JSON object on each line, with no object or array in it.");
    JsonObject *object = json_node_get_object(json_parser_get_root(parser));
    if (json_object_get_size(object) != members)
        return eg_fail_null(error, EG_ERROR_MALFORMED, "A member is there twice. Send it once.");
    return json_object_ref(object);
}

static bool has(JsonObject *object, const char *name, GType type)
{
    JsonNode *node = json_object_get_member(object, name);
    return node && JSON_NODE_HOLDS_VALUE(node) && json_node_get_value_type(node) == type;
}

static bool parse_hello(JsonObject *object, EgRequest *request, GError **error)
{
    request->type = EG_REQUEST_HELLO;
    if (!has(object, "version", G_TYPE_INT64) ||
        json_object_get_int_member(object, "version") != EG_PROTOCOL_VERSION)
        return eg_fail(error, EG_ERROR_UNSUPPORTED,
                       "This lane speaks version %d. Send that, or update the lane.",
                       EG_PROTOCOL_VERSION);
    for (request->role = 0; request->role < EG_ROLE_COUNT; request->role++) {
        if (g_str_equal(eg_message_text(object, "role"), eg_role_name(request->role)))
            return true;
    }
    return eg_fail(error, EG_ERROR_MALFORMED, "`role` must be door, matcher, airline or officer.");
}

static bool parse_answer(JsonObject *object, const char *flag, EgRequest *request, GError **error)
{
    const char *crossing = eg_message_text(object, "crossing");
    if (!g_uuid_string_is_valid(crossing))
        return eg_fail(error, EG_ERROR_MALFORMED, "`crossing` must be the id that the lane sent.");
    if (!has(object, flag, G_TYPE_BOOLEAN))
        return eg_fail(error, EG_ERROR_MALFORMED, "`%s` must be true or false.", flag);
    g_autofree char *reason = eg_text_printable(eg_span_text(eg_message_text(object, "reason")));
    if (g_strlcpy(request->reason, reason, sizeof request->reason) >= sizeof request->reason)
        return eg_fail(error, EG_ERROR_LIMIT, "`reason` may have %zu bytes at most.",
                       sizeof request->reason - 1);
    g_strlcpy(request->crossing, crossing, sizeof request->crossing);
    request->yes = json_object_get_boolean_member(object, flag);
    return true;
}

bool eg_request_parse(EgSpan line, EgRequest *request, GError **error)
{
    *request = (EgRequest){0};
    g_autoptr(JsonObject) object = parse_object(line, error);
    if (!object)
        return false;
    const char *type = eg_message_text(object, "type");
    if (g_str_equal(type, "hello"))
        return parse_hello(object, request, error);
    if (g_str_equal(type, "decision")) {
        request->type = EG_REQUEST_DECISION;
        return parse_answer(object, "admit", request, error);
    }
    if (g_str_equal(type, "match")) {
        request->type = EG_REQUEST_MATCH;
        return parse_answer(object, "match", request, error);
    }
    return eg_fail(error, EG_ERROR_MALFORMED, "`type` must be hello, decision or match.");
}

/* Whether json-glib can be trusted with the line: it has no limit on nesting, either. A lane
 * escapes nothing beyond ASCII. */
static bool is_tame(EgSpan line)
{
    unsigned depth = 0;
    bool in_string = false;
    for (size_t i = 0; i < line.size; i++) {
        uint8_t c = line.data[i];
        if (in_string && c == '\\') {
            EgSpan escape = eg_span_from(line, ++i);
            if (escape.size == 0 || (!strchr("\"\\/bfnrt", escape.data[0]) &&
                                     !eg_span_starts_with(escape, eg_span_text("u00"))))
                return false;
        } else if (c == '"') {
            in_string = !in_string;
        } else if (!in_string) {
            depth += c == '{' || c == '[';
            depth -= c == '}' || c == ']';
            if (depth > MAX_DEPTH || !strchr("{}[]:, \t\r+-.0123456789Eaeflnrstu", c))
                return false;
        }
    }
    return true;
}

JsonObject *eg_message_parse(EgSpan line)
{
    const char *text = (const char *)line.data;
    g_autoptr(JsonParser) parser = json_parser_new();
    if (line.size == 0 || line.size > EG_MAX_MESSAGE_SIZE ||
        !g_utf8_validate_len(text, line.size, NULL) || !is_tame(line) ||
        !json_parser_load_from_data(parser, text, (gssize)line.size, NULL))
        return NULL;
    JsonNode *root = json_parser_get_root(parser);
    return root && JSON_NODE_HOLDS_OBJECT(root) ? json_node_dup_object(root) : NULL;
}

JsonObject *eg_message_new(const char *type)
{
    JsonObject *message = json_object_new();
    json_object_set_string_member(message, "type", type);
    return message;
}

void eg_message_set_text(JsonObject *message, const char *name, const char *text)
{
    g_autoptr(EgSecretText) valid = text && *text ? g_utf8_make_valid(text, -1) : NULL;
    if (valid)
        json_object_set_string_member(message, name, valid);
    else
        json_object_set_null_member(message, name);
}

const char *eg_message_text(JsonObject *message, const char *name)
{
    return has(message, name, G_TYPE_STRING) ? json_object_get_string_member(message, name) : "";
}

GBytes *eg_message_finish(JsonObject *message)
{
    g_autoptr(JsonNode) node = json_node_new(JSON_NODE_OBJECT);
    json_node_take_object(node, message);
    char *text = json_to_string(node, FALSE);
    size_t size = strlen(text);
    text[size] = '\n';
    return eg_bytes_take(text, size + 1);
}
