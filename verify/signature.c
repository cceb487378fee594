#include "verify/signature.h"

#include "reader/crypto/key.h"
#include "reader/iso7816/oid.h"
#include "verify/outcome.h"

/* A SignerIdentifier, in the forms of EgCertificate. */
typedef struct {
    EgName issuer;
    const char *serial;
    const char *key_id;
} SignerId;

static const char *const scheme_names[] = {
    [EG_SCHEME_RSA_PKCS1] = "RSA PKCS#1 v1.5",
    [EG_SCHEME_RSA_PSS] = "RSA-PSS",
    [EG_SCHEME_ECDSA_DER] = "ECDSA",
    [EG_SCHEME_ECDSA_PLAIN] = "ECDSA",
    [EG_SCHEME_DSA] = "DSA",
};

GPtrArray *eg_enclosed_certificates(const EgSignedData *data)
{
    GPtrArray *certificates = eg_certificate_array_new();
    for (size_t i = 0; i < data->certificate_count; i++) {
        EgCertificate *certificate = eg_certificate_parse(data->certificates[i]);
        if (certificate)
            g_ptr_array_add(certificates, certificate);
    }
    return certificates;
}

static bool identifies(const SignerId *id, const EgCertificate *certificate)
{
    if (id->key_id[0])
        return g_str_equal(id->key_id, certificate->key_id);
    return g_str_equal(id->serial, certificate->serial) &&
           g_str_equal(id->issuer.digest.text, certificate->issuer.digest.text);
}

static void add_from_store(EgStore *store, const SignerId *id, GPtrArray *candidates)
{
    g_auto(EgRows) rows =
        id->key_id[0]
            ? eg_store_select(store, "SELECT certificate FROM signer WHERE key_id = ? LIMIT 16",
                              EG_PARAMETERS({.text = id->key_id}))
            : eg_store_select(
                  store, "SELECT certificate FROM signer WHERE serial = ? AND issuer = ? LIMIT 16",
                  EG_PARAMETERS({.text = id->serial}, {.text = id->issuer.digest.text}));
    while (eg_rows_next(&rows)) {
        EgCertificate *certificate = eg_certificate_parse(eg_rows_bytes(&rows, 0));
        if (certificate)
            g_ptr_array_add(candidates, certificate);
    }
}

static GPtrArray *candidates_for(EgStore *store, const EgSignedData *data, const EgSignerInfo *info)
{
    g_autofree char *serial = eg_serial_text(info->serial);
    g_autofree char *key_id = eg_span_to_hex(info->key_id);
    SignerId id = {.serial = serial, .key_id = key_id};
    eg_name_parse(info->issuer, &id.issuer);

    GPtrArray *candidates = eg_certificate_array_new();
    g_autoptr(GPtrArray) enclosed = eg_enclosed_certificates(data);
    for (unsigned i = enclosed->len; i-- > 0;)
        if (identifies(&id, enclosed->pdata[i]))
            g_ptr_array_insert(candidates, 0, g_ptr_array_steal_index(enclosed, i));
    if (candidates->len == 0)
        add_from_store(store, &id, candidates);
    if (candidates->len == 0 && enclosed->len == 1) /* Q44 */
        g_ptr_array_add(candidates, g_ptr_array_steal_index(enclosed, 0));
    return candidates;
}

static bool check_attributes(const EgSignedData *data, const EgSignerInfo *info, const char *what,
                             EgOutcome *outcome)
{
    if (info->digest == EG_HASH_NONE || info->algorithm.hash == EG_HASH_NONE)
        return eg_undetermined(outcome,
                               "%s is signed with an algorithm that egate does not accept. Nothing "
                               "is proved; check by other means.",
                               what);
    if (info->attributes.size == 0)
        return true;
    g_autoptr(GBytes) digest = eg_hash(info->digest, eg_span(data->content));
    if (!eg_span_equal(eg_span(digest), info->message_digest))
        return eg_failed(outcome, "The content of %s is not what was signed. Treat it as forged.",
                         what);
    /* Of the odd types of Q41, the signed copy may be the proper one. */
    bool proper_sod = eg_oid_is(info->content_type, EG_OID_LDS_SECURITY_OBJECT) &&
                      !g_str_has_prefix(eg_oid_text(data->content_type).text, EG_OID_ICAO) &&
                      !g_str_has_prefix(eg_oid_text(data->content_type).text, EG_OID_BSI);
    if (!proper_sod && !eg_span_equal(info->content_type, data->content_type))
        return eg_failed(outcome, "%s was signed as another kind of object. Treat it as forged.",
                         what);
    return true;
}

static bool check_value(const EgSignedData *data, const EgSignerInfo *info,
                        const EgCertificate *signer, const char *what, EgOutcome *outcome)
{
    EVP_PKEY *key = eg_certificate_key(signer);
    if (!key) /* Q46: no other curve is tried */
        return eg_undetermined(outcome,
                               "The key of the signer of %s cannot be read, or is not on the curve "
                               "that it declares. Nothing is proved; check by other means.",
                               what);
    if (!eg_key_is_sound(key))
        return eg_failed(outcome,
                         "The key of the signer of %s is too short, or its curve is not a known "
                         "one. Treat it as forged.",
                         what);
    g_autoptr(GBytes) message = eg_signed_data_message(data, info);
    if (!eg_signature_verify(key, info->algorithm, eg_span(message), info->signature))
        return eg_failed(outcome, "The signature of %s is wrong. Treat it as forged.", what);
    return eg_passed(outcome, "The signature of %s is right: %s with %s.", what,
                     scheme_names[info->algorithm.scheme], eg_hash_name(info->algorithm.hash));
}

static bool check_signer(EgStore *store, const EgSignedData *data, const char *what,
                         EgSignature *signature)
{
    const EgSignerInfo *info = signature->info;
    EgOutcome *outcome = &signature->outcome;
    g_autoptr(GPtrArray) candidates = candidates_for(store, data, info);
    bool sound = check_attributes(data, info, what, outcome);
    if (candidates->len == 0)
        return sound &&
               eg_undetermined(outcome,
                               "%s has no readable certificate of its signer, nor has the "
                               "trust store. Import the State's signers from the ICAO PKD.",
                               what);
    unsigned chosen = 0;
    while (sound && !check_value(data, info, candidates->pdata[chosen], what, outcome) &&
           chosen + 1 < candidates->len)
        chosen++;
    signature->signer = g_ptr_array_steal_index(candidates, chosen);
    return outcome->result == EG_RESULT_PASSED;
}

static void note_oddities(const EgSignature *signature, const char *what, EgNotes *notes)
{
    EgSpan issuer = {0};
    X509_NAME_get0_der(X509_get_issuer_name(signature->signer->x509), &issuer.data, &issuer.size);
    if (signature->info->issuer.size > 0 && !eg_span_equal(signature->info->issuer, issuer))
        eg_note(notes,
                "%s spells the name of its CSCA otherwise than its signer's certificate does.",
                what);
    if (signature->info->attributes.size == 0)
        eg_note(notes, "%s has no signed attributes; its signature covers the content.", what);
}

bool eg_signature_check(EgStore *store, const EgSignedData *data, const char *what,
                        EgSignature *signature, EgNotes *notes)
{
    /* Backwards, so that if none is right, the first one is reported. */
    for (size_t i = data->signer_count; i-- > 0;) {
        eg_signature_clear(signature);
        signature->info = &data->signers[i];
        if (check_signer(store, data, what, signature)) {
            note_oddities(signature, what, notes);
            return true;
        }
    }
    return false;
}

void eg_signature_clear(EgSignature *signature)
{
    eg_certificate_free(signature->signer);
    *signature = (EgSignature){0};
}
