/* Big numbers to and from unsigned big-endian bytes. */
#pragma once

#include "reader/base/bytes.h"
#include "reader/crypto/openssl.h"

BIGNUM *eg_number_new(EgSpan bytes);
/* Padded with zeros to `width`; a width of 0 gives the fewest bytes. */
GBytes *eg_number_bytes(const BIGNUM *number, size_t width);
size_t eg_number_width(const BIGNUM *number);
