/* Adding entries, and reading them. */
#include "app/journal/database.h"

#include "reader/base/error.h"
#include "reader/base/text.h"
#include "reader/crypto/hash.h"

#include <inttypes.h>
#include <openssl/hmac.h>
#include <string.h>

#define PSEUDONYM_SIZE ((size_t)16)

static EgJournalDigest in_hex(EgSpan bytes)
{
    EgJournalDigest digest;
    g_autofree char *hex = eg_span_to_hex(bytes);
    g_strlcpy(digest.text, hex, sizeof digest.text);
    return digest;
}

EgJournalDigest eg_journal_digest(EgSpan bytes)
{
    g_autoptr(GBytes) hash = eg_hash(EG_HASH_SHA256, bytes);
    return in_hex(eg_span(hash));
}

EgJournalDigest eg_journal_pseudonym(const EgJournal *journal, const char *mrz_information)
{
    EgSpan key = eg_span(journal->key);
    uint8_t mac[EVP_MAX_MD_SIZE];
    eg_must(HMAC(eg_hash_md(EG_HASH_SHA256), key.data, (int)key.size,
                 (const uint8_t *)mrz_information, strlen(mrz_information), mac, NULL));
    return in_hex((EgSpan){mac, PSEUDONYM_SIZE});
}

/* No text holds a line feed, so the lines say which text is which. */
EgJournalDigest eg_journal_entry_hash(const char *previous_hash, const EgJournalEntry *entry)
{
    g_autofree char *lines = g_strdup_printf(
        "%s\n%" PRId64 "\n%" PRId64 "\n%s\n%s\n%s\n%s\n%s\n%s\n%" PRId64 "\n%s\n%s\n",
        previous_hash, entry->number, entry->time, entry->lane, entry->crossing, entry->event,
        entry->pseudonym, entry->subject, entry->result, entry->record, entry->digest,
        entry->detail);
    return eg_journal_digest(eg_span_text(lines));
}

static bool insert(EgJournal *journal, const EgJournalEntry *entry, GError **error)
{
    g_autoptr(sqlite3_stmt) statement = eg_journal_prepare(
        journal,
        "INSERT INTO entries (lane, crossing, event, pseudonym, subject, result, digest, detail, "
        "hash, number, time, record) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        error);
    if (!statement)
        return false;
    const char *const texts[] = {entry->lane,      entry->crossing, entry->event,
                                 entry->pseudonym, entry->subject,  entry->result,
                                 entry->digest,    entry->detail,   entry->hash};
    int place = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        sqlite3_bind_text(statement, ++place, texts[i], -1, SQLITE_STATIC);
    sqlite3_bind_int64(statement, ++place, entry->number);
    sqlite3_bind_int64(statement, ++place, entry->time);
    sqlite3_bind_int64(statement, ++place, entry->record);
    return sqlite3_step(statement) == SQLITE_DONE || eg_journal_fail(journal, error);
}

bool eg_journal_append(EgJournal *journal, const EgJournalEntry *entry, GError **error)
{
    g_autoptr(sqlite3_stmt) head = eg_journal_row(journal, "SELECT number, hash FROM head", error);
    if (!head)
        return false;
    EgJournalEntry stored = *entry;
    stored.number = sqlite3_column_int64(head, 0) + 1;
    stored.lane = journal->lane;
    g_autoptr(GPtrArray) printable = g_ptr_array_new_with_free_func(g_free);
    const char **texts[] = {&stored.lane,    &stored.crossing, &stored.event,  &stored.pseudonym,
                            &stored.subject, &stored.result,   &stored.digest, &stored.detail};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_ptr_array_add(printable, eg_text_printable(eg_span_text(*texts[i] ? *texts[i] : "")));
        *texts[i] = printable->pdata[i];
    }
    EgJournalDigest hash = eg_journal_entry_hash(eg_journal_text(head, 1), &stored);
    stored.hash = hash.text;
    sqlite3_reset(head);
    g_autofree char *advance = g_strdup_printf("UPDATE head SET number = %" PRId64 ", hash = '%s'",
                                               stored.number, hash.text);
    return insert(journal, &stored, error) && eg_journal_run(journal, advance, error);
}

bool eg_journal_add(EgJournal *journal, const EgJournalEntry *entry, GError **error)
{
    return eg_journal_begin_writing(journal, error) &&
           eg_journal_finish(journal, eg_journal_append(journal, entry, error), error);
}

bool eg_journal_add_decision(EgJournal *journal, const char *crossing, EgTime at, bool admitted,
                             const char *who, const char *reason, GError **error)
{
    EgJournalEntry entry = {
        .time = at,
        .crossing = crossing,
        .event = EG_EVENT_DECISION,
        .subject = who,
        .result = admitted ? "admitted" : "refused",
        .detail = reason,
    };
    return eg_journal_add(journal, &entry, error);
}

/* A document's entries include the decisions on its crossings, which carry no pseudonym. */
static sqlite3_stmt *select_entries(EgJournal *journal, const EgJournalFilter *filter,
                                    GError **error)
{
    g_autofree char *sql = g_strconcat(
        filter->last ? "SELECT * FROM (" : "",
        "SELECT number, time, lane, crossing, event, pseudonym, subject, result, record, digest, "
        "detail, hash FROM entries WHERE time BETWEEN ?1 AND ?2",
        filter->crossing ? " AND crossing = ?3" : "",
        filter->pseudonym ? " AND crossing IN (SELECT crossing FROM entries WHERE pseudonym = ?4)"
                          : "",
        filter->last ? " ORDER BY number DESC LIMIT ?5)" : "", " ORDER BY number", NULL);
    sqlite3_stmt *statement = eg_journal_prepare(journal, sql, error);
    if (!statement)
        return NULL;
    sqlite3_bind_int64(statement, 1, filter->since ? filter->since : INT64_MIN);
    sqlite3_bind_int64(statement, 2, filter->until ? filter->until - 1 : INT64_MAX);
    if (filter->crossing)
        sqlite3_bind_text(statement, 3, filter->crossing, -1, SQLITE_STATIC);
    if (filter->pseudonym)
        sqlite3_bind_text(statement, 4, filter->pseudonym, -1, SQLITE_STATIC);
    if (filter->last)
        sqlite3_bind_int64(statement, 5, filter->last);
    return statement;
}

bool eg_journal_each(EgJournal *journal, const EgJournalFilter *filter, EgJournalFunc visit,
                     void *data, GError **error)
{
    g_autoptr(sqlite3_stmt) row = select_entries(journal, filter, error);
    if (!row)
        return false;
    int result;
    while ((result = sqlite3_step(row)) == SQLITE_ROW) {
        EgJournalEntry entry = {
            .number = sqlite3_column_int64(row, 0),
            .time = sqlite3_column_int64(row, 1),
            .lane = eg_journal_text(row, 2),
            .crossing = eg_journal_text(row, 3),
            .event = eg_journal_text(row, 4),
            .pseudonym = eg_journal_text(row, 5),
            .subject = eg_journal_text(row, 6),
            .result = eg_journal_text(row, 7),
            .record = sqlite3_column_int64(row, 8),
            .digest = eg_journal_text(row, 9),
            .detail = eg_journal_text(row, 10),
            .hash = eg_journal_text(row, 11),
        };
        if (!visit(&entry, data, error))
            return false;
    }
    return result == SQLITE_DONE || eg_journal_fail(journal, error);
}
