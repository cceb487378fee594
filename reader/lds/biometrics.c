/* The CBEFF templates of DG2, DG3 and DG4: Doc 9303 Part 10, tables 44, 47 and 54. */
#include "reader/lds/biometrics.h"

#include "reader/image/format.h"
#include "reader/lds/coding.h"

enum {
    TAG_TEMPLATE = 0x7F60,
    TAG_HEADER = 0xA1,
    TAG_SUBTYPE = 0x82,
    TAG_CREATED = 0x83,
    TAG_VALIDITY = 0x85,
    TAG_CREATOR = 0x86,
    TAG_FORMAT_OWNER = 0x87,
    TAG_FORMAT_TYPE = 0x88,
    TAG_BLOCK = 0x5F2E,
    TAG_STRUCTURED_BLOCK = 0x7F2E,
};

EgValue *eg_template_add(const EgTemplate *template, const char *encoding)
{
    if (!eg_group_has_room(template->list, template->context))
        return NULL;
    EgValue *out = eg_value_add(template->list, NULL, EG_VALUE_RECORD);
    eg_value_add_text(out, "encoding", encoding);
    eg_value_add_all(out, template->header);
    return out;
}

void eg_template_add_code(EgValue *out, const char *key, uint32_t code, const char *const *names,
                          size_t count)
{
    if (code < count)
        eg_value_add_optional(out, key, names[code]);
}

static void decode_header(EgSpan header, EgValue *out)
{
    static const char *const sides[] = {NULL, "right", "left"};
    static const char *const fingers[] = {NULL, "thumb", "index", "middle", "ring", "little"};
    EgSpan value;
    uint32_t subtype;
    EgTime created;
    EgDate date;
    if (eg_tlv_find(header, TAG_SUBTYPE, &value) && eg_span_to_uint(value, &subtype)) {
        eg_template_add_code(out, "side", subtype & 3, sides, G_N_ELEMENTS(sides));
        eg_template_add_code(out, "finger", subtype >> 2 & 7, fingers, G_N_ELEMENTS(fingers));
    }
    if (eg_tlv_find(header, TAG_CREATED, &value) && eg_coding_time(value, &created))
        eg_value_add_text(out, "created", eg_time_text(created).text);
    if (eg_tlv_find(header, TAG_VALIDITY, &value)) {
        if (eg_coding_date(eg_span_slice(value, 0, value.size / 2), &date))
            eg_value_add_date(out, "valid_from", date);
        if (eg_coding_date(eg_span_from(value, value.size / 2), &date))
            eg_value_add_date(out, "valid_until", date);
    }
    if (eg_tlv_find(header, TAG_CREATOR, &value))
        eg_value_add_hex(out, "creator", value);
    if (eg_tlv_find(header, TAG_FORMAT_OWNER, &value))
        eg_value_add_hex(out, "format_owner", value);
    if (eg_tlv_find(header, TAG_FORMAT_TYPE, &value))
        eg_value_add_hex(out, "format_type", value);
}

/* The block's own first bytes tell its standard, whatever tag and header say (Q39). */
static void decode_block(EgSpan block, const EgTemplate *template)
{
    if (eg_iso19794_faces(block, template) || eg_iso19794_fingers(block, template) ||
        eg_iso19794_irises(block, template) || eg_iso39794(block, template))
        return;
    eg_note(template->context->notes, "A record in %s is cut short, or in an unknown encoding.",
            template->context->name);
    EgValue *out = eg_template_add(template, "unknown");
    EgSpan picture = eg_image_find(block);
    if (out && eg_image_format(picture) != EG_IMAGE_UNKNOWN)
        eg_group_add_picture(out, "picture", picture, template->context);
}

static bool visit(const EgTlv *object, EgValue *list, const EgGroupContext *context)
{
    EgSpan objects = object->tag == TAG_TEMPLATE ? object->value : object->whole;
    EgSpan value;
    EgSpan block;
    if (!eg_tlv_find(objects, TAG_BLOCK, &block) &&
        !eg_tlv_find(objects, TAG_STRUCTURED_BLOCK, &block))
        return false;
    g_autoptr(EgValue) header = eg_value_new();
    if (eg_tlv_find(objects, TAG_HEADER, &value))
        decode_header(value, header);
    decode_block(block, &(EgTemplate){list, header, context});
    return true;
}

bool eg_visit_face(const EgTlv *object, EgValue *out, const EgGroupContext *context)
{
    return visit(object, eg_value_list(out, "faces"), context);
}

bool eg_visit_finger(const EgTlv *object, EgValue *out, const EgGroupContext *context)
{
    return visit(object, eg_value_list(out, "fingers"), context);
}

bool eg_visit_iris(const EgTlv *object, EgValue *out, const EgGroupContext *context)
{
    return visit(object, eg_value_list(out, "irises"), context);
}
