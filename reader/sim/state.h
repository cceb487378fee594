/* The inside of the simulated chip. Each command is a function that returns its status word. */
#pragma once

#include "reader/access/cvc.h"
#include "reader/access/evidence.h"
#include "reader/access/pace_suite.h"
#include "reader/iso7816/card.h"
#include "reader/iso7816/tlv.h"
#include "reader/sim/settings.h"

/* A CV certificate that the chip has accepted, with the rights of the chain down to it. */
typedef struct {
    EgCvc *certificate;
    EVP_PKEY *key;
    EgRights rights;
    bool domestic; /* its DV is */
} EgSimAuthority;

typedef enum {
    EG_SIM_NO_FILE,
    EG_SIM_TRANSPARENT, /* an EgFile */
    EG_SIM_RECORDS,     /* an EgRecordFile */
    EG_SIM_BIOMETRIC,   /* EF.Biometrics of that number */
} EgSimFileKind;

typedef struct {
    EgSimFileKind kind;
    unsigned which;
} EgSimFile;

typedef struct {
    EgTag awaited; /* the terminal's next object, EG_PACE_NONCE at first; 0 outside a run */
    EgSecurityInfo suite;
    const EgPassword *password;
    bool with_chat;
    EgGroup *group;
    GBytes *nonce;
    GBytes *mapping_scalar;
    GBytes *own_key;
    GBytes *terminal_key;
    GBytes *secret;
} EgSimPace;

/* All that ends with secure messaging. */
typedef struct {
    EgAccess access;
    EgProtection *protection;
    EgProtection *next_protection; /* takes over once this command is answered */
    size_t answers;
    GBytes *challenge;
    EgSimPace pace;
    EgSecurityInfo ca_key; /* chosen by MSE:Set AT, with the cipher filled in */

    GBytes *chip_id;
    GBytes *ephemeral_key; /* the terminal's, from CA or CAM */
    const EgSimAuthority *chosen;
    EgSimAuthority latest;
    bool terminal_tried;
    EgRights rights;
} EgSimSession;

typedef struct {
    char *folder;
    EgRandom *random;
    EgDocument *document;
    EgSimSettings settings; /* its date moves forward, as a chip's does */
    EgSimAuthority trust_points[2];
    EgBuffer drafts[EG_MAX_BIOMETRICS]; /* written but not yet activated */

    bool locked; /* after a wrong key, until a reset */
    EgApplication application;
    EgSimFile file;
    EgBuffer chained; /* the data of a command that is still arriving */
    EgBuffer waiting; /* what GET RESPONSE fetches */
    EgStatus waiting_status;
    EgSimSession session;
} EgSim;

typedef struct {
    EgCommand command;
    size_t room; /* the most plain bytes that fit the answer */
    EgBuffer answer;
} EgSimCall;

typedef EgStatus EgSimCommand(EgSim *sim, EgSimCall *call);

static inline unsigned eg_sim_quirk(const EgSim *sim, EgQuirk quirk)
{
    return sim->settings.quirks[quirk];
}

/* transport.c */
GBytes *eg_sim_process(EgSim *sim, EgSpan wire);
void eg_sim_restart(EgSim *sim);

/* file_commands.c */
EgSimCommand eg_sim_select, eg_sim_read_binary, eg_sim_update_binary, eg_sim_activate;
/* In the current directory, by identifier or, for a value below 31, by short identifier. */
EgSimFile eg_sim_find(const EgSim *sim, unsigned id);
bool eg_sim_may_read(const EgSim *sim, EgSimFile file);
EgSpan eg_sim_biometric(const EgSim *sim, unsigned number);

/* record_commands.c */
EgSimCommand eg_sim_read_record, eg_sim_append_record, eg_sim_search_record, eg_sim_manage_memory;

/* access_commands.c */
EgSimCommand eg_sim_get_challenge, eg_sim_bac, eg_sim_pace_begin, eg_sim_pace_step;
void eg_sim_pace_clear(EgSimPace *pace);

/* proof_commands.c */
EgSimCommand eg_sim_ca_begin, eg_sim_ca_step, eg_sim_ca_by_kat, eg_sim_active_auth;
/* Those of EF.CardSecurity in the master file, and of DG14 elsewhere. */
void eg_sim_security_infos(const EgSim *sim, EgSecurityInfos *infos);
/* The private scalar of a ChipAuthenticationPublicKeyInfo, if the folder has it. */
GBytes *eg_sim_private_key(const EgSim *sim, const EgSecurityInfo *key);

/* terminal_commands.c */
EgSimCommand eg_sim_choose_authority, eg_sim_verify_certificate, eg_sim_terminal_auth;
bool eg_sim_load_trust_points(EgSim *sim, GError **error);
void eg_sim_authority_clear(EgSimAuthority *authority);
