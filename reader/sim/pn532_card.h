/* The chip's side of ISO/IEC 14443-3 and -4, around any link. It is strict: a frame that is out of
 * turn, too long, or of the wrong type or rate gets silence. Time is counted, never waited. */
#pragma once

#include "reader/sim/pn532.h"

typedef struct EgFieldCard EgFieldCard;

/* How the reader is modulating. */
typedef struct {
    bool type_b;
    unsigned rate; /* 106 kbit/s, doubled so often */
} EgModulation;

#define EG_RATE_424 2U

EgFieldCard *eg_field_card_new(EgLink *chip, const EgPn532Options *options);
void eg_field_card_free(EgFieldCard *card);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgFieldCard, eg_field_card_free)

void eg_field_card_power_off(EgFieldCard *card);
/* Type A's REQA, anticollision and SELECT. Type B's are frames like any other. */
bool eg_field_card_select_a(EgFieldCard *card);
/* Sends a frame and listens for `wait_ms`. Returns the milliseconds that the chip was at work. */
unsigned eg_field_card_exchange(EgFieldCard *card, EgModulation modulation, EgSpan frame,
                                unsigned wait_ms, EgBuffer *answer);
EgPn532Counts eg_field_card_counts(const EgFieldCard *card);
