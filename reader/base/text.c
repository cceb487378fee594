#include "reader/base/text.h"

#include <string.h>

/* The encoding that a byte-order mark names, or that the zeros of a first ASCII letter show. */
static const char *encoding_of(EgSpan bytes)
{
    if (eg_span_starts_with(bytes, EG_BYTES(0xFF, 0xFE, 0, 0)))
        return "UTF-32LE";
    if (eg_span_starts_with(bytes, EG_BYTES(0, 0)))
        return "UTF-32BE";
    if (eg_span_starts_with(bytes, EG_BYTES(0xFF, 0xFE)))
        return "UTF-16LE";
    if (eg_span_starts_with(bytes, EG_BYTES(0xFE, 0xFF)) || bytes.data[0] == 0)
        return "UTF-16BE";
    if (eg_span_equal(eg_span_slice(bytes, 1, 3), EG_BYTES(0, 0, 0)))
        return "UTF-32LE";
    if (bytes.size > 1 && bytes.data[1] == 0)
        return "UTF-16LE";
    return g_utf8_validate_len((const char *)bytes.data, bytes.size, NULL) ? NULL : "WINDOWS-1252";
}

char *eg_text_decode(EgSpan bytes)
{
    if (bytes.size == 0)
        return g_strdup("");
    const char *encoding = encoding_of(bytes);
    const char *raw = (const char *)bytes.data;
    size_t size = bytes.size;
    g_autoptr(EgSecretText) text =
        encoding ? g_convert(raw, (gssize)size, "UTF-8", encoding, NULL, &size, NULL)
                 : g_strndup(raw, size);
    if (!text || strlen(text) != size)
        return NULL;

    char *out = text;
    for (const char *in = text; *in; in++) {
        if (in[0] == '\xEF' && in[1] == '\xBB' && in[2] == '\xBF')
            in += 2; /* a mark, also in the middle of files that were joined */
        else if (*in != '\r')
            *out++ = *in;
        else if (in[1] != '\n')
            *out++ = '\n';
    }
    eg_wipe(out, size - (size_t)(out - text));
    return g_steal_pointer(&text);
}

static bool is_harmful(gunichar c)
{
    return g_unichar_iscntrl(c) || (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

char *eg_text_printable(EgSpan bytes)
{
    char *text = g_malloc0_n(bytes.size + 1, 2);
    char *out = text;
    for (size_t i = 0; i < bytes.size;) {
        const char *in = (const char *)bytes.data + i;
        gunichar c = g_utf8_get_char_validated(in, (gssize)(bytes.size - i));
        if (g_unichar_validate(c))
            i += (size_t)g_unichar_to_utf8(c, NULL);
        else
            c = bytes.data[i++];
        out += g_unichar_to_utf8(is_harmful(c) ? ' ' : c, out);
    }
    return text;
}
