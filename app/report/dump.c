#include "app/report/dump.h"

#include "app/report/mrz.h"
#include "app/report/records.h"
#include "reader/base/error.h"
#include "reader/base/text.h"
#include "reader/image/format.h"
#include "reader/iso7816/names.h"
#include "reader/iso7816/oid.h"
#include "reader/lds/coding.h"
#include "reader/lds/data_group.h"
#include "reader/lds/sod.h"

#include <string.h>

enum {
    TAG_APPLICATION_ID = 0x4F,
    TAG_LIST_OF_TAGS = 0x5C,
    TAG_BIOMETRIC_HEADER = 0xA1,
    TAG_BIOMETRIC_TEMPLATE = 0x7F60,
    TAG_CERTIFICATE_BODY = 0x7F4E,
    TAG_EXPIRY = 0x5F24,
    TAG_EFFECTIVE = 0x5F25,
    CLASS_MASK = 0xC0,
    CLASS_CONTEXT = 0x80,
    SHOWN_HEX_DIGITS = 64,
};

typedef struct {
    EgSpan file;
    const char *root_name; /* the file's, where one object fills it */
    unsigned count;
} Walk;

static bool is_text(EgSpan value)
{
    g_autoptr(EgSecretText) text = eg_text_printable(value);
    return value.size > 0 && eg_span_equal(eg_span_text(text), value);
}

/* Numbers, bit strings and lists of tags can look like text by chance, as can a byte or two. */
static bool may_be_text(const EgTlv *object)
{
    if ((object->tag >= EG_TAG_BOOLEAN && object->tag <= EG_TAG_BIT_STRING) ||
        object->tag == TAG_LIST_OF_TAGS)
        return false;
    bool is_string = object->tag > EG_TAG_OID && object->tag < EG_TAG_SEQUENCE;
    bool is_letter =
        object->tag > 0xFF && object->value.size == 1 && g_ascii_isupper(object->value.data[0]);
    return is_string || is_letter || object->value.size > 2;
}

static EgSecretText *meaning_of(const EgTlv *object, EgTag parent)
{
    uint32_t number;
    char digits[7];
    EgImageFormat format = eg_image_format(object->value);
    if (object->tag == EG_TAG_OID) {
        const char *name = eg_oid_name(object->value);
        return g_strdup_printf(name ? "%s (%s)" : "%s%s", eg_oid_text(object->value).text,
                               name ? name : "");
    }
    if (object->tag == TAG_APPLICATION_ID && eg_application_id_name(object->value)) {
        g_autofree char *id = eg_span_to_hex(object->value);
        return g_strdup_printf("%s (%s)", id, eg_application_id_name(object->value));
    }
    if (object->tag == EG_TAG_INTEGER && eg_span_to_uint(object->value, &number))
        return g_strdup_printf("%u", number);
    if (parent == TAG_CERTIFICATE_BODY &&
        (object->tag == TAG_EFFECTIVE || object->tag == TAG_EXPIRY) &&
        eg_coding_digits(object->value, sizeof digits - 1, digits))
        return g_strdup_printf("20%.2s-%.2s-%.2s", digits, digits + 2, digits + 4);
    if (format != EG_IMAGE_UNKNOWN)
        return g_strdup_printf("a picture (%s)", eg_image_format_name(format));
    return may_be_text(object) && is_text(object->value) ? eg_text_printable(object->value) : NULL;
}

static bool parses(EgSpan objects, unsigned depth)
{
    EgCursor cursor = {objects};
    for (EgTlv object; eg_tlv_read(&cursor, &object);)
        if (object.constructed && (depth >= EG_TLV_MAX_DEPTH || !parses(object.value, depth + 1)))
            return false;
    return eg_cursor_done(&cursor);
}

/* An OCTET STRING often holds more ASN.1, as the SOD's list of hashes. */
static bool has_objects(const EgTlv *object, unsigned depth)
{
    EgCursor content = {object->value};
    EgTlv inner;
    return object->constructed ||
           (object->tag == EG_TAG_OCTET_STRING && eg_tlv_read(&content, &inner) &&
            (inner.tag == EG_TAG_SEQUENCE || inner.tag == EG_TAG_SET) && eg_cursor_done(&content) &&
            parses(object->value, depth + 1));
}

/* The tag after which the objects inside this one are named. A1 is a biometric header in one place
 * only, and the numbered templates of DG16 count as the group. */
static EgTag scope_of(const EgTlv *object, EgTag parent)
{
    if (parent == eg_file_info(EG_FILE_DG16)->tag)
        return parent;
    if (object->tag == TAG_BIOMETRIC_HEADER && parent != TAG_BIOMETRIC_TEMPLATE)
        return EG_TAG_SEQUENCE;
    return object->tag;
}

static EgValue *add_object(EgValue *list, const EgTlv *object, const char *name, const Walk *walk)
{
    char text[16];
    EgValue *out = eg_value_add(list, NULL, EG_VALUE_RECORD);
    g_snprintf(text, sizeof text, "%02X", object->tag);
    eg_value_add_text(out, "tag", text);
    bool numbered = object->tag <= 0xFF && (object->tag & CLASS_MASK) == CLASS_CONTEXT;
    g_snprintf(text, sizeof text, "[%u]", object->tag & 0x1F);
    eg_value_add_text(out, "name", name ? name : numbered ? text : "unknown");
    eg_value_add_number(out, "offset", object->whole.data - walk->file.data);
    eg_value_add_number(out, "length", (int64_t)object->value.size);
    return out;
}

static bool add_objects(EgValue *list, EgSpan objects, EgTag parent, unsigned depth, Walk *walk,
                        GError **error)
{
    EgCursor cursor = {objects};
    for (EgTlv object; eg_tlv_next(&cursor, &object);) {
        if (depth > EG_TLV_MAX_DEPTH || ++walk->count > EG_MAX_DUMP_OBJECTS)
            return eg_fail(error, EG_ERROR_LIMIT,
                           "The file is beyond the limit of %d levels or %u objects.",
                           EG_TLV_MAX_DEPTH, EG_MAX_DUMP_OBJECTS);
        const char *name =
            walk->count == 1 && walk->root_name ? walk->root_name : eg_tag_name(parent, object.tag);
        EgValue *out = add_object(list, &object, name, walk);
        if (!has_objects(&object, depth)) {
            g_autoptr(EgSecretText) meaning = meaning_of(&object, parent);
            eg_value_add_optional(out, "text", meaning);
            eg_value_add_hex(out, "hex", object.value);
        } else if (!add_objects(eg_value_list(out, "objects"), object.value,
                                scope_of(&object, parent), depth + 1, walk, error)) {
            return false;
        }
    }
    return eg_cursor_done(&cursor) ||
           eg_fail(error, EG_ERROR_MALFORMED,
                   "The object at offset %td is cut short, or is not BER-TLV. Is this a whole chip "
                   "file or CV certificate?",
                   cursor.rest.data - walk->file.data);
}

/* By its first bytes; EG_FILE_COUNT if it is none of the transparent files. */
static EgFile identify(EgSpan file)
{
    EgTlv first;
    EgSpan value;
    if (!eg_tlv_read(&(EgCursor){file}, &first))
        return EG_FILE_COUNT;
    if (first.tag == eg_file_info(EG_FILE_DG1)->tag &&
        eg_tlv_find(first.value, TAG_APPLICATION_ID, &value))
        return EG_FILE_DIR;
    if (first.tag == eg_file_info(EG_FILE_DG7)->tag && eg_tlv_find(first.value, 0x7F21, &value))
        return EG_FILE_COUNT; /* a CV request with an outer signature */
    if (first.tag == 0x42)
        return EG_FILE_CVCA;
    if (first.tag == 0x47 || eg_tlv_find(file, 0x7F66, &value))
        return EG_FILE_ATR;
    if (first.tag == EG_TAG_SEQUENCE) {
        g_auto(EgSignedData) data = {0};
        bool is_card_security = eg_signed_data_parse(file, &data, NULL) &&
                                eg_oid_is(data.content_type, EG_OID_CARD_SECURITY);
        return is_card_security ? EG_FILE_CARD_SECURITY : EG_FILE_COUNT;
    }
    EgFile found = 0;
    while (found < EG_FILE_COUNT && (first.tag == 0 || eg_file_info(found)->tag != first.tag))
        found++;
    return found;
}

static void decode_file(EgFile kind, EgSpan file, EgTime at, EgValue *out, EgNotes *notes)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(EgValue) decoded = NULL;
    g_auto(EgMrz) mrz = {0};
    g_auto(EgSod) sod = {0};
    if (kind == EG_FILE_DG1)
        decoded = eg_dg1_parse(file, at, &mrz, notes, &error) ? eg_mrz_value(&mrz) : NULL;
    else if (kind == EG_FILE_SOD)
        eg_sod_parse(file, &sod, notes, &error);
    else
        decoded = eg_data_group_decode(kind, file, notes, &error);
    eg_value_add_all(out, decoded);
    for (EgFile group = EG_FILE_DG1; group <= EG_FILE_DG16; group++)
        eg_value_add_hex(out, eg_file_info(group)->name, sod.hashes[group]);
    if (error)
        eg_note(notes, "%s", error->message);
}

/* Returns what it is. */
static const char *decode_other(EgSpan file, EgValue *out)
{
    EgTravelRecord record;
    EgVisa visa;
    EgBiometric biometric;
    EgCertificateRecord certificate;
    if (eg_travel_record_parse(file, &record, NULL)) {
        eg_travel_record_describe(&record, out);
        return "travel record";
    }
    if (eg_visa_parse(file, &visa, NULL)) {
        eg_visa_describe(&visa, out);
        return "visa record";
    }
    if (eg_biometric_parse(file, &biometric, NULL)) {
        eg_biometric_describe(&biometric, out);
        return "biometric file";
    }
    if (eg_certificate_record_parse(file, &certificate, NULL))
        return "certificate record";
    return eg_span_starts_with(file, EG_BYTES(0x7F, 0x21)) ? "CV certificate" : "unknown";
}

EgValue *eg_dump(EgSpan file, EgTime at, GError **error)
{
    EgFile kind = identify(file);
    const EgFileInfo *info = kind < EG_FILE_COUNT ? eg_file_info(kind) : NULL;
    g_autoptr(EgValue) decoded = eg_value_new();
    g_autoptr(EgNotes) notes = eg_notes_new();
    if (info)
        decode_file(kind, file, at, decoded, notes);

    EgValue *dump = eg_value_new();
    eg_value_add_text(dump, "kind", info ? info->name : decode_other(file, decoded));
    eg_value_add_number(dump, "size", (int64_t)file.size);
    Walk walk = {file, info && info->tag > EG_TAG_SET ? info->name : NULL, 0};
    if (add_objects(eg_value_list(dump, "objects"), file, 0, 0, &walk, error) && walk.count == 0)
        g_set_error(error, EG_ERROR, EG_ERROR_MALFORMED, "The file is empty, or only padding.");
    eg_value_add_all(eg_value_add(dump, "decoded", EG_VALUE_RECORD), decoded);
    EgValue *list = eg_value_list(dump, "notes");
    for (unsigned i = 0; i < notes->len; i++)
        eg_value_add_text(list, NULL, notes->pdata[i]);
    return dump;
}

static void put_objects(EgPage *page, const EgValue *list, size_t indent)
{
    for (unsigned i = 0; list && i < list->items->len; i++) {
        const EgValue *object = list->items->pdata[i];
        const EgValue *text = eg_value_find(object, "text");
        const EgValue *hex = eg_value_find(object, "hex");
        eg_page_tab(page, indent);
        eg_page_put(page, EG_TONE_PLAIN, "%s %s (%d)", eg_value_find(object, "tag")->text,
                    eg_value_find(object, "name")->text,
                    (int)eg_value_find(object, "length")->number);
        if (text)
            eg_page_put(page, EG_TONE_PLAIN, ": %s", text->text);
        else if (hex)
            eg_page_put(page, EG_TONE_PLAIN, ": %.*s%s", SHOWN_HEX_DIGITS, hex->text,
                        strlen(hex->text) > SHOWN_HEX_DIGITS ? "..." : "");
        eg_page_end_line(page, "");
        put_objects(page, eg_value_find(object, "objects"), indent + 2);
    }
}

EgSecretText *eg_dump_to_text(const EgValue *dump)
{
    const EgValue *decoded = eg_value_find(dump, "decoded");
    const GPtrArray *notes = eg_value_find(dump, "notes")->items;
    EgPage page = {0};
    put_objects(&page, eg_value_find(dump, "objects"), 0);
    if (decoded->items->len > 0)
        eg_page_heading(&page, eg_value_find(dump, "kind")->text);
    eg_page_rows(&page, decoded, 2);
    for (unsigned i = 0; i < notes->len; i++)
        eg_page_row(&page, "Note", "%s", ((const EgValue *)notes->pdata[i])->text);
    return eg_page_finish(&page);
}
