/* Pictures of two known colours, side by side, in each way that the encoders can write them. */
#include "reader/image/image.h"
#include "tests/rigs/values.h"

#include <openjpeg.h>
#include <stdio.h>
#include <zlib.h>

#include <jpeglib.h>

enum {
    WIDTH = 64,
    HEIGHT = 48,
};

typedef struct {
    unsigned count;
    int left[4];
    int right[4];
} Samples;

static const Samples rgb = {3, {200, 30, 60}, {10, 120, 250}};
static const Samples grey = {1, {40}, {220}};
#define RGB_SHOWN EG_BYTES(200, 30, 60), EG_BYTES(10, 120, 250)
#define GREY_SHOWN EG_BYTES(40, 40, 40), EG_BYTES(220, 220, 220)

static EgSpan encode_jpeg(const Samples *samples, J_COLOR_SPACE space, bool progressive)
{
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors)};
    unsigned char *data = NULL;
    unsigned long size = 0;
    jpeg_create_compress(&jpeg);
    jpeg_mem_dest(&jpeg, &data, &size);
    jpeg.image_width = WIDTH;
    jpeg.image_height = HEIGHT;
    jpeg.input_components = (int)samples->count;
    jpeg.in_color_space = space;
    jpeg_set_defaults(&jpeg);
    jpeg_set_quality(&jpeg, 100, TRUE);
    if (progressive)
        jpeg_simple_progression(&jpeg);
    uint8_t row[4 * WIDTH];
    for (unsigned i = 0; i < samples->count * WIDTH; i++)
        row[i] = (uint8_t)(i / samples->count < WIDTH / 2 ? samples->left
                                                          : samples->right)[i % samples->count];
    jpeg_start_compress(&jpeg, TRUE);
    while (jpeg.next_scanline < HEIGHT)
        jpeg_write_scanlines(&jpeg, &(JSAMPROW){row}, 1);
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    return eg_test_keep(g_bytes_new_with_free_func(data, size, free, data));
}

typedef struct {
    bool bare;
    unsigned precision;
    bool is_signed;
    bool subsampled;
} Jpeg2000;

static opj_image_t *paint(const Samples *samples, Jpeg2000 form)
{
    opj_image_cmptparm_t parts[4];
    for (unsigned c = 0; c < samples->count; c++) {
        unsigned step = c > 0 && form.subsampled ? 2 : 1;
        parts[c] = (opj_image_cmptparm_t){.dx = step,
                                          .dy = step,
                                          .w = WIDTH / step,
                                          .h = HEIGHT / step,
                                          .prec = form.precision ? form.precision : 8,
                                          .sgnd = form.is_signed};
    }
    opj_image_t *image = opj_image_create(samples->count, parts,
                                          samples->count < 3 ? OPJ_CLRSPC_GRAY : OPJ_CLRSPC_SRGB);
    image->x1 = WIDTH;
    image->y1 = HEIGHT;
    for (unsigned c = 0; c < samples->count; c++) {
        image->comps[c].alpha = samples->count % 2 == 0 && c + 1 == samples->count;
        for (unsigned i = 0; i < parts[c].w * parts[c].h; i++)
            image->comps[c].data[i] =
                (i % parts[c].w < parts[c].w / 2 ? samples->left : samples->right)[c];
    }
    return image;
}

static EgSpan encode_jpeg2000(const Samples *samples, Jpeg2000 form)
{
    const char *path = eg_test_text("%s/picture", eg_test_scratch());
    opj_cparameters_t parameters;
    opj_set_default_encoder_parameters(&parameters);
    parameters.numresolution = 3;
    opj_image_t *image = paint(samples, form);
    opj_codec_t *codec = opj_create_compress(form.bare ? OPJ_CODEC_J2K : OPJ_CODEC_JP2);
    opj_stream_t *stream = opj_stream_create_default_file_stream(path, OPJ_FALSE);
    g_assert_true(opj_setup_encoder(codec, &parameters, image) &&
                  opj_start_compress(codec, image, stream) && opj_encode(codec, stream) &&
                  opj_end_compress(codec, stream));
    opj_stream_destroy(stream);
    opj_destroy_codec(codec);
    opj_image_destroy(image);
    return eg_test_file(path);
}

static void assert_shows(EgSpan encoded, EgSpan left, EgSpan right)
{
    g_autoptr(GError) error = NULL;
    g_auto(EgImage) image = {0};
    eg_image_decode(encoded, &image, &error);
    g_assert_no_error(error);
    g_assert_cmpuint(image.width, ==, WIDTH);
    g_assert_cmpuint(image.height, ==, HEIGHT);
    EgSpan pixels = eg_span(image.pixels);
    for (size_t c = 0; c < EG_PIXEL_SIZE; c++) {
        g_assert_cmpfloat_with_epsilon(pixels.data[c], left.data[c], 2.5);
        g_assert_cmpfloat_with_epsilon(pixels.data[pixels.size - EG_PIXEL_SIZE + c], right.data[c],
                                       2.5);
    }
}

static const char *refusal(EgSpan encoded)
{
    g_autoptr(GError) error = NULL;
    g_assert_false(eg_image_decode(encoded, &(EgImage){0}, &error));
    return eg_test_text("%s", error->message);
}

static void test_jpeg(void)
{
    EgSpan plain = encode_jpeg(&rgb, JCS_RGB, false);
    assert_shows(eg_test_join(plain, EG_BYTES(0, 0, 0)), RGB_SHOWN);
    assert_shows(eg_span_slice(plain, 0, plain.size - 2), RGB_SHOWN); /* no end mark */
    assert_shows(encode_jpeg(&rgb, JCS_RGB, true), RGB_SHOWN);
    assert_shows(encode_jpeg(&grey, JCS_GRAYSCALE, false), GREY_SHOWN);
    assert_shows(
        encode_jpeg(&(Samples){4, {200, 30, 60, 255}, {10, 120, 250, 255}}, JCS_CMYK, false),
        RGB_SHOWN);
}

static void test_jpeg2000(void)
{
    assert_shows(encode_jpeg2000(&grey, (Jpeg2000){0}), GREY_SHOWN);
    for (int bare = 0; bare <= 1; bare++) { /* no end mark, and padding in its place */
        EgSpan whole = encode_jpeg2000(&rgb, (Jpeg2000){.bare = bare});
        EgSpan unended = eg_span_slice(whole, 0, whole.size - 2);
        assert_shows(unended, RGB_SHOWN);
        assert_shows(eg_test_join(unended, EG_BYTES(0, 0)), RGB_SHOWN);
    }
    assert_shows(encode_jpeg2000(&(Samples){1, {642}, {3533}}, (Jpeg2000){.precision = 12}),
                 GREY_SHOWN);
    assert_shows(encode_jpeg2000(&(Samples){1, {-88}, {92}}, (Jpeg2000){.is_signed = true}),
                 GREY_SHOWN);
    assert_shows(encode_jpeg2000(&(Samples){1, {0}, {1}}, (Jpeg2000){.precision = 1}),
                 EG_BYTES(0, 0, 0), EG_BYTES(255, 255, 255));
    assert_shows(encode_jpeg2000(&(Samples){2, {40, 255}, {0, 35}}, (Jpeg2000){0}), GREY_SHOWN);
    assert_shows(encode_jpeg2000(&(Samples){3, {84, 114, 211}, {102, 212, 62}},
                                 (Jpeg2000){.bare = true, .subsampled = true}),
                 RGB_SHOWN);
}

static void test_three_forms(void)
{
    assert_shows(encode_jpeg(&rgb, JCS_RGB, false), RGB_SHOWN);
    assert_shows(encode_jpeg2000(&rgb, (Jpeg2000){.bare = false}), RGB_SHOWN);
    assert_shows(encode_jpeg2000(&rgb, (Jpeg2000){.bare = true}), RGB_SHOWN);
    assert_shows(
        eg_test_join(encode_jpeg2000(&rgb, (Jpeg2000){0}), eg_test_hex("0000000000000000FF")),
        RGB_SHOWN);
}

static void test_exif(void)
{
    EgSpan exif = eg_test_replace(encode_jpeg(&rgb, JCS_RGB, false),
                                  eg_test_hex("FFE000104A464946"), eg_test_hex("FFE1001045786966"));
    assert_shows(exif, RGB_SHOWN);
}

static void test_refusals(void)
{
    EgSpan jpeg = encode_jpeg(&rgb, JCS_RGB, false);
    EgSpan codestream = encode_jpeg2000(&rgb, (Jpeg2000){.bare = true});
    eg_assert_contains(refusal(EG_NO_BYTES), "neither JPEG nor JPEG 2000");
    eg_assert_contains(refusal(eg_span_slice(jpeg, 0, 3)), "damaged");
    eg_assert_contains(refusal(eg_span_slice(jpeg, 0, jpeg.size - 40)), "damaged");
    eg_assert_contains(refusal(eg_span_slice(codestream, 0, 30)), "damaged");
    eg_assert_contains(refusal(eg_span_slice(codestream, 0, codestream.size - 8)), "damaged");
    eg_assert_contains(refusal(eg_span_slice(codestream, 0, codestream.size - 40)), "damaged");
    eg_assert_contains(
        refusal(eg_test_replace(jpeg, EG_BYTES(0, HEIGHT, 0, WIDTH), EG_BYTES(16, 0, 16, 0))),
        "limit of 8192");
    EgSpan size = EG_BYTES(0, 0, 0, WIDTH, 0, 0, 0, HEIGHT);
    EgSpan huge = EG_BYTES(0, 1, 0, 0, 0, 1, 0, 0);
    eg_assert_contains(
        refusal(eg_test_replace(eg_test_replace(codestream, size, huge), size, huge)),
        "limit of 8192");
}

static void test_png(void)
{
    g_auto(EgImage) image = {1, 2, eg_bytes_new(EG_BYTES(1, 2, 3, 4, 5, 6))};
    EgSpan png = eg_test_keep(eg_image_to_png(&image));
    eg_assert_bytes(eg_span_slice(png, 0, 29),
                    eg_test_hex("89504E470D0A1A0A 0000000D49484452 00000001 00000002 0802000000"));
    eg_assert_bytes(eg_span_from(png, png.size - 12), eg_test_hex("00000000 49454E44 AE426082"));
    uint8_t rows[8];
    g_assert_cmpint(uncompress(rows, &(uLongf){sizeof rows}, png.data + 41, png.size - 57), ==,
                    Z_OK);
    eg_assert_bytes(EG_SPAN_OF(rows), EG_BYTES(0, 1, 2, 3, 0, 4, 5, 6));
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/image/jpeg", test_jpeg);
    g_test_add_func("/image/jpeg2000", test_jpeg2000);
    g_test_add_func("/image/refusals", test_refusals);
    g_test_add_func("/image/png", test_png);
    g_test_add_func("/quirks/Q35-three-forms", test_three_forms);
    g_test_add_func("/quirks/Q36-exif", test_exif);
    return eg_test_run();
}
