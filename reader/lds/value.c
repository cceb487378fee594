#include "reader/lds/value.h"

#include "reader/base/text.h"

EgValue *eg_value_new(void)
{
    EgValue *value = g_new0(EgValue, 1);
    value->kind = EG_VALUE_RECORD;
    value->items = g_ptr_array_new_with_free_func((GDestroyNotify)eg_value_free);
    return value;
}

void eg_value_free(EgValue *value)
{
    if (!value)
        return;
    if (value->items)
        g_ptr_array_unref(value->items);
    eg_secret_text_free(value->text);
    g_free(value);
}

EgValue *eg_value_add(EgValue *parent, const char *key, EgValueKind kind)
{
    EgValue *value = g_new0(EgValue, 1);
    value->kind = kind;
    value->key = key;
    if (kind == EG_VALUE_LIST || kind == EG_VALUE_RECORD)
        value->items = g_ptr_array_new_with_free_func((GDestroyNotify)eg_value_free);
    g_ptr_array_add(parent->items, value);
    return value;
}

void eg_value_add_text(EgValue *parent, const char *key, const char *text)
{
    eg_value_add(parent, key, EG_VALUE_TEXT)->text = eg_text_printable(eg_span_text(text));
}

void eg_value_add_number(EgValue *parent, const char *key, int64_t number)
{
    eg_value_add(parent, key, EG_VALUE_NUMBER)->number = number;
}

void eg_value_add_flag(EgValue *parent, const char *key, bool flag)
{
    eg_value_add(parent, key, EG_VALUE_FLAG)->number = flag;
}

void eg_value_add_optional(EgValue *parent, const char *key, const char *text)
{
    if (text && *text)
        eg_value_add_text(parent, key, text);
}

void eg_value_add_hex(EgValue *parent, const char *key, EgSpan bytes)
{
    if (bytes.size > 0)
        eg_value_add(parent, key, EG_VALUE_TEXT)->text = eg_span_to_hex(bytes);
}

void eg_value_add_date(EgValue *parent, const char *key, EgDate date)
{
    eg_value_add_optional(parent, key, eg_date_text(date).text);
}

void eg_value_add_all(EgValue *parent, const EgValue *from)
{
    for (unsigned i = 0; from && from->items && i < from->items->len; i++) {
        const EgValue *item = from->items->pdata[i];
        EgValue *copy = eg_value_add(parent, item->key, item->kind);
        copy->text = g_strdup(item->text);
        copy->number = item->number;
        copy->picture = item->picture;
        eg_value_add_all(copy, item);
    }
}

EgValue *eg_value_find(const EgValue *record, const char *key)
{
    for (unsigned i = 0; record && record->items && i < record->items->len; i++) {
        EgValue *item = record->items->pdata[i];
        if (g_strcmp0(item->key, key) == 0)
            return item;
    }
    return NULL;
}

EgValue *eg_value_list(EgValue *record, const char *key)
{
    EgValue *list = eg_value_find(record, key);
    return list ? list : eg_value_add(record, key, EG_VALUE_LIST);
}

static void collect_pictures(const EgValue *value, GPtrArray *pictures)
{
    for (unsigned i = 0; value && value->items && i < value->items->len; i++) {
        EgValue *item = value->items->pdata[i];
        if (item->kind == EG_VALUE_PICTURE)
            g_ptr_array_add(pictures, item);
        collect_pictures(item, pictures);
    }
}

GPtrArray *eg_value_pictures(const EgValue *value)
{
    GPtrArray *pictures = g_ptr_array_new();
    collect_pictures(value, pictures);
    return pictures;
}
