#include "app/specimen/pki.h"

#include "reader/crypto/key.h"
#include "reader/crypto/random.h"
#include "reader/iso7816/oid.h"

#include <openssl/rsa.h>
#include <openssl/x509v3.h>

#define YEAR (365 * EG_DAY)
#define OID_DOCUMENT_TYPES EG_OID_ICAO ".6.2"
#define OID_PRIVATE_KEY_USAGE "2.5.29.16"
#define OID_SUBJECT_ALT_NAME "2.5.29.17"
#define OID_ISSUER_ALT_NAME "2.5.29.18"
#define OID_EXAMPLE "2.999.1" /* X.660 keeps the arc 2.999 for examples */

G_DEFINE_AUTOPTR_CLEANUP_FUNC(ASN1_TIME, ASN1_TIME_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ASN1_INTEGER, ASN1_INTEGER_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AUTHORITY_KEYID, AUTHORITY_KEYID_free)

const EgPkiState eg_utopia = {"UTO", "UT", "Utopia"};
const EgPkiState eg_atlantis = {"XAT", "XA", "Atlantis"};
const EgPkiState eg_lemuria = {"XLE", "XL", "Lemuria"};

/* Part 12, table 6 and section 7.1.2. An LDS2 signer's certificate has to fit a record, so it has a
 * short name and two extensions only. */
static const struct {
    const char *name;
    const char *key_usage;
    const char *extended_key_usage;
    const char *basic_constraints;
    const char *document_types;
    bool lds2;
} roles[EG_PKI_ROLE_COUNT] = {
    [EG_PKI_CSCA] = {"Specimen CSCA", "critical,keyCertSign,cRLSign",
                     .basic_constraints = "critical,CA:TRUE,pathlen:0"},
    [EG_PKI_DOCUMENT_SIGNER] = {"Specimen Document Signer", "critical,digitalSignature",
                                .document_types = "P,I"},
    [EG_PKI_TRAVEL_SIGNER] = {"SPECIMEN1", NULL, "critical," EG_OID_ICAO ".9.8.1", .lds2 = true},
    [EG_PKI_VISA_SIGNER] = {"SPECIMEN2", NULL, "critical," EG_OID_ICAO ".9.8.2", .lds2 = true},
    [EG_PKI_BIOMETRICS_SIGNER] = {"SPECIMEN3", NULL, "critical," EG_OID_ICAO ".9.8.3",
                                  .lds2 = true},
    [EG_PKI_MASTER_LIST_SIGNER] = {"Specimen Master List Signer", "critical,digitalSignature",
                                   .extended_key_usage = "critical," EG_OID_ICAO ".3"},
    [EG_PKI_DEVIATION_LIST_SIGNER] = {"Specimen Deviation List Signer", "critical,digitalSignature",
                                      .extended_key_usage = "critical," EG_OID_ICAO ".8"},
};

static void add_to_name(X509_NAME *name, int field, const char *text)
{
    eg_must(
        X509_NAME_add_entry_by_NID(name, field, MBSTRING_UTF8, (const uint8_t *)text, -1, -1, 0));
}

static void set_subject(X509 *certificate, const EgPkiState *state, const EgPkiProfile *profile)
{
    X509_NAME *name = X509_get_subject_name(certificate);
    add_to_name(name, NID_countryName, state->country);
    if (profile->organisation || !roles[profile->role].lds2)
        add_to_name(name, NID_organizationName, profile->organisation ?: state->name);
    add_to_name(name, NID_commonName, profile->common_name ?: roles[profile->role].name);
}

static void set_serial(X509 *certificate, uint64_t serial)
{
    if (serial == 0) {
        g_autoptr(GBytes) random = eg_random_bytes(NULL, sizeof serial);
        memcpy(&serial, eg_span(random).data, sizeof serial);
        serial = serial >> 2 | (uint64_t)1 << 62; /* always eight bytes in DER */
    }
    eg_must(ASN1_INTEGER_set_uint64(X509_get_serialNumber(certificate), serial));
}

/* An extension in OpenSSL's notation; nothing if that is NULL or empty. */
static void add_extension(X509 *certificate, const char *name, const char *value)
{
    if (!value || !*value)
        return;
    X509V3_CTX context;
    X509V3_set_ctx(&context, NULL, certificate, NULL, NULL, 0);
    X509_EXTENSION *extension = X509V3_EXT_nconf(NULL, &context, name, value);
    eg_must(extension && X509_add_ext(certificate, extension, -1));
    X509_EXTENSION_free(extension);
}

static void add_encoded(X509 *certificate, const char *name, EgSpan der)
{
    g_autofree char *hex = eg_span_to_hex(der);
    g_autofree char *value = g_strconcat("DER:", hex, NULL);
    add_extension(certificate, name, value);
}

static void add_subject_key_id(X509 *certificate, EgSpan id)
{
    uint8_t digest[EVP_MAX_MD_SIZE];
    unsigned size = 0;
    eg_must(X509_pubkey_digest(certificate, eg_hash_md(EG_HASH_SHA1), digest, &size));
    g_autoptr(GBytes) der = eg_tlv_new(EG_TAG_OCTET_STRING, id.size ? id : (EgSpan){digest, size});
    add_encoded(certificate, "subjectKeyIdentifier", eg_span(der));
}

/* NULL if the issuer has no key identifier. */
static AUTHORITY_KEYID *authority_of(const X509 *issuer)
{
    ASN1_OCTET_STRING *id = X509_get_ext_d2i(issuer, NID_subject_key_identifier, NULL, NULL);
    if (!id)
        return NULL;
    AUTHORITY_KEYID *authority = AUTHORITY_KEYID_new();
    eg_must(authority);
    authority->keyid = id;
    return authority;
}

static void add_authority_key_id(X509 *certificate, const X509 *issuer)
{
    g_autoptr(AUTHORITY_KEYID) authority = authority_of(issuer);
    eg_must(!authority ||
            X509_add1_ext_i2d(certificate, NID_authority_key_identifier, authority, 0, 0));
}

/* 7.1.1.2: a contact, and the State's MRZ code as the locality of a directory name. */
static void add_alternative_name(X509 *certificate, const char *oid, const EgPkiState *state)
{
    g_auto(EgBuffer) names = {0};
    eg_tlv_put(&names, 0x81, eg_span_text("csca@specimen.example"));
    size_t directory = names.size;
    eg_oid_put(&names, EG_TAG_OID, "2.5.4.7");
    eg_tlv_put(&names, V_ASN1_PRINTABLESTRING, eg_span_text(state->code));
    static const EgTag layers[] = {EG_TAG_SEQUENCE, EG_TAG_SET, EG_TAG_SEQUENCE, 0xA4};
    for (size_t i = 0; i < G_N_ELEMENTS(layers); i++)
        eg_tlv_wrap(&names, directory, layers[i]);
    eg_tlv_wrap(&names, 0, EG_TAG_SEQUENCE);
    add_encoded(certificate, oid, eg_buffer_span(&names));
}

static void put_generalized_time(EgBuffer *buffer, EgTag tag, EgTime time)
{
    g_autoptr(GDateTime) instant = g_date_time_new_from_unix_utc(time);
    g_autofree char *text = g_date_time_format(instant, "%Y%m%d%H%M%SZ");
    eg_tlv_put(buffer, tag, eg_span_text(text));
}

static void add_private_key_usage(X509 *certificate, EgTime from, EgTime until)
{
    g_auto(EgBuffer) period = {0};
    put_generalized_time(&period, 0x80, from);
    put_generalized_time(&period, 0x81, until);
    eg_tlv_wrap(&period, 0, EG_TAG_SEQUENCE);
    add_encoded(certificate, OID_PRIVATE_KEY_USAGE, eg_buffer_span(&period));
}

static int in_set_order(const void *a, const void *b)
{
    const char *first = *(const char *const *)a;
    const char *second = *(const char *const *)b;
    return (int)strlen(first) - (int)strlen(second) ?: strcmp(first, second);
}

/* 7.1.1.6. */
static void add_document_types(X509 *certificate, const char *types)
{
    if (!types || !*types)
        return;
    g_auto(GStrv) codes = g_strsplit(types, ",", -1);
    qsort(codes, g_strv_length(codes), sizeof *codes, in_set_order);
    g_auto(EgBuffer) list = {0};
    eg_tlv_put_uint(&list, EG_TAG_INTEGER, 0);
    size_t set = list.size;
    for (char **code = codes; *code; code++)
        eg_tlv_put(&list, V_ASN1_PRINTABLESTRING, eg_span_text(*code));
    eg_tlv_wrap(&list, set, EG_TAG_SET);
    eg_tlv_wrap(&list, 0, EG_TAG_SEQUENCE);
    add_encoded(certificate, OID_DOCUMENT_TYPES, eg_buffer_span(&list));
}

static void add_extensions(const EgPkiIdentity *subject, const EgPkiIdentity *issuer,
                           const EgPkiProfile *profile)
{
    X509 *certificate = subject->certificate;
    EgPkiRole role = profile->role;
    if (!profile->without_key_ids) {
        if (!roles[role].lds2 || profile->key_id.size)
            add_subject_key_id(certificate, profile->key_id);
        add_authority_key_id(certificate, issuer->certificate);
    }
    add_extension(certificate, "keyUsage", profile->key_usage ?: roles[role].key_usage);
    add_extension(certificate, "extendedKeyUsage",
                  profile->extended_key_usage ?: roles[role].extended_key_usage);
    add_extension(certificate, "basicConstraints",
                  profile->basic_constraints ?: roles[role].basic_constraints);
    add_document_types(certificate, profile->document_types ?: roles[role].document_types);
    if (profile->unknown_critical_extension)
        add_extension(certificate, OID_EXAMPLE, "critical,DER:0500");
    if (roles[role].lds2)
        return;
    add_alternative_name(certificate, OID_SUBJECT_ALT_NAME, subject->state);
    add_alternative_name(certificate, OID_ISSUER_ALT_NAME, issuer->state);
    g_autofree char *crl =
        g_strdup_printf("URI:https://specimen.example/%s.crl", issuer->state->code);
    add_extension(certificate, "crlDistributionPoints", crl);
}

static void sign_certificate(X509 *certificate, EVP_PKEY *key, const EgPkiProfile *profile)
{
    g_autoptr(EVP_MD_CTX) context = EVP_MD_CTX_new();
    EVP_PKEY_CTX *options = NULL;
    const EVP_MD *hash = eg_hash_md(profile->hash ?: EG_HASH_SHA256);
    eg_must(context && EVP_DigestSignInit(context, &options, hash, NULL, key) == 1);
    if (profile->pss)
        eg_must(EVP_PKEY_CTX_set_rsa_padding(options, RSA_PKCS1_PSS_PADDING) > 0 &&
                EVP_PKEY_CTX_set_rsa_pss_saltlen(options, RSA_PSS_SALTLEN_DIGEST) > 0);
    eg_must(X509_sign_ctx(certificate, context) > 0);
}

EgPkiIdentity *eg_pki_issue(const EgPkiIdentity *issuer, const EgPkiProfile *profile, EgTime at)
{
    EgPkiIdentity *self = g_new(EgPkiIdentity, 1);
    *self = (EgPkiIdentity){
        .state = profile->state ?: (issuer ? issuer->state : &eg_utopia),
        .key = profile->key ?: eg_key_generate_ec(NID_brainpoolP256r1),
        .certificate = X509_new(),
    };
    X509 *certificate = self->certificate;
    eg_must(certificate && (!profile->key || EVP_PKEY_up_ref(profile->key)));
    issuer = issuer ?: self;

    bool csca = profile->role == EG_PKI_CSCA;
    EgTime from = profile->not_before ?: at - (csca ? 12 : 5) * YEAR;
    EgTime until = profile->not_after ?: at + (csca ? 14 : 11) * YEAR;
    set_serial(certificate, profile->serial);
    set_subject(certificate, self->state, profile);
    eg_must(X509_set_version(certificate, X509_VERSION_3) &&
            X509_set_issuer_name(certificate, X509_get_subject_name(issuer->certificate)) &&
            ASN1_TIME_set(X509_getm_notBefore(certificate), from) &&
            ASN1_TIME_set(X509_getm_notAfter(certificate), until) &&
            X509_set_pubkey(certificate, self->key));
    add_extensions(self, issuer, profile);
    if (csca || profile->role == EG_PKI_DOCUMENT_SIGNER)
        add_private_key_usage(certificate, from, MIN(until, MAX(from, at) + YEAR));
    sign_certificate(certificate, issuer->key, profile);
    return self;
}

void eg_pki_identity_free(EgPkiIdentity *identity)
{
    if (!identity)
        return;
    EVP_PKEY_free(identity->key);
    X509_free(identity->certificate);
    g_free(identity);
}

GBytes *eg_pki_certificate(const EgPkiIdentity *identity)
{
    g_auto(EgBuffer) der = {0};
    uint8_t *out = eg_buffer_grow(&der, (size_t)i2d_X509(identity->certificate, NULL));
    eg_must(i2d_X509(identity->certificate, &out) > 0);
    return eg_buffer_finish(&der);
}

static void add_revoked(X509_CRL *crl, const EgPkiIdentity *signer, ASN1_TIME *since)
{
    X509_REVOKED *entry = X509_REVOKED_new();
    eg_must(entry &&
            X509_REVOKED_set_serialNumber(entry, X509_get_serialNumber(signer->certificate)) &&
            X509_REVOKED_set_revocationDate(entry, since) && X509_CRL_add0_revoked(crl, entry));
}

/* 7.1.4. */
GBytes *eg_pki_crl(const EgPkiIdentity *csca, const EgPkiRevocations *revocations, EgTime at)
{
    EgTime issued = revocations->this_update ?: at - EG_DAY;
    g_autoptr(X509_CRL) crl = X509_CRL_new();
    g_autoptr(ASN1_TIME) this_update = ASN1_TIME_set(NULL, issued);
    g_autoptr(ASN1_TIME) next_update =
        ASN1_TIME_set(NULL, revocations->next_update ?: issued + 90 * EG_DAY);
    g_autoptr(ASN1_INTEGER) number = ASN1_INTEGER_new();
    g_autoptr(AUTHORITY_KEYID) authority = authority_of(csca->certificate);
    eg_must(crl && number && X509_CRL_set_version(crl, X509_CRL_VERSION_2) &&
            X509_CRL_set_issuer_name(crl, X509_get_subject_name(csca->certificate)) &&
            X509_CRL_set1_lastUpdate(crl, this_update) &&
            X509_CRL_set1_nextUpdate(crl, next_update));
    eg_must(!authority ||
            X509_CRL_add1_ext_i2d(crl, NID_authority_key_identifier, authority, 0, 0));
    eg_must(ASN1_INTEGER_set_uint64(number, revocations->number ?: 1) &&
            X509_CRL_add1_ext_i2d(crl, NID_crl_number, number, 0, 0));
    for (const EgPkiIdentity *const *signer = revocations->revoked; signer && *signer; signer++)
        add_revoked(crl, *signer, this_update);
    eg_must(X509_CRL_sign(crl, csca->key, eg_hash_md(EG_HASH_SHA256)) > 0);

    g_auto(EgBuffer) der = {0};
    uint8_t *out = eg_buffer_grow(&der, (size_t)i2d_X509_CRL(crl, NULL));
    eg_must(i2d_X509_CRL(crl, &out) > 0);
    return eg_buffer_finish(&der);
}
