/* The fields of an LDS2 record, read and written after a table. For lds2.c only. */
#pragma once

#include "reader/iso7816/tlv.h"
#include "reader/lds/lds2.h"

/* Each kind's comment names its type in the record's struct, and what a builder takes. */
typedef enum {
    EG_RECORD_TEXT,       /* EgLds2Text: printable UTF-8 */
    EG_RECORD_CODE,       /* EgLds2Text: letters and digits, padded with fillers to `size` */
    EG_RECORD_OPAQUE,     /* EgLds2Text: text, or binary shown in hexadecimal */
    EG_RECORD_DATE,       /* EgDate */
    EG_RECORD_BIRTH_DATE, /* EgDate, perhaps partial */
    EG_RECORD_NUMBER,     /* EgLds2Number, in `size` bytes */
    EG_RECORD_STAY,       /* EgStay */
    EG_RECORD_BYTES,      /* EgSpan */
} EgRecordFieldKind;

typedef enum {
    EG_RECORD_OPTIONAL,
    EG_RECORD_MANDATORY, /* always written, if need be empty; may be missing when read */
    EG_RECORD_FILLED,    /* the same, but never written empty */
    EG_RECORD_ESSENTIAL, /* the record means nothing without it */
} EgRecordFieldNeed;

typedef struct {
    EgTag tag;
    const char *name;
    EgRecordFieldKind kind;
    EgRecordFieldNeed need;
    size_t size; /* the most bytes that are written */
    size_t offset;
} EgRecordField;

/* `fields` ends with a tag of 0. */
bool eg_record_fields_read(const EgRecordField *fields, EgSpan objects, void *record,
                           GError **error);
bool eg_record_fields_put(const EgRecordField *fields, const void *record, EgBuffer *objects,
                          GError **error);
