#include "ui/officer/fields.h"

#include "ui/look/language.h"

static JsonNode *member(JsonObject *object, const char *name, GType type)
{
    JsonNode *node = object ? json_object_get_member(object, name) : NULL;
    return node && json_node_get_value_type(node) == type ? node : NULL;
}

const char *eg_field_text(JsonObject *object, const char *name)
{
    JsonNode *node = member(object, name, G_TYPE_STRING);
    return node ? json_node_get_string(node) : "";
}

unsigned eg_field_number(JsonObject *object, const char *name)
{
    JsonNode *node = member(object, name, G_TYPE_INT64);
    return node ? (unsigned)CLAMP(json_node_get_int(node), 0, G_MAXINT) : 0;
}

bool eg_field_flag(JsonObject *object, const char *name)
{
    JsonNode *node = member(object, name, G_TYPE_BOOLEAN);
    return node && json_node_get_boolean(node);
}

JsonObject *eg_field_object(JsonObject *object, const char *name)
{
    JsonNode *node = member(object, name, JSON_TYPE_OBJECT);
    return node ? json_node_get_object(node) : NULL;
}

static GList *elements(JsonObject *object, const char *name)
{
    JsonNode *node = member(object, name, JSON_TYPE_ARRAY);
    return node ? json_array_get_elements(json_node_get_array(node)) : NULL;
}

GPtrArray *eg_field_objects(JsonObject *object, const char *name)
{
    GPtrArray *objects = g_ptr_array_new();
    g_autoptr(GList) all = elements(object, name);
    for (GList *item = all; item; item = item->next)
        if (JSON_NODE_HOLDS_OBJECT(item->data))
            g_ptr_array_add(objects, json_node_get_object(item->data));
    return objects;
}

EgSecretText *eg_field_joined(JsonObject *object, const char *name, const char *separator)
{
    g_autoptr(GList) all = elements(object, name);
    if (!all)
        return g_strdup(eg_field_text(object, name));
    g_autofree const char **parts = g_new0(const char *, g_list_length(all) + 1);
    size_t count = 0;
    for (GList *item = all; item; item = item->next)
        if (json_node_get_value_type(item->data) == G_TYPE_STRING)
            parts[count++] = json_node_get_string(item->data);
    return g_strjoinv(separator, (char **)parts);
}

EgTimeText eg_field_date(JsonObject *object, const char *name)
{
    const char *text = eg_field_text(object, name);
    EgDate date;
    if (eg_date_parse(text, &date))
        return eg_language_date(date);
    EgTimeText partial = {""};
    if (g_str_is_ascii(text))
        g_strlcpy(partial.text, text, sizeof partial.text);
    return partial;
}

EgResult eg_field_result(JsonObject *object)
{
    for (EgResult result = EG_RESULT_FAILED; result <= EG_RESULT_PASSED; result++)
        if (g_str_equal(eg_field_text(object, "result"), eg_result_name(result)))
            return result;
    return EG_RESULT_UNDETERMINED;
}

EgVerdict eg_field_verdict(JsonObject *report)
{
    for (EgVerdict verdict = EG_VERDICT_INVALID; verdict <= EG_VERDICT_VALID; verdict++)
        if (g_str_equal(eg_field_text(report, "verdict"), eg_verdict_name(verdict)))
            return verdict;
    return report ? EG_VERDICT_UNDETERMINED : EG_VERDICT_UNREAD;
}

EgSecretText *eg_field_holder(JsonObject *report)
{
    JsonObject *document = eg_field_object(report, "document");
    const char *given = eg_field_text(document, "given_names");
    return g_strconcat(eg_field_text(document, "surname"), *given ? ", " : "", given, NULL);
}
