/* Activation: ISO/IEC 14443-4, clause 5, for type A, and ISO/IEC 14443-3, clause 7, for type B. */
#include "reader/link/isodep.h"

#include "reader/base/error.h"

enum {
    ACTIVATION_WAIT_MS = 50, /* the standard allows the chip 5 ms */
    DEFAULT_FSCI = 2,
    DEFAULT_FWI = 4,
    RESERVED_TIME = 15,
    HAS_TA = 0x10,
    HAS_TB = 0x20,
    RATES_424 = 0x22, /* TA(1) and the ATQB code their bit rates alike */
    RATES_RESERVED = 0x08,
    PPS1_FOLLOWS = 0x11,
    PPS1_424 = 0x0A,
    WAKE_HALTED = 0x08,
    ATTRIB_424 = 0xA0,
    ATTRIB_ISO_14443_4 = 0x01,
    PUPI_SIZE = 4,
};

size_t eg_isodep_frame_size(unsigned code)
{
    static const size_t sizes[] = {16, 24, 32, 40, 48, 64, 96, 128, 256};
    return sizes[MIN(code, G_N_ELEMENTS(sizes) - 1)];
}

unsigned eg_isodep_time_ms(unsigned code)
{
    return (4096U << code) / 13560 + 1; /* periods of the 13.56 MHz carrier */
}

static EgIsoDep settle(EgRadio *radio, unsigned rates, unsigned fsci, unsigned fwi)
{
    return (EgIsoDep){
        .radio = radio,
        .frame_size = eg_isodep_frame_size(MIN(fsci, radio->frame_code)),
        .wait_ms = eg_isodep_time_ms(fwi == RESERVED_TIME ? DEFAULT_FWI : fwi),
        .offers_424 = (rates & (RATES_424 | RATES_RESERVED)) == RATES_424,
    };
}

/* Sends a frame whose answer must begin with `start`. */
static bool ask(EgRadio *radio, EgSpan frame, EgSpan start, EgBuffer *answer, GError **error)
{
    eg_buffer_clear(answer);
    if (!radio->exchange(radio, frame, ACTIVATION_WAIT_MS, answer, error))
        return false;
    return (answer->size > 0 && eg_span_starts_with(eg_buffer_span(answer), start)) ||
           eg_fail(error, EG_ERROR_CHIP_GONE,
                   "The chip did not wake up. Hold the document still and try again.");
}

bool eg_isodep_start_a(EgIsoDep *dep, EgRadio *radio, GError **error)
{
    g_auto(EgBuffer) ats = {0};
    if (!ask(radio, EG_BYTES(EG_FRAME_RATS, (uint8_t)(radio->frame_code << 4)), EG_NO_BYTES, &ats,
             error))
        return false;

    /* Whatever the ATS leaves out, or is too short to hold, has its default (5.2). */
    EgCursor cursor = {eg_span_from(eg_span_slice(eg_buffer_span(&ats), 0, ats.data[0]), 1)};
    uint8_t format = DEFAULT_FSCI;
    uint8_t rates = 0;
    uint8_t times = DEFAULT_FWI << 4;
    eg_cursor_byte(&cursor, &format);
    if (format & HAS_TA)
        eg_cursor_byte(&cursor, &rates);
    if (format & HAS_TB)
        eg_cursor_byte(&cursor, &times);

    *dep = settle(radio, rates, format & 0x0FU, times >> 4U);
    unsigned sfgi = times & 0x0FU;
    dep->guard_ms = eg_isodep_time_ms(sfgi == RESERVED_TIME ? 0 : sfgi);
    return true;
}

void eg_isodep_start_b(EgIsoDep *dep, EgRadio *radio, const uint8_t info[3], uint8_t attrib_answer)
{
    *dep = settle(radio, info[0], info[1] >> 4U, info[2] >> 4U);
    bool supports_cid = info[2] & 0x01;
    dep->cid = supports_cid ? attrib_answer & 0x0F : 0;
}

bool eg_isodep_speed_up_a(EgIsoDep *dep, GError **error)
{
    g_auto(EgBuffer) answer = {0};
    return ask(dep->radio, EG_BYTES(EG_FRAME_PPS, PPS1_FOLLOWS, PPS1_424), EG_BYTES(EG_FRAME_PPS),
               &answer, error);
}

/* Type B sets its rate in ATTRIB, which the reader has already sent: halt the chip and redo it. */
bool eg_isodep_speed_up_b(EgIsoDep *dep, GError **error)
{
    EgRadio *radio = dep->radio;
    EgSpan deselect =
        dep->cid ? EG_BYTES(EG_PCB_DESELECT | EG_PCB_CID, dep->cid) : EG_BYTES(EG_PCB_DESELECT);
    g_auto(EgBuffer) answer = {0};
    if (!ask(radio, deselect, eg_span_slice(deselect, 0, 1), &answer, error) ||
        !ask(radio, EG_BYTES(EG_FRAME_WAKE_B, 0x00, WAKE_HALTED), EG_BYTES(EG_FRAME_ATQB), &answer,
             error))
        return false;

    g_auto(EgBuffer) attrib = {0};
    eg_buffer_put_byte(&attrib, EG_FRAME_ATTRIB);
    eg_buffer_put(&attrib, eg_span_slice(eg_buffer_span(&answer), 1, PUPI_SIZE));
    eg_buffer_put(&attrib,
                  EG_BYTES(0x00, ATTRIB_424 | radio->frame_code, ATTRIB_ISO_14443_4, 0x00));
    dep->cid = 0;
    return ask(radio, eg_buffer_span(&attrib), EG_NO_BYTES, &answer, error);
}
