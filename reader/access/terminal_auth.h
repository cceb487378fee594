/* Terminal Authentication, version 1 (Doc 9303 Part 11, 7.1). */
#pragma once

#include "reader/access/cvc.h"
#include "reader/iso7816/card.h"

typedef struct {
    const GPtrArray *chain; /* of EgCvc: links oldest first, then the DV's and the terminal's */
    EgSigner *signer;
    EgSpan chip_id;       /* the chip's PACE key, compressed, or the document number */
    EgSpan ephemeral_key; /* the terminal's, from Chip Authentication or PACE-CAM, compressed */
} EgTerminalAuthSetup;

/* A refused signature is EG_ERROR_WRONG_KEY; a refused certificate is the status's own error. */
bool eg_terminal_auth_run(EgCard *card, const EgTerminalAuthSetup *setup, GError **error);

/* What the terminal signs. */
GBytes *eg_terminal_auth_message(EgSpan chip_id, EgSpan challenge, EgSpan ephemeral_key);
