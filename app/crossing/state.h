/* The inside of a crossing, shared by its steps. A step that fails ends the session; if it has
 * learned something first, the read goes on in a new one. Files are kept from one session to the
 * next, since the SOD vouches for them. Proofs, rights and records are not. */
#pragma once

#include "app/crossing/crossing.h"
#include "reader/access/pace.h"
#include "reader/base/error.h"
#include "reader/iso7816/binary.h"

/* A fault must recur this often before egate concludes anything from it. */
#define EG_STRIKES 2U

typedef struct {
    EgPaceSetup pace_setup;
    EgPaceResult pace;
    GBytes *ephemeral_key; /* ours, of the latest CA or of CAM; Terminal Authentication signs it */
    EgSpan proven_key;     /* the one of EF.CardSecurity that CAM or CA was run with */
    bool awaits_proof;     /* CA has run, and the chip has yet to answer under the new keys */
    EgProof awaited;
    bool terminal_tried;
    EgRights rights;
} EgSession;

/* What went wrong in earlier sessions. */
typedef struct {
    size_t failed_suites; /* of PACE, counted from the strongest */
    GError *pace_error;   /* why the first of them failed */
    unsigned wrong_keys;
    unsigned bad_macs;
    unsigned unexplained;
    unsigned file_losses[EG_FILE_COUNT];
    unsigned proof_losses[EG_PROOF_COUNT];   /* the session ended inside the protocol */
    unsigned proof_silences[EG_PROOF_COUNT]; /* it ended at the first command under the new keys */
    unsigned terminal_failures;              /* refused signatures */
    unsigned terminal_losses;
    GError *terminal_error; /* why Terminal Authentication was given up */
    unsigned record_losses[EG_APPLICATION_COUNT];
} EgSetbacks;

struct EgCrossing {
    EgCrossingSetup setup;
    EgReport *report;
    EgCard *card;
    EgSecurityInfos card_access;
    EgFileSet listed;  /* by the SOD */
    EgFileSet settled; /* read, or given up on */
    EgFileSet denied;  /* refused for want of a session or a right */
    bool needs_master_selected;
    EgSession session;
    EgSetbacks setbacks;

    EgStep step;
    EgFile current_file;
    double fraction;
};

typedef bool EgStepFunc(EgCrossing *crossing, GError **error);

/* crossing.c */
/* Says that the next session will do something differently, and so is worth a try. */
void eg_crossing_learn(EgCrossing *crossing);
void eg_crossing_infos(const EgCrossing *crossing, EgFile file, EgSecurityInfos *infos);
bool eg_crossing_offers_lds2(const EgCrossing *crossing);
/* Records the first reason why LDS2 stays closed. */
void eg_crossing_close_lds2(EgCrossing *crossing, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* progress.c */
/* `left` is what remains of the file that is being read. */
void eg_crossing_progress(EgCrossing *crossing, size_t left);

/* open.c */
EgStepFunc eg_step_read_directory, eg_step_open, eg_step_read_card_security,
    eg_step_enter_application;

/* files.c */
EgStepFunc eg_step_read_security_object, eg_step_read_holder, eg_step_read_other_groups;
/* True also if the chip has no such file. */
bool eg_crossing_fetch(EgCrossing *crossing, EgFile file, EgFind find, GError **error);

/* prove.c */
EgStepFunc eg_step_prove_in_master_file, eg_step_chip_authentication, eg_step_active_authentication;
/* Settles an awaited proof, after a step that ended with `error` or with none. */
void eg_crossing_settle_proof(EgCrossing *crossing, const GError *error);

/* authorise.c */
EgStepFunc eg_step_authorise_lds2, eg_step_authorise_groups;

/* records.c */
EgStepFunc eg_step_read_records;
