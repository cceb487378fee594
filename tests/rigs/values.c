#include "tests/rigs/values.h"

#include "app/report/render.h"

#include <string.h>

EgSpan eg_test_join_spans(const EgSpan *spans, size_t count)
{
    g_auto(EgBuffer) joined = {0};
    for (size_t i = 0; i < count; i++)
        eg_buffer_put(&joined, spans[i]);
    return eg_test_keep(eg_buffer_finish(&joined));
}

EgSpan eg_test_replace(EgSpan bytes, EgSpan from, EgSpan to)
{
    const uint8_t *found = memmem(bytes.data, bytes.size, from.data, from.size);
    g_assert_nonnull(found);
    size_t at = (size_t)(found - bytes.data);
    return eg_test_join(eg_span_slice(bytes, 0, at), to, eg_span_from(bytes, at + from.size));
}

const char *eg_test_brief(const EgValue *value)
{
    g_assert_nonnull(value);
    g_autoptr(JsonNode) node = eg_value_to_json(value);
    g_autofree char *text = json_to_string(node, FALSE);
    return eg_test_text("%s", g_strdelimit(text, "\"", '\''));
}

const char *eg_test_note_lines(const EgNotes *notes)
{
    const char *text = "";
    for (unsigned i = 0; i < notes->len; i++)
        text = eg_test_text("%s%s\n", text, (const char *)notes->pdata[i]);
    return text;
}
