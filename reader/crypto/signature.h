#pragma once

#include "reader/crypto/hash.h"

typedef enum {
    EG_SCHEME_RSA_PKCS1,
    EG_SCHEME_RSA_PSS,
    EG_SCHEME_ECDSA_DER,
    EG_SCHEME_ECDSA_PLAIN, /* r and s side by side, each as wide as the curve's order */
    EG_SCHEME_DSA,
} EgScheme;

typedef struct {
    EgScheme scheme;
    EgHash hash;
    /* For RSA-PSS. Without a mask hash, mask and salt follow `hash`. */
    EgHash mask_hash;
    size_t salt_size;
} EgSignatureAlgorithm;

/* True only for a right signature under a sound key of the scheme's own kind. */
bool eg_signature_verify(EVP_PKEY *key, EgSignatureAlgorithm algorithm, EgSpan message,
                         EgSpan signature);
GBytes *eg_signature_make(EVP_PKEY *key, EgSignatureAlgorithm algorithm, EgSpan message,
                          GError **error);
/* From plain ECDSA to DER; NULL if `plain` has no two halves. */
GBytes *eg_signature_to_der(EgSpan plain);

/* A private key, in memory or in a token. */
typedef struct EgSigner EgSigner;
struct EgSigner {
    GBytes *(*sign)(EgSigner *signer, EgSignatureAlgorithm algorithm, EgSpan message,
                    GError **error);
    void (*free)(EgSigner *signer);
};

EgSigner *eg_signer_new(EVP_PKEY *key); /* adds a reference to the key */
void eg_signer_free(EgSigner *signer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgSigner, eg_signer_free)
