#include "reader/iso7816/binary.h"

#include "reader/base/error.h"
#include "reader/iso7816/select.h"
#include "reader/iso7816/tlv.h"

enum {
    BY_SHORT_ID = 0x80,
    EVEN_OFFSETS = 0x8000, /* P1 and P2 reach no further */
    TAG_DATA = 0x53,
    TAG_OFFSET = 0x54,
    TAG_FILE_SIZE = 0xC0,
    DATA_HEADER = 4,
    UPDATE_OVERHEAD = 14, /* the three objects' tags and lengths, an offset and a size */
    FIRST_HEADER = 4,
    LONGEST_HEADER = 8,
};

#define UNKNOWN SIZE_MAX

typedef struct {
    EgCard *card;
    const EgBinaryRead *request;
    EgBuffer content;
    bool selected;
    bool careful;
} Reading;

/* How much of a row's last object is missing; 0 if the row ends with a whole object or padding. */
static size_t missing_from_row(EgSpan content)
{
    EgCursor cursor = {content};
    for (EgTlv object; eg_tlv_next(&cursor, &object);)
        continue;
    size_t size;
    if (eg_cursor_done(&cursor))
        return 0;
    return eg_tlv_size(cursor.rest, &size) ? size - cursor.rest.size : 1;
}

static size_t total_size(const Reading *reading)
{
    EgSpan content = eg_buffer_span(&reading->content);
    size_t size;
    EgTlv object;
    if (reading->request->size)
        return reading->request->size;
    if (reading->request->is_row)
        return UNKNOWN;
    if (eg_tlv_size(content, &size))
        return size;
    return eg_tlv_read(&(EgCursor){content}, &object) ? object.whole.size : UNKNOWN;
}

/* How much to ask for next. A careful read asks only for bytes that must be there (Q24). */
static size_t next_size(const Reading *reading)
{
    size_t offset = reading->content.size;
    size_t total = total_size(reading);
    size_t size = total == UNKNOWN ? UNKNOWN : total - offset;
    if (total == UNKNOWN && reading->careful && reading->request->is_row)
        size = MAX(missing_from_row(eg_buffer_span(&reading->content)), 1);
    else if (total == UNKNOWN && reading->careful && offset < LONGEST_HEADER)
        size = offset < FIRST_HEADER ? FIRST_HEADER - offset : 1;

    size_t room = eg_card_response_capacity(reading->card);
    size_t limit = eg_card_habits(reading->card)->read_limit;
    room = limit ? MIN(room, limit) : room;
    if (offset < EVEN_OFFSETS)
        return MIN(MIN(size, room), EVEN_OFFSETS - offset); /* Part 10, 3.6.6, note 1 */
    return MIN(size, MAX(room, (size_t)2 * DATA_HEADER) - DATA_HEADER);
}

static bool read_piece(Reading *reading, size_t size, EgResponse *response, GError **error)
{
    size_t offset = reading->content.size;
    EgCommand command = {.ins = EG_INS_READ_BINARY,
                         .p1 = (uint8_t)(offset >> 8),
                         .p2 = (uint8_t)offset,
                         .expected = size};
    g_auto(EgBuffer) odd = {0};
    if (!reading->selected)
        command.p1 = BY_SHORT_ID | reading->request->short_id;
    if (offset >= EVEN_OFFSETS) {
        eg_tlv_put_uint(&odd, TAG_OFFSET, (uint32_t)offset);
        size_t header = size < 0x80 ? 2 : size <= UINT8_MAX ? 3 : DATA_HEADER;
        command = (EgCommand){
            .ins = EG_INS_READ_BINARY_ODD, .data = eg_buffer_span(&odd), .expected = size + header};
    }
    command.extended = command.expected > eg_card_short_capacity(reading->card);
    if (!eg_card_send(reading->card, &command, response, error))
        return false;
    if (response->status != EG_SW_OK && response->status != EG_SW_END_OF_FILE)
        return true;

    EgSpan data = eg_span(response->data);
    if (offset >= EVEN_OFFSETS && !eg_tlv_find(data, TAG_DATA, &data))
        data = EG_NO_BYTES;
    eg_buffer_put(&reading->content, data);
    reading->selected = true;
    return true;
}

/* Steps down through the sizes that real chips stop at (Q23). False at the bottom. */
static bool shrink(EgCard *card, size_t refused, EgStatus status)
{
    static const size_t sizes[] = {223, 192, 160, 128, 96, 64, 32};
    size_t smaller = eg_status_count(status, EG_SW_WRONG_LE);
    for (size_t i = 0; i < G_N_ELEMENTS(sizes) && (smaller == 0 || smaller >= refused); i++)
        smaller = sizes[i];
    if (smaller >= refused)
        return false;
    eg_card_habits(card)->read_limit = smaller;
    eg_card_habits(card)->lessons++;
    eg_note(eg_card_notes(card), "The chip refused long reads; shorter ones were used.");
    return true;
}

static void become_careful(EgCard *card)
{
    EgHabits *habits = eg_card_habits(card);
    habits->lessons += habits->careful ? 0 : 1;
    habits->careful = true;
}

/* A bare status says little, so assume that whatever was bold about the command caused it. */
static void learn_from_loss(Reading *reading, size_t size, EgStatus status)
{
    bool fault_in_transit = status == EG_SW_SM_OBJECT_WRONG || status == EG_SW_SM_OBJECT_MISSING;
    if (!reading->selected || fault_in_transit)
        become_careful(reading->card);
    if (reading->selected)
        shrink(reading->card, size, status);
}

static bool at_end(const Reading *reading, size_t asked, size_t got, EgStatus status)
{
    if (status == EG_SW_END_OF_FILE && got > 0)
        return true;
    if (got > 0) /* a short answer ends a row, unless it stops inside an object (Q26) */
        return reading->request->is_row && !reading->request->size && got < asked &&
               missing_from_row(eg_buffer_span(&reading->content)) == 0;
    bool past_end = status == EG_SW_WRONG_OFFSET || status == EG_SW_END_OF_FILE;
    bool row_is_whole = reading->request->is_row && reading->content.size > 0 &&
                        missing_from_row(eg_buffer_span(&reading->content)) == 0;
    return row_is_whole || (past_end && (reading->careful || total_size(reading) != UNKNOWN));
}

static bool read_pieces(Reading *reading, GError **error)
{
    const EgBinaryRead *request = reading->request;
    for (size_t total = total_size(reading); reading->content.size < total;) {
        size_t before = reading->content.size;
        size_t size = next_size(reading);
        g_auto(EgResponse) response = {0};
        g_autoptr(GError) cause = NULL;
        if (!read_piece(reading, size, &response, &cause)) {
            if (eg_error_is(cause, EG_ERROR_SESSION_LOST))
                learn_from_loss(reading, size, response.status);
            return eg_error_pass(error, &cause);
        }

        total = total_size(reading);
        if ((total == UNKNOWN ? reading->content.size : total) > request->limit)
            return eg_fail(error, EG_ERROR_LIMIT,
                           "A file on the chip is larger than the limit of %zu bytes. Inspect the "
                           "document by hand.",
                           request->limit);
        reading->content.size = MIN(reading->content.size, total); /* spare bytes (Q26) */
        if (request->progress)
            request->progress(reading->content.size, total == UNKNOWN ? 0 : total, request->data);

        size_t got = reading->content.size - MIN(before, reading->content.size);
        if (at_end(reading, size, got, response.status))
            break;
        bool about_size = reading->selected && response.status != EG_SW_SECURITY_NOT_SATISFIED;
        if (got == 0 && !(about_size && shrink(reading->card, size, response.status)))
            return response.status == EG_SW_OK
                       ? eg_fail(error, EG_ERROR_REFUSED, "The chip gives no more of a file.")
                       : eg_status_fail(response.status, "read a file", error);
    }
    return true;
}

static GBytes *read_file(EgCard *card, const EgBinaryRead *request, bool by_selection, bool careful,
                         GError **error)
{
    Reading reading = {
        .card = card, .request = request, .selected = by_selection, .careful = careful};
    bool read =
        (!by_selection || eg_select_file(card, request->id, error)) && read_pieces(&reading, error);
    g_autoptr(GBytes) content = eg_buffer_finish(&reading.content);
    return read ? g_steal_pointer(&content) : NULL;
}

GBytes *eg_binary_read(EgCard *card, const EgBinaryRead *request, GError **error)
{
    if (eg_card_habits(card)->careful || request->find == EG_FIND_BY_SELECTION ||
        !request->short_id)
        return read_file(card, request, true, true, error);

    /* One command finds the file and asks for all that fits. */
    g_autoptr(GError) cause = NULL;
    GBytes *content = read_file(card, request, false, false, &cause);
    if (content)
        return content;
    bool believed = request->find == EG_FIND_QUICKLY &&
                    (eg_error_is(cause, EG_ERROR_NOT_FOUND) || eg_error_is(cause, EG_ERROR_DENIED));
    if (believed || !eg_error_is_refusal(cause)) {
        eg_error_pass(error, &cause);
        return NULL;
    }
    content = read_file(card, request, true, true, error);
    if (content)
        become_careful(card);
    return content;
}

static bool update(EgCard *card, size_t offset, EgSpan piece, size_t file_size, GError **error)
{
    g_auto(EgBuffer) data = {0};
    eg_tlv_put_uint(&data, TAG_OFFSET, (uint32_t)offset);
    eg_tlv_put(&data, TAG_DATA, piece);
    if (file_size)
        eg_tlv_put_uint(&data, TAG_FILE_SIZE, (uint32_t)file_size);
    EgCommand command = {.cla = file_size ? EG_CLA_PROPRIETARY : 0,
                         .ins = EG_INS_UPDATE_BINARY_ODD,
                         .data = eg_buffer_span(&data)};
    return eg_card_do(card, &command, "write the file", error);
}

bool eg_binary_write(EgCard *card, EgSpan content, GError **error)
{
    size_t room = eg_card_command_capacity(card) - UPDATE_OVERHEAD;
    /* The first piece states the file's size; after any error it goes again without (3.8). */
    g_autoptr(GError) cause = NULL;
    bool begun = update(card, 0, eg_span_slice(content, 0, room), content.size, &cause);
    if (!begun && (!eg_error_is_refusal(cause) || eg_error_is(cause, EG_ERROR_FULL)))
        return eg_error_pass(error, &cause);
    for (size_t offset = begun ? room : 0; offset < content.size; offset += room)
        if (!update(card, offset, eg_span_slice(content, offset, room), 0, error))
            return false;
    return true;
}

bool eg_binary_activate(EgCard *card, GError **error)
{
    return eg_card_do(card, &(EgCommand){.ins = EG_INS_ACTIVATE}, "activate the file", error);
}
