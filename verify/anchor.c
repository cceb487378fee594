#include "verify/anchor.h"

#include "reader/crypto/key.h"
#include "verify/outcome.h"

#include <openssl/err.h>
#include <openssl/x509v3.h>

typedef struct {
    const EgName *issuer;
    const char *key_id;
    const EgCertificate *certificate; /* one of these two */
    X509_CRL *crl;
} Signed;

static bool is_signed_by(const Signed *object, const EgCertificate *csca)
{
    if (object->certificate)
        return eg_certificate_is_signed_by(object->certificate, csca);
    EVP_PKEY *key = eg_certificate_key(csca);
    bool right = eg_key_is_sound(key) && X509_CRL_verify(object->crl, key) == 1;
    ERR_clear_error();
    return right;
}

static void describe(EgStore *store, EgAnchor *anchor)
{
    const EgCertificate *csca = anchor->certificate;
    anchor->since = csca->not_before;
    anchor->until = csca->not_after;
    g_auto(EgRows) rows = eg_store_select(
        store,
        "SELECT not_before, not_after, named, name, anchor.fingerprint FROM anchor"
        " JOIN source ON source.id = source WHERE key = ? AND anchor.state = ? ORDER BY kind",
        EG_PARAMETERS({.text = csca->key.text}, {.text = csca->subject.state}));
    while (eg_rows_next(&rows)) {
        anchor->since = MIN(anchor->since, eg_rows_number(&rows, 0));
        anchor->until = MAX(anchor->until, eg_rows_number(&rows, 1));
        anchor->named |= eg_rows_number(&rows, 2) != 0;
        anchor->fixed |= eg_rows_are_fixed(&rows);
        if (!anchor->source[0] && g_str_equal(eg_rows_text(&rows, 4), csca->fingerprint.text))
            EG_COPY_TEXT(anchor->source, eg_rows_text(&rows, 3));
    }
}

/* Tries each key once, in its self-signed certificate if there is one. Returns how many. */
static unsigned try_keys(EgStore *store, const char *sql, const Signed *object, EgAnchor *anchor)
{
    g_autoptr(GHashTable) tried = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_auto(EgRows) rows = eg_store_select(
        store, sql, EG_PARAMETERS({.text = object->issuer->digest.text}, {.text = object->key_id}));
    while (!anchor->certificate && eg_rows_next(&rows)) {
        if (!g_hash_table_add(tried, g_strdup(eg_rows_text(&rows, 0))))
            continue;
        g_autoptr(EgCertificate) csca = eg_certificate_parse(eg_rows_bytes(&rows, 1));
        if (csca && is_signed_by(object, csca))
            anchor->certificate = g_steal_pointer(&csca);
    }
    return g_hash_table_size(tried);
}

/* By key identifier, else each key of that name (Q48). */
static bool find(EgStore *store, const Signed *object, EgAnchor *anchor)
{
    eg_anchor_clear(anchor);
    bool claimed = object->key_id[0] &&
                   try_keys(store,
                            "SELECT key, certificate FROM anchor WHERE subject = ? AND key_id = ?"
                            " ORDER BY is_link, not_after DESC",
                            object, anchor) > 0;
    if (!anchor->certificate)
        try_keys(store,
                 "SELECT key, certificate FROM anchor WHERE subject = ?"
                 " ORDER BY is_link, not_after DESC",
                 object, anchor);
    if (!anchor->certificate) {
        anchor->impersonated = claimed;
        return false;
    }
    describe(store, anchor);
    return true;
}

bool eg_anchor_of_certificate(EgStore *store, const EgCertificate *certificate, EgAnchor *anchor)
{
    Signed object = {&certificate->issuer, certificate->authority_key_id, certificate, NULL};
    return find(store, &object, anchor);
}

bool eg_anchor_of_crl(EgStore *store, X509_CRL *crl, EgAnchor *anchor)
{
    EgName issuer = eg_name(X509_CRL_get_issuer(crl));
    AUTHORITY_KEYID *authority =
        X509_CRL_get_ext_d2i(crl, NID_authority_key_identifier, NULL, NULL);
    g_autofree char *key_id = eg_key_id_text(authority ? authority->keyid : NULL);
    AUTHORITY_KEYID_free(authority);
    return find(store, &(Signed){&issuer, key_id, NULL, crl}, anchor);
}

void eg_anchor_clear(EgAnchor *anchor)
{
    eg_certificate_free(anchor->certificate);
    *anchor = (EgAnchor){0};
}

GHashTable *eg_lineage(EgStore *store, const EgName *name)
{
    GHashTable *lineage = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GPtrArray) found = g_ptr_array_new();
    g_ptr_array_add(found, g_strdup(name->family.text));
    g_hash_table_add(lineage, found->pdata[0]);
    for (unsigned i = 0; i < found->len; i++) {
        g_auto(EgRows) rows =
            eg_store_select(store,
                            "SELECT issuer_family FROM anchor WHERE family = ?1"
                            " UNION SELECT family FROM anchor WHERE issuer_family = ?1",
                            EG_PARAMETERS({.text = found->pdata[i]}));
        while (eg_rows_next(&rows)) {
            if (g_hash_table_contains(lineage, eg_rows_text(&rows, 0)))
                continue;
            char *family = g_strdup(eg_rows_text(&rows, 0));
            g_hash_table_add(lineage, family);
            g_ptr_array_add(found, family);
        }
    }
    return lineage;
}
