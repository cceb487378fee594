#include "verify/profile.h"

#include "reader/iso7816/oid.h"
#include "reader/lds/country.h"
#include "verify/outcome.h"

#include <openssl/err.h>
#include <openssl/x509v3.h>
#include <string.h>

#define OID_NAME_CHANGE EG_OID_ICAO ".6.1"
#define OID_DOCUMENT_TYPES EG_OID_ICAO ".6.2"

enum {
    DIGITAL_SIGNATURE_BIT = 0,
    KEY_CERT_SIGN_BIT = 5,
    TAG_PRINTABLE_STRING = 0x13,
    TAG_UTF8_STRING = 0x0C,
};

static const struct {
    const char *signs;
    const char *usages[2]; /* the extended key usages that allow it */
} purposes[] = {
    [EG_PURPOSE_DOCUMENT] = {"documents", {EG_OID_ICAO ".1"}},
    [EG_PURPOSE_TRAVEL] = {"travel records", {EG_OID_ICAO ".9.8.1"}},
    [EG_PURPOSE_VISA] = {"visas", {EG_OID_ICAO ".9.8.2"}},
    [EG_PURPOSE_BIOMETRICS] = {"biometrics", {EG_OID_ICAO ".9.8.3"}},
    [EG_PURPOSE_MASTER_LIST] = {"master lists", {EG_OID_ICAO ".3"}},
    [EG_PURPOSE_DEVIATION_LIST] = {"deviation lists", {EG_OID_ICAO ".8"}},
    /* Germany gives the signer of its defect list the usage of a master list signer. */
    [EG_PURPOSE_DEFECT_LIST] = {"defect lists", {EG_OID_ICAO ".3", EG_OID_ICAO ".8"}},
};

typedef enum {
    ANSWER_NO, /* also where the extension is malformed, or there twice */
    ANSWER_UNSAID,
    ANSWER_YES,
} Answer;

static EgSpan oid_of(const ASN1_OBJECT *object)
{
    return (EgSpan){OBJ_get0_data(object), OBJ_length(object)};
}

static Answer answer(const EgCertificate *certificate, int nid, bool yes)
{
    ERR_clear_error();
    if (X509_get_ext_by_NID(certificate->x509, nid, -1) < 0)
        return ANSWER_UNSAID;
    return yes ? ANSWER_YES : ANSWER_NO;
}

static Answer key_usage(const EgCertificate *certificate, int bit)
{
    ASN1_BIT_STRING *usage = X509_get_ext_d2i(certificate->x509, NID_key_usage, NULL, NULL);
    bool set = usage && ASN1_BIT_STRING_get_bit(usage, bit);
    ASN1_BIT_STRING_free(usage);
    return answer(certificate, NID_key_usage, set);
}

static Answer ca_flag(const EgCertificate *certificate)
{
    BASIC_CONSTRAINTS *limits =
        X509_get_ext_d2i(certificate->x509, NID_basic_constraints, NULL, NULL);
    bool set = limits && limits->ca;
    BASIC_CONSTRAINTS_free(limits);
    return answer(certificate, NID_basic_constraints, set);
}

static Answer extended_usage(const EgCertificate *certificate, EgPurpose purpose)
{
    EXTENDED_KEY_USAGE *usages = X509_get_ext_d2i(certificate->x509, NID_ext_key_usage, NULL, NULL);
    const char *const *wanted = purposes[purpose].usages;
    bool listed = false;
    for (int i = 0; i < sk_ASN1_OBJECT_num(usages); i++) {
        EgSpan usage = oid_of(sk_ASN1_OBJECT_value(usages, i));
        listed |= eg_oid_is(usage, wanted[0]) || (wanted[1] && eg_oid_is(usage, wanted[1]));
    }
    EXTENDED_KEY_USAGE_free(usages);
    return answer(certificate, NID_ext_key_usage, listed);
}

static Answer signs_certificates(const EgCertificate *certificate)
{
    Answer usage = key_usage(certificate, KEY_CERT_SIGN_BIT);
    return usage == ANSWER_UNSAID ? ca_flag(certificate) : usage;
}

bool eg_profile_is_ca(const EgCertificate *certificate)
{
    return signs_certificates(certificate) == ANSWER_YES;
}

bool eg_profile_is_end_entity(const EgCertificate *certificate)
{
    Answer signs = signs_certificates(certificate);
    return signs == ANSWER_NO ||
           (signs == ANSWER_UNSAID &&
            X509_get_ext_by_NID(certificate->x509, NID_ext_key_usage, -1) >= 0);
}

const char *eg_profile_oddity(const EgCertificate *csca)
{
    if (ca_flag(csca) != ANSWER_YES)
        return "is not marked as a CA";
    if (key_usage(csca, KEY_CERT_SIGN_BIT) != ANSWER_YES)
        return "has no key usage";
    const ASN1_INTEGER *serial = X509_get0_serialNumber(csca->x509);
    if (ASN1_STRING_type(serial) == V_ASN1_NEG_INTEGER || g_str_equal(csca->serial, "00"))
        return "has a serial number that is not positive";
    char country[3] = "";
    X509_NAME_get_text_by_NID(X509_get_subject_name(csca->x509), NID_countryName, country,
                              sizeof country);
    return g_str_equal(country, csca->subject.country) ? NULL : "has its country in lower case";
}

static bool is_understood(const ASN1_OBJECT *type)
{
    switch (OBJ_obj2nid(type)) {
    case NID_key_usage:
    case NID_ext_key_usage:
    case NID_basic_constraints:
    case NID_certificate_policies:
    case NID_subject_alt_name:
        return true;
    default:
        return eg_oid_is(oid_of(type), OID_DOCUMENT_TYPES) ||
               eg_oid_is(oid_of(type), OID_NAME_CHANGE);
    }
}

bool eg_profile_has_unknown_critical_extension(const EgCertificate *certificate)
{
    for (int i = 0; i < X509_get_ext_count(certificate->x509); i++) {
        X509_EXTENSION *extension = X509_get_ext(certificate->x509, i);
        if (X509_EXTENSION_get_critical(extension) &&
            !is_understood(X509_EXTENSION_get_object(extension)))
            return true;
    }
    return false;
}

bool eg_profile_allows(const EgCertificate *signer, EgPurpose purpose, EgOutcome *outcome)
{
    const char *signs = purposes[purpose].signs;
    if (eg_profile_is_ca(signer) || ca_flag(signer) == ANSWER_YES)
        return eg_failed(outcome, "\"%s\" is a certification authority, which may not sign %s.",
                         signer->label, signs);
    if (key_usage(signer, DIGITAL_SIGNATURE_BIT) == ANSWER_NO)
        return eg_failed(outcome, "The key usage of \"%s\" does not allow it to sign %s.",
                         signer->label, signs);
    /* A document signer is the one that has no extended key usage (table 6). */
    Answer usage = extended_usage(signer, purpose);
    if (usage == ANSWER_NO || (usage == ANSWER_UNSAID && purpose != EG_PURPOSE_DOCUMENT))
        return eg_failed(outcome, "The extended key usage of \"%s\" does not allow it to sign %s.",
                         signer->label, signs);
    if (eg_profile_has_unknown_critical_extension(signer))
        return eg_failed(outcome,
                         "The certificate of \"%s\" has a critical extension that egate does not "
                         "know, so it must not be relied on.",
                         signer->label);
    return true;
}

/* Real lists also come without their version, their SET, or both, so any nesting will do. */
static bool lists_code(EgSpan objects, const char *code, unsigned depth)
{
    EgCursor cursor = {objects};
    for (EgTlv tlv; depth > 0 && eg_tlv_read(&cursor, &tlv);) {
        EgSpan type = tlv.value;
        if (tlv.constructed && lists_code(type, code, depth - 1))
            return true;
        if (tlv.tag != TAG_PRINTABLE_STRING && tlv.tag != TAG_UTF8_STRING)
            continue;
        if (type.size == 2 && (type.data[1] == '<' || type.data[1] == ' '))
            type.size = 1;
        if (type.size > 0 && eg_span_starts_with(eg_span_text(code), type))
            return true;
    }
    return false;
}

bool eg_profile_allows_code(const EgCertificate *signer, const char *code)
{
    for (int i = 0; i < X509_get_ext_count(signer->x509); i++) {
        X509_EXTENSION *extension = X509_get_ext(signer->x509, i);
        const ASN1_OCTET_STRING *list = X509_EXTENSION_get_data(extension);
        if (eg_oid_is(oid_of(X509_EXTENSION_get_object(extension)), OID_DOCUMENT_TYPES) &&
            !lists_code((EgSpan){ASN1_STRING_get0_data(list), (size_t)ASN1_STRING_length(list)},
                        code, 3))
            return false;
    }
    return true;
}

bool eg_profile_allows_signing_on(const EgCertificate *signer, EgDate date)
{
    PKEY_USAGE_PERIOD *period =
        X509_get_ext_d2i(signer->x509, NID_private_key_usage_period, NULL, NULL);
    EgTime limit;
    bool outside = period && ((eg_time_from_asn1(period->notBefore, &limit) &&
                               eg_date_compare(date, eg_time_date(limit)) < 0) ||
                              (eg_time_from_asn1(period->notAfter, &limit) &&
                               eg_date_compare(date, eg_time_date(limit)) > 0));
    PKEY_USAGE_PERIOD_free(period);
    ERR_clear_error();
    return !outside;
}

bool eg_name_speaks_for(const EgName *name, const char *code)
{
    /* Passports of Hong Kong and Macao bear CHN, but only they may issue under their own codes. */
    if (eg_state_equal(code, "HKG"))
        return g_str_equal(name->state, "HK");
    if (eg_state_equal(code, "MAC"))
        return g_str_equal(name->state, "MO");
    return eg_state_has_country(code, name->country);
}

bool eg_key_is_weak(const EVP_PKEY *key)
{
    /* RSA moduli often fall a few bits short of their nominal size. */
    return EVP_PKEY_get_bits(key) < (EVP_PKEY_is_a(key, "EC") ? 224 : 2040);
}
