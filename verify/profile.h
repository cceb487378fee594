/* What a certificate's extensions allow its key to do (Doc 9303 Part 12, 7.1). */
#pragma once

#include "verify/certificate.h"

typedef enum {
    EG_PURPOSE_DOCUMENT,
    EG_PURPOSE_TRAVEL,
    EG_PURPOSE_VISA,
    EG_PURPOSE_BIOMETRICS,
    EG_PURPOSE_MASTER_LIST,
    EG_PURPOSE_DEVIATION_LIST,
    EG_PURPOSE_DEFECT_LIST,
} EgPurpose;

/* Whether it is meant to sign certificates, by its key usage or, lacking that, its CA flag. */
bool eg_profile_is_ca(const EgCertificate *certificate);
/* Whether it says that it is not: certificates from before the extensions say neither. */
bool eg_profile_is_end_entity(const EgCertificate *certificate);
/* A clause on how a CSCA's certificate breaks its profile harmlessly (Q49), or NULL. */
const char *eg_profile_oddity(const EgCertificate *csca);
bool eg_profile_has_unknown_critical_extension(const EgCertificate *certificate);

/* Key usage, extended key usage and critical extensions. Sets `outcome` only to fail it. */
bool eg_profile_allows(const EgCertificate *signer, EgPurpose purpose, EgOutcome *outcome);
/* The document type list, if there is one (7.1.1.6). */
bool eg_profile_allows_code(const EgCertificate *signer, const char *code);
/* The private key usage period, if there is one (Part 11, 5.1.1). */
bool eg_profile_allows_signing_on(const EgCertificate *signer, EgDate date);
/* Whether the certificate's issuer may speak for the State with this MRZ code. */
bool eg_name_speaks_for(const EgName *name, const char *code);

/* RSA and DSA under 2048 bits, and curves under 224. */
bool eg_key_is_weak(const EVP_PKEY *key);
