/* A link around another, which measures it, and can slow it down or break it. */
#pragma once

#include "reader/link/link.h"

typedef struct {
    EgLink link;
    EgLink *inner; /* borrowed; may be exchanged between crossings */

    /* With a bit rate, each exchange lasts as long as its bytes and this delay would take. */
    unsigned bits_per_second;
    unsigned delay_ms;

    /* The reader fails at the nth command from now, before or after the chip has carried it out,
     * and stays dead until the next eg_link_wait. */
    unsigned fails_at;
    bool fails_after;
    bool dead;

    /* Sums over the exchanges, in milliseconds. */
    double elapsed;
    double processor; /* of the calling thread: the simulated chip's work */
} EgTestMeter;

EgTestMeter eg_test_meter(EgLink *inner);

double eg_test_clock_ms(clockid_t clock);
