/* From the signed content of a deviation or defect list to rows of the store. */
#include "verify/deviation.h"

#include "reader/base/text.h"
#include "reader/iso7816/oid.h"
#include "verify/outcome.h"

enum {
    TAG_PRINTABLE_STRING = 0x13,
    TAG_GENERALIZED_TIME = 0x18,
    TAG_FIRST = 0x80, /* [0], primitive */
    CONSTRUCTED = 0x20,
};

/* The context tags of DeviationDocuments. */
enum {
    BY_CODE = 0x80,
    BY_SERIAL = 0xA1,
    BY_KEY_ID = 0x82,
    BY_DIGEST = 0x83,
    BY_DATE = 0xA4,
    BY_NUMBER = 0xA5,
};

/* Which documents an entry is about. */
typedef struct {
    char *signer;
    char *code;
    EgTime first_issued;
    EgTime last_issued;
    bool by_number;
    EgSpan numbers;
} Criteria;

static void criteria_clear(Criteria *criteria)
{
    g_free(criteria->signer);
    g_free(criteria->code);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Criteria, criteria_clear)

/* As in EgMrz: no fillers at the ends, and spaces for the others. */
static char *mrz_text(EgSpan value)
{
    return g_strstrip(g_strdelimit(eg_text_printable(value), "<", ' '));
}

/* Issuers read "implicit tags" both ways, so one more wrapper may stand around a value. */
static EgSpan unwrapped(EgSpan value, EgTag tag)
{
    EgCursor cursor = {value};
    EgSpan inner;
    return eg_tlv_expect(&cursor, tag, &inner) && eg_cursor_done(&cursor) ? inner : value;
}

static char *read_issuer_and_serial(EgSpan value)
{
    EgCursor cursor = {unwrapped(value, EG_TAG_SEQUENCE)};
    EgTlv name;
    EgName issuer;
    EgSpan number;
    if (!eg_tlv_read(&cursor, &name) || !eg_name_parse(name.whole, &issuer) ||
        !eg_tlv_expect(&cursor, EG_TAG_INTEGER, &number))
        return NULL;
    g_autofree char *serial = eg_serial_text(number);
    return eg_deviation_signer_by_serial(&issuer, serial);
}

static char *read_key_id(EgSpan value)
{
    g_autofree char *hex = eg_span_to_hex(value);
    return eg_deviation_signer_by_key_id(hex);
}

static bool read_time(EgCursor *cursor, EgTime *time)
{
    EgSpan value;
    EgDate date;
    if (!eg_tlv_expect(cursor, TAG_GENERALIZED_TIME, &value))
        return false;
    g_autofree char *digits = eg_text_printable(eg_span_slice(value, 0, 8));
    if (!eg_date_parse(digits, &date))
        return false;
    *time = eg_date_start(date) + EG_DAY / 2;
    return true;
}

static bool set_once(char **field, char *value)
{
    bool first = !*field && value;
    g_free(*field);
    *field = value;
    return first;
}

/* A criterion that is not understood spoils its entry, which would otherwise match too much. */
static bool read_criterion(const EgTlv *tlv, Criteria *criteria)
{
    EgCursor period = {unwrapped(tlv->value, EG_TAG_SEQUENCE)};
    switch (tlv->tag) {
    case BY_CODE:
        return set_once(&criteria->code, mrz_text(tlv->value));
    case BY_SERIAL:
        return set_once(&criteria->signer, read_issuer_and_serial(tlv->value));
    case BY_KEY_ID:
        return set_once(&criteria->signer, read_key_id(tlv->value));
    case BY_DIGEST:
        return set_once(&criteria->signer, eg_deviation_signer_by_digest(tlv->value));
    case BY_DATE:
        return read_time(&period, &criteria->first_issued) &&
               read_time(&period, &criteria->last_issued);
    case BY_NUMBER:
        criteria->by_number = true;
        criteria->numbers = unwrapped(tlv->value, EG_TAG_SET);
        return true;
    default:
        return false;
    }
}

static bool read_documents(EgCursor *entry, Criteria *criteria)
{
    EgCursor documents;
    if (!eg_tlv_expect(entry, EG_TAG_SEQUENCE, &documents.rest))
        return false;
    for (EgTlv tlv; eg_tlv_read(&documents, &tlv);)
        if (!read_criterion(&tlv, criteria))
            return false;
    return eg_cursor_done(&documents);
}

/* A defect names its signer as CMS does. */
static bool read_defective_signer(EgCursor *entry, Criteria *criteria)
{
    EgSpan value;
    if (eg_tlv_expect(entry, EG_TAG_SEQUENCE, &value))
        criteria->signer = read_issuer_and_serial(value);
    else if (eg_tlv_expect(entry, TAG_FIRST, &value))
        criteria->signer = read_key_id(value);
    return criteria->signer != NULL;
}

/* Parameters that name data groups are numbers, alone or in a set. */
static EgFileSet groups_in(EgSpan parameters, unsigned depth)
{
    EgFileSet groups = 0;
    EgCursor cursor = {parameters};
    for (EgTlv tlv; depth > 0 && eg_tlv_read(&cursor, &tlv);) {
        uint32_t group;
        if (tlv.constructed)
            groups |= groups_in(tlv.value, depth - 1);
        else if ((tlv.tag == EG_TAG_INTEGER || tlv.tag == TAG_FIRST) &&
                 eg_span_to_uint(tlv.value, &group))
            groups |= EG_FILE_BIT(group <= EG_FILE_DG16 ? group : EG_FILE_SOD);
    }
    return groups;
}

static bool store_description(EgStore *store, int64_t source, unsigned number,
                              const Criteria *criteria, EgSpan value)
{
    EgCursor cursor = {unwrapped(value, EG_TAG_SEQUENCE)};
    EgSpan words = {0};
    EgSpan type;
    EgTlv parameters = {0};
    eg_tlv_expect(&cursor, TAG_PRINTABLE_STRING, &words);
    if (!eg_tlv_expect(&cursor, EG_TAG_OID, &type))
        return false;
    if (eg_tlv_read(&cursor, &parameters) && (parameters.tag | CONSTRUCTED) == 0xA1)
        parameters.whole = EG_NO_BYTES; /* [1] is for national use */
    g_autofree char *description = eg_text_printable(words);
    eg_store_change(
        store, "INSERT INTO deviation VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        EG_PARAMETERS({.number = source}, {.number = number},
                      {.text = criteria->signer ? criteria->signer : ""},
                      {.text = criteria->code ? criteria->code : ""},
                      {.number = criteria->first_issued}, {.number = criteria->last_issued},
                      {.number = criteria->by_number}, {.text = eg_oid_text(type).text},
                      {.number = groups_in(parameters.whole, 3)}, {.text = description}));
    return true;
}

static unsigned store_numbers(EgStore *store, int64_t source, unsigned entry, EgSpan numbers)
{
    unsigned count = 0;
    EgCursor cursor = {numbers};
    for (EgTlv tlv; eg_tlv_read(&cursor, &tlv); count++) {
        g_autofree char *number = mrz_text(tlv.value);
        eg_store_change(store, "INSERT OR IGNORE INTO deviation_number VALUES (?, ?, ?)",
                        EG_PARAMETERS({.number = source}, {.number = entry}, {.text = number}));
    }
    return count;
}

static bool store_entry(EgStore *store, int64_t source, EgSourceKind kind, EgCursor entry,
                        EgDeviationCounts *counts)
{
    unsigned number = counts->entries + counts->skipped + 1;
    g_auto(Criteria) criteria = {0};
    EgCursor descriptions;
    bool read = kind == EG_SOURCE_DEFECT_LIST ? read_defective_signer(&entry, &criteria)
                                              : read_documents(&entry, &criteria);
    if (!read || !eg_tlv_find(entry.rest, EG_TAG_SET, &descriptions.rest))
        return false;
    bool stored = false;
    for (EgTlv tlv; eg_tlv_read(&descriptions, &tlv);)
        stored |= store_description(store, source, number, &criteria, tlv.value);
    if (stored)
        counts->numbers += store_numbers(store, source, number, criteria.numbers);
    return stored;
}

static bool find_entries(EgSpan content, EgCursor *entries)
{
    EgSpan list;
    return eg_tlv_expect(&(EgCursor){content}, EG_TAG_SEQUENCE, &list) &&
           eg_tlv_find(list, EG_TAG_SET, &entries->rest);
}

bool eg_deviation_list_is_sound(EgSpan content)
{
    return find_entries(content, &(EgCursor){0});
}

EgDeviationCounts eg_deviation_list_store(EgStore *store, int64_t source, EgSourceKind kind,
                                          EgSpan content)
{
    EgDeviationCounts counts = {0};
    EgCursor entries = {0};
    find_entries(content, &entries);
    for (EgTlv entry; eg_tlv_read(&entries, &entry);) {
        if (store_entry(store, source, kind, (EgCursor){entry.value}, &counts))
            counts.entries++;
        else
            counts.skipped++;
    }
    counts.skipped += !eg_cursor_done(&entries);
    return counts;
}
