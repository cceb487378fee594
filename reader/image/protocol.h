/* Between egate and its picture decoder, egate-image. The decoder finds the picture on its standard
 * input, leaves a header and the pixels on its standard output, and exits with an EgDecoderStatus.
 * Both are files in memory, so neither side waits for the other. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define EG_MAX_IMAGE_SIDE 8192U
#define EG_MAX_IMAGE_PIXELS ((size_t)8 << 20)
#define EG_DECODER_MEMORY_MB 256U
#define EG_DECODER_SECONDS 3U /* of processor time */
#define EG_PIXEL_SIZE ((size_t)3)

typedef struct {
    uint32_t width;
    uint32_t height;
} EgPixelsHeader;

typedef enum {
    EG_DECODER_DONE,
    EG_DECODER_MALFORMED,
    EG_DECODER_TOO_LARGE,
    EG_DECODER_NO_MEMORY,
    EG_DECODER_NO_SANDBOX,
} EgDecoderStatus;
