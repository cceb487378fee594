/* One write to a chip, as the files of app/write/ share it. Whatever can refuse a write comes
 * before the journal's intent, and whatever changes the chip comes after it. */
#pragma once

#include "app/journal/entries.h"
#include "app/write/write.h"
#include "reader/base/error.h"

typedef struct {
    EgCrossing *crossing;
    const EgCrossingSetup *setup;
    EgReport *report;
    EgCard *card;
    const char *id;
    EgStampKind kind;
    EgApplication application;
    bool selected; /* the application is the chip's current one */

    EgPolicy policy; /* the setup's, completed from the signer */
    EgAssessment assessment;
    EgRecordSigner *signer;
    EgSealing sealing;
    GBytes *new_certificate; /* the signer's record, if the chip lacks it */

    GBytes *content; /* the signed record or file */
    unsigned number; /* that it is to have */
    bool intended;   /* the journal holds the intent */
    bool in_doubt;   /* the chip may have taken it, and has not shown so */
} EgWriteJob;

/* Either concludes the job, or fails. */
typedef bool (*EgWriteFunc)(EgWriteJob *job, const void *data, GError **error);

/* job.c */
/* Calls `write` if verdict, policy, chip, clock and journal allow it, and journals the outcome. */
void eg_write_run(EgCrossing *crossing, const char *id, EgStampKind kind, EgWriteFunc write,
                  const void *data);
/* Returns true. */
bool eg_write_conclude(EgWriteJob *job, EgStampStatus status, unsigned number, const char *format,
                       ...) G_GNUC_PRINTF(4, 5);
bool eg_write_select(EgWriteJob *job, GError **error);
EgRecordFile eg_write_file_of(EgStampKind kind); /* not for a biometric */
EgApplication eg_write_application_of(EgStampKind kind);

/* append.c */
/* Also completes the policy. Sends nothing. */
bool eg_write_open_signer(EgWriteJob *job, GError **error);
/* Finds the number that the signer's certificate has on the chip, or will, and makes `sealing`. */
bool eg_write_place_signer(EgWriteJob *job, GError **error);
/* Tries `content` as a later inspection will, checks the room for the certificate, journals the
 * intent, and stores the certificate if it is new. */
bool eg_write_begin(EgWriteJob *job, GError **error);
/* The whole write of `content` as the next record of the job's file. */
bool eg_write_append(EgWriteJob *job, GError **error);

/* ledger.c */
bool eg_write_journal_intent(EgWriteJob *job, GError **error);
bool eg_write_journal_outcome(const EgWriteJob *job, GError **error);
