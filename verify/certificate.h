/* An X.509 certificate, with what verify/ looks it up by. Parsing proves nothing. */
#pragma once

#include "verify/name.h"
#include "verify/verify.h"

typedef struct {
    X509 *x509;
    EVP_PKEY *public_key;
    GBytes *der;
    EgDigest fingerprint;
    EgDigest key; /* of the public key: the same in a root and in the link to it */
    EgName subject;
    EgName issuer;
    char *label; /* the subject's, for sentences */
    char *serial;
    char *key_id; /* these two are empty where there is none (Q48) */
    char *authority_key_id;
    EgTime not_before;
    EgTime not_after;
} EgCertificate;

/* NULL unless the bytes start with a certificate whose dates can be read. */
EgCertificate *eg_certificate_parse(EgSpan der);
/* The same, but with no key until it is loaded. For thousands at a time: OpenSSL 3.0 spends nine
 * tenths of a certificate's parsing on setting up a decoder for its key. */
EgCertificate *eg_certificate_skim(EgSpan der);
void eg_certificate_load_key(EgCertificate *certificate);
void eg_certificate_free(EgCertificate *certificate);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgCertificate, eg_certificate_free)
/* An empty array that owns the certificates added to it. */
GPtrArray *eg_certificate_array_new(void);

/* NULL if it does not decode, as with a point that is not on its curve (Q46). */
EVP_PKEY *eg_certificate_key(const EgCertificate *certificate);
/* Of the issuer's signature; EG_HASH_NONE for MD5 and all else that Doc 9303 never allowed. */
EgHash eg_certificate_hash(const EgCertificate *certificate);
/* The signature alone, under a sound key. X509_verify_cert would refuse the explicit curve
 * parameters that Doc 9303 prescribes (Q45). */
bool eg_certificate_is_signed_by(const EgCertificate *certificate, const EgCertificate *issuer);
/* By its signature: a link certificate can have the same two names (Q48). */
bool eg_certificate_is_self_signed(const EgCertificate *certificate);

void eg_certificate_summarise(const EgCertificate *certificate, EgCertificateSummary *summary);

bool eg_time_from_asn1(const ASN1_TIME *asn1, EgTime *time);
