/* The groups of key agreement: elliptic curves and subgroups modulo a prime, behind one face.
 * Scalars are big-endian numbers. Elements are encoded as on the air (Doc 9303 Part 11, 9.4): an
 * uncompressed point, or a number without leading zeros. Every element from outside is validated;
 * a bad one fails with EG_ERROR_CRYPTO. */
#pragma once

#include "reader/crypto/random.h"

typedef struct EgGroup EgGroup;

/* The standardized domain parameters of Part 11, 9.5.1; NULL for any other id. */
EgGroup *eg_group_standard(unsigned id);
/* The group of an AlgorithmIdentifier's content: a known curve, named or explicit; DH parameters
 * after PKCS#3 or X9.42; or BSI's reference to standardized ones. */
EgGroup *eg_group_from_algorithm(EgSpan algorithm, GError **error);
/* The group and the public element of a SubjectPublicKeyInfo. */
EgGroup *eg_group_from_public_key(EgSpan spki, GBytes **element, GError **error);
void eg_group_free(EgGroup *group);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgGroup, eg_group_free)

bool eg_group_is_elliptic(const EgGroup *group);
/* Whether it is a known curve or a standardized DH group, rather than one that a chip made up. */
bool eg_group_is_known(const EgGroup *group);
bool eg_group_equal(const EgGroup *a, const EgGroup *b);
const char *eg_group_name(const EgGroup *group);
size_t eg_group_field_bits(const EgGroup *group);

GBytes *eg_group_random_scalar(const EgGroup *group, EgRandom *random);
GBytes *eg_group_public_key(const EgGroup *group, EgSpan scalar);
GBytes *eg_group_multiply(const EgGroup *group, EgSpan scalar, EgSpan element, GError **error);
/* The shared secret, as wide as the field. */
GBytes *eg_group_agree(const EgGroup *group, EgSpan scalar, EgSpan element, GError **error);
/* Comp() of Terminal Authentication: a point's x, or the SHA-1 of a number. */
GBytes *eg_group_compress(const EgGroup *group, EgSpan element);
/* a / b modulo the order, as wide as the order. */
GBytes *eg_group_divide(const EgGroup *group, EgSpan a, EgSpan b);

/* The two mappings of PACE (Part 11, 4.4.3.3) replace the group's generator. */
bool eg_group_map_generic(EgGroup *group, EgSpan nonce, EgSpan shared_element, GError **error);
bool eg_group_map_integrated(EgGroup *group, EgSpan pseudo_random, GError **error);
/* All but P-224, whose prime has the wrong form. */
bool eg_group_allows_integrated(const EgGroup *group);
