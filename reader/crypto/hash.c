#include "reader/crypto/hash.h"

#include "reader/iso7816/oid.h"

static const struct {
    const char *name;
    const char *oid;
    size_t size;
    const EVP_MD *(*md)(void);
} hashes[] = {
    [EG_HASH_NONE] = {"an unknown hash", "", 0, NULL},
    [EG_HASH_SHA1] = {"SHA-1", "1.3.14.3.2.26", 20, EVP_sha1},
    [EG_HASH_SHA224] = {"SHA-224", "2.16.840.1.101.3.4.2.4", 28, EVP_sha224},
    [EG_HASH_SHA256] = {"SHA-256", "2.16.840.1.101.3.4.2.1", 32, EVP_sha256},
    [EG_HASH_SHA384] = {"SHA-384", "2.16.840.1.101.3.4.2.2", 48, EVP_sha384},
    [EG_HASH_SHA512] = {"SHA-512", "2.16.840.1.101.3.4.2.3", 64, EVP_sha512},
};

EgHash eg_hash_from_oid(EgSpan oid)
{
    for (EgHash hash = EG_HASH_SHA1; hash <= EG_HASH_SHA512; hash++)
        if (eg_oid_is(oid, hashes[hash].oid))
            return hash;
    return EG_HASH_NONE;
}

const char *eg_hash_oid(EgHash hash)
{
    return hashes[hash].oid;
}

const char *eg_hash_name(EgHash hash)
{
    return hashes[hash].name;
}

size_t eg_hash_size(EgHash hash)
{
    return hashes[hash].size;
}

const EVP_MD *eg_hash_md(EgHash hash)
{
    g_assert(hash != EG_HASH_NONE);
    return hashes[hash].md();
}

GBytes *eg_hash(EgHash hash, EgSpan message)
{
    g_auto(EgBuffer) digest = {0};
    eg_must(EVP_Digest(message.data, message.size, eg_buffer_grow(&digest, eg_hash_size(hash)),
                       NULL, eg_hash_md(hash), NULL));
    return eg_buffer_finish(&digest);
}
