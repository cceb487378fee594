/* egate inspect, verify and lane, as a user runs them. */
#include "reader/base/file.h"
#include "reader/lds/document.h"
#include "tests/rigs/lane.h"
#include "tests/support/support.h"

#include <sys/stat.h>

#define INSPECT(specimen, ...)                                                                     \
    eg_test_egate("inspect", "--config", (specimen).config, "--mrz-file", (specimen).mrz_file,     \
                  __VA_ARGS__, NULL)

static void expect(EgTestRun run, int status, const char *part)
{
    eg_assert_contains(eg_test_text("%s%s", run.out, run.err), part);
    if (run.status != status)
        g_error("status %d for %d: %s%s", run.status, status, run.out, run.err);
}

static JsonObject *report_of(EgTestRun run, int status)
{
    expect(run, status, "\"schema\"");
    return eg_test_json(eg_span_text(run.out));
}

static bool exists(const char *folder, const char *name)
{
    return g_file_test(eg_test_text("%s/%s", folder, name), G_FILE_TEST_EXISTS);
}

static GSubprocess *start(const char *const *argv, GDataInputStream **out)
{
    GSubprocess *process = g_subprocess_newv(argv, G_SUBPROCESS_FLAGS_STDOUT_PIPE, NULL);
    *out = g_data_input_stream_new(g_subprocess_get_stdout_pipe(process));
    return process;
}

static const char *next_line(GDataInputStream *out)
{
    g_autofree char *line = g_data_input_stream_read_line(out, NULL, NULL, NULL);
    g_assert_nonnull(line);
    return eg_test_text("%s", line);
}

static void stop(GSubprocess *process)
{
    g_subprocess_send_signal(process, SIGTERM);
    g_assert_true(g_subprocess_wait_check(process, NULL, NULL));
}

static void stamp_and_read_again(EgTestSpecimen visitor, const char *reader)
{
    expect(INSPECT(visitor, "--reader", reader, "--stamp", "entry", "--json"), 0, "\"written\"");
    JsonObject *report =
        report_of(INSPECT(visitor, "--reader", reader, "--stamp=entry", "--json"), 0);
    g_assert_cmpstr(
        json_object_get_string_member(json_object_get_object_member(report, "stamp"), "status"), ==,
        "already_present");
    JsonArray *records = json_object_get_array_member(report, "travel_records");
    g_assert_cmpuint(json_array_get_length(records), ==, 5);
    for (unsigned i = 0; i < 5; i++)
        g_assert_cmpstr(
            json_object_get_string_member(json_array_get_object_element(records, i), "result"), ==,
            "passed");
}

static void test_stamp(void)
{
    EgTestSpecimen visitor = eg_test_specimen("visitor");
    stamp_and_read_again(visitor, visitor.reader);
    expect(INSPECT(visitor, "--stamp", "exit"), 0, "exit 3");
}

static void test_stamp_through_libnfc(void)
{
    EgTestSpecimen visitor = eg_test_specimen("visitor");
    g_autoptr(GDataInputStream) out = NULL;
    g_autoptr(GSubprocess) chip = start(
        (const char *[]){eg_test_built("app/egate"), "chip", visitor.chip, "--pn532", NULL}, &out);
    const char *reader = eg_test_text("nfc:pn532_uart:%s", next_line(out));
    stamp_and_read_again(visitor, reader);
    g_subprocess_send_signal(chip, SIGUSR1); /* takes it away */
    EgTestRun run;
    eg_test_until((run = INSPECT(visitor, "--reader", reader, "--wait", "0", "--json")).status !=
                      0 &&
                  strstr(run.out, "no_chip"));
    g_assert_cmpint(run.status, ==, 4);
    stop(chip);
}

static void test_outputs(void)
{
    EgTestSpecimen card = eg_test_specimen("id-card");
    const char *out = eg_test_scratch();
    const char *saved = eg_test_text("%s/saved", out);
    const char *trace = eg_test_text("%s/trace", out);
    expect(eg_test_egate("inspect", "--config", card.config, "--can", "123456", "--save", saved,
                         "--images", out, "--trace", trace, NULL),
           0, "VALID");
    g_assert_true(exists(out, "DG2.png") && exists(out, "DG7.png"));
    g_assert_true(eg_span_starts_with(eg_test_file(trace), eg_span_text("> 00")));
    g_assert_false(exists(card.folder, "journal.sqlite"));
    expect(INSPECT(card, "--journal", eg_test_text("%s/j", out), "--trace", "-"), 0, "\n< ");
    g_assert_true(exists(out, "j"));
    expect(INSPECT(card, "--stamp", "entry", "--save", eg_test_text("%s/below", trace)), 2,
           "--save: ");
    g_assert_false(exists(card.folder, "journal.sqlite")); /* it stopped before the stamp */
    expect(INSPECT(card, "--save", eg_test_specimen("old-bac").chip), 2, "another document");
    expect(INSPECT(card, "--at", "2099-01-01"), 1, "INVALID");

    EgTestRun run = eg_test_egate("verify", "--trust", card.trust, "--json", "--images", out, saved,
                                  out, saved, NULL);
    g_auto(GStrv) lines = g_strsplit(run.out, "\n", -1);
    g_assert_cmpint(run.status, ==, 2);
    g_assert_cmpuint(g_strv_length(lines), ==, 4);
    g_assert_true(json_object_has_member(eg_test_json(eg_span_text(lines[1])), "error"));
    g_assert_cmpstr(json_object_get_string_member(eg_test_json(eg_span_text(lines[2])), "verdict"),
                    ==, "valid");
    g_assert_true(exists(out, "saved-2/DG2.png"));
    expect(eg_test_egate("verify", saved, card.chip, NULL), 3, eg_test_text("== %s ==", card.chip));
}

static void test_failures(void)
{
    EgTestSpecimen visitor = eg_test_specimen("visitor");
    const char *empty = eg_test_scratch();
    expect(eg_test_egate("inspect", "--config", visitor.config, "--stamp", "entry", "--number",
                         "L898902C3", "--birth", "1974-08-13", "--expiry", "320415", NULL),
           4, "does not open this chip");
    expect(INSPECT(visitor, "--reader", eg_test_text("nfc:pn532_uart:%s/tty", empty), "--stamp",
                   "entry"),
           4, "No reader");
    expect(eg_test_egate("inspect", "--reader", visitor.reader, "--mrz", visitor.mrz, "--store",
                         empty, "--terminal", visitor.terminal, "--stamp", "entry", NULL),
           3, "the trust store is empty");
    expect(eg_test_egate("inspect", "--reader", visitor.reader, "--mrz", visitor.mrz, "--trust",
                         visitor.trust, "--stamp", "entry", NULL),
           5, "did not take place");
    expect(INSPECT(visitor, "--reader", "nfc", "--at", "2026-03-14", "--stamp", "entry"), 2,
           "Leave --at out");

    const char *sod = eg_test_text("%s/EF_SOD.bin", visitor.chip);
    g_assert_no_errno(truncate(sod, 500));
    expect(INSPECT(visitor, "--stamp", "entry"), 1, "EF.SOD is cut short");
    expect(eg_test_egate("verify", "--trust", visitor.trust, visitor.chip, NULL), 1,
           "EF.SOD is cut short");
    g_assert_false(exists(visitor.chip, "travel/EF_EntryRecords/003.bin"));
}

/* The issuer signed it as it is, so nothing is forged. */
static void test_broken_picture(void)
{
    EgRecipe recipe = eg_test_recipe("visitor");
    g_autoptr(EgSpecimen) specimen = eg_test_specimen_new(&recipe);
    g_auto(EgBuffer) dg2 = {0};
    eg_buffer_put(&dg2, eg_document_file(specimen->document, EG_FILE_DG2));
    uint8_t *codestream = memmem(dg2.data, dg2.size, "\xFF\x4F\xFF\x51", 4);
    g_assert_nonnull(codestream);
    memset(codestream + 4, 0, 40);
    eg_document_set_file(specimen->document, EG_FILE_DG2, eg_buffer_finish(&dg2));
    eg_specimen_sign(specimen, NULL);
    EgTestSpecimen saved = eg_test_specimen_save(specimen);
    expect(INSPECT(saved, "--stamp", "entry"), 3, "cannot be decoded");
    g_assert_false(exists(saved.chip, "travel/EF_EntryRecords/003.bin"));
}

static void test_wrong_calls(void)
{
    const char *checkin = eg_test_text("%s/egate.conf", eg_test_scratch());
    g_assert_true(eg_file_save(checkin, eg_span_text("[lane]\nprofile = checkin"), NULL));
    const struct {
        const char *part;
        const char *words[7];
    } rows[] = {
        {"Usage: egate COMMAND", {NULL}},
        {"Did you mean `egate inspect`", {"inspcet"}},
        {"Usage: egate trust COMMAND", {"trust"}},
        {"\"code\" : \"usage\"", {"trust", "x", "--json"}},
        {"See `egate inspect --help`", {"inspect", "--nope"}},
        {"Too few", {"verify"}},
        {"needs its key", {"inspect"}},
        {"more than one key", {"inspect", "--can=123456", "--number=1"}},
        {"--birth is missing", {"inspect", "--number=1"}},
        {"has 5 characters", {"inspect", "--mrz=P<UTO"}},
        {"Cannot read", {"inspect", "--mrz-file", eg_test_text("%s.missing", checkin)}},
        {"Give entry or exit", {"inspect", "--stamp=in"}},
        {"needs --trace", {"inspect", "--trace-data"}},
        {"--trace: Cannot write", {"inspect", "--trace", eg_test_text("%s/t", checkin)}},
        {"--at: ", {"verify", "x", "--at=14/03/2026"}},
        {"--reader: ", {"inspect", "--reader=usb"}},
        {"--store: The value is empty", {"verify", "x", "--store="}},
        {"never writes", {"inspect", "--config", checkin, "--can=123456", "--stamp=entry"}},
        {"Only a gate", {"lane", "--config", checkin}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        const char *const *w = rows[i].words;
        expect(eg_test_egate(w[0], w[1], w[2], w[3], w[4], w[5], NULL), 2, rows[i].part);
    }
    expect(eg_test_egate("inspect", "--help", NULL), 0, "--mrz-file=FILE");
    expect(eg_test_egate("--version", NULL), 0, "egate ");
}

static void test_published_specimens(void)
{
    if (!eg_test_has_shared())
        return;
    const char *etsi = eg_test_shared("corpus/documents/specimen-etsi-2011");
    const char *csca = eg_test_shared("corpus/trust/csca/csca_de_0130846f22c2.cer");
    expect(eg_test_egate("verify", etsi, "--trust", csca, "--at", "2011-06-14", NULL), 0,
           "413x531");
    expect(eg_test_egate("inspect", "--reader", eg_test_text("sim:%s", etsi), "--trust", csca,
                         "--at", "2011-06-14", "--number", "C11T002JM", "--birth", "960812",
                         "--expiry", "131031", NULL),
           1, "failed         chip_genuine");

    const char *images = eg_test_scratch();
    expect(eg_test_egate("verify", eg_test_shared("corpus/documents/specimen-lu-eid-2017"), "--at",
                         "2017-02-16", "--images", images, NULL),
           3, "240x80");
    g_assert_true(exists(images, "DG2.png") && exists(images, "DG7.png"));
    expect(eg_test_egate("verify", eg_test_shared("corpus/documents/specimen-persosim-id"), "--at",
                         "2015-11-07", NULL),
           1, "INVALID");
}

static void test_lane(void)
{
    EgTestSpecimen passport = eg_test_specimen("old-bac");
    const char *scanner = eg_test_text("%s/scanner", passport.folder);
    const char *config = eg_test_text("%s/gate.conf", passport.folder);
    g_assert_no_errno(mkfifo(scanner, 0600));
    const char *text = eg_test_text(
        "[lane]\nprofile = gate\nreader = sim:chip\nscanner = scanner\n[trust]\npaths = trust\n"
        "[journal]\nmin_free_space = 0\n[control]\nsocket = control\nofficer = %u\n",
        getuid());
    g_assert_true(eg_file_save(config, eg_span_text(text), NULL));
    g_autoptr(GDataInputStream) out = NULL;
    g_autoptr(GSubprocess) lane =
        start((const char *[]){eg_test_built("app/egate"), "lane", "--config", config, NULL}, &out);
    eg_test_until(g_str_equal(next_line(out), "welcome"));

    g_autoptr(EgTestPeer) officer =
        eg_test_peer_new(eg_test_text("%s/control", passport.folder), "officer");
    eg_test_spawn((const char *[]){"cp", passport.mrz_file, scanner, NULL});
    eg_test_peer_decide(officer, eg_test_peer_crossing(officer, EG_LANE_BEARER), true);
    eg_test_until(g_str_equal(next_line(out), "pass"));
    stop(lane);
    g_assert_false(exists(passport.folder, "control"));
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/inspect/stamp", test_stamp);
    g_test_add_func("/inspect/stamp-through-libnfc", test_stamp_through_libnfc);
    g_test_add_func("/inspect/outputs", test_outputs);
    g_test_add_func("/inspect/failures", test_failures);
    g_test_add_func("/inspect/broken-picture", test_broken_picture);
    g_test_add_func("/inspect/wrong-calls", test_wrong_calls);
    g_test_add_func("/inspect/published-specimens", test_published_specimens);
    g_test_add_func("/inspect/lane", test_lane);
    return eg_test_run();
}
