/* The mappings of PACE: Doc 9303 Part 11, 4.4.3.3 and appendix B. */
#include "reader/crypto/group_private.h"

#include "reader/base/error.h"

static bool adopt_point(EgGroup *group, EC_POINT *generator, GError **error)
{
    EC_POINT_clear_free(group->base);
    group->base = generator;
    return !EC_POINT_is_at_infinity(group->curve, generator) || eg_group_fail(error);
}

static bool adopt_number(EgGroup *group, BIGNUM *generator, GError **error)
{
    BN_clear_free(group->number);
    group->number = generator;
    return BN_cmp(generator, BN_value_one()) > 0 || eg_group_fail(error);
}

bool eg_group_map_generic(EgGroup *group, EgSpan nonce, EgSpan shared_element, GError **error)
{
    if (group->curve) {
        g_autoptr(EC_POINT) shared = eg_group_point(group, shared_element, error);
        if (!shared)
            return false;
        EC_POINT *generator = eg_group_times(group, group->base, nonce);
        eg_must(EC_POINT_add(group->curve, generator, generator, shared, NULL));
        return adopt_point(group, generator, error);
    }
    g_autoptr(BIGNUM) shared = eg_group_number(group, shared_element, error);
    if (!shared)
        return false;
    g_autoptr(BN_CTX) context = BN_CTX_new();
    g_autoptr(BIGNUM) exponent = eg_number_new(nonce);
    BIGNUM *generator = eg_group_power(group, group->number, exponent);
    eg_must(context && BN_mod_mul(generator, generator, shared, group->prime, context));
    return adopt_number(group, generator, error);
}

static BIGNUM *temporary(BN_CTX *context)
{
    BIGNUM *number = BN_CTX_get(context);
    eg_must(number);
    return number;
}

/* Appendix B.2, with its names. The point is at infinity for the few u that have no image. */
static EC_POINT *encode_point(const EgGroup *group, const BIGNUM *u, BN_CTX *context)
{
    const BIGNUM *p = group->prime;
    BIGNUM *a = temporary(context);
    BIGNUM *b = temporary(context);
    BIGNUM *alpha = temporary(context);
    BIGNUM *x = temporary(context);
    BIGNUM *h = temporary(context);
    BIGNUM *y = temporary(context);
    BIGNUM *t = temporary(context);
    EC_POINT *point = EC_POINT_new(group->curve);
    eg_must(point && EC_GROUP_get_curve(group->curve, NULL, a, b, context));

    /* alpha = -u^2;  x = -b (1 + alpha + alpha^2) / (a (alpha + alpha^2)) */
    eg_must(BN_mod_sqr(alpha, u, p, context) && BN_mod_sub(alpha, p, alpha, p, context));
    eg_must(BN_mod_sqr(t, alpha, p, context) && BN_mod_add(t, t, alpha, p, context));
    if (BN_is_zero(t))
        return point;
    eg_must(BN_mod_add(x, t, BN_value_one(), p, context) && BN_mod_mul(x, x, b, p, context));
    eg_must(BN_mod_mul(t, t, a, p, context) && BN_mod_inverse(t, t, p, context));
    eg_must(BN_mod_mul(x, x, t, p, context) && BN_mod_sub(x, p, x, p, context));

    /* h = x^3 + a x + b;  A = h^(p - 1 - (p + 1) / 4);  y = A h */
    eg_must(BN_mod_sqr(h, x, p, context) && BN_mod_add(h, h, a, p, context));
    eg_must(BN_mod_mul(h, h, x, p, context) && BN_mod_add(h, h, b, p, context));
    eg_must(BN_add(t, p, BN_value_one()) && BN_rshift(t, t, 2) && BN_sub(t, p, t) &&
            BN_sub_word(t, 1));
    g_autoptr(BIGNUM) root = eg_group_power(group, h, t);
    eg_must(BN_mod_mul(y, root, h, p, context) && BN_mod_mul(t, root, y, p, context));

    if (!BN_is_one(t)) { /* h is no square: (alpha x, A u^3 h) */
        eg_must(BN_mod_mul(x, x, alpha, p, context) && BN_mod_sqr(t, u, p, context));
        eg_must(BN_mod_mul(t, t, u, p, context) && BN_mod_mul(y, y, t, p, context));
    }
    eg_must(EC_POINT_set_affine_coordinates(group->curve, point, x, y, context));
    return point;
}

bool eg_group_map_integrated(EgGroup *group, EgSpan pseudo_random, GError **error)
{
    if (!eg_group_allows_integrated(group))
        return eg_fail(error, EG_ERROR_UNSUPPORTED, "Integrated mapping cannot use %s.",
                       group->name);
    g_autoptr(BN_CTX) context = BN_CTX_secure_new();
    g_autoptr(BIGNUM) u = eg_number_new(pseudo_random);
    eg_must(context && BN_nnmod(u, u, group->prime, context));
    if (group->curve) {
        BN_CTX_start(context);
        EC_POINT *generator = encode_point(group, u, context);
        BN_CTX_end(context);
        return adopt_point(group, generator, error);
    }
    g_autoptr(BIGNUM) cofactor = BN_dup(group->prime);
    eg_must(cofactor && BN_sub_word(cofactor, 1) &&
            BN_div(cofactor, NULL, cofactor, group->order, context));
    return adopt_number(group, eg_group_power(group, u, cofactor), error);
}

bool eg_group_allows_integrated(const EgGroup *group)
{
    return group->curve ? BN_mod_word(group->prime, 4) == 3 : group->order != NULL;
}
