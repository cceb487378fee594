#include "reader/base/bytes.h"

#include <openssl/crypto.h>
#include <string.h>

EgSpan eg_span(GBytes *bytes)
{
    EgSpan span = EG_NO_BYTES;
    if (bytes)
        span.data = g_bytes_get_data(bytes, &span.size);
    return span;
}

EgSpan eg_span_text(const char *text)
{
    return (EgSpan){(const uint8_t *)text, text ? strlen(text) : 0};
}

EgSpan eg_span_slice(EgSpan span, size_t offset, size_t size)
{
    if (offset > span.size || !span.data)
        return EG_NO_BYTES;
    return (EgSpan){span.data + offset, MIN(size, span.size - offset)};
}

EgSpan eg_span_from(EgSpan span, size_t offset)
{
    return eg_span_slice(span, offset, span.size);
}

EgSpan eg_span_without_leading_zeros(EgSpan span)
{
    size_t zeros = 0;
    while (zeros < span.size && span.data[zeros] == 0)
        zeros++;
    return eg_span_from(span, zeros);
}

bool eg_span_equal(EgSpan a, EgSpan b)
{
    return a.size == b.size && (a.size == 0 || CRYPTO_memcmp(a.data, b.data, a.size) == 0);
}

bool eg_span_starts_with(EgSpan span, EgSpan prefix)
{
    return eg_span_equal(eg_span_slice(span, 0, prefix.size), prefix);
}

bool eg_span_to_uint(EgSpan span, uint32_t *value)
{
    EgSpan digits = eg_span_without_leading_zeros(span);
    if (span.size == 0 || digits.size > sizeof *value)
        return false;
    *value = 0;
    for (size_t i = 0; i < digits.size; i++)
        *value = *value << 8 | digits.data[i];
    return true;
}

char *eg_span_to_hex(EgSpan span)
{
    static const char digits[] = "0123456789ABCDEF";
    char *hex = g_malloc0_n(span.size + 1, 2);
    for (size_t i = 0; i < span.size; i++) {
        hex[2 * i] = digits[span.data[i] >> 4];
        hex[2 * i + 1] = digits[span.data[i] & 0x0F];
    }
    return hex;
}

void eg_wipe(void *data, size_t size)
{
    if (data)
        explicit_bzero(data, size);
}

void eg_secret_text_free(EgSecretText *text)
{
    eg_wipe(text, eg_span_text(text).size);
    g_free(text);
}

static void release(void *owner)
{
    eg_buffer_clear(owner);
    g_free(owner);
}

GBytes *eg_bytes_take(void *data, size_t size)
{
    return eg_buffer_finish(&(EgBuffer){data, size, size});
}

GBytes *eg_bytes_new(EgSpan span)
{
    return eg_bytes_take(g_memdup2(span.data, span.size), span.size);
}

GBytes *eg_bytes_from_hex(const char *hex)
{
    g_auto(EgBuffer) bytes = {0};
    while (*hex) {
        if (g_ascii_isspace(*hex)) {
            hex++;
            continue;
        }
        if (!g_ascii_isxdigit(hex[0]) || !g_ascii_isxdigit(hex[1]))
            return NULL;
        eg_buffer_put_byte(
            &bytes, (uint8_t)(g_ascii_xdigit_value(hex[0]) * 16 + g_ascii_xdigit_value(hex[1])));
        hex += 2;
    }
    return eg_buffer_finish(&bytes);
}

void eg_bytes_clear(GBytes **bytes)
{
    g_bytes_unref(g_steal_pointer(bytes));
}

GPtrArray *eg_bytes_array_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
}

bool eg_cursor_done(const EgCursor *cursor)
{
    return cursor->rest.size == 0;
}

bool eg_cursor_take(EgCursor *cursor, size_t size, EgSpan *span)
{
    if (size > cursor->rest.size)
        return false;
    *span = eg_span_slice(cursor->rest, 0, size);
    cursor->rest = eg_span_from(cursor->rest, size);
    return true;
}

bool eg_cursor_skip(EgCursor *cursor, size_t size)
{
    EgSpan skipped;
    return eg_cursor_take(cursor, size, &skipped);
}

bool eg_cursor_byte(EgCursor *cursor, uint8_t *byte)
{
    if (eg_cursor_done(cursor))
        return false;
    *byte = cursor->rest.data[0];
    return eg_cursor_skip(cursor, 1);
}

bool eg_cursor_uint(EgCursor *cursor, size_t width, uint32_t *value)
{
    return width <= cursor->rest.size &&
           eg_span_to_uint(eg_span_slice(cursor->rest, 0, width), value) &&
           eg_cursor_skip(cursor, width);
}

uint8_t *eg_buffer_grow(EgBuffer *buffer, size_t size)
{
    size_t old_size = buffer->size;
    size_t needed = old_size + size;
    g_assert(needed >= size);
    if (!buffer->data || needed > buffer->capacity) {
        /* Not realloc, which would leave the old copy unwiped. */
        size_t capacity = MAX(MAX(needed, 2 * buffer->capacity), 64);
        uint8_t *data = g_malloc(capacity);
        if (buffer->data)
            memcpy(data, buffer->data, old_size);
        eg_buffer_clear(buffer);
        *buffer = (EgBuffer){data, old_size, capacity};
    }
    buffer->size = needed;
    return memset(buffer->data + old_size, 0, size);
}

void eg_buffer_put(EgBuffer *buffer, EgSpan span)
{
    eg_buffer_insert(buffer, buffer->size, span);
}

void eg_buffer_put_byte(EgBuffer *buffer, uint8_t byte)
{
    *eg_buffer_grow(buffer, 1) = byte;
}

void eg_buffer_put_uint(EgBuffer *buffer, size_t width, size_t value)
{
    uint8_t *out = eg_buffer_grow(buffer, width);
    for (size_t i = width; i > 0; i--, value >>= 8)
        out[i - 1] = (uint8_t)value;
}

void eg_buffer_insert(EgBuffer *buffer, size_t offset, EgSpan span)
{
    g_assert(offset <= buffer->size);
    if (span.size == 0)
        return;
    size_t tail = buffer->size - offset;
    uint8_t *gap = eg_buffer_grow(buffer, span.size) - tail;
    memmove(gap + span.size, gap, tail);
    memcpy(gap, span.data, span.size);
}

EgSpan eg_buffer_span(const EgBuffer *buffer)
{
    return (EgSpan){buffer->data, buffer->size};
}

GBytes *eg_buffer_finish(EgBuffer *buffer)
{
    EgBuffer *owner = g_memdup2(buffer, sizeof *buffer);
    *buffer = (EgBuffer){0};
    return g_bytes_new_with_free_func(owner->data, owner->size, release, owner);
}

void eg_buffer_clear(EgBuffer *buffer)
{
    eg_wipe(buffer->data, buffer->capacity);
    g_free(buffer->data);
    *buffer = (EgBuffer){0};
}
