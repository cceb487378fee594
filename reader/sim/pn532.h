/* A PN532 in software, on a pseudo-terminal that libnfc opens as pn532_uart:PATH. The chip in its
 * field is any link. */
#pragma once

#include "reader/link/link.h"

/* All zero is a faultless chip of type A. */
typedef struct {
    bool type_b;
    bool only_106;              /* the chip offers no higher bit rate */
    bool fails_at_424;          /* it offers 424 kbit/s and cannot be heard at that rate */
    unsigned frame_size;        /* the chip's, from 16 to 256 bytes; 0 is 256 */
    unsigned slow_ms;           /* over each cryptographic command, which takes S(WTX) (Q57) */
    unsigned lose_every;        /* every nth block, or its answer, is lost */
    unsigned repeat_every;      /* every nth answer is a repeat of the one before */
    unsigned out_of_step_after; /* frames; once, and until the reader is opened again (Q60) */
} EgPn532Options;

/* What has happened in the field. */
typedef struct {
    unsigned blocks;
    unsigned blocks_at_424;
    unsigned lost;
    unsigned repeated;
    unsigned extensions;
} EgPn532Counts;

typedef struct EgPn532 EgPn532;

/* Borrows the chip. */
EgPn532 *eg_pn532_new(EgLink *chip, const EgPn532Options *options, GError **error);
/* To a program that has it open, this pulls the plug. */
void eg_pn532_free(EgPn532 *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgPn532, eg_pn532_free)

const char *eg_pn532_path(const EgPn532 *reader);
/* Answers one program after another, until cancelled. */
EgPn532Counts eg_pn532_serve(EgPn532 *reader, GCancellable *cancel);
