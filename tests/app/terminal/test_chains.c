/* Which CV certificates reach a chip, and how they are renewed. */
#include "reader/base/file.h"
#include "reader/crypto/key.h"
#include "reader/iso7816/tlv.h"
#include "tests/rigs/authority.h"
#include "tests/rigs/desk.h"

#include <sys/stat.h>

#define TERMINAL(folder, ...) eg_test_egate("terminal", __VA_ARGS__, "--terminal", folder, NULL)

static void expect(EgTestRun run, int status, const char *words)
{
    eg_assert_contains(status == 2 ? run.err : run.out, words);
    g_assert_cmpint(run.status, ==, status);
}

static void note_certificate(const EgExchange *exchange, void *data)
{
    if (!exchange->is_command || exchange->command->ins != EG_INS_PERFORM_SECURITY_OPERATION)
        return;
    g_autoptr(EgCvc) cvc = eg_cvc_parse(exchange->command->data, NULL);
    g_string_append_printf(data, "%s ", cvc->chr);
}

/* The names of the certificates that the chip is sent, then why LDS2 stayed closed, if it did. */
static const char *sent_to(EgTestDesk *desk)
{
    g_autoptr(GString) names = g_string_new(NULL);
    desk->lane->setup.observer = (EgCrossingObserver){.exchange = note_certificate, .data = names};
    eg_test_desk_present(desk);
    const EgEvidence *evidence = &desk->lane->report->evidence;
    eg_assert_verdict(desk->lane->report, EG_VERDICT_VALID);
    return eg_test_text("%s%s", names->str,
                        evidence->read[EG_APPLICATION_TRAVEL] ? "open" : evidence->lds2_closed);
}

static EgTestDesk *desk_under(EgTestChain chain)
{
    EgRecipe recipe = eg_test_blank_lds2();
    EgTestSpecimen specimen = eg_test_specimen_from(&recipe);
    eg_test_chain_adopt(&specimen, chain);
    return eg_test_desk_new(specimen);
}

static const EgTestCv *place(const EgTestDesk *desk, const EgTestCv *issuer, const char *chr,
                             EgCvcRole role, int from, int until)
{
    const EgTestCv *cv =
        eg_test_cv(issuer, (EgTestCvOrder){chr, role, .from = from, .until = until});
    eg_test_cv_place(desk->specimen.terminal, cv);
    return cv;
}

static void test_links(void)
{
    const EgTestCv *old =
        eg_test_cv(NULL, (EgTestCvOrder){"UTCVCA00001", EG_CVC_CVCA, .from = -1400, .until = -900});
    g_autoptr(EgTestDesk) desk = desk_under((EgTestChain){.cvca = old});
    const EgTestCv *expired =
        eg_test_cv(old, (EgTestCvOrder){"UTCVCA00002", EG_CVC_CVCA, .from = -950, .until = -50});
    const EgTestCv *current = place(desk, expired, "UTCVCA00003", EG_CVC_CVCA, -100, 600);
    const EgTestCv *dv = place(desk, current, "XADV00007", EG_CVC_FOREIGN_DV, -5, 60);
    place(desk, dv, "XAGATE00001", EG_CVC_TERMINAL, -1, 9);
    eg_assert_contains(sent_to(desk), "no DV or link certificate that UTCVCA00001 issued");

    eg_test_cv_place(desk->specimen.terminal, expired);
    g_assert_cmpstr(sent_to(desk), ==, "UTCVCA00002 UTCVCA00003 XADV00007 XAGATE00001 open");
    g_assert_cmpstr(sent_to(desk), ==, "XADV00007 XAGATE00001 open");
    eg_file_remove_tree(eg_test_text("%s/chains/UT/UTCVCA00001.cvcert", desk->specimen.terminal));
    eg_test_desk_reload(desk);
    eg_assert_contains(sent_to(desk), "UTCVCA00001, which this terminal does not know");
}

static void test_post_dated(void)
{
    EgTestChain chain = eg_test_chain(NULL);
    g_autoptr(EgTestDesk) desk = desk_under((EgTestChain){.cvca = chain.cvca});
    const EgTestCv *link = place(desk, chain.cvca, "UTCVCA00002", EG_CVC_CVCA, 2, 900);
    place(desk, place(desk, link, "XADV00002", EG_CVC_FOREIGN_DV, 0, 9), "XAGATE00002",
          EG_CVC_TERMINAL, 0, 9);
    g_assert_true(g_str_has_prefix(sent_to(desk), "The CV certificate UTCVCA00002 is post-dated"));
    place(desk, place(desk, chain.cvca, "XADV00003", EG_CVC_FOREIGN_DV, 2, 9), "XAGATE00003",
          EG_CVC_TERMINAL, 0, 9);
    g_assert_true(g_str_has_prefix(sent_to(desk), "The CV certificate XADV00003 is post-dated"));
    eg_test_cv_place(desk->specimen.terminal, chain.dv);
    place(desk, chain.dv, "XAGATE00004", EG_CVC_TERMINAL, 2, 9);
    g_assert_true(g_str_has_prefix(sent_to(desk), "The CV certificate XAGATE00004 is post-dated"));
    eg_test_cv_place(desk->specimen.terminal, chain.terminal);
    g_assert_cmpstr(sent_to(desk), ==, "XADV00001 XAGATE00001 open");

    /* A made-up time counts on a simulated chip only. */
    desk->lane->setup.at += 3 * EG_DAY;
    desk->lane->setup.link->simulated = false;
    g_assert_cmpstr(sent_to(desk), ==, "XADV00001 XAGATE00001 open");
    desk->lane->setup.link->simulated = true;
    g_assert_cmpstr(sent_to(desk), ==, "XADV00001 XAGATE00004 open");
    desk->lane->setup.at += 30 * EG_DAY;
    eg_assert_contains(sent_to(desk), "expired on");
}

static void test_key_files(void)
{
    EgTestChain chain = eg_test_chain(NULL);
    g_autoptr(EgTestDesk) desk = desk_under(chain);
    const char *folder = desk->specimen.terminal;
    const char *key = eg_test_text("%s/chains/UT/XAGATE00001.key", folder);
    static const mode_t open_modes[] = {0604, 0602, 0620};
    for (size_t i = 0; i < G_N_ELEMENTS(open_modes); i++) {
        g_assert_cmpint(chmod(key, open_modes[i]), ==, 0);
        expect(TERMINAL(folder, "status"), 1, "chmod 600");
    }
    eg_assert_contains(sent_to(desk), "open to other users");
    g_assert_cmpint(chmod(key, 0400), ==, 0);
    g_assert_cmpint(chmod(eg_test_text("%s/signers/stamp.key", folder), 0644), ==, 0);
    eg_assert_contains(sent_to(desk), "XAGATE00001 open");
    expect(TERMINAL(folder, "status"), 1, "unusable  stamp signer");

    eg_test_save(key, eg_test_file(chain.dv->key_path));
    eg_assert_contains(sent_to(desk), "not the certificate's");
}

/* The DV's part: the key in a request, once its signatures hold. */
static EVP_PKEY *key_requested(const char *path, const EgTestCv *current, const char *chr)
{
    EgCursor outer = {eg_test_file(path)};
    if (current)
        g_assert_true(eg_tlv_expect(&(EgCursor){outer.rest}, 0x67, &outer.rest));
    EgSpan all = outer.rest;
    EgCursor request;
    EgTlv body;
    EgSpan part;
    g_assert_true(eg_tlv_expect(&outer, 0x7F21, &request.rest) && eg_tlv_read(&request, &body));
    g_assert_true(eg_tlv_find(body.value, 0x5F20, &part));
    eg_assert_bytes(part, eg_span_text(chr));
    g_assert_true(eg_tlv_find(body.value, 0x7F49, &part) && eg_tlv_find(part, 0x86, &part));
    EVP_PKEY *key = eg_key_from_point(NID_X9_62_prime256v1, part, NULL);
    EgSignatureAlgorithm algorithm = {.scheme = EG_SCHEME_ECDSA_PLAIN, .hash = EG_HASH_SHA256};
    g_assert_true(eg_tlv_expect(&request, 0x5F37, &part) &&
                  eg_signature_verify(key, algorithm, body.whole, part));
    if (current) {
        g_assert_true(eg_tlv_expect(&outer, 0x42, &part));
        all.size -= outer.rest.size;
        g_assert_true(eg_tlv_expect(&outer, 0x5F37, &part) &&
                      eg_signature_verify(current->key, algorithm, all, part));
    }
    return key;
}

static const EgTestCv *answer(EgTestRun run, const EgTestCv *dv, const EgTestCv *current,
                              const char *chr, int from, int until)
{
    g_assert_cmpstr(run.err, ==, "");
    const char *path =
        json_object_get_string_member(eg_test_json(eg_span_text(run.out)), "request");
    g_autoptr(EVP_PKEY) key = key_requested(path, current, chr);
    return eg_test_cv(dv, (EgTestCvOrder){chr, EG_CVC_TERMINAL, from, until, .key = key});
}

static void test_renewal(void)
{
    EgTestChain chain = eg_test_chain(NULL);
    g_autoptr(EgTestDesk) running = desk_under((EgTestChain){.cvca = chain.cvca});
    const char *folder = running->specimen.terminal;
    expect(TERMINAL(folder, "request", "UTO"), 2, "--holder");
    expect(TERMINAL(folder, "request", "NL", "--holder", "XAGATE"), 2, "certificate first");
    expect(TERMINAL(folder, "request", "Utopia"), 2, "is no State");
    const EgTestCv *first =
        answer(TERMINAL(folder, "request", "UT", "--holder", "XAGATE", "--json"), chain.dv, NULL,
               "XAGATE00001", -8, 1);
    expect(TERMINAL(folder, "install", first->path), 2, "XADV00001");
    expect(TERMINAL(folder, "install", first->path, chain.dv->path), 0, "XAGATE00001 for UT");
    g_assert_cmpstr(sent_to(running), ==, "XADV00001 XAGATE00001 open");
    expect(TERMINAL(folder, "status"), 3, "egate terminal request UT");

    const EgTestCv *second =
        answer(TERMINAL(folder, "request", "ut", "--json"), chain.dv, first, "XAGATE00002", 0, 20);
    g_assert_cmpstr(sent_to(running), ==, "XADV00001 XAGATE00001 open");
    expect(TERMINAL(folder, "install", second->path, "--json"), 0, "XAGATE00002");
    expect(TERMINAL(folder, "install", second->path), 0, "installed already");
    g_assert_cmpstr(sent_to(running), ==, "XADV00001 XAGATE00002 open");
    answer(TERMINAL(folder, "request", "UT", "--plain", "--json"), chain.dv, NULL, "XAGATE00003", 0,
           9);
    expect(TERMINAL(folder, "status", "--json"), 0, "read and write travel records");
    g_assert_false(
        g_file_test(eg_test_text("%s/chains/UT/XAGATE00002.cvreq", folder), G_FILE_TEST_EXISTS));
}

static void test_install(void)
{
    EgTestChain chain = eg_test_chain(NULL);
    const char *folder = eg_test_text("%s/new", eg_test_scratch());
    const EgTestCv *stale =
        eg_test_cv(chain.dv, (EgTestCvOrder){"XAOLD00001", .from = -90, .until = -60});
    const char *text = eg_test_text("%s/text", eg_test_scratch());
    eg_test_save(text, eg_span_text("no certificate"));
#define CHAIN chain.terminal->path, chain.dv->path, chain.cvca->path
    expect(TERMINAL(folder, "install", CHAIN), 2, "--key");
    expect(TERMINAL(folder, "install", CHAIN, "--key", chain.dv->key_path), 2, "not the cert");
    expect(TERMINAL(folder, "install", text, CHAIN), 2, "not a whole CV certificate");
    expect(TERMINAL(folder, "install", stale->path, chain.dv->path, chain.cvca->path), 2,
           "expired");
    expect(TERMINAL(folder, "install", eg_test_chain(NULL).dv->path, chain.cvca->path), 2,
           "verifies the signature");
    g_assert_false(g_file_test(folder, G_FILE_TEST_EXISTS));
    expect(TERMINAL(folder, "status"), 2, "Cannot open");

    eg_test_cv_place(folder, stale);
    expect(TERMINAL(folder, "install", CHAIN, "--key", chain.terminal->key_path), 0,
           "Removed XAOLD00001");
    expect(TERMINAL(folder, "status"), 0, "XAGATE00001 under UTCVCA00001");
    eg_test_save(eg_test_text("%s/format", folder), eg_span_text("2\n"));
    expect(TERMINAL(folder, "status"), 2, "Upgrade egate");
    expect(TERMINAL(eg_test_scratch(), "status"), 1, "holds no credentials");
    expect(eg_test_egate("terminal", "status", NULL), 2, "--terminal");
}

/* One DV and one terminal name under two States' CVCAs. */
static void test_two_states(void)
{
    EgTestChain utopia = eg_test_chain(NULL);
    g_autoptr(EgTestDesk) desk = desk_under(utopia);
    const EgTestCv *cvca =
        eg_test_cv(NULL, (EgTestCvOrder){"XLCVCA00001", EG_CVC_CVCA, .until = 99});
    const EgTestCv *dv =
        eg_test_cv(cvca, (EgTestCvOrder){"XADV00001", EG_CVC_FOREIGN_DV, .until = 50});
    const EgTestCv *own = eg_test_cv(dv, (EgTestCvOrder){"XAGATE00001", .until = 20});
    expect(TERMINAL(desk->specimen.terminal, "install", own->path, dv->path, cvca->path, "--key",
                    own->key_path),
           0, "XAGATE00001 for XL");
    desk->lane->setup.at = eg_time_now();
    eg_assert_contains(sent_to(desk), "XAGATE00001 open");
    eg_test_save(eg_test_text("%s/cvca.cvcert", desk->specimen.chip), eg_span(cvca->cvc->encoded));
    eg_test_desk_reload(desk);
    eg_assert_contains(sent_to(desk), "XAGATE00001 open");

    g_autoptr(GError) error = NULL;
    g_assert_null(eg_terminal_chain(desk->lane->setup.terminal, (const char *[]){"../UT", NULL},
                                    desk->specimen.at, &error));
    eg_assert_error(error, EG_ERROR_MALFORMED);
}

static EgTestRun install_signer(const char *folder, const EgPkiIdentity *csca, EgPkiProfile profile)
{
    g_autoptr(EgPkiIdentity) signer = eg_pki_issue(csca, &profile, eg_time_now());
    const char *stem = eg_test_text("%s/signer", eg_test_scratch());
    eg_test_save(stem, eg_test_keep(eg_pki_certificate(signer)));
    eg_test_save(eg_test_text("%s.key", stem), eg_test_keep(eg_key_to_pkcs8(signer->key)));
    return TERMINAL(folder, "install", stem, "--key", eg_test_text("%s.key", stem));
}

static void test_signers(void)
{
    EgTime now = eg_time_now();
    g_autoptr(EgPkiIdentity) csca = eg_pki_issue(NULL, &(EgPkiProfile){.state = &eg_atlantis}, now);
    g_autoptr(EVP_PKEY) rsa = eg_key_generate_rsa(1024);
    const char *usages = "2.23.136.1.1.9.8.1";
    for (int i = 0; i < 40; i++)
        usages = eg_test_text("%s,2.23.136.1.1.9.8.%d", usages, 100 + i);
    const char *folder = eg_test_scratch();
#define SIGNER(...) install_signer(folder, csca, (EgPkiProfile){EG_PKI_TRAVEL_SIGNER, __VA_ARGS__})
    expect(install_signer(folder, csca, (EgPkiProfile){.role = EG_PKI_DOCUMENT_SIGNER}), 2,
           "usage");
    expect(SIGNER(.key = rsa), 2, "must be ECDSA");
    expect(SIGNER(.extended_key_usage = usages), 2, "at most 900");
    expect(SIGNER(.not_after = now - EG_DAY), 2, "expired");
    expect(SIGNER(.not_before = now + 90 * EG_DAY), 0, "stamp signer");
    expect(TERMINAL(folder, "status"), 1, "valid from");
    expect(SIGNER(.not_after = now + 9 * EG_DAY), 0, "stamp signer");
    expect(TERMINAL(folder, "status"), 3, "expiring");
    expect(SIGNER(.not_before = now - EG_DAY), 0, "stamp signer");
    expect(TERMINAL(folder, "status"), 0, "good");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/chains/links", test_links);
    g_test_add_func("/chains/post-dated", test_post_dated);
    g_test_add_func("/chains/key-files", test_key_files);
    g_test_add_func("/chains/renewal", test_renewal);
    g_test_add_func("/chains/install", test_install);
    g_test_add_func("/chains/two-states", test_two_states);
    g_test_add_func("/chains/signers", test_signers);
    return eg_test_run();
}
