/* The block protocol. "Rule n" is of ISO/IEC 14443-4, 7.5.4. */
#include "reader/link/isodep.h"

#include "reader/base/error.h"
#include "reader/link/backend.h"

enum {
    CRC_SIZE = 2,
    MAX_RETRIES = 4,     /* for one block; the standard asks for two */
    MAX_STALLS = 10000,  /* blocks of one APDU that bring nothing: a minute of the shortest waits */
    MAX_WAIT_MS = 4949,  /* FWT_MAX, which also caps an extension (7.3) */
    MIN_WAIT_MS = 50,    /* some chips are slower than they announce */
    RETRY_WAIT_MS = 200, /* an R-block costs the chip no work, so a removal shows quickly */
    WTXM_MASK = 0x3F,
};

typedef enum {
    BLOCK_INVALID, /* also silence, and a repeat of an earlier I-block */
    BLOCK_DATA,
    BLOCK_LAST_DATA,
    BLOCK_ACK,    /* "go on" */
    BLOCK_BEHIND, /* R(ACK) with the other number: "your I-block has not come" */
    BLOCK_WTX,
} BlockKind;

typedef struct {
    BlockKind kind;
    EgSpan body;
} Block;

/* One APDU on its way. */
typedef struct {
    EgIsoDep *dep;
    EgBuffer frame; /* the last one received, which a Block borrows from */
    unsigned stalls;
} Transfer;

static void transfer_clear(Transfer *transfer)
{
    eg_buffer_clear(&transfer->frame);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Transfer, transfer_clear)

static Block parse(const EgIsoDep *dep, EgSpan frame)
{
    const Block invalid = {BLOCK_INVALID, EG_NO_BYTES};
    EgCursor cursor = {frame};
    uint8_t pcb = 0;
    uint8_t cid = 0;
    if (!eg_cursor_byte(&cursor, &pcb) || ((pcb & EG_PCB_CID) && !eg_cursor_byte(&cursor, &cid)) ||
        (cid & 0x0F) != dep->cid)
        return invalid;

    EgSpan body = cursor.rest;
    bool current = (pcb & EG_PCB_NUMBER) == dep->number;
    switch (pcb & ~(EG_PCB_CID | EG_PCB_NUMBER)) {
    case EG_PCB_I:
        return current ? (Block){BLOCK_LAST_DATA, body} : invalid;
    case EG_PCB_I | EG_PCB_CHAINING:
        return current ? (Block){BLOCK_DATA, body} : invalid;
    case EG_PCB_ACK:
        return body.size == 0 ? (Block){current ? BLOCK_ACK : BLOCK_BEHIND, body} : invalid;
    case EG_PCB_WTX:
        return body.size == 1 && (body.data[0] & WTXM_MASK) ? (Block){BLOCK_WTX, body} : invalid;
    default:
        return invalid;
    }
}

static bool send_block(Transfer *transfer, unsigned pcb, EgSpan body, unsigned wait_ms,
                       Block *reply, GError **error)
{
    EgIsoDep *dep = transfer->dep;
    g_auto(EgBuffer) frame = {0};
    eg_buffer_put_byte(&frame, (uint8_t)(pcb | (dep->cid ? EG_PCB_CID : 0)));
    if (dep->cid)
        eg_buffer_put_byte(&frame, dep->cid);
    eg_buffer_put(&frame, body);

    eg_buffer_clear(&transfer->frame);
    wait_ms = CLAMP(wait_ms, MIN_WAIT_MS, dep->radio->max_wait_ms);
    if (!dep->radio->exchange(dep->radio, eg_buffer_span(&frame), wait_ms, &transfer->frame, error))
        return false;
    *reply = parse(dep, eg_buffer_span(&transfer->frame));
    return true;
}

static bool count_stall(Transfer *transfer, GError **error)
{
    return ++transfer->stalls <= MAX_STALLS ||
           eg_fail(error, EG_ERROR_CHIP_GONE,
                   "The chip put its answer off more than %d times. Present the document again.",
                   MAX_STALLS);
}

/* Sends a block and returns the first reply that is not a request for time. Where the chip may
 * take longer than the reader can listen, the reader listens again after the block `again`. */
static bool send_and_wait(Transfer *transfer, unsigned pcb, EgSpan body, unsigned wait_ms,
                          unsigned again, Block *reply, GError **error)
{
    const EgIsoDep *dep = transfer->dep;
    if (!send_block(transfer, pcb, body, wait_ms, reply, error))
        return false;
    for (;;) {
        bool sent = false;
        if (reply->kind == BLOCK_WTX) {
            uint8_t factor = reply->body.data[0] & WTXM_MASK;
            wait_ms = MIN(dep->wait_ms * factor, MAX_WAIT_MS);
            sent = count_stall(transfer, error) &&
                   send_block(transfer, EG_PCB_WTX, EG_BYTES(factor), wait_ms, reply, error);
        } else if (transfer->frame.size == 0 && wait_ms > dep->radio->max_wait_ms) {
            wait_ms -= dep->radio->max_wait_ms;
            sent = send_block(transfer, again, EG_NO_BYTES, wait_ms, reply, error);
        } else {
            return true;
        }
        if (!sent)
            return false;
    }
}

/* Sends an I-block or, in the chip's chain, an R(ACK), until the reply that it calls for comes. */
static bool step(Transfer *transfer, unsigned pcb, EgSpan body, Block *reply, GError **error)
{
    EgIsoDep *dep = transfer->dep;
    bool receiving = pcb == EG_PCB_ACK;
    bool more_to_send = pcb == (EG_PCB_I | EG_PCB_CHAINING);
    unsigned again = (receiving ? EG_PCB_ACK : EG_PCB_NAK) | dep->number; /* rules 4 and 5 */
    bool send_it = true;

    for (unsigned failures = 0; failures <= MAX_RETRIES;) {
        if (!(send_it ? send_and_wait(transfer, pcb | dep->number, body, dep->wait_ms, again, reply,
                                      error)
                      : send_and_wait(transfer, again, EG_NO_BYTES,
                                      MIN(dep->wait_ms, RETRY_WAIT_MS), again, reply, error)))
            return false;
        if (more_to_send ? reply->kind == BLOCK_ACK
                         : reply->kind == BLOCK_DATA || reply->kind == BLOCK_LAST_DATA) {
            dep->number ^= 1;
            return true;
        }
        /* Rule 6, but only in answer to our R(NAK): a stale R(ACK) must not run a command twice. */
        send_it = !send_it && !receiving && reply->kind == BLOCK_BEHIND;
        failures += send_it ? 0 : 1;
    }
    return eg_fail_chip_gone(error);
}

static bool send_command(Transfer *transfer, EgSpan command, Block *reply, GError **error)
{
    size_t room = transfer->dep->frame_size - CRC_SIZE - (transfer->dep->cid ? 2 : 1);
    for (; command.size > room; command = eg_span_from(command, room))
        if (!step(transfer, EG_PCB_I | EG_PCB_CHAINING, eg_span_slice(command, 0, room), reply,
                  error))
            return false;
    return step(transfer, EG_PCB_I, command, reply, error);
}

GBytes *eg_isodep_transceive(EgIsoDep *dep, EgSpan command, GError **error)
{
    g_auto(Transfer) transfer = {.dep = dep};
    g_auto(EgBuffer) answer = {0};
    Block reply = {0};
    if (!send_command(&transfer, command, &reply, error))
        return NULL;
    for (;;) {
        if (answer.size + reply.body.size > EG_LINK_EXTENDED.max_response)
            return eg_fail_null(error, EG_ERROR_CHIP_GONE,
                                "The chip's answer runs past %zu bytes, the most in an APDU.",
                                EG_LINK_EXTENDED.max_response);
        eg_buffer_put(&answer, reply.body);
        if (reply.kind == BLOCK_LAST_DATA)
            return eg_buffer_finish(&answer);
        if ((reply.body.size == 0 && !count_stall(&transfer, error)) ||
            !step(&transfer, EG_PCB_ACK, EG_NO_BYTES, &reply, error))
            return NULL;
    }
}

/* Method 2 of 7.5.6: R(NAK) for a block that was never sent draws R(ACK) and changes nothing. */
bool eg_isodep_ping(EgIsoDep *dep, GError **error)
{
    g_auto(Transfer) transfer = {.dep = dep};
    for (unsigned attempt = 0; attempt < MAX_RETRIES; attempt++) {
        Block reply = {0};
        if (!send_block(&transfer, EG_PCB_NAK | dep->number, EG_NO_BYTES,
                        MIN(dep->wait_ms, RETRY_WAIT_MS), &reply, error))
            return false;
        if (reply.kind == BLOCK_BEHIND)
            return true;
    }
    return eg_fail_chip_gone(error);
}
