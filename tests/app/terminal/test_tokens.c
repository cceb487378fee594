/* Keys in SoftHSM2, in a token of the test's own. */
#include "app/terminal/key_file.h"
#include "reader/base/file.h"
#include "reader/crypto/key.h"
#include "tests/rigs/authority.h"
#include "tests/rigs/desk.h"

#include <openssl/pem.h>

#define MODULE "/usr/lib/softhsm/libsofthsm2.so"
#define PIN "482916"

static const char *pin_file;

static void succeeds(EgTestRun run)
{
    if (run.status != 0)
        g_error("status %d: %s%s", run.status, run.out, run.err);
}

static void make_token(void)
{
    const char *configuration = eg_test_text("%s/softhsm2.conf", eg_test_scratch());
    eg_test_save(configuration, eg_span_text(eg_test_text("directories.tokendir = %s\n"
                                                          "log.level = ERROR\n",
                                                          eg_test_scratch())));
    g_setenv("SOFTHSM2_CONF", configuration, TRUE);
    succeeds(eg_test_spawn((const char *[]){"softhsm2-util", "--init-token", "--free", "--label",
                                            "lane", "--pin", PIN, "--so-pin", "123456", NULL}));
    pin_file = eg_test_text("%s/pin", eg_test_scratch());
    eg_test_save(pin_file, eg_span_text(PIN "\r\n"));
}

static const char *uri_of(const char *path)
{
    return eg_test_text("pkcs11:token=lane%s?module-path=" MODULE "&pin-source=%s", path, pin_file);
}

/* A token wants the curve by its name. */
static void import(const char *key_file, const char *label)
{
    const char *named = eg_test_text("%s/named.pem", eg_test_scratch());
    g_autoptr(EVP_PKEY) key = eg_key_from_private(eg_test_file(key_file), NULL);
    g_assert_true(EVP_PKEY_set_utf8_string_param(key, "encoding", "named_curve"));
    g_autoptr(BIO) file = BIO_new_file(named, "w");
    g_assert_true(PEM_write_bio_PrivateKey(file, key, NULL, NULL, 0, NULL, NULL) &&
                  BIO_flush(file));
    succeeds(eg_test_spawn(
        (const char *[]){"softhsm2-util", "--import", named, "--token", "lane", "--label", label,
                         "--id", eg_test_to_hex(eg_span_text(label)), "--pin", PIN, NULL}));
    eg_file_remove_tree(key_file);
}

static void test_both_keys(void)
{
    make_token();
    EgRecipe recipe = eg_test_blank_lds2();
    recipe.ta = (EgRecipeKey){0};
    EgTestSpecimen specimen = eg_test_specimen_from(&recipe);
    const char *terminal_key = eg_test_text("%s/chains/UT/terminal.key", specimen.terminal);
    const char *signer_key = eg_test_text("%s/signers/stamp.key", specimen.terminal);
    import(terminal_key, "ta");
    import(signer_key, "stamp");

    const char *folder = eg_test_scratch();
    const char *chain = eg_test_text("%s/chains/UT", specimen.terminal);
    succeeds(eg_test_egate("terminal", "install", "--terminal", folder, "--key",
                           uri_of(";object=ta"), eg_test_text("%s/cvca.cvcert", chain),
                           eg_test_text("%s/dv.cvcert", chain),
                           eg_test_text("%s/terminal.cvcert", chain), NULL));
    succeeds(eg_test_egate("terminal", "install", "--terminal", folder, "--key",
                           uri_of(";object=stamp"),
                           eg_test_text("%s/signers/stamp.crt", specimen.terminal), NULL));
    succeeds(eg_test_egate("inspect", "--config", specimen.config, "--terminal", folder,
                           "--mrz-file", specimen.mrz_file, "--stamp", "entry", NULL));
    g_assert_cmpuint(eg_test_records(&specimen, EG_RECORDS_ENTRIES), ==, 1);

    /* The next key is made in the token too. */
    succeeds(eg_test_egate("terminal", "request", "UT", "--terminal", folder, NULL));
    g_autoptr(EgSecretText) next =
        eg_key_file_uri(eg_test_file(eg_test_text("%s/chains/UT/XASPECLANE00002.key", folder)));
    eg_assert_contains(next, "object=XASPECLANE00002");

    /* Only its signature shows that a key in a token is the wrong one. */
    eg_test_save(terminal_key, eg_span_text(uri_of(";object=ta")));
    eg_test_save(signer_key, eg_span_text(uri_of(";object=ta")));
    g_autoptr(EgTestDesk) desk = eg_test_desk_new(specimen);
    eg_assert_stamp(eg_test_desk_stamp(desk, EG_RECORDS_EXITS), EG_STAMP_FAILED, 0,
                    "signature is wrong");
    eg_test_save(signer_key, eg_span_text(uri_of(";object=stamp")));
    eg_assert_stamp(eg_test_desk_stamp(desk, EG_RECORDS_EXITS), EG_STAMP_WRITTEN, 1, "");
    eg_assert_check(desk->lane->report, EG_CHECK_TRAVEL_RECORDS, EG_RESULT_PASSED);
}

static void test_algorithms(void)
{
    make_token();
    g_autoptr(EgTokens) tokens = eg_tokens_new();
    g_autoptr(EVP_PKEY) rsa = eg_key_generate_rsa(1024);
    g_autoptr(EVP_PKEY) p521 = eg_key_generate_ec(NID_secp521r1);
    const struct {
        EVP_PKEY *model;
        EgSignatureAlgorithm algorithm;
    } rows[] = {
        {rsa, {.scheme = EG_SCHEME_RSA_PSS, .hash = EG_HASH_SHA256}},
        {rsa, {.scheme = EG_SCHEME_RSA_PKCS1, .hash = EG_HASH_SHA512}},
        {p521, {.scheme = EG_SCHEME_ECDSA_DER, .hash = EG_HASH_SHA512}},
        {p521, {.scheme = EG_SCHEME_ECDSA_PLAIN, .hash = EG_HASH_SHA224}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(EgSecretText) uri = NULL;
        g_autoptr(EVP_PKEY) key =
            eg_token_generate(tokens, uri_of(""), "made", rows[i].model, &uri, &error);
        g_assert_no_error(error);
        g_autoptr(EgSigner) signer = eg_token_signer(tokens, uri, &error);
        g_assert_no_error(error);
        g_assert_true(eg_signer_try(signer, key, rows[i].algorithm, NULL));
    }
    g_autoptr(GError) error = NULL;
    g_assert_null(eg_token_signer(tokens, uri_of(";object=made"), &error));
    eg_assert_contains(error->message, "several private keys");
}

static void test_faults(void)
{
    make_token();
    const char *const rows[][2] = {
        {"pkcs11:tokn=lane", "not well formed"},
        {"pkcs11:token=lane?module-path=/nonexistent.so", "does not load"},
        {"pkcs11:token=other?module-path=" MODULE, "No PKCS#11 token matches"},
        {"pkcs11:token=lane?module-path=" MODULE, "wants a PIN"},
        {"pkcs11:token=lane?module-path=" MODULE "&pin-value=777777", "refused the PIN"},
        {"pkcs11:token=lane?module-path=" MODULE "&pin-value=777777", "refused the PIN"},
        {uri_of(";object=none"), "no private key"},
    };
    g_autoptr(EgTokens) tokens = eg_tokens_new();
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(eg_token_signer(tokens, rows[i][0], &error));
        eg_assert_contains(error->message, rows[i][1]);
        g_assert_null(strstr(error->message, "777777"));
    }
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/tokens/both-keys", test_both_keys);
    g_test_add_func("/tokens/algorithms", test_algorithms);
    g_test_add_func("/tokens/faults", test_faults);
    return eg_test_run();
}
