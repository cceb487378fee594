#include "verify/deviation.h"

#include "reader/iso7816/oid.h"
#include "reader/lds/signed_data.h"
#include "verify/outcome.h"

#define ICAO EG_OID_DEVIATION_LIST
#define BSI EG_OID_BSI ".3.1.5"

typedef struct {
    const char *oid;
    EgDeviationKind kind;
    const char *meaning;
} Type;

static const Type types[] = {
    {ICAO ".1.1", EG_DEVIATION_SIGNER_SIGNATURE, "wrong signature on the signer's certificate"},
    {ICAO ".1.2", EG_DEVIATION_SIGNER_ENCODING, "faulty signer's certificate"},
    {ICAO ".1.3", EG_DEVIATION_OTHER, "faulty CSCA certificate"},
    {ICAO ".1.4", EG_DEVIATION_AA_KEY_COMPROMISED, "Active Authentication keys compromised"},
    {ICAO ".2.1", EG_DEVIATION_GROUP_MALFORMED, "malformed data group"},
    {ICAO ".2.2", EG_DEVIATION_GROUP_HASH, "wrong hash of a data group"},
    {ICAO ".2.3", EG_DEVIATION_SOD_SIGNATURE, "wrong SOD signature"},
    {ICAO ".2.4", EG_DEVIATION_COM, "EF.COM disagrees with EF.SOD"},
    {ICAO ".3.1", EG_DEVIATION_MRZ_DATA, "wrong data in the MRZ"},
    {ICAO ".3.2", EG_DEVIATION_CHECK_DIGIT, "wrong check digit"},
    {ICAO ".4", EG_DEVIATION_OTHER, "faulty chip"},
    {ICAO ".5", EG_DEVIATION_OTHER, "for national use"},
    {BSI ".1.1", EG_DEVIATION_SIGNER_REVOKED, "signer revoked"},
    {BSI ".1.2", EG_DEVIATION_SIGNER_ENCODING, "faulty signer's certificate"},
    {BSI ".1.3", EG_DEVIATION_CA_KEY_COMPROMISED, "Chip Authentication keys compromised"},
    {BSI ".1.4", EG_DEVIATION_AA_KEY_COMPROMISED, "Active Authentication keys compromised"},
    {BSI ".2.1", EG_DEVIATION_GROUP_MALFORMED, "malformed data group"},
    {BSI ".2.2", EG_DEVIATION_SOD_INVALID, "invalid SOD"},
    {BSI ".2.3", EG_DEVIATION_COM, "EF.COM disagrees with EF.SOD"},
    {BSI ".4.1", EG_DEVIATION_CARD_SECURITY, "malformed EF.CardSecurity"},
    {BSI ".4.4", EG_DEVIATION_SIGNER_ENCODING, "faulty signer's certificate"},
};

enum {
    NAME,
    ENTRY,
    CODE,
    FIRST_ISSUED,
    LAST_ISSUED,
    BY_NUMBER,
    TYPE,
    GROUPS,
    DESCRIPTION,
    FINGERPRINT,
};

char *eg_deviation_signer_by_serial(const EgName *issuer, const char *serial)
{
    return g_strconcat("serial ", serial, " of ", issuer->digest.text, NULL);
}

char *eg_deviation_signer_by_key_id(const char *key_id)
{
    return g_strconcat("key ", key_id, NULL);
}

char *eg_deviation_signer_by_digest(EgSpan digest)
{
    g_autofree char *hex = eg_span_to_hex(digest);
    return g_strconcat("digest ", hex, NULL);
}

/* All the ways in which an entry can name this signer; the first is not to name one. */
static GPtrArray *names_of(const EgCertificate *signer)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(names, g_strdup(""));
    g_ptr_array_add(names, eg_deviation_signer_by_serial(&signer->issuer, signer->serial));
    if (signer->key_id[0])
        g_ptr_array_add(names, eg_deviation_signer_by_key_id(signer->key_id));
    for (EgHash hash = EG_HASH_SHA1; hash <= EG_HASH_SHA512; hash++) {
        g_autoptr(GBytes) digest = eg_hash(hash, eg_span(signer->der));
        g_ptr_array_add(names, eg_deviation_signer_by_digest(eg_span(digest)));
    }
    return names;
}

static Type type_of(const char *oid)
{
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++)
        if (g_str_equal(types[i].oid, oid))
            return types[i];
    return (Type){oid, EG_DEVIATION_OTHER, oid};
}

static bool fits_date(const EgRows *row, EgDeviationKind kind, EgDate issued)
{
    if (eg_rows_number(row, LAST_ISSUED) == 0)
        return true;
    /* With no date of issue, an entry that warns applies and one that excuses does not. */
    if (!eg_date_is_valid(issued))
        return kind == EG_DEVIATION_AA_KEY_COMPROMISED || kind == EG_DEVIATION_CA_KEY_COMPROMISED;
    return eg_date_compare(issued, eg_time_date(eg_rows_number(row, FIRST_ISSUED))) >= 0 &&
           eg_date_compare(issued, eg_time_date(eg_rows_number(row, LAST_ISSUED))) <= 0;
}

static bool fits_mrz(EgStore *store, const EgRows *row, const EgMrz *mrz)
{
    if (!g_str_has_prefix(mrz ? mrz->code : "", eg_rows_text(row, CODE)))
        return false;
    if (!eg_rows_number(row, BY_NUMBER))
        return true;
    return mrz &&
           eg_store_has(store,
                        "SELECT 1 FROM deviation_number WHERE number = ? AND entry = ?"
                        " AND source = (SELECT id FROM source WHERE fingerprint = ?)",
                        EG_PARAMETERS({.text = mrz->number}, {.number = eg_rows_number(row, ENTRY)},
                                      {.text = eg_rows_text(row, FINGERPRINT)}));
}

static EgDeviation deviation_of(const EgRows *row, Type type)
{
    EgDeviation deviation = {type.kind, (EgFileSet)eg_rows_number(row, GROUPS), ""};
    const char *description = eg_rows_text(row, DESCRIPTION);
    g_autofree char *entry = g_strdup_printf("entry %s of %s (%s%s%s)", eg_rows_text(row, ENTRY),
                                             eg_rows_text(row, NAME), type.meaning,
                                             description[0] ? ": " : "", description);
    EG_COPY_TEXT(deviation.entry, entry);
    return deviation;
}

GArray *eg_deviations_find(EgStore *store, const EgCertificate *signer, const EgMrz *mrz,
                           EgDate issued)
{
    GArray *found = g_array_new(FALSE, FALSE, sizeof(EgDeviation));
    g_autoptr(GPtrArray) names = names_of(signer);
    for (unsigned i = 0; i < names->len; i++) {
        /* A deviation list speaks for its own State only; a defect list for any. */
        g_auto(EgRows) rows = eg_store_select(
            store,
            "SELECT name, entry, code, first_issued, last_issued, by_number, type, data_groups,"
            " description, fingerprint FROM deviation CROSS JOIN source ON source.id = source"
            " WHERE deviation.signer = ? AND (state = ? OR kind = ?)",
            EG_PARAMETERS({.text = names->pdata[i]}, {.text = signer->issuer.state},
                          {.number = EG_SOURCE_DEFECT_LIST}));
        while (eg_rows_next(&rows)) {
            Type type = type_of(eg_rows_text(&rows, TYPE));
            if (fits_date(&rows, type.kind, issued) && fits_mrz(store, &rows, mrz)) {
                EgDeviation deviation = deviation_of(&rows, type);
                g_array_append_val(found, deviation);
            }
        }
    }
    return found;
}

const EgDeviation *eg_deviation_of_kind(const GArray *deviations, EgDeviationKind kind)
{
    for (unsigned i = 0; deviations && i < deviations->len; i++)
        if (g_array_index(deviations, EgDeviation, i).kind == kind)
            return &g_array_index(deviations, EgDeviation, i);
    return NULL;
}
