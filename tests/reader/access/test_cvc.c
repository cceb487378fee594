/* CV certificates against the corpus, and against OpenPACE's cvc-create and cvc-print. */
#include "reader/access/cvc_format.h"
#include "reader/crypto/key.h"
#include "reader/lds/files.h"
#include "tests/rigs/authority.h"
#include "tests/rigs/inspection.h"

static EgCvc *load(const char *path)
{
    g_autoptr(GError) error = NULL;
    EgCvc *cvc = eg_cvc_parse(eg_test_file(path), &error);
    g_assert_no_error(error);
    return cvc;
}

static bool is_listed(JsonArray *names, const char *path)
{
    for (guint i = 0; i < json_array_get_length(names); i++)
        if (g_str_has_suffix(path, eg_test_text("/%s", json_array_get_string_element(names, i))))
            return true;
    return false;
}

static void compare_fields(const EgCvc *cvc, JsonObject *expected)
{
#define EXPECTED(name) json_object_get_string_member(expected, name)
    g_assert_cmpstr(cvc->car, ==, EXPECTED("car"));
    g_assert_cmpstr(cvc->chr, ==, EXPECTED("chr"));
    g_assert_cmpstr(eg_cvc_algorithm_oid(cvc->algorithm), ==, EXPECTED("key_oid"));
    g_assert_cmpstr(eg_test_text("%s", eg_date_text(cvc->effective).text), ==,
                    EXPECTED("effective"));
    g_assert_cmpstr(eg_test_text("%s", eg_date_text(cvc->expires).text), ==, EXPECTED("expires"));
    g_assert_cmpint(cvc->inspection_system, ==,
                    g_str_equal(EXPECTED("role_oid"), EG_OID_INSPECTION_SYSTEM));
    uint8_t bits = eg_test_json_hex(expected, "authorization_hex").data[0];
    g_assert_cmpint(cvc->role, ==, bits >> 6);
    g_assert_cmpint(cvc->rights.groups, ==, cvc->inspection_system ? bits & 3 : 0);
    g_assert_false(eg_rights_may_select(cvc->rights, EG_APPLICATION_TRAVEL));
    g_autoptr(EVP_PKEY) key = eg_cvc_key(cvc, NULL, NULL);
    g_assert_cmpint(key != NULL, ==,
                    json_object_get_boolean_member(expected, "has_domain_parameters"));
}

/* Each certificate verifies under those that are listed for it, and under no other of its set. */
static void test_corpus(void)
{
    if (!eg_test_has_shared())
        return;
    JsonObject *all = json_object_get_object_member(
        eg_test_json(eg_test_file(eg_test_shared("corpus/expected.json"))), "cvc");
    g_autoptr(GList) names = json_object_get_members(all);
    unsigned verified = 0;
    for (GList *name = names; name; name = name->next) {
        g_autoptr(EgCvc) cvc = load(eg_test_shared("corpus/%s", (char *)name->data));
        JsonObject *expected = json_object_get_object_member(all, name->data);
        compare_fields(cvc, expected);
        g_autofree char *set = g_path_get_dirname(name->data);
        g_autoptr(EVP_PKEY) root_key = NULL;
        for (GList *other = names; other && !root_key; other = other->next) {
            g_autoptr(EgCvc) root = load(eg_test_shared("corpus/%s", (char *)other->data));
            root_key = g_str_has_prefix(other->data, set) ? eg_cvc_key(root, NULL, NULL) : NULL;
        }
        for (GList *other = names; other; other = other->next) {
            if (!g_str_has_prefix(other->data, set))
                continue;
            g_autoptr(EgCvc) issuer = load(eg_test_shared("corpus/%s", (char *)other->data));
            g_autoptr(EVP_PKEY) key = eg_cvc_key(issuer, root_key, NULL);
            bool holds = eg_cvc_verify(cvc, issuer, key);
            g_assert_cmpint(
                holds, ==,
                is_listed(json_object_get_array_member(expected, "signature_verifies_with"),
                          other->data));
            verified += holds;
        }
    }
    g_assert_cmpuint(verified, ==, 16);
}

/* JMRTD's two chains have the same names, and are joined by a link. */
static void test_corpus_as_credentials(void)
{
    if (!eg_test_has_shared())
        return;
    const char *folder = eg_test_scratch();
    static const char *const names[] = {"cvca_orig", "cvca_new", "dv_orig",
                                        "dv_new",    "is_orig",  "is_new"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        eg_test_save(eg_test_text("%s/chains/NL/%s.cvcert", folder, names[i]),
                     eg_test_file(eg_test_shared("corpus/cvc/nl-test-is/%s.cvcert", names[i])));
    eg_test_save(eg_test_text("%s/chains/NL/is_new.key", folder),
                 eg_test_file(eg_test_shared("corpus/cvc/nl-test-is/is_new.key.der")));
    g_autoptr(EgTerminal) terminal = eg_terminal_open(folder, NULL);
    for (unsigned root = 1; root <= 2; root++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(EgTerminalChain) chain =
            eg_terminal_chain(terminal, (const char *[]){eg_test_text("NLCVCAA0000%u", root), NULL},
                              eg_date_start((EgDate){2009, 6, 1}), &error);
        g_assert_no_error(error);
        g_assert_cmpuint(chain->certificates->len, ==, 4 - root);
        g_autofree char *rights = eg_rights_describe(chain->rights);
        g_assert_cmpstr(rights, ==, "read DG3");
    }
}

static void test_damage(void)
{
    EgTestChain chain = eg_test_chain(NULL);
    EgSpan whole = eg_span(chain.terminal->cvc->encoded);
    for (size_t i = 0; i < whole.size; i++) {
        g_assert_null(eg_cvc_parse(eg_span_slice(whole, 0, i), NULL));
        g_autofree uint8_t *changed = g_memdup2(whole.data, whole.size);
        changed[i] ^= 1;
        g_autoptr(EgCvc) cvc = eg_cvc_parse((EgSpan){changed, whole.size}, NULL);
        g_assert_false(cvc && eg_cvc_verify(cvc, chain.dv->cvc, chain.dv->key));
    }
    g_assert_true(eg_cvc_verify(chain.terminal->cvc, chain.dv->cvc, chain.dv->key));
}

static void test_roles(void)
{
    EgTestChain chain = eg_test_chain(NULL);
    const EgTestCv *const issuers[] = {chain.cvca, chain.dv, chain.terminal};
    static const char *const allowed[] = {"-yyy", "y---", "----"}; /* by the holder's role */
    for (size_t i = 0; i < G_N_ELEMENTS(issuers); i++)
        for (EgCvcRole role = EG_CVC_TERMINAL; role <= EG_CVC_CVCA; role++) {
            const EgTestCv *cv =
                eg_test_cv(issuers[i], (EgTestCvOrder){"XANEW00001", .role = role});
            g_assert_cmpint(eg_cvc_verify(cv->cvc, issuers[i]->cvc, issuers[i]->key), ==,
                            allowed[i][role] == 'y');
        }
}

/* Part 10, tables 96 and 98. */
static void test_rights_coding(void)
{
    EgRights rights = {.travel = 0x0F, .biometrics = {0x01, 0x80, [16] = 0x01}};
    const EgTestCv *cv =
        eg_test_cv(NULL, (EgTestCvOrder){"UTCVCA00001", EG_CVC_CVCA, .rights = &rights});
    const char *hex = eg_test_to_hex(cv->cvc->body);
    eg_assert_contains(hex, "730D0608678108010109010353010F");
    eg_assert_contains(hex, "06086781080101090303"
                            "53110180000000000000000000000000000001");
    rights = cv->cvc->rights;
    g_assert_true(eg_rights_may_write_biometric(rights, 1) &&
                  eg_rights_may_read_biometric(rights, 64));
    g_assert_false(eg_rights_may_read_biometric(rights, 1) ||
                   eg_rights_may_write_biometric(rights, 64) ||
                   eg_rights_may_append(rights, EG_RECORDS_BIOMETRICS_CERTIFICATES) ||
                   eg_rights_may_select(rights, EG_APPLICATION_VISA));
}

/* cvc-print exits with 0 whatever it finds. It looks an issuer up by its bare name. */
static bool openpace_verifies(const char *path, const char *issuers)
{
    EgTestRun run =
        eg_test_spawn((const char *[]){"cvc-print", "--cvc", path, "--cvc-dir", issuers, NULL});
    return strstr(run.out, "certificate verified") != NULL;
}

static void test_openpace_takes_ours(void)
{
    for (int kind = 0; kind < 3; kind++) {
        const char *issuers = eg_test_scratch();
        static const EgCvcRole roles[] = {EG_CVC_CVCA, EG_CVC_DOMESTIC_DV, EG_CVC_TERMINAL};
        const EgTestCv *cv = NULL;
        for (size_t i = 0; i < G_N_ELEMENTS(roles); i++) {
            g_autoptr(EVP_PKEY) key =
                kind ? eg_key_generate_rsa(1024) : eg_key_generate_ec(NID_brainpoolP256r1);
            const char *chr = eg_test_text("UTLEVEL0000%zu", i);
            cv = eg_test_cv(cv,
                            (EgTestCvOrder){chr, roles[i], -3, 3, NULL, key,
                                            kind == 1 ? EG_SCHEME_RSA_PSS : EG_SCHEME_RSA_PKCS1});
            eg_test_save(eg_test_text("%s/%s", issuers, chr), eg_span(cv->cvc->encoded));
            g_assert_true(openpace_verifies(cv->path, issuers));
        }
        g_auto(EgBuffer) changed = {0};
        eg_buffer_put(&changed, eg_span(cv->cvc->encoded));
        changed.data[changed.size - 1] ^= 1;
        eg_test_save(cv->path, eg_buffer_span(&changed));
        g_assert_false(openpace_verifies(cv->path, issuers));
    }
}

static void create(const char *const *arguments)
{
    const char *argv[16] = {"cvc-create", "--expires=991231", "--scheme=ECDSA_SHA_256",
                            "--read-finger"};
    for (size_t i = 0; arguments[i]; i++)
        argv[4 + i] = arguments[i];
    EgTestRun run = eg_test_spawn(argv);
    if (run.status != 0)
        g_error("cvc-create: %s%s", run.out, run.err);
}

/* OpenPACE is CVCA and DV, and answers egate's request. The chain then opens DG3. */
static void test_we_take_openpaces(void)
{
    EgTestSpecimen specimen = eg_test_specimen("eac");
    specimen.terminal = eg_test_scratch();
    const char *desk = eg_test_scratch();
#define AT(option, name) eg_test_text(option "%s/" name, desk)
    g_autoptr(EVP_PKEY) key = eg_key_generate_ec(NID_brainpoolP256r1);
    eg_test_save(AT("", "cvca.key"), eg_test_keep(eg_key_to_pkcs8(key)));
    const char *issued =
        eg_test_text("--issued=%02d0101", eg_time_date(specimen.at).year % 100 - 1);
    create((const char *[]){"--role=cvca", "--type=is", "--chr=UTCVCA00001", issued,
                            AT("--sign-with=", "cvca.key"), AT("--out-cert=", "cvca"), NULL});
    create((const char *[]){"--role=dv_foreign", "--chr=XADV00001", issued,
                            AT("--sign-with=", "cvca.key"), AT("--sign-as=", "cvca"),
                            AT("--out-cert=", "dv"), AT("--out-key=", "dv.key"), NULL});
#define TERMINAL(...) eg_test_egate("terminal", __VA_ARGS__, "--terminal", specimen.terminal, NULL)
    g_assert_cmpstr(TERMINAL("install", AT("", "cvca"), AT("", "dv")).err, ==, "");
    g_assert_cmpstr(TERMINAL("request", "UT", "--holder", "XAGATE").err, ==, "");
    const char *request = eg_test_text("%s/chains/UT/XAGATE00001.cvreq", specimen.terminal);
    eg_assert_contains(eg_test_spawn((const char *[]){"cvc-print", "--csr", request, NULL}).out,
                       "request verified");
    create((const char *[]){"--role=terminal", "--type=is", eg_test_text("--csr=%s", request),
                            issued, AT("--sign-with=", "dv.key"), AT("--out-cert=", "terminal"),
                            NULL});
    g_assert_cmpstr(TERMINAL("install", AT("", "terminal")).err, ==, "");

    eg_test_save(eg_test_text("%s/cvca.cvcert", specimen.chip), eg_test_file(AT("", "cvca")));
    eg_test_save(eg_test_text("%s/EF_CVCA.bin", specimen.chip),
                 eg_test_keep(eg_cvca_build(&(EgCvca){1, {"UTCVCA00001"}})));
    g_autoptr(EgTestInspection) lane = eg_test_inspection_new(&specimen);
    lane->policy.optional_groups = EG_FILE_BIT(EG_FILE_DG3) | EG_FILE_BIT(EG_FILE_DG4);
    const EgReport *report = eg_test_inspection_run(lane);
    eg_assert_verdict(report, EG_VERDICT_VALID);
    g_assert_nonnull(report->document->files[EG_FILE_DG3]);
    g_assert_null(report->document->files[EG_FILE_DG4]);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/cvc/corpus", test_corpus);
    g_test_add_func("/cvc/corpus-as-credentials", test_corpus_as_credentials);
    g_test_add_func("/cvc/damage", test_damage);
    g_test_add_func("/cvc/roles", test_roles);
    g_test_add_func("/cvc/rights-coding", test_rights_coding);
    g_test_add_func("/cvc/openpace-takes-ours", test_openpace_takes_ours);
    g_test_add_func("/cvc/we-take-openpaces", test_we_take_openpaces);
    return eg_test_run();
}
