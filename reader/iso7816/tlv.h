/* BER-TLV (ISO/IEC 7816-4 section 6.3). Reading is as tolerant as BER; writing is DER. */
#pragma once

#include "reader/base/bytes.h"

#define EG_TLV_MAX_DEPTH 32

typedef uint32_t EgTag; /* as written: 0x30, 0x5F1F */

enum {
    EG_TAG_BOOLEAN = 0x01,
    EG_TAG_INTEGER = 0x02,
    EG_TAG_BIT_STRING = 0x03,
    EG_TAG_OCTET_STRING = 0x04,
    EG_TAG_NULL = 0x05,
    EG_TAG_OID = 0x06,
    EG_TAG_SEQUENCE = 0x30,
    EG_TAG_SET = 0x31,
};

typedef struct {
    EgTag tag;
    bool constructed;
    EgSpan value; /* without the end mark of an indefinite length */
    EgSpan whole; /* tag, length and value, as they were read */
} EgTlv;

/* These return false, and consume nothing, unless a whole object (with that tag) is next. */
bool eg_tlv_read(EgCursor *cursor, EgTlv *tlv);
bool eg_tlv_expect(EgCursor *cursor, EgTag tag, EgSpan *value);
bool eg_tlv_expect_uint(EgCursor *cursor, EgTag tag, uint32_t *value);

/* Skips the 00 and FF bytes that may stand between objects, then reads one. */
bool eg_tlv_next(EgCursor *cursor, EgTlv *tlv);

/* The value of the first object with this tag in a row of objects. Does not descend. */
bool eg_tlv_find(EgSpan objects, EgTag tag, EgSpan *value);

/* The whole size of the object that starts with `head`. False if `head` ends inside the header or
 * the length is indefinite. */
bool eg_tlv_size(EgSpan head, size_t *size);

void eg_tlv_put(EgBuffer *buffer, EgTag tag, EgSpan value);
/* In the fewest bytes; with EG_TAG_INTEGER, a zero byte keeps the number positive. */
void eg_tlv_put_uint(EgBuffer *buffer, EgTag tag, uint32_t value);
/* Makes all from `start` to the buffer's end the value of one object. */
void eg_tlv_wrap(EgBuffer *buffer, size_t start, EgTag tag);
GBytes *eg_tlv_new(EgTag tag, EgSpan value);
