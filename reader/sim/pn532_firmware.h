/* The commands of a PN532 as an initiator (NXP's UM0701), with one chip in its field. */
#pragma once

#include "reader/sim/pn532.h"

typedef struct EgFirmware EgFirmware;

EgFirmware *eg_firmware_new(EgLink *chip, const EgPn532Options *options);
void eg_firmware_free(EgFirmware *firmware);

typedef struct {
    EgBuffer data;    /* from the response code on; empty after a syntax error */
    unsigned took_ms; /* the time that the chip worked on it */
} EgFirmwareReply;

/* `command` starts with its code. The caller clears the reply's data. */
EgFirmwareReply eg_firmware_run(EgFirmware *firmware, EgSpan command);
EgPn532Counts eg_firmware_counts(const EgFirmware *firmware);
