#include "reader/lds/seal.h"

#include "reader/base/error.h"
#include "reader/iso7816/tlv.h"
#include "reader/lds/document.h"

enum {
    TAG_TOKEN = 0x5F37,
    TAG_CERTIFICATE_NUMBER = 0x5F38,
};

EgSignatureAlgorithm eg_seal_default_algorithm(const EVP_PKEY *key)
{
    int bits = EVP_PKEY_get_bits(key);
    EgHash hash = bits <= 224  ? EG_HASH_SHA224
                  : bits < 384 ? EG_HASH_SHA256
                  : bits < 512 ? EG_HASH_SHA384
                               : EG_HASH_SHA512;
    return (EgSignatureAlgorithm){.scheme = EG_SCHEME_ECDSA_DER, .hash = hash};
}

static bool verifies_with(const EgSeal *seal, EVP_PKEY *key, EgHash hash)
{
    EgSignatureAlgorithm der = {.scheme = EG_SCHEME_ECDSA_DER, .hash = hash};
    EgSignatureAlgorithm plain = {.scheme = EG_SCHEME_ECDSA_PLAIN, .hash = hash};
    return eg_signature_verify(key, der, seal->signed_object, seal->token) ||
           eg_signature_verify(key, plain, seal->signed_object, seal->token);
}

bool eg_seal_verify(const EgSeal *seal, EVP_PKEY *key)
{
    EgHash likeliest = eg_seal_default_algorithm(key).hash;
    if (verifies_with(seal, key, likeliest))
        return true;
    for (EgHash hash = EG_HASH_SHA224; hash <= EG_HASH_SHA512; hash++)
        if (hash != likeliest && verifies_with(seal, key, hash))
            return true;
    return false;
}

bool eg_seal_read(EgCursor *objects, EgSeal *seal)
{
    uint32_t number;
    EgTlv more;
    if (!eg_tlv_expect(objects, TAG_TOKEN, &seal->token) ||
        !eg_tlv_expect_uint(objects, TAG_CERTIFICATE_NUMBER, &number))
        return false;
    seal->certificate = number;
    return !eg_tlv_next(objects, &more) && eg_cursor_done(objects);
}

bool eg_seal_put(EgBuffer *buffer, EgSpan signed_object, const EgSealing *sealing, GError **error)
{
    if (sealing->certificate < 1 || sealing->certificate > EG_MAX_RECORDS)
        return eg_fail(error, EG_ERROR_USAGE, "A certificate's record number must be 1 to %u.",
                       EG_MAX_RECORDS);
    g_autoptr(GBytes) token =
        sealing->signer->sign(sealing->signer, sealing->algorithm, signed_object, error);
    if (!token)
        return false;
    eg_tlv_put(buffer, TAG_TOKEN, eg_span(token));
    eg_tlv_put_uint(buffer, TAG_CERTIFICATE_NUMBER, sealing->certificate);
    return true;
}
