/* The simulator refuses what a real chip would. */
#include "reader/access/chip_auth.h"
#include "reader/access/pace.h"
#include "reader/access/terminal_auth.h"
#include "reader/base/file.h"
#include "reader/crypto/key.h"
#include "reader/folder/folder.h"
#include "reader/iso7816/select.h"
#include "reader/sim/chip.h"
#include "tests/rigs/inspection.h"

#define SELECT_EMRTD "00A4040C07A0000002471001"
#define SELECT_TRAVEL "00A4040C07A0000002472001"

static void expect(EgCard *card, const char *hex, EgStatus status)
{
    EgCommand command;
    g_auto(EgResponse) response = {0};
    g_assert_true(eg_command_parse(eg_test_hex(hex), &command));
    g_assert_true(eg_card_send(card, &command, &response, NULL));
    g_assert_cmpstr(eg_test_text("%s: %04X", hex, response.status), ==,
                    eg_test_text("%s: %04X", hex, status));
}

static void expect_raw(EgLink *link, const char *command, const char *answer)
{
    eg_assert_bytes(eg_test_keep(eg_link_transceive(link, eg_test_hex(command), NULL, NULL)),
                    eg_test_hex(answer));
}

static void test_without_a_session(void)
{
    g_autoptr(EgLink) link = eg_sim_open(eg_test_specimen("visitor").chip, NULL, NULL);
    expect_raw(link, "00B09D0004", "6982");       /* EF.CardSecurity */
    expect_raw(link, "00860000027C0000", "6985"); /* no MSE:Set AT before */
    expect_raw(link, SELECT_TRAVEL, "6982");
    expect_raw(link, SELECT_EMRTD "00", "6700"); /* an Le where none belongs */
    expect_raw(link, "00A4040C08A0000002471001", "6700");
    expect_raw(link, SELECT_EMRTD, "9000");
    expect_raw(link, "00B0810004", "6982");
    expect_raw(link, "00A4020C020101", "6982");
    expect_raw(link, "0088000008010203040506070800", "6982");
    expect_raw(link, "0CB0810003970104 00", "6988");
    expect_raw(link, "00CA010100", "6D00");
    expect_raw(link, "A0B0810004", "6E00");
}

static void test_plain_command_ends_the_session(void)
{
    EgTestSpecimen specimen = eg_test_specimen("visitor");
    g_autoptr(EgTestInspection) run = eg_test_inspection_new(&specimen);
    eg_test_inspection_run(run);
    EgCard *card = eg_crossing_card(run->crossing);
    expect(card, "00B2010C000000", EG_SW_OK);
    expect(card, "00E2010801AA", EG_SW_WRONG_PARAMETERS);
    expect(card, "00E2000801AA00", EG_SW_WRONG_LENGTH);
    expect(card, "00B0810004", EG_SW_WRONG_FILE_STRUCTURE);
    expect(card, "002281B603830141", EG_SW_CONDITIONS_NOT_SATISFIED);
    expect_raw(run->setup.link, "00B2010C000000", "6982");
    g_assert_false(eg_card_do(
        card, &(EgCommand){.ins = EG_INS_READ_RECORD, .p1 = 1, .p2 = 0x0C, .expected = 256}, "read",
        NULL));
    g_assert_false(eg_card_is_usable(card));
}

/* A chain of our own under a root that the chip is told to trust. */
typedef struct {
    EgRights dv;
    EgRights terminal;
    int days_left;
    bool skip_chip_auth;
    bool wrong_key;
} Chain;

static EgCvc *issue(const char *car, const char *chr, EVP_PKEY *key, EgCvcRole role,
                    EgRights rights, int days_left)
{
    EgSignatureAlgorithm algorithm = {.scheme = EG_SCHEME_ECDSA_PLAIN, .hash = EG_HASH_SHA256};
    EgDate today = eg_time_date(eg_time_now());
    EgCvcDraft draft = {car,
                        chr,
                        key,
                        algorithm,
                        role,
                        rights,
                        eg_date_add_days(today, -900),
                        eg_date_add_days(today, days_left)};
    g_autoptr(EgSigner) signer = eg_signer_new(key);
    return eg_cvc_parse(eg_test_keep(eg_cvc_issue(&draft, signer, algorithm, NULL)), NULL);
}

typedef struct {
    EgLink *link;
    EgCard *card;
    bool authorised;
} Session;

static void session_clear(Session *session)
{
    eg_card_free(session->card);
    eg_link_free(session->link);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Session, session_clear)

static Session authorise(Chain chain)
{
    EgRecipe recipe = eg_test_recipe("visitor");
    recipe.lds2.biometrics = true;
    recipe.lds2.biometrics_files = 1;
    recipe.groups |= EG_FILE_BIT(EG_FILE_DG3) | EG_FILE_BIT(EG_FILE_DG4);
    EgTestSpecimen specimen = eg_test_specimen_from(&recipe);
    g_autoptr(EVP_PKEY) key = eg_key_generate_ec(NID_X9_62_prime256v1);
    g_autoptr(EVP_PKEY) other_key = eg_key_generate_ec(NID_X9_62_prime256v1);
    g_autoptr(EgCvc) root =
        issue("UTROOT00001", "UTROOT00001", key, EG_CVC_CVCA, eg_rights_all(), 9);
    g_autoptr(GPtrArray) certificates =
        g_ptr_array_new_with_free_func((GDestroyNotify)eg_cvc_unref);
    g_ptr_array_add(certificates,
                    issue("UTROOT00001", "UTDV00001", key, EG_CVC_FOREIGN_DV, chain.dv, 9));
    g_ptr_array_add(certificates, issue("UTDV00001", "UTIS00001", key, EG_CVC_TERMINAL,
                                        chain.terminal, chain.days_left));
    const char *conf = eg_test_text("[chip]\ncan=1\ntrust_points=root\ndate=%s\n",
                                    eg_date_text(eg_time_date(eg_time_now() - EG_DAY)).text);
    g_assert_true(
        eg_file_save(eg_test_text("%s/root", specimen.chip), eg_span(root->encoded), NULL));
    g_assert_true(
        eg_file_save(eg_test_text("%s/chip.conf", specimen.chip), eg_span_text(conf), NULL));

    g_autoptr(EgDocument) document = eg_folder_load(specimen.chip, NULL);
    Session session = {.link = eg_sim_open(specimen.chip, NULL, NULL)};
    session.card = eg_card_new(session.link, NULL, NULL);
    EgSecurityInfos infos;
    eg_security_infos_parse_file(EG_FILE_CARD_SECURITY,
                                 eg_document_file(document, EG_FILE_CARD_SECURITY), &infos, NULL,
                                 NULL);
    EgPaceSetup pace = {&infos, eg_security_infos_find(&infos, EG_INFO_PACE),
                        .password = &(EgPassword){EG_PASSWORD_CAN, "1"}};
    g_auto(EgPaceResult) result = {0};
    g_assert_true(eg_pace_run(session.card, &pace, &result, NULL));
    g_assert_null(result.trust_points[0]); /* there was no CHAT */
    EgCaChoice choice;
    g_assert_true(eg_chip_auth_choose(&infos, &choice));
    g_autoptr(GBytes) ephemeral = chain.skip_chip_auth
                                      ? g_bytes_ref(result.terminal_key)
                                      : eg_chip_auth_run(session.card, &choice, NULL, NULL);

    g_autoptr(EgSigner) signer = eg_signer_new(chain.wrong_key ? other_key : key);
    EgTerminalAuthSetup setup = {certificates, signer, eg_span(result.chip_key),
                                 eg_span(ephemeral)};
    session.authorised = eg_terminal_auth_run(session.card, &setup, NULL);
    if (session.authorised || chain.wrong_key) /* one attempt in a session */
        expect(session.card, "002281B60D830B5554524F4F543030303031", EG_SW_SECURITY_NOT_SATISFIED);
    return session;
}

static void test_terminal_is_refused(void)
{
    EgRights all = eg_rights_all();
    const Chain chains[] = {
        {all, all, -5, false, false}, {all, all, 5, true, false}, {all, all, 5, false, true}};
    for (size_t i = 0; i < G_N_ELEMENTS(chains); i++) {
        g_auto(Session) session = authorise(chains[i]);
        g_assert_false(session.authorised);
        expect(session.card, SELECT_TRAVEL, EG_SW_SECURITY_NOT_SATISFIED);
    }
}

/* Each command is allowed with its one bit, and refused with all the others. */
static void test_each_right(void)
{
    const struct {
        EgRights right;
        EgApplication application;
        const char *command;
    } rights[] = {
        {{.groups = 1}, EG_APPLICATION_EMRTD, "00B0830004"},
        {{.groups = 2}, EG_APPLICATION_EMRTD, "00B0840004"},
        {{.travel = 1}, EG_APPLICATION_TRAVEL, "00B20114000000"},
        {{.travel = 1}, EG_APPLICATION_TRAVEL, "805F0104045102010100"},
        {{.travel = 2}, EG_APPLICATION_TRAVEL, "00E2000801AA"},
        {{.travel = 4}, EG_APPLICATION_TRAVEL, "00B201D4000000"},
        {{.travel = 8}, EG_APPLICATION_TRAVEL, "00E200D001AA"},
        {{.visa = 1},
         EG_APPLICATION_VISA,
         "00A200F81A7F7617510103A10B800100B006020100020102A305B10381015F00"},
        {{.visa = 2}, EG_APPLICATION_VISA, "00E2001801AA"},
        {{.visa = 4}, EG_APPLICATION_VISA, "00A4020C02011A"},
        {{.visa = 8}, EG_APPLICATION_VISA, "00E200D001AA"},
        {{.biometrics = {1}}, EG_APPLICATION_BIOMETRICS, "00B201D4000000"},
        {{.biometrics = {2}}, EG_APPLICATION_BIOMETRICS, "00E200D001AA"},
        {{.biometrics = {0, 0x40}}, EG_APPLICATION_BIOMETRICS, "00A4020C020201"},
        {{.biometrics = {0, 0x20}}, EG_APPLICATION_BIOMETRICS, "00D70202065401005301AA"},
    };
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(rights); i++) {
        bool allowed = i % 2;
        EgRights granted = rights[i / 2].right;
        for (size_t byte = 0; !allowed && byte < sizeof granted; byte++)
            ((uint8_t *)&granted)[byte] ^= 0xFF;
        granted = eg_rights_and(granted, eg_rights_all());
        bool at_dv = i / 2 % 2; /* either link of the chain can take a right away */
        g_auto(Session) session = authorise((Chain){
            at_dv ? granted : eg_rights_all(), at_dv ? eg_rights_all() : granted, .days_left = 5});
        g_assert_true(session.authorised);
        g_assert_true(eg_select_application(session.card,
                                            eg_application_id(rights[i / 2].application), NULL));
        expect(session.card, rights[i / 2].command,
               allowed ? EG_SW_OK : EG_SW_SECURITY_NOT_SATISFIED);
    }
}

static void test_activated_file_is_closed(void)
{
    g_auto(Session) session = authorise((Chain){eg_rights_all(), eg_rights_all(), .days_left = 5});
    expect(session.card, "00A4040C07A0000002472003", EG_SW_OK);
    expect(session.card, "00D70202065401055301AA", EG_SW_WRONG_OFFSET);
    expect(session.card, "00D70202065401005301AA", EG_SW_OK);
    expect(session.card, "00440000", EG_SW_OK);
    expect(session.card, "00D70202065401005301BB", EG_SW_SECURITY_NOT_SATISFIED);
    expect(session.card, "00440000", EG_SW_SECURITY_NOT_SATISFIED);
}

static void test_settings_name_their_faults(void)
{
    const char *const faults[][2] = {
        {"[chip]\nacess=bac", "acess"},           {"[chip]\naccess=eac", "none, bac, pace, both"},
        {"[chip]\nquirks=sulks", "sulks"},        {"[chip]\nquirks=read-limit", "read-limit=100"},
        {"[chip]\nmax_records=255", "up to 254"}, {"can=123456", "[chip]"},
    };
    const char *chip = eg_test_specimen("old-bac").chip;
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_true(
            eg_file_save(eg_test_text("%s/chip.conf", chip), eg_span_text(faults[i][0]), NULL));
        g_assert_null(eg_sim_open(chip, NULL, &error));
        eg_assert_contains(error->message, faults[i][1]);
    }
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/simulator/without-a-session", test_without_a_session);
    g_test_add_func("/simulator/plain-command-ends-the-session",
                    test_plain_command_ends_the_session);
    g_test_add_func("/simulator/terminal-is-refused", test_terminal_is_refused);
    g_test_add_func("/simulator/each-right", test_each_right);
    g_test_add_func("/simulator/activated-file-is-closed", test_activated_file_is_closed);
    g_test_add_func("/simulator/settings-name-their-faults", test_settings_name_their_faults);
    return eg_test_run();
}
