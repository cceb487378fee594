#include "tests/rigs/echo.h"

#include "reader/iso7816/apdu.h"
#include "tests/support/support.h"

static void put_noise(EgBuffer *buffer, uint32_t seed, size_t size)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    for (size_t i = 0; i < size; i++)
        eg_buffer_put_byte(buffer, (uint8_t)g_rand_int(random));
}

GBytes *eg_test_echo_command(size_t size, uint16_t answer_size)
{
    g_auto(EgBuffer) command = {0};
    eg_buffer_put(&command, EG_BYTES(0x00, EG_INS_INTERNAL_AUTHENTICATE));
    eg_buffer_put_uint(&command, 2, answer_size);
    eg_buffer_put_byte(&command, size > EG_LINK_SHORT.max_command ? 0x00 : 0xFF);
    put_noise(&command, (uint32_t)size, size - command.size);
    return eg_buffer_finish(&command);
}

GBytes *eg_test_echo_answer(EgSpan command)
{
    g_autoptr(GBytes) whole = eg_bytes_new(command);
    g_auto(EgBuffer) answer = {0};
    uint32_t size = 0;
    eg_span_to_uint(eg_span_slice(command, 2, 2), &size);
    put_noise(&answer, g_bytes_hash(whole), size);
    eg_buffer_put_uint(&answer, 2, EG_SW_OK);
    return eg_buffer_finish(&answer);
}

void eg_test_echo_through(EgLink *link, EgTestEcho *echo, size_t size, uint16_t answer_size)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) command = eg_test_echo_command(size, answer_size);
    g_autoptr(GBytes) expected = eg_test_echo_answer(eg_span(command));
    unsigned before = echo->commands;
    g_autoptr(GBytes) answer = eg_link_transceive(link, eg_span(command), NULL, &error);
    g_assert_no_error(error);
    g_assert_true(g_bytes_equal(answer, expected));
    g_assert_cmpuint(echo->commands, ==, before + 1);
}

void eg_test_echo_find(EgLink *link, EgTestEcho *echo)
{
    g_autoptr(GError) error = NULL;
    eg_link_wait(link, EG_TEST_LINK_PATIENCE_MS, NULL, &error);
    g_assert_no_error(error);
    eg_test_echo_through(link, echo, 5, 0);
}

const char *eg_test_wait_fails(EgLink *link, EgError code)
{
    g_autoptr(GError) error = NULL;
    g_assert_false(eg_link_wait(link, 0, NULL, &error));
    eg_assert_error(error, (int)code);
    return eg_test_text("%s", error->message);
}

void eg_test_command_fails(EgLink *link, size_t size, GCancellable *cancel, EgError code)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) command = eg_test_echo_command(size, 0);
    g_assert_null(eg_link_transceive(link, eg_span(command), cancel, &error));
    eg_assert_error(error, (int)code);
}

static bool echo_present(EgLink *link)
{
    return !((EgTestEcho *)link)->absent;
}

static bool echo_reset(EgLink *link, G_GNUC_UNUSED GCancellable *cancel, GError **error)
{
    if (!echo_present(link))
        return eg_fail(error, EG_ERROR_NO_CHIP, "The echo is away.");
    ((EgTestEcho *)link)->activations++;
    return true;
}

static bool echo_wait(EgLink *link, G_GNUC_UNUSED unsigned timeout_ms, GCancellable *cancel,
                      GError **error)
{
    return echo_reset(link, cancel, error);
}

static GBytes *echo_transceive(EgLink *link, EgSpan command, G_GNUC_UNUSED GCancellable *cancel,
                               GError **error)
{
    EgTestEcho *echo = (EgTestEcho *)link;
    if (echo->leaves_at_next_command) {
        echo->leaves_at_next_command = false;
        echo->absent = true;
    }
    if (echo->absent)
        return eg_fail_null(error, EG_ERROR_CHIP_GONE, "The echo has left.");
    echo->commands++;
    return eg_test_echo_answer(command);
}

static EgLinkLimits echo_limits(G_GNUC_UNUSED EgLink *link)
{
    return EG_LINK_EXTENDED;
}

void eg_test_echo_init(EgTestEcho *echo)
{
    static const EgLinkOps ops = {echo_wait,  echo_transceive, echo_present,
                                  echo_reset, echo_limits,     NULL};
    static char name[] = "the echo";
    *echo = (EgTestEcho){.link = {.ops = &ops, .name = name, .simulated = true}};
}
