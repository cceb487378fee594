/* `egate trust`, as an operator runs it. */
#include "tests/rigs/trust.h"

#define trust(command, store, ...)                                                                 \
    eg_test_egate("trust", command, "--store", store, __VA_ARGS__, NULL)

static JsonObject *first_of(EgTestRun run, const char *list)
{
    g_assert_cmpint(run.status, ==, 0);
    JsonArray *items = json_object_get_array_member(eg_test_json(eg_span_text(run.out)), list);
    return json_array_get_object_element(items, 0);
}

static void test_unknown_root_names_its_command(void)
{
    const EgPkiIdentity *root = eg_test_csca(.state = &eg_atlantis);
    const EgPkiIdentity *csca = eg_test_csca();
    const char *store = eg_test_text("%s/the lane's store", eg_test_scratch());
    const char *list =
        eg_test_new_file("a list.ml", eg_test_master_list(root, 1, EG_IDENTITIES(csca, root)));
    EgTestRun run = trust("import", store, list);
    g_assert_cmpint(run.status, ==, 1);
    eg_assert_contains(run.out,
                       eg_test_text("\"C=XA, O=Atlantis, CN=Specimen CSCA\" with SHA-256 %s",
                                    eg_test_fingerprint(eg_test_der(root))));
    /* Another member's fingerprint accepts nothing, and nor does a part of the right one. */
    g_assert_cmpint(
        trust("import", store, "--accept-root", eg_test_fingerprint(eg_test_der(csca)), list)
            .status,
        ==, 1);
    eg_assert_contains(trust("import", store, "--accept-root", "AB:CD", list).err, "all 64");

    g_auto(GStrv) lines = g_strsplit(strstr(run.out, "egate trust import"), "\n", 2);
    g_auto(GStrv) command = NULL;
    g_assert_true(g_shell_parse_argv(lines[0], NULL, &command, NULL));
    g_free(command[0]);
    command[0] = g_strdup(eg_test_built("app/egate"));
    g_assert_cmpint(eg_test_spawn((const char *const *)command).status, ==, 0);
    eg_assert_valid(eg_test_judge(store, eg_test_signer(csca)));
}

static void test_download_cannot_plant_a_root(void)
{
    const EgPkiIdentity *csca = eg_test_csca();
    const EgPkiIdentity *planted = eg_test_csca(.state = &eg_lemuria);
    const char *store = eg_test_store(csca);
    const char *download =
        eg_test_new_file("UTO.crl", eg_test_join(eg_test_crl(csca, 1, NULL), eg_test_der(csca),
                                                 eg_test_der(planted)));
    EgTestRun run = trust("import", store, "--no-new-roots", download);
    g_assert_cmpint(run.status, ==, 1);
    eg_assert_contains(run.out, "1 added, 1 unchanged, 0 removed, 0 skipped, 1 refused");
    eg_assert_finding(eg_test_judge(store, eg_test_signer(planted)), SIGNER_CHAIN, UNDETERMINED,
                      "unknown");
}

static void test_list_status_and_remove(void)
{
    const EgPkiIdentity *root = eg_test_csca(.state = &eg_atlantis);
    const EgPkiIdentity *csca = eg_test_csca(.not_after = eg_test_now() + 30 * EG_DAY);
    const EgPkiIdentity *expired = eg_test_csca(.not_after = eg_test_now() - EG_DAY);
    const char *store = eg_test_scratch();
    eg_assert_contains(trust("status", store, "--").out, "is empty");
    eg_test_import(
        store, eg_test_new_file("root.cer", eg_test_der(root)),
        eg_test_new_file("list.ml", eg_test_master_list(root, 1, EG_IDENTITIES(csca, expired))),
        eg_test_new_file("utopia.crl", eg_test_crl(csca, 100, NULL)),
        eg_test_new_file("signer.cer", eg_test_der(eg_test_signer(csca))));

    const char *status = trust("status", store, "--").out;
    eg_assert_contains(status,
                       "UT Utopia                        2        1        1  stale, age 100 d");
    eg_assert_contains(status, "an anchor expires on");
    eg_assert_contains(status, "current CRL: 0; with a stale one: 1; with none: 1.");
    const char *earlier = eg_test_text("%s", eg_time_text(eg_test_now() - 95 * EG_DAY).text);
    JsonObject *state =
        first_of(trust("status", store, "--json", "--at", earlier, "UTO"), "states");
    g_assert_cmpstr(json_object_get_string_member(state, "crl"), ==, "current");
    g_assert_cmpint(json_object_get_int_member(state, "crl_age_days"), ==, 5);

    const char *anchors = trust("list", store, "ut").out;
    eg_assert_contains(anchors, "(expires soon), from list.ml");
    eg_assert_contains(anchors, "(expired), from list.ml");
    eg_assert_contains(anchors, "CRL at https://specimen.example/UTO.crl\n");
    g_assert_null(strstr(anchors, "Atlantis"));
    g_assert_cmpstr(json_object_get_string_member(
                        first_of(trust("list", store, "--json", "XA"), "anchors"), "fingerprint"),
                    ==, eg_test_fingerprint(eg_test_der(root)));
    eg_assert_contains(trust("list", store, "--sources").out, "master list");
    eg_assert_contains(trust("list", store, "NL").out, "nothing of NL");
    g_assert_cmpint(trust("list", store, "Narnia").status, ==, 2);

    g_assert_cmpint(trust("remove", store, "nothing").status, ==, 2);
    g_assert_cmpint(trust("import", store, "/nonexistent").status, ==, 2);
    eg_assert_contains(trust("remove", store, "root.cer").out, "3 removed");
    g_assert_cmpstr(json_object_get_string_member(
                        first_of(trust("list", store, "--sources", "--json"), "sources"), "kind"),
                    ==, "signers");
    eg_assert_contains(trust("status", store, "--").out, "no document can be valid");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/trust/unknown-root-names-its-command", test_unknown_root_names_its_command);
    g_test_add_func("/trust/download-cannot-plant-a-root", test_download_cannot_plant_a_root);
    g_test_add_func("/trust/list-status-and-remove", test_list_status_and_remove);
    return eg_test_run();
}
