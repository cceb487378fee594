/* PNG (ISO/IEC 15948): unfiltered rows of 8-bit RGB, deflated by zlib. */
#include "reader/image/image.h"

#include <zlib.h>

static void put_chunk(EgBuffer *png, const char *type, EgSpan data)
{
    eg_buffer_put_uint(png, 4, data.size);
    size_t start = png->size;
    eg_buffer_put(png, eg_span_text(type));
    eg_buffer_put(png, data);
    eg_buffer_put_uint(png, 4, crc32_z(0, png->data + start, png->size - start));
}

static GBytes *deflate_rows(const EgImage *image)
{
    size_t row_size = EG_PIXEL_SIZE * image->width;
    g_auto(EgBuffer) rows = {0};
    for (size_t y = 0; y < image->height; y++) {
        eg_buffer_put_byte(&rows, 0); /* no filter */
        eg_buffer_put(&rows, eg_span_slice(eg_span(image->pixels), y * row_size, row_size));
    }
    g_auto(EgBuffer) deflated = {0};
    uLongf size = compressBound(rows.size);
    if (compress2(eg_buffer_grow(&deflated, size), &size, rows.data, rows.size, Z_BEST_SPEED) !=
        Z_OK)
        g_error("zlib ran out of memory");
    deflated.size = size;
    return eg_buffer_finish(&deflated);
}

GBytes *eg_image_to_png(const EgImage *image)
{
    g_auto(EgBuffer) header = {0};
    eg_buffer_put_uint(&header, 4, image->width);
    eg_buffer_put_uint(&header, 4, image->height);
    eg_buffer_put(&header, EG_BYTES(8, 2, 0, 0, 0)); /* 8 bits, RGB, not interlaced */
    g_autoptr(GBytes) data = deflate_rows(image);

    g_auto(EgBuffer) png = {0};
    eg_buffer_put(&png, EG_BYTES(0x89, 'P', 'N', 'G', '\r', '\n', 0x1A, '\n'));
    put_chunk(&png, "IHDR", eg_buffer_span(&header));
    put_chunk(&png, "IDAT", eg_span(data));
    put_chunk(&png, "IEND", EG_NO_BYTES);
    return eg_buffer_finish(&png);
}
