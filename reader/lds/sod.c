#include "reader/lds/sod.h"

#include "reader/base/error.h"
#include "reader/iso7816/oid.h"
#include "reader/lds/coding.h"
#include "reader/lds/files.h"

enum {
    TAG_PRINTABLE_STRING = 0x13
};

static bool check_content_type(EgSpan type, EgNotes *notes, GError **error)
{
    /* Q41 */
    static const char *const tolerated[] = {"1.3.27.1.1.1", "1.2.840.113549.1.7.1",
                                            "1.2.528.1.1006.1.20.1", NULL};
    if (eg_oid_is(type, EG_OID_LDS_SECURITY_OBJECT))
        return true;
    if (!g_strv_contains(tolerated, eg_oid_text(type).text))
        return eg_fail(error, EG_ERROR_MALFORMED,
                       "Its content type, %s, is not that of a security object.",
                       eg_oid_text(type).text);
    eg_note(notes, "EF.SOD has the content type %s instead of %s.", eg_oid_text(type).text,
            EG_OID_LDS_SECURITY_OBJECT);
    return true;
}

static bool read_hashes(EgCursor list, EgSod *sod, EgNotes *notes, GError **error)
{
    while (!eg_cursor_done(&list)) {
        EgCursor entry;
        uint32_t group;
        EgSpan hash;
        if (!eg_tlv_expect(&list, EG_TAG_SEQUENCE, &entry.rest) ||
            !eg_tlv_expect_uint(&entry, EG_TAG_INTEGER, &group) ||
            !eg_tlv_expect(&entry, EG_TAG_OCTET_STRING, &hash))
            return eg_fail(error, EG_ERROR_MALFORMED, "Its list of hashes is malformed.");
        if (group < EG_FILE_DG1 || group > EG_FILE_DG16) {
            eg_note(notes, "EF.SOD lists a data group that Doc 9303 does not define.");
            continue;
        }
        if (sod->groups & EG_FILE_BIT(group))
            return eg_fail(error, EG_ERROR_MALFORMED, "It lists DG%u twice.", group);
        sod->groups |= EG_FILE_BIT(group);
        sod->hashes[group] = hash;
    }
    return true;
}

static bool read_security_object(EgSod *sod, EgNotes *notes, GError **error)
{
    EgCursor fields;
    EgCursor list;
    if (!eg_tlv_expect(&(EgCursor){eg_span(sod->signed_data.content)}, EG_TAG_SEQUENCE,
                       &fields.rest) ||
        !eg_tlv_expect_uint(&fields, EG_TAG_INTEGER, &sod->version) ||
        !eg_hash_algorithm_read(&fields, &sod->hash) ||
        !eg_tlv_expect(&fields, EG_TAG_SEQUENCE, &list.rest))
        return eg_fail(error, EG_ERROR_MALFORMED, "Its content is not a security object.");
    if (sod->version > 1)
        eg_note(notes, "EF.SOD is of version %u, and was read as one of version 1.", sod->version);

    EgCursor versions;
    EgTlv lds;
    EgTlv unicode;
    if (eg_tlv_expect(&fields, EG_TAG_SEQUENCE, &versions.rest) && eg_tlv_read(&versions, &lds) &&
        eg_tlv_read(&versions, &unicode)) {
        eg_coding_version(lds.value, sod->lds_version, sizeof sod->lds_version);
        eg_coding_version(unicode.value, sod->unicode_version, sizeof sod->unicode_version);
    }
    return read_hashes(list, sod, notes, error);
}

bool eg_sod_parse(EgSpan file, EgSod *sod, EgNotes *notes, GError **error)
{
    *sod = (EgSod){0};
    EgSpan content_info = file;
    if (eg_span_starts_with(file, EG_BYTES(EG_TAG_SEQUENCE)))
        eg_note(notes, "EF.SOD lacks its outer tag 77.");
    else if (!eg_file_unwrap(EG_FILE_SOD, file, &content_info, error))
        return false;

    if (eg_signed_data_parse(content_info, &sod->signed_data, error) &&
        check_content_type(sod->signed_data.content_type, notes, error) &&
        read_security_object(sod, notes, error))
        return true;
    g_prefix_error(error, "EF.SOD cannot be used. ");
    eg_sod_clear(sod);
    return false;
}

void eg_sod_clear(EgSod *sod)
{
    eg_signed_data_clear(&sod->signed_data);
    *sod = (EgSod){0};
}

GBytes *eg_security_object_build(const EgDocument *document, EgHash hash, uint32_t version)
{
    g_auto(EgBuffer) fields = {0};
    eg_tlv_put_uint(&fields, EG_TAG_INTEGER, version);
    eg_hash_algorithm_put(&fields, hash);

    size_t list = fields.size;
    for (EgFile group = EG_FILE_DG1; group <= EG_FILE_DG16; group++) {
        if (!document->files[group])
            continue;
        g_autoptr(GBytes) digest = eg_hash(hash, eg_document_file(document, group));
        size_t entry = fields.size;
        eg_tlv_put_uint(&fields, EG_TAG_INTEGER, group);
        eg_tlv_put(&fields, EG_TAG_OCTET_STRING, eg_span(digest));
        eg_tlv_wrap(&fields, entry, EG_TAG_SEQUENCE);
    }
    eg_tlv_wrap(&fields, list, EG_TAG_SEQUENCE);

    if (version > 0) {
        size_t versions = fields.size;
        eg_tlv_put(&fields, TAG_PRINTABLE_STRING, eg_span_text("0108"));
        eg_tlv_put(&fields, TAG_PRINTABLE_STRING, eg_span_text("040000"));
        eg_tlv_wrap(&fields, versions, EG_TAG_SEQUENCE);
    }
    return eg_tlv_new(EG_TAG_SEQUENCE, eg_buffer_span(&fields));
}

GBytes *eg_sod_build(const EgDocument *document, const EgSigning *signing, GError **error)
{
    g_autoptr(GBytes) object = eg_security_object_build(document, signing->algorithm.hash, 1);
    g_autoptr(GBytes) signed_data =
        eg_signed_data_build(EG_OID_LDS_SECURITY_OBJECT, eg_span(object), signing, error);
    return signed_data ? eg_file_wrap(EG_FILE_SOD, eg_span(signed_data)) : NULL;
}
