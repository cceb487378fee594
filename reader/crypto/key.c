#include "reader/crypto/key.h"

#include "reader/base/error.h"
#include "reader/crypto/number.h"

#include <openssl/core_names.h>
#include <openssl/decoder.h>
#include <openssl/err.h>
#include <openssl/rsa.h>

enum {
    MIN_RSA_BITS = 1024
};

static const int known_curves[] = {
    NID_brainpoolP256r1, NID_X9_62_prime256v1, NID_brainpoolP384r1,  NID_secp384r1,
    NID_brainpoolP512r1, NID_secp521r1,        NID_brainpoolP320r1,  NID_brainpoolP224r1,
    NID_secp224r1,       NID_brainpoolP192r1,  NID_X9_62_prime192v1, NID_brainpoolP224t1,
    NID_brainpoolP256t1, NID_brainpoolP320t1,  NID_brainpoolP384t1,  NID_brainpoolP512t1,
};

void eg_curve_parameters(int curve, EgCurveParameters *parameters)
{
    g_autoptr(EC_GROUP) group = EC_GROUP_new_by_curve_name(curve);
    g_autoptr(BIGNUM) p = BN_new();
    g_autoptr(BIGNUM) a = BN_new();
    g_autoptr(BIGNUM) b = BN_new();
    eg_must(group && p && a && b && EC_GROUP_get_curve(group, p, a, b, NULL));
    g_auto(EgBuffer) generator = {0};
    size_t size = 1 + 2 * eg_number_width(p);
    eg_must(EC_POINT_point2oct(group, EC_GROUP_get0_generator(group), POINT_CONVERSION_UNCOMPRESSED,
                               eg_buffer_grow(&generator, size), size, NULL));
    *parameters = (EgCurveParameters){
        .prime = eg_number_bytes(p, 0),
        .a = eg_number_bytes(a, 0),
        .b = eg_number_bytes(b, 0),
        .generator = eg_buffer_finish(&generator),
        .order = eg_number_bytes(EC_GROUP_get0_order(group), 0),
        .cofactor = eg_number_bytes(EC_GROUP_get0_cofactor(group), 0),
    };
}

void eg_curve_parameters_clear(EgCurveParameters *parameters)
{
    eg_bytes_clear(&parameters->prime);
    eg_bytes_clear(&parameters->a);
    eg_bytes_clear(&parameters->b);
    eg_bytes_clear(&parameters->generator);
    eg_bytes_clear(&parameters->order);
    eg_bytes_clear(&parameters->cofactor);
}

static bool same_number(GBytes *given, GBytes *known)
{
    return eg_span_equal(eg_span_without_leading_zeros(eg_span(given)), eg_span(known));
}

int eg_curve_identify(const EgCurveParameters *parameters)
{
    for (size_t i = 0; i < G_N_ELEMENTS(known_curves); i++) {
        g_auto(EgCurveParameters) known = {0};
        eg_curve_parameters(known_curves[i], &known);
        if (same_number(parameters->prime, known.prime) && same_number(parameters->a, known.a) &&
            same_number(parameters->b, known.b) && same_number(parameters->order, known.order) &&
            same_number(parameters->generator, known.generator) &&
            (!parameters->cofactor || same_number(parameters->cofactor, known.cofactor)))
            return known_curves[i];
    }
    return NID_undef;
}

int eg_curve_named(const char *name)
{
    int curve = OBJ_txt2nid(name);
    for (size_t i = 0; i < G_N_ELEMENTS(known_curves); i++)
        if (known_curves[i] == curve)
            return curve;
    return NID_undef;
}

int eg_key_curve(const EVP_PKEY *key)
{
    /* OpenSSL names explicit parameters only if prime, a, b, generator and order all match. */
    char name[64];
    if (!EVP_PKEY_is_a(key, "EC") || !EVP_PKEY_get_group_name(key, name, sizeof name, NULL))
        return NID_undef;
    return eg_curve_named(name);
}

bool eg_key_is_rsa(const EVP_PKEY *key)
{
    return EVP_PKEY_is_a(key, "RSA") || EVP_PKEY_is_a(key, "RSA-PSS");
}

bool eg_key_is_sound(const EVP_PKEY *key)
{
    if (!key)
        return false;
    if (EVP_PKEY_is_a(key, "EC")) {
        /* Decoding has put the point on the curve, but allows the point at infinity. */
        g_autoptr(GBytes) point = eg_key_curve(key) == NID_undef ? NULL : eg_key_point(key);
        return point != NULL;
    }
    int bits = EVP_PKEY_get_bits(key);
    if (bits < MIN_RSA_BITS || bits > EG_MAX_RSA_BITS)
        return false;
    if (!eg_key_is_rsa(key))
        return EVP_PKEY_is_a(key, "DSA");
    g_autoptr(BIGNUM) exponent = NULL; /* with an exponent of 1, anyone can sign */
    return EVP_PKEY_get_bn_param(key, OSSL_PKEY_PARAM_RSA_E, &exponent) && BN_is_odd(exponent) &&
           !BN_is_one(exponent);
}

char *eg_key_describe(const EVP_PKEY *key)
{
    if (!EVP_PKEY_is_a(key, "EC"))
        return g_strdup_printf("%s-%d", eg_key_is_rsa(key) ? "RSA" : EVP_PKEY_get0_type_name(key),
                               EVP_PKEY_get_bits(key));
    int curve = eg_key_curve(key);
    if (curve == NID_undef)
        return g_strdup("an unknown curve");
    return g_strdup(EC_curve_nid2nist(curve) ? EC_curve_nid2nist(curve) : OBJ_nid2sn(curve));
}

static EVP_PKEY *only_if_sound(EVP_PKEY *key, GError **error)
{
    if (eg_key_is_sound(key))
        return key;
    EVP_PKEY_free(key);
    ERR_clear_error();
    return eg_fail_null(error, EG_ERROR_CRYPTO,
                        "The public key is damaged, too short or not on a known curve.");
}

/* d2i_PUBKEY of OpenSSL 3.0 sets a decoder up for each key, which takes longer than to verify a
 * signature with it. This one is kept for the life of the process. */
EVP_PKEY *eg_key_decode(EgSpan subject_public_key_info)
{
    static GMutex turn;
    static OSSL_DECODER_CTX *decoder;
    static EVP_PKEY *decoded;
    g_mutex_lock(&turn);
    if (!decoder)
        decoder = OSSL_DECODER_CTX_new_for_pkey(&decoded, "DER", "SubjectPublicKeyInfo", NULL,
                                                EVP_PKEY_PUBLIC_KEY, NULL, NULL);
    eg_must(decoder);
    if (subject_public_key_info.size > 0)
        OSSL_DECODER_from_data(decoder, &subject_public_key_info.data,
                               &subject_public_key_info.size);
    ERR_clear_error();
    EVP_PKEY *key = g_steal_pointer(&decoded);
    g_mutex_unlock(&turn);
    return key;
}

EVP_PKEY *eg_key_from_spki(EgSpan subject_public_key_info, GError **error)
{
    return only_if_sound(eg_key_decode(subject_public_key_info), error);
}

static EVP_PKEY *from_parameters(const char *type, OSSL_PARAM_BLD *builder, GError **error)
{
    g_autoptr(OSSL_PARAM) parameters = OSSL_PARAM_BLD_to_param(builder);
    g_autoptr(EVP_PKEY_CTX) context = EVP_PKEY_CTX_new_from_name(NULL, type, NULL);
    eg_must(parameters && context && EVP_PKEY_fromdata_init(context) == 1);
    EVP_PKEY *key = NULL;
    EVP_PKEY_fromdata(context, &key, EVP_PKEY_PUBLIC_KEY, parameters);
    return only_if_sound(key, error);
}

EVP_PKEY *eg_key_from_point(int curve, EgSpan point, GError **error)
{
    if (point.size == 0)
        return only_if_sound(NULL, error);
    g_autoptr(OSSL_PARAM_BLD) builder = OSSL_PARAM_BLD_new();
    eg_must(builder);
    eg_must(
        OSSL_PARAM_BLD_push_utf8_string(builder, OSSL_PKEY_PARAM_GROUP_NAME, OBJ_nid2sn(curve), 0));
    eg_must(
        OSSL_PARAM_BLD_push_octet_string(builder, OSSL_PKEY_PARAM_PUB_KEY, point.data, point.size));
    return from_parameters("EC", builder, error);
}

EVP_PKEY *eg_key_from_modulus(EgSpan modulus, EgSpan exponent, GError **error)
{
    g_autoptr(BIGNUM) n = eg_number_new(modulus);
    g_autoptr(BIGNUM) e = eg_number_new(exponent);
    g_autoptr(OSSL_PARAM_BLD) builder = OSSL_PARAM_BLD_new();
    eg_must(builder && OSSL_PARAM_BLD_push_BN(builder, OSSL_PKEY_PARAM_RSA_N, n) &&
            OSSL_PARAM_BLD_push_BN(builder, OSSL_PKEY_PARAM_RSA_E, e));
    return from_parameters("RSA", builder, error);
}

EVP_PKEY *eg_key_from_private(EgSpan encoded, GError **error)
{
    EVP_PKEY *key = NULL;
    OSSL_DECODER_CTX *decoder =
        OSSL_DECODER_CTX_new_for_pkey(&key, NULL, NULL, NULL, EVP_PKEY_KEYPAIR, NULL, NULL);
    eg_must(decoder);
    if (encoded.size > 0)
        OSSL_DECODER_from_data(decoder, &encoded.data, &encoded.size);
    OSSL_DECODER_CTX_free(decoder);
    ERR_clear_error();
    return key ? key
               : eg_fail_null(error, EG_ERROR_CRYPTO,
                              "This is not a private key. Give unencrypted PKCS#8, in DER or PEM.");
}

EVP_PKEY *eg_key_generate_ec(int curve)
{
    EVP_PKEY *key = EVP_PKEY_Q_keygen(NULL, NULL, "EC", OBJ_nid2sn(curve));
    eg_must(key && EVP_PKEY_set_utf8_string_param(key, OSSL_PKEY_PARAM_EC_ENCODING,
                                                  OSSL_PKEY_EC_ENCODING_EXPLICIT));
    return key;
}

EVP_PKEY *eg_key_generate_rsa(unsigned bits)
{
    EVP_PKEY *key = EVP_RSA_gen(bits);
    eg_must(key);
    return key;
}

static GBytes *take_der(uint8_t *der, int size)
{
    eg_must(size > 0);
    GBytes *bytes = eg_bytes_new((EgSpan){der, (size_t)size});
    OPENSSL_clear_free(der, (size_t)size);
    return bytes;
}

GBytes *eg_key_to_spki(const EVP_PKEY *key)
{
    uint8_t *der = NULL;
    int size = i2d_PUBKEY(key, &der);
    return take_der(der, size);
}

GBytes *eg_key_to_pkcs8(const EVP_PKEY *key)
{
    g_autoptr(PKCS8_PRIV_KEY_INFO) info = EVP_PKEY2PKCS8(key);
    uint8_t *der = NULL;
    int size = i2d_PKCS8_PRIV_KEY_INFO(info, &der);
    return take_der(der, size);
}

GBytes *eg_key_point(const EVP_PKEY *key)
{
    g_autoptr(BIGNUM) x = NULL;
    g_autoptr(BIGNUM) y = NULL;
    if (!EVP_PKEY_get_bn_param(key, OSSL_PKEY_PARAM_EC_PUB_X, &x) ||
        !EVP_PKEY_get_bn_param(key, OSSL_PKEY_PARAM_EC_PUB_Y, &y))
        return NULL;
    size_t width = ((size_t)EVP_PKEY_get_bits(key) + 7) / 8;
    g_autoptr(GBytes) x_bytes = eg_number_bytes(x, width);
    g_autoptr(GBytes) y_bytes = eg_number_bytes(y, width);
    g_auto(EgBuffer) point = {0};
    eg_buffer_put_byte(&point, POINT_CONVERSION_UNCOMPRESSED);
    eg_buffer_put(&point, eg_span(x_bytes));
    eg_buffer_put(&point, eg_span(y_bytes));
    return eg_buffer_finish(&point);
}

GBytes *eg_key_number(const EVP_PKEY *key, const char *name)
{
    g_autoptr(BIGNUM) number = NULL;
    return EVP_PKEY_get_bn_param(key, name, &number) ? eg_number_bytes(number, 0) : NULL;
}
