/* One document on one reader: read it, verify it and, if asked, write to it. The command and the
 * kiosk both run this. Its calls block, and belong to one thread. */
#pragma once

#include "app/journal/journal.h"
#include "app/report/report.h"
#include "reader/access/password.h"
#include "reader/crypto/random.h"
#include "reader/iso7816/card.h"

typedef struct EgCrossing EgCrossing;

typedef enum {
    EG_STEP_OPEN,      /* BAC or PACE */
    EG_STEP_AUTHORISE, /* Terminal Authentication */
    EG_STEP_READ,      /* the SOD and the data groups */
    EG_STEP_PROVE,     /* Chip and Active Authentication */
    EG_STEP_RECORDS,   /* LDS2 */
    EG_STEP_VERIFY,
    EG_STEP_WRITE,
} EgStep;

/* Called on the crossing's thread. Each may be NULL. */
typedef struct {
    /* `fraction` is of the whole read, from the bytes so far, and never falls. */
    void (*progress)(EgStep step, double fraction, void *data);
    EgExchangeFunc exchange;
    void *data;
} EgCrossingObserver;

/* All is borrowed for the crossing's life. */
typedef struct {
    EgLink *link; /* eg_link_wait has found the chip */
    EgPassword password;
    const EgMrz *printed; /* NULL if only the key was given */
    EgTrust *trust;
    const EgPolicy *policy;
    EgTerminal *terminal; /* NULL: LDS2, DG3 and DG4 stay closed */
    EgJournal *journal;   /* NULL: nothing can be written */
    EgTime at;
    EgRandom *random; /* NULL for the system's */
    GCancellable *cancel;
    EgCrossingObserver observer;
} EgCrossingSetup;

EgCrossing *eg_crossing_new(const EgCrossingSetup *setup);
/* Wipes the keys. The report lives on if someone holds a reference. */
void eg_crossing_free(EgCrossing *crossing);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgCrossing, eg_crossing_free)

/* Reads and verifies. There is always a report, which the crossing owns; if the read did not
 * finish, it holds the error. The chip's session stays open for app/write/. */
EgReport *eg_crossing_inspect(EgCrossing *crossing);

const EgCrossingSetup *eg_crossing_setup(const EgCrossing *crossing);
/* Brings the report's counts of APDUs and bytes up to date, and returns it. */
EgReport *eg_crossing_report(EgCrossing *crossing);
/* The session that eg_crossing_inspect left open, and the rights that it holds. */
EgCard *eg_crossing_card(EgCrossing *crossing);
EgRights eg_crossing_rights(const EgCrossing *crossing);
