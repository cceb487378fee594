/* Making CV certificates and requests. */
#include "reader/access/cvc_format.h"

#include "reader/base/error.h"
#include "reader/crypto/key.h"

#include <openssl/core_names.h>
#include <string.h>

static void put_rsa_key(EgBuffer *out, const EVP_PKEY *key)
{
    g_autoptr(GBytes) modulus = eg_key_number(key, OSSL_PKEY_PARAM_RSA_N);
    g_autoptr(GBytes) exponent = eg_key_number(key, OSSL_PKEY_PARAM_RSA_E);
    eg_tlv_put(out, EG_CVC_TAG_MODULUS, eg_span(modulus));
    eg_tlv_put(out, EG_CVC_TAG_EXPONENT, eg_span(exponent));
}

static void put_ec_key(EgBuffer *out, const EVP_PKEY *key, bool with_parameters)
{
    g_autoptr(GBytes) point = eg_key_point(key);
    if (!with_parameters) {
        eg_tlv_put(out, EG_CVC_TAG_POINT, eg_span(point));
        return;
    }
    g_auto(EgCurveParameters) curve = {0};
    eg_curve_parameters(eg_key_curve(key), &curve);
    eg_tlv_put(out, EG_CVC_TAG_PRIME, eg_span(curve.prime));
    eg_tlv_put(out, EG_CVC_TAG_A, eg_span(curve.a));
    eg_tlv_put(out, EG_CVC_TAG_B, eg_span(curve.b));
    eg_tlv_put(out, EG_CVC_TAG_GENERATOR, eg_span(curve.generator));
    eg_tlv_put(out, EG_CVC_TAG_ORDER, eg_span(curve.order));
    eg_tlv_put(out, EG_CVC_TAG_POINT, eg_span(point));
    eg_tlv_put(out, EG_CVC_TAG_COFACTOR, eg_span(curve.cofactor));
}

/* The fields that a certificate and a request both start with. */
static bool put_holder(EgBuffer *out, const EgCvcDraft *draft, bool with_parameters, GError **error)
{
    const char *oid = eg_cvc_algorithm_oid(draft->algorithm);
    bool elliptic = draft->algorithm.scheme == EG_SCHEME_ECDSA_PLAIN;
    if (!oid || !(elliptic ? eg_key_curve(draft->key) != NID_undef : eg_key_is_rsa(draft->key)))
        return eg_fail(error, EG_ERROR_CRYPTO,
                       "The key and algorithm are no pair that Terminal Authentication allows.");
    if (strlen(draft->chr) > EG_MAX_CVC_NAME ||
        (draft->car && strlen(draft->car) > EG_MAX_CVC_NAME))
        return eg_fail(error, EG_ERROR_LIMIT, "A CV name has at most %d characters.",
                       EG_MAX_CVC_NAME);
    eg_tlv_put(out, EG_CVC_TAG_PROFILE, EG_BYTES(0));
    if (draft->car)
        eg_tlv_put(out, EG_CVC_TAG_CAR, eg_span_text(draft->car));
    size_t start = out->size;
    eg_oid_put(out, EG_TAG_OID, oid);
    if (elliptic)
        put_ec_key(out, draft->key, with_parameters);
    else
        put_rsa_key(out, draft->key);
    eg_tlv_wrap(out, start, EG_CVC_TAG_KEY);
    eg_tlv_put(out, EG_CVC_TAG_CHR, eg_span_text(draft->chr));
    return true;
}

static void put_bits(EgBuffer *out, EgTag tag, const char *oid, EgSpan bits)
{
    size_t start = out->size;
    eg_oid_put(out, EG_TAG_OID, oid);
    eg_tlv_put(out, EG_CVC_TAG_BITS, bits);
    eg_tlv_wrap(out, start, tag);
}

static void put_date(EgBuffer *out, EgTag tag, EgDate date)
{
    const int parts[] = {date.year - EG_CVC_CENTURY, date.month, date.day};
    size_t start = out->size;
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        eg_buffer_put(out, EG_BYTES((uint8_t)(parts[i] / 10), (uint8_t)(parts[i] % 10)));
    eg_tlv_wrap(out, start, tag);
}

static void put_extensions(EgBuffer *out, EgRights rights)
{
    size_t start = out->size;
    if (eg_rights_may_select(rights, EG_APPLICATION_TRAVEL))
        put_bits(out, EG_CVC_TAG_EXTENSION, EG_OID_TRAVEL_RIGHTS, EG_BYTES(rights.travel));
    if (eg_rights_may_select(rights, EG_APPLICATION_VISA))
        put_bits(out, EG_CVC_TAG_EXTENSION, EG_OID_VISA_RIGHTS, EG_BYTES(rights.visa));
    if (eg_rights_may_select(rights, EG_APPLICATION_BIOMETRICS))
        put_bits(out, EG_CVC_TAG_EXTENSION, EG_OID_BIOMETRICS_RIGHTS,
                 EG_SPAN_OF(rights.biometrics));
    if (out->size > start)
        eg_tlv_wrap(out, start, EG_CVC_TAG_EXTENSIONS);
}

/* Signs all that is in the buffer, and wraps it with its signature in one object. */
static GBytes *sign_and_wrap(EgBuffer *out, EgTag tag, EgSigner *signer,
                             EgSignatureAlgorithm algorithm, GError **error)
{
    g_autoptr(GBytes) signature = signer->sign(signer, algorithm, eg_buffer_span(out), error);
    if (!signature)
        return NULL;
    eg_tlv_put(out, EG_CVC_TAG_SIGNATURE, eg_span(signature));
    eg_tlv_wrap(out, 0, tag);
    return eg_buffer_finish(out);
}

GBytes *eg_cvc_issue(const EgCvcDraft *draft, EgSigner *issuer, EgSignatureAlgorithm algorithm,
                     GError **error)
{
    g_auto(EgBuffer) out = {0};
    if (!put_holder(&out, draft, draft->role == EG_CVC_CVCA, error))
        return NULL;
    unsigned chat = (unsigned)draft->role << EG_CVC_ROLE_SHIFT |
                    eg_rights_and(draft->rights, eg_rights_all()).groups;
    put_bits(&out, EG_CVC_TAG_CHAT, EG_OID_INSPECTION_SYSTEM, EG_BYTES((uint8_t)chat));
    put_date(&out, EG_CVC_TAG_EFFECTIVE, draft->effective);
    put_date(&out, EG_CVC_TAG_EXPIRES, draft->expires);
    put_extensions(&out, draft->rights);
    eg_tlv_wrap(&out, 0, EG_CVC_TAG_BODY);
    return sign_and_wrap(&out, EG_CVC_TAG_CERTIFICATE, issuer, algorithm, error);
}

GBytes *eg_cvc_request(const EgCvcDraft *draft, EgSigner *holder, GError **error)
{
    g_auto(EgBuffer) out = {0};
    if (!put_holder(&out, draft, true, error))
        return NULL;
    eg_tlv_wrap(&out, 0, EG_CVC_TAG_BODY);
    return sign_and_wrap(&out, EG_CVC_TAG_CERTIFICATE, holder, draft->algorithm, error);
}

GBytes *eg_cvc_authenticate_request(EgSpan request, const EgCvc *current, EgSigner *current_key,
                                    GError **error)
{
    g_auto(EgBuffer) out = {0};
    eg_buffer_put(&out, request);
    eg_tlv_put(&out, EG_CVC_TAG_CAR, eg_span_text(current->chr));
    return sign_and_wrap(&out, EG_CVC_TAG_AUTHENTICATION, current_key, current->algorithm, error);
}
