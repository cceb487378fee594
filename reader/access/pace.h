/* The terminal's end of PACE (Doc 9303 Part 11, 4.4). */
#pragma once

#include "reader/access/evidence.h"
#include "reader/access/pace_suite.h"
#include "reader/iso7816/card.h"

typedef struct {
    const EgSecurityInfos *infos; /* of EF.CardAccess */
    const EgSecurityInfo *suite;
    const EgPassword *password;
    EgRandom *random;
    bool name_parameters;  /* optional in the standard, but some chips insist (Q19) */
    bool ask_trust_points; /* by a CHAT, without which the chip need not tell them */
} EgPaceSetup;

typedef struct {
    char description[80];
    /* For Terminal Authentication: both ephemeral keys, compressed, and the chip's CARs. */
    GBytes *chip_key;
    GBytes *terminal_key;
    char *trust_points[3]; /* newest first, ending with NULL */
    /* For eg_pace_check_cam. */
    GBytes *chip_mapping_key;
    GBytes *cam_data;
} EgPaceResult;

void eg_pace_result_clear(EgPaceResult *result);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgPaceResult, eg_pace_result_clear)

/* In the master file. Starts secure messaging. */
bool eg_pace_run(EgCard *card, const EgPaceSetup *setup, EgPaceResult *result, GError **error);

/* Whether a run of CAM shows the chip to hold a key among `keys`, those of EF.CardSecurity. That
 * key's SubjectPublicKeyInfo is then in *proven. */
EgProofOutcome eg_pace_check_cam(const EgPaceSetup *setup, const EgPaceResult *result,
                                 const EgSecurityInfos *keys, EgSpan *proven);
