#include "reader/image/format.h"

#include <string.h>

static const struct {
    EgImageFormat format;
    size_t size;
    uint8_t start[8];
} signatures[] = {
    {EG_IMAGE_JPEG, 3, {0xFF, 0xD8, 0xFF}}, /* whichever segment follows (Q36) */
    {EG_IMAGE_JPEG2000, 8, {0, 0, 0, 0x0C, 'j', 'P', ' ', ' '}},
    {EG_IMAGE_JPEG2000, 4, {0xFF, 0x4F, 0xFF, 0x51}},
    {EG_IMAGE_WSQ, 3, {0xFF, 0xA0, 0xFF}},
    {EG_IMAGE_PNG, 8, {0x89, 'P', 'N', 'G', '\r', '\n', 0x1A, '\n'}},
};

EgImageFormat eg_image_format(EgSpan encoded)
{
    for (size_t i = 0; i < G_N_ELEMENTS(signatures); i++)
        if (encoded.size >= signatures[i].size &&
            memcmp(encoded.data, signatures[i].start, signatures[i].size) == 0)
            return signatures[i].format;
    return EG_IMAGE_UNKNOWN;
}

const char *eg_image_format_name(EgImageFormat format)
{
    static const char *const names[] = {"unknown", "jpeg", "jpeg2000", "wsq", "png"};
    return names[format];
}

EgSpan eg_image_find(EgSpan bytes)
{
    enum {
        FURTHEST = 4096 /* beyond any header; further on, a match is likely to be chance */
    };
    for (size_t at = 0; at < MIN(bytes.size, FURTHEST); at++)
        if (eg_image_format(eg_span_from(bytes, at)) != EG_IMAGE_UNKNOWN)
            return eg_span_from(bytes, at);
    return bytes;
}
