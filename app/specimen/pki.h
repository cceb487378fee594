/* The X.509 certificates and lists of fictional States, after Doc 9303 Part 12, with fresh keys.
 * Every option that is left zero follows the profile; the others break it on purpose. */
#pragma once

#include "reader/base/date.h"
#include "reader/crypto/hash.h"

typedef struct {
    const char *code;    /* in an MRZ: "UTO" */
    const char *country; /* in a certificate: "UT" */
    const char *name;
} EgPkiState;

extern const EgPkiState eg_utopia;   /* UTO, UT: issues the passports */
extern const EgPkiState eg_atlantis; /* XAT, XA: runs the lane, and issued the visa */
extern const EgPkiState eg_lemuria;  /* XLE, XL: earlier travel */

typedef enum {
    EG_PKI_CSCA,
    EG_PKI_DOCUMENT_SIGNER,
    EG_PKI_TRAVEL_SIGNER,
    EG_PKI_VISA_SIGNER,
    EG_PKI_BIOMETRICS_SIGNER,
    EG_PKI_MASTER_LIST_SIGNER,
    EG_PKI_DEVIATION_LIST_SIGNER,
    EG_PKI_ROLE_COUNT,
} EgPkiRole;

typedef struct {
    const EgPkiState *state;
    EVP_PKEY *key;
    X509 *certificate;
} EgPkiIdentity;

typedef struct {
    EgPkiRole role;
    const EgPkiState *state; /* of the subject; by default the issuer's, or Utopia */
    EVP_PKEY *key;           /* borrowed; by default a fresh one on brainpoolP256r1 */
    const char *organisation;
    const char *common_name;
    uint64_t serial;   /* by default random */
    EgTime not_before; /* by default some years before `at` */
    EgTime not_after;  /* by default ten years or more after `at` */
    EgSpan key_id;     /* the subject key identifier */
    EgHash hash;       /* of the issuer's signature; by default SHA-256 */
    bool pss;          /* if the issuer's key is RSA */

    /* As in OpenSSL's configuration files ("critical,keyCertSign"); "" leaves the extension out. */
    const char *key_usage;
    const char *extended_key_usage;
    const char *basic_constraints;
    const char *document_types; /* "P,ID"; by default "P,I"; "" leaves the list out */
    bool without_key_ids;
    bool unknown_critical_extension;
} EgPkiProfile;

/* A certificate that is valid around `at`. With no issuer, it is self-signed. A link certificate
 * is a CSCA's with the old CSCA as issuer and the new one's key (and name). */
EgPkiIdentity *eg_pki_issue(const EgPkiIdentity *issuer, const EgPkiProfile *profile, EgTime at);
void eg_pki_identity_free(EgPkiIdentity *identity);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgPkiIdentity, eg_pki_identity_free)

GBytes *eg_pki_certificate(const EgPkiIdentity *identity); /* DER */

typedef struct {
    EgTime this_update; /* by default a day before `at` */
    EgTime next_update; /* by default 90 days after this_update */
    unsigned number;    /* by default 1 */
    /* Ends with NULL; may be NULL. */
    const EgPkiIdentity *const *revoked;
} EgPkiRevocations;

/* These return DER. */
GBytes *eg_pki_crl(const EgPkiIdentity *csca, const EgPkiRevocations *revocations, EgTime at);
/* `members` ends with NULL. */
GBytes *eg_pki_master_list(const EgPkiIdentity *signer, const EgPkiIdentity *const *members,
                           EgTime signed_at);
/* CMS SignedData around any content, such as a deviation list, with the signer enclosed. */
GBytes *eg_pki_sign(const EgPkiIdentity *signer, const char *content_type, EgSpan content,
                    EgTime signed_at);
