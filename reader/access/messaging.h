/* Secure messaging (Doc 9303 Part 11, 9.8), for both ends of the link. */
#pragma once

#include "reader/crypto/cipher.h"
#include "reader/iso7816/card.h"

/* An empty counter starts at zero. Free with its own `free`, or hand it to eg_card_protect. */
EgProtection *eg_messaging_new(EgCipher cipher, EgSpan encryption_key, EgSpan mac_key,
                               EgSpan counter);
EgProtection *eg_messaging_from_secret(EgCipher cipher, EgSpan secret, EgSpan counter);

/* The chip's end. Returns EG_SW_OK, or the status that ends the session. The plain command's data
 * belongs to *storage. */
EgStatus eg_messaging_open_command(EgProtection *protection, const EgCommand *wire,
                                   EgCommand *plain, GBytes **storage);
GBytes *eg_messaging_seal_response(EgProtection *protection, uint8_t instruction, EgSpan data,
                                   EgStatus status);
