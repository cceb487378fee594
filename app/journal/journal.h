/* What each lane did, in SQLite: durable, hash-chained, and free of personal data. Several lanes
 * and processes may share one file; one thread uses an EgJournal at a time. docs/journal.md has
 * the format. Crossings and writes are journalled through app/write/write.h. */
#pragma once

#include "reader/base/bytes.h"
#include "reader/base/date.h"

#define EG_JOURNAL_FORMAT 1

typedef struct EgJournal EgJournal;

/* Opens a journal for writing, and makes it, its folder and its pseudonym key (`path`.key) if they
 * are missing. `lane` is put on each new entry; NULL means the host's name. Fails with
 * EG_ERROR_STORAGE, or _UNSUPPORTED if the format is newer. */
EgJournal *eg_journal_open(const char *path, const char *lane, GError **error);
/* For reading and pruning; needs no key and makes nothing. EG_ERROR_NOT_FOUND if there is none. */
EgJournal *eg_journal_open_existing(const char *path, GError **error);
void eg_journal_free(EgJournal *journal);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgJournal, eg_journal_free)

/* Whether an entry could be added now. Quick enough to ask between crossings. */
bool eg_journal_check(EgJournal *journal, GError **error);

/* An officer's or a face matcher's word on a crossing, by its id (see write.h). `who`
 * and `reason` (which may be NULL) are stored as given: keep the traveller's data out of them. */
bool eg_journal_add_decision(EgJournal *journal, const char *crossing, EgTime at, bool admitted,
                             const char *who, const char *reason, GError **error);

/* Walks the whole chain. Fails with EG_ERROR_MALFORMED, naming the first entry that is wrong. */
typedef struct {
    int64_t entries;
    int64_t last;  /* the newest entry's number */
    char head[65]; /* and its hash */
} EgJournalSummary;
bool eg_journal_verify(EgJournal *journal, EgJournalSummary *summary, GError **error);

/* Removes the entries from before `before`, and journals that it did. */
bool eg_journal_prune(EgJournal *journal, EgTime before, EgTime now, int64_t *removed,
                      GError **error);
