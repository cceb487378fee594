/* The store over time: updates, removals, crashes, and the format of earlier releases. */
#include "reader/folder/folder.h"
#include "tests/rigs/forger.h"
#include "verify/store.h"

#include <glib/gstdio.h>
#include <signal.h>
#include <sys/wait.h>

static const EgPkiIdentity *root; /* of Atlantis, whose lists hold Utopia's CSCA */
static const EgPkiIdentity *csca;
static const EgPkiIdentity *signer;

#define assert_unknown(findings) eg_assert_finding(findings, SIGNER_CHAIN, UNDETERMINED, "unknown")

static const char *file_of(const char *store)
{
    return eg_test_text("%s/" EG_STORE_FILE, store);
}

static void test_running_reader_sees_updates(void)
{
    const char *store = eg_test_text("%s/not/yet", eg_test_scratch());
    const EgDocument *document = eg_test_passport(signer);
    EgVerifyInput input = {.trust = eg_test_trust(store, NULL)};
    /* What is given beside the store is judged anew, too. */
    EgVerifyInput with_crl = {
        .trust =
            eg_test_trust(store, EG_PATHS(eg_test_new_file("crl", eg_test_crl(csca, 9, NULL))))};
    assert_unknown(eg_test_verify(document, input));
    g_assert_false(g_file_test(store, G_FILE_TEST_EXISTS));
    eg_test_add(store, "csca", eg_test_der(csca));
    eg_assert_valid(eg_test_verify(document, input));
    eg_assert_finding(eg_test_verify(document, with_crl), SIGNER_REVOCATION, PASSED, "");
    eg_test_add(store, "crl", eg_test_crl(csca, 1, EG_IDENTITIES(signer)));
    eg_assert_finding(eg_test_verify(document, input), SIGNER_REVOCATION, FAILED, "");
    eg_assert_finding(eg_test_verify(document, with_crl), SIGNER_REVOCATION, FAILED, "");
    eg_test_remove(store, "csca");
    assert_unknown(eg_test_verify(document, input));
}

static void test_newer_list_drops_anchors(void)
{
    const EgPkiIdentity *kept = eg_test_csca(.state = &eg_lemuria);
    const EgPkiIdentity *link = eg_test_issue(csca, .role = EG_PKI_CSCA);
    const char *older =
        eg_test_new_file("older", eg_test_master_list(root, 9, EG_IDENTITIES(csca, kept)));
    const char *newer =
        eg_test_new_file("newer", eg_test_master_list(root, 1, EG_IDENTITIES(kept)));
    const char *store = eg_test_store(root);
    eg_test_import(store, older, eg_test_new_file("link", eg_test_der(link)),
                   eg_test_new_file("utopia.crl", eg_test_crl(csca, 1, NULL)),
                   eg_test_new_file("lemuria.crl", eg_test_crl(kept, 1, NULL)));
    g_assert_cmpstr(eg_test_judge(store, signer)->chain.csca_source, ==, "older");

    const char *changes = eg_test_import(store, newer);
    eg_assert_contains(changes, "removed master_list older");
    eg_assert_contains(changes, "removed link link");
    eg_assert_contains(changes, "removed crl utopia.crl");
    eg_assert_contains(eg_test_import(store, older), "skipped master_list older");
    assert_unknown(eg_test_judge(store, signer));
    assert_unknown(eg_test_judge(store, eg_test_signer(link)));
    eg_assert_finding(eg_test_judge(store, eg_test_signer(kept)), SIGNER_REVOCATION, PASSED, "");

    store = eg_test_store(root);
    eg_test_import(store, older, newer);
    assert_unknown(eg_test_judge(store, signer));
}

static void test_list_under_the_roots_next_key(void)
{
    const EgPkiIdentity *next = eg_test_issue(root, .common_name = "Next Specimen CSCA");
    const char *store = eg_test_store(root);
    eg_test_add(store, "older", eg_test_master_list(root, 9, EG_IDENTITIES(csca)));
    const char *changes = eg_test_add(
        store, "newer",
        eg_test_join(eg_test_master_list(next, 1, EG_IDENTITIES(root)), eg_test_der(next)));
    eg_assert_contains(changes, "removed master_list older");
    assert_unknown(eg_test_judge(store, signer));
}

static void test_list_goes_with_its_revoked_signer(void)
{
    const EgPkiIdentity *by = eg_test_issue(root, .role = EG_PKI_MASTER_LIST_SIGNER);
    const char *store = eg_test_store(root);
    eg_test_add(store, "list",
                eg_test_keep(eg_pki_master_list(by, EG_IDENTITIES(csca), eg_test_now())));
    eg_assert_valid(eg_test_judge(store, signer));
    eg_assert_contains(eg_test_add(store, "crl", eg_test_crl(root, 0, EG_IDENTITIES(by))),
                       "removed master_list list: Its signer has been revoked");
    assert_unknown(eg_test_judge(store, signer));
}

static void test_removal(void)
{
    const EgPkiIdentity *second = eg_test_csca(.state = &eg_lemuria);
    const char *store = eg_test_store(root);
    /* Each list holds both roots, which must not keep either alive. */
    const EgPkiIdentity *const *members = EG_IDENTITIES(csca, root, second);
    eg_test_import(store, eg_test_new_file("first.ml", eg_test_master_list(root, 1, members)),
                   eg_test_new_file("second.ml", eg_test_master_list(second, 1, members)),
                   eg_test_new_file("second.cer", eg_test_der(second)));
    const char *const wrong[][2] = {{"nothing", "no source"},
                                    {eg_test_fingerprint(eg_test_der(csca)), "trusted as a whole"}};
    for (size_t i = 0; i < G_N_ELEMENTS(wrong); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(eg_trust_remove(store, EG_PATHS("root.cer", wrong[i][0]), &error));
        eg_assert_contains(error->message, wrong[i][1]);
    }
    eg_assert_contains(eg_test_remove(store, "root.cer"), "removed master_list first.ml");
    g_assert_cmpstr(eg_test_judge(store, signer)->chain.csca_source, ==, "second.ml");
    eg_test_remove(store, eg_test_text("%.8s", eg_test_fingerprint(eg_test_der(second))));
    eg_assert_finding(eg_test_judge(store, signer), SIGNER_CHAIN, UNDETERMINED, "is empty");
}

static void test_signers_follow_their_file(void)
{
    EgSpan both = eg_test_join(eg_test_der(signer), eg_test_der(eg_test_signer(csca)));
    const char *store = eg_test_scratch();
    eg_test_add(store, "monday", eg_test_der(signer));
    eg_assert_contains(eg_test_add(store, "tuesday", both),
                       "added signers tuesday: 2 signers, 1 new");
    eg_assert_contains(eg_test_add(store, "tuesday", both), "unchanged signers");
    EgImport later = {store, EG_PATHS(eg_test_new_file("again", both)),
                      .now = eg_test_now() + EG_DAY};
    g_array_unref(eg_trust_import(&later, NULL));
    g_autoptr(GArray) sources = eg_trust_sources(eg_test_trust(store, NULL), NULL);
    g_assert_cmpuint(sources->len, ==, 1);
    g_assert_cmpint(g_array_index(sources, EgSourceEntry, 0).imported, ==, eg_test_now());
    g_assert_cmpuint(g_array_index(sources, EgSourceEntry, 0).count, ==, 2);
    g_assert_cmpstr(g_array_index(sources, EgSourceEntry, 0).fingerprint, ==,
                    eg_test_fingerprint(both));
}

static void die_at(G_GNUC_UNUSED const char *name, G_GNUC_UNUSED double fraction, void *steps)
{
    if ((*(unsigned *)steps)-- == 0)
        (void)raise(SIGKILL);
}

static void test_killed_import_changes_nothing(void)
{
    const char *store = eg_test_store(root);
    eg_test_add(store, "older", eg_test_master_list(root, 9, EG_IDENTITIES(csca)));
    EgSpan before = eg_test_file(file_of(store));
    const EgPkiIdentity *other = eg_test_csca(.state = &eg_lemuria);
    const char *const *paths = EG_PATHS(
        eg_test_new_file("other", eg_test_der(other)),
        eg_test_new_file("signer", eg_test_der(signer)),
        eg_test_new_file("newer", eg_test_master_list(root, 1, EG_IDENTITIES(root, other))));
    /* Three files, then two members, for which the older list has already gone. */
    for (unsigned steps = 0; steps < 5; steps++) {
        pid_t child = fork();
        if (child == 0) {
            eg_trust_import(&(EgImport){store, paths, .progress = die_at, .data = &steps}, NULL);
            _exit(0);
        }
        int status;
        g_assert_cmpint(waitpid(child, &status, 0), ==, child);
        g_assert_true(WIFSIGNALED(status));
        g_assert_true(eg_span_equal(eg_test_file(file_of(store)), before));
    }
    eg_assert_contains(eg_test_import_paths(store, paths), "added master_list newer");
    g_assert_false(g_file_test(eg_test_text("%s.new", file_of(store)), G_FILE_TEST_EXISTS));
    assert_unknown(eg_test_judge(store, signer));
}

static void *import_alone(void *request)
{
    g_array_unref(eg_trust_import(request, NULL));
    return NULL;
}

static void test_imports_at_once_lose_nothing(void)
{
    enum {
        COUNT = 4
    };
    const char *store = eg_test_scratch();
    const char *paths[COUNT][2] = {0};
    EgImport requests[COUNT];
    GThread *threads[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        paths[i][0] = eg_test_new_file("x", eg_test_der(eg_test_csca()));
        requests[i] = (EgImport){store, .paths = paths[i]};
        threads[i] = g_thread_new("import", import_alone, &requests[i]);
    }
    for (size_t i = 0; i < COUNT; i++)
        g_thread_join(threads[i]);
    g_autoptr(GArray) anchors = eg_trust_anchors(eg_test_trust(store, NULL), NULL);
    g_assert_cmpuint(anchors->len, ==, COUNT);
}

static void run_sql(const char *store, const char *sql)
{
    sqlite3 *database;
    g_assert_cmpint(sqlite3_open(file_of(store), &database), ==, SQLITE_OK);
    g_assert_cmpint(sqlite3_exec(database, sql, NULL, NULL, NULL), ==, SQLITE_OK);
    sqlite3_close(database);
}

static void test_damaged_or_newer_store(void)
{
    static const char *const rows[][2] = {{"PRAGMA user_version = 2", "Upgrade egate"},
                                          {"PRAGMA application_id = 0", "not a trust store"},
                                          {NULL, "Restore it"}};
    const char *path = eg_test_new_file("x", eg_test_der(root));
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        const char *store = eg_test_store(csca);
        EgVerifyInput running = {.trust = eg_test_trust(store, NULL)};
        g_rename(eg_test_new_file("x", eg_test_file(rows[i][0] ? file_of(store) : path)),
                 file_of(store));
        if (rows[i][0])
            run_sql(store, rows[i][0]);
        EgSpan before = eg_test_file(file_of(store));
        g_autoptr(GError) error = NULL;
        g_assert_null(eg_trust_import(&(EgImport){store, .paths = EG_PATHS(path)}, &error));
        eg_assert_contains(error->message, rows[i][1]);
        g_assert_true(eg_span_equal(eg_test_file(file_of(store)), before));
        eg_assert_finding(eg_test_verify(eg_test_passport(signer), running), SIGNER_CHAIN,
                          UNDETERMINED, rows[i][1]);
    }
    /* A look-up that fails must not read as "not revoked". */
    const char *store = eg_test_store(csca);
    eg_test_add(store, "crl", eg_test_crl(csca, 1, EG_IDENTITIES(signer)));
    run_sql(store, "DROP TABLE revoked");
    g_assert_cmpint(eg_test_judge(store, signer)->verdict, ==, EG_VERDICT_UNDETERMINED);
}

static const char *fixture(const char *path)
{
    return eg_test_source(eg_test_text("tests/verify/format-1/%s", path));
}

static void test_format_1(void)
{
    const char *store = eg_test_scratch();
    g_rename(eg_test_new_file("x", eg_test_file(fixture(EG_STORE_FILE))), file_of(store));
    EgVerifyInput input = {.trust = eg_test_trust(store, NULL),
                           .at = eg_date_start((EgDate){2026, 12, 25})};
    g_autoptr(EgDocument) valid = eg_folder_load(fixture("valid"), NULL);
    g_autoptr(EgDocument) revoked = eg_folder_load(fixture("revoked"), NULL);
    for (int round = 0; round < 2; round++) {
        const EgFindings *findings = eg_test_verify(valid, input);
        eg_assert_valid(findings);
        eg_assert_finding(findings, SIGNER_REVOCATION, PASSED, "");
        g_assert_cmpstr(findings->chain.csca_source, ==, "link.cer");
        eg_assert_contains(eg_test_note_lines(findings->notes), "entry 1 of deviations.bin");
        eg_assert_finding(eg_test_verify(revoked, input), SIGNER_REVOCATION, FAILED, "revoked");
        eg_test_add(store, "another", eg_test_der(root));
    }
    eg_assert_contains(eg_test_remove(store, "root.cer"), "removed link link.cer");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    root = eg_test_csca(.state = &eg_atlantis);
    csca = eg_test_csca();
    signer = eg_test_signer(csca);
    g_test_add_func("/store/running-reader-sees-updates", test_running_reader_sees_updates);
    g_test_add_func("/store/newer-list-drops-anchors", test_newer_list_drops_anchors);
    g_test_add_func("/store/list-under-the-roots-next-key", test_list_under_the_roots_next_key);
    g_test_add_func("/store/list-goes-with-its-revoked-signer",
                    test_list_goes_with_its_revoked_signer);
    g_test_add_func("/store/removal", test_removal);
    g_test_add_func("/store/signers-follow-their-file", test_signers_follow_their_file);
    g_test_add_func("/store/killed-import-changes-nothing", test_killed_import_changes_nothing);
    g_test_add_func("/store/imports-at-once-lose-nothing", test_imports_at_once_lose_nothing);
    g_test_add_func("/store/damaged-or-newer-store", test_damaged_or_newer_store);
    g_test_add_func("/store/format-1", test_format_1);
    return eg_test_run();
}
