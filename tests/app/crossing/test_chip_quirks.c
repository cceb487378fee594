/* Field quirks that are switches of the simulator, and others of their kinds. */
#include "tests/rigs/inspection.h"

typedef enum {
    BAC, /* with CA and AA, as have the next three */
    PACE,
    BOTH,
    EXTENDED, /* PACE, announcing large buffers */
    LDS2,
    LONG_AA, /* a signature of 256 bytes */
    LONG_AA_ALONE,
    LONG_DH, /* PACE with 2048-bit keys */
    TWO_KEYS,
    TWO_SUITES,
    CHIP_COUNT,
} Chip;

static EgRecipe recipe_of(Chip chip)
{
    const EgRecipePace pace = {EG_RECIPE_ECDH_GM, EG_CIPHER_AES128, EG_RECIPE_P256};
    EgRecipe recipe = {.ca = {{EG_CIPHER_3DES, EG_RECIPE_P256, false}},
                       .aa.curve = NID_X9_62_prime256v1,
                       .jpeg = true,
                       .also_bac = chip == BOTH};
    if (chip == LDS2)
        return eg_test_recipe("visitor");
    if (chip != BAC)
        recipe.pace[0] =
            chip == LONG_DH ? (EgRecipePace){EG_RECIPE_DH_GM, EG_CIPHER_3DES, 2} : pace;
    if (chip == EXTENDED)
        recipe.max_command = recipe.max_response = 32768;
    if (chip == LONG_AA || chip == LONG_AA_ALONE)
        recipe.aa = (EgRecipeKey){.rsa_bits = 2048};
    if (chip == LONG_AA_ALONE)
        recipe.ca[0] = (EgRecipeCa){0};
    if (chip == TWO_KEYS)
        recipe.ca[1] = (EgRecipeCa){EG_CIPHER_AES256, 8, false};
    if (chip == TWO_SUITES)
        recipe.pace[1] = (EgRecipePace){EG_RECIPE_ECDH_GM, EG_CIPHER_AES256, 16};
    return recipe;
}

typedef struct {
    const char *name;
    const char *quirks;
    Chip chip;
    EgVerdict verdict;
    const char *says; /* in the notes or the reason */
} Case;

#define VALID EG_VERDICT_VALID
#define REFER EG_VERDICT_UNDETERMINED

static const Case cases[] = {
    {"Q10-select-mf/6982", "select-mf=6982", BAC, VALID, ""},
    {"Q10-select-mf/6A81", "select-mf=6A81;no-short-ids=6A82", PACE, VALID, ""},
    {"Q10-select-mf/6D00", "select-mf=6D00;no-short-ids=6A86", PACE, VALID, ""},
    {"Q10-select-mf/one-form", "select-mf-named=6A87;starts-in-application", PACE, VALID, ""},
    {"Q10-select/needs-answer", "select-needs-answer;no-short-ids=6981", PACE, VALID, ""},
    {"Q10-select/by-any-id", "select-by-any-id;no-short-ids=6A86", BAC, VALID, ""},
    {"Q10-select/ends-session", "select-needs-answer;errors-end-session", PACE, VALID, "restarted"},
    {"Q10-select/is-no-clone", "select-needs-answer;errors-end-session;overread=6700", BAC, VALID,
     "restarted"},
    {"Q10-select-mf/needs-answer", "select-needs-answer;starts-in-application", BOTH, VALID, ""},
    {"Q11-stays-in-application", "starts-in-application", PACE, VALID, ""},
    {"Q11-stays-in-application/restarted", "starts-in-application;bad-mac=4", LDS2, VALID,
     "restarted"},
    {"Q12-select-without-le", "", BAC, VALID, ""}, /* the simulator always refuses that Le */
    {"Q13-no-short-ids", "no-short-ids=6A82", BOTH, VALID, ""},
    {"Q13-no-short-ids/bare", "no-short-ids=6A82;errors-end-session", BAC, VALID, "restarted"},
    {"Q13-broken-pace-is-a-downgrade", "broken-suite=12", BOTH, REFER, "PACE"},
    {"Q14-dir-needs-session", "dir-needs-session", LDS2, VALID, "only after PACE"},
    {"Q15-reports-the-pace-error", "broken-suite=12", PACE, EG_VERDICT_UNREAD, "go on with PACE"},
    {"Q18-locked/bac", "locked-until-reset", BAC, VALID, ""},
    {"Q18-locked/pace", "locked-until-reset", PACE, VALID, ""},
    {"Q19-needs-parameter-id", "needs-parameter-id", TWO_SUITES, VALID, ""},
    {"Q19-refuses-parameter-id", "refuses-parameter-id", PACE, VALID, ""},
    {"Q21-next-suite", "broken-suite=16", TWO_SUITES, VALID, "restarted"},
    {"Q21-long-dh-keys", "", LONG_DH, VALID, ""},
    {"Q23-read-limit/192", "read-limit=192", BAC, VALID, "shorter"},
    {"Q23-read-limit/6Cxx", "read-limit=160;names-read-limit", PACE, VALID, ""},
    {"Q23-read-limit/ends-session", "read-limit=90;errors-end-session", PACE, VALID, "shorter"},
    {"Q23-read-limit/6Cxx-ends-session", "read-limit=100;names-read-limit;errors-end-session", BAC,
     VALID, "shorter"},
    {"Q23-read-limit/despite-buffers", "read-limit=256", EXTENDED, VALID, "short APDUs"},
    {"Q24-overread/6282", "overread=6282", PACE, VALID, ""},
    {"Q24-overread/6B00", "overread=6B00", LDS2, VALID, ""},
    {"Q24-overread/ends-session", "overread=6B00;errors-end-session", BAC, VALID, "restarted"},
    {"Q24-overread/6700", "overread=6700", EXTENDED, VALID, ""},
    {"Q25-bare/extended-read", "no-extended", EXTENDED, VALID, "short APDUs"},
    {"Q25-bare/extended-command", "no-extended;empty-reads=200;get-response;select-needs-answer",
     LDS2, VALID, "short APDUs"},
    {"Q25-bare/goes-on", "read-limit=200;bare-errors", BAC, VALID, "restarted"},
    {"Q25-bare/end-of-records", "bare-errors", LDS2, VALID, "restarted"},
    {"Q25-bare/9000-once", "bare-ok=3", PACE, VALID, "(9000)"},
    {"Q25-bare/9000-always", "bare-ok=1;every-session", PACE, EG_VERDICT_UNREAD, "(9000)"},
    {"Q26-short-reads", "short-reads=57", PACE, VALID, ""},
    {"Q26-short-reads/rows", "short-reads=11", LDS2, VALID, ""},
    {"Q26-empty-reads", "empty-reads=200", PACE, VALID, "shorter"},
    {"Q26-no-progress", "empty-reads=5", BAC, EG_VERDICT_UNREAD, "no more"},
    {"Q26-spare-bytes", "spare-bytes", LDS2, VALID, ""},
    {"Q29-bad-mac/once", "bad-mac=5", BAC, VALID, "integrity"},
    {"Q29-bad-mac/always", "bad-mac=1;every-session", BAC, EG_VERDICT_UNREAD, "integrity"},
    {"Q29-cut-answer", "cut-answer=3", PACE, VALID, "integrity"},
    {"Q51-wrong-answer-fails", "aa-replay", PACE, EG_VERDICT_INVALID, ""},
    {"Q52-long-signature/extended", "", LONG_AA, VALID, ""},
    {"Q52-long-signature/get-response", "no-extended;get-response", LONG_AA, VALID, ""},
    {"Q52-long-signature/cut", "no-extended;aa-cut", LONG_AA_ALONE, REFER, ""},
    {"Q52-exact-le", "aa-exact-le", BAC, VALID, ""},
    {"Q52-exact-le/ends-session", "aa-exact-le;errors-end-session", BAC, VALID, "restarted"},
    {"Q52-protected-get-response", "protected-get-response", LDS2, VALID, ""},
    {"Q54-no-kat", "ca-no-kat", BAC, VALID, ""},
    {"Q54-no-kat/ends-session", "ca-no-kat;errors-end-session", BAC, VALID, "restarted"},
    {"Q55-two-keys", "", TWO_KEYS, VALID, ""},
    {"Q56-short-reader", "short-reader", EXTENDED, VALID, ""},
    {"Q56-short-reader/untold", "short-reader-untold", EXTENDED, VALID, "short APDUs"},
    {"Q56-short-reader/lds2", "short-reader;get-response", LDS2, VALID, ""},
    {"Q56-short-reader/is-the-cause", "short-reader", LONG_DH, EG_VERDICT_UNREAD,
     "extended-length"},
    {"one-record-an-answer", "one-record", LDS2, VALID, ""},
    {"endless-answer", "endless", PACE, EG_VERDICT_UNREAD, "limit"},
};

static const EgTestSpecimen *specimen_with(Chip chip, const char *quirks)
{
    static EgTestSpecimen specimens[CHIP_COUNT];
    static EgSpan plain_settings[CHIP_COUNT];
    if (!specimens[chip].folder) {
        EgRecipe recipe = recipe_of(chip);
        specimens[chip] = eg_test_specimen_from(&recipe);
    }
    const char *path = eg_test_text("%s/chip.conf", specimens[chip].chip);
    if (!plain_settings[chip].data)
        plain_settings[chip] = eg_test_file(path);
    const char *settings = eg_test_text("%.*s\nquirks=%s\n", (int)plain_settings[chip].size,
                                        (const char *)plain_settings[chip].data, quirks);
    g_assert_true(
        g_file_set_contents_full(path, settings, -1, G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL));
    return &specimens[chip];
}

static void test_case(const void *data)
{
    const Case *quirk = data;
    g_autoptr(EgTestInspection) run =
        eg_test_inspection_new(specimen_with(quirk->chip, quirk->quirks));
    const EgReport *report = eg_test_inspection_run(run);
    eg_assert_verdict(report, quirk->verdict);
    eg_assert_contains(eg_test_text("%s%s", eg_test_notes(report), eg_report_reason(report)),
                       quirk->says);
    if (quirk->verdict != VALID)
        return;
    /* No fall-back may cost a check. */
    eg_assert_check(report, EG_CHECK_CHIP_GENUINE, EG_RESULT_PASSED);
    g_assert_cmphex(report->findings->matched, ==, report->findings->listed);
    g_assert_cmpint(report->evidence.access, ==,
                    quirk->chip == BAC ? EG_ACCESS_BAC : EG_ACCESS_PACE);
    g_assert_cmpint(report->evidence.proofs[EG_PROOF_CA], ==, EG_PROOF_GIVEN);
    g_assert_cmpint(report->evidence.proofs[EG_PROOF_AA], ==, EG_PROOF_GIVEN);
    if (quirk->chip == LDS2) {
        eg_assert_check(report, EG_CHECK_TRAVEL_RECORDS, EG_RESULT_PASSED);
        eg_assert_check(report, EG_CHECK_VISA_RECORDS, EG_RESULT_PASSED);
    }
}

/* No one has reported these together, but some chip will have them so. */
static void test_combinations(void)
{
    static const char *const harmless[] = {
        "select-mf-named=6A87",
        "starts-in-application",
        "select-needs-answer",
        "select-by-any-id",
        "no-short-ids=6A82",
        "no-short-ids=6981",
        "dir-needs-session",
        "locked-until-reset",
        "needs-parameter-id",
        "read-limit=192",
        "read-limit=100",
        "names-read-limit",
        "overread=6282",
        "overread=6B00",
        "overread=6700",
        "short-reads=44",
        "empty-reads=200",
        "spare-bytes",
        "errors-end-session",
        "bare-errors",
        "bad-mac=7",
        "get-response",
        "aa-exact-le",
        "ca-no-kat",
        "one-record",
        "short-reader",
        "short-reader-untold",
        "no-extended",
        "protected-get-response",
    };
    g_autoptr(GRand) random = g_rand_new_with_seed(9304);
    for (int round = 0; round < (g_test_thorough() ? 3000 : 40); round++) {
        Case mixed = {.chip = (Chip)(round % (LDS2 + 1)), .verdict = VALID, .says = ""};
        mixed.quirks = mixed.chip == LDS2 ? "get-response" : ""; /* a certificate is long */
        for (int i = 0; i < 4; i++)
            mixed.quirks =
                eg_test_text("%s;%s", mixed.quirks,
                             harmless[g_rand_int_range(random, 0, G_N_ELEMENTS(harmless))]);
        g_test_message("chip %d: %s", mixed.chip, mixed.quirks);
        test_case(&mixed);
    }
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        g_test_add_data_func(eg_test_text("/quirks/%s", cases[i].name), &cases[i], test_case);
    g_test_add_func("/quirks/combinations", test_combinations);
    return eg_test_run();
}
