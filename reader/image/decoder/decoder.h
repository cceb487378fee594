/* The parts of egate-image. It links no GLib, so that it starts quickly, and it ends after one
 * picture, so it frees nothing. */
#pragma once

#include "reader/image/protocol.h"

#include <stdbool.h>

typedef struct {
    EgPixelsHeader header;
    uint8_t *rgb;
} EgPixels;

/* Sets the limits and forbids every system call that decoding does not need. */
bool eg_sandbox_enter(void);

/* Makes room for pixels of this size, if it is within the limits. */
EgDecoderStatus eg_pixels_allocate(EgPixels *pixels, uint32_t width, uint32_t height);

EgDecoderStatus eg_decode_jpeg(const uint8_t *data, size_t size, EgPixels *pixels);
EgDecoderStatus eg_decode_jpeg2000(const uint8_t *data, size_t size, EgPixels *pixels);
