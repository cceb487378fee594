#include "reader/iso7816/dir.h"

#include "reader/base/error.h"
#include "reader/iso7816/tlv.h"

enum {
    TAG_APPLICATION_TEMPLATE = 0x61,
    TAG_APPLICATION_ID = 0x4F,
};

bool eg_dir_parse(EgSpan file, EgDir *dir, GError **error)
{
    dir->count = 0;
    EgCursor cursor = {file};
    for (EgTlv tlv; eg_tlv_next(&cursor, &tlv);) {
        EgSpan id = tlv.value; /* ISO/IEC 7816-4 also allows an identifier with no template */
        if (tlv.tag != TAG_APPLICATION_ID && (tlv.tag != TAG_APPLICATION_TEMPLATE ||
                                              !eg_tlv_find(tlv.value, TAG_APPLICATION_ID, &id)))
            continue;
        if (dir->count == EG_MAX_DIR_APPLICATIONS)
            return eg_fail(error, EG_ERROR_LIMIT,
                           "EF.DIR lists more than the limit of %u applications.",
                           EG_MAX_DIR_APPLICATIONS);
        dir->ids[dir->count++] = id;
    }
    return eg_cursor_done(&cursor) ||
           eg_fail(error, EG_ERROR_MALFORMED, "EF.DIR is cut short or malformed.");
}

bool eg_dir_has(const EgDir *dir, EgSpan id)
{
    for (size_t i = 0; i < dir->count; i++)
        if (eg_span_equal(dir->ids[i], id))
            return true;
    return false;
}

GBytes *eg_dir_build(const EgDir *dir)
{
    g_auto(EgBuffer) file = {0};
    for (size_t i = 0; i < dir->count; i++) {
        size_t start = file.size;
        eg_tlv_put(&file, TAG_APPLICATION_ID, dir->ids[i]);
        eg_tlv_wrap(&file, start, TAG_APPLICATION_TEMPLATE);
    }
    return eg_buffer_finish(&file);
}
