#include "reader/iso7816/card.h"

#include "reader/base/error.h"
#include "reader/iso7816/tlv.h"

enum {
    EXTENDED_FRAMING = 9, /* header, Lc and Le */
    STATUS_OBJECT = 4,    /* DO 99; DO 97 is no longer */
    MAC_OBJECT = 10,
    MAC_TAG = 0x8E,
    MAX_PIECES = 300, /* of one answer fetched by GET RESPONSE */
};

struct EgCard {
    EgLink *link;
    GCancellable *cancel;
    EgNotes *notes;
    EgExchangeFunc observer;
    void *observer_data;
    EgTraffic traffic;
    EgHabits habits;
    unsigned time_limit;
    int64_t deadline;

    EgProtection *protection;
    bool keys_confirmed;
    bool broken; /* a session has ended, and nothing may go out in plain instead */
};

EgCard *eg_card_new(EgLink *link, GCancellable *cancel, EgNotes *notes)
{
    EgCard *card = g_new(EgCard, 1);
    *card = (EgCard){.link = link, .cancel = cancel, .notes = notes};
    return card;
}

static void drop_keys(EgCard *card)
{
    if (card->protection)
        card->protection->free(card->protection);
    card->protection = NULL;
}

void eg_card_free(EgCard *card)
{
    if (card)
        drop_keys(card);
    g_free(card);
}

void eg_card_observe(EgCard *card, EgExchangeFunc observer, void *data)
{
    card->observer = observer;
    card->observer_data = data;
}

EgTraffic eg_card_traffic(const EgCard *card)
{
    return card->traffic;
}

EgHabits *eg_card_habits(EgCard *card)
{
    return &card->habits;
}

EgNotes *eg_card_notes(EgCard *card)
{
    return card->notes;
}

void eg_card_set_time_limit(EgCard *card, unsigned seconds)
{
    card->time_limit = seconds;
    card->deadline = g_get_monotonic_time() + seconds * G_TIME_SPAN_SECOND;
}

bool eg_card_reset(EgCard *card, GError **error)
{
    eg_card_protect(card, NULL);
    card->broken = !eg_link_reset(card->link, card->cancel, error);
    return !card->broken;
}

void eg_card_protect(EgCard *card, EgProtection *protection)
{
    drop_keys(card);
    card->protection = protection;
    card->keys_confirmed = false;
}

bool eg_card_is_usable(const EgCard *card)
{
    return !card->broken;
}

bool eg_card_keys_confirmed(const EgCard *card)
{
    return card->keys_confirmed;
}

size_t eg_protected_capacity(size_t block_size, size_t field_size, size_t others)
{
    size_t overhead = (field_size > EG_LE_SHORT ? 5 : 4) + others + MAC_OBJECT;
    if (field_size < overhead + block_size)
        return 0;
    return (field_size - overhead) / block_size * block_size - 1; /* padding takes a byte */
}

static size_t capacity(const EgCard *card, size_t field_size)
{
    return card->protection
               ? eg_protected_capacity(card->protection->block_size, field_size, STATUS_OBJECT)
               : field_size;
}

static bool may_extend(const EgCard *card)
{
    return eg_link_limits(card->link).max_command > EG_LINK_SHORT.max_command &&
           !card->habits.refuses_extended;
}

size_t eg_card_short_capacity(const EgCard *card)
{
    return capacity(card, MIN(EG_LE_SHORT, eg_link_limits(card->link).max_response - 2));
}

size_t eg_card_command_capacity(const EgCard *card)
{
    size_t carried = eg_link_limits(card->link).max_command;
    size_t size = MIN(card->habits.announced.max_command, carried);
    if (may_extend(card) && size > UINT8_MAX + EXTENDED_FRAMING)
        return capacity(card, size - EXTENDED_FRAMING);
    return capacity(card, MIN(UINT8_MAX, carried - 6));
}

size_t eg_card_response_capacity(const EgCard *card)
{
    size_t size = MIN(card->habits.announced.max_response, eg_link_limits(card->link).max_response);
    if (may_extend(card) && size > EG_LINK_SHORT.max_response)
        return capacity(card, size - 2);
    return eg_card_short_capacity(card);
}

static bool within_limits(const EgCard *card, GError **error)
{
    if (card->traffic.apdus >= EG_MAX_APDUS || card->traffic.bytes_received > EG_MAX_BYTES_RECEIVED)
        return eg_fail(error, EG_ERROR_LIMIT,
                       "The chip is past the limit of %zu commands or %zu MB for one crossing. "
                       "Inspect the document by hand.",
                       EG_MAX_APDUS, EG_MAX_BYTES_RECEIVED >> 20);
    if (card->time_limit && g_get_monotonic_time() > card->deadline)
        return eg_fail(error, EG_ERROR_LIMIT,
                       "The read is past the limit of %u seconds. Lay the document flat on the "
                       "reader and try again.",
                       card->time_limit);
    return true;
}

static void report(const EgCard *card, EgSpan wire, const EgCommand *command,
                   const EgResponse *response)
{
    if (card->observer)
        card->observer(&(EgExchange){!response, wire, command, response, card->protection != NULL},
                       card->observer_data);
}

static GBytes *transceive(EgCard *card, EgSpan wire, const EgCommand *command, GError **error)
{
    if (!within_limits(card, error))
        return NULL;
    report(card, wire, command, NULL);
    card->traffic.apdus++;
    card->traffic.bytes_sent += wire.size;
    GBytes *answer = eg_link_transceive(card->link, wire, card->cancel, error);
    card->traffic.bytes_received += eg_span(answer).size;
    return answer;
}

static bool ends_with_mac(EgSpan objects)
{
    EgCursor cursor = {objects};
    EgTlv last = {0};
    while (eg_tlv_read(&cursor, &last))
        continue;
    return eg_cursor_done(&cursor) && last.tag == MAC_TAG;
}

static bool too_many_pieces(GError **error)
{
    return eg_fail(error, EG_ERROR_LIMIT,
                   "The chip's answer is past the limit of %d pieces or %zu bytes. Inspect the "
                   "document by hand.",
                   MAX_PIECES, EG_LE_EXTENDED);
}

/* Sends one APDU and gathers its answer, which may be cut into pieces after it was protected
 * (Q52). `last` receives the last piece as it came. */
static GBytes *gather(EgCard *card, EgSpan wire, const EgCommand *command, GBytes **last,
                      GError **error)
{
    g_auto(EgBuffer) whole = {0};
    *last = transceive(card, wire, command, error);
    for (unsigned pieces = 1; *last; pieces++) {
        g_auto(EgResponse) piece = {0};
        eg_response_parse(eg_span(*last), &piece);
        eg_buffer_put(&whole, eg_span(piece.data));
        size_t more = eg_status_count(piece.status, EG_SW_MORE_DATA);
        if (!more || (card->protection && ends_with_mac(eg_buffer_span(&whole))))
            return eg_response_encode(eg_buffer_span(&whole), piece.status);

        report(card, eg_span(*last), command, &(EgResponse){.status = piece.status});
        eg_bytes_clear(last);
        if (pieces == MAX_PIECES || whole.size > EG_LE_EXTENDED) {
            too_many_pieces(error);
            break;
        }
        EgCommand fetch = {.ins = EG_INS_GET_RESPONSE, .expected = more};
        g_autoptr(GBytes) fetch_wire = eg_command_encode(&fetch);
        *last = transceive(card, eg_span(fetch_wire), &fetch, error);
    }
    return NULL;
}

/* One command and its answer, through secure messaging if there is a session. */
static bool exchange(EgCard *card, const EgCommand *command, EgResponse *response, GError **error)
{
    eg_response_clear(response);
    if (card->broken)
        return eg_fail(error, EG_ERROR_SESSION_LOST,
                       "The session with the chip has ended. Present the document again.");
    EgProtection *protection = card->protection;
    g_autoptr(GBytes) wire =
        protection ? protection->protect(protection, command) : eg_command_encode(command);
    g_autoptr(GBytes) last = NULL;
    g_autoptr(GBytes) answer = gather(card, eg_span(wire), command, &last, error);

    bool good =
        answer && (protection ? protection->unprotect(protection, eg_span(answer), response, error)
                              : eg_response_parse(eg_span(answer), response));
    if (answer)
        report(card, eg_span(last), command, response);
    if (protection && good)
        card->keys_confirmed = true;
    if (protection && !good) {
        drop_keys(card);
        card->broken = true;
    }
    return good;
}

/* Follows an authentic "more data" or "wrong Le" to the whole answer. */
static bool complete(EgCard *card, EgCommand command, EgResponse *response, GError **error)
{
    if (!exchange(card, &command, response, error))
        return false;
    size_t right_le = eg_status_count(response->status, EG_SW_WRONG_LE);
    if (right_le && command.expected > 0) { /* a write has no Le, so it is never repeated */
        command.expected = right_le;
        if (!exchange(card, &command, response, error))
            return false;
    }

    g_auto(EgBuffer) whole = {0};
    for (unsigned pieces = 1;; pieces++) {
        eg_buffer_put(&whole, eg_span(response->data));
        size_t more = eg_status_count(response->status, EG_SW_MORE_DATA);
        if (!more)
            break;
        if (pieces == MAX_PIECES || whole.size > EG_LE_EXTENDED)
            return too_many_pieces(error);
        EgCommand fetch = {.ins = EG_INS_GET_RESPONSE,
                           .expected = MIN(more, eg_card_short_capacity(card))};
        if (!exchange(card, &fetch, response, error))
            return false;
    }
    eg_bytes_clear(&response->data);
    response->data = eg_buffer_finish(&whole);
    return true;
}

/* Fits a command to the buffers of chip and reader (Q56). */
static bool send_fitted(EgCard *card, EgCommand command, EgResponse *response, GError **error)
{
    if (!may_extend(card)) {
        command.extended = false;
        command.expected = MIN(command.expected, EG_LE_SHORT);
    }
    size_t room = eg_card_command_capacity(card);
    while (card->habits.announced.chaining && command.data.size > room) {
        EgCommand part = {.cla = command.cla | EG_CLA_CHAINED,
                          .ins = command.ins,
                          .p1 = command.p1,
                          .p2 = command.p2,
                          .data = eg_span_slice(command.data, 0, room)};
        if (!exchange(card, &part, response, error))
            return false;
        if (response->status != EG_SW_OK)
            return true;
        command.data = eg_span_from(command.data, room);
    }
    return complete(card, command, response, error);
}

bool eg_card_send(EgCard *card, const EgCommand *command, EgResponse *response, GError **error)
{
    bool extended = may_extend(card) && (eg_command_is_extended(command) ||
                                         command->data.size > capacity(card, UINT8_MAX));
    g_autoptr(GError) cause = NULL;
    bool answered = send_fitted(card, *command, response, &cause);

    /* Extended length may be more than the chip or the reader takes, whatever was said (Q23, Q25,
     * Q56). Only a command that asks for data is safe to send again. */
    bool overtaxed =
        eg_error_is(cause, EG_ERROR_TOO_LONG) ||
        ((command->expected > 0 || !answered) && response->status == EG_SW_WRONG_LENGTH) ||
        (eg_error_is(cause, EG_ERROR_SESSION_LOST) && !card->habits.announced.max_command);
    if (extended && overtaxed) {
        card->habits.refuses_extended = true;
        card->habits.lessons++;
        eg_note(card->notes,
                "The chip or the reader refused extended length; short APDUs were used.");
        if (answered)
            return send_fitted(card, *command, response, error);
    }
    return answered || eg_error_pass(error, &cause);
}

GBytes *eg_card_ask(EgCard *card, const EgCommand *command, const char *purpose, GError **error)
{
    g_auto(EgResponse) response = {0};
    if (!eg_card_send(card, command, &response, error))
        return NULL;
    if (response.status != EG_SW_OK) {
        eg_status_fail(response.status, purpose, error);
        return NULL;
    }
    return g_steal_pointer(&response.data);
}

bool eg_card_do(EgCard *card, const EgCommand *command, const char *purpose, GError **error)
{
    g_autoptr(GBytes) data = eg_card_ask(card, command, purpose, error);
    return data != NULL;
}
