/* Entries and exits as one history. They lie in two files and carry a date but no time, so their
 * order within a day has to be worked out; docs/lds2.md says how. */
#pragma once

#include "app/policy/policy.h"

/* Of `const EgTravelFinding *`, oldest first: every record, whatever its result. Borrows from the
 * findings. */
GPtrArray *eg_history_new(const EgFindings *findings);

/* The "result of inspection" of a new record, which states its place among the others: "ENTRY 3
 * AFTER EXIT 2". `number` is its own, and `others` the count of records in the other file. */
void eg_history_mark(EgRecordFile file, unsigned number, unsigned others, EgLds2Text result);

/* The newest record of all if it is one of this State in this file, else NULL. */
const EgTravelFinding *eg_history_ends_with(const GPtrArray *history, EgRecordFile file,
                                            const char *state);

/* The record that a stamp in this file at this time would repeat, or NULL: the newest of all, if
 * it is the same stamp of the lane's State and of this day. A record has no time, so one of the day
 * before counts for `repeat_minutes` after midnight. */
const EgTravelFinding *eg_history_repeat(const GPtrArray *history, EgRecordFile file,
                                         const EgPolicy *policy, EgTime at);

/* Whether the record is authentic and of this State. */
bool eg_history_counts(const EgTravelFinding *finding, const char *state);

/* The last day of the stay that the authentic record at `index` shows. An entry's lasts until the
 * next authentic record of any State, or else until today. */
EgDate eg_history_stay_end(const GPtrArray *history, guint index, EgDate today);

/* The days from `first` to `last` on which authentic records put the holder in the State. The days
 * of entry and of exit both count. */
unsigned eg_history_days(const GPtrArray *history, const char *state, EgDate first, EgDate last);
