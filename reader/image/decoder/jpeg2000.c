#include "reader/image/decoder/decoder.h"

#include <openjpeg.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_COMPONENTS = 4,
    MAX_PRECISION = 16,
    CHROMA_ZERO = 128,
};

typedef struct {
    const uint8_t *data;
    size_t size;
    size_t at;
} Source;

static OPJ_SIZE_T source_read(void *buffer, OPJ_SIZE_T wanted, void *user)
{
    Source *source = user;
    size_t left = source->size - source->at;
    size_t count = wanted < left ? wanted : left;
    memcpy(buffer, source->data + source->at, count);
    source->at += count;
    return count > 0 ? count : (OPJ_SIZE_T)-1;
}

static OPJ_BOOL source_seek(OPJ_OFF_T to, void *user)
{
    Source *source = user;
    if (to < 0 || (uint64_t)to > source->size)
        return OPJ_FALSE;
    source->at = (size_t)to;
    return OPJ_TRUE;
}

static OPJ_OFF_T source_skip(OPJ_OFF_T count, void *user)
{
    const Source *source = user;
    return source_seek((OPJ_OFF_T)source->at + count, user) ? count : -1;
}

static opj_stream_t *open_stream(Source *source)
{
    opj_stream_t *stream = opj_stream_create(source->size, OPJ_TRUE);
    if (!stream)
        return NULL;
    opj_stream_set_user_data(stream, source, NULL);
    opj_stream_set_user_data_length(stream, source->size);
    opj_stream_set_read_function(stream, source_read);
    opj_stream_set_seek_function(stream, source_seek);
    opj_stream_set_skip_function(stream, source_skip);
    return stream;
}

static uint8_t clamp(int64_t value)
{
    return (uint8_t)(value < 0 ? 0 : value > UINT8_MAX ? UINT8_MAX : value);
}

/* Brings a component of any precision, sign and subsampling to bytes at the picture's size. */
static void copy_component(const opj_image_comp_t *component, EgPixelsHeader size, uint8_t *out,
                           size_t stride)
{
    if (component->prec == 8 && !component->sgnd && component->w == size.width &&
        component->h == size.height) {
        const OPJ_INT32 *samples = component->data;
#pragma GCC unroll 8
        for (size_t i = 0; i < (size_t)size.width * size.height; i++)
            out[i * stride] = (uint8_t)samples[i];
        return;
    }
    int64_t most = ((int64_t)1 << component->prec) - 1;
    int64_t offset = component->sgnd ? (most + 1) / 2 : 0;
    for (size_t y = 0; y < size.height; y++) {
        const OPJ_INT32 *row = component->data + y * component->h / size.height * component->w;
        for (size_t x = 0; x < size.width; x++, out += stride)
            *out = clamp((row[x * component->w / size.width] + offset) * UINT8_MAX / most);
    }
}

/* ITU-R BT.601, in thousandths. */
static void ycc_to_rgb(uint8_t *pixel, size_t count)
{
    for (; count > 0; count--, pixel += EG_PIXEL_SIZE) {
        int luma = pixel[0];
        int blue = pixel[1] - CHROMA_ZERO;
        int red = pixel[2] - CHROMA_ZERO;
        pixel[0] = clamp(luma + 1402 * red / 1000);
        pixel[1] = clamp(luma - (344 * blue + 714 * red) / 1000);
        pixel[2] = clamp(luma + 1772 * blue / 1000);
    }
}

/* A signature may be drawn on a transparent ground. */
static EgDecoderStatus lay_on_white(const opj_image_comp_t *alpha, EgPixels *pixels)
{
    EgPixels opacity;
    EgDecoderStatus status =
        eg_pixels_allocate(&opacity, pixels->header.width, pixels->header.height);
    if (status != EG_DECODER_DONE)
        return status;
    copy_component(alpha, pixels->header, opacity.rgb, 1);
    for (size_t i = 0; i < EG_PIXEL_SIZE * pixels->header.width * pixels->header.height; i++) {
        int ink = (UINT8_MAX - pixels->rgb[i]) * opacity.rgb[i / EG_PIXEL_SIZE] / UINT8_MAX;
        pixels->rgb[i] = (uint8_t)(UINT8_MAX - ink);
    }
    return EG_DECODER_DONE;
}

static EgDecoderStatus convert(const opj_image_t *image, EgPixels *pixels)
{
    const opj_image_comp_t *components = image->comps;
    for (uint32_t i = 0; i < image->numcomps; i++)
        if (!components[i].data || components[i].w == 0 || components[i].h == 0 ||
            components[i].prec == 0 || components[i].prec > MAX_PRECISION)
            return EG_DECODER_MALFORMED;

    size_t colours = image->numcomps < EG_PIXEL_SIZE ? 1 : EG_PIXEL_SIZE;
    for (size_t channel = 0; channel < EG_PIXEL_SIZE; channel++)
        copy_component(&components[channel % colours], pixels->header, pixels->rgb + channel,
                       EG_PIXEL_SIZE);
    /* A bare codestream names no colour space, but only chroma is ever subsampled. */
    if (colours == EG_PIXEL_SIZE &&
        (image->color_space == OPJ_CLRSPC_SYCC || components[1].dx != components[0].dx))
        ycc_to_rgb(pixels->rgb, (size_t)pixels->header.width * pixels->header.height);
    if (image->numcomps > colours && components[colours].alpha)
        return lay_on_white(&components[colours], pixels);
    return EG_DECODER_DONE;
}

static EgDecoderStatus decode(const uint8_t *data, size_t size, EgPixels *pixels)
{
    Source source = {data, size, 0};
    opj_dparameters_t parameters;
    opj_set_default_decoder_parameters(&parameters);
    opj_stream_t *stream = open_stream(&source);
    opj_codec_t *codec = opj_create_decompress(data[0] == 0xFF ? OPJ_CODEC_J2K : OPJ_CODEC_JP2);
    if (!stream || !codec || !opj_setup_decoder(codec, &parameters))
        return EG_DECODER_NO_MEMORY;

    opj_image_t *image = NULL;
    if (!opj_read_header(stream, codec, &image) || image->numcomps == 0 ||
        image->numcomps > MAX_COMPONENTS)
        return EG_DECODER_MALFORMED;
    EgDecoderStatus status =
        eg_pixels_allocate(pixels, image->x1 - image->x0, image->y1 - image->y0);
    if (status != EG_DECODER_DONE)
        return status;
    return opj_decode(codec, stream, image) ? convert(image, pixels) : EG_DECODER_MALFORMED;
}

/* OpenJPEG refuses a whole picture that lacks only its end mark. */
EgDecoderStatus eg_decode_jpeg2000(const uint8_t *data, size_t size, EgPixels *pixels)
{
    static const uint8_t end_mark[] = {0xFF, 0xD9};
    EgDecoderStatus status = decode(data, size, pixels);
    uint8_t *ended = status == EG_DECODER_MALFORMED ? malloc(size + sizeof end_mark) : NULL;
    if (!ended)
        return status;
    memcpy(ended, data, size);
    memcpy(ended + size, end_mark, sizeof end_mark);
    return decode(ended, size + sizeof end_mark, pixels);
}
