#include "reader/link/isodep.h"
#include "reader/sim/pn532_card.h"
#include "tests/rigs/echo.h"
#include "tests/support/support.h"

#include <string.h>

/* A radio that holds the reader to a script: what it must send, and what it then hears. The scripts
 * follow the rules of ISO/IEC 14443-4, and do not pass through our simulated chip. */
typedef struct {
    EgRadio radio;
    const char *const *lines; /* "SENT>HEARD" */
    const char *endless;      /* heard once the lines are used up */
    bool echoes_number;       /* `endless` takes the block number that was sent */
    unsigned frames;
} Script;

static bool follow_script(EgRadio *radio, EgSpan frame, G_GNUC_UNUSED unsigned wait_ms,
                          EgBuffer *answer, G_GNUC_UNUSED GError **error)
{
    Script *script = (Script *)radio;
    const char *heard = script->endless;
    script->frames++;
    if (*script->lines) {
        g_auto(GStrv) parts = g_strsplit(*script->lines, ">", 2);
        eg_assert_bytes(frame, eg_test_hex(parts[0]));
        heard = strchr(*script->lines++, '>') + 1;
    }
    g_assert_nonnull(heard);
    g_autoptr(GBytes) bytes = eg_bytes_from_hex(heard);
    eg_buffer_put(answer, eg_span(bytes));
    if (script->echoes_number)
        answer->data[0] |= frame.data[0] & EG_PCB_NUMBER;
    return true;
}

static Script script_of(const char *const *lines)
{
    return (Script){.radio = {follow_script, 8, 3280}, .lines = lines};
}

#define SCRIPT(...) script_of((const char *const[]){__VA_ARGS__, NULL})

/* With frames that hold three bytes each. */
static EgIsoDep started(Script *script)
{
    return (EgIsoDep){.radio = &script->radio, .frame_size = 6, .wait_ms = 78};
}

static void test_scenarios(void)
{
    static const struct {
        const char *command;
        const char *answer;
        const char *lines[7];
    } scenarios[] = {
        /* chaining, each way */
        {"01020304", "9000", {"12010203>A2", "0304>039000"}},
        {"01", "AA9000", {"0201>12AA", "A3>039000"}},
        /* the command is lost; its answer is lost; the answer and then the R(NAK) are lost */
        {"01", "9000", {"0201>", "B2>A3", "0201>029000"}},
        {"01", "9000", {"0201>", "B2>029000"}},
        {"01", "9000", {"0201>", "B2>", "B2>029000"}},
        /* losses inside the reader's chain, and inside the chip's */
        {"01020304", "9000", {"12010203>", "B2>A2", "0304>", "B3>A2", "0304>039000"}},
        {"01", "AA9000", {"0201>12AA", "A3>", "A3>039000"}},
        /* more time, with a power level that is not echoed; the request is lost; the grant is */
        {"01", "9000", {"0201>F2C5", "F205>029000"}},
        {"01", "9000", {"0201>", "B2>F201", "F201>029000"}},
        {"01", "9000", {"0201>F201", "F201>", "B2>F201", "F201>029000"}},
        /* a repeated part is not taken twice; a stale R(ACK) does not run the command again */
        {"01", "AA9000", {"0201>12AA", "A3>12AA", "A3>039000"}},
        {"01", "9000", {"0201>A3", "B2>029000"}},
        /* nonsense: a NAD, a foreign CID, no time at all, an answer before the command's end */
        {"01", "9000", {"0201>06009000", "B2>0A019000", "B2>F200", "B2>029000"}},
        {"01020304", "9000", {"12010203>026700", "B2>A2", "0304>039000"}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(scenarios); i++) {
        Script script = script_of(scenarios[i].lines);
        EgIsoDep dep = started(&script);
        GBytes *answer = eg_isodep_transceive(&dep, eg_test_hex(scenarios[i].command), NULL);
        eg_assert_bytes(eg_test_keep(answer), eg_test_hex(scenarios[i].answer));
        g_assert_null(*script.lines);
    }
}

static void test_presence_keeps_the_block_number(void)
{
    Script script = SCRIPT("B2>A3", "0201>029000", "B3>", "B3>A2", "0302>039000");
    EgIsoDep dep = started(&script);
    for (uint8_t command = 1; command <= 2; command++) {
        g_assert_true(eg_isodep_ping(&dep, NULL));
        eg_test_keep(eg_isodep_transceive(&dep, EG_BYTES(command), NULL));
    }
    script.endless = "";
    g_assert_false(eg_isodep_ping(&dep, NULL));
}

static void test_hostile_chips_are_bounded(void)
{
    static const struct {
        const char *endless;
        bool echoes_number;
        const char *message;
    } chips[] = {
        {"", false, "stopped answering"},      {"A3", false, "stopped answering"},
        {"F23B", false, "put its answer off"}, {"12", true, "put its answer off"},
        {"12AABB", true, "runs past 65538"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(chips); i++) {
        g_autoptr(GError) error = NULL;
        Script script = SCRIPT(NULL);
        script.endless = chips[i].endless;
        script.echoes_number = chips[i].echoes_number;
        EgIsoDep dep = started(&script);
        g_assert_null(eg_isodep_transceive(&dep, EG_BYTES(1), &error));
        eg_assert_error(error, EG_ERROR_CHIP_GONE);
        eg_assert_contains(error->message, chips[i].message);
        g_assert_cmpuint(script.frames, <, 40000);
    }
}

static void test_ats(void)
{
    static const struct {
        const char *ats;
        size_t frame_size;
        unsigned wait_ms;
        bool offers_424;
    } cases[] = {
        {"057877B102", 256, 619, true},
        {"057580E002", 64, 4950, false},
        {"0328A0", 256, 310, false},    /* TB without TA */
        {"057F7FF002", 256, 5, false},  /* reserved values */
        {"0578028002", 256, 78, false}, /* 424 in one direction */
        {"01", 32, 5, false},
        {"00", 32, 5, false}, /* the length that libnfc does not survive */
        {"FF70", 16, 5, false},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Script script = SCRIPT(eg_test_text("E080>%s", cases[i].ats));
        EgIsoDep dep;
        g_assert_true(eg_isodep_start_a(&dep, &script.radio, NULL));
        g_assert_cmpuint(dep.frame_size, ==, cases[i].frame_size);
        g_assert_cmpuint(dep.wait_ms, ==, cases[i].wait_ms);
        g_assert_cmpint(dep.offers_424, ==, cases[i].offers_424);
    }
}

static void test_speed_up(void)
{
    Script a = SCRIPT("E070>057877B102", "D0110A>D0");
    a.radio.frame_code = 7;
    EgIsoDep dep;
    g_assert_true(eg_isodep_start_a(&dep, &a.radio, NULL) && eg_isodep_speed_up_a(&dep, NULL));
    g_assert_cmpuint(dep.frame_size, ==, 128);

    Script b = SCRIPT("BA01>AB01", "CA01>CA01", "050008>50 01020304 00000000 7781C1",
                      "1D 01020304 00A80100>00", "B2>A3");
    eg_isodep_start_b(&dep, &b.radio, (const uint8_t[]){0x77, 0x81, 0xC1}, 0x01);
    g_assert_true(dep.offers_424 && eg_isodep_ping(&dep, NULL));
    g_assert_true(eg_isodep_speed_up_b(&dep, NULL) && eg_isodep_ping(&dep, NULL));
}

/* A radio straight onto the simulated chip. */
typedef struct {
    EgRadio radio;
    EgFieldCard *card;
} Field;

static bool reach_card(EgRadio *radio, EgSpan frame, unsigned wait_ms, EgBuffer *answer,
                       G_GNUC_UNUSED GError **error)
{
    g_assert_cmpuint(wait_ms, <=, radio->max_wait_ms);
    eg_field_card_exchange(((Field *)radio)->card, (EgModulation){0}, frame, wait_ms, answer);
    return true;
}

static EgPn532Counts run_against_card(EgPn532Options options, unsigned max_wait_ms)
{
    static const uint16_t sizes[] = {5, 13, 14, 252, 253, 254, 700};
    EgTestEcho echo;
    eg_test_echo_init(&echo);
    g_autoptr(EgFieldCard) card = eg_field_card_new(&echo.link, &options);
    Field field = {{reach_card, 8, max_wait_ms}, card};
    EgIsoDep dep;
    g_assert_true(eg_field_card_select_a(card) && eg_isodep_start_a(&dep, &field.radio, NULL));
    for (unsigned i = 0; i < G_N_ELEMENTS(sizes); i++) {
        g_autoptr(GBytes) command = eg_test_echo_command(sizes[i], (uint16_t)(sizes[i] - 2));
        g_autoptr(GBytes) expected = eg_test_echo_answer(eg_span(command));
        g_autoptr(GBytes) answer = eg_isodep_transceive(&dep, eg_span(command), NULL);
        g_assert_true(answer && g_bytes_equal(answer, expected));
        g_assert_cmpuint(echo.commands, ==, i + 1);
        g_assert_true(eg_isodep_ping(&dep, NULL));
    }
    return eg_field_card_counts(card);
}

static void test_each_command_runs_once(void)
{
    for (unsigned lose = 3; lose < 14; lose++)
        for (unsigned repeat = 4; repeat < 14; repeat++)
            for (unsigned variant = 0; variant < 4; variant++) {
                EgPn532Options options = {.lose_every = lose,
                                          .repeat_every = repeat,
                                          .frame_size = variant & 1 ? 16 : 256,
                                          .slow_ms = variant & 2 ? 500 : 0};
                g_assert_cmpuint(run_against_card(options, 3280).lost, >, 0);
            }
}

/* The chip is granted 4.6 s at a time, and the reader can listen for 1.6 s. */
static void test_slower_than_the_readers_timer(void)
{
    g_assert_cmpuint(run_against_card((EgPn532Options){.slow_ms = 6600}, 1640).extensions, >, 0);
}

static void test_card_is_strict(void)
{
    static const char *const refused[] = {
        "0A0100",                          /* another chip's CID */
        "060000",                          /* a NAD */
        "F201",                            /* time that it did not ask for */
        "A2",                              /* the next part of no chain */
        "D0110A",                          /* PPS, no longer first */
        "E080",                            /* RATS again */
        "02 0102030405060708090A0B0C0D0E", /* one byte over its frame size */
    };
    EgTestEcho echo;
    eg_test_echo_init(&echo);
    g_autoptr(EgFieldCard) card =
        eg_field_card_new(&echo.link, &(EgPn532Options){.frame_size = 16});
    Field field = {{reach_card, 8, 3280}, card};
    EgIsoDep dep;
    g_auto(EgBuffer) answer = {0};
    g_assert_true(eg_field_card_select_a(card) && eg_isodep_start_a(&dep, &field.radio, NULL));
    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++)
        reach_card(&field.radio, eg_test_hex(refused[i]), 100, &answer, NULL);
    eg_field_card_exchange(card, (EgModulation){.rate = EG_RATE_424}, EG_BYTES(0xB2), 100, &answer);
    eg_field_card_exchange(card, (EgModulation){.type_b = true}, EG_BYTES(0xB2), 100, &answer);
    g_assert_cmpuint(answer.size + echo.commands, ==, 0);
    g_assert_true(eg_isodep_ping(&dep, NULL));
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/isodep/scenarios", test_scenarios);
    g_test_add_func("/isodep/presence", test_presence_keeps_the_block_number);
    g_test_add_func("/isodep/hostile-chips", test_hostile_chips_are_bounded);
    g_test_add_func("/isodep/ats", test_ats);
    g_test_add_func("/isodep/speed-up", test_speed_up);
    g_test_add_func("/isodep/each-command-runs-once", test_each_command_runs_once);
    g_test_add_func("/isodep/card-is-strict", test_card_is_strict);
    g_test_add_func("/quirks/Q57-slower-than-the-readers-timer",
                    test_slower_than_the_readers_timer);
    return eg_test_run();
}
