/* Real lists, CRLs, signers and SODs, against results that other software computed. */
#include "reader/folder/folder.h"
#include "reader/lds/country.h"
#include "tests/rigs/trust.h"
#include "verify/deviation.h"
#include "verify/path.h"
#include "verify/trust_use.h"

#define member json_object_get_object_member
#define integer json_object_get_int_member
#define text json_object_get_string_member

static JsonObject *expected(const char *section)
{
    static JsonObject *all;
    if (!all)
        all = eg_test_json(eg_test_file(eg_test_shared("corpus/expected.json")));
    return member(all, section);
}

static const char *material(const char *path)
{
    return eg_test_shared("corpus/trust/%s", path);
}

/* All of the corpus, imported once by the program. */
static JsonArray *full_changes;
static const char *full_store(void)
{
    static const char *store;
    if (!store) {
        store = eg_test_scratch();
        EgTestRun run =
            eg_test_egate("trust", "import", "--json", "--store", store, material(""), NULL);
        g_assert_cmpint(run.status, ==, 0);
        full_changes = json_object_get_array_member(eg_test_json(eg_span_text(run.out)), "changes");
    }
    return store;
}

static JsonObject *change_for(const char *path)
{
    g_autofree char *name = g_path_get_basename(path);
    for (unsigned i = 0; i < json_array_get_length(full_changes); i++) {
        JsonObject *change = json_array_get_object_element(full_changes, i);
        if (g_str_equal(text(change, "name"), name))
            return change;
    }
    g_error("%s was not reported", path);
}

static void test_counts(void)
{
    if (!eg_test_has_shared())
        return;
    static const char *const counts[][2] = {{"master_lists", "certificates_total"},
                                            {"certificates", NULL},
                                            {"crls", "revoked_count"},
                                            {"pkd", "certificates_total"},
                                            {"deviation_lists", "entries"}};
    full_store();
    unsigned files = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(counts); i++) {
        JsonObjectIter each;
        json_object_iter_init(&each, expected(counts[i][0]));
        const char *path;
        for (JsonNode *node; json_object_iter_next(&each, &path, &node); files++) {
            JsonObject *file = json_node_get_object(node);
            JsonObject *change = change_for(path);
            g_assert_cmpstr(text(change, "outcome"), ==, "added");
            g_assert_cmpint(integer(change, "count"), ==,
                            counts[i][1] ? integer(file, counts[i][1]) : 1);
        }
    }
    g_assert_cmpuint(json_array_get_length(full_changes), ==, files);
    g_assert_cmpint(integer(change_for("EE_deviation_list.bin"), "document_numbers"), ==, 169422);
    /* Q49: the German list has each of the faults that the row names. */
    eg_assert_contains(text(change_for("DE_ML_2026-05-28.ml"), "detail"), "break the profile");
}

static void test_states(void)
{
    if (!eg_test_has_shared())
        return;
    g_auto(EgTrustStatus) status = {0};
    EgTime at = eg_date_start((EgDate){2021, 7, 20});
    g_assert_true(eg_trust_status(eg_test_trust(full_store(), NULL), at, &status, NULL));
    g_autoptr(GString) crls = g_string_new(NULL);
    for (unsigned i = 0; i < status.states->len; i++) {
        const EgStateStatus *state = &g_array_index(status.states, EgStateStatus, i);
        if (!eg_country_state(state->state)) /* Q04 */
            g_error("no MRZ code stands for %s", state->state);
        if (state->crl != EG_CRL_NONE)
            g_string_append_printf(crls, "%s %s, ", state->state, eg_crl_state_name(state->crl));
    }
    g_assert_cmpstr(crls->str, ==,
                    "CA current, CN stale, CO stale, DE stale, GB current, HK current, JP stale, "
                    "US current, ");
}

static const EgFindings *verify(const char *name, EgTrust *trust)
{
    g_autoptr(EgDocument) document =
        eg_folder_load(eg_test_shared("corpus/documents/%s", name), NULL);
    EgVerifyInput input = {.trust = trust};
    JsonObject *sod = member(member(expected("documents"), name), "sod");
    g_assert_true(eg_time_parse(text(sod, "valid_on"), &input.at));
    return eg_test_verify(document, input);
}

static void check_hashes(const EgFindings *findings, JsonObject *hashes)
{
    bool mismatch = false;
    for (EgFile group = EG_FILE_DG1; group <= EG_FILE_DG16; group++) {
        const char *name = eg_file_info(group)->name;
        if (!json_object_has_member(hashes, name))
            continue;
        const char *found = findings->matched & EG_FILE_BIT(group)  ? "match"
                            : findings->listed & EG_FILE_BIT(group) ? "mismatch"
                                                                    : "not listed";
        g_assert_cmpstr(found, ==, text(hashes, name));
        mismatch |= g_str_equal(found, "mismatch");
    }
    if (mismatch)
        eg_assert_finding(findings, DG_HASHES, FAILED, "not the one that the issuer signed");
    else if (json_object_get_size(hashes) > 0)
        eg_assert_finding(findings, DG_HASHES, PASSED, "");
    else
        eg_assert_finding(findings, DG_HASHES, UNDETERMINED, "no data group");
}

static void check_document(const EgFindings *findings, JsonObject *document, bool chains)
{
    g_assert_true(json_object_get_boolean_member(member(document, "sod"), "signature_verifies"));
    eg_assert_finding(findings, SOD_SIGNATURE, PASSED, "");
    check_hashes(findings, member(document, "dg_hash"));
    if (chains) {
        eg_assert_finding(findings, SIGNER_CHAIN, PASSED, "");
        eg_assert_finding(findings, SIGNER_VALIDITY, PASSED, "");
    } else {
        eg_assert_finding(findings, SIGNER_CHAIN, UNDETERMINED, "Issuer unknown"); /* Q47 */
    }
    if (!json_object_has_member(member(document, "dg_hash"), "DG1"))
        g_assert_cmpint(findings->verdict, ==, EG_VERDICT_UNDETERMINED);
}

static void test_documents(void)
{
    if (!eg_test_has_shared())
        return;
    const char *store = eg_test_scratch();
    eg_test_import(store, material("masterlists"));
    EgTrust *stored = eg_test_trust(store, NULL);
    EgTrust *given = eg_test_trust(NULL, EG_PATHS(material("masterlists")));
    EgTrust *full = eg_test_trust(full_store(), NULL);
    EgTrust *mixed = eg_test_trust(store, EG_PATHS(material("csca"), material("crl")));

    JsonObjectIter each;
    json_object_iter_init(&each, expected("documents"));
    const char *name;
    for (JsonNode *node; json_object_iter_next(&each, &name, &node);) {
        g_test_message("%s", name);
        JsonObject *document = json_node_get_object(node);
        JsonObject *sod = member(document, "sod");
        bool listed =
            json_object_get_boolean_member(member(sod, "chains_to"), "DE_ML_2026-05-28.ml");
        bool loose =
            json_array_get_length(json_object_get_array_member(sod, "chains_to_loose_csca")) > 0;
        const EgFindings *pairs[][2] = {{verify(name, stored), verify(name, given)},
                                        {verify(name, full), verify(name, mixed)}};
        check_document(pairs[0][0], document, listed);
        check_document(pairs[1][0], document, listed || loose);
        for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++)
            for (EgCheckId id = 0; id < EG_CHECK_COUNT; id++)
                eg_test_finding(pairs[i][1], id, pairs[i][0]->checks[id].result,
                                pairs[i][0]->checks[id].detail, __FILE__, __LINE__);
    }
    eg_assert_valid(verify("specimen-etsi-2011", full));
    g_assert_cmpint(verify("specimen-persosim-id", full)->verdict, ==, EG_VERDICT_INVALID);
    eg_assert_finding(verify("us-2021", full), SIGNER_REVOCATION, UNDETERMINED, "cannot clear");
    eg_assert_finding(verify("de-2023", full), ACCESS_INTEGRITY, PASSED, "");
    eg_assert_finding(verify("sg-2022", full), ACCESS_INTEGRITY, PASSED, "");
}

/* The PKD marks these signers as breaking the profile, yet each signed genuine passports. */
static void test_signers_of_the_pkd(void)
{
    if (!eg_test_has_shared())
        return;
    g_auto(EgTrustUse) use = eg_trust_use(eg_test_trust(full_store(), NULL));
    g_auto(EgRows) rows = eg_store_select(
        use.store,
        "SELECT certificate FROM signer JOIN source ON source = id WHERE name GLOB '*.ldif'", NULL);
    unsigned count = 0;
    for (; eg_rows_next(&rows); count++) {
        g_autoptr(EgCertificate) signer = eg_certificate_parse(eg_rows_bytes(&rows, 0));
        g_auto(EgPath) path = {0};
        eg_path_check(use.store, signer, EG_PURPOSE_DOCUMENT, signer->not_before, &path);
        EgOutcome outcome = eg_path_outcome(&path, signer, false);
        if (outcome.result != EG_RESULT_PASSED)
            g_error("%s: %s", signer->serial, outcome.detail);
        g_assert_true(eg_profile_allows_code(signer, "P"));
    }
    g_assert_cmpuint(count, ==, 502);
}

static void test_estonian_numbers(void)
{
    if (!eg_test_has_shared())
        return;
    const EgPkiIdentity *csca =
        eg_test_issue(NULL, .state = &(EgPkiState){"EST", "EE", "Specimen"});
    g_autoptr(EgCertificate) signer =
        eg_certificate_parse(eg_test_der(eg_test_issue(csca, .role = EG_PKI_DOCUMENT_SIGNER)));
    g_auto(EgTrustUse) use = eg_trust_use(eg_test_trust(full_store(), NULL));
    g_autoptr(GArray) listed =
        eg_deviations_find(use.store, signer, &(EgMrz){.number = "BB0000002"}, (EgDate){0});
    g_autoptr(GArray) other =
        eg_deviations_find(use.store, signer, &(EgMrz){.number = "L898902C3"}, (EgDate){0});
    g_assert_cmpstr(eg_deviation_of_kind(listed, EG_DEVIATION_SOD_SIGNATURE)->entry, ==,
                    "entry 1 of EE_deviation_list.bin (wrong SOD signature)");
    g_assert_cmpuint(other->len, ==, 0);
}

/* A lane that names one root sees the others' lists refused, each with its own root named. */
static void test_root_from_its_list(void)
{
    if (!eg_test_has_shared())
        return;
    const char *store = eg_test_scratch();
    const char *list = material("masterlists/ICAO_ML_2025-04-01.ml");
    const char *root = eg_test_fingerprint(eg_test_file(material("masterlists/ICAO_root.cer")));
    const char *changes = eg_test_import(store, list);
    eg_assert_contains(changes, "refused master_list");
    eg_assert_contains(changes, "CN=United Nations CSCA");
    eg_assert_contains(changes, eg_test_text("--accept-root %s", root));
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/corpus/counts-Q49", test_counts);
    g_test_add_func("/corpus/states-Q04", test_states);
    g_test_add_func("/corpus/documents-Q40-Q43-Q45-Q47", test_documents);
    g_test_add_func("/corpus/signers-of-the-pkd", test_signers_of_the_pkd);
    g_test_add_func("/corpus/estonian-numbers", test_estonian_numbers);
    g_test_add_func("/corpus/root-from-its-list", test_root_from_its_list);
    return eg_test_run();
}
