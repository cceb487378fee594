/* EF.ATR/INFO: what a chip says of its buffers (Doc 9303 Part 10, 3.11.1). */
#pragma once

#include "reader/base/bytes.h"

typedef struct {
    bool chaining;
    /* Whole APDUs. 0 where the chip states none, and short APDUs must be assumed. */
    size_t max_command;
    size_t max_response;
} EgCapabilities;

/* What cannot be understood counts as not stated. */
EgCapabilities eg_atr_parse(EgSpan file);
GBytes *eg_atr_build(EgCapabilities capabilities);
