/* Writing to a chip, on a crossing that eg_crossing_inspect has finished. What is written stays for
 * good, so these refuse, whoever calls them, unless the verdict is valid, the policy allows it, the
 * time is the clock's (on a real chip) and the journal holds the intent. Asking again for the same
 * thing writes nothing; docs/lds2.md says how that is known.
 *
 * Each leaves its outcome in the crossing's report, whose findings then include the new record.
 * After a failure, send nothing more: have the document presented again. */
#pragma once

#include "app/crossing/crossing.h"

/* `id` names the crossing in the journal, and must never recur: take g_uuid_string_random(). NULL
 * makes one up, for a caller that has nothing to add later. */

/* Journals the verdict, and settles what an interrupted write to this document left open. Does
 * nothing if the setup has no journal, or the journal has this id. The writes below call it. */
bool eg_write_journal_crossing(EgCrossing *crossing, const char *id, GError **error);

/* `file` is EG_RECORDS_ENTRIES or EG_RECORDS_EXITS. The caller has confirmed the bearer. */
void eg_write_stamp(EgCrossing *crossing, const char *id, EgRecordFile file);

/* `terms` has what the consulate decides. The holder's fields and the passport's number come from
 * the chip; an empty State or place of issue from the policy. */
void eg_write_visa(EgCrossing *crossing, const char *id, const EgVisa *terms);

/* Whether such terms make a visa, so that a mistake shows before a chip is read. Fails with
 * EG_ERROR_USAGE. */
bool eg_write_check_terms(const EgVisa *terms, EgDate today, GError **error);
/* Fills in the fields of a visa that say whose it is. */
void eg_write_name_holder(EgVisa *visa, const EgMrz *holder);

/* With its signature, it must fit the largest file that egate reads. */
#define EG_MAX_BIOMETRIC_DATA (EG_MAX_FILE_SIZE - 1024)

/* Writes and activates EF.Biometrics `number`, or with 0 the first that is free. */
void eg_write_biometric(EgCrossing *crossing, const char *id, unsigned number, EgSpan data);
