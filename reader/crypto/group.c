#include "reader/crypto/group_private.h"

#include "reader/base/error.h"
#include "reader/crypto/hash.h"

#include <openssl/err.h>

void eg_group_free(EgGroup *group)
{
    if (!group)
        return;
    BN_free(group->prime);
    BN_free(group->order);
    EC_POINT_clear_free(group->base);
    BN_clear_free(group->number);
    EC_GROUP_free(group->curve);
    g_free(group);
}

bool eg_group_is_elliptic(const EgGroup *group)
{
    return group->curve != NULL;
}

bool eg_group_is_known(const EgGroup *group)
{
    return group->known;
}

const char *eg_group_name(const EgGroup *group)
{
    return group->name;
}

size_t eg_group_field_bits(const EgGroup *group)
{
    return (size_t)BN_num_bits(group->prime);
}

bool eg_group_equal(const EgGroup *a, const EgGroup *b)
{
    if (a->curve || b->curve)
        return a->curve && b->curve &&
               EC_GROUP_get_curve_name(a->curve) == EC_GROUP_get_curve_name(b->curve);
    return BN_cmp(a->prime, b->prime) == 0 && BN_cmp(a->number, b->number) == 0;
}

bool eg_group_fail(GError **error)
{
    ERR_clear_error();
    return eg_fail(error, EG_ERROR_CRYPTO, "A key-agreement value is not a member of its group.");
}

EC_POINT *eg_group_point(const EgGroup *group, EgSpan element, GError **error)
{
    /* Every known curve has cofactor 1, so a point on it lies in the group. */
    g_autoptr(EC_POINT) point = EC_POINT_new(group->curve);
    if (point && EC_POINT_oct2point(group->curve, point, element.data, element.size, NULL) &&
        !EC_POINT_is_at_infinity(group->curve, point) &&
        EC_POINT_is_on_curve(group->curve, point, NULL) == 1)
        return g_steal_pointer(&point);
    eg_group_fail(error);
    return NULL;
}

BIGNUM *eg_group_number(const EgGroup *group, EgSpan element, GError **error)
{
    /* RFC 2631, 2.1.5: between 1 and p - 1, both excluded, and of the right order. */
    g_autoptr(BIGNUM) number = eg_number_new(element);
    g_autoptr(BIGNUM) last = BN_dup(group->prime);
    eg_must(last && BN_sub_word(last, 1));
    bool valid = BN_cmp(number, BN_value_one()) > 0 && BN_cmp(number, last) < 0;
    if (valid && group->order) {
        g_autoptr(BIGNUM) one = eg_group_power(group, number, group->order);
        valid = BN_is_one(one);
    }
    if (valid)
        return g_steal_pointer(&number);
    eg_group_fail(error);
    return NULL;
}

BIGNUM *eg_group_power(const EgGroup *group, const BIGNUM *base, const BIGNUM *exponent)
{
    g_autoptr(BN_CTX) context = BN_CTX_new();
    BIGNUM *power = BN_new();
    eg_must(context && power &&
            BN_mod_exp_mont_consttime(power, base, exponent, group->prime, context, NULL));
    return power;
}

EC_POINT *eg_group_times(const EgGroup *group, const EC_POINT *point, EgSpan scalar)
{
    g_autoptr(BIGNUM) factor = eg_number_new(scalar);
    BN_set_flags(factor, BN_FLG_CONSTTIME);
    EC_POINT *product = EC_POINT_new(group->curve);
    eg_must(product && EC_POINT_mul(group->curve, product, NULL, point, factor, NULL));
    return product;
}

GBytes *eg_group_random_scalar(const EgGroup *group, EgRandom *random)
{
    const BIGNUM *bound = group->order ? group->order : group->prime;
    for (;;) {
        g_autoptr(GBytes) drawn = eg_random_bytes(random, eg_number_width(bound));
        g_autoptr(BIGNUM) scalar = eg_number_new(eg_span(drawn));
        if (BN_num_bits(scalar) > BN_num_bits(bound))
            eg_must(BN_mask_bits(scalar, BN_num_bits(bound)));
        if (!BN_is_zero(scalar) && BN_cmp(scalar, bound) < 0)
            return eg_number_bytes(scalar, eg_number_width(bound));
    }
}

/* NULL if the product is the neutral element. */
static GBytes *product(const EgGroup *group, EgSpan scalar, const EC_POINT *point,
                       const BIGNUM *number)
{
    if (!group->curve) {
        g_autoptr(BIGNUM) exponent = eg_number_new(scalar);
        g_autoptr(BIGNUM) power = eg_group_power(group, number, exponent);
        return BN_is_one(power) ? NULL : eg_number_bytes(power, 0);
    }
    g_autoptr(EC_POINT) result = eg_group_times(group, point, scalar);
    if (EC_POINT_is_at_infinity(group->curve, result))
        return NULL;
    g_auto(EgBuffer) encoded = {0};
    size_t size = 1 + 2 * eg_number_width(group->prime);
    eg_must(EC_POINT_point2oct(group->curve, result, POINT_CONVERSION_UNCOMPRESSED,
                               eg_buffer_grow(&encoded, size), size, NULL) == size);
    return eg_buffer_finish(&encoded);
}

GBytes *eg_group_public_key(const EgGroup *group, EgSpan scalar)
{
    GBytes *element = product(group, scalar, group->base, group->number);
    return element ? element : eg_bytes_new(EG_NO_BYTES);
}

GBytes *eg_group_multiply(const EgGroup *group, EgSpan scalar, EgSpan element, GError **error)
{
    g_autoptr(EC_POINT) point = group->curve ? eg_group_point(group, element, error) : NULL;
    g_autoptr(BIGNUM) number = group->curve ? NULL : eg_group_number(group, element, error);
    if (!point && !number)
        return NULL;
    GBytes *result = product(group, scalar, point, number);
    if (!result)
        eg_group_fail(error);
    return result;
}

GBytes *eg_group_agree(const EgGroup *group, EgSpan scalar, EgSpan element, GError **error)
{
    g_autoptr(GBytes) shared = eg_group_multiply(group, scalar, element, error);
    if (!shared)
        return NULL;
    if (group->curve)
        return eg_group_compress(group, eg_span(shared));
    g_autoptr(BIGNUM) number = eg_number_new(eg_span(shared)); /* leading zeros stay (Q22) */
    return eg_number_bytes(number, eg_number_width(group->prime));
}

GBytes *eg_group_compress(const EgGroup *group, EgSpan element)
{
    if (group->curve)
        return eg_bytes_new(eg_span_slice(element, 1, eg_number_width(group->prime)));
    return eg_hash(EG_HASH_SHA1, eg_span_without_leading_zeros(element));
}

GBytes *eg_group_divide(const EgGroup *group, EgSpan a, EgSpan b)
{
    g_autoptr(BN_CTX) context = BN_CTX_new();
    g_autoptr(BIGNUM) dividend = eg_number_new(a);
    g_autoptr(BIGNUM) divisor = eg_number_new(b);
    g_autoptr(BIGNUM) quotient = BN_mod_inverse(NULL, divisor, group->order, context);
    eg_must(quotient && BN_mod_mul(quotient, quotient, dividend, group->order, context));
    return eg_number_bytes(quotient, eg_number_width(group->order));
}
