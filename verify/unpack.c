#include "verify/unpack.h"

#include "reader/base/error.h"
#include "reader/base/text.h"
#include "reader/iso7816/tlv.h"
#include "verify/trust.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#define PEM_BEGIN "-----BEGIN"
#define PEM_END "-----END"
#define PEM_DASHES "-----"

typedef struct {
    EgUnpacking *job;
    size_t file_size; /* 0 for a pipe */
    size_t done;      /* the size of the pieces before this one */
    size_t piece_size;
    bool whole; /* this piece is all of the file */

    const char *text; /* the piece, decoded */
    size_t text_size;
    const char *counted; /* lines are counted up to here */
    unsigned line;
} Unpacker;

static void announce(const Unpacker *self, EgPacked object, double fraction_of_piece)
{
    double done = (double)self->done + fraction_of_piece * (double)self->piece_size;
    object.fraction = self->file_size ? MIN(done / (double)self->file_size, 1) : 0;
    object.alone = object.alone && self->whole && self->job->count == 0;
    self->job->count++;
    self->job->found(&object, self->job->data);
}

static void count_lines(Unpacker *self, const char *until)
{
    for (; self->counted < until; self->counted++)
        self->line += *self->counted == '\n';
}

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
        announce(self, (EgPacked){.der = tlv.whole, .alone = !is_der(cursor.rest)},
                 (double)(file.size - cursor.rest.size - tlv.whole.size) / (double)file.size);
    }
}

static void deliver(Unpacker *self, const char *where, EgSpan base64, EgPacked object)
{
    count_lines(self, where);
    g_auto(EgBuffer) der = {0};
    int state = 0;
    unsigned saved = 0;
    uint8_t *out = eg_buffer_grow(&der, base64.size / 4 * 3 + 3);
    der.size = base64.size == 0 ? 0
                                : g_base64_decode_step((const char *)base64.data, base64.size, out,
                                                       &state, &saved);
    object.der = eg_buffer_span(&der);
    object.line = self->line;
    announce(self, object, (double)(where - self->text) / (double)self->text_size);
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
        deliver(self, begin, base64, (EgPacked){.alone = !next});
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

static void unpack_piece(Unpacker *self, EgSpan piece)
{
    self->piece_size = piece.size;
    if (is_der(piece)) {
        unpack_der(self, piece);
        return;
    }
    g_autofree char *text = eg_text_decode(piece);
    if (!text)
        return;
    self->text = self->counted = text;
    self->text_size = strlen(text);
    if (strstr(text, PEM_BEGIN))
        unpack_pem(self);
    else if (g_str_has_prefix(text + strspn(text, " \t\n"), "MI")) /* 30 8x in base64 */
        deliver(self, text, eg_span_text(text), (EgPacked){.alone = true});
    else
        unpack_ldif(self);
    count_lines(self, text + self->text_size);
    self->text = self->counted = NULL;
}

/* Where a full window can be cut without harm: before its last PEM block, or before its last LDIF
 * attribute. 0 if nowhere. */
static size_t last_boundary(EgSpan window)
{
    const char *text = (const char *)window.data;
    if (is_der(window) || memchr(text, '\0', window.size))
        return 0;
    const char *block = g_strrstr_len(text, (gssize)window.size, PEM_BEGIN);
    if (block)
        return (size_t)(block - text);
    size_t cut = window.size - 1;
    while (cut > 0 && !(strchr("\r\n", text[cut - 1]) && g_ascii_isalpha(text[cut])))
        cut--;
    return g_strstr_len(text, (gssize)cut, ":") ? cut : 0;
}

static bool fill(FILE *file, GByteArray *window, size_t size, GChecksum *checksum, GError **error)
{
    uint8_t chunk[16384];
    while (window->len < size && !feof(file)) {
        size_t got = fread(chunk, 1, MIN(sizeof chunk, size - window->len), file);
        if (ferror(file))
            return eg_fail(error, EG_ERROR_STORAGE, "It cannot be read: %s.", g_strerror(errno));
        g_checksum_update(checksum, chunk, (gssize)got);
        g_byte_array_append(window, chunk, (unsigned)got);
    }
    return true;
}

static bool unpack_pieces(Unpacker *self, FILE *file, GChecksum *checksum, GError **error)
{
    size_t limit = self->job->window;
    g_autoptr(GByteArray) window = g_byte_array_new();
    while (MAX(self->file_size, self->done) <= EG_MAX_TRUST_FILE_SIZE) {
        if (!fill(file, window, limit + 1, checksum, error))
            return false;
        EgSpan bytes = {window->data, window->len};
        if (eg_span_starts_with(bytes, eg_span_text("PK\3\4")) ||
            eg_span_starts_with(bytes, EG_BYTES(0x1F, 0x8B)))
            return eg_fail(error, EG_ERROR_UNSUPPORTED,
                           "It is a ZIP or gzip archive. Unpack it, and give the files in it.");
        bool last = bytes.size <= limit;
        size_t cut = last ? bytes.size : last_boundary(bytes);
        if (cut == 0 && !last)
            return eg_fail(error, EG_ERROR_LIMIT,
                           "It, or one entry in it, is larger than the limit of %zu MiB for a "
                           "list. Only PEM and LDIF in UTF-8 may be longer. Is it the right file?",
                           limit >> 20);
        self->whole = last && self->done == 0;
        unpack_piece(self, eg_span_slice(bytes, 0, cut));
        if (last)
            return true;
        self->done += cut;
        g_byte_array_remove_range(window, 0, (unsigned)cut);
    }
    return eg_fail(error, EG_ERROR_LIMIT,
                   "It is larger than the limit of %zu MiB for a file. Is it the right one?",
                   EG_MAX_TRUST_FILE_SIZE >> 20);
}

bool eg_unpack(FILE *file, EgUnpacking *unpacking, GError **error)
{
    struct stat status = {0};
    (void)fstat(fileno(file), &status);
    Unpacker self = {.job = unpacking, .file_size = (size_t)status.st_size, .line = 1};
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    unpacking->count = 0;
    bool unpacked = unpack_pieces(&self, file, checksum, error);
    g_autofree char *digest = g_ascii_strup(g_checksum_get_string(checksum), -1);
    g_strlcpy(unpacking->digest.text, digest, sizeof unpacking->digest.text);
    return unpacked;
}
