#include "reader/lds/lds2.h"

#include "reader/base/error.h"
#include "reader/iso7816/oid.h"
#include "reader/lds/record_fields.h"
#include "reader/lds/signed_data.h"

#include <string.h>

#define OID_COUNTRY_NAME "2.5.4.6"

enum {
    TAG_TRAVEL_STATE = 0x5F44,
    TAG_TRAVEL_RECORD = 0x73,
    TAG_VISA_STATE = 0x5F28,
    TAG_VISA = 0x71,
    TAG_CERTIFICATE_NUMBER = 0x5F38,
    TAG_CERTIFICATE_REFERENCE = 0x5F3A,
    TAG_CERTIFICATE = 0x72,
    TAG_BIOMETRIC_TEMPLATE = 0x7F2E,
    TAG_BIOMETRIC_DATA = 0x5F2E,
};

#define FIELD(type, tag, member, name, kind, need, size)                                           \
    {                                                                                              \
        tag, name, EG_RECORD_##kind, EG_RECORD_##need, size, offsetof(type, member)                \
    }
#define TRAVEL(...) FIELD(EgTravelRecord, __VA_ARGS__)
#define VISA(...) FIELD(EgVisa, __VA_ARGS__)

/* Table 86. */
static const EgRecordField travel_fields[] = {
    TRAVEL(TAG_TRAVEL_STATE, state, "State", CODE, ESSENTIAL, 3),
    TRAVEL(0x5F4C, visa_status, "visa status", TEXT, OPTIONAL, 50),
    TRAVEL(0x5F45, date, "travel date", DATE, ESSENTIAL, 8),
    TRAVEL(0x5F4B, authority, "inspection authority", TEXT, FILLED, 10),
    TRAVEL(0x5F46, location, "inspection location", TEXT, FILLED, 10),
    TRAVEL(0x5F4A, inspector, "inspector reference", TEXT, FILLED, 20),
    TRAVEL(0x5F4D, result, "result of inspection", TEXT, OPTIONAL, 50),
    TRAVEL(0x5F49, mode, "mode of travel", CODE, OPTIONAL, 1),
    TRAVEL(0x5F48, stay_days, "duration of stay", NUMBER, OPTIONAL, 2),
    TRAVEL(0x5F4E, conditions, "text of the conditions", TEXT, OPTIONAL, 50),
    {0},
};

/* Table 90, whose sizes for 5F71, 5F72 and 5F1F would not hold the MRZs that they are for. */
static const EgRecordField visa_fields[] = {
    VISA(TAG_VISA_STATE, state, "issuing State", CODE, ESSENTIAL, 3),
    VISA(0x43, document_type, "document type", CODE, FILLED, 2),
    VISA(0x5F71, mrv_a, "machine readable visa of type A", OPAQUE, OPTIONAL, 88),
    VISA(0x5F72, mrv_b, "machine readable visa of type B", OPAQUE, OPTIONAL, 72),
    VISA(0x5F73, entries, "number of entries", NUMBER, OPTIONAL, 1),
    VISA(0x5F74, stay, "duration of stay", STAY, OPTIONAL, 3),
    VISA(0x5F75, passport_number, "passport number", CODE, OPTIONAL, 9),
    VISA(0x5F76, category, "visa category", BYTES, OPTIONAL, 4),
    VISA(0x5F77, territory, "territory", BYTES, OPTIONAL, 8),
    VISA(0x49, place_of_issue, "place of issue", TEXT, FILLED, 50),
    VISA(0x5F25, valid_from, "effective date", DATE, ESSENTIAL, 8),
    VISA(0x5F24, valid_until, "date of expiry", DATE, ESSENTIAL, 8),
    VISA(0x5A, document_number, "visa number", CODE, FILLED, 9),
    VISA(0x5F32, endorsements, "text of the endorsements", TEXT, OPTIONAL, 50),
    VISA(0x5B, full_name, "holder's name", TEXT, FILLED, 50),
    VISA(0x5F33, surname, "surname", TEXT, FILLED, 50),
    VISA(0x5F34, given_names, "given name", TEXT, MANDATORY, 50),
    VISA(0x5F35, sex, "sex", CODE, MANDATORY, 1),
    VISA(0x5F2B, birth_date, "date of birth", BIRTH_DATE, MANDATORY, 8),
    VISA(0x5F2C, nationality, "nationality", CODE, FILLED, 3),
    VISA(0x5F1F, mrz, "MRZ", TEXT, MANDATORY, 90),
    VISA(0x5F40, biometrics_file, "reference to a biometric file", NUMBER, OPTIONAL, 2),
    {0},
};

/* Travel records and visas have one shape: the State, the signed object, and the seal. */
typedef struct {
    EgTag state_tag;
    EgTag tag;
    const EgRecordField *fields;
} Shape;

static const Shape travel_shape = {TAG_TRAVEL_STATE, TAG_TRAVEL_RECORD, travel_fields};
static const Shape visa_shape = {TAG_VISA_STATE, TAG_VISA, visa_fields};

/* Reads the signed object and the seal after it. */
static bool read_sealed(EgCursor *objects, EgTag tag, EgSpan *value, EgSeal *seal)
{
    EgTlv object;
    if (!eg_tlv_read(objects, &object) || object.tag != tag)
        return false;
    *value = object.value;
    seal->signed_object = object.whole;
    return eg_seal_read(objects, seal);
}

static bool read_outer_state(EgCursor *objects, EgTag tag, EgSeal *seal)
{
    EgSpan state;
    if (!eg_tlv_expect(objects, tag, &state) || state.size >= sizeof seal->outer_state)
        return false;
    for (size_t i = 0; i < state.size; i++) {
        if (!g_ascii_isprint(state.data[i]))
            return false;
        seal->outer_state[i] = (char)(state.data[i] == '<' ? ' ' : state.data[i]);
    }
    g_strstrip(seal->outer_state);
    return true;
}

static bool parse(const Shape *shape, EgSpan bytes, void *record, EgSeal *seal, GError **error)
{
    EgCursor objects = {bytes};
    EgSpan fields;
    if (!read_outer_state(&objects, shape->state_tag, seal) ||
        !read_sealed(&objects, shape->tag, &fields, seal))
        return eg_fail(error, EG_ERROR_MALFORMED,
                       "The record is cut short, or is not the four objects %X, %X, 5F37 and 5F38.",
                       shape->state_tag, shape->tag);
    return eg_record_fields_read(shape->fields, fields, record, error);
}

static bool check(const Shape *shape, const void *record, GError **error)
{
    g_auto(EgBuffer) fields = {0};
    return eg_record_fields_put(shape->fields, record, &fields, error);
}

static GBytes *build(const Shape *shape, const void *record, const EgSealing *sealing,
                     GError **error)
{
    g_auto(EgBuffer) fields = {0};
    EgSpan state;
    if (!eg_record_fields_put(shape->fields, record, &fields, error) ||
        !eg_tlv_find(eg_buffer_span(&fields), shape->state_tag, &state))
        return NULL;
    g_autoptr(GBytes) object = eg_tlv_new(shape->tag, eg_buffer_span(&fields));

    g_auto(EgBuffer) out = {0};
    eg_tlv_put(&out, shape->state_tag, state);
    eg_buffer_put(&out, eg_span(object));
    return eg_seal_put(&out, eg_span(object), sealing, error) ? eg_buffer_finish(&out) : NULL;
}

bool eg_travel_record_parse(EgSpan bytes, EgTravelRecord *record, GError **error)
{
    *record = (EgTravelRecord){0};
    return parse(&travel_shape, bytes, record, &record->seal, error);
}

bool eg_travel_record_check(const EgTravelRecord *record, GError **error)
{
    return check(&travel_shape, record, error);
}

GBytes *eg_travel_record_build(const EgTravelRecord *record, const EgSealing *sealing,
                               GError **error)
{
    return build(&travel_shape, record, sealing, error);
}

bool eg_visa_parse(EgSpan bytes, EgVisa *visa, GError **error)
{
    *visa = (EgVisa){0};
    return parse(&visa_shape, bytes, visa, &visa->seal, error);
}

bool eg_visa_check(const EgVisa *visa, GError **error)
{
    return check(&visa_shape, visa, error);
}

GBytes *eg_visa_build(const EgVisa *visa, const EgSealing *sealing, GError **error)
{
    return build(&visa_shape, visa, sealing, error);
}

bool eg_certificate_record_parse(EgSpan bytes, EgCertificateRecord *record, GError **error)
{
    EgCursor objects = {bytes};
    EgTlv certificate;
    if (!eg_tlv_expect(&objects, TAG_CERTIFICATE_REFERENCE, &record->reference) ||
        !eg_tlv_read(&objects, &certificate) || certificate.tag != TAG_CERTIFICATE)
        return eg_fail(error, EG_ERROR_MALFORMED,
                       "The certificate's record is cut short, or is not the objects 5F3A and 72.");
    record->certificate = certificate.value;
    return true;
}

static bool find_country(EgSpan name, EgSpan *country)
{
    EgCursor parts = {0};
    eg_tlv_expect(&(EgCursor){name}, EG_TAG_SEQUENCE, &parts.rest);
    for (EgCursor part; eg_tlv_expect(&parts, EG_TAG_SET, &part.rest);) {
        for (EgCursor pair; eg_tlv_expect(&part, EG_TAG_SEQUENCE, &pair.rest);) {
            EgSpan type;
            EgTlv value;
            if (eg_tlv_expect(&pair, EG_TAG_OID, &type) && eg_oid_is(type, OID_COUNTRY_NAME) &&
                eg_tlv_read(&pair, &value)) {
                *country = value.value;
                return true;
            }
        }
    }
    return false;
}

GBytes *eg_certificate_record_build(EgSpan certificate, GError **error)
{
    EgSpan issuer;
    EgSpan serial;
    EgSpan country;
    if (certificate.size > EG_MAX_LDS2_CERTIFICATE_SIZE)
        return eg_fail_null(error, EG_ERROR_LIMIT,
                            "The signer's certificate has %zu bytes, over the limit of %zu that a "
                            "chip stores. Have it issued with short names under an EC key.",
                            certificate.size, EG_MAX_LDS2_CERTIFICATE_SIZE);
    if (!eg_certificate_identify(certificate, &issuer, &serial, error))
        return NULL;
    if (!find_country(issuer, &country))
        return eg_fail_null(error, EG_ERROR_MALFORMED,
                            "The signer's certificate names no country as its issuer.");

    g_auto(EgBuffer) record = {0};
    eg_buffer_put(&record, country);
    eg_buffer_put(&record, serial);
    eg_tlv_wrap(&record, 0, TAG_CERTIFICATE_REFERENCE);
    eg_tlv_put(&record, TAG_CERTIFICATE, certificate);
    return eg_buffer_finish(&record);
}

bool eg_biometric_parse(EgSpan file, EgBiometric *biometric, GError **error)
{
    *biometric = (EgBiometric){0};
    EgCursor objects;
    return (eg_tlv_expect(&(EgCursor){file}, TAG_BIOMETRIC_TEMPLATE, &objects.rest) &&
            read_sealed(&objects, TAG_BIOMETRIC_DATA, &biometric->data, &biometric->seal)) ||
           eg_fail(error, EG_ERROR_MALFORMED,
                   "The biometric file is cut short, or is not 5F2E, 5F37 and 5F38 inside 7F2E.");
}

GBytes *eg_biometric_build(EgSpan data, const EgSealing *sealing, GError **error)
{
    g_autoptr(GBytes) object = eg_tlv_new(TAG_BIOMETRIC_DATA, data);
    g_auto(EgBuffer) objects = {0};
    eg_buffer_put(&objects, eg_span(object));
    if (!eg_seal_put(&objects, eg_span(object), sealing, error))
        return NULL;
    return eg_tlv_new(TAG_BIOMETRIC_TEMPLATE, eg_buffer_span(&objects));
}

bool eg_records_next(EgRecordFile file, EgCursor *answer, EgSpan *record)
{
    bool certificates = file == eg_certificates_of(eg_record_file_info(file)->application);
    EgTag first = certificates               ? TAG_CERTIFICATE_REFERENCE
                  : file == EG_RECORDS_VISAS ? TAG_VISA_STATE
                                             : TAG_TRAVEL_STATE;
    EgTag last = certificates ? TAG_CERTIFICATE : TAG_CERTIFICATE_NUMBER;

    EgCursor ahead = *answer;
    EgSpan value;
    if (!eg_tlv_expect(&ahead, first, &value))
        return false;
    for (EgTlv object; eg_tlv_read(&ahead, &object) && object.tag != first;)
        if (object.tag == last)
            return eg_cursor_take(answer, answer->rest.size - ahead.rest.size, record);
    return false;
}
