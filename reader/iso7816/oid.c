#include "reader/iso7816/oid.h"

#include <string.h>

EgOidText eg_oid_text(EgSpan oid)
{
    const EgOidText none = {""};
    EgOidText out = none;
    size_t used = 0;
    uint32_t arc = 0;
    for (size_t i = 0; i < oid.size; i++) {
        uint8_t byte = oid.data[i];
        bool more = byte & 0x80;
        if (arc >> 25 || (arc == 0 && byte == 0x80) || (more && i + 1 == oid.size))
            return none;
        arc = arc << 7 | (byte & 0x7FU);
        if (more)
            continue;
        if (used == 0) { /* the first number holds two arcs */
            uint32_t root = MIN(arc / 40, 2);
            out.text[used++] = (char)('0' + root);
            arc -= 40 * root;
        }
        used += (size_t)g_snprintf(out.text + used, sizeof out.text - used, ".%u", arc);
        if (used >= sizeof out.text)
            return none;
        arc = 0;
    }
    return out;
}

bool eg_oid_is(EgSpan oid, const char *dotted)
{
    return strcmp(eg_oid_text(oid).text, dotted) == 0;
}

bool eg_oid_is_under(EgSpan oid, const char *parent, unsigned *arcs, size_t count)
{
    EgOidText dotted = eg_oid_text(oid);
    if (!g_str_has_prefix(dotted.text, parent))
        return false;
    char *rest = dotted.text + strlen(parent);
    for (size_t i = 0; i < count; i++) {
        if (*rest != '.')
            return false;
        arcs[i] = (unsigned)g_ascii_strtoull(rest + 1, &rest, 10);
    }
    return *rest == '\0';
}

void eg_oid_put(EgBuffer *buffer, EgTag tag, const char *dotted)
{
    size_t start = buffer->size;
    char *rest = NULL;
    uint64_t carried = 40 * g_ascii_strtoull(dotted, &rest, 10);
    while (*rest == '.') {
        uint64_t arc = carried + g_ascii_strtoull(rest + 1, &rest, 10);
        carried = 0;
        for (unsigned shift = (g_bit_storage(arc) - 1) / 7 * 7; shift > 0; shift -= 7)
            eg_buffer_put_byte(buffer, (uint8_t)(0x80 | arc >> shift));
        eg_buffer_put_byte(buffer, arc & 0x7F);
    }
    eg_tlv_wrap(buffer, start, tag);
}
