/* CRLs and link certificates, as Doc 9303 Part 12 has them. */
#include "reader/crypto/key.h"
#include "tests/rigs/trust.h"

#include <openssl/x509v3.h>

#define assert_revocation(store, signer, result, words)                                            \
    eg_assert_finding(eg_test_judge(store, signer), SIGNER_REVOCATION, result, words)

static EgTime years_ago(int years)
{
    return eg_test_now() - years * EG_YEAR;
}

static void test_stale_crl_revokes_but_clears_nobody(void)
{
    const EgPkiIdentity *csca = eg_test_csca();
    const EgPkiIdentity *good = eg_test_signer(csca);
    const EgPkiIdentity *bad = eg_test_signer(csca);
    const char *store = eg_test_store(csca);
    assert_revocation(store, good, UNDETERMINED, "no CRL");
    eg_assert_contains(eg_test_add(store, "old", eg_test_crl(csca, 91, EG_IDENTITIES(bad))),
                       "stale");
    assert_revocation(store, bad, FAILED, "revoked");
    assert_revocation(store, good, UNDETERMINED, "cannot clear");

    EgRules gate = {.required = EG_CHECK_BIT(EG_CHECK_SIGNER_REVOCATION)};
    EgVerifyInput input = {.trust = eg_test_trust(store, NULL), .rules = &gate};
    eg_assert_valid(eg_test_judge(store, good));
    g_assert_cmpint(eg_test_verify(eg_test_passport(good), input)->verdict, ==,
                    EG_VERDICT_UNDETERMINED);
    eg_test_add(store, "new", eg_test_crl(csca, 89, NULL));
    eg_assert_valid(eg_test_verify(eg_test_passport(good), input));

    eg_assert_contains(eg_test_add(store, "early", eg_test_crl(csca, -2, NULL)), "check the clock");
    assert_revocation(store, good, UNDETERMINED, "cannot clear");
}

static void test_older_crl_never_replaces_newer(void)
{
    const EgPkiIdentity *csca = eg_test_csca();
    const EgPkiIdentity *bad = eg_test_signer(csca);
    const char *older = eg_test_new_file("older", eg_test_crl(csca, 20, NULL));
    const char *newer = eg_test_new_file("newer", eg_test_crl(csca, 10, EG_IDENTITIES(bad)));
    const char *store = eg_test_store(csca);
    eg_assert_contains(eg_test_import(store, older, newer), "skipped crl older");
    eg_assert_contains(eg_test_import(store, older), "skipped crl older");
    eg_assert_contains(eg_test_import(store, newer), "unchanged crl newer");
    assert_revocation(store, bad, FAILED, "revoked");
    EgVerifyInput input = {.trust = eg_test_trust(store, EG_PATHS(older))};
    eg_assert_finding(eg_test_verify(eg_test_passport(bad), input), SIGNER_REVOCATION, FAILED, "");

    /* Of one second, the higher number is the newer. */
    EgPkiRevocations next = {eg_test_now() - 10 * EG_DAY, .number = 2};
    eg_assert_contains(eg_test_add(store, "next", eg_test_keep(eg_pki_crl(csca, &next, 0))),
                       "removed crl newer");
}

static void test_newest_key_covers_the_older(void)
{
    const EgPkiIdentity *old = eg_test_csca(.not_before = years_ago(9));
    const EgPkiIdentity *renamed =
        eg_test_issue(old, .common_name = "Renamed Specimen CSCA", .not_before = years_ago(2));
    const EgPkiIdentity *bad_old = eg_test_signer(old);
    const EgPkiIdentity *bad_new = eg_test_signer(renamed);
    const char *store = eg_test_store(old);
    eg_test_add(store, "link", eg_test_der(renamed));
    eg_test_add(store, "old.crl", eg_test_crl(old, 20, NULL));
    assert_revocation(store, bad_new, UNDETERMINED, "no CRL");

    eg_test_add(store, "new.crl", eg_test_crl(renamed, 10, EG_IDENTITIES(bad_old, bad_new)));
    assert_revocation(store, eg_test_signer(renamed), PASSED, "");
    /* The retired key, were it stolen, undoes nothing. */
    eg_test_add(store, "stolen.crl", eg_test_crl(old, 1, NULL));
    assert_revocation(store, bad_old, FAILED, "revoked");
    assert_revocation(store, bad_new, FAILED, "revoked");
}

static void test_crl_outlives_a_certificate_of_its_key(void)
{
    const EgPkiIdentity *early = eg_test_csca(.not_before = years_ago(9));
    const EgPkiIdentity *late = eg_test_csca(.key = early->key, .not_before = years_ago(8));
    const char *store = eg_test_store(early);
    eg_test_add(store, "more", eg_test_join(eg_test_der(late), eg_test_crl(late, 1, NULL)));
    eg_test_remove(store, "root.cer");
    assert_revocation(store, eg_test_signer(late), PASSED, "");
}

static void test_names_without_a_link(void)
{
    const EgPkiIdentity *old = eg_test_csca(.not_before = years_ago(9));
    const EgPkiIdentity *other = eg_test_csca(.common_name = "Other", .not_before = years_ago(2));
    const EgPkiIdentity *foreign = eg_test_csca(.state = &eg_lemuria, .not_before = years_ago(1));
    const EgPkiIdentity *signer = eg_test_signer(old);
    const char *store = eg_test_store(old);
    eg_test_add(store, "others",
                eg_test_join(eg_test_der(other), eg_test_der(foreign),
                             eg_test_crl(foreign, 1, EG_IDENTITIES(signer))));
    assert_revocation(store, signer, UNDETERMINED, "no CRL");
    eg_test_add(store, "successor.crl", eg_test_crl(other, 1, EG_IDENTITIES(signer)));
    assert_revocation(store, signer, FAILED, "revoked");
    /* A CSCA that still issues CRLs has no successor: the two run side by side. */
    eg_test_add(store, "own.crl", eg_test_crl(old, 5, NULL));
    assert_revocation(store, signer, PASSED, "");
}

static void test_three_issuers_of_cn(void)
{
    static const EgPkiState issuers[] = {{"CHN", "CN", "Specimen Government"},
                                         {"CHN", "CN", "Specimen Hong Kong China"},
                                         {"CHN", "CN", "Specimen Macao SAR"}};
    const EgPkiIdentity *cscas[3];
    const EgPkiIdentity *signers[3];
    EgSpan roots = {0};
    for (int i = 0; i < 3; i++) {
        cscas[i] = eg_test_csca(.state = &issuers[i], .not_before = years_ago(9 - i));
        signers[i] = eg_test_signer(cscas[i], .serial = 7);
        roots = eg_test_join(roots, eg_test_der(cscas[i]));
    }
    for (size_t speaker = 0; speaker < 3; speaker++) {
        const char *store = eg_test_scratch();
        eg_test_add(store, "all",
                    eg_test_join(roots, eg_test_crl(cscas[speaker], 1, EG_IDENTITIES(signers[0]))));
        for (size_t i = 0; i < 3; i++) {
            if (i == speaker) {
                assert_revocation(store, signers[i], FAILED, "revoked");
                continue;
            }
            const EgFindings *findings = eg_test_judge(store, signers[i]);
            eg_assert_valid(findings);
            eg_assert_finding(findings, SIGNER_REVOCATION, UNDETERMINED, "no CRL");
            const EgPkiIdentity *link = eg_test_issue(cscas[speaker], .state = &issuers[i]);
            eg_assert_contains(eg_test_add(store, "link", eg_test_der(link)), "two States");
        }
    }
    const char *store = eg_test_scratch();
    eg_test_add(store, "roots", roots);
    eg_assert_finding(eg_test_judge(store, eg_test_signer(cscas[0], .state = &issuers[1])),
                      ISSUER_MATCH, FAILED, "is of HK");
    static const EgPkiState claims[] = {{"HKG", "CN", "Specimen"}, {"MAC", "CN", "Specimen"}};
    for (size_t claim = 0; claim < 2; claim++)
        for (size_t i = 0; i < 3; i++)
            g_assert_cmpint(
                eg_test_judge(store, eg_test_signer(cscas[i], .state = &claims[claim]))->verdict,
                ==, i == claim + 1 ? EG_VERDICT_VALID : EG_VERDICT_INVALID);
}

static void test_revoked_csca_takes_its_successor(void)
{
    const EgPkiIdentity *first = eg_test_csca(.not_before = years_ago(9));
    const EgPkiIdentity *second = eg_test_issue(first, .not_before = years_ago(6));
    const EgPkiIdentity *fresh = eg_test_csca(.not_before = years_ago(1));
    const char *store = eg_test_store(first);
    eg_test_add(store, "more",
                eg_test_join(eg_test_der(second), eg_test_der(fresh),
                             eg_test_crl(fresh, 1, EG_IDENTITIES(first))));
    assert_revocation(store, eg_test_signer(first), FAILED, "CSCA");
    assert_revocation(store, eg_test_signer(second), FAILED, "CSCA");
    assert_revocation(store, eg_test_signer(fresh), PASSED, "");
    const char *changes =
        eg_test_add(store, "link", eg_test_der(eg_test_issue(first, .not_before = years_ago(1))));
    eg_assert_contains(changes, "refused link link: The CSCA");

    /* The operator confirms the successor by other means. */
    eg_test_add(store, "second",
                eg_test_der(eg_test_csca(.key = second->key, .not_before = years_ago(6))));
    assert_revocation(store, eg_test_signer(second), PASSED, "");
}

static void test_links(void)
{
    const EgPkiIdentity *root = eg_test_csca(.not_after = years_ago(1));
    const EgPkiIdentity *second = eg_test_issue(root, .not_before = years_ago(6));
    const EgPkiIdentity *third = eg_test_issue(second, .not_before = years_ago(6) - 1);
    const char *links =
        eg_test_new_file("links", eg_test_join(eg_test_der(third), eg_test_der(second)));
    const char *store = eg_test_scratch();
    eg_assert_contains(eg_test_import(store, links), "No trusted key");
    eg_test_import(store, links, eg_test_new_file("root", eg_test_der(root)));
    eg_assert_valid(eg_test_judge(store, eg_test_signer(third)));

    const struct {
        const EgPkiIdentity *link;
        const char *words;
    } refused[] = {
        {eg_test_issue(root, .not_before = eg_test_now()), "had expired"},
        {eg_test_issue(second, .state = &eg_lemuria), "two States"},
        {eg_test_issue(second, .unknown_critical_extension = true), "critical"},
        {eg_test_issue(eg_test_signer(second), .role = EG_PKI_CSCA), "No trusted key"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++) {
        eg_assert_contains(eg_test_add(store, "x", eg_test_der(refused[i].link)), refused[i].words);
        eg_assert_finding(eg_test_judge(store, eg_test_signer(refused[i].link)), SIGNER_CHAIN,
                          UNDETERMINED, "unknown");
    }
}

/* Signs a CRL again, after adding an extension unless `nid` is 0. */
static EgSpan varied_crl(const EgPkiIdentity *csca, int nid, const char *value, const EVP_MD *hash)
{
    EgSpan der = eg_test_crl(csca, 1, NULL);
    g_autoptr(X509_CRL) crl = d2i_X509_CRL(NULL, &der.data, (long)der.size);
    X509_EXTENSION *extension = nid ? X509V3_EXT_nconf_nid(NULL, NULL, nid, value) : NULL;
    g_assert_true(!nid || X509_CRL_add_ext(crl, extension, -1));
    X509_EXTENSION_free(extension);
    g_assert_cmpint(X509_CRL_sign(crl, csca->key, hash), >, 0);
    uint8_t *out = NULL;
    int size = i2d_X509_CRL(crl, &out);
    return eg_test_keep(g_bytes_new_with_free_func(out, (size_t)size, free, out));
}

static void test_crls_that_are_refused(void)
{
    g_autoptr(EVP_PKEY) key = eg_key_generate_rsa(1024);
    const EgPkiIdentity *csca = eg_test_csca(.key = key);
    const EgPkiIdentity *signer = eg_test_signer(csca, .serial = 0x7E57AB1E);
    const struct {
        EgSpan crl;
        const char *words;
    } rows[] = {
        {eg_test_replace(eg_test_crl(csca, 1, EG_IDENTITIES(signer)), EG_BYTES(0x7E, 0x57, 0xAB),
                         EG_BYTES(1, 1, 1)),
         "damaged or forged"},
        {eg_test_crl(eg_test_csca(), 1, NULL), "No trusted key"},
        {eg_test_crl(signer, 1, NULL), "No trusted key"},
        {varied_crl(csca, NID_delta_crl, "DER:020101", EVP_sha256()), "delta"},
        {varied_crl(csca, NID_issuing_distribution_point, "DER:30038201FF", EVP_sha256()),
         "partial"},
        {varied_crl(csca, NID_policy_constraints, "critical,DER:3000", EVP_sha256()), "critical"},
        {varied_crl(csca, 0, NULL, EVP_md5()), "algorithm"},
    };
    const char *store = eg_test_store(csca);
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++)
        eg_assert_contains(eg_test_add(store, "x", rows[i].crl), rows[i].words);
    assert_revocation(store, signer, UNDETERMINED, "no CRL");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/revocation/stale-crl-revokes-but-clears-nobody",
                    test_stale_crl_revokes_but_clears_nobody);
    g_test_add_func("/revocation/older-crl-never-replaces-newer",
                    test_older_crl_never_replaces_newer);
    g_test_add_func("/revocation/newest-key-covers-the-older", test_newest_key_covers_the_older);
    g_test_add_func("/revocation/crl-outlives-a-certificate-of-its-key",
                    test_crl_outlives_a_certificate_of_its_key);
    g_test_add_func("/revocation/names-without-a-link", test_names_without_a_link);
    g_test_add_func("/revocation/three-issuers-of-cn", test_three_issuers_of_cn);
    g_test_add_func("/revocation/revoked-csca-takes-its-successor",
                    test_revoked_csca_takes_its_successor);
    g_test_add_func("/revocation/links", test_links);
    g_test_add_func("/revocation/crls-that-are-refused", test_crls_that_are_refused);
    return eg_test_run();
}
