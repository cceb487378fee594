#include "reader/lds/signed_data.h"

#include "reader/base/error.h"
#include "reader/iso7816/oid.h"
#include "reader/lds/coding.h"

#define OID_SIGNED_DATA "1.2.840.113549.1.7.2"
#define OID_CONTENT_TYPE "1.2.840.113549.1.9.3"
#define OID_MESSAGE_DIGEST "1.2.840.113549.1.9.4"
#define OID_SIGNING_TIME "1.2.840.113549.1.9.5"

enum {
    TAG_UTC_TIME = 0x17,
    TAG_GENERALIZED_TIME = 0x18,
    TAG_OCTET_PIECES = 0x24,
    TAG_KEY_ID = 0x80,
    TAG_0 = 0xA0,
    TAG_1 = 0xA1,
    FIRST_UTC_YEAR = 1950,
};

static bool malformed(const char *part, GError **error)
{
    return eg_fail(error, EG_ERROR_MALFORMED, "The signed data's %s is cut short or malformed.",
                   part);
}

static bool enter(EgCursor *outer, EgTag tag, EgCursor *inner)
{
    return eg_tlv_expect(outer, tag, &inner->rest);
}

/* Reads as far as the content, and leaves `fields` at the certificates. */
static bool read_head(EgSpan content_info, EgCursor *fields, EgSpan *type, EgTlv *content,
                      GError **error)
{
    EgCursor info;
    EgCursor wrapped;
    EgCursor encapsulated;
    EgSpan skipped;
    if (!enter(&(EgCursor){content_info}, EG_TAG_SEQUENCE, &info) ||
        !eg_tlv_expect(&info, EG_TAG_OID, &skipped) || !eg_oid_is(skipped, OID_SIGNED_DATA) ||
        !enter(&info, TAG_0, &wrapped) || !enter(&wrapped, EG_TAG_SEQUENCE, fields) ||
        !eg_tlv_expect(fields, EG_TAG_INTEGER, &skipped) ||
        !eg_tlv_expect(fields, EG_TAG_SET, &skipped))
        return eg_fail(error, EG_ERROR_MALFORMED, "It is not CMS signed data, or is cut short.");
    if (!enter(fields, EG_TAG_SEQUENCE, &encapsulated) ||
        !eg_tlv_expect(&encapsulated, EG_TAG_OID, type) || !enter(&encapsulated, TAG_0, &wrapped) ||
        !eg_tlv_read(&wrapped, content) || !eg_cursor_done(&wrapped))
        return malformed("content", error);
    return true;
}

/* BER lets an OCTET STRING come in pieces, and those in pieces again (Q40). */
static bool join(const EgTlv *octets, unsigned depth, EgBuffer *joined)
{
    if (octets->tag == EG_TAG_OCTET_STRING) {
        eg_buffer_put(joined, octets->value);
        return true;
    }
    if (octets->tag != TAG_OCTET_PIECES || depth == EG_TLV_MAX_DEPTH)
        return false;
    EgCursor pieces = {octets->value};
    for (EgTlv piece; eg_tlv_read(&pieces, &piece);)
        if (!join(&piece, depth + 1, joined))
            return false;
    return eg_cursor_done(&pieces);
}

bool eg_signed_data_peek(EgSpan content_info, EgSpan *content, GError **error)
{
    EgCursor fields;
    EgSpan type;
    EgTlv octets;
    if (!read_head(content_info, &fields, &type, &octets, error))
        return false;
    EgCursor pieces = {octets.tag == TAG_OCTET_PIECES ? octets.value : octets.whole};
    return (eg_tlv_expect(&pieces, EG_TAG_OCTET_STRING, content) && eg_cursor_done(&pieces)) ||
           eg_fail(error, EG_ERROR_MALFORMED, "The signed data's content is not in one piece.");
}

static bool read_time(const EgTlv *value, EgTime *time)
{
    g_auto(EgBuffer) text = {0};
    if (value->tag == TAG_UTC_TIME && value->value.size > 0) /* RFC 5652, 11.3 */
        eg_buffer_put(&text, eg_span_text(value->value.data[0] < '5' ? "20" : "19"));
    else if (value->tag != TAG_GENERALIZED_TIME)
        return false;
    eg_buffer_put(&text, value->value);
    return eg_coding_time(eg_buffer_span(&text), time);
}

/* An attribute with two values, or one that comes twice, could be read in two ways. */
static bool take_once(EgCursor values, EgTag tag, EgSpan *value)
{
    return !value->data && eg_tlv_expect(&values, tag, value) && eg_cursor_done(&values);
}

static bool read_attributes(EgCursor attributes, EgSignerInfo *signer)
{
    for (EgCursor attribute; enter(&attributes, EG_TAG_SEQUENCE, &attribute);) {
        EgSpan type;
        EgCursor values;
        EgTlv time;
        if (!eg_tlv_expect(&attribute, EG_TAG_OID, &type) ||
            !enter(&attribute, EG_TAG_SET, &values))
            return false;
        if (eg_oid_is(type, OID_CONTENT_TYPE) &&
            !take_once(values, EG_TAG_OID, &signer->content_type))
            return false;
        if (eg_oid_is(type, OID_MESSAGE_DIGEST) &&
            !take_once(values, EG_TAG_OCTET_STRING, &signer->message_digest))
            return false;
        if (eg_oid_is(type, OID_SIGNING_TIME))
            signer->has_signing_time =
                eg_tlv_read(&values, &time) && read_time(&time, &signer->signing_time);
    }
    return eg_cursor_done(&attributes) && signer->content_type.data && signer->message_digest.data;
}

static bool read_signer_id(EgCursor *fields, EgSignerInfo *signer)
{
    EgCursor id;
    EgTlv issuer;
    if (eg_tlv_expect(fields, TAG_KEY_ID, &signer->key_id))
        return true;
    if (enter(fields, TAG_0, &id)) /* the same, tagged explicitly */
        return eg_tlv_expect(&id, EG_TAG_OCTET_STRING, &signer->key_id);
    if (!enter(fields, EG_TAG_SEQUENCE, &id) || !eg_tlv_read(&id, &issuer))
        return false;
    signer->issuer = issuer.whole;
    return issuer.tag == EG_TAG_SEQUENCE && eg_tlv_expect(&id, EG_TAG_INTEGER, &signer->serial);
}

static bool read_signer(EgCursor fields, EgSignerInfo *signer)
{
    EgSpan value;
    if (!eg_tlv_expect(&fields, EG_TAG_INTEGER, &value) || !read_signer_id(&fields, signer) ||
        !eg_hash_algorithm_read(&fields, &signer->digest))
        return false;

    EgSpan before = fields.rest;
    EgCursor attributes;
    if (enter(&fields, TAG_0, &attributes)) {
        signer->attributes = eg_span_slice(before, 0, before.size - fields.rest.size);
        if (!read_attributes(attributes, signer))
            return false;
    }
    if (!eg_tlv_expect(&fields, EG_TAG_SEQUENCE, &value))
        return false;
    eg_signature_algorithm_parse(value, signer->digest, &signer->algorithm);
    return eg_tlv_expect(&fields, EG_TAG_OCTET_STRING, &signer->signature);
}

static bool read_certificates(EgCursor *fields, EgSignedData *data, GError **error)
{
    EgCursor certificates;
    if (!enter(fields, TAG_0, &certificates))
        return true;
    for (EgTlv certificate; eg_tlv_read(&certificates, &certificate);) {
        if (data->certificate_count == EG_MAX_ENCLOSED_CERTIFICATES)
            return eg_fail(error, EG_ERROR_LIMIT,
                           "The signed data encloses more than the limit of %u certificates.",
                           EG_MAX_ENCLOSED_CERTIFICATES);
        if (certificate.tag == EG_TAG_SEQUENCE)
            data->certificates[data->certificate_count++] = certificate.whole;
    }
    return eg_cursor_done(&certificates) || malformed("list of certificates", error);
}

static bool read_signers(EgCursor *fields, EgSignedData *data, GError **error)
{
    EgCursor signers;
    EgCursor revocation_lists;
    enter(fields, TAG_1, &revocation_lists);
    if (!enter(fields, EG_TAG_SET, &signers))
        return malformed("list of signers", error);
    for (EgCursor signer; enter(&signers, EG_TAG_SEQUENCE, &signer);) {
        if (data->signer_count == EG_MAX_SIGNERS)
            return eg_fail(error, EG_ERROR_LIMIT,
                           "The signed data has more than the limit of %u signers.",
                           EG_MAX_SIGNERS);
        if (!read_signer(signer, &data->signers[data->signer_count++]))
            return malformed("signer information", error);
    }
    return (data->signer_count > 0 && eg_cursor_done(&signers)) ||
           malformed("list of signers", error);
}

bool eg_signed_data_parse(EgSpan content_info, EgSignedData *data, GError **error)
{
    *data = (EgSignedData){0};
    EgSignedData parsed = {0};
    EgCursor fields;
    EgTlv octets;
    g_auto(EgBuffer) content = {0};
    if (!read_head(content_info, &fields, &parsed.content_type, &octets, error))
        return false;
    if (!join(&octets, 0, &content))
        return malformed("content", error);
    if (!read_certificates(&fields, &parsed, error) || !read_signers(&fields, &parsed, error))
        return false;
    parsed.content = eg_buffer_finish(&content);
    *data = parsed;
    return true;
}

void eg_signed_data_clear(EgSignedData *data)
{
    eg_bytes_clear(&data->content);
}

/* RFC 5652, 5.4. */
GBytes *eg_signed_data_message(const EgSignedData *data, const EgSignerInfo *signer)
{
    EgSpan attributes;
    if (!eg_tlv_expect(&(EgCursor){signer->attributes}, TAG_0, &attributes))
        return g_bytes_ref(data->content);
    return eg_tlv_new(EG_TAG_SET, attributes);
}

bool eg_certificate_identify(EgSpan certificate, EgSpan *issuer, EgSpan *serial, GError **error)
{
    EgCursor outer;
    EgCursor fields;
    EgSpan skipped;
    EgTlv name;
    if (enter(&(EgCursor){certificate}, EG_TAG_SEQUENCE, &outer) &&
        enter(&outer, EG_TAG_SEQUENCE, &fields)) {
        eg_tlv_expect(&fields, TAG_0, &skipped);
        if (eg_tlv_expect(&fields, EG_TAG_INTEGER, serial) &&
            eg_tlv_expect(&fields, EG_TAG_SEQUENCE, &skipped) && eg_tlv_read(&fields, &name)) {
            *issuer = name.whole;
            return true;
        }
    }
    return eg_fail(error, EG_ERROR_MALFORMED, "The signer's certificate is not X.509 in DER.");
}

static void put_attribute(EgBuffer *buffer, const char *type, EgSpan value)
{
    size_t start = buffer->size;
    eg_oid_put(buffer, EG_TAG_OID, type);
    eg_tlv_put(buffer, EG_TAG_SET, value);
    eg_tlv_wrap(buffer, start, EG_TAG_SEQUENCE);
}

static GBytes *encode_time(EgTime time)
{
    g_autoptr(GDateTime) moment = g_date_time_new_from_unix_utc(time);
    bool short_form = g_date_time_get_year(moment) < FIRST_UTC_YEAR + 100;
    g_autofree char *text = g_date_time_format(moment, "%Y%m%d%H%M%SZ");
    return short_form ? eg_tlv_new(TAG_UTC_TIME, eg_span_text(text + 2))
                      : eg_tlv_new(TAG_GENERALIZED_TIME, eg_span_text(text));
}

/* From the shortest to the longest, which is the order of DER. */
static void put_attributes(EgBuffer *buffer, EgSpan type, EgSpan content, const EgSigning *signing)
{
    put_attribute(buffer, OID_CONTENT_TYPE, type);
    if (signing->time) {
        g_autoptr(GBytes) time = encode_time(signing->time);
        put_attribute(buffer, OID_SIGNING_TIME, eg_span(time));
    }
    g_autoptr(GBytes) digest = eg_hash(signing->algorithm.hash, content);
    g_autoptr(GBytes) octets = eg_tlv_new(EG_TAG_OCTET_STRING, eg_span(digest));
    put_attribute(buffer, OID_MESSAGE_DIGEST, eg_span(octets));
}

static bool put_signer(EgBuffer *buffer, EgSpan attributes, const EgSigning *signing,
                       GError **error)
{
    EgSpan issuer;
    EgSpan serial;
    if (!eg_certificate_identify(signing->certificate, &issuer, &serial, error))
        return false;
    g_autoptr(GBytes) message = eg_tlv_new(EG_TAG_SET, attributes);
    g_autoptr(GBytes) signature =
        signing->signer->sign(signing->signer, signing->algorithm, eg_span(message), error);
    if (!signature)
        return false;

    size_t start = buffer->size;
    eg_tlv_put_uint(buffer, EG_TAG_INTEGER, 1);
    size_t id = buffer->size;
    eg_buffer_put(buffer, issuer);
    eg_tlv_put(buffer, EG_TAG_INTEGER, serial);
    eg_tlv_wrap(buffer, id, EG_TAG_SEQUENCE);
    eg_hash_algorithm_put(buffer, signing->algorithm.hash);
    eg_tlv_put(buffer, TAG_0, attributes);
    eg_signature_algorithm_put(buffer, signing->algorithm);
    eg_tlv_put(buffer, EG_TAG_OCTET_STRING, eg_span(signature));
    eg_tlv_wrap(buffer, start, EG_TAG_SEQUENCE);
    eg_tlv_wrap(buffer, start, EG_TAG_SET);
    return true;
}

GBytes *eg_signed_data_build(const char *content_type, EgSpan content, const EgSigning *signing,
                             GError **error)
{
    g_auto(EgBuffer) type = {0};
    g_auto(EgBuffer) attributes = {0};
    eg_oid_put(&type, EG_TAG_OID, content_type);
    put_attributes(&attributes, eg_buffer_span(&type), content, signing);

    g_auto(EgBuffer) out = {0};
    eg_oid_put(&out, EG_TAG_OID, OID_SIGNED_DATA);
    size_t signed_data = out.size;
    eg_tlv_put_uint(&out, EG_TAG_INTEGER, 3);
    size_t start = out.size;
    eg_hash_algorithm_put(&out, signing->algorithm.hash);
    eg_tlv_wrap(&out, start, EG_TAG_SET);

    start = out.size;
    eg_tlv_put(&out, EG_TAG_OCTET_STRING, content);
    eg_tlv_wrap(&out, start, TAG_0);
    eg_buffer_insert(&out, start, eg_buffer_span(&type));
    eg_tlv_wrap(&out, start, EG_TAG_SEQUENCE);

    start = out.size;
    eg_buffer_put(&out, signing->omit_certificate ? EG_NO_BYTES : signing->certificate);
    eg_buffer_put(&out, signing->other_certificates);
    if (out.size > start)
        eg_tlv_wrap(&out, start, TAG_0);

    if (!put_signer(&out, eg_buffer_span(&attributes), signing, error))
        return NULL;
    eg_tlv_wrap(&out, signed_data, EG_TAG_SEQUENCE);
    eg_tlv_wrap(&out, signed_data, TAG_0);
    return eg_tlv_new(EG_TAG_SEQUENCE, eg_buffer_span(&out));
}
