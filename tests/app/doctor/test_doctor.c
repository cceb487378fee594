/* The health checks, each with a fault that it must find, and the compatibility report. */
#include "app/doctor/findings.h"
#include "reader/base/file.h"
#include "reader/link/readers.h"
#include "tests/rigs/echo.h"
#include "tests/rigs/pn532.h"
#include "tests/rigs/specimen.h"
#include "tests/support/support.h"

#include <glib/gstdio.h>
#include <sqlite3.h>
#include <sys/prctl.h>

static const EgTestSpecimen *visitor(void)
{
    static EgTestSpecimen specimen;
    if (!specimen.folder)
        specimen = eg_test_specimen("visitor");
    return &specimen;
}

static void set(EgConfig *config, const char *group, const char *key, const char *value)
{
    g_assert_true(eg_config_set(config, group, key, value, NULL));
}

static void import(const EgConfig *config, const char *path)
{
    EgImport request = {
        .store = config->store, .paths = (const char *const[]){path, NULL}, .now = visitor()->at};
    g_autoptr(GArray) changes = eg_trust_import(&request, NULL);
    g_assert_nonnull(changes);
}

/* A gate that lacks only its trust material. */
static EgConfig *new_gate(void)
{
    EgConfig *config = eg_config_new(EG_PROFILE_GATE);
    set(config, "lane", "reader", visitor()->reader);
    set(config, "trust", "store", eg_test_text("%s/store", eg_test_scratch()));
    set(config, "terminal", "folder", visitor()->terminal);
    set(config, "journal", "file", eg_test_text("%s/journal", eg_test_scratch()));
    set(config, "journal", "min_free_space", "0");
    return config;
}

static EgConfig *good_gate(void)
{
    EgConfig *config = new_gate();
    import(config, visitor()->trust);
    return config;
}

/* "level topic subject: message", one a line. */
static const char *lines_of(const EgHealth *health)
{
    const char *text = "";
    for (unsigned i = 0; i < health->len; i++) {
        const EgHealthFinding *finding = health->pdata[i];
        text =
            eg_test_text("%s%s %s %s: %s\n", text, eg_health_level_name(finding->level),
                         eg_health_topic_name(finding->topic), finding->subject, finding->message);
    }
    return text;
}

static void expect(const char *lines, const char *pattern)
{
    if (!g_regex_match_simple(eg_test_text("^%s", pattern), lines, G_REGEX_MULTILINE, 0))
        g_error("No line is like \"%s\" in:\n%s", pattern, lines);
}

static const char *examine(const EgConfig *config, int days_on)
{
    g_autoptr(EgHealth) health = eg_health_new();
    eg_health_check_machine(health, config, visitor()->at + days_on * EG_DAY);
    return lines_of(health);
}

static const char *lane_fault(EgEquipment *equipment, const EgConfig *config)
{
    g_autoptr(EgHealth) health = eg_health_new();
    eg_health_check_lane(health, equipment, config, visitor()->at);
    const EgHealthFinding *worst = eg_health_worst(health);
    return worst && worst->level == EG_HEALTH_FAULT ? eg_health_topic_name(worst->topic) : "none";
}

static void test_lane_comes_back(void)
{
    g_autoptr(EgConfig) config = new_gate();
    g_auto(EgEquipment) equipment = {0};
    g_assert_cmpstr(lane_fault(&equipment, config), ==, "store");
    import(config, visitor()->trust);
    g_assert_cmpstr(lane_fault(&equipment, config), ==, "none");

    const char *elsewhere = eg_test_text("%s.moved", config->journal);
    g_assert_no_errno(g_rename(config->journal, elsewhere));
    g_assert_cmpstr(lane_fault(&equipment, config), ==, "journal");
    g_assert_no_errno(g_rename(elsewhere, config->journal));
    g_assert_cmpstr(lane_fault(&equipment, config), ==, "none");

    set(config, "journal", "min_free_space", "1000000000");
    g_assert_cmpstr(lane_fault(&equipment, config), ==, "disk");
    config->profile = EG_PROFILE_CHECKIN; /* which writes nothing */
    g_assert_cmpstr(lane_fault(&equipment, config), ==, "none");
}

static void test_time_passes(void)
{
    static const struct {
        int days_on;
        const char *pattern;
    } cases[] = {
        {0, "ok store .*CSCA keys in date: 3"},
        {0, "ok credential chain UT"},
        {0, "(ok|warning) clock .*time service"},
        {25, "warning credential chain UT.*egate terminal request"},
        {40, "fault credential chain UT"},
        {110, "warning store .*goes stale on"},
        {121, "fault store .*is stale.*egate trust import"},
        {3000, "fault store CRLs: No State has a current CRL"},
        {20000, "fault store .*has expired"},
        {20000, "fault credential stamp signer"},
        {20000, "warning credential visa signer"},
        {-2, "fault clock .*before the last import.*timedatectl"},
    };
    g_autoptr(EgConfig) config = good_gate();
    g_assert_null(strstr(examine(config, 0), "fault"));
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        expect(examine(config, cases[i].days_on), cases[i].pattern);
    g_assert_false(g_file_test(config->journal, G_FILE_TEST_EXISTS));

    config->policy.rules.required = 0;
    expect(examine(config, 3000), "warning store CRLs: .*UT.*goes unnoticed");

    g_assert_null(strstr(examine(config, 0), "fictional"));
    set(config, "lane", "reader", "pcsc");
    expect(examine(config, 0), "warning store specimens: .*Utopia.*egate trust remove");
}

static void test_store(void)
{
    g_autoptr(EgConfig) config = new_gate();
    expect(examine(config, 0), "fault store .*is empty.*egate trust import");
    expect(examine(config, -20000), "fault clock .*before egate was written");
    config->profile = EG_PROFILE_DEMO;
    expect(examine(config, 0), "warning store .*is empty");
    const char *file = eg_test_text("%s/" EG_STORE_FILE, config->store);
    g_assert_true(eg_file_save(file, eg_span_text("not a database, but long enough"), NULL));
    expect(examine(config, 0), "fault store ");
}

static void test_credentials(void)
{
    g_autoptr(EgConfig) config = good_gate();
    set(config, "terminal", "folder", eg_test_text("%s/missing", eg_test_scratch()));
    expect(examine(config, 0), "fault credential .*missing");
    set(config, "terminal", "folder", eg_test_scratch());
    expect(examine(config, 0), "fault credential .*no CV certificates");
    g_clear_pointer(&config->terminal, g_free);
    expect(examine(config, 0), "ok credential none");
}

static void test_journal(void)
{
    g_autoptr(EgConfig) config = good_gate();
    expect(examine(config, 0), "ok journal .*none yet");
    g_autoptr(EgJournal) journal = eg_journal_open(config->journal, NULL, NULL);
    g_assert_true(eg_journal_add_decision(journal, "1", visitor()->at, false, "7", NULL, NULL));
    expect(examine(config, 0), "ok journal .*Entries: 1");

    g_assert_no_errno(g_unlink(eg_test_text("%s.key", config->journal)));
    expect(examine(config, 0), "fault journal .*not this journal's key");

    sqlite3 *database = NULL;
    sqlite3_open(config->journal, &database);
    g_assert_cmpint(sqlite3_exec(database, "UPDATE entries SET time = 1", NULL, NULL, NULL), ==, 0);
    sqlite3_close(database);
    expect(examine(config, 0), "fault journal .*[Ee]ntry 1");

    set(config, "journal", "file", eg_test_text("%s/journal", visitor()->mrz_file));
    expect(examine(config, 0), "fault journal ");
}

static void test_files_of_root(void)
{
    g_autoptr(EgConfig) config = good_gate();
    g_autofree char *folder = g_path_get_dirname(config->journal);
    eg_journal_free(eg_journal_open(config->journal, NULL, NULL));
    g_assert_null(strstr(examine(config, 0), "Only root"));
    /* Only root can make the case. */
    if (getuid() == 0 && chown(folder, 65534, 65534) == 0)
        expect(examine(config, 0), "warning journal .*sudo chown -R nobody: ");
}

static void test_readers(void)
{
    g_autoptr(EgConfig) config = good_gate();
    expect(examine(config, 0), "ok reader sim:");
    set(config, "lane", "reader", "pcsc");
    set(config, "lane", "scanner", eg_test_text("%s/ttyACM0", eg_test_scratch()));
    expect(examine(config, 0), "fault reader pcsc: .*pcscd is not running");
    expect(examine(config, 0), "warning reader .*scanner cannot be opened");

    EgTestEcho echo;
    eg_test_echo_init(&echo);
    g_autoptr(EgTestPn532) rig = eg_test_pn532_new(&echo.link, (EgPn532Options){0});
    set(config, "lane", "reader", rig->reader);
    expect(examine(config, 0), "ok reader nfc:pn532_uart.* is ready");

    g_autoptr(EgLink) link = eg_reader_open(rig->reader, NULL);
    eg_test_echo_find(link, &echo);
    expect(examine(config, 0), eg_test_text("fault reader .*held by .*process %d", getpid()));
    g_assert_no_errno(prctl(PR_SET_NAME, "egate-kiosk"));
    expect(examine(config, 0), "ok reader .*in use by egate-kiosk");
    eg_test_echo_through(link, &echo, 5, 0);
}

static void test_command(void)
{
    const struct {
        const char *option;
        int status;
        const char *word;
    } cases[] = {
        {"--reader=pcsc", 1, "fault"},
        {eg_test_text("--at=%s", eg_time_text(visitor()->at + 25 * EG_DAY).text), 3, "warning"},
        {"--json", 0, "ok"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        EgTestRun run =
            eg_test_egate("doctor", "--config", visitor()->config, cases[i].option, "--json", NULL);
        g_assert_cmpint(run.status, ==, cases[i].status);
        JsonObject *answer = eg_test_json(eg_span_text(run.out));
        g_assert_cmpstr(json_object_get_string_member(answer, "status"), ==, cases[i].word);
        eg_assert_contains(run.out, "\"expires\"");
    }
    EgTestRun run = eg_test_egate("doctor", "--config", visitor()->config, "--reader=pcsc", NULL);
    expect(run.out, "fault +reader +pcsc\n +No reader was found");
    expect(run.out, "Faults: 1. Warnings: 0.");
}

static EgTestRun report_on(const EgTestSpecimen *specimen, const EgTestSpecimen *key)
{
    EgTestRun run = eg_test_egate("doctor", "passport", "--config", specimen->config, "--mrz-file",
                                  key->mrz_file, NULL);
    g_assert_cmpint(run.status, ==, 0);
    eg_test_json(eg_span_text(run.out));
    return run;
}

static void test_report_tells_the_chips_ways(void)
{
    static const char *const facts[] = {
        "ECDH generic mapping, brainpoolP256r1, AES-128",
        "\"status\" : \"6700\"",
        "\"signature\" : \"RSA-PSS\"",
        "\"key\" : \"RSA-1024\"",
        "\"picture\" : \"jpeg2000\"",
        "\"read_limit\" : 1",
        "\"verdict\" : \"valid\"",
        "\"ms\"",
    };
    EgRecipe recipe = eg_test_recipe("reference-short");
    recipe.chip_conf = "quirks = read-limit=160";
    EgTestSpecimen specimen = eg_test_specimen_from(&recipe);
    EgTestRun run = report_on(&specimen, &specimen);
    for (size_t i = 0; i < G_N_ELEMENTS(facts); i++)
        eg_assert_contains(run.out, facts[i]);

    EgTestSpecimen pulled = eg_test_specimen("pulled-away");
    run = report_on(&pulled, &pulled);
    eg_assert_contains(run.out, "\"error\" : \"chip_gone\"");
    eg_assert_contains(run.out, "\"status\" : \"none\"");
    eg_assert_contains(report_on(&pulled, visitor()).out, "\"error\" : \"wrong_key\"");
}

/* Of two people's passports of one make, with keys, certificates and sizes of their own. */
static const char *report_without_timings(EgRecipe recipe, EgSpecimenHolder holder)
{
    recipe.holder = holder;
    recipe.expires_in = 1000 + 100 * (int)holder;
    recipe.dg2_size = 18900 + 7 * (size_t)holder;
    recipe.groups = 0;
    EgTestSpecimen specimen = eg_test_specimen_from(&recipe);
    g_autoptr(GRegex) timing = g_regex_new("\"ms\" : \\d+", 0, 0, NULL);
    g_autofree char *text =
        g_regex_replace_literal(timing, report_on(&specimen, &specimen).out, -1, 0, "", 0, NULL);
    return eg_test_text("%s", text);
}

static void test_report_is_the_same_for_two_holders(void)
{
    const EgRecipe recipes[] = {
        eg_test_recipe("reference-short"),
        {.unprotected = true, .signer = {.rsa_bits = 2048}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(recipes); i++)
        g_assert_cmpstr(report_without_timings(recipes[i], EG_HOLDER_ANNA), ==,
                        report_without_timings(recipes[i], EG_HOLDER_KOFI));
}

static void assert_absent(const char *report, JsonNode *node)
{
    if (JSON_NODE_HOLDS_OBJECT(node)) {
        g_autoptr(GList) members = json_object_get_values(json_node_get_object(node));
        for (GList *member = members; member; member = member->next)
            assert_absent(report, member->data);
    } else if (json_node_get_value_type(node) == G_TYPE_STRING) {
        const char *text = json_node_get_string(node);
        if (strlen(text) > 3 && strstr(report, text))
            g_error("The report holds \"%s\".", text);
    }
}

static void test_report_holds_nothing_personal(void)
{
    const char *report = report_on(visitor(), visitor()).out;
    EgTestRun full = eg_test_egate("inspect", "--config", visitor()->config, "--mrz-file",
                                   visitor()->mrz_file, "--json", NULL);
    JsonObject *known = eg_test_json(eg_span_text(full.out));
    static const char *const parts[] = {"document", "personal_details", "document_details"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        assert_absent(report, json_object_get_member(known, parts[i]));
    /* No date, serial number, hash, certificate holder, State or path. */
    g_assert_false(
        g_regex_match_simple("[0-9A-Fa-f]{6}|\\d-\\d|SPECIMEN|\\bUTO?\\b|\"/", report, 0, 0));
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/health/lane-comes-back", test_lane_comes_back);
    g_test_add_func("/health/time-passes", test_time_passes);
    g_test_add_func("/health/store", test_store);
    g_test_add_func("/health/credentials", test_credentials);
    g_test_add_func("/health/journal", test_journal);
    g_test_add_func("/health/files-of-root", test_files_of_root);
    g_test_add_func("/health/readers", test_readers);
    g_test_add_func("/doctor/command", test_command);
    g_test_add_func("/compatibility/the-chips-ways", test_report_tells_the_chips_ways);
    g_test_add_func("/compatibility/same-for-two-holders", test_report_is_the_same_for_two_holders);
    g_test_add_func("/compatibility/nothing-personal", test_report_holds_nothing_personal);
    return eg_test_run();
}
