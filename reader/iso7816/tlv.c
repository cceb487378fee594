#include "reader/iso7816/tlv.h"

enum {
    CONSTRUCTED = 0x20,
    LONG_TAG = 0x1F,
    MORE = 0x80,
};

typedef struct {
    EgTag tag;
    bool constructed;
    bool indefinite;
    uint32_t length;
} Header;

static bool read_header(EgCursor *cursor, Header *header)
{
    uint8_t byte;
    if (!eg_cursor_byte(cursor, &byte))
        return false;
    *header = (Header){.tag = byte, .constructed = byte & CONSTRUCTED};
    for (bool more = (byte & LONG_TAG) == LONG_TAG; more; more = byte & MORE) {
        if (header->tag >> 24 || !eg_cursor_byte(cursor, &byte))
            return false;
        header->tag = header->tag << 8 | byte;
    }

    if (!eg_cursor_byte(cursor, &byte))
        return false;
    if (byte > MORE)
        return eg_cursor_uint(cursor, byte - (size_t)MORE, &header->length);
    header->indefinite = byte == MORE;
    header->length = header->indefinite ? 0 : byte;
    return header->constructed || !header->indefinite;
}

/* Walks to just past the end mark of an indefinite length. */
static bool skip_indefinite(EgCursor *cursor)
{
    for (unsigned depth = 1; depth > 0;) {
        Header inner;
        if (eg_span_starts_with(cursor->rest, EG_BYTES(0, 0))) {
            eg_cursor_skip(cursor, 2);
            depth--;
        } else if (!read_header(cursor, &inner) || !eg_cursor_skip(cursor, inner.length) ||
                   (inner.indefinite && ++depth > EG_TLV_MAX_DEPTH)) {
            return false;
        }
    }
    return true;
}

bool eg_tlv_read(EgCursor *cursor, EgTlv *tlv)
{
    EgCursor ahead = *cursor;
    Header header;
    if (!read_header(&ahead, &header))
        return false;
    EgSpan content = ahead.rest;
    if (!(header.indefinite ? skip_indefinite(&ahead) : eg_cursor_skip(&ahead, header.length)))
        return false;

    content.size -= ahead.rest.size + (header.indefinite ? 2 : 0);
    *tlv = (EgTlv){.tag = header.tag, .constructed = header.constructed, .value = content};
    return eg_cursor_take(cursor, cursor->rest.size - ahead.rest.size, &tlv->whole);
}

bool eg_tlv_expect(EgCursor *cursor, EgTag tag, EgSpan *value)
{
    EgCursor ahead = *cursor;
    EgTlv tlv;
    if (!eg_tlv_read(&ahead, &tlv) || tlv.tag != tag)
        return false;
    *cursor = ahead;
    *value = tlv.value;
    return true;
}

bool eg_tlv_expect_uint(EgCursor *cursor, EgTag tag, uint32_t *value)
{
    EgCursor ahead = *cursor;
    EgSpan digits;
    if (!eg_tlv_expect(&ahead, tag, &digits) || !eg_span_to_uint(digits, value))
        return false;
    *cursor = ahead;
    return true;
}

bool eg_tlv_next(EgCursor *cursor, EgTlv *tlv)
{
    while (!eg_cursor_done(cursor) && (cursor->rest.data[0] == 0 || cursor->rest.data[0] == 0xFF))
        eg_cursor_skip(cursor, 1);
    return eg_tlv_read(cursor, tlv);
}

bool eg_tlv_find(EgSpan objects, EgTag tag, EgSpan *value)
{
    EgCursor cursor = {objects};
    for (EgTlv tlv; eg_tlv_next(&cursor, &tlv);) {
        if (tlv.tag == tag) {
            *value = tlv.value;
            return true;
        }
    }
    return false;
}

bool eg_tlv_size(EgSpan head, size_t *size)
{
    EgCursor cursor = {head};
    Header header;
    return read_header(&cursor, &header) && !header.indefinite &&
           g_size_checked_add(size, head.size - cursor.rest.size, header.length);
}

static size_t width_of(size_t value)
{
    return (g_bit_storage(value) + 7) / 8;
}

void eg_tlv_wrap(EgBuffer *buffer, size_t start, EgTag tag)
{
    size_t length = buffer->size - start;
    g_auto(EgBuffer) header = {0};
    eg_buffer_put_uint(&header, width_of(tag), tag);
    if (length >= MORE)
        eg_buffer_put_byte(&header, (uint8_t)(MORE | width_of(length)));
    eg_buffer_put_uint(&header, width_of(length), length);
    eg_buffer_insert(buffer, start, eg_buffer_span(&header));
}

void eg_tlv_put(EgBuffer *buffer, EgTag tag, EgSpan value)
{
    size_t start = buffer->size;
    eg_buffer_put(buffer, value);
    eg_tlv_wrap(buffer, start, tag);
}

void eg_tlv_put_uint(EgBuffer *buffer, EgTag tag, uint32_t value)
{
    size_t start = buffer->size;
    bool sign_byte = tag == EG_TAG_INTEGER && g_bit_storage(value) % 8 == 0;
    eg_buffer_put_uint(buffer, width_of(value) + (sign_byte ? 1 : 0), value);
    eg_tlv_wrap(buffer, start, tag);
}

GBytes *eg_tlv_new(EgTag tag, EgSpan value)
{
    g_auto(EgBuffer) buffer = {0};
    eg_tlv_put(&buffer, tag, value);
    return eg_buffer_finish(&buffer);
}
