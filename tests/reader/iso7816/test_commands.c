/* The commands of Doc 9303 Part 10, appendices H, I and J, byte for byte, and the plain mechanics
 * of ISO/IEC 7816-4. */
#include "reader/iso7816/binary.h"
#include "reader/iso7816/records.h"
#include "tests/rigs/replay.h"

static void expect(EgTestReplay *replay, const char *command, const char *response)
{
    eg_test_replay_add(replay, eg_test_hex(command), eg_test_hex(response));
}

static void test_appendix_h(void)
{
    g_autoptr(EgTestReplay) replay = eg_test_replay_new();
    expect(replay, "805F0104 04 51020101 00", "6D00"); /* table 22's instruction comes first */
    expect(replay, "805E0104 04 51020101 00", "7F7803 8301FD 9000");
    expect(replay, "00B2FD04 000000", "5F4403555341 9000");
    expect(replay, "00B2FC05 000000", "5F4403555341 5F44034E4C44 9000");
    EgMemory memory;
    g_assert_true(eg_memory_ask(replay->card, 0x0101, EG_MEMORY_EXISTING_RECORDS, &memory, NULL));
    g_assert_cmpuint(memory.existing_records, ==, 253);
    g_assert_cmpuint(
        eg_test_keep(eg_record_read(replay->card, 0, 253, EG_READ_ONE_RECORD, NULL)).size, ==, 6);
    g_assert_cmpuint(
        eg_test_keep(eg_record_read(replay->card, 0, 252, EG_READ_RECORDS_ONWARD, NULL)).size, ==,
        12);
}

static void test_appendix_i(void)
{
    g_autoptr(EgTestReplay) replay = eg_test_replay_new();
    expect(replay,
           "00A200F8 1C 7F7619 510101 A10B 800100 B006 020103 020103 A307 B105 8103555341 00",
           "7F7609 510101 020103 020104 9000");
    EgRecordSearch search = {.file = 0x01, .offset = 3, .wanted = eg_span_text("USA")};
    eg_assert_bytes(eg_test_keep(eg_record_search(replay->card, &search, NULL)),
                    eg_test_hex("0304"));
}

static void test_appendix_j(void)
{
    const char *search_command =
        "00A200F8 1D 7F761A 51011A A10B 800130 B006 020103 020104 A308 B106 810455541234 00";
    EgSpan record = eg_test_keep(eg_bytes_take(g_malloc0(300), 300));
    g_autoptr(EgTestReplay) replay = eg_test_replay_new();
    expect(replay, search_command, "7F7606 51011A 020101 9000");
    expect(replay, search_command, "6282");
    expect(replay, eg_test_text("00E200D0 00012C %s", eg_test_to_hex(record)), "9000");
    expect(replay, eg_test_text("00E20008 00012C %s", eg_test_to_hex(record)), "6A84");

    EgRecordSearch search = {
        .file = 0x1A, .offset = 3, .wanted = eg_test_hex("55541234"), .first_only = true};
    eg_assert_bytes(eg_test_keep(eg_record_search(replay->card, &search, NULL)), eg_test_hex("01"));
    g_assert_cmpuint(eg_test_keep(eg_record_search(replay->card, &search, NULL)).size, ==, 0);
    g_autoptr(GError) error = NULL;
    g_assert_true(eg_record_append(replay->card, 0x1A, record, NULL));
    g_assert_false(eg_record_append(replay->card, 0x01, record, &error));
    eg_assert_error(error, EG_ERROR_FULL);
}

static void test_a_write_is_never_repeated(void)
{
    EgSpan record = eg_test_keep(eg_bytes_take(g_malloc0(300), 300));
    const char *const answers[] = {"6700", "6C10", "6F00"};
    for (size_t i = 0; i < G_N_ELEMENTS(answers); i++) {
        g_autoptr(EgTestReplay) replay = eg_test_replay_new();
        expect(replay, eg_test_text("00E20008 00012C %s", eg_test_to_hex(record)), answers[i]);
        g_assert_false(eg_record_append(replay->card, 0x01, record, NULL));
    }
}

static void test_update_binary(void)
{
    g_autoptr(EgTestReplay) replay = eg_test_replay_new();
    expect(replay, "80D70000 0B 540100 5303010203 C00103", "6A80");
    expect(replay, "00D70000 08 540100 5303010203", "9000");
    expect(replay, "00440000", "9000");
    g_assert_true(eg_binary_write(replay->card, eg_test_hex("010203"), NULL));
    g_assert_true(eg_binary_activate(replay->card, NULL));
}

static void test_file_limit(void)
{
    g_autoptr(EgTestReplay) replay = eg_test_replay_new();
    expect(replay, "00B0820000", "75 847FFFFFFF 9000");
    g_autoptr(GError) error = NULL;
    g_assert_null(eg_binary_read(
        replay->card, &(EgBinaryRead){.id = 0x0102, .short_id = 2, .limit = 4096}, &error));
    eg_assert_error(error, EG_ERROR_LIMIT);
    eg_assert_contains(error->message, "4096");
}

static void test_apdu_cases(void)
{
    const char *const good[] = {
        "00A4000C",       "00B0000000",       "00A4020C02011E",      "0088000001AA10",
        "00B00000000000", "00E20008000001AA", "00880000000001AA0100"};
    const char *const bad[] = {"00A400", "00A4020C0201", "00A4020C01010203", "00B000000000",
                               "00E200080000000000"};
    EgCommand command;
    for (size_t i = 0; i < G_N_ELEMENTS(good); i++) {
        g_assert_true(eg_command_parse(eg_test_hex(good[i]), &command));
        eg_assert_bytes(eg_test_keep(eg_command_encode(&command)), eg_test_hex(good[i]));
    }
    for (size_t i = 0; i < G_N_ELEMENTS(bad); i++)
        g_assert_false(eg_command_parse(eg_test_hex(bad[i]), &command));
}

static void test_capabilities(void)
{
    EgCapabilities parsed =
        eg_atr_parse(eg_test_hex("00 4703 8601E0 7F6608 020203E8 0202FFFF 0000"));
    g_assert_true(parsed.chaining);
    g_assert_cmpuint(parsed.max_command, ==, 1000);
    g_assert_cmpuint(parsed.max_response, ==, 65535);
    g_assert_cmpuint(eg_atr_parse(eg_test_keep(eg_atr_build(parsed))).max_response, ==, 65535);
    g_assert_cmpuint(eg_atr_parse(eg_test_hex("7F6604 020203E8")).max_command, ==, 0);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/commands/appendix-h", test_appendix_h);
    g_test_add_func("/commands/appendix-i", test_appendix_i);
    g_test_add_func("/commands/appendix-j", test_appendix_j);
    g_test_add_func("/commands/a-write-is-never-repeated", test_a_write_is_never_repeated);
    g_test_add_func("/commands/update-binary", test_update_binary);
    g_test_add_func("/commands/file-limit", test_file_limit);
    g_test_add_func("/commands/apdu-cases", test_apdu_cases);
    g_test_add_func("/commands/capabilities", test_capabilities);
    return eg_test_run();
}
