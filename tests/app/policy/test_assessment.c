/* Who may enter: the order of records, the days of stay, and visas. */
#include "app/policy/assessment.h"
#include "app/policy/history.h"
#include "tests/support/support.h"

static const EgDate today = {2030, 6, 30};
#define NOON (eg_date_start(today) + EG_DAY / 2)

/* "+XAT10 -XAT3" is an entry ten days ago and an exit three days ago. After a record, ? means that
 * it is not proven, and ! that it bears egate's mark of its place. */
static EgFindings *findings_of(const char *trips)
{
    EgFindings *findings = g_new0(EgFindings, 1);
    *findings = (EgFindings){
        .verdict = EG_VERDICT_VALID,
        .has_mrz = true,
        .mrz = {.code = "P", .nationality = "UTO"},
        .notes = eg_notes_new(),
        .travel = g_array_new(FALSE, FALSE, sizeof(EgTravelFinding)),
        .visas = g_array_new(FALSE, FALSE, sizeof(EgVisaFinding)),
        .biometrics = g_array_new(FALSE, FALSE, sizeof(EgBiometricFinding)),
        .kept = eg_bytes_array_new(),
    };
    unsigned counts[2] = {0};
    g_auto(GStrv) words = g_strsplit(trips, " ", -1);
    for (char **word = words; *word; word++) {
        bool exit = **word == '-';
        EgTravelFinding found = {
            .file = exit ? EG_RECORDS_EXITS : EG_RECORDS_ENTRIES,
            .number = ++counts[exit],
            .parsed = true,
            .record.date = eg_date_add_days(today, -(int)g_ascii_strtoll(*word + 4, NULL, 10)),
            .outcome.result = strchr(*word, '?') ? EG_RESULT_UNDETERMINED : EG_RESULT_PASSED,
        };
        memcpy(found.record.state, *word + 1, 3);
        if (strchr(*word, '!'))
            eg_history_mark(found.file, found.number, counts[!exit], found.record.result);
        g_array_insert_val(findings->travel, exit ? findings->travel->len : counts[0] - 1, found);
    }
    return findings;
}

static EgPolicy policy_of_atlantis(void)
{
    EgPolicy policy = eg_policy_default();
    g_strlcpy(policy.state, "XAT", sizeof policy.state);
    g_strlcpy(policy.time_zone, "UTC", sizeof policy.time_zone);
    return policy;
}

static EgAssessment assess(const EgPolicy *policy, const EgFindings *findings)
{
    EgEvidence evidence = {0};
    for (EgApplication each = EG_APPLICATION_TRAVEL; each < EG_APPLICATION_COUNT; each++)
        evidence.offered[each] = evidence.read[each] = true;
    return eg_assess(policy, findings, &evidence, NOON);
}

/* Entries and exits lie in two files. Each of these must come out in the order that it is told. */
static void test_order(void)
{
    static const char *const journeys[] = {
        "+XAT9 -XAT5 +XLE5 -XLE1", "+XAT5 -XAT5 +XAT5 -XAT5",     "+XAT9 -XAT5 +XAT5",
        "-UTO5 +XAT5 -XAT5 +UTO5", "-XAT5! +XAT5! +XAT5! -XAT5!", "-XAT0 +XAT0!",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(journeys); i++) {
        g_autoptr(EgFindings) findings = findings_of(journeys[i]);
        g_autoptr(GPtrArray) history = eg_history_new(findings);
        g_auto(GStrv) words = g_strsplit(journeys[i], " ", -1);
        g_assert_cmpuint(history->len, ==, g_strv_length(words));
        for (guint place = 0; place < history->len; place++) {
            const EgTravelFinding *found = history->pdata[place];
            const char *told = eg_test_text("%c%s", found->file == EG_RECORDS_EXITS ? '-' : '+',
                                            found->record.state);
            if (!g_str_has_prefix(words[place], told))
                g_error("%s: %s in place %u", journeys[i], told, place);
        }
    }
}

/* Under a limit of 90 days in any 180. */
static void test_days(void)
{
    static const struct {
        const char *trips;
        unsigned days;
        unsigned granted; /* 0 if refused */
    } rows[] = {
        {"", 0, 90},
        {"+XAT10 -XAT10", 1, 89},
        {"+XAT19 -XAT10", 10, 80},
        {"+XAT19 -XAT15 +XAT15 -XAT10", 10, 80}, /* a day counts once */
        {"+XLE19 -XLE10", 0, 90},
        {"+XAT19? -XAT10?", 0, 90},
        {"+XAT19 +XLE10", 10, 80}, /* another State's entry ends a stay */
        {"+XAT9", 10, 81},         /* nothing has ended this one, and today is yet to be granted */
        {"+XAT200 -XAT170", 10, 90}, /* these days leave the window as new ones enter it */
        {"+XAT98 -XAT10", 89, 1},
        {"+XAT99 -XAT10", 90, 0},
        {"+XAT179 -XAT90", 90, 0},
        {"+XAT180 -XAT91", 89, 90},
    };
    EgPolicy policy = policy_of_atlantis();
    policy.stay_limit_days = 90;
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(EgFindings) findings = findings_of(rows[i].trips);
        EgAssessment result = assess(&policy, findings);
        g_test_message("%s", rows[i].trips);
        g_assert_cmpuint(result.stay_days, ==, rows[i].days);
        g_assert_cmpuint(result.days_granted, ==, rows[i].granted);
        g_assert_cmpint(result.entry_allowed, ==, rows[i].granted > 0);
    }
}

typedef struct {
    const char *state;
    int from, until; /* days from today */
    unsigned entries;
    EgStay stay;
    EgResult result;
} Visa;

static void add_visa(EgFindings *findings, Visa visa)
{
    EgVisaFinding found = {
        .number = findings->visas->len + 1,
        .parsed = true,
        .visa = {.entries = {visa.entries > 0, visa.entries},
                 .stay = visa.stay,
                 .valid_from = eg_date_add_days(today, visa.from),
                 .valid_until = eg_date_add_days(today, visa.until)},
        .outcome.result = visa.result,
    };
    g_strlcpy(found.visa.state, visa.state, sizeof found.visa.state);
    g_array_append_val(findings->visas, found);
}

#define GOOD .result = EG_RESULT_PASSED

static void test_visas(void)
{
    static const struct {
        const char *trips;
        Visa visa;
        const char *words;
    } rows[] = {
        {"", {"XAT", 0, 0, GOOD}, "Visa 1 allows this entry."},
        {"", {"XLE", -9, 9, GOOD}, "holds none"},
        {"", {"XAT", 1, 9, GOOD}, "not valid yet"},
        {"", {"XAT", -9, -1, GOOD}, "has expired"},
        {"", {"XAT", -9, 9, .result = EG_RESULT_UNDETERMINED}, "not proven"},
        {"+XAT5 -XAT4", {"XAT", -9, 9, 1, GOOD}, "none of its 1 entries"},
        {"+XAT5 -XAT4", {"XAT", -9, 9, 2, GOOD}, "allows this entry"},
        {"+XAT20 -XAT19 +XLE5 -XLE4", {"XAT", -9, 9, 1, GOOD}, "allows this entry"},
        {"+XAT0", {"XAT", -9, 9, 1, GOOD}, "allows this entry"}, /* presented again */
        {"+XAT0 -XAT0", {"XAT", -9, 9, 1, GOOD}, "none of its 1 entries"},
        {"+XAT9 -XAT5", {"XAT", -9, 9, 0, {true, 5, 0, 0}, GOOD}, "for a stay of 5 days"},
        {"+XAT9 -XAT4", {"XAT", -9, 9, 0, {true, 5, 0, 0}, GOOD}, "longer than the 5 days"},
        {"", {"XAT", -9, 9, 0, {true, 0, 2, 0}, GOOD}, "for a stay of 61 days"},
        {"", {"XAT", -9, 9, 0, {true, 0, 0, 0}, GOOD}, "for a stay of 10 days"},
        {"", {"XAT", -9, 9, 0, {true, 255, 255, 255}, GOOD}, "allows this entry."},
    };
    EgPolicy policy = policy_of_atlantis();
    policy.visa_nationalities = (const char *[]){"UTO", NULL};
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(EgFindings) findings = findings_of(rows[i].trips);
        add_visa(findings, rows[i].visa);
        EgAssessment result = assess(&policy, findings);
        eg_assert_contains(result.detail, rows[i].words);
        g_assert_cmpint(result.entry_allowed, ==, g_str_has_prefix(result.detail, "Visa 1 allows"));
    }
}

static void test_two_visas(void)
{
    EgPolicy policy = policy_of_atlantis();
    policy.visa_nationalities = (const char *[]){"*", NULL};
    g_autoptr(EgFindings) findings = findings_of("+XAT5 -XAT4");
    add_visa(findings, (Visa){"XAT", -9, 9, 1, GOOD});
    add_visa(findings, (Visa){"XAT", -9, 9, 1, GOOD});
    g_assert_false(assess(&policy, findings).entry_allowed);
    eg_assessment_mark_visa(1,
                            g_array_index(findings->travel, EgTravelFinding, 0).record.visa_status);
    g_assert_cmpuint(assess(&policy, findings).visa, ==, 2);
}

static void test_who(void)
{
    g_autoptr(EgFindings) findings = findings_of("+XAT150 -XAT10");
    EgPolicy policy = policy_of_atlantis();
    policy.visa_nationalities = (const char *[]){"*", NULL};
    g_assert_false(assess(&policy, findings).entry_allowed);
    policy.visa_exempt = (const char *[]){"UTO", NULL};
    g_assert_true(assess(&policy, findings).entry_allowed);

    policy.stay_limit_days = 90;
    EgEvidence closed = {.offered[EG_APPLICATION_TRAVEL] = true};
    eg_assert_contains(eg_assess(&policy, findings, &closed, NOON).detail, "could not be read");
    g_strlcpy(findings->mrz.nationality, "XAT", sizeof findings->mrz.nationality);
    g_assert_true(assess(&policy, findings).national && assess(&policy, findings).entry_allowed);
    policy.state[0] = '\0';
    eg_assert_contains(assess(&policy, findings).detail, "without the lane's State");
    findings->verdict = EG_VERDICT_UNDETERMINED;
    eg_assert_contains(assess(&policy, findings).detail, "not proven valid");
}

static void test_policy(void)
{
    EgPolicy policy = policy_of_atlantis();
    g_assert_true(eg_policy_check(&policy, NULL));
    g_strlcpy(policy.time_zone, "+13:00", sizeof policy.time_zone);
    g_assert_cmpstr(eg_date_text(eg_policy_date(&policy, NOON)).text, ==, "2030-07-01");

#define FAULTY(...)                                                                                \
    {                                                                                              \
        .stay_window_days = 180, .token_scheme = EG_SCHEME_ECDSA_DER, __VA_ARGS__                  \
    }
    static const struct {
        EgPolicy policy;
        const char *words;
    } rows[] = {
        {FAULTY(.time_zone = "Europe/Atlantis"), "no time zone"},
        {FAULTY(.days_granted = 9999), "from 1 to"},
        {FAULTY(.stay_limit_days = 181), "longer than its window"},
        {FAULTY(.token_hash = EG_HASH_SHA1), "SHA-224"},
        {FAULTY(.mode = "X"), "mode of travel"},
        {FAULTY(.state = "QQQ"), "no State's code"},
        {FAULTY(.location = "POSEIDONIA NORTH"), "room for 10"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_false(eg_policy_check(&rows[i].policy, &error));
        eg_assert_contains(error->message, rows[i].words);
    }
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/assessment/order", test_order);
    g_test_add_func("/assessment/days", test_days);
    g_test_add_func("/assessment/visas", test_visas);
    g_test_add_func("/assessment/two-visas", test_two_visas);
    g_test_add_func("/assessment/who", test_who);
    g_test_add_func("/assessment/policy", test_policy);
    return eg_test_run();
}
