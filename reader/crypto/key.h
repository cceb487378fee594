/* Signature keys. A curve is named by its OpenSSL NID. */
#pragma once

#include "reader/base/bytes.h"
#include "reader/crypto/openssl.h"

#define EG_MAX_RSA_BITS 8192

/* A prime curve as unsigned numbers; the generator is an uncompressed point. */
typedef struct {
    GBytes *prime, *a, *b, *generator, *order, *cofactor;
} EgCurveParameters;

void eg_curve_parameters(int curve, EgCurveParameters *parameters);
void eg_curve_parameters_clear(EgCurveParameters *parameters);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgCurveParameters, eg_curve_parameters_clear)
/* The known curve that has every one of these parameters, or NID_undef. Leading zeros and a
 * missing cofactor do not matter. */
int eg_curve_identify(const EgCurveParameters *parameters);
/* The known curve with this OID or short name, or NID_undef. */
int eg_curve_named(const char *name);

/* The key's curve if it is a known one, named or explicit; NID_undef otherwise (Q45, Q46). */
int eg_key_curve(const EVP_PKEY *key);
/* Whether a signature under this key can mean anything: RSA or DSA of 1024 to EG_MAX_RSA_BITS
 * bits, or a point on a known curve. */
bool eg_key_is_sound(const EVP_PKEY *key);
bool eg_key_is_rsa(const EVP_PKEY *key);
char *eg_key_describe(const EVP_PKEY *key); /* "RSA-2048", "brainpoolP256r1" */

/* NULL if it does not decode. The key need not be sound. */
EVP_PKEY *eg_key_decode(EgSpan subject_public_key_info);

/* These return sound keys only, and fail with EG_ERROR_CRYPTO. */
EVP_PKEY *eg_key_from_spki(EgSpan subject_public_key_info, GError **error);
EVP_PKEY *eg_key_from_point(int curve, EgSpan point, GError **error);
EVP_PKEY *eg_key_from_modulus(EgSpan modulus, EgSpan exponent, GError **error);

/* PKCS#8 or traditional, DER or PEM, unencrypted. */
EVP_PKEY *eg_key_from_private(EgSpan encoded, GError **error);

/* Encodes with explicit parameters, as Doc 9303 requires. */
EVP_PKEY *eg_key_generate_ec(int curve);
EVP_PKEY *eg_key_generate_rsa(unsigned bits);

GBytes *eg_key_to_spki(const EVP_PKEY *key);
GBytes *eg_key_to_pkcs8(const EVP_PKEY *key);
GBytes *eg_key_point(const EVP_PKEY *key); /* of an EC key, uncompressed */
/* A number such as OSSL_PKEY_PARAM_RSA_N, in the fewest bytes; NULL if the key has none. */
GBytes *eg_key_number(const EVP_PKEY *key, const char *name);
