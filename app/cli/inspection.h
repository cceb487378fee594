/* One document inspected for a command: from the key options to a report. */
#pragma once

#include "app/cli/command.h"
#include "app/config/equipment.h"
#include "app/crossing/crossing.h"

/* The shared options of a command that reads a chip. */
#define EG_OPTIONS_OF_INSPECTION                                                                   \
    (EG_OPTION_JSON | EG_OPTION_CONFIG | EG_OPTION_STORE | EG_OPTION_TRUST | EG_OPTION_AT |        \
     EG_OPTION_READER | EG_OPTION_WAIT | EG_OPTION_KEY | EG_OPTION_TERMINAL | EG_OPTION_JOURNAL)

/* Starts as `g_auto(EgInspection) inspection = {0}`; set `writes` and `observer` as needed. */
typedef struct {
    bool writes;   /* opens the journal, and allows --at on a simulated chip only */
    bool journals; /* opens the journal although it writes nothing to the chip */
    EgCrossingObserver observer;

    EgEquipment equipment;
    EgDocumentKey key;
    EgCrossing *crossing; /* its session is still open for app/write/ */
    EgReport *report;     /* the crossing's */
} EgInspection;

/* Makes the key, opens what the configuration names, waits for the chip and inspects it. False if
 * it did not get as far as a report; exit with eg_cli_failure then. */
bool eg_inspection_run(EgInspection *inspection, const EgCall *call, GError **error);
void eg_inspection_clear(EgInspection *inspection);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgInspection, eg_inspection_clear)

/* The key that the options of EG_OPTION_KEY give. Fails with EG_ERROR_USAGE. */
bool eg_cli_key(EgDocumentKey *key, const EgCall *call, GError **error);

void eg_cli_print_report(const EgReport *report, bool json);
/* Prints the report as text or JSON, and returns the exit status of its verdict and its write. */
EgExit eg_inspection_print(const EgInspection *inspection, const EgCall *call);
