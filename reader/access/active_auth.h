/* Active Authentication (Doc 9303 Part 11, 6.1). */
#pragma once

#include "reader/access/evidence.h"
#include "reader/crypto/hash.h"
#include "reader/crypto/random.h"
#include "reader/iso7816/card.h"

/* `hash` is the one that DG14 names for ECDSA, or EG_HASH_NONE; an RSA signature names its own.
 * False only if the exchange itself failed. */
bool eg_active_auth_run(EgCard *card, EVP_PKEY *key, EgHash hash, EgRandom *random,
                        EgProofOutcome *outcome, GError **error);

EgProofOutcome eg_active_auth_check(EVP_PKEY *key, EgHash hash, EgSpan challenge, EgSpan signature);

/* The message representative of ISO/IEC 9796-2 scheme 1, with `filler` as its recoverable part. */
GBytes *eg_active_auth_representative(EgHash hash, EgSpan filler, EgSpan challenge);
/* The chip's end. NULL if the key is too short for the hash. */
GBytes *eg_active_auth_sign(EVP_PKEY *key, EgHash hash, EgSpan challenge, EgRandom *random);
