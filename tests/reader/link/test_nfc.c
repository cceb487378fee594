/* The real libnfc, against the software PN532. */
#include "reader/link/backend.h"
#include "tests/rigs/echo.h"
#include "tests/rigs/pn532.h"
#include "tests/support/support.h"

#include <fcntl.h>
#include <nfc/nfc.h>
#include <termios.h>
#include <unistd.h>

typedef struct {
    EgTestEcho echo;
    EgTestPn532 *rig;
    EgLink *link;
} Bench;

static void bench_clear(Bench *bench)
{
    eg_link_free(bench->link);
    eg_test_pn532_free(bench->rig);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Bench, bench_clear)

static void set_up(Bench *bench, EgPn532Options options)
{
    eg_test_echo_init(&bench->echo);
    bench->rig = eg_test_pn532_new(&bench->echo.link, options);
    bench->link = eg_reader_open(bench->rig->reader, NULL);
}

static void find_chip(Bench *bench)
{
    eg_test_echo_find(bench->link, &bench->echo);
}

static EgPn532Counts counts_of(Bench *bench)
{
    eg_test_pn532_unplug(bench->rig);
    return bench->rig->counts;
}

static EgPn532Counts carry(EgPn532Options options)
{
    g_auto(Bench) bench = {0};
    set_up(&bench, options);
    find_chip(&bench);
    unsigned activations = bench.echo.activations;
    eg_test_echo_through(bench.link, &bench.echo, 263, 262); /* libnfc's own limits, plus one */
    g_assert_true(eg_link_present(bench.link));
    eg_test_echo_through(bench.link, &bench.echo, 700, 4000);
    g_assert_cmpuint(bench.echo.activations, ==, activations);
    g_assert_true(eg_link_reset(bench.link, NULL, NULL));
    g_assert_cmpuint(bench.echo.activations, >, activations);
    eg_test_echo_through(bench.link, &bench.echo, 5, 256);
    return counts_of(&bench);
}

static void test_type(const void *type_b)
{
    EgPn532Options options = {.type_b = type_b};
    EgPn532Counts counts = carry(options);
    g_assert_cmpuint(counts.blocks - counts.blocks_at_424, <=, 2); /* one for each activation */

    options.only_106 = true;
    g_assert_cmpuint(carry(options).blocks_at_424, ==, 0);
    g_assert_cmpuint(carry((EgPn532Options){.type_b = type_b, .fails_at_424 = true}).blocks, >, 20);

    counts = carry((EgPn532Options){.type_b = type_b, .lose_every = 5, .repeat_every = 7});
    g_assert_true(counts.lost > 0 && counts.repeated > 0);
}

static void test_longest_apdus(void)
{
    g_auto(Bench) bench = {0};
    set_up(&bench, (EgPn532Options){0});
    find_chip(&bench);
    eg_test_echo_through(bench.link, &bench.echo, EG_LINK_EXTENDED.max_command, UINT16_MAX);
}

static void test_slow_chip(void)
{
    g_auto(Bench) bench = {0};
    set_up(&bench, (EgPn532Options){.slow_ms = 700}); /* libnfc would give up at 350 */
    find_chip(&bench);
    g_assert_cmpuint(counts_of(&bench).extensions, >, 0);
}

static void test_removal(void)
{
    g_auto(Bench) bench = {0};
    set_up(&bench, (EgPn532Options){0});
    bench.echo.absent = true;
    eg_assert_contains(eg_test_wait_fails(bench.link, EG_ERROR_NO_CHIP), bench.rig->port);
    bench.echo.absent = false;
    find_chip(&bench);

    bench.echo.leaves_at_next_command = true;
    eg_test_command_fails(bench.link, 5, NULL, EG_ERROR_CHIP_GONE);
    g_assert_false(eg_link_present(bench.link));
    bench.echo.absent = false;
    g_assert_true(eg_link_present(bench.link));
    eg_test_command_fails(bench.link, 5, NULL, EG_ERROR_CHIP_GONE); /* it may be another chip */

    find_chip(&bench);
    eg_test_echo_through(bench.link, &bench.echo, 5, 20000);
    g_assert_cmpuint(counts_of(&bench).blocks_at_424, <, 10); /* the retry was at 106 */
}

typedef struct {
    const EgTestEcho *echo;
    GCancellable *cancel;
} Canceller;

static void *cancel_at_first_command(void *data)
{
    const Canceller *canceller = data;
    while (canceller->echo->commands == 0 && !canceller->echo->absent)
        eg_pause(5, NULL, NULL);
    g_cancellable_cancel(canceller->cancel);
    return NULL;
}

static void test_cancellation(void)
{
    g_auto(Bench) bench = {0};
    g_autoptr(GError) error = NULL;
    g_autoptr(GCancellable) cancel = g_cancellable_new();
    Canceller canceller = {&bench.echo, cancel};
    set_up(&bench, (EgPn532Options){.slow_ms = 1000000});
    g_assert_true(eg_link_wait(bench.link, EG_TEST_LINK_PATIENCE_MS, NULL, NULL));
    GThread *thread = g_thread_new(NULL, cancel_at_first_command, &canceller);
    eg_test_command_fails(bench.link, 5, cancel, EG_ERROR_CANCELLED);
    g_thread_join(thread);
    g_assert_true(eg_link_reset(bench.link, NULL, NULL));

    bench.echo.absent = true;
    g_cancellable_reset(cancel);
    thread = g_thread_new(NULL, cancel_at_first_command, &canceller);
    g_assert_false(eg_link_wait(bench.link, G_MAXUINT, cancel, &error));
    eg_assert_error(error, EG_ERROR_CANCELLED);
    g_thread_join(thread);
}

static void test_unplugged_and_back(void)
{
    g_auto(Bench) bench = {0};
    set_up(&bench, (EgPn532Options){0});
    eg_test_pn532_unplug(bench.rig);
    eg_assert_contains(eg_test_wait_fails(bench.link, EG_ERROR_NO_READER), "Plug it in");
    eg_test_pn532_plug(bench.rig);
    find_chip(&bench);

    eg_test_pn532_unplug(bench.rig);
    eg_test_command_fails(bench.link, 5, NULL, EG_ERROR_READER_FAULT);
    g_assert_false(eg_link_present(bench.link));
    g_assert_false(eg_link_reset(bench.link, NULL, NULL));
    eg_test_wait_fails(bench.link, EG_ERROR_NO_READER);
    eg_test_pn532_plug(bench.rig);
    find_chip(&bench);
}

static void test_out_of_step(void)
{
    g_auto(Bench) bench = {0};
    set_up(&bench, (EgPn532Options){.out_of_step_after = 5});
    find_chip(&bench);
    eg_test_command_fails(bench.link, 5, NULL, EG_ERROR_READER_FAULT);
    find_chip(&bench);
}

static void test_busy(void)
{
    g_auto(Bench) bench = {0};
    set_up(&bench, (EgPn532Options){0});
    g_autoptr(GPtrArray) idle = eg_readers_list(bench.rig->reader, NULL);
    g_assert_cmpint(((EgReaderInfo *)idle->pdata[0])->state, ==, EG_READER_READY);
    find_chip(&bench);

    const char *holder = eg_test_text("(process %d)", getpid());
    g_autoptr(EgLink) second = eg_reader_open(bench.rig->reader, NULL);
    eg_assert_contains(eg_test_wait_fails(second, EG_ERROR_READER_BUSY), holder);
    g_autoptr(GPtrArray) held = eg_readers_list(bench.rig->reader, NULL);
    eg_assert_contains(((EgReaderInfo *)held->pdata[0])->holder, holder);
    eg_test_echo_through(bench.link, &bench.echo, 5, 0);

    g_clear_pointer(&bench.link, eg_link_free);
    g_assert_true(eg_link_wait(second, EG_TEST_LINK_PATIENCE_MS, NULL, NULL));
}

static void test_claim_of_a_killed_program(void)
{
    g_auto(Bench) bench = {0};
    set_up(&bench, (EgPn532Options){0});
    struct termios settings;
    int port = open(bench.rig->port, O_RDWR | O_NOCTTY);
    g_assert_no_errno(tcgetattr(port, &settings));
    settings.c_iflag |= 0x80000000U;
    g_assert_no_errno(tcsetattr(port, TCSANOW, &settings));
    eg_test_wait_fails(bench.link, EG_ERROR_READER_BUSY);
    close(port);
    find_chip(&bench);
}

static void test_wrong_names(void)
{
    static const char *const texts[] = {"", "nfc:", "nfcx", "pcsc:", "auto:1", "/dev/ttyUSB0"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(eg_reader_open(texts[i], &error));
        eg_assert_error(error, EG_ERROR_USAGE);
    }
    const char *folder = eg_test_scratch();
    const char *file = eg_test_text("%s/file", folder);
    g_assert_true(g_file_set_contents(file, "", 0, NULL));
    const char *const faults[][2] = {
        {eg_test_text("nfc:pn532_uart:%s", folder), "cannot be opened"},
        {eg_test_text("nfc:pn532_uart:%s", file), "does not answer"},
        {eg_test_text("nfc:pn523:%s", file), "no libnfc driver"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_autoptr(EgLink) link = eg_reader_open(faults[i][0], NULL);
        eg_assert_contains(eg_test_wait_fails(link, EG_ERROR_READER_FAULT), faults[i][1]);
    }
}

/* Another program, which leaves ISO/IEC 14443-4 to the reader. */
static void test_libnfcs_own_framing(void)
{
    nfc_context *context = NULL;
    nfc_init(&context);
    for (int type_b = 0; type_b <= 1; type_b++) {
        g_auto(Bench) bench = {0};
        set_up(&bench, (EgPn532Options){.type_b = type_b});
        nfc_connstring connstring = "";
        g_strlcpy(connstring, bench.rig->reader + 4, sizeof connstring);
        nfc_device *device = nfc_open(context, connstring);
        g_assert_true(device && nfc_initiator_init(device) == 0);
        nfc_device_set_property_int(device, NP_TIMEOUT_COMMAND, EG_TEST_LINK_PATIENCE_MS);

        nfc_target target;
        const nfc_modulation both[] = {{NMT_ISO14443A, NBR_106}, {NMT_ISO14443B, NBR_106}};
        if (type_b)
            g_assert_cmpint(nfc_initiator_poll_target(device, both, 2, 1, 1, &target), ==, 1);
        else
            g_assert_cmpint(nfc_initiator_select_passive_target(
                                device, (nfc_modulation){NMT_ISO14443A, NBR_424}, NULL, 0, &target),
                            ==, 1);
        EgSpan command = eg_test_keep(eg_test_echo_command(261, 261));
        uint8_t answer[263];
        g_assert_cmpint(nfc_initiator_transceive_bytes(device, command.data, command.size, answer,
                                                       sizeof answer, -1),
                        ==, sizeof answer);
        eg_assert_bytes(EG_SPAN_OF(answer), eg_test_keep(eg_test_echo_answer(command)));
        g_assert_cmpint(nfc_initiator_target_is_present(device, NULL), ==, NFC_SUCCESS);
        nfc_close(device);
    }
    nfc_exit(context);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_data_func("/nfc/type-a", NULL, test_type);
    g_test_add_func("/nfc/removal", test_removal);
    g_test_add_func("/nfc/cancellation", test_cancellation);
    g_test_add_func("/nfc/unplugged-and-back", test_unplugged_and_back);
    g_test_add_func("/nfc/claim-of-a-killed-program", test_claim_of_a_killed_program);
    g_test_add_func("/nfc/wrong-names", test_wrong_names);
    g_test_add_func("/quirks/Q56-beyond-libnfcs-buffer", test_longest_apdus);
    g_test_add_func("/quirks/Q57-slow-chip", test_slow_chip);
    g_test_add_data_func("/quirks/Q58-type-b", "B", test_type);
    g_test_add_func("/quirks/Q59-busy-port", test_busy);
    g_test_add_func("/quirks/Q60-out-of-step", test_out_of_step);
    /* Last, as nfc_exit takes the drivers from every context. */
    g_test_add_func("/pn532/libnfcs-own-framing", test_libnfcs_own_framing);
    return eg_test_run();
}
