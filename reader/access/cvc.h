/* Card-verifiable certificates (Doc 9303 Part 12, 7.2) and requests (BSI TR-03110 Part 3, C.2). */
#pragma once

#include "reader/access/rights.h"
#include "reader/base/date.h"
#include "reader/crypto/signature.h"

#define EG_MAX_CVC_SIZE ((size_t)8192)
/* Country (2), mnemonic (up to 9) and sequence number (5). */
#define EG_MAX_CVC_NAME 16

/* Numbered like the two top bits of the CHAT. */
typedef enum {
    EG_CVC_TERMINAL,
    EG_CVC_FOREIGN_DV,
    EG_CVC_DOMESTIC_DV,
    EG_CVC_CVCA, /* a root, or a link if its CAR and CHR differ */
} EgCvcRole;

/* Read-only. The spans point into `encoded`. */
typedef struct {
    GBytes *encoded;   /* the whole 7F21 object, as in a file */
    EgSpan content;    /* its value, which PSO:Verify Certificate carries */
    EgSpan body;       /* what is signed: 7F4E with tag and length */
    EgSpan signature;  /* the value of 5F37 */
    EgSpan public_key; /* the value of 7F49 */

    char car[EG_MAX_CVC_NAME + 1];  /* the issuer's CHR */
    char chr[EG_MAX_CVC_NAME + 1];  /* the holder's name */
    EgSignatureAlgorithm algorithm; /* with which the holder signs */
    EgCvcRole role;
    bool inspection_system; /* any other kind of CHAT has no rights here */
    EgRights rights;
    EgDate effective;
    EgDate expires; /* the last day of validity */
} EgCvc;

/* Takes a 7F21 object, or its value alone. Checks no signature. Fails with EG_ERROR_MALFORMED,
 * _UNSUPPORTED or _LIMIT. */
EgCvc *eg_cvc_parse(EgSpan encoded, GError **error);
EgCvc *eg_cvc_ref(EgCvc *certificate);
void eg_cvc_unref(EgCvc *certificate);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgCvc, eg_cvc_unref)

/* The holder's key. A point without parameters lies on the curve of `issuer_key`, which may be
 * NULL for a certificate that has its own. Fails with EG_ERROR_CRYPTO. */
EVP_PKEY *eg_cvc_key(const EgCvc *certificate, const EVP_PKEY *issuer_key, GError **error);

/* Whether `issuer`, whose key is `issuer_key`, issued it: the CAR names the issuer, the role may
 * follow the issuer's, the kind of CHAT is the same and the signature is right. No date is looked
 * at. A root is its own issuer. */
bool eg_cvc_verify(const EgCvc *certificate, const EgCvc *issuer, EVP_PKEY *issuer_key);

/* What a certificate is to say. A request takes the first four members only. */
typedef struct {
    const char *car; /* may be NULL in a request */
    const char *chr;
    const EVP_PKEY *key;
    EgSignatureAlgorithm algorithm; /* ECDSA_PLAIN, RSA_PKCS1 or RSA_PSS, and a hash */
    EgCvcRole role;
    EgRights rights;
    EgDate effective;
    EgDate expires;
} EgCvcDraft;

/* An inspection system's certificate, signed with the issuer's key and algorithm. Roots and links
 * carry the curve's parameters. An application with no right gets no extension. */
GBytes *eg_cvc_issue(const EgCvcDraft *draft, EgSigner *issuer, EgSignatureAlgorithm algorithm,
                     GError **error);

/* A request, signed by `holder` with the draft's own key. */
GBytes *eg_cvc_request(const EgCvcDraft *draft, EgSigner *holder, GError **error);
/* Wraps a request in an outer signature by the key of the holder's current certificate. */
GBytes *eg_cvc_authenticate_request(EgSpan request, const EgCvc *current, EgSigner *current_key,
                                    GError **error);
