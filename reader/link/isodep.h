/* The reader's side of ISO/IEC 14443-4, done on the host: libnfc's own carries 262 bytes at most.
 * No I/O and no clock; every loop is bounded whatever the chip sends. */
#pragma once

#include "reader/base/bytes.h"

/* Frames to and from a chip, without their CRC. */
typedef struct EgRadio EgRadio;
struct EgRadio {
    /* Sends a frame and listens for `wait_ms`. Silence and a damaged frame leave `answer` empty.
     * False only if the work must end: the reader failed, or the read was cancelled. */
    bool (*exchange)(EgRadio *radio, EgSpan frame, unsigned wait_ms, EgBuffer *answer,
                     GError **error);
    uint8_t frame_code;   /* FSDI: the largest frame that the reader carries */
    unsigned max_wait_ms; /* the longest that it listens at a time */
};

/* One activation of one chip. */
typedef struct {
    EgRadio *radio;
    size_t frame_size; /* the lesser of the chip's and the reader's, with the CRC */
    unsigned wait_ms;  /* FWT */
    unsigned guard_ms; /* SFGT: the chip is deaf for so long after eg_isodep_start_a */
    bool offers_424;   /* kbit/s, in both directions */
    uint8_t cid;       /* 0: blocks carry none */
    uint8_t number;    /* the current block number */
} EgIsoDep;

/* All calls fail with EG_ERROR_CHIP_GONE or the radio's error. The chip must then be activated
 * again, as nobody knows what it has received. */

/* Sends RATS to a selected chip of type A. */
bool eg_isodep_start_a(EgIsoDep *dep, EgRadio *radio, GError **error);
/* Takes over a chip of type B, from its ATQB's protocol info and its answer to ATTRIB. */
void eg_isodep_start_b(EgIsoDep *dep, EgRadio *radio, const uint8_t info[3], uint8_t attrib_answer);

/* Each moves a chip that was just started to 424 kbit/s. The radio must follow. */
bool eg_isodep_speed_up_a(EgIsoDep *dep, GError **error);
bool eg_isodep_speed_up_b(EgIsoDep *dep, GError **error);

/* The chip gets the command once at most, however many frames are lost. */
GBytes *eg_isodep_transceive(EgIsoDep *dep, EgSpan command, GError **error);
/* Asks whether the chip is there, below the level of APDUs, so that its session goes on. */
bool eg_isodep_ping(EgIsoDep *dep, GError **error);

/* The bytes that an FSCI or FSDI stands for, and the milliseconds of an FWI or SFGI. */
size_t eg_isodep_frame_size(unsigned code);
unsigned eg_isodep_time_ms(unsigned code);

/* The first byte of a block (ISO/IEC 14443-4, 7.1.1.1), and of the frames that come before. */
enum {
    EG_PCB_I = 0x02,
    EG_PCB_ACK = 0xA2,
    EG_PCB_NAK = 0xB2,
    EG_PCB_DESELECT = 0xC2,
    EG_PCB_WTX = 0xF2,
    EG_PCB_NUMBER = 0x01,
    EG_PCB_CID = 0x08,
    EG_PCB_CHAINING = 0x10,

    EG_FRAME_RATS = 0xE0,
    EG_FRAME_PPS = 0xD0,
    EG_FRAME_WAKE_B = 0x05,
    EG_FRAME_ATQB = 0x50,
    EG_FRAME_ATTRIB = 0x1D,
};
