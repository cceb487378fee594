/* The store's SQLite file, and on top of it the database in memory that holds --trust.
 *
 * The file is never changed in place. A change is made in a copy, which then takes its name:
 * readers need no right to write and never wait, and a killed import leaves the old file as it was.
 */
#pragma once

#include "reader/base/bytes.h"

#include <sqlite3.h>

typedef struct EgStore EgStore;

/* For reading. With no folder, or no file in it, the store is empty. */
EgStore *eg_store_open(const char *folder, GError **error);
/* Lets changes be made in memory, on top of a store that is open for reading. */
void eg_store_add_overlay(EgStore *store);
/* Whether the file is no longer the one that was opened. */
bool eg_store_is_outdated(const EgStore *store);

/* For changing; waits for any other change to end. All is dropped unless it is committed. */
EgStore *eg_store_begin(const char *folder, GError **error);
bool eg_store_commit(EgStore *store, GError **error);

void eg_store_free(EgStore *store);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgStore, eg_store_free)

/* A statement that fails yields no rows, and its error sticks to the store. Whoever concludes
 * anything from rows that are not there must ask this afterwards. */
bool eg_store_is_sound(const EgStore *store, GError **error);

/* A parameter: text, else bytes, else the number. */
typedef struct {
    const char *text;
    EgSpan bytes;
    int64_t number;
} EgParameter;

#define EG_PARAMETERS(...) ((const EgParameter[]){__VA_ARGS__})

#define EG_STORE_LAYERS 2

/* Starts as `g_auto(EgRows) rows = eg_store_select(...)`. */
typedef struct {
    EgStore *store;
    const char *sql;
    sqlite3_stmt *statements[EG_STORE_LAYERS];
    size_t layer;
} EgRows;

/* Runs on each layer in turn, so joins, groups and orders hold within a layer only. `sql` is a
 * literal, with as many parameters as there are values. */
EgRows eg_store_select(EgStore *store, const char *sql, const EgParameter *values);
/* On the top layer alone: the one that can be changed. */
EgRows eg_store_select_top(EgStore *store, const char *sql, const EgParameter *values);
bool eg_rows_next(EgRows *rows);
const char *eg_rows_text(const EgRows *rows, int column); /* empty for NULL */
EgSpan eg_rows_bytes(const EgRows *rows, int column);
int64_t eg_rows_number(const EgRows *rows, int column);
/* Whether the row is in the file under an overlay, where it cannot be changed. */
bool eg_rows_are_fixed(const EgRows *rows);
void eg_rows_clear(EgRows *rows);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgRows, eg_rows_clear)

bool eg_store_has(EgStore *store, const char *sql, const EgParameter *values);
/* Runs on the top layer. Returns the number of rows changed. */
unsigned eg_store_change(EgStore *store, const char *sql, const EgParameter *values);
int64_t eg_store_last_id(const EgStore *store);
