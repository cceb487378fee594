#include "reader/access/active_auth.h"

#include "reader/access/bac.h"
#include "reader/crypto/key.h"
#include "reader/crypto/number.h"
#include "reader/crypto/signature.h"

#include <openssl/core_names.h>
#include <openssl/rsa.h>

enum {
    PARTIAL_RECOVERY = 0x6A
};

static EgSpan trailer_of(EgHash hash)
{
    static const uint8_t trailers[][2] = {
        [EG_HASH_SHA1] = {0xBC},         [EG_HASH_SHA224] = {0x38, 0xCC},
        [EG_HASH_SHA256] = {0x34, 0xCC}, [EG_HASH_SHA384] = {0x36, 0xCC},
        [EG_HASH_SHA512] = {0x35, 0xCC},
    };
    return (EgSpan){trailers[hash], hash == EG_HASH_SHA1 ? 1 : 2};
}

static size_t signature_size(const EVP_PKEY *key)
{
    size_t width = ((size_t)EVP_PKEY_get_bits(key) + 7) / 8;
    return eg_key_is_rsa(key) ? width : 2 * width;
}

/* 0 if the representative has no room for any. */
static size_t filler_size(size_t width, EgHash hash)
{
    size_t fixed = 1 + eg_hash_size(hash) + trailer_of(hash).size;
    return width > fixed ? width - fixed : 0;
}

GBytes *eg_active_auth_representative(EgHash hash, EgSpan filler, EgSpan challenge)
{
    g_auto(EgBuffer) message = {0};
    eg_buffer_put(&message, filler);
    eg_buffer_put(&message, challenge);
    g_autoptr(GBytes) digest = eg_hash(hash, eg_buffer_span(&message));
    g_auto(EgBuffer) representative = {0};
    eg_buffer_put_byte(&representative, PARTIAL_RECOVERY);
    eg_buffer_put(&representative, filler);
    eg_buffer_put(&representative, eg_span(digest));
    eg_buffer_put(&representative, trailer_of(hash));
    return eg_buffer_finish(&representative);
}

/* Builds the representative anew from its own filler, so that no byte of it goes unchecked. */
static bool represents(const BIGNUM *number, size_t width, EgSpan challenge)
{
    g_autoptr(GBytes) found = eg_number_bytes(number, width);
    for (EgHash hash = EG_HASH_SHA1; hash <= EG_HASH_SHA512; hash++) {
        EgSpan filler = eg_span_slice(eg_span(found), 1, filler_size(width, hash));
        g_autoptr(GBytes) right = eg_active_auth_representative(hash, filler, challenge);
        if (eg_span_equal(eg_span(right), eg_span(found)))
            return true;
    }
    return false;
}

static bool rsa_is_right(EVP_PKEY *key, EgSpan challenge, EgSpan signature)
{
    g_autoptr(BIGNUM) modulus = NULL;
    g_autoptr(BIGNUM) exponent = NULL;
    g_autoptr(BIGNUM) number = eg_number_new(signature);
    g_autoptr(BN_CTX) context = BN_CTX_new();
    if (!EVP_PKEY_get_bn_param(key, OSSL_PKEY_PARAM_RSA_N, &modulus) ||
        !EVP_PKEY_get_bn_param(key, OSSL_PKEY_PARAM_RSA_E, &exponent) || !BN_is_odd(modulus) ||
        BN_cmp(number, modulus) >= 0 || BN_cmp(exponent, modulus) >= 0)
        return false;
    size_t width = (size_t)BN_num_bits(modulus) / 8;
    eg_must(context && BN_mod_exp(number, number, exponent, modulus, context));
    if (represents(number, width, challenge))
        return true;
    /* ISO/IEC 9796-2, B.4: the signer may send the modulus minus the signature. */
    eg_must(BN_sub(number, modulus, number));
    return represents(number, width, challenge);
}

static bool ecdsa_is_right(EVP_PKEY *key, EgHash named, EgSpan challenge, EgSpan signature)
{
    /* Without a named hash each allowed one is tried. Plain is the rule, and DER is as safe. */
    for (EgHash hash = named ? named : EG_HASH_SHA224; hash <= (named ? named : EG_HASH_SHA512);
         hash++)
        for (EgScheme scheme = EG_SCHEME_ECDSA_DER; scheme <= EG_SCHEME_ECDSA_PLAIN; scheme++)
            if (eg_signature_verify(key, (EgSignatureAlgorithm){.scheme = scheme, .hash = hash},
                                    challenge, signature))
                return true;
    return false;
}

EgProofOutcome eg_active_auth_check(EVP_PKEY *key, EgHash hash, EgSpan challenge, EgSpan signature)
{
    if (eg_key_is_rsa(key) ? rsa_is_right(key, challenge, signature)
                           : ecdsa_is_right(key, hash, challenge, signature))
        return EG_PROOF_GIVEN;
    /* A genuine chip may cut its signature to fit a short answer (Q52). */
    return signature.size < signature_size(key) ? EG_PROOF_INCONCLUSIVE : EG_PROOF_WRONG;
}

bool eg_active_auth_run(EgCard *card, EVP_PKEY *key, EgHash hash, EgRandom *random,
                        EgProofOutcome *outcome, GError **error)
{
    g_autoptr(GBytes) challenge = eg_random_bytes(random, EG_CHALLENGE_SIZE);
    bool is_long = signature_size(key) > eg_card_short_capacity(card);
    EgCommand command = {.ins = EG_INS_INTERNAL_AUTHENTICATE,
                         .data = eg_span(challenge),
                         .expected = is_long ? EG_LE_EXTENDED : EG_LE_SHORT};
    EgHabits *habits = eg_card_habits(card);
    if (habits->signature_size)
        command.expected = habits->signature_size;
    g_auto(EgResponse) response = {0};
    if (!eg_card_send(card, &command, &response, error)) {
        habits->signature_size = eg_status_count(response.status, EG_SW_WRONG_LE); /* Q52 */
        return false;
    }
    if (response.status == EG_SW_OK)
        *outcome = eg_active_auth_check(key, hash, eg_span(challenge), eg_span(response.data));
    else
        *outcome = is_long && response.status == EG_SW_WRONG_LENGTH ? EG_PROOF_INCONCLUSIVE
                                                                    : EG_PROOF_WRONG;
    return true;
}

GBytes *eg_active_auth_sign(EVP_PKEY *key, EgHash hash, EgSpan challenge, EgRandom *random)
{
    if (!eg_key_is_rsa(key))
        return eg_signature_make(
            key, (EgSignatureAlgorithm){.scheme = EG_SCHEME_ECDSA_PLAIN, .hash = hash}, challenge,
            NULL);
    size_t width = signature_size(key);
    g_autoptr(GBytes) filler = eg_random_bytes(random, filler_size(width, hash));
    g_autoptr(GBytes) representative =
        eg_active_auth_representative(hash, eg_span(filler), challenge);
    EgSpan input = eg_span(representative);
    g_autoptr(EVP_PKEY_CTX) context = EVP_PKEY_CTX_new_from_pkey(NULL, key, NULL);
    g_auto(EgBuffer) signature = {0};
    uint8_t *out = eg_buffer_grow(&signature, width);
    bool made = context && EVP_PKEY_sign_init(context) == 1 &&
                EVP_PKEY_CTX_set_rsa_padding(context, RSA_NO_PADDING) == 1 &&
                EVP_PKEY_sign(context, out, &signature.size, input.data, input.size) == 1;
    return made ? eg_buffer_finish(&signature) : NULL;
}
