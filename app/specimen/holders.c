#include "app/specimen/holders.h"

#include "app/specimen/pictures.h"
#include "reader/lds/personalise.h"

enum {
    FACE_WIDTH = 413, /* 35 by 45 mm at 300 dpi */
    FACE_HEIGHT = 531,
    JPEG_HEAD_SIZE = 20, /* SOI and the JFIF segment */
    JPEG_COMMENT = 0xFFFE,
    MAX_COMMENT_SIZE = 60000,
    LEAST_PADDING = 8, /* the header of a JP2 box */
};

/* Anna Maria Eriksson is the specimen holder of Doc 9303 itself. */
static const EgHolder holders[EG_HOLDER_COUNT] = {
    [EG_HOLDER_ANNA] = {"anna",
                        "ERIKSSON",
                        "ANNA MARIA",
                        "Eriksson<<Anna<Maria",
                        'F',
                        {1974, 8, 12},
                        "L898902C3",
                        "Zenith",
                        "Cartographer"},
    [EG_HOLDER_KOFI] = {"kofi",
                        "MENSAH",
                        "KOFI",
                        "Mensah<<Kofi",
                        'M',
                        {1986, 3, 7},
                        "L204817K6",
                        "Amaurot",
                        "Architect"},
    [EG_HOLDER_MEI] =
        {"mei", "LIN", "MEI", "Lin<<Mei", 'F', {1997, 11, 23}, "D23145890", "Anyder", "Astronomer"},
    [EG_HOLDER_OMAR] = {"omar",
                        "HADDAD",
                        "OMAR",
                        "Haddad<<Omar",
                        'M',
                        {1982, 5, 30},
                        "L571340M2",
                        "Zenith",
                        "Bookbinder"},
    [EG_HOLDER_PRIYA] = {"priya",
                         "NAIR",
                         "PRIYA",
                         "Nair<<Priya",
                         'F',
                         {1991, 1, 16},
                         "L736205P8",
                         "Amaurot",
                         "Engineer"},
    [EG_HOLDER_TOMAS] = {"tomas",
                         "NOVAK",
                         "TOMAS",
                         "Novák<<Tomáš",
                         'M',
                         {1957, 9, 4},
                         "L119463T5",
                         "Anyder",
                         "Clockmaker"},
};

const EgHolder *eg_holder(EgSpecimenHolder holder)
{
    return &holders[holder];
}

GBytes *eg_specimen_picture(const char *stem, const char *ending)
{
    g_autofree char *path = g_strconcat("/egate/specimens/", stem, ending, NULL);
    GBytes *picture = g_resource_lookup_data(eg_pictures_get_resource(), path, 0, NULL);
    g_assert(picture);
    return picture;
}

static void put_padded_jpeg(EgBuffer *out, EgSpan picture, size_t padding)
{
    eg_buffer_put(out, eg_span_slice(picture, 0, JPEG_HEAD_SIZE));
    while (padding > 0) {
        size_t size = padding > MAX_COMMENT_SIZE + LEAST_PADDING ? MAX_COMMENT_SIZE : padding;
        eg_buffer_put_uint(out, 2, JPEG_COMMENT);
        eg_buffer_put_uint(out, 2, size - 2);
        eg_buffer_grow(out, size - 4);
        padding -= size;
    }
    eg_buffer_put(out, eg_span_from(picture, JPEG_HEAD_SIZE));
}

static void put_padded_jp2(EgBuffer *out, EgSpan picture, size_t padding)
{
    eg_buffer_put(out, picture);
    eg_buffer_put_uint(out, 4, padding);
    eg_buffer_put(out, eg_span_text("free"));
    eg_buffer_grow(out, padding - LEAST_PADDING);
}

GBytes *eg_holder_dg2(EgSpecimenHolder holder, bool jpeg, size_t size)
{
    g_autoptr(GBytes) picture =
        eg_specimen_picture(holders[holder].pictures, jpeg ? ".jpg" : ".jp2");
    g_autoptr(GBytes) plain =
        eg_dg2_build(EG_FACE_ISO_19794, eg_span(picture), FACE_WIDTH, FACE_HEIGHT);
    if (size < g_bytes_get_size(plain) + LEAST_PADDING)
        return g_steal_pointer(&plain);
    g_auto(EgBuffer) padded = {0};
    (jpeg ? put_padded_jpeg : put_padded_jp2)(&padded, eg_span(picture),
                                              size - g_bytes_get_size(plain));
    return eg_dg2_build(EG_FACE_ISO_19794, eg_buffer_span(&padded), FACE_WIDTH, FACE_HEIGHT);
}
