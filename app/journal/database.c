/* Opening and making a journal, and its transactions. */
#include "app/journal/database.h"

#include "reader/base/error.h"
#include "reader/base/file.h"
#include "reader/crypto/random.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define APPLICATION_ID 1162299986 /* "EGJR" */
#define KEY_SIZE ((size_t)32)
#define BUSY_MILLISECONDS 5000

static const char schema[] =
    "CREATE TABLE entries (number INTEGER PRIMARY KEY, time INTEGER NOT NULL, lane TEXT NOT NULL,"
    "  crossing TEXT NOT NULL, event TEXT NOT NULL, pseudonym TEXT NOT NULL,"
    "  subject TEXT NOT NULL, result TEXT NOT NULL, record INTEGER NOT NULL,"
    "  digest TEXT NOT NULL, detail TEXT NOT NULL, hash TEXT NOT NULL) STRICT;"
    "CREATE INDEX entries_by_crossing ON entries (crossing);"
    "CREATE INDEX entries_by_pseudonym ON entries (pseudonym);"
    "CREATE TABLE head (number INTEGER NOT NULL, hash TEXT NOT NULL, key_check TEXT NOT NULL,"
    "  probes INTEGER NOT NULL) STRICT;"
    "INSERT INTO head VALUES (0, '', '', 0);"
    "PRAGMA application_id = " G_STRINGIFY(APPLICATION_ID) ";"
                                                           "PRAGMA user_version = " G_STRINGIFY(
                                                               EG_JOURNAL_FORMAT) ";";

bool eg_journal_fail(const EgJournal *journal, GError **error)
{
    int code = sqlite3_errcode(journal->database);
    const char *cure = "Check its permissions and the free space on its disk.";
    if (code == SQLITE_BUSY)
        cure = "Close the program that holds it.";
    else if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR)
        cure = "Restore it from a backup, or move it away to start a new one.";
    return eg_fail(error, EG_ERROR_STORAGE, "The journal %s cannot be used: %s. %s", journal->path,
                   sqlite3_errmsg(journal->database), cure);
}

bool eg_journal_run(EgJournal *journal, const char *sql, GError **error)
{
    return sqlite3_exec(journal->database, sql, NULL, NULL, NULL) == SQLITE_OK ||
           eg_journal_fail(journal, error);
}

sqlite3_stmt *eg_journal_prepare(EgJournal *journal, const char *sql, GError **error)
{
    sqlite3_stmt *statement = NULL;
    if (sqlite3_prepare_v2(journal->database, sql, -1, &statement, NULL) != SQLITE_OK)
        eg_journal_fail(journal, error);
    return statement;
}

sqlite3_stmt *eg_journal_row(EgJournal *journal, const char *sql, GError **error)
{
    g_autoptr(sqlite3_stmt) statement = eg_journal_prepare(journal, sql, error);
    if (!statement)
        return NULL;
    int result = sqlite3_step(statement);
    if (result == SQLITE_DONE)
        return eg_fail_null(error, EG_ERROR_MALFORMED,
                            "The journal %s has lost its head. Restore it from a backup.",
                            journal->path);
    return result == SQLITE_ROW || eg_journal_fail(journal, error) ? g_steal_pointer(&statement)
                                                                   : NULL;
}

const char *eg_journal_text(sqlite3_stmt *row, int column)
{
    const char *text = (const char *)sqlite3_column_text(row, column);
    return text ? text : "";
}

bool eg_journal_begin_writing(EgJournal *journal, GError **error)
{
    /* SQLite would go on writing into a file that no longer has a name. */
    int moved = 0;
    sqlite3_file_control(journal->database, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
    if (moved)
        return eg_fail(error, EG_ERROR_STORAGE,
                       "The journal %s was moved or removed while in use. Put it back, or start "
                       "egate again.",
                       journal->path);
    return eg_journal_run(journal, "BEGIN IMMEDIATE", error);
}

bool eg_journal_finish(EgJournal *journal, bool well, GError **error)
{
    if (well && eg_journal_run(journal, "COMMIT", error))
        return true;
    eg_journal_run(journal, "ROLLBACK", NULL);
    return false;
}

static bool check_format(EgJournal *self, bool *is_blank, GError **error)
{
    g_autoptr(sqlite3_stmt) row =
        eg_journal_row(self,
                       "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) "
                       "FROM pragma_application_id, pragma_user_version",
                       error);
    if (!row)
        return false;
    if (is_blank && sqlite3_column_int(row, 2) == 0) {
        *is_blank = true;
        return true;
    }
    if (sqlite3_column_int(row, 0) != APPLICATION_ID)
        return eg_fail(error, EG_ERROR_STORAGE, "%s is not a journal of egate. Check the path.",
                       self->path);
    return sqlite3_column_int(row, 1) <= EG_JOURNAL_FORMAT ||
           eg_fail(error, EG_ERROR_UNSUPPORTED,
                   "The journal %s has format %d, and this egate knows only %d. Upgrade egate.",
                   self->path, sqlite3_column_int(row, 1), EG_JOURNAL_FORMAT);
}

static EgJournal *connect_to(const char *path, const char *lane, bool *is_blank, GError **error)
{
    g_autoptr(EgJournal) self = g_new0(EgJournal, 1);
    self->path = g_strdup(path);
    self->lane = g_strdup(lane ? lane : g_get_host_name());
    /* An absolute path is never taken for a URI or for ":memory:". */
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    if (sqlite3_open_v2(absolute, &self->database, SQLITE_OPEN_READWRITE, NULL) != SQLITE_OK) {
        eg_journal_fail(self, error);
        return NULL;
    }
    sqlite3_busy_timeout(self->database, BUSY_MILLISECONDS);
    if (!check_format(self, is_blank, error) ||
        !eg_journal_run(self, "PRAGMA synchronous = FULL; PRAGMA secure_delete = ON", error))
        return NULL;
    return g_steal_pointer(&self);
}

/* With a write-ahead log, a long export does not hold the lanes up. */
static bool create_tables(EgJournal *self, GError **error)
{
    return eg_journal_run(self, "PRAGMA journal_mode = WAL", error) &&
           eg_journal_begin_writing(self, error) &&
           eg_journal_finish(self, eg_journal_run(self, schema, error), error);
}

/* Under another key, no passport would be known again, and no open intent settled. */
static bool load_key(EgJournal *self, GError **error)
{
    g_autofree char *path = g_strconcat(self->path, ".key", NULL);
    g_autoptr(sqlite3_stmt) head = eg_journal_row(self, "SELECT key_check FROM head", error);
    if (!head)
        return false;
    g_autofree char *expected = g_strdup(eg_journal_text(head, 0));
    sqlite3_reset(head);
    if (!expected[0] && !g_file_test(path, G_FILE_TEST_EXISTS)) {
        g_autoptr(GBytes) fresh = eg_random_bytes(NULL, KEY_SIZE);
        if (!eg_file_save(path, eg_span(fresh), error))
            return false;
    }
    self->key = eg_file_load(path, KEY_SIZE, NULL);
    if (eg_span(self->key).size != KEY_SIZE ||
        (expected[0] && strcmp(expected, eg_journal_pseudonym(self, "").text) != 0))
        return eg_fail(error, EG_ERROR_STORAGE,
                       "%s is missing, unreadable or not this journal's key. Restore it, or move "
                       "journal and key away to start new ones.",
                       path);
    g_autofree char *sql =
        g_strdup_printf("UPDATE head SET key_check = '%s'", eg_journal_pseudonym(self, "").text);
    return expected[0] || eg_journal_run(self, sql, error);
}

static EgJournal *open_or_make(const char *path, const char *lane, GError **error)
{
    bool is_blank = false;
    if (!g_file_test(path, G_FILE_TEST_EXISTS) && !eg_file_save(path, EG_NO_BYTES, error))
        return NULL;
    g_autoptr(EgJournal) self = connect_to(path, lane, &is_blank, error);
    if (!self || (is_blank && !create_tables(self, error)) || !load_key(self, error))
        return NULL;
    return g_steal_pointer(&self);
}

EgJournal *eg_journal_open(const char *path, const char *lane, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    int lock = g_mkdir_with_parents(folder, 0700) == 0 ? open(folder, O_RDONLY | O_CLOEXEC) : -1;
    if (lock < 0)
        return eg_fail_null(error, EG_ERROR_STORAGE,
                            "Cannot open the journal's folder %s: %s. Choose a place that you can "
                            "write to.",
                            folder, g_strerror(errno));
    /* Lanes that start together must agree on one file and one key. */
    flock(lock, LOCK_EX);
    EgJournal *self = open_or_make(path, lane, error);
    close(lock);
    return self;
}

EgJournal *eg_journal_open_existing(const char *path, GError **error)
{
    if (access(path, F_OK) != 0 && errno == ENOENT)
        return eg_fail_null(error, EG_ERROR_NOT_FOUND,
                            "There is no journal at %s. The first crossing makes it; name another "
                            "with --journal or --config.",
                            path);
    return connect_to(path, NULL, NULL, error);
}

void eg_journal_free(EgJournal *journal)
{
    if (!journal)
        return;
    sqlite3_close(journal->database);
    eg_bytes_clear(&journal->key);
    g_free(journal->path);
    g_free(journal->lane);
    g_free(journal);
}

bool eg_journal_check(EgJournal *journal, GError **error)
{
    return eg_journal_begin_writing(journal, error) &&
           eg_journal_finish(journal,
                             eg_journal_run(journal, "UPDATE head SET probes = probes + 1", error),
                             error);
}
