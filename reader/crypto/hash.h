#pragma once

#include "reader/base/bytes.h"
#include "reader/crypto/openssl.h"

/* Numbered like the last arc of BSI's ECDSA identifiers. */
typedef enum {
    EG_HASH_NONE,
    EG_HASH_SHA1,
    EG_HASH_SHA224,
    EG_HASH_SHA256,
    EG_HASH_SHA384,
    EG_HASH_SHA512,
} EgHash;

EgHash eg_hash_from_oid(EgSpan oid); /* EG_HASH_NONE if unknown */
const char *eg_hash_oid(EgHash hash);
const char *eg_hash_name(EgHash hash); /* "SHA-256" */
size_t eg_hash_size(EgHash hash);
const EVP_MD *eg_hash_md(EgHash hash);
GBytes *eg_hash(EgHash hash, EgSpan message);
