#include "reader/image/image.h"
#include "tests/support/support.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>

#define PATIENCE_MS 200000U

static EgDecoding *start(uint8_t deed, unsigned wait_ms)
{
    return eg_decoding_start_with(eg_test_built("tests/reader/image/rogue"), wait_ms,
                                  EG_BYTES(0xFF, 0xD8, 0xFF, deed));
}

static const char *outcome(uint8_t deed, unsigned wait_ms)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(EgDecoding) decoding = start(deed, wait_ms);
    g_auto(EgImage) image = {0};
    if (eg_decoding_finish(decoding, &image, &error))
        return eg_test_text("%.3s", eg_span(image.pixels).data);
    g_assert_null(image.pixels);
    return eg_test_text("%s", error->message);
}

static void test_inherits_nothing(void)
{
    int inheritable = open("/dev/null", O_RDONLY);
    g_assert_cmpstr(outcome('-', PATIENCE_MS), ==, "RGB");
    close(inheritable);
}

static void test_forbidden_calls(void)
{
    for (const char *deed = "fspx"; *deed; deed++)
        eg_assert_contains(outcome((uint8_t)*deed, PATIENCE_MS), g_strsignal(SIGSYS));
}

static void test_crash_costs_one_picture(void)
{
    eg_assert_contains(outcome('c', PATIENCE_MS), "crash");
    g_assert_cmpstr(outcome('-', PATIENCE_MS), ==, "RGB");
}

static void test_limits(void)
{
    eg_assert_contains(outcome('m', PATIENCE_MS), "limit of 256 MB");
    eg_assert_contains(outcome('l', PATIENCE_MS), "limit of 3 s");
    eg_assert_contains(outcome('h', 50), "took longer");
}

static void test_lies(void)
{
    eg_assert_contains(outcome('w', PATIENCE_MS), "answer is malformed");
    eg_assert_contains(outcome('W', PATIENCE_MS), "answer is malformed");
}

static void test_leaves_nothing(void)
{
    int first_free = dup(STDERR_FILENO);
    close(first_free);
    eg_decoding_free(start('h', PATIENCE_MS));
    g_assert_cmpint(waitpid(-1, NULL, WNOHANG), ==, -1);
    for (int fd = first_free; fd < first_free + 4; fd++)
        g_assert_cmpint(fcntl(fd, F_GETFD), ==, -1);
}

static void test_no_decoder(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(EgDecoding) decoding = eg_decoding_start_with(
        eg_test_text("%s/none", eg_test_scratch()), PATIENCE_MS, EG_BYTES(0xFF, 0xD8, 0xFF));
    g_assert_false(eg_decoding_finish(decoding, &(EgImage){0}, &error));
    eg_assert_contains(error->message, "install egate again");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/sandbox/inherits-nothing", test_inherits_nothing);
    g_test_add_func("/sandbox/forbidden-calls", test_forbidden_calls);
    g_test_add_func("/sandbox/crash-costs-one-picture", test_crash_costs_one_picture);
    g_test_add_func("/sandbox/limits", test_limits);
    g_test_add_func("/sandbox/lies", test_lies);
    g_test_add_func("/sandbox/leaves-nothing", test_leaves_nothing);
    g_test_add_func("/sandbox/no-decoder", test_no_decoder);
    return eg_test_run();
}
