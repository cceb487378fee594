/* Chip Authentication, version 1 (Doc 9303 Part 11, 6.2). It has no token: the chip is proven only
 * once eg_card_keys_confirmed says that it has answered under the new keys. */
#pragma once

#include "reader/crypto/group.h"
#include "reader/iso7816/card.h"
#include "reader/lds/security_info.h"

typedef enum {
    EG_CA_BY_KAT,     /* MSE:Set KAT, meant for 3DES */
    EG_CA_BY_GENERAL, /* MSE:Set AT and GENERAL AUTHENTICATE, meant for AES */
} EgCaForm;

typedef struct {
    const EgSecurityInfo *key;
    EgSecurityInfo suite;
    bool guessed;  /* the file names no suite for the key, so 3DES is assumed (Q54) */
    EgCaForm form; /* the first to try */
} EgCaChoice;

/* The usable key with the strongest cipher. False if there is none. */
bool eg_chip_auth_choose(const EgSecurityInfos *infos, EgCaChoice *choice);

/* Restarts secure messaging with the new keys, and returns the terminal's ephemeral key,
 * compressed. If the chip refuses in every form, the old keys stay. */
GBytes *eg_chip_auth_run(EgCard *card, const EgCaChoice *choice, EgRandom *random, GError **error);

/* Whether two SubjectPublicKeyInfos hold one key, however they encode it. */
bool eg_chip_auth_same_key(EgSpan a, EgSpan b);
