#pragma once

#include "reader/crypto/group.h"
#include "reader/crypto/number.h"

struct EgGroup {
    const char *name;
    bool known;
    BIGNUM *prime;
    BIGNUM *order; /* NULL for PKCS#3 parameters, which state none */

    EC_GROUP *curve; /* NULL for DH */
    EC_POINT *base;  /* the generator of a curve */
    BIGNUM *number;  /* the generator of a DH group */
};

/* Decode and validate an element; NULL, with an error, for a bad one. */
EC_POINT *eg_group_point(const EgGroup *group, EgSpan element, GError **error);
BIGNUM *eg_group_number(const EgGroup *group, EgSpan element, GError **error);

bool eg_group_fail(GError **error);
/* base^exponent modulo the prime, in constant time. */
BIGNUM *eg_group_power(const EgGroup *group, const BIGNUM *base, const BIGNUM *exponent);
EC_POINT *eg_group_times(const EgGroup *group, const EC_POINT *point, EgSpan scalar);
