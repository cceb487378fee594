#include "reader/lds/files.h"

#include "reader/base/error.h"
#include "reader/iso7816/tlv.h"
#include "reader/lds/coding.h"

#include <string.h>

enum {
    TAG_LDS_VERSION = 0x5F01,
    TAG_UNICODE_VERSION = 0x5F36,
    TAG_LIST = 0x5C,
    TAG_AUTHORITY_REFERENCE = 0x42,
    CVCA_SIZE = 36,
};

bool eg_file_unwrap(EgFile file, EgSpan content, EgSpan *value, GError **error)
{
    const EgFileInfo *info = eg_file_info(file);
    if (eg_tlv_expect(&(EgCursor){content}, info->tag, value))
        return true;
    size_t size;
    if (content.size == 0)
        return eg_fail(error, EG_ERROR_MALFORMED, "%s is empty.", info->name);
    if (content.data[0] != info->tag)
        return eg_fail(error, EG_ERROR_MALFORMED,
                       "%s starts with the tag %02X instead of %02X, so it is some other file.",
                       info->name, content.data[0], info->tag);
    if (eg_tlv_size(content, &size))
        return eg_fail(error, EG_ERROR_MALFORMED,
                       "%s is cut short: it has %zu of its %zu bytes. Read the document again.",
                       info->name, content.size, size);
    return eg_fail(error, EG_ERROR_MALFORMED,
                   "%s is cut short, or its length is malformed. Read the document again.",
                   info->name);
}

GBytes *eg_file_wrap(EgFile file, EgSpan value)
{
    return eg_tlv_new(eg_file_info(file)->tag, value);
}

bool eg_com_parse(EgSpan file, EgCom *com, GError **error)
{
    *com = (EgCom){0};
    EgSpan content;
    EgSpan value;
    if (!eg_file_unwrap(EG_FILE_COM, file, &content, error))
        return false;
    if (eg_tlv_find(content, TAG_LDS_VERSION, &value))
        eg_coding_version(value, com->lds_version, sizeof com->lds_version);
    if (eg_tlv_find(content, TAG_UNICODE_VERSION, &value))
        eg_coding_version(value, com->unicode_version, sizeof com->unicode_version);
    if (!eg_tlv_find(content, TAG_LIST, &value))
        return eg_fail(error, EG_ERROR_MALFORMED, "EF.COM has no list of data groups.");
    for (EgFile group = EG_FILE_DG1; group <= EG_FILE_DG16; group++)
        if (memchr(value.data, eg_file_info(group)->tag, value.size))
            com->groups |= EG_FILE_BIT(group);
    return true;
}

GBytes *eg_com_build(EgFileSet groups)
{
    g_auto(EgBuffer) content = {0};
    eg_tlv_put(&content, TAG_LDS_VERSION, eg_span_text("0108"));
    eg_tlv_put(&content, TAG_UNICODE_VERSION, eg_span_text("040000"));
    size_t list = content.size;
    for (EgFile group = EG_FILE_DG1; group <= EG_FILE_DG16; group++)
        if (groups & EG_FILE_BIT(group))
            eg_buffer_put_byte(&content, eg_file_info(group)->tag);
    eg_tlv_wrap(&content, list, TAG_LIST);
    return eg_file_wrap(EG_FILE_COM, eg_buffer_span(&content));
}

static bool copy_reference(EgSpan value, char *reference, size_t size)
{
    for (size_t i = 0; i < value.size; i++)
        if (!g_ascii_isprint(value.data[i]))
            return false;
    if (value.size == 0 || value.size >= size)
        return false;
    memcpy(reference, value.data, value.size);
    return true;
}

bool eg_cvca_parse(EgSpan file, EgCvca *cvca, GError **error)
{
    *cvca = (EgCvca){0};
    EgCursor cursor = {file};
    for (EgTlv tlv; cvca->count < G_N_ELEMENTS(cvca->references) && eg_tlv_next(&cursor, &tlv);)
        if (tlv.tag == TAG_AUTHORITY_REFERENCE &&
            copy_reference(tlv.value, cvca->references[cvca->count], sizeof cvca->references[0]))
            cvca->count++;
    return cvca->count > 0 || eg_fail(error, EG_ERROR_MALFORMED, "EF.CVCA names no trust point.");
}

GBytes *eg_cvca_build(const EgCvca *cvca)
{
    g_auto(EgBuffer) file = {0};
    for (size_t i = 0; i < cvca->count; i++)
        eg_tlv_put(&file, TAG_AUTHORITY_REFERENCE, eg_span_text(cvca->references[i]));
    eg_buffer_grow(&file, CVCA_SIZE - file.size);
    return eg_buffer_finish(&file);
}
