/* The kiosk against an empty window, both watched from outside: Xvfb keeps its screen in a file. */
#include "tests/bench/bench.h"

#include <signal.h>

enum {
    RUNS = 7,
    WIDTH = 1280,
    HEIGHT = 800,
    PIXEL_SIZE = 4,
    POLL_US = 1000,
    PATIENCE_MS = 60000,
    SETTLE_US = 1500000, /* for what is loaded after the first frame */
};

typedef struct {
    GSubprocess *server;
    GMappedFile *file;
    GSubprocessLauncher *launcher;
} Screen;

static void end(GSubprocess *process)
{
    g_subprocess_send_signal(process, SIGTERM);
    g_assert_true(g_subprocess_wait(process, NULL, NULL));
    g_object_unref(process);
}

static void screen_clear(Screen *screen)
{
    g_object_unref(screen->launcher);
    g_mapped_file_unref(screen->file);
    end(screen->server);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Screen, screen_clear)

static Screen screen_open(void)
{
    const char *folder = eg_test_scratch();
    Screen screen = {
        .server = g_subprocess_new(
            G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_SILENCE, NULL, "Xvfb",
            "-displayfd", "1", "-screen", "0", eg_test_text("%dx%dx24", WIDTH, HEIGHT), "-fbdir",
            folder, "-br", "-nocursor", "-noreset", "-nolisten", "tcp", NULL),
        .launcher = g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_SILENCE |
                                              G_SUBPROCESS_FLAGS_STDERR_SILENCE),
    };
    g_assert_nonnull(screen.server);
    g_autoptr(GDataInputStream) out =
        g_data_input_stream_new(g_subprocess_get_stdout_pipe(screen.server));
    g_autofree char *number = g_data_input_stream_read_line(out, NULL, NULL, NULL);
    g_assert_nonnull(number);
    screen.file = g_mapped_file_new(eg_test_text("%s/Xvfb_screen0", folder), false, NULL);
    g_assert_nonnull(screen.file);

    const char *const settings[][2] = {
        {"DISPLAY", eg_test_text(":%s", number)},
        {"GDK_BACKEND", "x11"},
        {"GSK_RENDERER", "cairo"}, /* software GL would hide the difference under its own weight */
        {"GTK_A11Y", "none"},
        {"DBUS_SESSION_BUS_ADDRESS", "disabled:"},
        {"LIBNFC_AUTO_SCAN", "false"},
        {"PCSCLITE_CSOCK_NAME", eg_test_text("%s/none", folder)},
        {"G_DEBUG", ""},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++)
        g_subprocess_launcher_setenv(screen.launcher, settings[i][0], settings[i][1], true);
    return screen;
}

/* Whether anything on the middle row is not black. The pixels end the file. */
static bool is_painted(const Screen *screen)
{
    static const char black[WIDTH * PIXEL_SIZE];
    const char *end_of_file =
        g_mapped_file_get_contents(screen->file) + g_mapped_file_get_length(screen->file);
    return memcmp(end_of_file - sizeof black * HEIGHT / 2, black, sizeof black) != 0;
}

static void await_screen(const Screen *screen, bool painted)
{
    double deadline = eg_test_clock_ms(CLOCK_MONOTONIC) + PATIENCE_MS;
    while (is_painted(screen) != painted) {
        if (eg_test_clock_ms(CLOCK_MONOTONIC) > deadline)
            g_error("The screen did not change. Start the kiosk yourself to see why.");
        g_usleep(POLL_US);
    }
}

static double peak_megabytes(GSubprocess *process)
{
    EgSpan status =
        eg_test_file(eg_test_text("/proc/%s/status", g_subprocess_get_identifier(process)));
    const char *line = strstr(eg_test_text("%.*s", (int)status.size, status.data), "VmHWM:");
    g_assert_nonnull(line);
    return g_ascii_strtod(line + strlen("VmHWM:"), NULL) * 1024 / 1e6;
}

typedef struct {
    const char *const *argv;
    double first_frames[RUNS];
    double memories[RUNS];
} Program;

static void watch(const Screen *screen, Program *program, size_t run)
{
    await_screen(screen, false);
    double start = eg_test_clock_ms(CLOCK_MONOTONIC);
    GSubprocess *process = g_subprocess_launcher_spawnv(screen->launcher, program->argv, NULL);
    g_assert_nonnull(process);
    await_screen(screen, true);
    program->first_frames[run] = eg_test_clock_ms(CLOCK_MONOTONIC) - start;
    g_usleep(SETTLE_US);
    program->memories[run] = peak_megabytes(process);
    end(process);
}

static void compare(const char *name, Program *kiosk, Program *empty)
{
    double frame = eg_median(kiosk->first_frames, RUNS);
    double least_frame = eg_median(empty->first_frames, RUNS);
    eg_figure(eg_test_text("The kiosk's first frame, %s", name), frame / least_frame, 2, "×",
              eg_test_text("%.0f ms; an empty window %.0f ms", frame, least_frame));
    double memory = eg_median(kiosk->memories, RUNS);
    double least_memory = eg_median(empty->memories, RUNS);
    eg_figure(eg_test_text("The kiosk's memory, %s", name), memory / least_memory, 2, "×",
              eg_test_text("%.0f MB; an empty window %.0f MB", memory, least_memory));
}

static const char *gate_configuration(void)
{
    EgTestSpecimen specimen = eg_test_specimen("visitor");
    EgSpan text = eg_test_file(specimen.config); /* it ends in the group [lane] */
    const char *gate = eg_test_text("%.*sprofile = gate\n[control]\nsocket = lane.socket\n",
                                    (int)text.size, text.data);
    g_assert_true(g_file_set_contents(specimen.config, gate, -1, NULL));
    return specimen.config;
}

void eg_bench_kiosk(void)
{
    const char *kiosk = eg_test_built("ui/egate-kiosk");
    g_autofree char *server = g_find_program_in_path("Xvfb");
    if (!server || !g_file_test(kiosk, G_FILE_TEST_IS_EXECUTABLE)) {
        eg_figure_skipped("The kiosk", server ? "it was not built" : "there is no Xvfb");
        return;
    }
    Program empty = {.argv =
                         (const char *const[]){eg_test_built("tests/bench/empty-window"), NULL}};
    Program gate = {.argv = (const char *const[]){kiosk, "--config", gate_configuration(), NULL}};
    Program demo = {.argv = (const char *const[]){kiosk, "--demo", NULL}};
    g_auto(Screen) screen = screen_open();
    for (size_t run = 0; run < RUNS; run++) {
        watch(&screen, &empty, run);
        watch(&screen, &gate, run);
        watch(&screen, &demo, run);
    }
    compare("at a gate", &gate, &empty);
    compare("in the demo", &demo, &empty);
}
