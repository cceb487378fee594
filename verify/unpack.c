#include "verify/unpack.h"

#include "reader/base/text.h"
#include "reader/iso7816/tlv.h"

#include <string.h>

#define PEM_BEGIN "-----BEGIN"
#define PEM_END "-----END"
#define PEM_DASHES "-----"

typedef struct {
    EgPackedFunc found;
    void *data;
    unsigned count;
    const char *text;
    size_t size;
    const char *counted; /* lines are counted up to here */
    unsigned line;
} Unpacker;

/* Every object of interest is a SEQUENCE of 128 bytes or more. */
static bool is_der(EgSpan bytes)
{
    return bytes.size > 1 && bytes.data[0] == EG_TAG_SEQUENCE && bytes.data[1] >= 0x80;
}

static void unpack_der(Unpacker *self, EgSpan file)
{
    EgCursor cursor = {file};
    while (is_der(cursor.rest)) {
        EgTlv tlv = {0};
        if (!eg_tlv_read(&cursor, &tlv))
            cursor.rest = EG_NO_BYTES;
        EgPacked object = {
            .der = tlv.whole,
            .alone = self->count++ == 0 && !is_der(cursor.rest),
            .fraction = 1 - (double)cursor.rest.size / (double)file.size,
        };
        self->found(&object, self->data);
    }
}

static void deliver(Unpacker *self, const char *where, EgSpan base64, EgPacked object)
{
    for (; self->counted < where; self->counted++)
        self->line += *self->counted == '\n';
    g_auto(EgBuffer) der = {0};
    int state = 0;
    unsigned saved = 0;
    uint8_t *out = eg_buffer_grow(&der, base64.size / 4 * 3 + 3);
    der.size = base64.size == 0 ? 0
                                : g_base64_decode_step((const char *)base64.data, base64.size, out,
                                                       &state, &saved);
    object.der = eg_buffer_span(&der);
    object.line = self->line;
    object.fraction = (double)(where - self->text) / (double)self->size;
    self->count++;
    self->found(&object, self->data);
}

static void unpack_pem(Unpacker *self)
{
    for (const char *begin = strstr(self->text, PEM_BEGIN), *next; begin; begin = next) {
        const char *label = begin + strlen(PEM_BEGIN);
        const char *body = strstr(label, PEM_DASHES);
        const char *end = body ? strstr(body + strlen(PEM_DASHES), PEM_DASHES) : NULL;
        next = strstr(label, PEM_BEGIN);
        EgSpan base64 = {0};
        if (end && strncmp(end, PEM_END, strlen(PEM_END)) == 0)
            base64 = (EgSpan){(const uint8_t *)body, (size_t)(end - body)};
        deliver(self, begin, base64, (EgPacked){.alone = self->count == 0 && !next});
    }
}

/* The PKD has userCertificate, certificateRevocationList, pkdMasterListContent and
 * pkdDeviationListContent; older downloads have CscaMasterListData. */
static bool holds_trust_material(const char *attribute, size_t length)
{
    g_autofree char *name = g_ascii_strdown(attribute, (gssize)length);
    return name[0] != '#' && (strstr(name, "certificate") || strstr(name, "list"));
}

/* RFC 2849: "name:: base64", continued on lines that start with a space. */
static void unpack_ldif(Unpacker *self)
{
    for (const char *line = self->text, *end; *line; line = end + (*end == '\n')) {
        end = strchrnul(line, '\n');
        while (end[0] && (end[1] == ' ' || end[1] == '\t'))
            end = strchrnul(end + 1, '\n');
        const char *colon = memchr(line, ':', (size_t)(end - line));
        if (colon && colon[1] == ':' && holds_trust_material(line, (size_t)(colon - line)))
            deliver(self, line, (EgSpan){(const uint8_t *)colon, (size_t)(end - colon)},
                    (EgPacked){.in_ldif = true});
    }
}

unsigned eg_unpack(EgSpan file, EgPackedFunc found, void *data)
{
    Unpacker self = {.found = found, .data = data, .line = 1};
    if (is_der(file)) {
        unpack_der(&self, file);
        return self.count;
    }
    g_autofree char *text = eg_text_decode(file);
    if (!text)
        return 0;
    self.text = self.counted = text;
    self.size = strlen(text);
    if (strstr(text, PEM_BEGIN))
        unpack_pem(&self);
    else if (g_str_has_prefix(text + strspn(text, " \t\n"), "MI")) /* 30 8x in base64 */
        deliver(&self, text, eg_span_text(text), (EgPacked){.alone = true});
    else
        unpack_ldif(&self);
    return self.count;
}
