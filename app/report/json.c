#include "app/report/render.h"

#include "reader/base/error.h"

void eg_value_add_error(EgValue *record, const GError *error)
{
    static const char *const codes[] = {
        [EG_ERROR_USAGE] = "usage",
        [EG_ERROR_MALFORMED] = "malformed",
        [EG_ERROR_LIMIT] = "limit",
        [EG_ERROR_UNSUPPORTED] = "unsupported",
        [EG_ERROR_CRYPTO] = "crypto",
        [EG_ERROR_UNTRUSTED] = "untrusted",
        [EG_ERROR_STORAGE] = "storage",
        [EG_ERROR_CANCELLED] = "cancelled",
        [EG_ERROR_NO_READER] = "no_reader",
        [EG_ERROR_READER_BUSY] = "reader_busy",
        [EG_ERROR_READER_FAULT] = "reader_fault",
        [EG_ERROR_TOO_LONG] = "too_long",
        [EG_ERROR_NO_CHIP] = "no_chip",
        [EG_ERROR_CHIP_GONE] = "chip_gone",
        [EG_ERROR_WRONG_KEY] = "wrong_key",
        [EG_ERROR_NOT_FOUND] = "not_found",
        [EG_ERROR_DENIED] = "denied",
        [EG_ERROR_FULL] = "full",
        [EG_ERROR_REFUSED] = "refused",
        [EG_ERROR_SESSION_LOST] = "session_lost",
        [EG_ERROR_BAD_MAC] = "bad_mac",
        [EG_ERROR_DISPROVED] = "disproved",
    };
    bool known = error->domain == EG_ERROR && (size_t)error->code < G_N_ELEMENTS(codes);
    EgValue *out = eg_value_add(record, "error", EG_VALUE_RECORD);
    eg_value_add_text(out, "code", known && codes[error->code] ? codes[error->code] : "other");
    eg_value_add_text(out, "message", error->message);
}

static void fill(JsonNode *node, const EgValue *value)
{
    g_autoptr(JsonObject) object = value->kind == EG_VALUE_RECORD ? json_object_new() : NULL;
    g_autoptr(JsonArray) array = object ? NULL : json_array_new();
    for (unsigned i = 0; i < value->items->len; i++) {
        const EgValue *item = value->items->pdata[i];
        if (object)
            json_object_set_member(object, item->key, eg_value_to_json(item));
        else
            json_array_add_element(array, eg_value_to_json(item));
    }
    if (object)
        json_node_init_object(node, object);
    else
        json_node_init_array(node, array);
}

JsonNode *eg_value_to_json(const EgValue *value)
{
    JsonNode *node = json_node_alloc();
    switch (value->kind) {
    case EG_VALUE_NONE:
        return json_node_init_null(node);
    case EG_VALUE_TEXT:
    case EG_VALUE_PICTURE:
        return json_node_init_string(node, value->text);
    case EG_VALUE_NUMBER:
        return json_node_init_int(node, value->number);
    case EG_VALUE_FLAG:
        return json_node_init_boolean(node, value->number != 0);
    default:
        fill(node, value);
        return node;
    }
}

EgSecretText *eg_value_to_json_text(const EgValue *value)
{
    g_autoptr(JsonNode) node = eg_value_to_json(value);
    g_autoptr(EgSecretText) text = json_to_string(node, TRUE);
    return g_strconcat(text, "\n", NULL);
}
