#include "reader/image/decoder/decoder.h"

#include <stdio.h> /* before jpeglib.h, which needs it */
#include <unistd.h>

#include <jpeglib.h>

#include <jerror.h>

enum {
    INKS = 4
};

static void give_up(j_common_ptr jpeg)
{
    _exit(jpeg->err->msg_code == JERR_OUT_OF_MEMORY ? EG_DECODER_NO_MEMORY : EG_DECODER_MALFORMED);
}

/* Where data is missing, libjpeg only warns and paints the rest grey. Other warnings, such as
 * stray bytes or no end mark, leave the picture whole. */
static void hear_warning(j_common_ptr jpeg, int level)
{
    if (level < 0 && jpeg->err->msg_code == JWRN_HIT_MARKER)
        give_up(jpeg);
}

/* Adobe's programs, which write nearly all CMYK, store the inks inverted. */
static void inks_to_rgb(const uint8_t *inks, uint8_t *rgb, size_t width)
{
    for (size_t x = 0; x < width; x++, inks += INKS)
        for (size_t channel = 0; channel < EG_PIXEL_SIZE; channel++)
            *rgb++ = (uint8_t)(inks[channel] * inks[INKS - 1] / UINT8_MAX);
}

EgDecoderStatus eg_decode_jpeg(const uint8_t *data, size_t size, EgPixels *pixels)
{
    struct jpeg_error_mgr errors;
    struct jpeg_decompress_struct jpeg = {.err = jpeg_std_error(&errors)};
    errors.error_exit = give_up;
    errors.emit_message = hear_warning;
    jpeg_create_decompress(&jpeg);
    jpeg_mem_src(&jpeg, data, size);
    jpeg_read_header(&jpeg, TRUE);
    EgDecoderStatus status = eg_pixels_allocate(pixels, jpeg.image_width, jpeg.image_height);
    if (status != EG_DECODER_DONE)
        return status;

    static uint8_t inks[INKS * EG_MAX_IMAGE_SIDE];
    bool is_cmyk = jpeg.num_components == INKS;
    jpeg.out_color_space = is_cmyk ? JCS_CMYK : JCS_EXT_RGB;
    jpeg_start_decompress(&jpeg);
    while (jpeg.output_scanline < jpeg.output_height) {
        uint8_t *row = pixels->rgb + EG_PIXEL_SIZE * jpeg.output_width * jpeg.output_scanline;
        if (jpeg_read_scanlines(&jpeg, &(JSAMPROW){is_cmyk ? inks : row}, 1) != 1)
            return EG_DECODER_MALFORMED;
        if (is_cmyk)
            inks_to_rgb(inks, row, jpeg.output_width);
    }
    return EG_DECODER_DONE;
}
