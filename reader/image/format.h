/* Telling picture formats apart, without decoding anything. */
#pragma once

#include "reader/base/bytes.h"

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
/* From the first place where a known format starts; all of `bytes` if there is none. */
EgSpan eg_image_find(EgSpan bytes);
