/* The journal's entries, for app/write/ and `egate journal`. */
#pragma once

#include "app/journal/journal.h"

#define EG_EVENT_CROSSING "crossing"
#define EG_EVENT_INTENT "intent"
#define EG_EVENT_OUTCOME "outcome"
#define EG_EVENT_DECISION "decision"
#define EG_EVENT_PRUNE "prune"

/* The result of an outcome that leaves its intent open. The others are those of a report. */
#define EG_OUTCOME_UNKNOWN "unknown"

/* docs/journal.md says what each event puts where. Text that is NULL is stored as empty. */
typedef struct {
    int64_t number; /* given by the journal, like `lane` and `hash` */
    EgTime time;
    const char *lane;
    const char *crossing;
    const char *event;
    const char *pseudonym;
    const char *subject;
    const char *result;
    int64_t record;
    const char *digest;
    const char *detail;
    const char *hash;
} EgJournalEntry;

/* A hash or a pseudonym, in hexadecimal. */
typedef struct {
    char text[65];
} EgJournalDigest;

EgJournalDigest eg_journal_digest(EgSpan bytes);
/* Of the document that this MRZ information opens. Needs eg_journal_open. */
EgJournalDigest eg_journal_pseudonym(const EgJournal *journal, const char *mrz_information);

/* Once it returns, the entry survives a power cut. */
bool eg_journal_add(EgJournal *journal, const EgJournalEntry *entry, GError **error);

/* All zero matches every entry. */
typedef struct {
    const char *crossing;
    const char *pseudonym;
    EgTime since;
    EgTime until;  /* the first instant that is left out */
    unsigned last; /* only so many of the newest */
} EgJournalFilter;

/* The entry is borrowed for the call. Returning false stops the walk. */
typedef bool (*EgJournalFunc)(const EgJournalEntry *entry, void *data, GError **error);

/* Oldest first. `visit` must not change the journal. */
bool eg_journal_each(EgJournal *journal, const EgJournalFilter *filter, EgJournalFunc visit,
                     void *data, GError **error);

/* Where the newest entry's number and hash were noted elsewhere, this shows that the journal was
 * neither cut short nor rewritten up to that entry. */
bool eg_journal_verify_noted(EgJournal *journal, int64_t number, const char *hash, GError **error);
