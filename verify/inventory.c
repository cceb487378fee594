/* What a trust store holds, for its operator. */
#include "reader/base/text.h"
#include "verify/outcome.h"
#include "verify/revocation.h"
#include "verify/trust_use.h"

#include <openssl/x509v3.h>
#include <string.h>

typedef struct {
    char state[3];
    EgTime until;
} Key;

static int compare_states(const void *a, const void *b)
{
    return strcmp(((const EgStateStatus *)a)->state, ((const EgStateStatus *)b)->state);
}

static EgStateStatus *status_of(GArray *states, const char *state)
{
    EgStateStatus wanted = {0};
    EG_COPY_TEXT(wanted.state, state);
    unsigned index;
    if (!g_array_binary_search(states, &wanted, compare_states, &index)) {
        for (index = 0; index < states->len; index++)
            if (compare_states(&g_array_index(states, EgStateStatus, index), &wanted) > 0)
                break;
        g_array_insert_val(states, index, wanted);
    }
    return &g_array_index(states, EgStateStatus, index);
}

static void count_key(EgStateStatus *state, EgTime until, EgTime at)
{
    state->anchors++;
    if (until < at) {
        state->expired++;
        return;
    }
    state->expiring += until <= at + EG_EXPIRY_WARNING_DAYS * EG_DAY;
    state->next_expiry = state->next_expiry ? MIN(state->next_expiry, until) : until;
}

static void count_anchors(EgStore *store, EgTime at, EgTrustStatus *status)
{
    g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_auto(EgRows) rows =
        eg_store_select(store, "SELECT state || key, state, not_after FROM anchor", NULL);
    while (eg_rows_next(&rows)) {
        Key *key = g_hash_table_lookup(keys, eg_rows_text(&rows, 0));
        if (!key) {
            key = g_new0(Key, 1);
            g_hash_table_insert(keys, g_strdup(eg_rows_text(&rows, 0)), key);
        }
        EG_COPY_TEXT(key->state, eg_rows_text(&rows, 1));
        key->until = MAX(key->until, eg_rows_number(&rows, 2));
    }
    status->anchors = g_hash_table_size(keys);
    GHashTableIter each;
    g_hash_table_iter_init(&each, keys);
    for (Key *key; g_hash_table_iter_next(&each, NULL, (void **)&key);)
        count_key(status_of(status->states, key->state), key->until, at);
}

static void count_signers(EgStore *store, EgTrustStatus *status)
{
    g_auto(EgRows) rows =
        eg_store_select(store, "SELECT state, count(*) FROM signer GROUP BY source, state", NULL);
    while (eg_rows_next(&rows)) {
        unsigned count = (unsigned)eg_rows_number(&rows, 1);
        status_of(status->states, eg_rows_text(&rows, 0))->signers += count;
        status->signers += count;
    }
}

static void date_sources(EgStore *store, EgTime at, EgTrustStatus *status)
{
    g_auto(EgRows) rows =
        eg_store_select(store, "SELECT kind, state, issued, due, imported FROM source", NULL);
    while (eg_rows_next(&rows)) {
        EgTime issued = eg_rows_number(&rows, 2);
        status->updated = MAX(status->updated, eg_rows_number(&rows, 4));
        if (eg_rows_number(&rows, 0) == EG_SOURCE_MASTER_LIST)
            status->newest_list = MAX(status->newest_list, issued);
        if (eg_rows_number(&rows, 0) != EG_SOURCE_CRL)
            continue;
        EgStateStatus *state = status_of(status->states, eg_rows_text(&rows, 1));
        if (issued > state->crl_issued) {
            state->crl_issued = issued;
            state->crl_due = eg_rows_number(&rows, 3);
            state->crl =
                eg_crl_is_current(issued, state->crl_due, at) ? EG_CRL_CURRENT : EG_CRL_STALE;
        }
    }
}

bool eg_trust_status(EgTrust *trust, EgTime at, EgTrustStatus *status, GError **error)
{
    g_auto(EgTrustUse) use = eg_trust_use(trust);
    eg_trust_status_clear(status);
    status->states = g_array_new(FALSE, FALSE, sizeof(EgStateStatus));
    count_anchors(use.store, at, status);
    count_signers(use.store, status);
    date_sources(use.store, at, status);
    for (unsigned i = 0; i < status->states->len; i++) {
        const EgStateStatus *state = &g_array_index(status->states, EgStateStatus, i);
        status->current_crls += state->crl == EG_CRL_CURRENT;
        status->stale_crls += state->crl == EG_CRL_STALE;
        status->missing_crls += state->crl == EG_CRL_NONE && state->anchors > 0;
    }
    return eg_trust_use_is_sound(&use, error);
}

void eg_trust_status_clear(EgTrustStatus *status)
{
    if (status->states)
        g_array_unref(status->states);
    *status = (EgTrustStatus){0};
}

static void add_crl_url(EgAnchorEntry *entry, const GENERAL_NAME *name)
{
    if (name->type != GEN_URI)
        return;
    const ASN1_STRING *uri = name->d.uniformResourceIdentifier;
    g_autofree char *url = g_strstrip(
        eg_text_printable((EgSpan){ASN1_STRING_get0_data(uri), (size_t)ASN1_STRING_length(uri)}));
    size_t used = strlen(entry->crl_urls);
    bool web = g_str_has_prefix(url, "https://") || g_str_has_prefix(url, "http://");
    if (web && !strchr(url, ' ') && used + 1 + strlen(url) < sizeof entry->crl_urls)
        g_snprintf(entry->crl_urls + used, sizeof entry->crl_urls - used, "%s%s", used ? " " : "",
                   url);
}

static void find_crl_urls(EgAnchorEntry *entry, EgSpan certificate)
{
    g_autoptr(EgCertificate) csca = eg_certificate_skim(certificate);
    CRL_DIST_POINTS *points =
        csca ? X509_get_ext_d2i(csca->x509, NID_crl_distribution_points, NULL, NULL) : NULL;
    for (int i = 0; i < sk_DIST_POINT_num(points); i++) {
        const DIST_POINT_NAME *point = sk_DIST_POINT_value(points, i)->distpoint;
        const GENERAL_NAMES *names = point && point->type == 0 ? point->name.fullname : NULL;
        for (int j = 0; j < sk_GENERAL_NAME_num(names); j++)
            add_crl_url(entry, sk_GENERAL_NAME_value(names, j));
    }
    CRL_DIST_POINTS_free(points);
}

GArray *eg_trust_anchors(EgTrust *trust, GError **error)
{
    g_auto(EgTrustUse) use = eg_trust_use(trust);
    g_autoptr(GArray) anchors = g_array_new(FALSE, FALSE, sizeof(EgAnchorEntry));
    g_auto(EgRows) rows = eg_store_select(
        use.store,
        "SELECT anchor.state, subject_text, anchor.fingerprint, not_before, not_after,"
        " group_concat(name, ', '), certificate FROM anchor JOIN source ON source.id = source"
        " GROUP BY anchor.fingerprint ORDER BY anchor.state, not_before",
        NULL);
    while (eg_rows_next(&rows)) {
        EgAnchorEntry entry = {
            .not_before = eg_rows_number(&rows, 3),
            .not_after = eg_rows_number(&rows, 4),
        };
        EG_COPY_TEXT(entry.state, eg_rows_text(&rows, 0));
        EG_COPY_TEXT(entry.subject, eg_rows_text(&rows, 1));
        EG_COPY_TEXT(entry.fingerprint, eg_rows_text(&rows, 2));
        EG_COPY_TEXT(entry.sources, eg_rows_text(&rows, 5));
        find_crl_urls(&entry, eg_rows_bytes(&rows, 6));
        g_array_append_val(anchors, entry);
    }
    return eg_trust_use_is_sound(&use, error) ? g_steal_pointer(&anchors) : NULL;
}

GArray *eg_trust_sources(EgTrust *trust, GError **error)
{
    g_auto(EgTrustUse) use = eg_trust_use(trust);
    g_autoptr(GArray) sources = g_array_new(FALSE, FALSE, sizeof(EgSourceEntry));
    g_auto(EgRows) rows =
        eg_store_select(use.store,
                        "SELECT kind, state, name, fingerprint, issued, imported, count FROM source"
                        " ORDER BY state, kind, issued",
                        NULL);
    while (eg_rows_next(&rows)) {
        EgSourceEntry entry = {
            .kind = (EgSourceKind)eg_rows_number(&rows, 0),
            .issued = eg_rows_number(&rows, 4),
            .imported = eg_rows_number(&rows, 5),
            .count = (unsigned)eg_rows_number(&rows, 6),
        };
        EG_COPY_TEXT(entry.state, eg_rows_text(&rows, 1));
        EG_COPY_TEXT(entry.name, eg_rows_text(&rows, 2));
        EG_COPY_TEXT(entry.fingerprint, eg_rows_text(&rows, 3));
        g_array_append_val(sources, entry);
    }
    return eg_trust_use_is_sound(&use, error) ? g_steal_pointer(&sources) : NULL;
}
