/* Pictures from a chip, as pixels. The decoders never run in this process: each picture goes to a
 * small program that holds no keys and can open neither file nor socket. */
#pragma once

#include "reader/image/format.h"
#include "reader/image/protocol.h"

typedef struct {
    unsigned width;
    unsigned height;
    GBytes *pixels; /* red, green and blue bytes, row after row, unpadded; wiped when freed */
} EgImage;

void eg_image_clear(EgImage *image);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgImage, eg_image_clear)

/* A picture being decoded while the caller does something else. */
typedef struct EgDecoding EgDecoding;

/* Copies the bytes and returns at once; any fault shows in eg_decoding_finish. */
EgDecoding *eg_decoding_start(EgSpan encoded);
/* The same with another program and another patience, so that tests can have it misbehave. */
EgDecoding *eg_decoding_start_with(const char *program, unsigned wait_ms, EgSpan encoded);
/* Waits for the pixels; call it once. Fails with EG_ERROR_UNSUPPORTED (not JPEG or JPEG 2000),
 * _MALFORMED (the decoder refused, or crashed), _LIMIT or _STORAGE (no decoder is installed). */
bool eg_decoding_finish(EgDecoding *decoding, EgImage *image, GError **error);
/* Stops the decoder if it still runs. */
void eg_decoding_free(EgDecoding *decoding);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgDecoding, eg_decoding_free)

/* Start and finish in one. */
bool eg_image_decode(EgSpan encoded, EgImage *image, GError **error);

GBytes *eg_image_to_png(const EgImage *image);
