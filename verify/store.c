#include "verify/store.h"

#include "reader/base/error.h"
#include "verify/trust.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <glib/gstdio.h>
#include <sys/file.h>

#define APPLICATION_ID 1701270611 /* "egTS" */
#define APPLICATION_ID_TEXT G_STRINGIFY(APPLICATION_ID)
#define FORMAT_TEXT G_STRINGIFY(EG_STORE_FORMAT)

/* docs/trust-store.md describes the tables. */
static const char schema[] =
    "CREATE TABLE source (id INTEGER PRIMARY KEY, kind INTEGER NOT NULL, name TEXT NOT NULL,"
    " fingerprint TEXT NOT NULL UNIQUE, state TEXT NOT NULL, family TEXT NOT NULL,"
    " authority TEXT NOT NULL, authority_since INTEGER NOT NULL, founding INTEGER NOT NULL,"
    " named INTEGER NOT NULL, issued INTEGER NOT NULL, due INTEGER NOT NULL,"
    " sequence INTEGER NOT NULL, imported INTEGER NOT NULL, count INTEGER NOT NULL, signer BLOB);"
    "CREATE INDEX source_state ON source (state, kind);"
    "CREATE INDEX source_authority ON source (authority);"

    "CREATE TABLE anchor (source INTEGER NOT NULL REFERENCES source ON DELETE CASCADE,"
    " fingerprint TEXT NOT NULL, state TEXT NOT NULL, key TEXT NOT NULL, key_id TEXT NOT NULL,"
    " subject TEXT NOT NULL, family TEXT NOT NULL, issuer_family TEXT NOT NULL,"
    " serial TEXT NOT NULL, is_link INTEGER NOT NULL, not_before INTEGER NOT NULL,"
    " not_after INTEGER NOT NULL, subject_text TEXT NOT NULL, certificate BLOB NOT NULL,"
    " UNIQUE (source, fingerprint));"
    "CREATE INDEX anchor_subject ON anchor (subject, key_id, key);"
    "CREATE INDEX anchor_key ON anchor (key);"
    "CREATE INDEX anchor_family ON anchor (family, issuer_family);"
    "CREATE INDEX anchor_issuer ON anchor (issuer_family, family);"

    "CREATE TABLE signer (source INTEGER NOT NULL REFERENCES source ON DELETE CASCADE,"
    " fingerprint TEXT NOT NULL UNIQUE, state TEXT NOT NULL, issuer TEXT NOT NULL,"
    " serial TEXT NOT NULL, key_id TEXT NOT NULL, certificate BLOB NOT NULL);"
    "CREATE INDEX signer_source ON signer (source, state);"
    "CREATE INDEX signer_serial ON signer (serial, issuer);"
    "CREATE INDEX signer_key_id ON signer (key_id);"

    "CREATE TABLE revoked (source INTEGER NOT NULL REFERENCES source ON DELETE CASCADE,"
    " serial TEXT NOT NULL, PRIMARY KEY (source, serial)) WITHOUT ROWID;"

    "CREATE TABLE deviation (source INTEGER NOT NULL REFERENCES source ON DELETE CASCADE,"
    " entry INTEGER NOT NULL, signer TEXT NOT NULL, code TEXT NOT NULL,"
    " first_issued INTEGER NOT NULL, last_issued INTEGER NOT NULL, by_number INTEGER NOT NULL,"
    " type TEXT NOT NULL, data_groups INTEGER NOT NULL, description TEXT NOT NULL);"
    "CREATE INDEX deviation_signer ON deviation (signer);"

    "CREATE TABLE deviation_number (source INTEGER NOT NULL REFERENCES source ON DELETE CASCADE,"
    " entry INTEGER NOT NULL, number TEXT NOT NULL, PRIMARY KEY (source, entry, number))"
    " WITHOUT ROWID;";

static const char marks[] =
    "PRAGMA application_id = " APPLICATION_ID_TEXT "; PRAGMA user_version = " FORMAT_TEXT;

/* A draft needs no journal: it is either renamed whole or thrown away. */
static const char draft_settings[] = "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;"
                                     "PRAGMA foreign_keys = ON; PRAGMA cache_size = -65536; BEGIN";

typedef struct {
    sqlite3 *database;
    GHashTable *idle; /* prepared statements, by the address of their SQL */
} Layer;

struct EgStore {
    Layer layers[EG_STORE_LAYERS]; /* the file first */
    size_t count;
    char *path;
    struct stat seen; /* all zero if there was no file */
    char *draft;
    int lock; /* the folder, during a change */
    GError *fault;
};

static void check(EgStore *store, int status)
{
    if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE || store->fault)
        return;
    bool damaged = status == SQLITE_CORRUPT || status == SQLITE_NOTADB || status == SQLITE_ERROR;
    g_set_error(&store->fault, EG_ERROR, EG_ERROR_STORAGE,
                "The trust store %s cannot be used: %s. %s",
                store->path ? store->path : "in memory", sqlite3_errstr(status),
                damaged ? "Restore it from a copy, or move it away and import again."
                        : "Check its permissions and the free space.");
}

bool eg_store_is_sound(const EgStore *store, GError **error)
{
    if (store->fault)
        g_propagate_error(error, g_error_copy(store->fault));
    return !store->fault;
}

static void finalize(void *statement)
{
    sqlite3_finalize(statement);
}

static void add_layer(EgStore *store, const char *path, int flags)
{
    Layer *layer = &store->layers[store->count++];
    layer->idle = g_hash_table_new_full(NULL, NULL, NULL, finalize);
    check(store, sqlite3_open_v2(path, &layer->database, flags | SQLITE_OPEN_NOMUTEX, NULL));
}

static void close_layers(EgStore *store)
{
    while (store->count > 0) {
        Layer *layer = &store->layers[--store->count];
        g_hash_table_unref(layer->idle);
        check(store, sqlite3_close(layer->database));
    }
}

static void run(EgStore *store, const char *script)
{
    if (!store->fault)
        check(store,
              sqlite3_exec(store->layers[store->count - 1].database, script, NULL, NULL, NULL));
}

static int64_t pragma(EgStore *store, const char *sql)
{
    g_auto(EgRows) rows = eg_store_select(store, sql, NULL);
    return eg_rows_next(&rows) ? eg_rows_number(&rows, 0) : 0;
}

static bool has_our_format(EgStore *store, GError **error)
{
    int64_t application = pragma(store, "PRAGMA application_id");
    int64_t format = pragma(store, "PRAGMA user_version");
    if (!eg_store_is_sound(store, error))
        return false;
    if (application != APPLICATION_ID || format < 1)
        return eg_fail(
            error, EG_ERROR_STORAGE,
            "%s is not a trust store. Restore it from a copy, or move it away and import "
            "again.",
            store->path);
    if (format > EG_STORE_FORMAT)
        return eg_fail(error, EG_ERROR_UNSUPPORTED,
                       "The trust store %s has format %" G_GINT64_FORMAT ", and this egate knows "
                       "format %d. Upgrade egate, or import into another folder.",
                       store->path, format, EG_STORE_FORMAT);
    return true;
}

EgStore *eg_store_open(const char *folder, GError **error)
{
    g_autoptr(EgStore) store = g_new0(EgStore, 1);
    store->lock = -1;
    if (!folder)
        return g_steal_pointer(&store);
    g_autofree char *absolute = g_canonicalize_filename(folder, NULL);
    store->path = g_build_filename(absolute, EG_STORE_FILE, NULL);
    if (stat(store->path, &store->seen) == 0) {
        add_layer(store, store->path, SQLITE_OPEN_READONLY);
        return has_our_format(store, error) ? g_steal_pointer(&store) : NULL;
    }
    if (errno == ENOENT)
        return g_steal_pointer(&store);
    return eg_fail_null(error, EG_ERROR_STORAGE,
                        "Cannot open the trust store in %s: %s. Name a folder that you may read.",
                        folder, g_strerror(errno));
}

void eg_store_add_overlay(EgStore *store)
{
    add_layer(store, ":memory:", SQLITE_OPEN_READWRITE);
    run(store, draft_settings);
    run(store, schema);
}

bool eg_store_is_outdated(const EgStore *store)
{
    struct stat now = {0};
    if (store->path)
        (void)stat(store->path, &now);
    return now.st_ino != store->seen.st_ino || now.st_size != store->seen.st_size ||
           now.st_mtim.tv_sec != store->seen.st_mtim.tv_sec ||
           now.st_mtim.tv_nsec != store->seen.st_mtim.tv_nsec;
}

static bool cannot_write(const char *path, const char *cause, GError **error)
{
    return eg_fail(error, EG_ERROR_STORAGE,
                   "Cannot write the trust store %s: %s. Check the permissions and the free "
                   "space, or choose another folder with --store.",
                   path, cause);
}

static bool make_draft(EgStore *store, GError **error)
{
    bool exists = store->count > 0;
    close_layers(store);
    store->draft = g_strconcat(store->path, ".new", NULL);
    (void)g_unlink(store->draft); /* of a change that was killed */

    g_autoptr(GFile) from = g_file_new_for_path(store->path);
    g_autoptr(GFile) to = g_file_new_for_path(store->draft);
    g_autoptr(GError) cause = NULL;
    if (exists && !g_file_copy(from, to, G_FILE_COPY_NONE, NULL, NULL, NULL, &cause))
        return cannot_write(store->path, cause->message, error);
    /* A lane that could read the store before root changed it can still do so. */
    if (exists && geteuid() == 0 &&
        chown(store->draft, store->seen.st_uid, store->seen.st_gid) != 0)
        return cannot_write(store->path, g_strerror(errno), error);

    add_layer(store, store->draft, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    run(store, draft_settings);
    if (!exists) {
        run(store, schema);
        run(store, marks);
    }
    return eg_store_is_sound(store, error);
}

EgStore *eg_store_begin(const char *folder, GError **error)
{
    int lock = g_mkdir_with_parents(folder, 0755) == 0
                   ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC)
                   : -1;
    bool locked = lock >= 0 && access(folder, W_OK) == 0 && flock(lock, LOCK_EX) == 0;
    if (!locked)
        cannot_write(folder, g_strerror(errno), error);
    g_autoptr(EgStore) store = locked ? eg_store_open(folder, error) : NULL;
    if (!store) {
        if (lock >= 0)
            close(lock);
        return NULL;
    }
    store->lock = lock;
    return make_draft(store, error) ? g_steal_pointer(&store) : NULL;
}

bool eg_store_commit(EgStore *store, GError **error)
{
    run(store, "COMMIT");
    close_layers(store);
    if (!eg_store_is_sound(store, error))
        return false;
    int draft = open(store->draft, O_RDONLY | O_CLOEXEC);
    bool done = draft >= 0 && fsync(draft) == 0 && rename(store->draft, store->path) == 0 &&
                fsync(store->lock) == 0;
    int cause = errno;
    if (draft >= 0)
        close(draft);
    return done || cannot_write(store->path, g_strerror(cause), error);
}

void eg_store_free(EgStore *store)
{
    close_layers(store);
    if (store->draft)
        (void)g_unlink(store->draft);
    if (store->lock >= 0)
        close(store->lock);
    g_clear_error(&store->fault);
    g_free(store->draft);
    g_free(store->path);
    g_free(store);
}

static int bind(sqlite3_stmt *statement, int index, const EgParameter *value)
{
    if (value->text)
        return sqlite3_bind_text(statement, index, value->text, -1, SQLITE_TRANSIENT);
    if (value->bytes.data)
        return sqlite3_bind_blob64(statement, index, value->bytes.data, value->bytes.size,
                                   SQLITE_TRANSIENT);
    return sqlite3_bind_int64(statement, index, value->number);
}

static EgRows start(EgStore *store, size_t first_layer, const char *sql, const EgParameter *values)
{
    EgRows rows = {.store = store, .sql = sql, .layer = first_layer};
    for (size_t i = first_layer; i < store->count && !store->fault; i++) {
        sqlite3_stmt *statement = g_hash_table_lookup(store->layers[i].idle, sql);
        if (!g_hash_table_steal(store->layers[i].idle, sql))
            check(store, sqlite3_prepare_v2(store->layers[i].database, sql, -1, &statement, NULL));
        for (int n = 0; values && n < sqlite3_bind_parameter_count(statement); n++)
            check(store, bind(statement, n + 1, &values[n]));
        rows.statements[i] = statement;
    }
    return rows;
}

EgRows eg_store_select(EgStore *store, const char *sql, const EgParameter *values)
{
    return start(store, 0, sql, values);
}

EgRows eg_store_select_top(EgStore *store, const char *sql, const EgParameter *values)
{
    return start(store, store->count - 1, sql, values);
}

bool eg_rows_next(EgRows *rows)
{
    for (; rows->layer < rows->store->count && !rows->store->fault; rows->layer++) {
        int status = sqlite3_step(rows->statements[rows->layer]);
        if (status == SQLITE_ROW)
            return true;
        check(rows->store, status);
    }
    return false;
}

const char *eg_rows_text(const EgRows *rows, int column)
{
    const unsigned char *text = sqlite3_column_text(rows->statements[rows->layer], column);
    return text ? (const char *)text : "";
}

EgSpan eg_rows_bytes(const EgRows *rows, int column)
{
    sqlite3_stmt *statement = rows->statements[rows->layer];
    const uint8_t *data = sqlite3_column_blob(statement, column);
    return (EgSpan){data, (size_t)sqlite3_column_bytes(statement, column)};
}

int64_t eg_rows_number(const EgRows *rows, int column)
{
    return sqlite3_column_int64(rows->statements[rows->layer], column);
}

bool eg_rows_are_fixed(const EgRows *rows)
{
    return rows->layer + 1 < rows->store->count;
}

void eg_rows_clear(EgRows *rows)
{
    for (size_t i = 0; i < EG_STORE_LAYERS; i++) {
        sqlite3_stmt *statement = g_steal_pointer(&rows->statements[i]);
        if (statement) {
            sqlite3_reset(statement);
            g_hash_table_insert(rows->store->layers[i].idle, (char *)rows->sql, statement);
        }
    }
}

bool eg_store_has(EgStore *store, const char *sql, const EgParameter *values)
{
    g_auto(EgRows) rows = eg_store_select(store, sql, values);
    return eg_rows_next(&rows);
}

unsigned eg_store_change(EgStore *store, const char *sql, const EgParameter *values)
{
    g_auto(EgRows) rows = eg_store_select_top(store, sql, values);
    eg_rows_next(&rows);
    return store->fault ? 0 : (unsigned)sqlite3_changes(store->layers[store->count - 1].database);
}

int64_t eg_store_last_id(const EgStore *store)
{
    return sqlite3_last_insert_rowid(store->layers[store->count - 1].database);
}
