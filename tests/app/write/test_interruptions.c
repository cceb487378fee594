/* A write is broken off at every point there is. Presented again, the chip has it exactly once. */
#include "reader/base/file.h"
#include "reader/sim/chip.h"
#include "tests/rigs/desk.h"

#include <dlfcn.h>
#include <signal.h>
#include <sqlite3.h>

static unsigned steps_to_live; /* 0 is for ever */

static void step(void)
{
    if (steps_to_live && --steps_to_live == 0)
        (void)raise(SIGKILL);
}

/* Stands in front of the library, to make a step of each side of each commit. */
int sqlite3_exec(sqlite3 *database, const char *sql, int (*callback)(void *, int, char **, char **),
                 void *data, char **errmsg)
{
    __typeof__(sqlite3_exec) *real = dlsym(RTLD_NEXT, "sqlite3_exec");
    bool commits =
        g_str_equal(sql, "COMMIT") && sqlite3_txn_state(database, "main") == SQLITE_TXN_WRITE;
    if (commits)
        step();
    int result = real(database, sql, callback, data, errmsg);
    if (commits)
        step();
    return result;
}

static void step_at_apdu(G_GNUC_UNUSED const EgExchange *exchange, G_GNUC_UNUSED void *data)
{
    step();
}

/* The program that is killed. */
static int be_victim(const char *folder, const char *journal, const char *steps)
{
    EgSpan mrz = eg_test_file(eg_test_text("%s/mrz.txt", folder));
    EgTestSpecimen specimen = {
        .chip = eg_test_text("%s/chip", folder),
        .mrz = eg_test_text("%.*s", (int)mrz.size, (const char *)mrz.data),
        .trust = eg_test_text("%s/trust", folder),
        .terminal = eg_test_text("%s/terminal", folder),
        .at = eg_time_now(),
    };
    g_autoptr(EgTestInspection) lane = eg_test_inspection_new(&specimen);
    g_autoptr(EgJournal) opened = eg_journal_open(journal, "victim", NULL);
    g_strlcpy(lane->policy.time_zone, "UTC", sizeof lane->policy.time_zone);
    lane->setup.journal = opened;
    lane->setup.observer.exchange = step_at_apdu;
    EgReport *report = eg_test_inspection_run(lane);
    steps_to_live = (unsigned)g_ascii_strtoull(steps, NULL, 10);
    eg_write_stamp(lane->crossing, NULL, EG_RECORDS_ENTRIES);
    steps_to_live = 0;
    return (int)eg_report_exit_status(report);
}

static void start_afresh(EgTestDesk *desk, const char *application)
{
    eg_file_remove_tree(eg_test_text("%s/%s", desk->specimen.chip, application));
    eg_test_desk_reload(desk);
    eg_test_desk_change_journal(desk);
}

static EgTestDesk *travel_desk(void)
{
    EgRecipe recipe = eg_test_blank_lds2();
    recipe.lds2 = (EgRecipeLds2){.travel = true};
    return eg_test_desk_new(eg_test_specimen_from(&recipe));
}

/* Returns whether the interrupted attempt had reached the chip. */
static bool present_again(EgTestDesk *desk)
{
    bool reached = eg_test_records(&desk->specimen, EG_RECORDS_ENTRIES) > 0;
    eg_assert_stamp(eg_test_desk_stamp(desk, EG_RECORDS_ENTRIES),
                    reached ? EG_STAMP_ALREADY_PRESENT : EG_STAMP_WRITTEN, 1, "");
    eg_assert_check(desk->lane->report, EG_CHECK_TRAVEL_RECORDS, EG_RESULT_PASSED);
    g_assert_cmpuint(eg_test_records(&desk->specimen, EG_RECORDS_ENTRIES), ==, 1);
    g_assert_cmpuint(eg_test_records(&desk->specimen, EG_RECORDS_TRAVEL_CERTIFICATES), ==, 1);
    eg_test_journal_agrees(desk->journal, &desk->specimen, EG_RECORDS_ENTRIES);
    return reached;
}

static void test_pulled_away(void)
{
    g_autoptr(EgTestDesk) desk = travel_desk();
    g_assert_false(present_again(desk));
    unsigned apdus = (unsigned)desk->lane->report->traffic.apdus;
    g_test_message("%u APDUs", apdus);
    unsigned reached = 0;
    for (unsigned point = 0; point < 2 * apdus; point++) {
        start_afresh(desk, "travel");
        eg_sim_remove_at(desk->lane->setup.link, point / 2 + 1,
                         point % 2 ? EG_REMOVE_AFTER : EG_REMOVE_BEFORE);
        g_assert_cmpint(eg_test_desk_stamp(desk, EG_RECORDS_ENTRIES)->status, <=,
                        EG_STAMP_WITHHELD);
        g_assert_cmpint(eg_report_exit_status(desk->lane->report), >=, EG_EXIT_UNREAD);
        reached += present_again(desk);
    }
    /* After APPEND RECORD, and on both sides of the READ RECORD that follows. */
    g_assert_cmpuint(reached, ==, 3);
    g_assert_cmpstr(eg_test_journal_story(desk->journal), ==,
                    "crossing valid; intent entry 1; outcome entry 1 unknown; "
                    "outcome entry 1 written; crossing valid; outcome entry 1 already_present");
}

static void test_killed(void)
{
    g_autoptr(EgTestDesk) desk = travel_desk();
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    unsigned steps = 0;
    unsigned reached = 0;
    for (int status = -1; status != 0;) {
        start_afresh(desk, "travel");
        status =
            eg_test_spawn((const char *[]){self, "victim", desk->specimen.folder, desk->journal,
                                           eg_test_text("%u", ++steps), eg_test_scratch(), NULL})
                .status;
        g_assert_true(status == 0 || status == 128 + SIGKILL);
        eg_test_desk_reload(desk);
        reached += present_again(desk);
    }
    /* Each side of three commits and six APDUs, and then the run that lived. */
    g_assert_cmpuint(steps, ==, 2 * (3 + 6) + 1);
    g_assert_cmpuint(reached, ==, 6);
}

/* The other lane knows nothing of the attempt. The first one learns the truth when it next can. */
static void test_finished_elsewhere(void)
{
    g_autoptr(EgTestDesk) desk = travel_desk();
    EgCrossing *crossing = eg_test_desk_present(desk);
    eg_sim_remove_at(desk->lane->setup.link, 5, EG_REMOVE_BEFORE);
    eg_write_stamp(crossing, NULL, EG_RECORDS_ENTRIES);
    eg_assert_stamp(&desk->lane->report->stamp, EG_STAMP_FAILED, 0, "not confirmed");

    g_autoptr(EgTestDesk) other = eg_test_desk_new(desk->specimen);
    g_assert_false(present_again(other));
    eg_test_desk_reload(desk);
    g_assert_true(eg_write_journal_crossing(eg_test_desk_present(desk), NULL, NULL));
    g_assert_cmpstr(eg_test_journal_story(desk->journal), ==,
                    "crossing valid; intent entry 1; outcome entry 1 unknown; "
                    "outcome entry 1 failed; crossing valid");
}

static void test_biometric_pulled_away(void)
{
    EgRecipe recipe = eg_test_blank_lds2();
    recipe.chip_conf = "file_space = 1900\nbiometrics_files = 1"; /* no room for a second try */
    g_autoptr(EgTestDesk) desk = eg_test_desk_new(eg_test_specimen_from(&recipe));
    static const uint8_t data[1500] = {1, 2, 3};
    const char *path = eg_test_text("%s/biometrics/EF_Biometrics1.bin", desk->specimen.chip);
    for (unsigned point = 0;; point++) {
        start_afresh(desk, "biometrics");
        EgCrossing *crossing = eg_test_desk_present(desk);
        eg_sim_remove_at(desk->lane->setup.link, point / 2 + 1,
                         point % 2 ? EG_REMOVE_AFTER : EG_REMOVE_BEFORE);
        eg_write_biometric(crossing, NULL, 0, EG_SPAN_OF(data));
        if (desk->lane->report->stamp.status == EG_STAMP_WRITTEN) {
            g_assert_true(
                g_pattern_match_simple("A4 5F 5F E2 B2 A4 D7 D7 * B0 44", desk->commands->str));
            break;
        }
        bool activated = g_file_test(path, G_FILE_TEST_EXISTS);
        eg_write_biometric(eg_test_desk_present(desk), NULL, 0, EG_SPAN_OF(data));
        eg_assert_stamp(&desk->lane->report->stamp,
                        activated ? EG_STAMP_ALREADY_PRESENT : EG_STAMP_WRITTEN, 1, "");
        eg_assert_check(desk->lane->report, EG_CHECK_EXTRA_BIOMETRICS, EG_RESULT_PASSED);
        g_assert_true(g_file_test(path, G_FILE_TEST_EXISTS));
        const char *story = eg_test_journal_story(desk->journal);
        const char *written = strstr(story, "1 written");
        g_assert_true(written && !strstr(written + 1, "1 written"));
    }
}

int main(int argc, char **argv)
{
    bool is_victim = argc == 6 && g_str_equal(argv[1], "victim");
    if (is_victim) /* so that what it leaves behind is removed with its parent's */
        g_setenv("TMPDIR", argv[5], TRUE);
    eg_test_init(&argc, &argv);
    if (is_victim)
        return be_victim(argv[2], argv[3], argv[4]);
    g_test_add_func("/interruptions/pulled-away-at-every-apdu", test_pulled_away);
    g_test_add_func("/interruptions/killed-at-every-step", test_killed);
    g_test_add_func("/interruptions/finished-elsewhere", test_finished_elsewhere);
    g_test_add_func("/interruptions/biometric", test_biometric_pulled_away);
    return eg_test_run();
}
