#include "app/terminal/session.h"

#include "reader/base/error.h"
#include "reader/crypto/key.h"
#include "reader/crypto/random.h"
#include "reader/iso7816/oid.h"

#include <string.h>

#define MAX_VALUE_SIZE (EG_MAX_RSA_BITS / 8)
#define KEY_ID_SIZE ((size_t)8)

typedef struct {
    EgSigner signer;
    EgTokens *tokens;
    P11KitUri *uri;
} TokenSigner;

static const struct {
    CK_MECHANISM_TYPE hash;
    CK_RSA_PKCS_MGF_TYPE mask;
} pss_names[] = {
    [EG_HASH_SHA1] = {CKM_SHA_1, CKG_MGF1_SHA1},
    [EG_HASH_SHA224] = {CKM_SHA224, CKG_MGF1_SHA224},
    [EG_HASH_SHA256] = {CKM_SHA256, CKG_MGF1_SHA256},
    [EG_HASH_SHA384] = {CKM_SHA384, CKG_MGF1_SHA384},
    [EG_HASH_SHA512] = {CKM_SHA512, CKG_MGF1_SHA512},
};

static bool find_key(const EgTokenSession *session, P11KitUri *uri, CK_OBJECT_HANDLE *key,
                     GError **error)
{
    CK_OBJECT_CLASS class = CKO_PRIVATE_KEY;
    p11_kit_uri_set_attribute(uri, &(CK_ATTRIBUTE){CKA_CLASS, &class, sizeof class});
    CK_ULONG size;
    CK_ATTRIBUTE *wanted = p11_kit_uri_get_attributes(uri, &size);
    CK_OBJECT_HANDLE found[2] = {0};
    CK_ULONG count = 0;
    if (!eg_token_did(session->module->C_FindObjectsInit(session->handle, wanted, size), "search",
                      error))
        return false;
    CK_RV result = session->module->C_FindObjects(session->handle, found, 2, &count);
    session->module->C_FindObjectsFinal(session->handle);
    *key = found[0];
    return eg_token_did(result, "search", error) &&
           (count == 1 ||
            eg_fail(error, EG_ERROR_CRYPTO,
                    "The PKCS#11 URI matches %s in the token. Check its object and id.",
                    count ? "several private keys" : "no private key"));
}

/* The hashing is done here: for ECDSA, many tokens have only the raw mechanism. */
static GBytes *digest_to_sign(EgSignatureAlgorithm algorithm, EgSpan message)
{
    g_autoptr(GBytes) digest = eg_hash(algorithm.hash, message);
    if (algorithm.scheme != EG_SCHEME_RSA_PKCS1)
        return g_steal_pointer(&digest);
    g_auto(EgBuffer) digest_info = {0};
    eg_oid_put(&digest_info, EG_TAG_OID, eg_hash_oid(algorithm.hash));
    eg_tlv_put(&digest_info, EG_TAG_NULL, EG_NO_BYTES);
    eg_tlv_wrap(&digest_info, 0, EG_TAG_SEQUENCE);
    eg_tlv_put(&digest_info, EG_TAG_OCTET_STRING, eg_span(digest));
    eg_tlv_wrap(&digest_info, 0, EG_TAG_SEQUENCE);
    return eg_buffer_finish(&digest_info);
}

static GBytes *token_sign(EgSigner *signer, EgSignatureAlgorithm algorithm, EgSpan message,
                          GError **error)
{
    TokenSigner *self = (TokenSigner *)signer;
    const EgTokenSession *session = eg_tokens_session(self->tokens, self->uri, error);
    CK_OBJECT_HANDLE key;
    if (!session || !find_key(session, self->uri, &key, error))
        return NULL;
    CK_RSA_PKCS_PSS_PARAMS pss = {pss_names[algorithm.hash].hash, pss_names[algorithm.hash].mask,
                                  eg_hash_size(algorithm.hash)};
    CK_MECHANISM mechanism = {.mechanism = CKM_ECDSA};
    if (algorithm.scheme == EG_SCHEME_RSA_PKCS1)
        mechanism.mechanism = CKM_RSA_PKCS;
    else if (algorithm.scheme == EG_SCHEME_RSA_PSS)
        mechanism = (CK_MECHANISM){CKM_RSA_PKCS_PSS, &pss, sizeof pss};

    g_autoptr(GBytes) digest = digest_to_sign(algorithm, message);
    uint8_t signature[MAX_VALUE_SIZE];
    CK_ULONG size = sizeof signature;
    if (!eg_token_did(session->module->C_SignInit(session->handle, &mechanism, key),
                      "sign with this key and algorithm", error) ||
        !eg_token_did(session->module->C_Sign(session->handle, (CK_BYTE *)eg_span(digest).data,
                                              eg_span(digest).size, signature, &size),
                      "sign", error))
        return NULL;
    EgSpan plain = {signature, size};
    GBytes *encoded =
        algorithm.scheme == EG_SCHEME_ECDSA_DER ? eg_signature_to_der(plain) : eg_bytes_new(plain);
    return encoded ? encoded
                   : eg_fail_null(error, EG_ERROR_CRYPTO,
                                  "The PKCS#11 token gave no ECDSA signature. Check the key.");
}

static void token_signer_free(EgSigner *signer)
{
    TokenSigner *self = (TokenSigner *)signer;
    p11_kit_uri_free(self->uri);
    eg_tokens_unref(self->tokens);
    g_free(self);
}

EgSigner *eg_token_signer(EgTokens *tokens, const char *uri, GError **error)
{
    g_autoptr(P11KitUri) parsed = eg_token_uri_parse(uri, error);
    const EgTokenSession *session = parsed ? eg_tokens_session(tokens, parsed, error) : NULL;
    CK_OBJECT_HANDLE key;
    if (!session || !find_key(session, parsed, &key, error))
        return NULL;
    TokenSigner *self = g_new(TokenSigner, 1);
    *self = (TokenSigner){
        {token_sign, token_signer_free}, eg_tokens_ref(tokens), g_steal_pointer(&parsed)};
    return &self->signer;
}

/* Empty if the token does not give it. */
static GBytes *attribute_of(const EgTokenSession *session, CK_OBJECT_HANDLE object,
                            CK_ATTRIBUTE_TYPE type)
{
    uint8_t value[MAX_VALUE_SIZE];
    CK_ATTRIBUTE attribute = {type, value, sizeof value};
    CK_RV result = session->module->C_GetAttributeValue(session->handle, object, &attribute, 1);
    return eg_bytes_new((EgSpan){value, result == CKR_OK ? attribute.ulValueLen : 0});
}

static EVP_PKEY *public_key_of(const EgTokenSession *session, CK_OBJECT_HANDLE object, int curve,
                               GError **error)
{
    if (curve == NID_undef) {
        g_autoptr(GBytes) modulus = attribute_of(session, object, CKA_MODULUS);
        g_autoptr(GBytes) exponent = attribute_of(session, object, CKA_PUBLIC_EXPONENT);
        return eg_key_from_modulus(eg_span(modulus), eg_span(exponent), error);
    }
    g_autoptr(GBytes) wrapped = attribute_of(session, object, CKA_EC_POINT);
    EgSpan point = EG_NO_BYTES;
    eg_tlv_find(eg_span(wrapped), EG_TAG_OCTET_STRING, &point);
    return eg_key_from_point(curve, point, error);
}

static bool generate_pair(const EgTokenSession *session, CK_ATTRIBUTE label, CK_ATTRIBUTE id,
                          const EVP_PKEY *model, CK_OBJECT_HANDLE *public_key, GError **error)
{
    CK_BBOOL yes = CK_TRUE;
    CK_BBOOL no = CK_FALSE;
    CK_ULONG bits = (CK_ULONG)EVP_PKEY_get_bits(model);
    CK_BYTE exponent[] = {0x01, 0x00, 0x01};
    CK_ATTRIBUTE private_half[] = {
        label,
        id,
        {CKA_TOKEN, &yes, sizeof yes},
        {CKA_PRIVATE, &yes, sizeof yes},
        {CKA_SIGN, &yes, sizeof yes},
        {CKA_SENSITIVE, &yes, sizeof yes},
        {CKA_EXTRACTABLE, &no, sizeof no},
    };
    CK_ATTRIBUTE public_half[] = {
        {CKA_MODULUS_BITS, &bits, sizeof bits},
        {CKA_PUBLIC_EXPONENT, exponent, sizeof exponent},
    };
    CK_ULONG public_count = G_N_ELEMENTS(public_half);
    CK_MECHANISM mechanism = {.mechanism = CKM_RSA_PKCS_KEY_PAIR_GEN};
    g_autoptr(GBytes) curve = NULL;
    if (!eg_key_is_rsa(model)) {
        const ASN1_OBJECT *oid = OBJ_nid2obj(eg_key_curve(model));
        curve = eg_tlv_new(EG_TAG_OID, (EgSpan){OBJ_get0_data(oid), OBJ_length(oid)});
        public_half[0] =
            (CK_ATTRIBUTE){CKA_EC_PARAMS, (void *)eg_span(curve).data, eg_span(curve).size};
        public_count = 1;
        mechanism.mechanism = CKM_EC_KEY_PAIR_GEN;
    }
    CK_OBJECT_HANDLE private_key;
    return eg_token_did(session->module->C_GenerateKeyPair(
                            session->handle, &mechanism, public_half, public_count, private_half,
                            G_N_ELEMENTS(private_half), public_key, &private_key),
                        "make a key of this kind", error);
}

EVP_PKEY *eg_token_generate(EgTokens *tokens, const char *uri, const char *label,
                            const EVP_PKEY *model, EgSecretText **key_uri, GError **error)
{
    g_autoptr(P11KitUri) parsed = eg_token_uri_parse(uri, error);
    const EgTokenSession *session = parsed ? eg_tokens_session(tokens, parsed, error) : NULL;
    g_autoptr(GBytes) random = eg_random_bytes(NULL, KEY_ID_SIZE);
    CK_ATTRIBUTE name = {CKA_LABEL, (void *)label, strlen(label)};
    CK_ATTRIBUTE id = {CKA_ID, (void *)eg_span(random).data, KEY_ID_SIZE};
    CK_OBJECT_HANDLE public_key;
    if (!session || !generate_pair(session, name, id, model, &public_key, error))
        return NULL;
    p11_kit_uri_clear_attributes(parsed);
    p11_kit_uri_set_attribute(parsed, &name);
    p11_kit_uri_set_attribute(parsed, &id);
    eg_must(p11_kit_uri_format(parsed, P11_KIT_URI_FOR_ANY, key_uri) == P11_KIT_URI_OK);
    return public_key_of(session, public_key, eg_key_curve(model), error);
}
