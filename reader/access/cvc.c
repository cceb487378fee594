/* Reading and verifying CV certificates. */
#include "reader/access/cvc_format.h"

#include "reader/base/error.h"
#include "reader/crypto/key.h"

#include <string.h>

#define OID_TA EG_OID_BSI ".2.2.2"

/* BSI TR-03110 Part 3, A.7. Doc 9303 keeps those from SHA-224 up, without PKCS#1 v1.5. */
static const struct {
    const char *oid;
    EgScheme scheme;
    EgHash hash;
} algorithms[] = {
    {OID_TA ".1.1", EG_SCHEME_RSA_PKCS1, EG_HASH_SHA1},
    {OID_TA ".1.2", EG_SCHEME_RSA_PKCS1, EG_HASH_SHA256},
    {OID_TA ".1.3", EG_SCHEME_RSA_PSS, EG_HASH_SHA1},
    {OID_TA ".1.4", EG_SCHEME_RSA_PSS, EG_HASH_SHA256},
    {OID_TA ".1.5", EG_SCHEME_RSA_PKCS1, EG_HASH_SHA512},
    {OID_TA ".1.6", EG_SCHEME_RSA_PSS, EG_HASH_SHA512},
    {OID_TA ".2.1", EG_SCHEME_ECDSA_PLAIN, EG_HASH_SHA1},
    {OID_TA ".2.2", EG_SCHEME_ECDSA_PLAIN, EG_HASH_SHA224},
    {OID_TA ".2.3", EG_SCHEME_ECDSA_PLAIN, EG_HASH_SHA256},
    {OID_TA ".2.4", EG_SCHEME_ECDSA_PLAIN, EG_HASH_SHA384},
    {OID_TA ".2.5", EG_SCHEME_ECDSA_PLAIN, EG_HASH_SHA512},
};

const char *eg_cvc_algorithm_oid(EgSignatureAlgorithm algorithm)
{
    for (size_t i = 0; i < G_N_ELEMENTS(algorithms); i++)
        if (algorithms[i].scheme == algorithm.scheme && algorithms[i].hash == algorithm.hash)
            return algorithms[i].oid;
    return NULL;
}

static bool read_algorithm(EgCvc *self)
{
    EgCursor key = {self->public_key};
    EgSpan oid;
    if (!eg_tlv_expect(&key, EG_TAG_OID, &oid))
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(algorithms); i++)
        if (eg_oid_is(oid, algorithms[i].oid)) {
            self->algorithm.scheme = algorithms[i].scheme;
            self->algorithm.hash = algorithms[i].hash;
            return true;
        }
    return false;
}

/* Part 12, 7.2.3.1 allows Latin-1 without its control characters. */
static bool read_name(EgCursor *body, EgTag tag, char name[EG_MAX_CVC_NAME + 1])
{
    EgSpan value;
    if (!eg_tlv_expect(body, tag, &value) || value.size < 2 || value.size > EG_MAX_CVC_NAME)
        return false;
    for (size_t i = 0; i < value.size; i++)
        if ((value.data[i] & 0x7F) < ' ' || value.data[i] == 0x7F)
            return false;
    memcpy(name, value.data, value.size);
    return true;
}

/* YYMMDD, one digit to a byte. */
static bool read_date(EgCursor *body, EgTag tag, EgDate *date)
{
    EgSpan value;
    if (!eg_tlv_expect(body, tag, &value) || value.size != 6)
        return false;
    int number = 0;
    for (size_t i = 0; i < value.size; i++) {
        if (value.data[i] > 9)
            return false;
        number = number * 10 + value.data[i];
    }
    *date = (EgDate){EG_CVC_CENTURY + number / 10000, number / 100 % 100, number % 100};
    return eg_date_is_valid(*date);
}

static bool read_chat(EgCursor *body, EgCvc *self)
{
    EgCursor chat;
    EgSpan oid;
    EgSpan bits;
    if (!eg_tlv_expect(body, EG_CVC_TAG_CHAT, &chat.rest) ||
        !eg_tlv_expect(&chat, EG_TAG_OID, &oid) || !eg_tlv_expect(&chat, EG_CVC_TAG_BITS, &bits) ||
        bits.size == 0)
        return false;
    self->role = (EgCvcRole)(bits.data[0] >> EG_CVC_ROLE_SHIFT);
    self->inspection_system = eg_oid_is(oid, EG_OID_INSPECTION_SYSTEM);
    self->rights.groups = bits.data[0];
    return !self->inspection_system || bits.size == 1;
}

/* Part 10, 5.4.2. Other extensions mean nothing to an eMRTD. */
static bool read_extension(EgSpan extension, EgRights *rights)
{
    EgCursor cursor = {extension};
    EgSpan oid;
    EgSpan bits = EG_NO_BYTES;
    if (!eg_tlv_expect(&cursor, EG_TAG_OID, &oid))
        return false;
    if (!eg_tlv_expect(&cursor, EG_CVC_TAG_BITS, &bits) || bits.size == 0)
        return true;
    if (eg_oid_is(oid, EG_OID_TRAVEL_RIGHTS))
        rights->travel = bits.data[0];
    else if (eg_oid_is(oid, EG_OID_VISA_RIGHTS))
        rights->visa = bits.data[0];
    else if (eg_oid_is(oid, EG_OID_BIOMETRICS_RIGHTS))
        memcpy(rights->biometrics, bits.data, MIN(bits.size, sizeof rights->biometrics));
    return true;
}

static bool read_extensions(EgCursor *body, EgRights *rights)
{
    EgCursor extensions = {EG_NO_BYTES};
    if (!eg_cursor_done(body) && !eg_tlv_expect(body, EG_CVC_TAG_EXTENSIONS, &extensions.rest))
        return false;
    for (EgSpan extension; eg_tlv_expect(&extensions, EG_CVC_TAG_EXTENSION, &extension);)
        if (!read_extension(extension, rights))
            return false;
    return eg_cursor_done(&extensions) && eg_cursor_done(body);
}

/* The name of the first field that is missing or wrong, or NULL. */
static const char *read_body(EgSpan fields, EgCvc *self)
{
    EgCursor body = {fields};
    uint32_t profile;
    if (!eg_tlv_expect_uint(&body, EG_CVC_TAG_PROFILE, &profile) || profile != 0)
        return "profile identifier";
    if (!read_name(&body, EG_CVC_TAG_CAR, self->car))
        return "authority reference";
    if (!eg_tlv_expect(&body, EG_CVC_TAG_KEY, &self->public_key))
        return "public key";
    if (!read_name(&body, EG_CVC_TAG_CHR, self->chr))
        return "holder reference";
    if (!read_chat(&body, self))
        return "holder authorisation";
    if (!read_date(&body, EG_CVC_TAG_EFFECTIVE, &self->effective))
        return "effective date";
    if (!read_date(&body, EG_CVC_TAG_EXPIRES, &self->expires))
        return "expiry date";
    if (!read_extensions(&body, &self->rights))
        return "list of extensions";
    self->rights =
        eg_rights_and(self->rights, self->inspection_system ? eg_rights_all() : (EgRights){0});
    return NULL;
}

static bool split(EgCvc *self, EgSpan *fields)
{
    EgCursor outer = {eg_span(self->encoded)};
    if (!eg_tlv_expect(&outer, EG_CVC_TAG_CERTIFICATE, &self->content) || !eg_cursor_done(&outer))
        return false;
    EgCursor content = {self->content};
    EgTlv body;
    if (!eg_tlv_read(&content, &body) || body.tag != EG_CVC_TAG_BODY)
        return false;
    self->body = body.whole;
    *fields = body.value;
    return eg_tlv_expect(&content, EG_CVC_TAG_SIGNATURE, &self->signature) &&
           eg_cursor_done(&content);
}

EgCvc *eg_cvc_parse(EgSpan encoded, GError **error)
{
    if (encoded.size > EG_MAX_CVC_SIZE)
        return eg_fail_null(error, EG_ERROR_LIMIT,
                            "The CV certificate is larger than the limit of %zu bytes.",
                            EG_MAX_CVC_SIZE);
    g_autoptr(EgCvc) self = g_atomic_rc_box_new0(EgCvc);
    bool bare = eg_span_starts_with(encoded, EG_BYTES(0x7F, 0x4E));
    self->encoded = bare ? eg_tlv_new(EG_CVC_TAG_CERTIFICATE, encoded) : eg_bytes_new(encoded);
    EgSpan fields;
    if (!split(self, &fields))
        return eg_fail_null(error, EG_ERROR_MALFORMED,
                            "This is not a whole CV certificate, which is binary and starts with "
                            "7F 21.");
    const char *fault = read_body(fields, self);
    if (fault)
        return eg_fail_null(error, EG_ERROR_MALFORMED,
                            "The CV certificate's %s is missing or damaged.", fault);
    if (!read_algorithm(self))
        return eg_fail_null(error, EG_ERROR_UNSUPPORTED,
                            "The CV certificate's key is for no algorithm of Terminal "
                            "Authentication.");
    return g_steal_pointer(&self);
}

EgCvc *eg_cvc_ref(EgCvc *certificate)
{
    return g_atomic_rc_box_acquire(certificate);
}

static void clear(void *certificate)
{
    eg_bytes_clear(&((EgCvc *)certificate)->encoded);
}

void eg_cvc_unref(EgCvc *certificate)
{
    if (certificate)
        g_atomic_rc_box_release_full(certificate, clear);
}

static EgSpan key_part(const EgCvc *self, EgTag tag)
{
    EgSpan value;
    return eg_tlv_find(self->public_key, tag, &value) ? value : EG_NO_BYTES;
}

static int curve_of(const EgCvc *self, const EVP_PKEY *issuer_key)
{
    if (key_part(self, EG_CVC_TAG_PRIME).size == 0)
        return issuer_key ? eg_key_curve(issuer_key) : NID_undef;
    EgSpan cofactor = key_part(self, EG_CVC_TAG_COFACTOR);
    g_auto(EgCurveParameters) parameters = {
        .prime = eg_bytes_new(key_part(self, EG_CVC_TAG_PRIME)),
        .a = eg_bytes_new(key_part(self, EG_CVC_TAG_A)),
        .b = eg_bytes_new(key_part(self, EG_CVC_TAG_B)),
        .generator = eg_bytes_new(key_part(self, EG_CVC_TAG_GENERATOR)),
        .order = eg_bytes_new(key_part(self, EG_CVC_TAG_ORDER)),
        .cofactor = cofactor.size ? eg_bytes_new(cofactor) : NULL,
    };
    return eg_curve_identify(&parameters);
}

EVP_PKEY *eg_cvc_key(const EgCvc *certificate, const EVP_PKEY *issuer_key, GError **error)
{
    if (certificate->algorithm.scheme != EG_SCHEME_ECDSA_PLAIN)
        return eg_key_from_modulus(key_part(certificate, EG_CVC_TAG_MODULUS),
                                   key_part(certificate, EG_CVC_TAG_EXPONENT), error);
    int curve = curve_of(certificate, issuer_key);
    if (curve == NID_undef)
        return eg_fail_null(error, EG_ERROR_CRYPTO,
                            "The CV certificate's curve is unknown, or is that of a root which is "
                            "not at hand.");
    return eg_key_from_point(curve, key_part(certificate, EG_CVC_TAG_POINT), error);
}

/* A CVCA issues links and DVs, and a DV terminals (Part 12, 7.2). */
static bool may_issue(EgCvcRole issuer, EgCvcRole holder)
{
    return issuer != EG_CVC_TERMINAL && (issuer == EG_CVC_CVCA) == (holder != EG_CVC_TERMINAL);
}

bool eg_cvc_verify(const EgCvc *certificate, const EgCvc *issuer, EVP_PKEY *issuer_key)
{
    return strcmp(certificate->car, issuer->chr) == 0 &&
           may_issue(issuer->role, certificate->role) &&
           certificate->inspection_system == issuer->inspection_system &&
           eg_signature_verify(issuer_key, issuer->algorithm, certificate->body,
                               certificate->signature);
}
