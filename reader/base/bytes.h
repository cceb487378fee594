/* Bytes: borrowed (EgSpan), being read (EgCursor), being written (EgBuffer) and owned (GBytes).
 * Whatever is allocated here is wiped when freed, so no caller must decide what is secret. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    const uint8_t *data;
    size_t size;
} EgSpan;

#define EG_NO_BYTES ((EgSpan){NULL, 0})
#define EG_SPAN_OF(array) ((EgSpan){(const uint8_t *)(array), sizeof(array)})
/* Literal bytes, alive until the end of the enclosing block. */
#define EG_BYTES(...) ((EgSpan){(const uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__})})

EgSpan eg_span(GBytes *bytes); /* empty for NULL */
EgSpan eg_span_text(const char *text);
/* At most `size` bytes from `offset`; fewer, or none, where the span ends first. */
EgSpan eg_span_slice(EgSpan span, size_t offset, size_t size);
EgSpan eg_span_from(EgSpan span, size_t offset);
EgSpan eg_span_without_leading_zeros(EgSpan span);
/* The time taken depends on the sizes only. */
bool eg_span_equal(EgSpan a, EgSpan b);
bool eg_span_starts_with(EgSpan span, EgSpan prefix);
/* A big-endian unsigned number. False if the span is empty or the number needs over 32 bits. */
bool eg_span_to_uint(EgSpan span, uint32_t *value);
char *eg_span_to_hex(EgSpan span); /* upper case */

GBytes *eg_bytes_new(EgSpan span);
/* Takes over memory from g_malloc. */
GBytes *eg_bytes_take(void *data, size_t size);
/* NULL unless the text is pairs of hexadecimal digits, with any spaces between pairs. */
GBytes *eg_bytes_from_hex(const char *hex);
void eg_bytes_clear(GBytes **bytes);
/* An empty array that owns the GBytes added to it. */
GPtrArray *eg_bytes_array_new(void);

void eg_wipe(void *data, size_t size);
/* Wipes and frees a string. `g_autoptr(EgSecretText)` is g_autofree for personal data. */
typedef char EgSecretText;
void eg_secret_text_free(EgSecretText *text);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgSecretText, eg_secret_text_free)

/* A read that does not fit returns false and consumes nothing. */
typedef struct {
    EgSpan rest;
} EgCursor;

bool eg_cursor_done(const EgCursor *cursor);
bool eg_cursor_take(EgCursor *cursor, size_t size, EgSpan *span);
bool eg_cursor_skip(EgCursor *cursor, size_t size);
bool eg_cursor_byte(EgCursor *cursor, uint8_t *byte);
bool eg_cursor_uint(EgCursor *cursor, size_t width, uint32_t *value); /* big-endian */

/* Starts as `g_auto(EgBuffer) buffer = {0}`. */
typedef struct {
    uint8_t *data;
    size_t size;
    size_t capacity;
} EgBuffer;

/* Appends `size` zero bytes and returns where they start. */
uint8_t *eg_buffer_grow(EgBuffer *buffer, size_t size);
void eg_buffer_put(EgBuffer *buffer, EgSpan span);
void eg_buffer_put_byte(EgBuffer *buffer, uint8_t byte);
void eg_buffer_put_uint(EgBuffer *buffer, size_t width, size_t value); /* big-endian */
void eg_buffer_insert(EgBuffer *buffer, size_t offset, EgSpan span);
EgSpan eg_buffer_span(const EgBuffer *buffer);
/* Hands the content over and leaves the buffer empty. */
GBytes *eg_buffer_finish(EgBuffer *buffer);
void eg_buffer_clear(EgBuffer *buffer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgBuffer, eg_buffer_clear)
