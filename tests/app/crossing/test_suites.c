/* Every variant of PACE, CA, AA and TA, from the terminal to the simulator. */
#include "reader/access/pace.h"
#include "reader/iso7816/select.h"
#include "reader/sim/chip.h"
#include "tests/rigs/inspection.h"
#include "tests/rigs/replay.h"

#define SENSITIVE (EG_FILE_BIT(EG_FILE_DG3) | EG_FILE_BIT(EG_FILE_DG4))

static const unsigned parameter_ids[] = {0, 1, 2, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18};
static const EgRecipePace usual_pace = {EG_RECIPE_ECDH_GM, EG_CIPHER_AES128, EG_RECIPE_P256};

/* PACE on a chip that has nothing but EF.CardAccess, and one protected command. */
static void open_bare_chip(const EgSecurityInfo *suite, EgPasswordKind kind, EgRandom *terminal,
                           EgRandom *chip)
{
    const char *folder = eg_test_scratch();
    EgSpan card_access = eg_test_keep(eg_security_infos_build(suite, 1));
    const char *conf = "[chip]\ncan=123456\nmrz=T22000129364081251010318\n";
    g_assert_true(g_file_set_contents_full(eg_test_text("%s/EF_CardAccess.bin", folder),
                                           (const char *)card_access.data, (gssize)card_access.size,
                                           0, 0600, NULL));
    g_assert_true(
        g_file_set_contents_full(eg_test_text("%s/chip.conf", folder), conf, -1, 0, 0600, NULL));
    g_autoptr(EgLink) link = eg_sim_open(folder, chip, NULL);
    g_autoptr(EgCard) card = eg_card_new(link, NULL, NULL);
    EgSecurityInfos infos;
    g_assert_true(eg_security_infos_parse(card_access, &infos, NULL, NULL));
    EgPassword password = kind == EG_PASSWORD_CAN ? (EgPassword){kind, "123456"}
                                                  : (EgPassword){kind, "T22000129364081251010318"};

    g_autoptr(GError) error = NULL;
    g_auto(EgPaceResult) result = {0};
    eg_pace_run(
        card, &(EgPaceSetup){&infos, &infos.items[0], &password, terminal, .name_parameters = true},
        &result, &error);
    g_assert_no_error(error);
    g_assert_true(eg_select_application(card, eg_application_id(EG_APPLICATION_EMRTD), NULL));
    g_assert_true(eg_card_keys_confirmed(card));
}

static void test_pace(const void *data)
{
    unsigned id = GPOINTER_TO_UINT(data);
    for (EgMapping mapping = EG_MAPPING_INTEGRATED; mapping <= EG_MAPPING_GENERIC; mapping++) {
        for (EgCipher cipher = EG_CIPHER_3DES; cipher <= EG_CIPHER_AES256; cipher++) {
            EgSecurityInfo suite = {.kind = EG_INFO_PACE,
                                    .version = 2,
                                    .elliptic = id > 2,
                                    .mapping = mapping,
                                    .cipher = cipher,
                                    .has_id = true,
                                    .id = id};
            if (id == 10 && mapping == EG_MAPPING_INTEGRATED) /* Part 11, 9.5.1 */
                g_assert_null(eg_pace_group(&(EgSecurityInfos){0}, &suite));
            else
                open_bare_chip(&suite, cipher % 2 ? EG_PASSWORD_MRZ : EG_PASSWORD_CAN, NULL, NULL);
        }
    }
    for (EgCipher cipher = EG_CIPHER_AES128; id > 2 && cipher <= EG_CIPHER_AES256; cipher++) {
        g_autoptr(EgTestInspection) run =
            eg_test_inspect(&(EgRecipe){.pace = {{EG_RECIPE_ECDH_CAM, cipher, id}}, .jpeg = true});
        eg_assert_verdict(run->report, EG_VERDICT_VALID);
        g_assert_cmpint(run->report->evidence.proofs[EG_PROOF_CAM], ==, EG_PROOF_GIVEN);
    }
}

/* The least scalar that takes `element` (or the generator) to a value that starts with a zero. */
static EgSpan scalar_for_zero(const EgGroup *group, EgSpan element)
{
    if (element.size == 0)
        element = eg_test_keep(eg_group_public_key(group, EG_BYTES(1)));
    for (unsigned n = 2;; n++) {
        EgSpan scalar = EG_BYTES((uint8_t)(n >> 8), (uint8_t)n);
        g_autoptr(GBytes) value = eg_group_agree(group, scalar, element, NULL);
        if (eg_span(value).data[0] == 0)
            return eg_test_keep(eg_bytes_new(scalar));
    }
}

static void test_leading_zeros(const void *data)
{
    unsigned id = GPOINTER_TO_UINT(data);
    EgSecurityInfo suite = {.kind = EG_INFO_PACE,
                            .elliptic = id > 2,
                            .mapping = EG_MAPPING_GENERIC,
                            .cipher = EG_CIPHER_AES128,
                            .has_id = true,
                            .id = id};
    EgSpan nonce = eg_test_hex("0001");
    g_autoptr(EgGroup) group = eg_group_standard(id);
    EgSpan mapping = scalar_for_zero(group, EG_NO_BYTES); /* for both mapping keys */
    EgSpan shared = eg_test_keep(
        eg_group_multiply(group, mapping, eg_test_keep(eg_group_public_key(group, mapping)), NULL));
    g_assert_true(eg_group_map_generic(group, nonce, shared, NULL));
    EgSpan for_key = scalar_for_zero(group, EG_NO_BYTES);
    EgSpan for_secret = scalar_for_zero(group, eg_test_keep(eg_group_public_key(group, for_key)));

    /* The secret starts with a zero in both runs, and so does first one end's key, then the
     * other's. */
    open_bare_chip(&suite, EG_PASSWORD_CAN, EG_TEST_SCRIPT(mapping, for_key),
                   EG_TEST_SCRIPT(nonce, mapping, for_secret));
    open_bare_chip(&suite, EG_PASSWORD_CAN, EG_TEST_SCRIPT(mapping, for_secret),
                   EG_TEST_SCRIPT(nonce, mapping, for_key));

    /* Both ends being ours, the width itself has to be asserted. */
    EgSpan secret = eg_test_keep(
        eg_group_agree(group, for_secret, eg_test_keep(eg_group_public_key(group, for_key)), NULL));
    g_assert_cmpuint(secret.size, ==, (eg_group_field_bits(group) + 7) / 8);
    EgSpan key = eg_test_keep(eg_group_public_key(group, for_key));
    g_assert_true(id > 2 ? key.size == 1 + 2 * secret.size : key.size < secret.size);
}

static void test_chip_auth(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(parameter_ids); i++) {
        EgRecipe recipe = {.ca = {{(EgCipher)(i % 4 + 1), parameter_ids[i], false}}, .jpeg = true};
        if (i % 3 == 0)
            recipe.pace[0] = usual_pace;
        for (int round = 0; round < (i < 2 ? 4 : 1); round++) { /* DH with every cipher too */
            recipe.ca[0].cipher = recipe.ca[0].cipher % 4 + 1;
            g_autoptr(EgTestInspection) run = eg_test_inspect(&recipe);
            eg_assert_verdict(run->report, EG_VERDICT_VALID);
            g_assert_cmpint(run->report->evidence.proofs[EG_PROOF_CA], ==, EG_PROOF_GIVEN);
        }
    }
}

static void test_active_auth(void)
{
    const int curves[] = {
        0, 0, NID_secp224r1, NID_brainpoolP320r1, NID_brainpoolP384r1, NID_secp521r1};
    for (EgHash hash = EG_HASH_SHA1; hash <= EG_HASH_SHA512; hash++) {
        for (int elliptic = 0; elliptic <= (hash != EG_HASH_SHA1); elliptic++) {
            EgRecipeKey key = {.rsa_bits = elliptic ? 0 : 1024,
                               .curve = elliptic ? curves[hash] : 0,
                               .hash = hash};
            g_autoptr(EgTestInspection) run = eg_test_inspect(&(EgRecipe){.aa = key, .jpeg = true});
            eg_assert_verdict(run->report, EG_VERDICT_VALID);
            g_assert_cmpint(run->report->evidence.proofs[EG_PROOF_AA], ==, EG_PROOF_GIVEN);
        }
    }
}

static void read_sensitive_groups(EgRecipe recipe)
{
    recipe.groups = SENSITIVE;
    recipe.jpeg = true;
    EgTestSpecimen specimen = eg_test_specimen_from(&recipe);
    g_autoptr(EgTestInspection) run = eg_test_inspection_new(&specimen);
    run->policy.optional_groups |= SENSITIVE;
    EgReport *report = eg_test_inspection_run(run);
    eg_assert_verdict(report, EG_VERDICT_VALID);
    g_assert_cmphex(report->findings->matched & SENSITIVE, ==, SENSITIVE);
    g_assert_true(report->evidence.terminal_authenticated);
}

static void test_terminal_auth_after_each_access(void)
{
    const EgRecipeCa ca = {EG_CIPHER_AES128, EG_RECIPE_P256, false};
    read_sensitive_groups((EgRecipe){.ca = {{EG_CIPHER_3DES, EG_RECIPE_P256, false}}});
    read_sensitive_groups((EgRecipe){.ca = {{EG_CIPHER_3DES, 0, false}}});
    read_sensitive_groups((EgRecipe){.pace = {usual_pace}, .ca = {ca}});
    read_sensitive_groups((EgRecipe){.pace = {{EG_RECIPE_DH_IM, EG_CIPHER_3DES, 0}}, .ca = {ca}});
    read_sensitive_groups(
        (EgRecipe){.pace = {{EG_RECIPE_ECDH_CAM, EG_CIPHER_AES128, EG_RECIPE_P256}}});
    read_sensitive_groups(
        (EgRecipe){.pace = {{EG_RECIPE_ECDH_CAM, EG_CIPHER_AES128, EG_RECIPE_P256}}, .ca = {ca}});
    read_sensitive_groups(
        (EgRecipe){.pace = {usual_pace}, .ca = {ca}, .chip_conf = "quirks=ta-document-number\n"});
}

static void test_terminal_auth_algorithms(void)
{
    const EgRecipeKey keys[] = {
        {.curve = NID_brainpoolP224r1, .hash = EG_HASH_SHA1},
        {.curve = NID_secp224r1, .hash = EG_HASH_SHA224},
        {.curve = NID_secp384r1, .hash = EG_HASH_SHA384},
        {.curve = NID_brainpoolP512r1, .hash = EG_HASH_SHA512},
        {.rsa_bits = 1024, .hash = EG_HASH_SHA1},
        {.rsa_bits = 1024, .hash = EG_HASH_SHA256},
        {.rsa_bits = 1024, .hash = EG_HASH_SHA512},
        {.rsa_bits = 1024, .hash = EG_HASH_SHA1, .pss = true},
        {.rsa_bits = 1024, .hash = EG_HASH_SHA256, .pss = true},
        {.rsa_bits = 2048, .hash = EG_HASH_SHA512, .pss = true},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        read_sensitive_groups(
            (EgRecipe){.ca = {{EG_CIPHER_AES128, EG_RECIPE_P256, false}}, .ta = keys[i]});
}

/* The one document in the corpus that comes with its private keys. It has no CSCA. */
static void test_reference_data_set(void)
{
    if (!eg_test_has_shared())
        return;
    EgTestSpecimen specimen = eg_test_specimen("old-bac");
    specimen.chip = eg_test_shared("corpus/documents/specimen-bsi-2013");
    specimen.mrz = "P<D<<MUSTERMANN<<ERIKA<<<<<<<<<<<<<<<<<<<<<<\nC11T002JM4D<<9608122F2310314<<<<<"
                   "<<<<<<<<<<4";
    g_assert_true(eg_time_parse("2014-01-01", &specimen.at));
    g_autoptr(EgTestInspection) run = eg_test_inspection_new(&specimen);
    EgReport *report = eg_test_inspection_run(run);
    eg_assert_verdict(report, EG_VERDICT_UNDETERMINED);
    g_assert_cmpint(report->evidence.proofs[EG_PROOF_CA], ==, EG_PROOF_GIVEN);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    for (size_t i = 0; i < G_N_ELEMENTS(parameter_ids); i++) {
        unsigned id = parameter_ids[i];
        g_test_add_data_func(eg_test_text("/pace/parameters-%u", id), GUINT_TO_POINTER(id),
                             test_pace);
        g_test_add_data_func(eg_test_text("/quirks/Q22-leading-zeros/parameters-%u", id),
                             GUINT_TO_POINTER(id), test_leading_zeros);
    }
    g_test_add_func("/chip-authentication/variants", test_chip_auth);
    g_test_add_func("/chip-authentication/reference-data-set", test_reference_data_set);
    g_test_add_func("/quirks/Q53-active-authentication-hashes", test_active_auth);
    g_test_add_func("/terminal-authentication/after-each-access",
                    test_terminal_auth_after_each_access);
    g_test_add_func("/terminal-authentication/algorithms", test_terminal_auth_algorithms);
    return eg_test_run();
}
