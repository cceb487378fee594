#include "reader/crypto/random.h"

#include "reader/crypto/openssl.h"

#include <openssl/rand.h>

GBytes *eg_random_bytes(EgRandom *random, size_t size)
{
    g_auto(EgBuffer) bytes = {0};
    uint8_t *out = eg_buffer_grow(&bytes, size);
    if (random)
        random->fill(random, out, size);
    else
        eg_must(RAND_priv_bytes(out, (int)size) == 1);
    return eg_buffer_finish(&bytes);
}
