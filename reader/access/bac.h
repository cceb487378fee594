/* Basic Access Control (Doc 9303 Part 11, 4.3). */
#pragma once

#include "reader/access/password.h"
#include "reader/crypto/random.h"
#include "reader/iso7816/card.h"

#define EG_CHALLENGE_SIZE ((size_t)8)

/* With the eMRTD application selected. Starts secure messaging. */
bool eg_bac_run(EgCard *card, const EgPassword *password, EgRandom *random, GError **error);

/* GET CHALLENGE, which Terminal Authentication needs too. */
GBytes *eg_challenge_get(EgCard *card, GError **error);

/* What both ends compute. A message is the sender's challenge, the other's, and the sender's half
 * of the key. */
#define EG_BAC_KEY_SIZE ((size_t)16)
#define EG_BAC_SEALED_SIZE ((size_t)40)

GBytes *eg_bac_seal(const EgPassword *password, EgSpan own_challenge, EgSpan other_challenge,
                    EgSpan key_half);
/* The message, if its MAC is right and it answers `own_challenge`; else NULL. */
GBytes *eg_bac_unseal(const EgPassword *password, EgSpan sealed, EgSpan own_challenge);
EgProtection *eg_bac_session(EgSpan chip_challenge, EgSpan terminal_challenge, EgSpan own_half,
                             EgSpan other_message);
