#include "reader/lds/personalise.h"

#include "reader/iso7816/tlv.h"
#include "reader/lds/coding.h"
#include "reader/lds/files.h"

enum {
    FACE_HEADERS_SIZE = 32,
    RECORD_HEADER_SIZE = 14,
    FULL_FRONTAL = 1,
    RGB24 = 1,
};

static bool is_jpeg(EgSpan picture)
{
    return eg_span_starts_with(picture, EG_BYTES(0xFF, 0xD8));
}

static void put_face_19794(EgBuffer *out, EgSpan picture, unsigned width, unsigned height)
{
    size_t start = out->size;
    eg_buffer_put(out, EG_BYTES('F', 'A', 'C', 0, '0', '1', '0', 0));
    eg_buffer_put_uint(out, 4, RECORD_HEADER_SIZE + FACE_HEADERS_SIZE + picture.size);
    eg_buffer_put_uint(out, 2, 1); /* faces */
    eg_buffer_put_uint(out, 4, FACE_HEADERS_SIZE + picture.size);
    eg_buffer_grow(out, 16); /* no feature points, and nothing said of the person or the pose */
    eg_buffer_put(out, EG_BYTES(FULL_FRONTAL, is_jpeg(picture) ? 0 : 1));
    eg_buffer_put_uint(out, 2, width);
    eg_buffer_put_uint(out, 2, height);
    eg_buffer_put_byte(out, RGB24);
    eg_buffer_grow(out, 5); /* source, device and quality */
    eg_buffer_put(out, picture);
    eg_tlv_wrap(out, start, 0x5F2E);
}

static void put_face_39794(EgBuffer *out, EgSpan picture, unsigned width, unsigned height)
{
    size_t start = out->size;
    eg_tlv_put(out, 0xA0, EG_BYTES(0x80, 1, 3, 0x81, 2, 0x07, 0xE3)); /* edition 3, of 2019 */

    size_t representation = out->size;
    eg_tlv_put_uint(out, 0x80, 0);
    size_t image = out->size;
    eg_tlv_put(out, 0x80, picture);
    size_t information = out->size;
    eg_tlv_put(out, 0xA0, EG_BYTES(0x80, 1, is_jpeg(picture) ? 2 : 3));
    size_t size = out->size;
    eg_tlv_put(out, 0x80, EG_BYTES((uint8_t)(width >> 8), (uint8_t)width));
    eg_tlv_put(out, 0x81, EG_BYTES((uint8_t)(height >> 8), (uint8_t)height));
    eg_tlv_wrap(out, size, 0xA7);
    eg_tlv_wrap(out, information, 0xA1);

    eg_tlv_wrap(out, image, 0xA0); /* in two dimensions */
    eg_tlv_wrap(out, image, 0xA0);
    eg_tlv_wrap(out, image, 0xA1);
    eg_tlv_wrap(out, representation, EG_TAG_SEQUENCE);
    eg_tlv_wrap(out, representation, 0xA1);
    eg_tlv_wrap(out, start, 0x65);
    eg_tlv_wrap(out, start, 0xA1);
    eg_tlv_wrap(out, start, 0x7F2E);
}

/* Doc 9303 Part 10, 4.7.2. */
GBytes *eg_dg2_build(EgFaceEncoding encoding, EgSpan picture, unsigned width, unsigned height)
{
    g_auto(EgBuffer) out = {0};
    eg_tlv_put_uint(&out, EG_TAG_INTEGER, 1);
    size_t template = out.size;
    eg_tlv_put(&out, 0x80, EG_BYTES(1, 1)); /* header version */
    eg_tlv_put(&out, 0x81, EG_BYTES(2));    /* a face */
    eg_tlv_put(&out, 0x87, EG_BYTES(1, 1)); /* format owner: ISO/IEC JTC 1 SC 37 */
    eg_tlv_put(&out, 0x88, EG_BYTES(0, encoding == EG_FACE_ISO_19794 ? 0x08 : 0x2A));
    eg_tlv_wrap(&out, template, 0xA1);
    if (encoding == EG_FACE_ISO_19794)
        put_face_19794(&out, picture, width, height);
    else
        put_face_39794(&out, picture, width, height);
    eg_tlv_wrap(&out, template, 0x7F60);
    eg_tlv_wrap(&out, 0, 0x7F61);
    return eg_file_wrap(EG_FILE_DG2, eg_buffer_span(&out));
}

GBytes *eg_dg7_build(EgSpan picture)
{
    g_auto(EgBuffer) out = {0};
    eg_tlv_put_uint(&out, EG_TAG_INTEGER, 1);
    eg_tlv_put(&out, 0x5F43, picture);
    return eg_file_wrap(EG_FILE_DG7, eg_buffer_span(&out));
}

/* DG11 and DG12 open with a list of the tags that follow. */
typedef struct {
    EgBuffer tags;
    EgBuffer fields;
} Details;

static void add_text(Details *details, EgTag tag, const char *text)
{
    if (!text)
        return;
    eg_buffer_put_uint(&details->tags, 2, tag);
    eg_tlv_put(&details->fields, tag, eg_span_text(text));
}

static void add_list_of_one(Details *details, EgTag tag, const char *text)
{
    if (!text)
        return;
    size_t start = details->fields.size;
    eg_tlv_put_uint(&details->fields, EG_TAG_INTEGER, 1);
    add_text(details, tag, text);
    eg_tlv_wrap(&details->fields, start, 0xA0);
}

static void add_date(Details *details, EgTag tag, EgDate date)
{
    if (!date.year)
        return;
    size_t start = details->fields.size;
    eg_buffer_put_uint(&details->tags, 2, tag);
    eg_coding_put_date(&details->fields, date);
    eg_tlv_wrap(&details->fields, start, tag);
}

static GBytes *finish(Details *details, EgFile file)
{
    g_auto(EgBuffer) content = details->tags;
    g_auto(EgBuffer) fields = details->fields;
    eg_tlv_wrap(&content, 0, 0x5C);
    eg_buffer_put(&content, eg_buffer_span(&fields));
    return eg_file_wrap(file, eg_buffer_span(&content));
}

GBytes *eg_dg11_build(const EgPersonalDetails *details)
{
    Details out = {0};
    add_text(&out, 0x5F0E, details->full_name);
    add_list_of_one(&out, 0x5F0F, details->other_name);
    add_text(&out, 0x5F10, details->personal_number);
    add_date(&out, 0x5F2B, details->birth_date);
    add_text(&out, 0x5F11, details->place_of_birth);
    add_text(&out, 0x5F42, details->address);
    add_text(&out, 0x5F12, details->telephone);
    add_text(&out, 0x5F13, details->profession);
    return finish(&out, EG_FILE_DG11);
}

GBytes *eg_dg12_build(const EgDocumentDetails *details)
{
    Details out = {0};
    add_text(&out, 0x5F19, details->issuing_authority);
    add_date(&out, 0x5F26, details->issue_date);
    add_text(&out, 0x5F1B, details->endorsements);
    add_text(&out, 0x5F56, details->personalisation_system);
    return finish(&out, EG_FILE_DG12);
}
