/* Faces, fingers and irises after ISO/IEC 19794-5, -4 and -6, in the editions of 2005. */
#include "reader/lds/biometrics.h"

enum {
    FACE_RECORD_HEADER = 14,
    FACE_HEADER = 20,
    FEATURE_POINT = 8,
    FACE_IMAGE_HEADER = 12,
    FINGER_RECORD_HEADER = 32,
    FINGER_HEADER = 14,
    IRIS_RECORD_HEADER = 45,
    EYE_HEADER = 3,
    IRIS_HEADER = 11,
};

#define ADD_CODE(out, key, code, names)                                                            \
    eg_template_add_code(out, key, code, names, G_N_ELEMENTS(names))

static uint32_t number_at(EgSpan header, size_t offset, size_t width)
{
    uint32_t number = 0;
    eg_span_to_uint(eg_span_slice(header, offset, width), &number);
    return number;
}

/* Takes the record's header, which starts with three letters and the version 010. */
static bool open_record(EgCursor *block, const char *letters, size_t size, EgSpan *header)
{
    return eg_span_starts_with(block->rest, eg_span_text(letters)) &&
           eg_span_equal(eg_span_slice(block->rest, 4, 3), eg_span_text("010")) &&
           eg_cursor_take(block, size, header);
}

static void check_length(uint32_t stated, EgSpan block, const EgTemplate *template)
{
    if (stated != block.size)
        eg_note(template->context->notes,
                "A record in %s states a length other than that of its data block.",
                template->context->name);
}

/* Stated lengths are often a little off, so the last picture runs to the end of the block (Q37). */
static EgSpan take_picture(EgCursor *block, size_t stated, size_t headers, bool is_last)
{
    size_t size = is_last ? block->rest.size : stated - MIN(stated, headers);
    EgSpan picture = EG_NO_BYTES;
    eg_cursor_take(block, MIN(size, block->rest.size), &picture);
    return picture;
}

static bool read_face(EgCursor *block, bool is_last, const EgTemplate *template)
{
    static const char *const sexes[] = {NULL, "M", "F"};
    static const char *const eyes[] = {NULL,   "black", "blue",           "brown",
                                       "grey", "green", "multi-coloured", "pink"};
    static const char *const hair[] = {NULL,    "bald", "black", "blonde",
                                       "brown", "grey", "white", "red"};
    static const char *const types[] = {"basic", "full frontal", "token frontal"};
    EgSpan face;
    EgSpan image;
    if (!eg_cursor_take(block, FACE_HEADER, &face))
        return false;
    size_t points = number_at(face, 4, 2);
    if (!eg_cursor_skip(block, points * FEATURE_POINT) || /* Q38 */
        !eg_cursor_take(block, FACE_IMAGE_HEADER, &image))
        return false;
    EgValue *out = eg_template_add(template, "ISO/IEC 19794-5");
    if (!out)
        return false;

    ADD_CODE(out, "sex", number_at(face, 6, 1), sexes);
    ADD_CODE(out, "eye_colour", number_at(face, 7, 1), eyes);
    ADD_CODE(out, "hair_colour", number_at(face, 8, 1), hair);
    ADD_CODE(out, "image_type", number_at(image, 0, 1), types);
    eg_value_add_number(out, "feature_points", (int64_t)points);
    eg_value_add_number(out, "stated_width", number_at(image, 2, 2));
    eg_value_add_number(out, "stated_height", number_at(image, 4, 2));
    size_t headers = FACE_HEADER + points * FEATURE_POINT + FACE_IMAGE_HEADER;
    eg_group_add_picture(out, "picture",
                         take_picture(block, number_at(face, 0, 4), headers, is_last),
                         template->context);
    return true;
}

bool eg_iso19794_faces(EgSpan block, const EgTemplate *template)
{
    EgCursor rest = {block};
    EgSpan header;
    if (!open_record(&rest, "FAC", FACE_RECORD_HEADER, &header))
        return false;
    check_length(number_at(header, 8, 4), block, template);
    uint32_t count = MAX(number_at(header, 12, 2), 1);
    uint32_t found = 0;
    while (found < count && read_face(&rest, found + 1 == count, template))
        found++;
    return found > 0;
}

static bool read_finger(EgCursor *block, EgSpan record, const EgTemplate *template)
{
    EgSpan finger;
    EgValue *out = eg_cursor_take(block, FINGER_HEADER, &finger)
                       ? eg_template_add(template, "ISO/IEC 19794-4")
                       : NULL;
    if (!out)
        return false;
    eg_value_add_number(out, "position", number_at(finger, 4, 1));
    eg_value_add_number(out, "quality", number_at(finger, 7, 1));
    eg_value_add_number(out, "impression", number_at(finger, 8, 1));
    bool per_centimetre = number_at(record, 19, 1) == 2;
    eg_value_add_number(out, per_centimetre ? "pixels_per_cm" : "pixels_per_inch",
                        number_at(record, 24, 2));
    eg_value_add_number(out, "bit_depth", number_at(record, 28, 1));
    eg_value_add_number(out, "stated_width", number_at(finger, 9, 2));
    eg_value_add_number(out, "stated_height", number_at(finger, 11, 2));
    /* One finger may have several views, so no count tells which picture is the last. */
    size_t stated = number_at(finger, 0, 4);
    bool is_last = stated >= block->rest.size;
    eg_group_add_picture(out, "picture", take_picture(block, stated, FINGER_HEADER, is_last),
                         template->context);
    return true;
}

bool eg_iso19794_fingers(EgSpan block, const EgTemplate *template)
{
    EgCursor rest = {block};
    EgSpan header;
    if (!open_record(&rest, "FIR", FINGER_RECORD_HEADER, &header))
        return false;
    check_length(number_at(header, 8, 6), block, template);
    bool found = false;
    while (read_finger(&rest, header, template))
        found = true;
    return found;
}

static bool read_iris(EgCursor *block, EgSpan record, EgSpan eye, const EgTemplate *template)
{
    static const char *const sides[] = {NULL, "right", "left"};
    EgSpan iris;
    EgValue *out = eg_cursor_take(block, IRIS_HEADER, &iris)
                       ? eg_template_add(template, "ISO/IEC 19794-6")
                       : NULL;
    if (!out)
        return false;
    if (!eg_value_find(out, "side"))
        ADD_CODE(out, "side", number_at(eye, 0, 1), sides);
    eg_value_add_number(out, "quality", number_at(iris, 2, 1));
    eg_value_add_number(out, "iris_diameter", number_at(record, 19, 2));
    eg_value_add_number(out, "bit_depth", number_at(record, 27, 1));
    eg_value_add_number(out, "stated_width", number_at(record, 23, 2));
    eg_value_add_number(out, "stated_height", number_at(record, 25, 2));
    size_t stated = number_at(iris, 7, 4);
    bool is_last = block->rest.size <= stated + IRIS_HEADER;
    eg_group_add_picture(out, "picture", take_picture(block, stated, 0, is_last),
                         template->context);
    return true;
}

bool eg_iso19794_irises(EgSpan block, const EgTemplate *template)
{
    EgCursor rest = {block};
    EgSpan header;
    if (!open_record(&rest, "IIR", IRIS_RECORD_HEADER, &header))
        return false;
    check_length(number_at(header, 8, 4), block, template);
    bool found = false;
    for (EgSpan eye; eg_cursor_take(&rest, EYE_HEADER, &eye);)
        for (uint32_t i = 0; i < number_at(eye, 1, 2) && read_iris(&rest, header, eye, template);
             i++)
            found = true;
    return found;
}
