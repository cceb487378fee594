#include "reader/crypto/number.h"

BIGNUM *eg_number_new(EgSpan bytes)
{
    BIGNUM *number = BN_bin2bn(bytes.data, (int)bytes.size, NULL);
    eg_must(number);
    return number;
}

size_t eg_number_width(const BIGNUM *number)
{
    return (size_t)BN_num_bytes(number);
}

GBytes *eg_number_bytes(const BIGNUM *number, size_t width)
{
    g_auto(EgBuffer) bytes = {0};
    width = MAX(width, eg_number_width(number));
    eg_must(BN_bn2binpad(number, eg_buffer_grow(&bytes, width), (int)width) >= 0);
    return eg_buffer_finish(&bytes);
}
