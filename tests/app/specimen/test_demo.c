#include "reader/base/file.h"
#include "tests/support/support.h"

#include <glib/gstdio.h>

static void assert_empty(const char *folder)
{
    g_autoptr(GDir) content = g_dir_open(folder, 0, NULL);
    g_assert_cmpstr(g_dir_read_name(content), ==, NULL);
}

/* Runs a shell command, in which $0 is the program, with no display and `temporary` as TMPDIR. */
static EgTestRun run_shell(const char *command, const char *program, const char *temporary)
{
    const char *const argv[] = {
        "/usr/bin/env",
        "DISPLAY=",
        "WAYLAND_DISPLAY=",
        eg_test_text("TMPDIR=%s", temporary),
        "sh",
        "-c",
        command,
        program,
        NULL,
    };
    return eg_test_spawn(argv);
}

static void test_without_a_display(void)
{
    const char *temporary = eg_test_scratch();
    EgTestRun run = run_shell("\"$0\" demo", eg_test_built("app/egate"), temporary);
    g_assert_cmpstr(run.err, ==, "");
    g_assert_cmpint(run.status, ==, 0);
    eg_assert_contains(run.out, "the chip is simulated");
    eg_assert_contains(run.out, "P<UTOERIKSSON<<ANNA<MARIA");
    eg_assert_contains(run.out, "7. Signing an entry record");
    eg_assert_contains(run.out, "written");
    assert_empty(temporary);
}

static void test_reader_of_the_text_leaves(void)
{
    const char *temporary = eg_test_scratch();
    run_shell("\"$0\" demo --text | true", eg_test_built("app/egate"), temporary);
    assert_empty(temporary);
}

static void test_starts_the_kiosk_beside_it(void)
{
    const char *bin = eg_test_scratch();
    const char *program = eg_test_text("%s/egate", bin);
    const char *kiosk = eg_test_text("%s/egate-kiosk", bin);
    const char *const copy[] = {"/bin/cp", eg_test_built("app/egate"), program, NULL};
    g_assert_cmpint(eg_test_spawn(copy).status, ==, 0);
    g_assert_true(eg_file_save(kiosk, eg_span_text("#!/bin/sh\necho \"kiosk $*\"\n"), NULL));
    g_assert_no_errno(g_chmod(kiosk, 0700));
    g_assert_cmpstr(run_shell("DISPLAY=none \"$0\" demo", program, bin).out, ==, "kiosk --demo\n");

    g_assert_no_errno(g_remove(kiosk));
    EgTestRun run = run_shell("DISPLAY=none \"$0\" demo", program, eg_test_scratch());
    eg_assert_contains(run.err, "Cannot start egate-kiosk");
    eg_assert_contains(run.out, "the chip is simulated");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/demo/without-a-display", test_without_a_display);
    g_test_add_func("/demo/reader-of-the-text-leaves", test_reader_of_the_text_leaves);
    g_test_add_func("/demo/starts-the-kiosk-beside-it", test_starts_the_kiosk_beside_it);
    return eg_test_run();
}
