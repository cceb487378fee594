/* The journal's SQLite file, as the files of app/journal/ share it. */
#pragma once

#include "app/journal/entries.h"

#include <sqlite3.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sqlite3_stmt, sqlite3_finalize)

struct EgJournal {
    sqlite3 *database;
    char *path;
    char *lane;
    GBytes *key; /* NULL after eg_journal_open_existing */
};

/* Turns SQLite's last error into one that names the file and the cure. Returns false. */
bool eg_journal_fail(const EgJournal *journal, GError **error);

bool eg_journal_run(EgJournal *journal, const char *sql, GError **error);
sqlite3_stmt *eg_journal_prepare(EgJournal *journal, const char *sql, GError **error);
/* The statement, standing on its first row. A query that has none means a damaged journal. */
sqlite3_stmt *eg_journal_row(EgJournal *journal, const char *sql, GError **error);
const char *eg_journal_text(sqlite3_stmt *row, int column); /* never NULL */

/* Begins a transaction, once it is the turn of this lane. */
bool eg_journal_begin_writing(EgJournal *journal, GError **error);
/* Commits if all is `well`, and otherwise rolls back. */
bool eg_journal_finish(EgJournal *journal, bool well, GError **error);

/* eg_journal_add inside a transaction. */
bool eg_journal_append(EgJournal *journal, const EgJournalEntry *entry, GError **error);
EgJournalDigest eg_journal_entry_hash(const char *previous_hash, const EgJournalEntry *entry);
