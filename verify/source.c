#include "verify/source.h"

#include "verify/outcome.h"
#include "verify/revocation.h"

/* The sources that lead back to a root. Only a root and its links are `named`, and only they vouch
 * for a master list (3) or defect list (6). Being a walk from the roots, it lets no list keep
 * itself alive by holding its own root. */
#define LIVE                                                                                       \
    "WITH RECURSIVE live (id, named) AS (SELECT id, named FROM source WHERE founding"              \
    " UNION SELECT child.id, live.named AND child.kind = 2 FROM live"                              \
    " JOIN anchor ON anchor.source = live.id"                                                      \
    " JOIN source AS child ON child.authority = anchor.key AND child.state = anchor.state"         \
    " WHERE live.named OR child.kind NOT IN (3, 6)) "

G_STATIC_ASSERT(EG_SOURCE_LINK == 2 && EG_SOURCE_MASTER_LIST == 3 && EG_SOURCE_DEFECT_LIST == 6);

static void change_clear(void *data)
{
    EgChange *change = data;
    g_free(change->name);
    g_free(change->detail);
}

GArray *eg_changes_new(void)
{
    GArray *changes = g_array_new(FALSE, FALSE, sizeof(EgChange));
    g_array_set_clear_func(changes, change_clear);
    return changes;
}

EgChange *eg_edit_report(EgEdit *edit, EgChangeOutcome outcome, EgSourceKind kind, const char *name,
                         const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    EgChange change = {outcome, kind, g_strdup(name), g_strdup_vprintf(format, arguments), 0, 0};
    va_end(arguments);
    g_array_append_val(edit->changes, change);
    return &g_array_index(edit->changes, EgChange, edit->changes->len - 1);
}

void eg_edit_progress(const EgEdit *edit, const char *name, double fraction)
{
    if (edit->request.progress)
        edit->request.progress(name, fraction, edit->request.data);
}

bool eg_source_exists(EgEdit *edit, const EgDigest *fingerprint)
{
    return eg_store_has(edit->store, "SELECT 1 FROM source WHERE fingerprint = ?",
                        EG_PARAMETERS({.text = fingerprint->text}));
}

int64_t eg_source_add(EgEdit *edit, const EgSource *source)
{
    const EgAnchor *authority = source->authority;
    bool named = source->kind == EG_SOURCE_ROOT ||
                 (source->kind == EG_SOURCE_LINK && authority && authority->named);
    eg_store_change(
        edit->store,
        "INSERT OR IGNORE INTO source VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 1,"
        " NULLIF(?, 0))",
        EG_PARAMETERS(
            {.number = source->kind}, {.text = source->name}, {.text = source->fingerprint.text},
            {.text = source->owner ? source->owner->state : ""},
            {.text = source->owner ? source->owner->family.text : ""},
            {.text = authority ? authority->certificate->key.text : ""},
            {.number = authority ? authority->since : 0},
            {.number = !authority || authority->fixed}, {.number = named},
            {.number = source->issued}, {.number = source->due}, {.number = source->sequence},
            {.number = edit->request.now}, {.bytes = source->signer}));
    return eg_store_last_id(edit->store);
}

void eg_source_set_count(EgEdit *edit, int64_t id, unsigned count)
{
    eg_store_change(edit->store, "UPDATE source SET count = ? WHERE id = ?",
                    EG_PARAMETERS({.number = count}, {.number = id}));
}

void eg_source_add_anchor(EgEdit *edit, int64_t id, const EgCertificate *csca, bool is_link)
{
    g_autofree char *subject = eg_name_text(X509_get_subject_name(csca->x509));
    /* A link across States, such as the one from GB to BM, joins no lineages. */
    const EgName *parent =
        g_str_equal(csca->issuer.state, csca->subject.state) ? &csca->issuer : &csca->subject;
    eg_store_change(
        edit->store,
        "INSERT OR IGNORE INTO anchor VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        EG_PARAMETERS(
            {.number = id}, {.text = csca->fingerprint.text}, {.text = csca->subject.state},
            {.text = csca->key.text}, {.text = csca->key_id}, {.text = csca->subject.digest.text},
            {.text = csca->subject.family.text}, {.text = parent->family.text},
            {.text = csca->serial}, {.number = is_link}, {.number = csca->not_before},
            {.number = csca->not_after}, {.text = subject}, {.bytes = eg_span(csca->der)}));
}

void eg_source_remove(EgEdit *edit, const char *fingerprint, const char *reason)
{
    g_auto(EgRows) rows = eg_store_select_top(
        edit->store, "SELECT kind, name, count FROM source WHERE fingerprint = ?",
        EG_PARAMETERS({.text = fingerprint}));
    while (eg_rows_next(&rows))
        eg_edit_report(edit, EG_CHANGE_REMOVED, (EgSourceKind)eg_rows_number(&rows, 0),
                       eg_rows_text(&rows, 1), "%s", reason)
            ->count = (unsigned)eg_rows_number(&rows, 2);
    eg_store_change(edit->store, "DELETE FROM source WHERE fingerprint = ?",
                    EG_PARAMETERS({.text = fingerprint}));
}

static void remove_all(EgEdit *edit, const GPtrArray *fingerprints, const char *reason)
{
    for (unsigned i = 0; i < fingerprints->len; i++)
        eg_source_remove(edit, fingerprints->pdata[i], reason);
}

/* A CSCA has one list of each kind. It has one CRL too, but each key's last is kept: a retired key,
 * were it stolen, must not be able to undo what the newest one revoked. */
bool eg_source_supersede(EgEdit *edit, const EgSource *source, const char *place)
{
    g_autoptr(GHashTable) lineage = eg_lineage(edit->store, source->owner);
    g_autoptr(GPtrArray) earlier = g_ptr_array_new_with_free_func(g_free);
    g_auto(EgRows) rows = eg_store_select(
        edit->store,
        "SELECT fingerprint, name, issued, authority, family, (issued, sequence) < (?, ?)"
        " FROM source WHERE state = ? AND kind = ?",
        EG_PARAMETERS({.number = source->issued}, {.number = source->sequence},
                      {.text = source->owner->state}, {.number = source->kind}));
    while (eg_rows_next(&rows)) {
        if (source->kind == EG_SOURCE_CRL
                ? !g_str_equal(eg_rows_text(&rows, 3), source->authority->certificate->key.text)
                : !g_hash_table_contains(lineage, eg_rows_text(&rows, 4)))
            continue;
        if (!eg_rows_number(&rows, 5)) {
            eg_edit_report(edit, EG_CHANGE_SKIPPED, source->kind, place,
                           "It is of %s, and no newer than %s of %s, which stays.",
                           eg_time_text(source->issued).text, eg_rows_text(&rows, 1),
                           eg_time_text(eg_rows_number(&rows, 2)).text);
            return false;
        }
        g_ptr_array_add(earlier, g_strdup(eg_rows_text(&rows, 0)));
    }
    g_autofree char *reason =
        g_strdup_printf("Replaced by the issue of %s.", EG_DATE_OF(source->issued));
    remove_all(edit, earlier, reason);
    return true;
}

static bool signer_is_revoked(EgStore *store, EgSpan certificate, EgTime at)
{
    g_autoptr(EgCertificate) signer = eg_certificate_parse(certificate);
    g_auto(EgAnchor) anchor = {0};
    EgOutcome revocation;
    if (!signer || !eg_anchor_of_certificate(store, signer, &anchor))
        return false;
    eg_revocation_check(store, signer, &anchor, at, &revocation);
    return revocation.result == EG_RESULT_FAILED;
}

static void remove_revoked_lists(EgEdit *edit)
{
    g_autoptr(GPtrArray) revoked = g_ptr_array_new_with_free_func(g_free);
    g_auto(EgRows) rows = eg_store_select_top(
        edit->store, "SELECT fingerprint, signer, issued FROM source WHERE signer IS NOT NULL",
        NULL);
    while (eg_rows_next(&rows))
        if (signer_is_revoked(edit->store, eg_rows_bytes(&rows, 1), eg_rows_number(&rows, 2)))
            g_ptr_array_add(revoked, g_strdup(eg_rows_text(&rows, 0)));
    remove_all(edit, revoked, "Its signer has been revoked. Import a newer issue of the list.");
}

void eg_edit_trace_roots(EgEdit *edit)
{
    eg_store_change(edit->store,
                    LIVE "UPDATE source SET named = id IN (SELECT id FROM live WHERE named)", NULL);
}

void eg_edit_settle(EgEdit *edit)
{
    remove_revoked_lists(edit);
    eg_edit_trace_roots(edit);
    g_autoptr(GPtrArray) orphans = g_ptr_array_new_with_free_func(g_free);
    g_auto(EgRows) rows = eg_store_select_top(
        edit->store, LIVE "SELECT fingerprint FROM source WHERE id NOT IN (SELECT id FROM live)",
        NULL);
    while (eg_rows_next(&rows))
        g_ptr_array_add(orphans, g_strdup(eg_rows_text(&rows, 0)));
    remove_all(edit, orphans, "The CSCA key that vouched for it is no longer trusted.");

    /* A signer belongs to the last file that brought it. */
    eg_store_change(edit->store,
                    "UPDATE source SET count = (SELECT count(*) FROM signer WHERE source = id)"
                    " WHERE kind = ?",
                    EG_PARAMETERS({.number = EG_SOURCE_SIGNERS}));
    eg_store_change(edit->store, "DELETE FROM source WHERE kind = ? AND count = 0",
                    EG_PARAMETERS({.number = EG_SOURCE_SIGNERS}));
}
