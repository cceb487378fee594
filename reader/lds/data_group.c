#include "reader/lds/group_parts.h"

#include "reader/image/format.h"
#include "reader/iso7816/dir.h"
#include "reader/iso7816/names.h"
#include "reader/iso7816/oid.h"
#include "reader/lds/files.h"
#include "reader/lds/security_info.h"

enum {
    TAG_PORTRAIT = 0x5F40,
    TAG_SIGNATURE = 0x5F43,
};

static void walk(EgSpan objects, unsigned depth, EgGroupVisit visit, EgValue *out,
                 const EgGroupContext *context)
{
    EgCursor cursor = {objects};
    for (EgTlv object; eg_tlv_next(&cursor, &object);) {
        if (visit(&object, out, context) || !object.constructed)
            continue;
        if (depth < EG_TLV_MAX_DEPTH)
            walk(object.value, depth + 1, visit, out, context);
        else
            eg_note(context->notes, "%s is nested beyond the limit of %d levels.", context->name,
                    EG_TLV_MAX_DEPTH);
    }
    if (!eg_cursor_done(&cursor))
        eg_note(context->notes, "Part of %s is malformed, and is not shown.", context->name);
}

void eg_group_walk(EgSpan objects, EgGroupVisit visit, EgValue *out, const EgGroupContext *context)
{
    walk(objects, 0, visit, out, context);
}

bool eg_group_has_room(const EgValue *list, const EgGroupContext *context)
{
    if (list->items->len < EG_MAX_GROUP_ITEMS)
        return true;
    eg_note(context->notes, "%s holds more than the limit of %u items; the rest are not shown.",
            context->name, EG_MAX_GROUP_ITEMS);
    return false;
}

void eg_group_add_picture(EgValue *parent, const char *key, EgSpan bytes,
                          const EgGroupContext *context)
{
    EgSpan picture = eg_image_find(bytes);
    if (picture.size != bytes.size)
        eg_note(context->notes, "A picture in %s starts later than its header says.",
                context->name);
    if (picture.size > 0)
        eg_value_add(parent, key, EG_VALUE_PICTURE)->picture = picture;
    else
        eg_note(context->notes, "A record in %s holds no picture.", context->name);
}

/* DG5 and DG7. Issuers mix up the two tags, and the group says what the picture is. */
static bool visit_picture(const EgTlv *object, EgValue *out, const EgGroupContext *context)
{
    if (object->tag != TAG_PORTRAIT && object->tag != TAG_SIGNATURE)
        return false;
    EgValue *pictures = eg_value_list(out, "pictures");
    if (eg_group_has_room(pictures, context))
        eg_group_add_picture(pictures, NULL, object->value, context);
    return true;
}

static void add_security_info(EgValue *list, const EgSecurityInfo *info)
{
    static const char *const id_keys[] = {
        [EG_INFO_PACE] = "parameter_id", [EG_INFO_PACE_PARAMETERS] = "parameter_id",
        [EG_INFO_CA] = "key_id",         [EG_INFO_CA_KEY] = "key_id",
        [EG_INFO_TA] = "file_id",
    };
    EgValue *out = eg_value_add(list, NULL, EG_VALUE_RECORD);
    eg_value_add_optional(out, "name", eg_oid_name(info->oid));
    eg_value_add_text(out, "oid", eg_oid_text(info->oid).text);
    if (info->version)
        eg_value_add_number(out, "version", info->version);
    if (info->has_id)
        eg_value_add_number(out, id_keys[info->kind], info->id);
    if (info->hash != EG_HASH_NONE)
        eg_value_add_text(out, "hash", eg_hash_name(info->hash));
    if (info->kind == EG_INFO_MALFORMED)
        eg_value_add_flag(out, "malformed", true);
}

static bool decode_security_infos(EgFile file, EgSpan content, EgValue *out, EgNotes *notes,
                                  GError **error)
{
    EgSecurityInfos infos;
    if (!eg_security_infos_parse_file(file, content, &infos, notes, error))
        return false;
    for (size_t i = 0; i < infos.count; i++)
        add_security_info(eg_value_list(out, "security_infos"), &infos.items[i]);
    return true;
}

static bool decode_com(EgSpan content, EgValue *out, GError **error)
{
    EgCom com;
    if (!eg_com_parse(content, &com, error))
        return false;
    eg_value_add_optional(out, "lds_version", com.lds_version);
    eg_value_add_optional(out, "unicode_version", com.unicode_version);
    for (EgFile group = EG_FILE_DG1; group <= EG_FILE_DG16; group++)
        if (com.groups & EG_FILE_BIT(group))
            eg_value_add_text(eg_value_list(out, "data_groups"), NULL, eg_file_info(group)->name);
    return true;
}

static bool decode_dir(EgSpan content, EgValue *out, GError **error)
{
    EgDir dir;
    if (!eg_dir_parse(content, &dir, error))
        return false;
    for (size_t i = 0; i < dir.count; i++)
        eg_value_add_hex(eg_value_list(out, "applications"), NULL, dir.ids[i]);
    return true;
}

static bool decode_cvca(EgSpan content, EgValue *out, GError **error)
{
    EgCvca cvca;
    if (!eg_cvca_parse(content, &cvca, error))
        return false;
    for (size_t i = 0; i < cvca.count; i++)
        eg_value_add_text(eg_value_list(out, "trust_points"), NULL, cvca.references[i]);
    return true;
}

/* Only the algorithm's name: loading the key would cost as much as using it. */
static void decode_public_key(EgSpan spki, EgValue *out)
{
    EgSpan info;
    EgSpan algorithm;
    EgSpan oid;
    if (eg_tlv_find(spki, EG_TAG_SEQUENCE, &info) &&
        eg_tlv_find(info, EG_TAG_SEQUENCE, &algorithm) && eg_tlv_find(algorithm, EG_TAG_OID, &oid))
        eg_value_add_optional(out, "algorithm", eg_oid_name(oid));
    eg_value_add_hex(out, "public_key", spki);
}

static bool decode_group(EgFile file, EgSpan content, EgValue *out, EgNotes *notes, GError **error)
{
    static const EgGroupVisit visitors[EG_FILE_COUNT] = {
        [EG_FILE_DG2] = eg_visit_face,    [EG_FILE_DG3] = eg_visit_finger,
        [EG_FILE_DG4] = eg_visit_iris,    [EG_FILE_DG5] = visit_picture,
        [EG_FILE_DG7] = visit_picture,    [EG_FILE_DG11] = eg_visit_detail,
        [EG_FILE_DG12] = eg_visit_detail, [EG_FILE_DG16] = eg_visit_person,
    };
    EgSpan objects;
    if (!eg_file_unwrap(file, content, &objects, error))
        return false;
    if (visitors[file])
        eg_group_walk(objects, visitors[file], out,
                      &(EgGroupContext){eg_file_info(file)->name, notes});
    else if (file == EG_FILE_DG15)
        decode_public_key(objects, out);
    else /* DG6, DG8 to DG10 and DG13 are the issuer's to define */
        eg_value_add_hex(out, "content", objects);
    return true;
}

static bool decode(EgFile file, EgSpan content, EgValue *out, EgNotes *notes, GError **error)
{
    switch (file) {
    case EG_FILE_COM:
        return decode_com(content, out, error);
    case EG_FILE_DG14:
    case EG_FILE_CARD_ACCESS:
    case EG_FILE_CARD_SECURITY:
        return decode_security_infos(file, content, out, notes, error);
    case EG_FILE_DIR:
        return decode_dir(content, out, error);
    case EG_FILE_CVCA:
        return decode_cvca(content, out, error);
    case EG_FILE_ATR:
        eg_value_add_hex(out, "content", content);
        return true;
    default:
        return decode_group(file, content, out, notes, error);
    }
}

EgValue *eg_data_group_decode(EgFile file, EgSpan content, EgNotes *notes, GError **error)
{
    g_autoptr(EgValue) out = eg_value_new();
    if (!decode(file, content, out, notes, error))
        return NULL;

    const char *name = eg_file_info(file)->name;
    g_autoptr(GPtrArray) pictures = eg_value_pictures(out);
    for (unsigned i = 0; i < pictures->len; i++) {
        EgValue *picture = pictures->pdata[i];
        picture->text = i == 0 ? g_strdup(name) : g_strdup_printf("%s-%u", name, i + 1);
    }
    return g_steal_pointer(&out);
}
