/* Faces, fingers and irises after ISO/IEC 39794-5, -4 and -6, which are ASN.1 in DER (Q39). */
#include "reader/lds/biometrics.h"

#include "reader/image/format.h"

enum {
    TAG_FINGER_BLOCK = 0x64,
    TAG_FACE_BLOCK = 0x65,
    TAG_IRIS_BLOCK = 0x66,
    TAG_WRAPPER = 0xA1,
    TAG_REPRESENTATIONS = 0xA1,
};

/* Each step of a path is a tag of one byte. */
static bool follow(EgSpan objects, EgSpan path, EgSpan *value)
{
    *value = objects;
    for (size_t i = 0; i < path.size; i++)
        if (!eg_tlv_find(*value, path.data[i], value))
            return false;
    return true;
}

static bool follow_to_number(EgSpan objects, EgSpan path, uint32_t *number)
{
    EgSpan value;
    return follow(objects, path, &value) && eg_span_to_uint(value, number);
}

/* An enumeration is a bare code, or an extension block that holds a fallback code. */
static void add_code(EgValue *out, const char *key, EgSpan parent, EgTag tag,
                     const char *const *names, size_t count)
{
    EgSpan choice;
    uint32_t code;
    if (eg_tlv_find(parent, tag, &choice) &&
        (follow_to_number(choice, EG_BYTES(0x80), &code) ||
         follow_to_number(choice, EG_BYTES(0xA1, 0x80), &code)))
        eg_template_add_code(out, key, code, names, count);
}

static void add_capture_date(EgValue *out, EgSpan representation)
{
    uint32_t parts[3] = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        follow_to_number(representation, EG_BYTES(0xA2, (uint8_t)(0x80 + i)), &parts[i]);
    EgDate date = {(int)MIN(parts[0], 99999), (int)MIN(parts[1], 99), (int)MIN(parts[2], 99)};
    if (eg_date_is_valid(date))
        eg_value_add_date(out, "captured", date);
}

static void add_face(EgValue *out, EgSpan representation, const EgGroupContext *context)
{
    static const char *const sexes[] = {NULL, "X", "M", "F"};
    static const char *const eyes[] = {NULL,   "other", "black", "blue",           "brown",
                                       "grey", "green", "hazel", "multi-coloured", "pink"};
    static const char *const hair[] = {NULL,    "other", "bald",  "black", "blonde",
                                       "brown", "grey",  "white", "red"};
    EgSpan identity;
    EgSpan image;
    EgSpan picture;
    uint32_t number;
    add_capture_date(out, representation);
    if (eg_tlv_find(representation, 0xA8, &identity)) {
        add_code(out, "sex", identity, 0xA0, sexes, G_N_ELEMENTS(sexes));
        add_code(out, "eye_colour", identity, 0xA1, eyes, G_N_ELEMENTS(eyes));
        add_code(out, "hair_colour", identity, 0xA2, hair, G_N_ELEMENTS(hair));
    }
    if (!follow(representation, EG_BYTES(0xA1, 0xA0, 0xA0), &image))
        image = EG_NO_BYTES;
    if (follow_to_number(image, EG_BYTES(0xA1, 0xA7, 0x80), &number))
        eg_value_add_number(out, "stated_width", number);
    if (follow_to_number(image, EG_BYTES(0xA1, 0xA7, 0x81), &number))
        eg_value_add_number(out, "stated_height", number);
    eg_group_add_picture(out, "picture", eg_tlv_find(image, 0x80, &picture) ? picture : EG_NO_BYTES,
                         context);
}

/* A finger's or an iris's picture is the one object that starts as a picture does. */
static bool visit_picture(const EgTlv *object, EgValue *out, const EgGroupContext *context)
{
    if (!object->constructed && eg_image_format(object->value) != EG_IMAGE_UNKNOWN &&
        !eg_value_find(out, "picture"))
        eg_group_add_picture(out, "picture", object->value, context);
    return false;
}

bool eg_iso39794(EgSpan block, const EgTemplate *template)
{
    static const char *const encodings[] = {"ISO/IEC 39794-4", "ISO/IEC 39794-5",
                                            "ISO/IEC 39794-6"};
    EgCursor rest = {block};
    EgTlv record;
    EgCursor representations;
    eg_tlv_expect(&(EgCursor){block}, TAG_WRAPPER, &rest.rest);
    if (!eg_tlv_read(&rest, &record) || record.tag < TAG_FINGER_BLOCK ||
        record.tag > TAG_IRIS_BLOCK ||
        !eg_tlv_find(record.value, TAG_REPRESENTATIONS, &representations.rest))
        return false;

    bool found = false;
    for (EgSpan representation;
         eg_tlv_expect(&representations, EG_TAG_SEQUENCE, &representation);) {
        EgValue *out = eg_template_add(template, encodings[record.tag - TAG_FINGER_BLOCK]);
        if (out && record.tag == TAG_FACE_BLOCK)
            add_face(out, representation, template->context);
        else if (out)
            eg_group_walk(representation, visit_picture, out, template->context);
        found = true;
    }
    return found;
}
