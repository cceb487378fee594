/* The signature on an LDS2 record or biometric file (Doc 9303 Part 10, tables 86, 90 and 93). */
#pragma once

#include "reader/crypto/signature.h"

/* Borrows from the record. */
typedef struct {
    EgSpan signed_object; /* 73, 71 or 5F2E with its tag and length */
    EgSpan token;         /* 5F37 */
    unsigned certificate; /* 5F38, unsigned: a record number in EF.Certificates */
    char outer_state[4];  /* the unsigned copy for searching; empty in a biometric file */
} EgSeal;

/* The standard names neither hash nor encoding, so this accepts ECDSA in DER or plain, with
 * SHA-224, -256, -384 or -512. */
bool eg_seal_verify(const EgSeal *seal, EVP_PKEY *key);

/* ECDSA in DER, with the hash of the size of the key's curve. */
EgSignatureAlgorithm eg_seal_default_algorithm(const EVP_PKEY *key);

typedef struct {
    EgSigner *signer;
    EgSignatureAlgorithm algorithm;
    unsigned certificate;
} EgSealing;

/* For lds2.h. Reads 5F37 and 5F38, which must end `objects`; appends them for `signed_object`. */
bool eg_seal_read(EgCursor *objects, EgSeal *seal);
bool eg_seal_put(EgBuffer *buffer, EgSpan signed_object, const EgSealing *sealing, GError **error);
