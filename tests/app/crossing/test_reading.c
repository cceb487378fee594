/* Reads whose outcome turns on the document, the key or the moment, rather than on a switch. */
#include "app/crossing/trace.h"
#include "reader/base/file.h"
#include "reader/iso7816/tlv.h"
#include "reader/lds/security_info.h"
#include "reader/sim/chip.h"
#include "tests/rigs/inspection.h"

#include <glib/gstdio.h>
#include <string.h>

static const EgRecipePace pace = {EG_RECIPE_ECDH_GM, EG_CIPHER_AES128, EG_RECIPE_P256};
static const EgRecipeCa ca = {EG_CIPHER_AES128, EG_RECIPE_P256, false};

static void collect(const EgExchange *exchange, void *data)
{
    GString *text = data;
    static EgTrace trace;
    if (text->len <= 1)
        trace = (EgTrace){.personal = text->len == 1};
    g_autoptr(EgSecretText) line = eg_trace_format(&trace, exchange);
    g_string_append_printf(text, "%s\n", line);
}

static const char *trace_of(EgTestInspection *run, bool personal)
{
    g_autoptr(GString) text = g_string_new(personal ? "\n" : "");
    run->setup.observer = (EgCrossingObserver){.exchange = collect, .data = text};
    eg_test_inspection_run(run);
    return eg_test_text("%s", text->str);
}

static EgTestInspection *prepare(EgRecipe recipe)
{
    recipe.jpeg = true;
    EgTestSpecimen specimen = eg_test_specimen_from(&recipe);
    return eg_test_inspection_new(&specimen);
}

static void test_can(void)
{
    g_autoptr(EgTestInspection) run =
        prepare((EgRecipe){.pace = {pace}, .also_bac = true, .can = "500540"});
    run->setup.printed = NULL;
    run->setup.password = (EgPassword){EG_PASSWORD_CAN, "500540"};
    eg_assert_verdict(eg_test_inspection_run(run), EG_VERDICT_VALID);

    g_assert_true(eg_link_reset(run->setup.link, NULL, NULL));
    run->setup.password.text[0] = '6';
    g_assert_null(strstr(trace_of(run, false), "GET CHALLENGE")); /* no BAC after a CAN */
    eg_assert_error(run->report->error, EG_ERROR_WRONG_KEY);

    g_autoptr(EgTestInspection) old = prepare((EgRecipe){0});
    old->setup.password = run->setup.password;
    eg_assert_contains(eg_test_inspection_run(old)->error->message, "MRZ instead");

    g_autoptr(EgTestInspection) without = prepare((EgRecipe){.pace = {pace}});
    without->setup.password = run->setup.password;
    eg_assert_contains(eg_test_inspection_run(without)->error->message, "has no CAN");
}

static void test_no_access_control(void)
{
    g_autoptr(EgTestInspection) run = prepare((EgRecipe){.unprotected = true});
    eg_assert_verdict(eg_test_inspection_run(run), EG_VERDICT_VALID);
    g_assert_cmpint(run->report->evidence.access, ==, EG_ACCESS_PLAIN);
    eg_assert_contains(eg_test_notes(run->report), "access control");

    /* Nothing ties this chip to the page but the comparison. */
    g_assert_true(eg_link_reset(run->setup.link, NULL, NULL));
    run->setup.printed = NULL;
    run->setup.password.text[0] ^= 1;
    eg_assert_verdict(eg_test_inspection_run(run), EG_VERDICT_INVALID);
}

static void test_wrong_key(void)
{
    const char *const statuses[] = {"6300", "63CF", "6985"};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(statuses); i++) {
        g_autoptr(EgTestInspection) run = prepare(
            (EgRecipe){.pace = {i % 2 ? pace : (EgRecipePace){0}},
                       .chip_conf = eg_test_text("quirks=wrong-key=%s\n", statuses[i / 2])});
        run->setup.password.text[0] ^= 1;
        EgReport *report = eg_test_inspection_run(run);
        eg_assert_verdict(report, EG_VERDICT_UNREAD);
        eg_assert_error(report->error, EG_ERROR_WRONG_KEY);
        g_assert_cmpuint(report->traffic.apdus, <=, 16);
    }
}

static void test_strongest_suite(void)
{
    EgRecipePace strong = {EG_RECIPE_ECDH_IM, EG_CIPHER_AES256, 18};
    g_autoptr(EgTestInspection) run =
        prepare((EgRecipe){.pace = {{EG_RECIPE_ECDH_GM, EG_CIPHER_3DES, 8}, strong, pace}});
    eg_assert_verdict(eg_test_inspection_run(run), EG_VERDICT_VALID);
    g_assert_cmpstr(run->report->evidence.suite, ==, "ECDH integrated mapping, P-521, AES-256");
}

static EgTestInspection *with_card_access(const char *hex)
{
    EgTestSpecimen specimen = eg_test_specimen_from(&(EgRecipe){.pace = {pace}, .jpeg = true});
    EgSpan set = eg_test_keep(eg_tlv_new(EG_TAG_SET, eg_test_hex(hex)));
    g_assert_true(eg_file_save(eg_test_text("%s/EF_CardAccess.bin", specimen.chip), set, NULL));
    return eg_test_inspection_new(&specimen);
}

static void test_other_entries_first(void)
{
    g_autoptr(EgTestInspection) run =
        with_card_access("300D 060804007F0007020202 020102  3008 06032A0304 020100"
                         "3012 060A04007F00070202040202 020102 02010C");
    g_assert_cmpint(eg_test_inspection_run(run)->evidence.access, ==, EG_ACCESS_PACE);
    g_assert_true(run->report->evidence.complete);
}

static void test_no_known_suite(void)
{
    g_autoptr(EgTestInspection) run =
        with_card_access("3012 060A04007F00070202040202 020102 02011F");
    g_assert_null(strstr(trace_of(run, false), "Set AT"));
    eg_assert_error(run->report->error, EG_ERROR_UNSUPPORTED);
}

static void test_large_file(void)
{
    const size_t buffers[] = {0, 1000, 65535};
    for (size_t i = 0; i < G_N_ELEMENTS(buffers); i++) {
        g_autoptr(EgTestInspection) run = eg_test_inspect(&(EgRecipe){.pace = {pace},
                                                                      .dg2_size = 70000,
                                                                      .max_command = buffers[i],
                                                                      .max_response = buffers[i]});
        eg_assert_verdict(run->report, EG_VERDICT_VALID);
        g_assert_cmpuint(eg_document_file(run->report->document, EG_FILE_DG2).size, >, 69000);
    }
}

static void test_protected_groups(void)
{
    EgFileSet sensitive = EG_FILE_BIT(EG_FILE_DG3) | EG_FILE_BIT(EG_FILE_DG4);
    g_autoptr(EgTestInspection) run = prepare((EgRecipe){.ca = {ca}, .groups = sensitive});
    run->policy.optional_groups |= sensitive;
    g_clear_pointer(&run->setup.terminal, eg_terminal_free);
    g_assert_null(strstr(trace_of(run, false), "DG3"));
    eg_assert_verdict(run->report, EG_VERDICT_VALID);
    g_assert_cmphex(run->report->evidence.protected, ==, sensitive);
}

static void test_optional_groups(void)
{
    g_autoptr(EgTestInspection) run = prepare((EgRecipe){.groups = EG_FILE_BIT(EG_FILE_DG11)});
    run->policy.optional_groups = 0;
    g_assert_null(strstr(trace_of(run, false), "DG11"));
    eg_assert_verdict(run->report, EG_VERDICT_VALID);
}

static void test_removal(void)
{
    g_autoptr(EgTestInspection) run =
        prepare((EgRecipe){.pace = {pace}, .ca = {ca}, .max_command = 4096, .max_response = 4096});
    size_t apdus = eg_test_inspection_run(run)->traffic.apdus;
    for (unsigned at = 1; at <= apdus; at++) {
        eg_sim_set_present(run->setup.link, true);
        g_assert_true(eg_link_wait(run->setup.link, 0, NULL, NULL));
        eg_sim_remove_at(run->setup.link, at, EG_REMOVE_AFTER);
        EgReport *report = eg_test_inspection_run(run);
        eg_assert_verdict(report, EG_VERDICT_UNREAD);
        eg_assert_error(report->error, EG_ERROR_CHIP_GONE);
        eg_assert_check(report, EG_CHECK_CHIP_GENUINE, EG_RESULT_ABORTED);
    }
}

static void test_no_chip_auth_info(void)
{
    g_autoptr(EgTestInspection) run =
        prepare((EgRecipe){.pace = {pace}, .ca = {{EG_CIPHER_3DES, EG_RECIPE_P256, true}}});
    eg_assert_contains(trace_of(run, false), "Set KAT");
    eg_assert_check(run->report, EG_CHECK_CHIP_GENUINE, EG_RESULT_PASSED);
    eg_assert_contains(eg_test_notes(run->report), "3DES was assumed");
}

/* An id of 128 or more is written with a leading zero in DG14, and without in the command. */
static void test_wide_key_id(void)
{
    for (int is_signed = 0; is_signed <= 1; is_signed++) {
        g_autoptr(EgSpecimen) made = eg_test_specimen_new(&(EgRecipe){
            .ca = {ca}, .jpeg = true, .chip_conf = is_signed ? "quirks=ca-signed-id\n" : NULL});
        EgSecurityInfos infos;
        eg_security_infos_parse_file(EG_FILE_DG14, eg_document_file(made->document, EG_FILE_DG14),
                                     &infos, NULL, NULL);
        for (size_t i = 0; i < infos.count; i++) {
            infos.items[i].has_id = true;
            infos.items[i].id = 195;
        }
        EgSpan set = eg_test_keep(eg_security_infos_build(infos.items, infos.count));
        eg_document_set_file(made->document, EG_FILE_DG14, eg_tlv_new(0x6E, set));
        eg_specimen_sign(made, NULL);
        EgTestSpecimen specimen = eg_test_specimen_save(made);
        g_autoptr(EgTestInspection) run = eg_test_inspection_new(&specimen);
        g_assert_cmpint(eg_test_inspection_run(run)->evidence.proofs[EG_PROOF_CA], ==,
                        EG_PROOF_GIVEN);
    }
}

static void test_chat_refused(void)
{
    EgRecipe recipe = eg_test_recipe("visitor");
    recipe.chip_conf = "quirks=refuses-chat\n";
    g_autoptr(EgTestInspection) run = eg_test_inspect(&recipe);
    eg_assert_verdict(run->report, EG_VERDICT_VALID);
    eg_assert_contains(run->report->evidence.lds2_closed, "which authority it trusts");
}

/* A clone may refuse to run Chip Authentication, or go through its motions. */
static void test_clones(void)
{
    const EgRecipe recipes[] = {
        {.ca = {ca}, .jpeg = true},
        {.pace = {{EG_RECIPE_ECDH_CAM, EG_CIPHER_AES128, EG_RECIPE_P256}}, .jpeg = true},
        eg_test_recipe("visitor"),
    };
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(recipes); i++) {
        EgRecipe recipe = recipes[i / 2];
        recipe.chip_conf = i % 2 ? "quirks=ca-without-key\n" : NULL;
        EgTestSpecimen specimen = eg_test_specimen_from(&recipe);
        (void)g_remove(eg_test_text("%s/DG14_sk.pkcs8", specimen.chip));
        (void)g_remove(eg_test_text("%s/CardSecurity_sk.pkcs8", specimen.chip));
        g_autoptr(EgTestInspection) run = eg_test_inspection_new(&specimen);
        EgReport *report = eg_test_inspection_run(run);
        eg_assert_check(report, EG_CHECK_CHIP_GENUINE, EG_RESULT_FAILED);
        g_assert_nonnull(eg_report_image(report, EG_FILE_DG2));
        g_assert_false(report->evidence.terminal_authenticated);
    }
}

static void on_progress(EgStep step, double fraction, void *data)
{
    double *last = data;
    g_assert_cmpfloat(fraction, >=, *last);
    g_assert_cmpfloat(fraction - *last, <, 0.25);
    g_assert_true(step == EG_STEP_VERIFY || fraction < 1);
    *last = fraction;
}

static void test_progress(void)
{
    EgTestSpecimen specimen = eg_test_specimen("visitor");
    g_autoptr(EgTestInspection) run = eg_test_inspection_new(&specimen);
    double last = 0;
    run->setup.observer = (EgCrossingObserver){.progress = on_progress, .data = &last};
    eg_test_inspection_run(run);
    g_assert_cmpfloat(last, ==, 1);
}

static void test_trace_keeps_secrets(void)
{
    for (unsigned i = 0; i < 4; i++) {
        bool personal = i & 1;
        g_autoptr(EgTestInspection) run =
            prepare((EgRecipe){.unprotected = i & 2, .groups = EG_FILE_BIT(EG_FILE_DG11)});
        const char *trace = trace_of(run, personal);
        EgSpan details =
            eg_span_slice(eg_document_file(run->report->document, EG_FILE_DG11), 0, 24);
        g_assert_cmpint(strstr(trace, eg_test_to_hex(details)) != NULL, ==, personal);
        g_assert_null(strstr(trace, eg_test_to_hex(eg_span_text(run->printed.number))));
        g_assert_null(strstr(trace, run->printed.number));
        eg_assert_contains(trace, "READ BINARY, DG2 from byte 0");
        if (!(i & 2))
            eg_assert_contains(trace, "> 00820000280000000000000000");
    }
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/quirks/Q15-can", test_can);
    g_test_add_func("/quirks/Q16-no-access-control", test_no_access_control);
    g_test_add_func("/quirks/Q17-wrong-key", test_wrong_key);
    g_test_add_func("/quirks/Q20-strongest-suite", test_strongest_suite);
    g_test_add_func("/quirks/Q20-other-entries-first", test_other_entries_first);
    g_test_add_func("/quirks/Q21-no-known-suite", test_no_known_suite);
    g_test_add_func("/quirks/Q27-large-file", test_large_file);
    g_test_add_func("/quirks/Q28-protected-groups", test_protected_groups);
    g_test_add_func("/quirks/Q30-removal", test_removal);
    g_test_add_func("/quirks/Q54-no-chip-authentication-info", test_no_chip_auth_info);
    g_test_add_func("/reading/optional-groups", test_optional_groups);
    g_test_add_func("/quirks/Q55-wide-key-id", test_wide_key_id);
    g_test_add_func("/reading/chat-refused", test_chat_refused);
    g_test_add_func("/reading/clones", test_clones);
    g_test_add_func("/reading/progress", test_progress);
    g_test_add_func("/trace/keeps-secrets", test_trace_keeps_secrets);
    return eg_test_run();
}
