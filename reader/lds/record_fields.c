#include "reader/lds/record_fields.h"

#include "reader/base/error.h"
#include "reader/base/text.h"
#include "reader/lds/coding.h"

#include <string.h>

static bool is_ascii_text(EgSpan value)
{
    for (size_t i = 0; i < value.size; i++)
        if (!g_ascii_isprint(value.data[i]))
            return false;
    return true;
}

static bool read_text(EgRecordFieldKind kind, EgSpan value, char *text)
{
    g_autoptr(EgSecretText) shown = kind == EG_RECORD_OPAQUE && !is_ascii_text(value)
                                        ? eg_span_to_hex(value)
                                        : eg_text_printable(eg_coding_trim(value));
    if (kind == EG_RECORD_CODE)
        g_strstrip(g_strdelimit(shown, "<", ' '));
    return g_strlcpy(text, shown, EG_LDS2_TEXT_SIZE) < EG_LDS2_TEXT_SIZE;
}

static bool read_value(EgRecordFieldKind kind, EgSpan value, void *member)
{
    EgLds2Number *number = member;
    switch (kind) {
    case EG_RECORD_DATE:
        return eg_coding_date(value, member) && eg_date_is_valid(*(EgDate *)member);
    case EG_RECORD_BIRTH_DATE:
        return eg_coding_date(value, member);
    case EG_RECORD_NUMBER:
        number->present = eg_span_to_uint(value, &number->value);
        return number->present;
    case EG_RECORD_STAY:
        if (value.size == 3)
            *(EgStay *)member = (EgStay){true, value.data[0], value.data[1], value.data[2]};
        return value.size == 3;
    case EG_RECORD_BYTES:
        *(EgSpan *)member = value;
        return true;
    default:
        return read_text(kind, value, member);
    }
}

static bool read_field(const EgRecordField *field, EgSpan objects, void *record, GError **error)
{
    EgCursor cursor = {objects};
    EgSpan value = EG_NO_BYTES;
    for (EgTlv tlv; eg_tlv_next(&cursor, &tlv);) {
        if (tlv.tag != field->tag)
            continue;
        if (value.data)
            return eg_fail(error, EG_ERROR_MALFORMED, "The record has its %s twice.", field->name);
        value = tlv.value;
    }
    if (!eg_cursor_done(&cursor))
        return eg_fail(error, EG_ERROR_MALFORMED, "The record's last field is cut short.");
    if (value.size == 0)
        return field->need != EG_RECORD_ESSENTIAL ||
               eg_fail(error, EG_ERROR_MALFORMED, "The record has no %s.", field->name);
    return read_value(field->kind, value, (char *)record + field->offset) ||
           eg_fail(error, EG_ERROR_MALFORMED, "The record's %s is malformed or too long.",
                   field->name);
}

bool eg_record_fields_read(const EgRecordField *fields, EgSpan objects, void *record,
                           GError **error)
{
    for (; fields->tag; fields++)
        if (!read_field(fields, objects, record, error))
            return false;
    return true;
}

static bool is_empty(EgRecordFieldKind kind, const void *member)
{
    switch (kind) {
    case EG_RECORD_DATE:
    case EG_RECORD_BIRTH_DATE:
        return ((const EgDate *)member)->year == 0;
    case EG_RECORD_NUMBER:
        return !((const EgLds2Number *)member)->present;
    case EG_RECORD_STAY:
        return !((const EgStay *)member)->present;
    case EG_RECORD_BYTES:
        return ((const EgSpan *)member)->size == 0;
    default:
        return *(const char *)member == '\0';
    }
}

static bool refuse(const EgRecordField *field, const char *fault, GError **error)
{
    return eg_fail(error, EG_ERROR_USAGE, "The %s %s.", field->name, fault);
}

static bool encode_text(const EgRecordField *field, const char *text, EgBuffer *value,
                        GError **error)
{
    g_autoptr(EgSecretText) printable = eg_text_printable(eg_span_text(text));
    if (strcmp(printable, text) != 0)
        return refuse(field, "must be UTF-8 text on one line", error);
    if (field->kind != EG_RECORD_CODE) {
        eg_buffer_put(value, eg_span_text(text));
        return true;
    }
    for (; *text; text++) {
        if (!g_ascii_isalnum(*text) && *text != '<' && *text != ' ')
            return refuse(field, "may hold only the letters A to Z, digits and <", error);
        eg_buffer_put_byte(value, (uint8_t)(*text == ' ' ? '<' : g_ascii_toupper(*text)));
    }
    while (value->size < field->size)
        eg_buffer_put_byte(value, '<');
    return true;
}

static bool encode_value(const EgRecordField *field, const void *member, EgBuffer *value,
                         GError **error)
{
    const EgDate *date = member;
    const EgLds2Number *number = member;
    const EgStay *stay = member;
    switch (field->kind) {
    case EG_RECORD_DATE:
    case EG_RECORD_BIRTH_DATE:
        if (!eg_date_is_valid(*date) && (field->kind == EG_RECORD_DATE || date->day != 0))
            return refuse(field, "is not a date", error);
        eg_coding_put_date(value, *date);
        return true;
    case EG_RECORD_NUMBER:
        if (number->value >> (8 * field->size))
            return eg_fail(error, EG_ERROR_USAGE, "The %s must be at most %u.", field->name,
                           (1U << (8 * field->size)) - 1);
        eg_buffer_put_uint(value, field->size, number->value);
        return true;
    case EG_RECORD_STAY:
        eg_buffer_put(value, EG_BYTES(stay->days, stay->months, stay->years));
        return true;
    case EG_RECORD_BYTES:
        eg_buffer_put(value, *(const EgSpan *)member);
        return true;
    default:
        return encode_text(field, member, value, error);
    }
}

bool eg_record_fields_put(const EgRecordField *fields, const void *record, EgBuffer *objects,
                          GError **error)
{
    for (const EgRecordField *field = fields; field->tag; field++) {
        const void *member = (const char *)record + field->offset;
        if (is_empty(field->kind, member) && field->need == EG_RECORD_OPTIONAL)
            continue;
        if (is_empty(field->kind, member) && field->need >= EG_RECORD_FILLED)
            return refuse(field, "is missing, and the record needs it", error);

        g_auto(EgBuffer) value = {0};
        if (!encode_value(field, member, &value, error))
            return false;
        if (value.size > field->size)
            return eg_fail(error, EG_ERROR_USAGE,
                           "The %s takes %zu bytes, and the record has room for %zu. Shorten it.",
                           field->name, value.size, field->size);
        eg_tlv_put(objects, field->tag, eg_buffer_span(&value));
    }
    return true;
}
