/* Groups from their identifiers and from the parameters that chips state. */
#include "reader/crypto/group_private.h"

#include "reader/base/error.h"
#include "reader/crypto/key.h"
#include "reader/iso7816/oid.h"

#include <openssl/core_names.h>

#define OID_EC_KEY "1.2.840.10045.2.1"
#define OID_PKCS3_KEY "1.2.840.113549.1.3.1"
#define OID_X942_KEY "1.2.840.10046.2.1"
#define OID_STANDARDIZED EG_OID_BSI ".1.2"

enum {
    MIN_DH_BITS = 1024,
    MAX_DH_BITS = 4096,
    MIN_DH_ORDER_BITS = 160,
};

/* Doc 9303 Part 11, 9.5.1. The DH groups are those of RFC 5114. */
static const struct {
    const char *openssl_name;
    const char *name;
} dh_groups[] = {
    {"dh_1024_160", "DH 1024/160"},
    {"dh_2048_224", "DH 2048/224"},
    {"dh_2048_256", "DH 2048/256"},
};
static const int curves[] = {
    [8] = NID_X9_62_prime192v1, [9] = NID_brainpoolP192r1,   [10] = NID_secp224r1,
    [11] = NID_brainpoolP224r1, [12] = NID_X9_62_prime256v1, [13] = NID_brainpoolP256r1,
    [14] = NID_brainpoolP320r1, [15] = NID_secp384r1,        [16] = NID_brainpoolP384r1,
    [17] = NID_brainpoolP512r1, [18] = NID_secp521r1,
};

static EgGroup *curve_group(int curve)
{
    if (curve == NID_undef)
        return NULL;
    EgGroup *group = g_new0(EgGroup, 1);
    group->name = EC_curve_nid2nist(curve) ? EC_curve_nid2nist(curve) : OBJ_nid2sn(curve);
    group->known = true;
    group->curve = EC_GROUP_new_by_curve_name(curve);
    eg_must(group->curve);
    group->prime = BN_dup(EC_GROUP_get0_field(group->curve));
    group->order = BN_dup(EC_GROUP_get0_order(group->curve));
    group->base = EC_POINT_dup(EC_GROUP_get0_generator(group->curve), group->curve);
    eg_must(group->prime && group->order && group->base);
    return group;
}

static EgGroup *standard_dh_group(unsigned id)
{
    OSSL_PARAM named[] = {
        OSSL_PARAM_construct_utf8_string(OSSL_PKEY_PARAM_GROUP_NAME,
                                         (char *)dh_groups[id].openssl_name, 0),
        OSSL_PARAM_END,
    };
    g_autoptr(EVP_PKEY_CTX) context = EVP_PKEY_CTX_new_from_name(NULL, "DHX", NULL);
    g_autoptr(EVP_PKEY) key = NULL;
    eg_must(context && EVP_PKEY_fromdata_init(context) == 1 &&
            EVP_PKEY_fromdata(context, &key, EVP_PKEY_KEY_PARAMETERS, named) == 1);
    EgGroup *group = g_new0(EgGroup, 1);
    group->name = dh_groups[id].name;
    group->known = true;
    eg_must(EVP_PKEY_get_bn_param(key, OSSL_PKEY_PARAM_FFC_P, &group->prime) &&
            EVP_PKEY_get_bn_param(key, OSSL_PKEY_PARAM_FFC_Q, &group->order) &&
            EVP_PKEY_get_bn_param(key, OSSL_PKEY_PARAM_FFC_G, &group->number));
    return group;
}

EgGroup *eg_group_standard(unsigned id)
{
    if (id < G_N_ELEMENTS(dh_groups))
        return standard_dh_group(id);
    return id < G_N_ELEMENTS(curves) ? curve_group(curves[id]) : NULL;
}

static bool take(EgCursor *cursor, EgTag tag, GBytes **bytes)
{
    EgSpan value;
    if (eg_tlv_expect(cursor, tag, &value))
        *bytes = eg_bytes_new(value);
    return *bytes != NULL;
}

/* ECParameters of X9.62, or a curve's name. */
static EgGroup *stated_curve(EgCursor *algorithm)
{
    g_auto(EgCurveParameters) stated = {0};
    EgCursor all, field, curve;
    EgSpan value;
    if (eg_tlv_expect(algorithm, EG_TAG_OID, &value))
        return curve_group(eg_curve_named(eg_oid_text(value).text));
    bool read = eg_tlv_expect(algorithm, EG_TAG_SEQUENCE, &all.rest) &&
                eg_tlv_expect(&all, EG_TAG_INTEGER, &value) &&
                eg_tlv_expect(&all, EG_TAG_SEQUENCE, &field.rest) &&
                eg_tlv_expect(&field, EG_TAG_OID, &value) &&
                take(&field, EG_TAG_INTEGER, &stated.prime) &&
                eg_tlv_expect(&all, EG_TAG_SEQUENCE, &curve.rest) &&
                take(&curve, EG_TAG_OCTET_STRING, &stated.a) &&
                take(&curve, EG_TAG_OCTET_STRING, &stated.b) &&
                take(&all, EG_TAG_OCTET_STRING, &stated.generator) &&
                take(&all, EG_TAG_INTEGER, &stated.order);
    if (!read)
        return NULL;
    take(&all, EG_TAG_INTEGER, &stated.cofactor);
    return curve_group(eg_curve_identify(&stated));
}

/* Both PKCS#3 and X9.42 begin with p and g; only X9.42's third number is the order (8.5). */
static EgGroup *stated_dh_group(EgCursor *algorithm, bool has_order)
{
    EgCursor numbers;
    EgSpan p, g, q;
    if (!eg_tlv_expect(algorithm, EG_TAG_SEQUENCE, &numbers.rest) ||
        !eg_tlv_expect(&numbers, EG_TAG_INTEGER, &p) ||
        !eg_tlv_expect(&numbers, EG_TAG_INTEGER, &g))
        return NULL;
    g_autoptr(EgGroup) group = g_new0(EgGroup, 1);
    group->name = "DH";
    group->prime = eg_number_new(p);
    int bits = BN_num_bits(group->prime);
    if (bits < MIN_DH_BITS || bits > MAX_DH_BITS || !BN_is_odd(group->prime))
        return NULL;
    if (has_order && eg_tlv_expect(&numbers, EG_TAG_INTEGER, &q)) {
        group->order = eg_number_new(q);
        if (BN_num_bits(group->order) < MIN_DH_ORDER_BITS || BN_num_bits(group->order) > bits)
            return NULL;
    }
    group->number = eg_group_number(group, g, NULL);
    if (!group->number)
        return NULL;

    for (unsigned id = 0; id < G_N_ELEMENTS(dh_groups); id++) {
        g_autoptr(EgGroup) standard = standard_dh_group(id);
        if (eg_group_equal(group, standard))
            return g_steal_pointer(&standard);
    }
    return g_steal_pointer(&group);
}

EgGroup *eg_group_from_algorithm(EgSpan algorithm, GError **error)
{
    EgCursor cursor = {algorithm};
    EgSpan oid = EG_NO_BYTES;
    uint32_t id;
    EgGroup *group = NULL;
    eg_tlv_expect(&cursor, EG_TAG_OID, &oid);
    if (eg_oid_is(oid, OID_EC_KEY))
        group = stated_curve(&cursor);
    else if (eg_oid_is(oid, OID_PKCS3_KEY) || eg_oid_is(oid, OID_X942_KEY))
        group = stated_dh_group(&cursor, eg_oid_is(oid, OID_X942_KEY));
    else if (eg_oid_is(oid, OID_STANDARDIZED) && eg_tlv_expect_uint(&cursor, EG_TAG_INTEGER, &id))
        group = eg_group_standard(id);
    return group ? group
                 : eg_fail_null(error, EG_ERROR_CRYPTO,
                                "The chip's key-agreement parameters are damaged or unknown.");
}

EgGroup *eg_group_from_public_key(EgSpan spki, GBytes **element, GError **error)
{
    EgCursor cursor = {spki};
    EgSpan algorithm = EG_NO_BYTES;
    EgSpan bits = EG_NO_BYTES;
    if (eg_tlv_expect(&cursor, EG_TAG_SEQUENCE, &cursor.rest) &&
        eg_tlv_expect(&cursor, EG_TAG_SEQUENCE, &algorithm))
        eg_tlv_expect(&cursor, EG_TAG_BIT_STRING, &bits);
    g_autoptr(EgGroup) group = eg_group_from_algorithm(algorithm, error);
    if (!group)
        return NULL;

    EgSpan value = eg_span_from(bits, 1);
    if (!group->curve)
        eg_tlv_expect(&(EgCursor){value}, EG_TAG_INTEGER, &value);
    g_autoptr(EC_POINT) point = group->curve ? eg_group_point(group, value, error) : NULL;
    g_autoptr(BIGNUM) number = group->curve ? NULL : eg_group_number(group, value, error);
    if (!point && !number)
        return NULL;
    *element = number ? eg_number_bytes(number, 0) : eg_bytes_new(value);
    return g_steal_pointer(&group);
}
