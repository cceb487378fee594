/* "Rule" cites ISO/IEC 14443-4, 7.5.3 and 7.5.4. */
#include "reader/sim/pn532_card.h"

#include "reader/iso7816/apdu.h"
#include "reader/link/isodep.h"

#include <string.h>

#define PUPI 0x53, 0x50, 0x45, 0x43

enum {
    FWI = 8, /* 77 ms */
    MAX_WTXM = 59,
    LARGEST_FRAME_CODE = 8,
    CRC_SIZE = 2,
    RATES_UP_TO_424 = 0x33,
};

typedef enum {
    IDLE,
    READY, /* for RATS or ATTRIB */
    ACTIVE,
    HALTED,
} State;

/* What the chip forgets when it loses its power. */
typedef struct {
    State state;
    unsigned rate;
    bool takes_pps;
    size_t reader_frame_size;
    uint8_t cid;
    bool with_cid; /* the reader's last block had one */
    uint8_t number;
    EgBuffer command;
    GBytes *response;
    size_t sent;      /* of the response */
    EgBuffer last;    /* the last frame that it sent, or is about to */
    unsigned work_ms; /* left to do before the response */
    unsigned busy_ms; /* until `last` goes out; it hears nothing meanwhile */
    uint8_t wtxm;     /* asked for, and not yet granted */
} Session;

struct EgFieldCard {
    EgLink *chip;
    EgPn532Options options;
    uint8_t frame_code;
    EgPn532Counts counts;
    Session session;
};

EgFieldCard *eg_field_card_new(EgLink *chip, const EgPn532Options *options)
{
    EgFieldCard *card = g_new0(EgFieldCard, 1);
    *card = (EgFieldCard){.chip = chip, .options = *options, .frame_code = LARGEST_FRAME_CODE};
    while (options->frame_size && card->frame_code > 0 &&
           eg_isodep_frame_size(card->frame_code) > options->frame_size)
        card->frame_code--;
    return card;
}

void eg_field_card_power_off(EgFieldCard *card)
{
    eg_buffer_clear(&card->session.command);
    eg_buffer_clear(&card->session.last);
    eg_bytes_clear(&card->session.response);
    card->session = (Session){0};
}

void eg_field_card_free(EgFieldCard *card)
{
    eg_field_card_power_off(card);
    g_free(card);
}

EgPn532Counts eg_field_card_counts(const EgFieldCard *card)
{
    return card->counts;
}

/* Each handler below returns whether the chip answers, with `last`. */

static bool say(Session *session, EgSpan frame)
{
    eg_buffer_clear(&session->last);
    eg_buffer_put(&session->last, frame);
    return true;
}

static bool say_block(Session *session, unsigned pcb, EgSpan body)
{
    say(session, session->with_cid ? EG_BYTES((uint8_t)(pcb | EG_PCB_CID), session->cid)
                                   : EG_BYTES((uint8_t)pcb));
    eg_buffer_put(&session->last, body);
    return true;
}

static bool wake(EgFieldCard *card)
{
    if (!eg_link_wait(card->chip, 0, NULL, NULL))
        return false;
    card->session.state = READY;
    return true;
}

bool eg_field_card_select_a(EgFieldCard *card)
{
    return !card->options.type_b && card->session.state <= READY && wake(card);
}

static void activate(Session *session, unsigned frame_code, unsigned cid)
{
    session->state = ACTIVE;
    session->reader_frame_size = eg_isodep_frame_size(frame_code);
    session->cid = (uint8_t)cid;
    session->number = 1; /* rule C */
}

static uint8_t offered_rates(const EgFieldCard *card)
{
    return card->options.only_106 ? 0 : RATES_UP_TO_424;
}

/* `rates` holds two bits for each direction. */
static bool set_rate(EgFieldCard *card, unsigned rates)
{
    unsigned rate = rates & 3;
    if (rates >> 2 != rate || rate > (card->options.only_106 ? 0 : EG_RATE_424))
        return false;
    card->session.rate = rate;
    return true;
}

static bool on_activation_a(EgFieldCard *card, EgSpan frame)
{
    Session *session = &card->session;
    if (session->state != READY)
        return false;
    if (frame.size != 2 || frame.data[0] != EG_FRAME_RATS) {
        session->state = IDLE;
        return false;
    }
    activate(session, frame.data[1] >> 4U, frame.data[1] & 0x0FU);
    session->takes_pps = true;
    return say(session, EG_BYTES(5, 0x70 | card->frame_code, offered_rates(card), FWI << 4, 0x02));
}

static bool on_activation_b(EgFieldCard *card, EgSpan frame)
{
    Session *session = &card->session;
    if (frame.size == 3 && frame.data[0] == EG_FRAME_WAKE_B) {
        bool wakes_halted = frame.data[2] & 0x08;
        return (session->state != HALTED || wakes_halted) && wake(card) &&
               say(session, EG_BYTES(EG_FRAME_ATQB, PUPI, 0, 0, 0, 0, offered_rates(card),
                                     (uint8_t)(card->frame_code << 4 | 0x01), FWI << 4 | 0x01));
    }
    if (session->state != READY || frame.size != 9 ||
        !eg_span_starts_with(frame, EG_BYTES(EG_FRAME_ATTRIB, PUPI)) || frame.data[7] != 0x01 ||
        !set_rate(card, frame.data[6] >> 4U))
        return false;
    activate(session, frame.data[6] & 0x0FU, frame.data[8] & 0x0FU);
    return say(session, EG_BYTES(session->cid));
}

static bool is_chaining(const Session *session)
{
    return session->sent > 0 && session->sent < eg_span(session->response).size;
}

static bool send_next_part(Session *session)
{
    size_t room = session->reader_frame_size - CRC_SIZE - (session->with_cid ? 2 : 1);
    EgSpan part = eg_span_slice(eg_span(session->response), session->sent, room);
    session->sent += part.size;
    return say_block(
        session, EG_PCB_I | session->number | (is_chaining(session) ? EG_PCB_CHAINING : 0), part);
}

/* Works for most of the time that it has, then answers or asks for more. */
static bool work(EgFieldCard *card, unsigned wtxm)
{
    Session *session = &card->session;
    unsigned slice_ms = eg_isodep_time_ms(FWI) * 9 / 10;
    session->busy_ms = MIN(session->work_ms, slice_ms * wtxm);
    session->work_ms -= session->busy_ms;
    session->wtxm =
        (uint8_t)(session->work_ms ? MIN(session->work_ms / slice_ms + 1, MAX_WTXM) : 0);
    if (!session->wtxm)
        return send_next_part(session);
    card->counts.extensions++;
    return say_block(session, EG_PCB_WTX, EG_BYTES(session->wtxm));
}

static bool is_cryptographic(EgSpan command)
{
    static const uint8_t instructions[] = {
        EG_INS_GENERAL_AUTHENTICATE, EG_INS_INTERNAL_AUTHENTICATE, EG_INS_EXTERNAL_AUTHENTICATE,
        EG_INS_PERFORM_SECURITY_OPERATION};
    return command.size > 1 && memchr(instructions, command.data[1], sizeof instructions);
}

static bool on_information(EgFieldCard *card, bool chained, EgSpan body)
{
    Session *session = &card->session;
    if (session->wtxm || is_chaining(session) ||
        session->command.size + body.size > EG_LINK_EXTENDED.max_command)
        return false;
    session->number ^= 1; /* rule D */
    eg_buffer_put(&session->command, body);
    if (chained)
        return say_block(session, EG_PCB_ACK | session->number, EG_NO_BYTES);

    g_autoptr(GBytes) command = eg_buffer_finish(&session->command);
    eg_bytes_clear(&session->response);
    session->response = eg_link_transceive(card->chip, eg_span(command), NULL, NULL);
    session->sent = 0;
    if (!session->response) {
        eg_field_card_power_off(card);
        return false;
    }
    session->work_ms = is_cryptographic(eg_span(command)) ? card->options.slow_ms : 0;
    return work(card, 1);
}

static bool on_receipt(Session *session, bool is_ack, unsigned number)
{
    if (number == session->number) /* rule 11 */
        return session->last.size > 0;
    if (!is_ack) /* rule 12 */
        return say_block(session, EG_PCB_ACK | session->number, EG_NO_BYTES);
    if (!is_chaining(session))
        return false;
    session->number ^= 1; /* rules E and 13 */
    return send_next_part(session);
}

static bool on_block(EgFieldCard *card, EgSpan frame)
{
    Session *session = &card->session;
    bool takes_pps = session->takes_pps;
    session->takes_pps = false;
    if (frame.size == 3 && eg_span_starts_with(frame, EG_BYTES(EG_FRAME_PPS | session->cid, 0x11)))
        return takes_pps && set_rate(card, frame.data[2]) &&
               say(session, eg_span_slice(frame, 0, 1));

    EgCursor cursor = {frame};
    uint8_t pcb = 0;
    uint8_t cid = 0;
    if (frame.size + CRC_SIZE > eg_isodep_frame_size(card->frame_code) ||
        !eg_cursor_byte(&cursor, &pcb) || ((pcb & EG_PCB_CID) && !eg_cursor_byte(&cursor, &cid)) ||
        cid != session->cid)
        return false;
    session->with_cid = pcb & EG_PCB_CID;

    unsigned kind = pcb & ~(unsigned)(EG_PCB_CID | EG_PCB_NUMBER);
    if (kind == EG_PCB_I || kind == (EG_PCB_I | EG_PCB_CHAINING))
        return on_information(card, kind & EG_PCB_CHAINING, cursor.rest);
    if (kind == EG_PCB_WTX)
        return session->wtxm && eg_span_equal(cursor.rest, EG_BYTES(session->wtxm)) &&
               work(card, session->wtxm);
    if (!eg_cursor_done(&cursor))
        return false;
    if (kind == EG_PCB_ACK || kind == EG_PCB_NAK)
        return on_receipt(session, kind == EG_PCB_ACK, pcb & EG_PCB_NUMBER);
    if (kind != EG_PCB_DESELECT)
        return false;
    eg_field_card_power_off(card);
    session->state = HALTED;
    return say(session, frame);
}

static bool hears(EgFieldCard *card, EgModulation modulation)
{
    if (card->session.state != IDLE && !eg_link_present(card->chip))
        eg_field_card_power_off(card);
    return modulation.type_b == card->options.type_b && modulation.rate == card->session.rate &&
           !(modulation.rate == EG_RATE_424 && card->options.fails_at_424);
}

static bool is_nth(unsigned count, unsigned every)
{
    return every > 0 && count % every == 0;
}

static unsigned exchange_block(EgFieldCard *card, EgSpan frame, unsigned wait_ms, EgBuffer *answer)
{
    Session *session = &card->session;
    EgPn532Counts *counts = &card->counts;
    counts->blocks++;
    counts->blocks_at_424 += session->rate == EG_RATE_424;
    bool lost = is_nth(counts->blocks, card->options.lose_every);
    counts->lost += lost;
    if (lost && counts->lost % 2 == 1) /* on its way in; the next one on its way out */
        return 0;

    g_autoptr(GBytes) before = eg_bytes_new(eg_buffer_span(&session->last));
    if (session->busy_ms == 0 && !on_block(card, frame))
        return 0;
    unsigned took_ms = MIN(session->busy_ms, wait_ms);
    session->busy_ms -= took_ms;
    if (lost || session->busy_ms > 0)
        return took_ms;
    bool repeated = is_nth(counts->blocks, card->options.repeat_every);
    counts->repeated += repeated;
    eg_buffer_put(answer, repeated ? eg_span(before) : eg_buffer_span(&session->last));
    return took_ms;
}

unsigned eg_field_card_exchange(EgFieldCard *card, EgModulation modulation, EgSpan frame,
                                unsigned wait_ms, EgBuffer *answer)
{
    if (!hears(card, modulation))
        return 0;
    if (card->session.state == ACTIVE)
        return exchange_block(card, frame, wait_ms, answer);
    if (card->options.type_b ? on_activation_b(card, frame) : on_activation_a(card, frame))
        eg_buffer_put(answer, eg_buffer_span(&card->session.last));
    return 0;
}
