#include "verify/certificate.h"

#include "reader/crypto/key.h"
#include "verify/outcome.h"

#include <openssl/err.h>
#include <openssl/provider.h>
#include <openssl/x509v3.h>

bool eg_time_from_asn1(const ASN1_TIME *asn1, EgTime *time)
{
    struct tm parts;
    if (!asn1 || !ASN1_TIME_to_tm(asn1, &parts))
        return false;
    *time = timegm(&parts);
    return true;
}

/* X509_get0_subject_key_id and its twin give up if any other extension is faulty (Q49). */
static void read_key_ids(EgCertificate *self)
{
    ASN1_OCTET_STRING *own = X509_get_ext_d2i(self->x509, NID_subject_key_identifier, NULL, NULL);
    AUTHORITY_KEYID *issuers =
        X509_get_ext_d2i(self->x509, NID_authority_key_identifier, NULL, NULL);
    self->key_id = eg_key_id_text(own);
    self->authority_key_id = eg_key_id_text(issuers ? issuers->keyid : NULL);
    ASN1_OCTET_STRING_free(own);
    AUTHORITY_KEYID_free(issuers);
}

static EgCertificate *parse_in(OSSL_LIB_CTX *context, EgSpan der)
{
    g_autoptr(EgCertificate) self = g_new0(EgCertificate, 1);
    const uint8_t *end = der.data;
    if (der.size > 0)
        self->x509 = (X509 *)ASN1_item_d2i_ex(NULL, &end, (long)der.size, ASN1_ITEM_rptr(X509),
                                              context, NULL);
    bool parsed = self->x509 &&
                  eg_time_from_asn1(X509_get0_notBefore(self->x509), &self->not_before) &&
                  eg_time_from_asn1(X509_get0_notAfter(self->x509), &self->not_after);
    ERR_clear_error();
    if (!parsed)
        return NULL;

    const ASN1_BIT_STRING *key = X509_get0_pubkey_bitstr(self->x509);
    self->der = g_bytes_new(der.data, (size_t)(end - der.data));
    self->fingerprint = eg_digest(eg_span(self->der));
    self->key = eg_digest((EgSpan){ASN1_STRING_get0_data(key), (size_t)ASN1_STRING_length(key)});
    self->subject = eg_name(X509_get_subject_name(self->x509));
    self->issuer = eg_name(X509_get_issuer_name(self->x509));
    self->label = eg_name_label(X509_get_subject_name(self->x509));
    self->serial = eg_serial_of(X509_get0_serialNumber(self->x509));
    read_key_ids(self);
    return g_steal_pointer(&self);
}

EgCertificate *eg_certificate_parse(EgSpan der)
{
    EgCertificate *self = eg_certificate_skim(der);
    if (self)
        eg_certificate_load_key(self);
    return self;
}

EgCertificate *eg_certificate_skim(EgSpan der)
{
    static OSSL_LIB_CTX *without_decoders; /* for the life of the process */
    if (g_once_init_enter(&without_decoders)) {
        OSSL_LIB_CTX *context = OSSL_LIB_CTX_new();
        eg_must(context && OSSL_PROVIDER_load(context, "null"));
        g_once_init_leave(&without_decoders, context);
    }
    return parse_in(without_decoders, der);
}

void eg_certificate_load_key(EgCertificate *certificate)
{
    if (certificate->public_key)
        return;
    uint8_t *der = NULL;
    int size = i2d_X509_PUBKEY(X509_get_X509_PUBKEY(certificate->x509), &der);
    certificate->public_key = eg_key_decode((EgSpan){der, (size_t)MAX(size, 0)});
    OPENSSL_free(der);
}

void eg_certificate_free(EgCertificate *certificate)
{
    if (!certificate)
        return;
    X509_free(certificate->x509);
    EVP_PKEY_free(certificate->public_key);
    eg_bytes_clear(&certificate->der);
    g_free(certificate->label);
    g_free(certificate->serial);
    g_free(certificate->key_id);
    g_free(certificate->authority_key_id);
    g_free(certificate);
}

GPtrArray *eg_certificate_array_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)eg_certificate_free);
}

EVP_PKEY *eg_certificate_key(const EgCertificate *certificate)
{
    return certificate->public_key;
}

EgHash eg_certificate_hash(const EgCertificate *certificate)
{
    int nid = NID_undef;
    X509_get_signature_info(certificate->x509, &nid, NULL, NULL, NULL);
    const ASN1_OBJECT *oid = OBJ_nid2obj(nid);
    ERR_clear_error();
    return oid ? eg_hash_from_oid((EgSpan){OBJ_get0_data(oid), OBJ_length(oid)}) : EG_HASH_NONE;
}

bool eg_certificate_is_signed_by(const EgCertificate *certificate, const EgCertificate *issuer)
{
    EVP_PKEY *key = eg_certificate_key(issuer);
    bool right = eg_key_is_sound(key) && eg_certificate_hash(certificate) != EG_HASH_NONE &&
                 X509_verify(certificate->x509, key) == 1;
    ERR_clear_error();
    return right;
}

bool eg_certificate_is_self_signed(const EgCertificate *certificate)
{
    return g_str_equal(certificate->subject.digest.text, certificate->issuer.digest.text) &&
           eg_certificate_is_signed_by(certificate, certificate);
}

void eg_certificate_summarise(const EgCertificate *certificate, EgCertificateSummary *summary)
{
    EVP_PKEY *key = eg_certificate_key(certificate);
    g_autofree char *key_text = key ? eg_key_describe(key) : g_strdup("unreadable");
    g_autofree char *subject = eg_name_text(X509_get_subject_name(certificate->x509));
    EG_COPY_TEXT(summary->name, certificate->label);
    EG_COPY_TEXT(summary->subject, subject);
    EG_COPY_TEXT(summary->country, certificate->subject.country);
    EG_COPY_TEXT(summary->serial, certificate->serial);
    EG_COPY_TEXT(summary->key, key_text);
    EG_COPY_TEXT(summary->fingerprint, certificate->fingerprint.text);
    summary->not_before = certificate->not_before;
    summary->not_after = certificate->not_after;
}
