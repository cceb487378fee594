#include "reader/lds/algorithm.h"

#include "reader/iso7816/oid.h"

#define OID_PKCS1 "1.2.840.113549.1.1"
#define OID_MGF1 OID_PKCS1 ".8"
#define OID_PSS OID_PKCS1 ".10"
#define OID_X962 "1.2.840.10045"
#define OID_PLAIN EG_OID_BSI ".1.1.4.1"
#define OID_NIST "2.16.840.1.101.3.4.3"

enum {
    TAG_PSS_HASH = 0xA0,
    TAG_PSS_MASK = 0xA1,
    TAG_PSS_SALT = 0xA2,
    TAG_PSS_TRAILER = 0xA3,
    DEFAULT_SALT_SIZE = 20,
};

/* By scheme and hash. Under EG_HASH_NONE is the identifier of the bare key. */
static const char *const identifiers[][EG_HASH_SHA512 + 1] = {
    [EG_SCHEME_RSA_PKCS1] = {OID_PKCS1 ".1", OID_PKCS1 ".5", OID_PKCS1 ".14", OID_PKCS1 ".11",
                             OID_PKCS1 ".12", OID_PKCS1 ".13"},
    [EG_SCHEME_ECDSA_DER] = {OID_X962 ".2.1", OID_X962 ".4.1", OID_X962 ".4.3.1", OID_X962 ".4.3.2",
                             OID_X962 ".4.3.3", OID_X962 ".4.3.4"},
    [EG_SCHEME_ECDSA_PLAIN] = {OID_PLAIN, OID_PLAIN ".1", OID_PLAIN ".2", OID_PLAIN ".3",
                               OID_PLAIN ".4", OID_PLAIN ".5"},
    [EG_SCHEME_DSA] = {"1.2.840.10040.4.1", "1.2.840.10040.4.3", OID_NIST ".1", OID_NIST ".2",
                       OID_NIST ".3", OID_NIST ".4"},
};

/* Of a whole AlgorithmIdentifier. */
static EgHash read_hash(EgSpan identifier)
{
    EgSpan content;
    EgSpan oid;
    return eg_tlv_expect(&(EgCursor){identifier}, EG_TAG_SEQUENCE, &content) &&
                   eg_tlv_expect(&(EgCursor){content}, EG_TAG_OID, &oid)
               ? eg_hash_from_oid(oid)
               : EG_HASH_NONE;
}

static EgHash read_mask_hash(EgSpan identifier)
{
    EgCursor fields = {0};
    EgSpan oid;
    return eg_tlv_expect(&(EgCursor){identifier}, EG_TAG_SEQUENCE, &fields.rest) &&
                   eg_tlv_expect(&fields, EG_TAG_OID, &oid) && eg_oid_is(oid, OID_MGF1)
               ? read_hash(fields.rest)
               : EG_HASH_NONE;
}

/* Hash, mask and salt come from the parameters or from their defaults, never from a guess (Q43). */
static bool read_pss(EgSpan parameters, EgSignatureAlgorithm *algorithm)
{
    EgCursor fields = {0};
    EgSpan value;
    uint32_t salt_size = DEFAULT_SALT_SIZE;
    uint32_t trailer = 1;
    if (!eg_tlv_expect(&(EgCursor){parameters}, EG_TAG_SEQUENCE, &fields.rest))
        return false;
    EgHash hash = eg_tlv_expect(&fields, TAG_PSS_HASH, &value) ? read_hash(value) : EG_HASH_SHA1;
    EgHash mask =
        eg_tlv_expect(&fields, TAG_PSS_MASK, &value) ? read_mask_hash(value) : EG_HASH_SHA1;
    if (eg_tlv_expect(&fields, TAG_PSS_SALT, &value) &&
        !eg_tlv_expect_uint(&(EgCursor){value}, EG_TAG_INTEGER, &salt_size))
        return false;
    if (eg_tlv_expect(&fields, TAG_PSS_TRAILER, &value) &&
        !eg_tlv_expect_uint(&(EgCursor){value}, EG_TAG_INTEGER, &trailer))
        return false;
    if (hash == EG_HASH_NONE || mask == EG_HASH_NONE || trailer != 1 || !eg_cursor_done(&fields))
        return false;
    *algorithm = (EgSignatureAlgorithm){EG_SCHEME_RSA_PSS, hash, mask, salt_size};
    return true;
}

bool eg_signature_algorithm_parse(EgSpan identifier, EgHash digest, EgSignatureAlgorithm *algorithm)
{
    *algorithm = (EgSignatureAlgorithm){.hash = EG_HASH_NONE};
    EgCursor fields = {identifier};
    EgSpan oid;
    if (!eg_tlv_expect(&fields, EG_TAG_OID, &oid))
        return false;
    if (eg_oid_is(oid, OID_PSS))
        return read_pss(fields.rest, algorithm);

    EgOidText dotted = eg_oid_text(oid);
    for (EgScheme scheme = 0; scheme < G_N_ELEMENTS(identifiers); scheme++)
        for (EgHash hash = EG_HASH_NONE; hash <= EG_HASH_SHA512; hash++)
            if (g_strcmp0(dotted.text, identifiers[scheme][hash]) == 0)
                *algorithm = (EgSignatureAlgorithm){.scheme = scheme, .hash = hash ? hash : digest};
    return algorithm->hash != EG_HASH_NONE;
}

void eg_hash_algorithm_put(EgBuffer *buffer, EgHash hash)
{
    size_t start = buffer->size;
    eg_oid_put(buffer, EG_TAG_OID, eg_hash_oid(hash));
    eg_tlv_wrap(buffer, start, EG_TAG_SEQUENCE);
}

bool eg_hash_algorithm_read(EgCursor *cursor, EgHash *hash)
{
    EgSpan content;
    EgSignatureAlgorithm algorithm;
    *hash = read_hash(cursor->rest);
    if (!eg_tlv_expect(cursor, EG_TAG_SEQUENCE, &content))
        return false;
    if (*hash == EG_HASH_NONE && eg_signature_algorithm_parse(content, EG_HASH_NONE, &algorithm))
        *hash = algorithm.hash;
    return true;
}

static void put_pss(EgBuffer *buffer, EgSignatureAlgorithm algorithm)
{
    bool stated = algorithm.mask_hash != EG_HASH_NONE;
    eg_oid_put(buffer, EG_TAG_OID, OID_PSS);
    size_t parameters = buffer->size;
    eg_hash_algorithm_put(buffer, algorithm.hash);
    eg_tlv_wrap(buffer, parameters, TAG_PSS_HASH);

    size_t mask = buffer->size;
    eg_oid_put(buffer, EG_TAG_OID, OID_MGF1);
    eg_hash_algorithm_put(buffer, stated ? algorithm.mask_hash : algorithm.hash);
    eg_tlv_wrap(buffer, mask, EG_TAG_SEQUENCE);
    eg_tlv_wrap(buffer, mask, TAG_PSS_MASK);

    size_t salt = buffer->size;
    eg_tlv_put_uint(buffer, EG_TAG_INTEGER,
                    (uint32_t)(stated ? algorithm.salt_size : eg_hash_size(algorithm.hash)));
    eg_tlv_wrap(buffer, salt, TAG_PSS_SALT);
    eg_tlv_wrap(buffer, parameters, EG_TAG_SEQUENCE);
}

void eg_signature_algorithm_put(EgBuffer *buffer, EgSignatureAlgorithm algorithm)
{
    size_t start = buffer->size;
    if (algorithm.scheme == EG_SCHEME_RSA_PSS)
        put_pss(buffer, algorithm);
    else
        eg_oid_put(buffer, EG_TAG_OID, identifiers[algorithm.scheme][algorithm.hash]);
    if (algorithm.scheme == EG_SCHEME_RSA_PKCS1)
        eg_tlv_put(buffer, EG_TAG_NULL, EG_NO_BYTES);
    eg_tlv_wrap(buffer, start, EG_TAG_SEQUENCE);
}
