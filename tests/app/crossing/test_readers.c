/* Whole crossings of a specimen through the real libnfc and the real pcscd. */
#include "app/write/write.h"
#include "reader/link/readers.h"
#include "reader/sim/chip.h"
#include "tests/rigs/echo.h"
#include "tests/rigs/inspection.h"
#include "tests/rigs/pcscd.h"
#include "tests/rigs/pn532.h"

#include <signal.h>

enum {
    MIDWAY = 25 /* commands into a read of the visitor */
};

typedef struct Desk Desk;
struct Desk {
    EgTestSpecimen specimen;
    EgTestInspection *inspection;
    EgLink *chip;
    EgTestPn532 *pn532; /* one of these two */
    EgTestPcscd *pcscd;

    unsigned commands;
    size_t longest_answer;
    void (*mishap)(Desk *desk); /* happens once, midway */
};

static void desk_clear(Desk *desk)
{
    eg_journal_free(desk->inspection->setup.journal);
    g_object_unref(desk->inspection->setup.cancel);
    eg_test_inspection_free(desk->inspection);
    g_clear_pointer(&desk->pn532, eg_test_pn532_free);
    g_clear_pointer(&desk->pcscd, eg_test_pcscd_free);
    eg_link_free(desk->chip);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Desk, desk_clear)

static void watch(const EgExchange *exchange, void *data)
{
    Desk *desk = data;
    if (!exchange->is_command)
        desk->longest_answer = MAX(desk->longest_answer, exchange->wire.size);
    else if (++desk->commands == MIDWAY && desk->mishap)
        desk->mishap(desk);
}

/* Through pcscd if there is no field. */
static void set_up(Desk *desk, const char *specimen, const EgPn532Options *field)
{
    desk->specimen = eg_test_specimen(specimen);
    desk->inspection = eg_test_inspection_new(&desk->specimen);
    EgCrossingSetup *setup = &desk->inspection->setup;
    desk->chip = setup->link;
    if (field) {
        desk->pn532 = eg_test_pn532_new(desk->chip, *field);
    } else {
        desk->pcscd = eg_test_pcscd_new();
        eg_test_pcscd_insert(desk->pcscd, desk->chip);
    }
    setup->link = eg_reader_open(field ? desk->pn532->reader : "pcsc", NULL);
    setup->journal = eg_journal_open(eg_test_text("%s/journal", eg_test_scratch()), NULL, NULL);
    setup->cancel = g_cancellable_new();
    setup->observer = (EgCrossingObserver){.exchange = watch, .data = desk};
}

static EgReport *read_chip(Desk *desk)
{
    g_autoptr(GError) error = NULL;
    eg_link_wait(desk->inspection->setup.link, EG_TEST_LINK_PATIENCE_MS, NULL, &error);
    g_assert_no_error(error);
    return eg_test_inspection_run(desk->inspection);
}

static void assert_whole(const Desk *desk, const EgReport *report)
{
    eg_assert_verdict(report, EG_VERDICT_VALID);
    EgSpan face = eg_test_file(eg_test_text("%s/EF_DG2.bin", desk->specimen.chip));
    g_assert_true(eg_span_equal(eg_document_file(report->document, EG_FILE_DG2), face));
}

static unsigned entries_on(const EgTestSpecimen *specimen)
{
    const char *folder = eg_test_text("%s/travel/EF_EntryRecords", specimen->chip);
    unsigned count = 0;
    while (g_file_test(eg_test_text("%s/%03u.bin", folder, count + 1), G_FILE_TEST_EXISTS))
        count++;
    return count;
}

static void cross(Desk *desk)
{
    unsigned before = entries_on(&desk->specimen);
    EgReport *report = read_chip(desk);
    assert_whole(desk, report);
    eg_assert_check(report, EG_CHECK_CHIP_GENUINE, EG_RESULT_PASSED);
    eg_write_stamp(desk->inspection->crossing, NULL, EG_RECORDS_ENTRIES);
    g_assert_cmpstr(eg_stamp_status_name(report->stamp.status), ==, "written");
    g_assert_cmpuint(entries_on(&desk->specimen), ==, before + 1);
}

static void test_field(const void *data)
{
    const EgPn532Options *field = data;
    g_auto(Desk) desk = {0};
    set_up(&desk, "visitor", field);
    cross(&desk);
    g_assert_cmpuint(desk.longest_answer, >, 263); /* libnfc's own limit */
    eg_test_pn532_unplug(desk.pn532);
    EgPn532Counts counts = desk.pn532->counts;
    g_assert_cmpint(counts.lost > 0, ==, field->lose_every > 0);
    g_assert_cmpint(counts.repeated > 0, ==, field->repeat_every > 0);
    g_assert_cmpint(counts.blocks_at_424 > 0, ==, !field->only_106);
    if (field->slow_ms)
        g_assert_cmpuint(counts.extensions, >, 0);
}

static void test_stamp_through_pcscd(void)
{
    if (!eg_test_has_pcscd())
        return;
    g_auto(Desk) desk = {0};
    set_up(&desk, "visitor", NULL);
    cross(&desk);
}

static const EgPn532Options TYPE_A = {0};

/* A test that is given no field runs through pcscd. */
static void test_extended_length(const void *field)
{
    if (!field && !eg_test_has_pcscd())
        return;
    g_auto(Desk) desk = {0};
    set_up(&desk, "reference-extended", field);
    assert_whole(&desk, read_chip(&desk));
    g_assert_cmpuint(desk.longest_answer, >, 16000);
}

static void test_bac(void)
{
    g_auto(Desk) desk = {0};
    set_up(&desk, "old-bac", &(EgPn532Options){.type_b = true, .frame_size = 32});
    assert_whole(&desk, read_chip(&desk));
    g_assert_cmpint(desk.inspection->report->evidence.access, ==, EG_ACCESS_BAC);
}

/* The read is aborted, never failed. */
static void suffer(Desk *desk, void (*mishap)(Desk *desk), EgError cause)
{
    desk->mishap = mishap;
    EgReport *report = read_chip(desk);
    eg_assert_verdict(report, EG_VERDICT_UNREAD);
    g_assert_error(report->error, EG_ERROR, (int)cause);
}

static void take_away(Desk *desk)
{
    eg_sim_remove_at(desk->chip, 1, EG_REMOVE_AFTER);
}

static void test_removal(const void *field)
{
    if (!field && !eg_test_has_pcscd())
        return;
    g_auto(Desk) desk = {0};
    set_up(&desk, "visitor", field);
    suffer(&desk, take_away, EG_ERROR_CHIP_GONE);
    int64_t deadline = g_get_monotonic_time() + G_TIME_SPAN_MINUTE;
    for (; eg_link_present(desk.inspection->setup.link); g_usleep(20000))
        g_assert_cmpint(g_get_monotonic_time(), <, deadline);
    eg_sim_set_present(desk.chip, true);
    cross(&desk);
}

static void cancel(Desk *desk)
{
    g_cancellable_cancel(desk->inspection->setup.cancel);
}

static void test_cancellation(const void *field)
{
    if (!field && !eg_test_has_pcscd())
        return;
    g_auto(Desk) desk = {0};
    set_up(&desk, "visitor", field);
    suffer(&desk, cancel, EG_ERROR_CANCELLED);
    g_cancellable_reset(desk.inspection->setup.cancel);
    cross(&desk);
}

static void unplug(Desk *desk)
{
    if (desk->pn532)
        eg_test_pn532_unplug(desk->pn532);
    else
        g_clear_pointer(&desk->pcscd, eg_test_pcscd_free);
}

static void test_unplugged_and_back(const void *field)
{
    if (!field && !eg_test_has_pcscd())
        return;
    g_auto(Desk) desk = {0};
    set_up(&desk, "visitor", field);
    suffer(&desk, unplug, EG_ERROR_READER_FAULT);
    eg_test_wait_fails(desk.inspection->setup.link, EG_ERROR_NO_READER);
    if (field) {
        eg_test_pn532_plug(desk.pn532);
    } else {
        desk.pcscd = eg_test_pcscd_new();
        eg_test_pcscd_insert(desk.pcscd, desk.chip);
    }
    cross(&desk);
}

static void test_out_of_step(void)
{
    g_auto(Desk) desk = {0};
    set_up(&desk, "visitor", &(EgPn532Options){.out_of_step_after = 40});
    suffer(&desk, NULL, EG_ERROR_READER_FAULT);
    cross(&desk);
}

/* `egate chip` in one process, and `egate inspect --stamp` in another. */
static void test_programs(const void *pn532)
{
    if (!pn532 && !eg_test_has_pcscd())
        return;
    G_GNUC_UNUSED g_autoptr(EgTestPcscd) pcscd = pn532 ? NULL : eg_test_pcscd_new();
    EgTestSpecimen specimen = eg_test_specimen("visitor");
    unsigned before = entries_on(&specimen);
    g_autoptr(GSubprocess) chip = g_subprocess_new(
        G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_SILENCE, NULL,
        eg_test_built("app/egate"), "chip", specimen.chip, pn532 ? "--pn532" : "--vpcd",
        pn532 ? "--lose-every=9" : G_STRINGIFY(EG_TEST_VPCD_PORT), NULL);
    g_autoptr(GDataInputStream) out = g_data_input_stream_new(g_subprocess_get_stdout_pipe(chip));
    g_autofree char *port = pn532 ? g_data_input_stream_read_line(out, NULL, NULL, NULL) : NULL;

    EgTestRun run = eg_test_egate("inspect", "--config", specimen.config, "--reader",
                                  port ? eg_test_text("nfc:pn532_uart:%s", port) : "auto", "--wait",
                                  "60", "--mrz-file", specimen.mrz_file, "--stamp", "entry", NULL);
    g_subprocess_send_signal(chip, SIGTERM);
    g_assert_true(g_subprocess_wait_check(chip, NULL, NULL));
    g_assert_cmpstr(run.err, ==, "");
    g_assert_cmpint(run.status, ==, 0);
    g_assert_cmpuint(entries_on(&specimen), ==, before + 1);
}

static void test_wrong_calls_of_chip(void)
{
    const char *chip = eg_test_specimen("old-bac").chip;
    const char *const calls[][4] = {
        {"either --pn532 or --vpcd", chip},
        {"has no radio", chip, "--vpcd=1", "--type-b"},
        {"from 16 to 256", chip, "--pn532", "--frame-size=8"},
        {"nowhere", "nowhere", "--pn532"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(calls); i++) {
        EgTestRun run = eg_test_egate("chip", calls[i][1], calls[i][2], calls[i][3], NULL);
        g_assert_cmpint(run.status, ==, EG_EXIT_USAGE);
        eg_assert_contains(run.err, calls[i][0]);
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        EgPn532Options field;
    } fields[] = {
        {"/libnfc/type-a", {0}},
        {"/libnfc/small-frames-at-106", {.only_106 = true, .frame_size = 64}},
        {"/libnfc/lost-and-repeated-frames", {.lose_every = 11, .repeat_every = 7}},
        {"/libnfc/lost-frames-of-type-b", {.type_b = true, .lose_every = 13}},
        {"/quirks/Q57-crossing-of-a-slow-chip", {.slow_ms = 150}},
        {"/quirks/Q58-crossing-of-type-b", {.type_b = true}},
    };
    static const struct {
        const char *name;
        GTestDataFunc test;
    } on_both[] = {
        {"extended-length", test_extended_length}, {"removal", test_removal},
        {"cancellation", test_cancellation},       {"unplugged-and-back", test_unplugged_and_back},
        {"chip-and-inspect", test_programs},
    };
    eg_test_pcscd_isolate();
    eg_test_init(&argc, &argv);
    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++)
        g_test_add_data_func(fields[i].name, &fields[i].field, test_field);
    for (size_t i = 0; i < G_N_ELEMENTS(on_both); i++) {
        g_test_add_data_func(eg_test_text("/libnfc/%s", on_both[i].name), &TYPE_A, on_both[i].test);
        g_test_add_data_func(eg_test_text("/pcscd/%s", on_both[i].name), NULL, on_both[i].test);
    }
    g_test_add_func("/libnfc/bac", test_bac);
    g_test_add_func("/pcscd/stamp", test_stamp_through_pcscd);
    g_test_add_func("/quirks/Q60-crossing-after-a-reader-fault", test_out_of_step);
    g_test_add_func("/chip/wrong-calls", test_wrong_calls_of_chip);
    return eg_test_run();
}
