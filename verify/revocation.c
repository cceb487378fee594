#include "verify/revocation.h"

#include "verify/deviation.h"
#include "verify/outcome.h"

#define CLOCK_SKEW EG_DAY
#define MAX_LINKS 32U /* between a root and the newest key */

typedef struct {
    EgDigest fingerprint;
    EgTime issued;
    EgTime due;
    EgTime key_since;
    bool own; /* of this CSCA's lineage */
} Crl;

bool eg_crl_is_current(EgTime issued, EgTime due, EgTime at)
{
    return issued - CLOCK_SKEW <= at && at <= due;
}

static GArray *crls_of_state(EgStore *store, const EgAnchor *anchor)
{
    const EgName *csca = &anchor->certificate->subject;
    GArray *crls = g_array_new(FALSE, FALSE, sizeof(Crl));
    g_autoptr(GHashTable) lineage = eg_lineage(store, csca);
    g_auto(EgRows) rows =
        eg_store_select(store,
                        "SELECT fingerprint, issued, due, authority_since, family, authority"
                        " FROM source WHERE state = ? AND kind = ?",
                        EG_PARAMETERS({.text = csca->state}, {.number = EG_SOURCE_CRL}));
    while (eg_rows_next(&rows)) {
        Crl crl = {
            .issued = eg_rows_number(&rows, 1),
            .due = eg_rows_number(&rows, 2),
            .key_since = eg_rows_number(&rows, 3),
            .own = g_hash_table_contains(lineage, eg_rows_text(&rows, 4)),
        };
        /* The certificates by which a key's age is known come and go with the lists. */
        if (g_str_equal(eg_rows_text(&rows, 5), anchor->certificate->key.text))
            crl.key_since = anchor->since;
        EG_COPY_TEXT(crl.fingerprint.text, eg_rows_text(&rows, 0));
        g_array_append_val(crls, crl);
    }
    return crls;
}

/* Doc 9303 matches CRLs by country alone, as CSCAs change their names and lists often lack the
 * links. But some States run two CSCAs at once, and three issuers share C=CN. So a CRL under
 * another name counts only if it can be the successor's: its key is not the older one, and this
 * CSCA has issued no CRL since that key was made. */
static GArray *crls_of(EgStore *store, const EgAnchor *anchor)
{
    const EgName *csca = &anchor->certificate->subject;
    GArray *crls = crls_of_state(store, anchor);
    EgTime last_heard = anchor->since;
    for (unsigned i = 0; i < crls->len; i++)
        if (g_array_index(crls, Crl, i).own)
            last_heard = MAX(last_heard, g_array_index(crls, Crl, i).issued);
    for (unsigned i = crls->len; i-- > 0;) {
        const Crl *crl = &g_array_index(crls, Crl, i);
        if (!crl->own && (eg_country_is_shared(csca->country) || crl->key_since < last_heard))
            g_array_remove_index(crls, i);
    }
    return crls;
}

static const Crl *crl_that_lists(EgStore *store, const GArray *crls, const char *serial)
{
    for (unsigned i = 0; i < crls->len; i++) {
        const Crl *crl = &g_array_index(crls, Crl, i);
        if (eg_store_has(store,
                         "SELECT 1 FROM revoked WHERE serial = ?"
                         " AND source = (SELECT id FROM source WHERE fingerprint = ?)",
                         EG_PARAMETERS({.text = serial}, {.text = crl->fingerprint.text})))
            return crl;
    }
    return NULL;
}

/* A key falls with its own certificate. One that is known only by links falls with those, and with
 * the keys that signed them (4.1.5.1). */
static bool key_is_revoked(EgStore *store, const GArray *crls, const char *key, const char *state,
                           GHashTable *visited)
{
    if (g_hash_table_size(visited) > MAX_LINKS || !g_hash_table_add(visited, g_strdup(key)))
        return true; /* a circle of links upholds nothing */
    bool upheld = false;
    g_auto(EgRows) rows =
        eg_store_select(store,
                        "SELECT serial, is_link, kind, authority FROM anchor"
                        " JOIN source ON source.id = source WHERE key = ? AND anchor.state = ?",
                        EG_PARAMETERS({.text = key}, {.text = state}));
    while (eg_rows_next(&rows)) {
        bool listed = crl_that_lists(store, crls, eg_rows_text(&rows, 0)) != NULL;
        if (listed && !eg_rows_number(&rows, 1))
            return true;
        if (!listed && !upheld)
            upheld = eg_rows_number(&rows, 2) != EG_SOURCE_LINK ||
                     !key_is_revoked(store, crls, eg_rows_text(&rows, 3), state, visited);
    }
    return !upheld;
}

static bool is_revoked(EgStore *store, const GArray *crls, const EgCertificate *signer,
                       const EgCertificate *csca, EgOutcome *outcome)
{
    const Crl *crl = crl_that_lists(store, crls, signer->serial);
    g_autoptr(GHashTable) visited = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GArray) deviations = eg_deviations_find(store, signer, NULL, (EgDate){0});
    const EgDeviation *defect = eg_deviation_of_kind(deviations, EG_DEVIATION_SIGNER_REVOKED);
    if (crl)
        eg_failed(outcome, "The signer \"%s\" is revoked: the CRL of %s lists its number %s.",
                  signer->label, EG_DATE_OF(crl->issued), signer->serial);
    else if (crls->len > 0 &&
             key_is_revoked(store, crls, csca->key.text, csca->subject.state, visited))
        eg_failed(outcome, "The CSCA \"%s\" is revoked, and with it all that it signed.",
                  csca->label);
    else if (defect)
        eg_failed(outcome, "The signer \"%s\" is revoked by %s.", signer->label, defect->entry);
    else
        return false;
    return true;
}

EgTime eg_revocation_check(EgStore *store, const EgCertificate *signer, const EgAnchor *anchor,
                           EgTime at, EgOutcome *outcome)
{
    g_autoptr(GArray) crls = crls_of(store, anchor);
    const Crl *newest = NULL;
    const Crl *current = NULL;
    for (unsigned i = 0; i < crls->len; i++) {
        const Crl *crl = &g_array_index(crls, Crl, i);
        if (crl->key_since < anchor->since)
            continue; /* a retired key does not speak for its successor's signers */
        if (!newest || crl->issued > newest->issued)
            newest = crl;
        if (eg_crl_is_current(crl->issued, crl->due, at))
            current = crl;
    }

    const char *csca = anchor->certificate->label;
    if (is_revoked(store, crls, signer, anchor->certificate, outcome))
        return newest ? newest->issued : 0;
    if (current)
        eg_passed(outcome, "The signer is not on the CRL of %s.", EG_DATE_OF(current->issued));
    else if (newest)
        eg_undetermined(
            outcome,
            "The CRL of \"%s\" runs from %s to %s, so it cannot clear the signer on %s. "
            "Import a current CRL, and check the clock.",
            csca, EG_DATE_OF(newest->issued), EG_DATE_OF(newest->due), EG_DATE_OF(at));
    else
        eg_undetermined(outcome,
                        "There is no CRL of \"%s\" (%s), so the signer may have been revoked. "
                        "Import that State's CRL.",
                        csca, anchor->certificate->subject.state);
    return newest ? newest->issued : 0;
}
