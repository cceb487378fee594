/* Pictures from a chip, as pixels. The decoders never run in this process: each picture goes to a
 * small program that holds no keys and can open neither file nor socket. */
#pragma once

#include "reader/base/bytes.h"

#define EG_MAX_IMAGE_SIDE 8192U
#define EG_MAX_IMAGE_PIXELS ((size_t)16 << 20)

typedef enum {
    EG_IMAGE_UNKNOWN,
    EG_IMAGE_JPEG,
    EG_IMAGE_JPEG2000, /* a JP2 file or a bare codestream (Q35) */
    EG_IMAGE_WSQ,      /* recognised, never decoded */
    EG_IMAGE_PNG,      /* the same */
} EgImageFormat;

/* From the first bytes, since headers that name a format are often wrong. */
EgImageFormat eg_image_format(EgSpan encoded);
const char *eg_image_format_name(EgImageFormat format); /* "jpeg", "jpeg2000", "wsq" */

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
/* Waits for the pixels; call it once. Fails with EG_ERROR_UNSUPPORTED (not JPEG or JPEG 2000),
 * _MALFORMED (the decoder refused, or crashed), _LIMIT or _STORAGE (no decoder is installed). */
bool eg_decoding_finish(EgDecoding *decoding, EgImage *image, GError **error);
/* Stops the decoder if it still runs. */
void eg_decoding_free(EgDecoding *decoding);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgDecoding, eg_decoding_free)

/* Start and finish in one. */
bool eg_image_decode(EgSpan encoded, EgImage *image, GError **error);

GBytes *eg_image_to_png(const EgImage *image);
