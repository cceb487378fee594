#include "reader/crypto/signature.h"

#include "reader/base/error.h"
#include "reader/crypto/key.h"
#include "reader/crypto/number.h"

#include <openssl/err.h>
#include <openssl/rsa.h>

static bool suits(const EVP_PKEY *key, EgSignatureAlgorithm algorithm)
{
    if (algorithm.hash == EG_HASH_NONE || !eg_key_is_sound(key))
        return false;
    if (algorithm.scheme == EG_SCHEME_RSA_PKCS1 || algorithm.scheme == EG_SCHEME_RSA_PSS)
        return eg_key_is_rsa(key);
    return EVP_PKEY_is_a(key, algorithm.scheme == EG_SCHEME_DSA ? "DSA" : "EC");
}

static bool set_padding(EVP_PKEY_CTX *context, EgSignatureAlgorithm algorithm)
{
    if (algorithm.scheme == EG_SCHEME_RSA_PKCS1)
        return EVP_PKEY_CTX_set_rsa_padding(context, RSA_PKCS1_PADDING) > 0;
    if (algorithm.scheme != EG_SCHEME_RSA_PSS)
        return true;
    bool stated = algorithm.mask_hash != EG_HASH_NONE;
    EgHash mask_hash = stated ? algorithm.mask_hash : algorithm.hash;
    size_t salt_size = stated ? algorithm.salt_size : eg_hash_size(algorithm.hash);
    return salt_size <= EG_MAX_RSA_BITS / 8 &&
           EVP_PKEY_CTX_set_rsa_padding(context, RSA_PKCS1_PSS_PADDING) > 0 &&
           EVP_PKEY_CTX_set_rsa_mgf1_md(context, eg_hash_md(mask_hash)) > 0 &&
           EVP_PKEY_CTX_set_rsa_pss_saltlen(context, (int)salt_size) > 0;
}

static size_t order_width(const EVP_PKEY *key)
{
    return ((size_t)EVP_PKEY_get_bits(key) + 7) / 8;
}

GBytes *eg_signature_to_der(EgSpan plain)
{
    if (plain.size == 0 || plain.size % 2 != 0)
        return NULL;
    g_autoptr(ECDSA_SIG) pair = ECDSA_SIG_new();
    eg_must(pair && ECDSA_SIG_set0(pair, eg_number_new(eg_span_slice(plain, 0, plain.size / 2)),
                                   eg_number_new(eg_span_from(plain, plain.size / 2))));
    g_auto(EgBuffer) der = {0};
    uint8_t *out = eg_buffer_grow(&der, (size_t)i2d_ECDSA_SIG(pair, NULL));
    eg_must(i2d_ECDSA_SIG(pair, &out) > 0);
    return eg_buffer_finish(&der);
}

static GBytes *to_plain(EgSpan der, size_t width)
{
    g_autoptr(ECDSA_SIG) pair = d2i_ECDSA_SIG(NULL, &der.data, (long)der.size);
    eg_must(pair);
    g_auto(EgBuffer) plain = {0};
    eg_must(BN_bn2binpad(ECDSA_SIG_get0_r(pair), eg_buffer_grow(&plain, width), (int)width) > 0);
    eg_must(BN_bn2binpad(ECDSA_SIG_get0_s(pair), eg_buffer_grow(&plain, width), (int)width) > 0);
    return eg_buffer_finish(&plain);
}

bool eg_signature_verify(EVP_PKEY *key, EgSignatureAlgorithm algorithm, EgSpan message,
                         EgSpan signature)
{
    if (signature.size == 0 || !suits(key, algorithm))
        return false;
    g_autoptr(GBytes) der = NULL;
    if (algorithm.scheme == EG_SCHEME_ECDSA_PLAIN) {
        if (signature.size != 2 * order_width(key))
            return false;
        der = eg_signature_to_der(signature);
        signature = eg_span(der);
    }
    g_autoptr(EVP_MD_CTX) context = EVP_MD_CTX_new();
    EVP_PKEY_CTX *options = NULL;
    bool right =
        context &&
        EVP_DigestVerifyInit(context, &options, eg_hash_md(algorithm.hash), NULL, key) == 1 &&
        set_padding(options, algorithm) &&
        EVP_DigestVerify(context, signature.data, signature.size, message.data, message.size) == 1;
    ERR_clear_error();
    return right;
}

GBytes *eg_signature_make(EVP_PKEY *key, EgSignatureAlgorithm algorithm, EgSpan message,
                          GError **error)
{
    g_autoptr(EVP_MD_CTX) context = EVP_MD_CTX_new();
    EVP_PKEY_CTX *options = NULL;
    g_auto(EgBuffer) signature = {0};
    uint8_t *out = eg_buffer_grow(&signature, EG_MAX_RSA_BITS / 8);
    if (!context || !suits(key, algorithm) ||
        EVP_DigestSignInit(context, &options, eg_hash_md(algorithm.hash), NULL, key) != 1 ||
        !set_padding(options, algorithm) ||
        EVP_DigestSign(context, out, &signature.size, message.data, message.size) != 1) {
        ERR_clear_error();
        return eg_fail_null(error, EG_ERROR_CRYPTO,
                            "The private key does not suit the signature algorithm. Check that the "
                            "key belongs to its certificate.");
    }
    if (algorithm.scheme == EG_SCHEME_ECDSA_PLAIN)
        return to_plain(eg_buffer_span(&signature), order_width(key));
    return eg_buffer_finish(&signature);
}

typedef struct {
    EgSigner signer;
    EVP_PKEY *key;
} KeySigner;

static GBytes *key_signer_sign(EgSigner *signer, EgSignatureAlgorithm algorithm, EgSpan message,
                               GError **error)
{
    return eg_signature_make(((KeySigner *)signer)->key, algorithm, message, error);
}

static void key_signer_free(EgSigner *signer)
{
    EVP_PKEY_free(((KeySigner *)signer)->key);
    g_free(signer);
}

EgSigner *eg_signer_new(EVP_PKEY *key)
{
    eg_must(EVP_PKEY_up_ref(key));
    KeySigner *self = g_new(KeySigner, 1);
    *self = (KeySigner){{key_signer_sign, key_signer_free}, key};
    return &self->signer;
}

void eg_signer_free(EgSigner *signer)
{
    if (signer)
        signer->free(signer);
}
