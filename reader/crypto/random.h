/* Randomness is passed in, so that a test can replay a published transcript. */
#pragma once

#include "reader/base/bytes.h"

typedef struct EgRandom EgRandom;
struct EgRandom {
    void (*fill)(EgRandom *random, uint8_t *out, size_t size);
};

/* `random` may be NULL, for OpenSSL's generator. */
GBytes *eg_random_bytes(EgRandom *random, size_t size);
