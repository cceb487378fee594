/* The chain of hashes: verifying it, and cutting its old end off so that it still verifies. */
#include "app/journal/database.h"

#include "reader/base/error.h"

#include <inttypes.h>
#include <string.h>

#define CURE "Keep the file as evidence, and compare it with a backup."

static bool follow(const EgJournalEntry *entry, void *data, GError **error)
{
    EgJournalSummary *so_far = data;
    if (entry->number != so_far->last + 1)
        return eg_fail(error, EG_ERROR_MALFORMED,
                       "Entry %" PRId64 " of the journal is missing or out of place. " CURE,
                       so_far->last + 1);
    if (strcmp(entry->hash, eg_journal_entry_hash(so_far->head, entry).text) != 0)
        return eg_fail(error, EG_ERROR_MALFORMED,
                       "Entry %" PRId64 " of the journal was changed. " CURE, entry->number);
    so_far->entries++;
    so_far->last = entry->number;
    g_strlcpy(so_far->head, entry->hash, sizeof so_far->head);
    return true;
}

/* The newest pruning names the last entry that it removed, and is itself in the chain. */
static bool find_start(EgJournal *journal, EgJournalSummary *summary, GError **error)
{
    g_autoptr(sqlite3_stmt) start = eg_journal_row(
        journal,
        "SELECT record, digest, max(number) FROM entries WHERE event = '" EG_EVENT_PRUNE "'",
        error);
    if (!start)
        return false;
    *summary = (EgJournalSummary){.last = sqlite3_column_int64(start, 0)};
    g_strlcpy(summary->head, eg_journal_text(start, 1), sizeof summary->head);
    return summary->last < INT64_MAX ||
           eg_fail(error, EG_ERROR_MALFORMED, "The journal's last pruning was changed. " CURE);
}

static bool check_head(EgJournal *journal, const EgJournalSummary *summary, GError **error)
{
    g_autoptr(sqlite3_stmt) head = eg_journal_row(journal, "SELECT number, hash FROM head", error);
    return head && ((sqlite3_column_int64(head, 0) == summary->last &&
                     strcmp(eg_journal_text(head, 1), summary->head) == 0) ||
                    eg_fail(error, EG_ERROR_MALFORMED,
                            "The journal ends with entry %" PRId64 ", which is not the one that "
                            "was written last (%lld). " CURE,
                            summary->last, sqlite3_column_int64(head, 0)));
}

bool eg_journal_verify(EgJournal *journal, EgJournalSummary *summary, GError **error)
{
    /* One transaction sees one state of the file, whatever the lanes add meanwhile. */
    if (!eg_journal_run(journal, "BEGIN", error))
        return false;
    bool whole = find_start(journal, summary, error) &&
                 eg_journal_each(journal, &(EgJournalFilter){0}, follow, summary, error) &&
                 check_head(journal, summary, error);
    return eg_journal_finish(journal, whole, error);
}

bool eg_journal_verify_noted(EgJournal *journal, int64_t number, const char *hash, GError **error)
{
    g_autofree char *sql = g_strdup_printf(
        "SELECT (SELECT hash FROM entries WHERE number = %" PRId64 "), min(number) FROM entries",
        number);
    g_autoptr(sqlite3_stmt) row = eg_journal_row(journal, sql, error);
    if (!row)
        return false;
    if (number < sqlite3_column_int64(row, 1))
        return eg_fail(error, EG_ERROR_NOT_FOUND,
                       "Entry %" PRId64 " has been pruned. Give a head that was noted later.",
                       number);
    return (hash[0] && g_ascii_strcasecmp(eg_journal_text(row, 0), hash) == 0) ||
           eg_fail(error, EG_ERROR_MALFORMED,
                   "The journal has no entry %" PRId64 " with the noted hash, so it was cut short "
                   "or rewritten. " CURE,
                   number);
}

/* Only the start of the chain can go: all up to the last old entry before the first young one. An
 * entry from the future, left by a wrong clock, goes with its neighbours and blocks nothing. */
static bool remove_old(EgJournal *journal, EgTime before, EgTime now, int64_t *removed,
                       GError **error)
{
    g_autofree char *find = g_strdup_printf(
        "SELECT max(number), hash, count(*) FROM entries WHERE number <= ("
        "  SELECT max(number) FROM entries WHERE time < %" PRId64 " AND number < coalesce(("
        "    SELECT min(number) FROM entries WHERE time BETWEEN %" PRId64 " AND %" PRId64
        "  ), %" PRId64 "))",
        before, before, now, INT64_MAX);
    g_autoptr(sqlite3_stmt) last = eg_journal_row(journal, find, error);
    if (!last)
        return false;
    *removed = sqlite3_column_int64(last, 2);
    g_autofree char *hash = g_strdup(eg_journal_text(last, 1));
    g_autofree char *detail = g_strdup_printf("Removed %" PRId64 " entries from before %s.",
                                              *removed, eg_time_text(before).text);
    EgJournalEntry entry = {
        .time = now,
        .event = EG_EVENT_PRUNE,
        .record = sqlite3_column_int64(last, 0),
        .digest = hash,
        .detail = detail,
    };
    sqlite3_reset(last);
    g_autofree char *delete =
        g_strdup_printf("DELETE FROM entries WHERE number <= %" PRId64, entry.record);
    return *removed == 0 ||
           (eg_journal_run(journal, delete, error) && eg_journal_append(journal, &entry, error));
}

bool eg_journal_prune(EgJournal *journal, EgTime before, EgTime now, int64_t *removed,
                      GError **error)
{
    /* Pruning a broken chain would destroy the evidence. */
    EgJournalSummary summary;
    return eg_journal_verify(journal, &summary, error) &&
           eg_journal_begin_writing(journal, error) &&
           eg_journal_finish(journal, remove_old(journal, before, now, removed, error), error) &&
           eg_journal_run(journal, "PRAGMA wal_checkpoint(TRUNCATE)", error);
}
