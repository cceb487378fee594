/* egate demo: starts the kiosk, or tells of one crossing in the terminal. */
#include "app/cli/inspection.h"
#include "app/specimen/catalogue.h"
#include "app/write/write.h"
#include "build-config.h"
#include "reader/base/file.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#define KIOSK "egate-kiosk"
#define PORTRAIT_COLUMNS 44U

static gboolean text_only;

static const char *const narration[] = {
    [EG_STEP_OPEN] = "Opening the chip. The printed MRZ is its password, so it cannot be read in a "
                     "pocket.",
    [EG_STEP_AUTHORISE] = "The lane proves to the chip that Utopia allows it to read visas and "
                          "write stamps.",
    [EG_STEP_READ] = "Reading the holder's data, face and signature.",
    [EG_STEP_PROVE] = "The chip proves that it holds a secret key, which no copy has.",
    [EG_STEP_RECORDS] = "Reading the visa and the stamps of earlier trips.",
    [EG_STEP_VERIFY] = "Following each signature to the State that made it.",
    [EG_STEP_WRITE] = "Signing an entry record, appending it to the chip and reading it back.",
};

/* Tells each step once. `data` is the set of those told. */
static void narrate(EgStep step, G_GNUC_UNUSED double fraction, void *data)
{
    unsigned *told = data;
    if (*told & 1U << step)
        return;
    *told |= 1U << step;
    printf("  %d. %s\n", __builtin_popcount(*told), narration[step]);
}

/* Sets a terminal colour to the mean of a square of pixels. */
static void print_colour(int layer, const EgImage *image, size_t left, size_t top, size_t side)
{
    const uint8_t *pixels = eg_span(image->pixels).data;
    size_t sum[3] = {0};
    for (size_t y = top; y < top + side; y++) {
        for (size_t i = 0; i < 3 * side; i++)
            sum[i % 3] += pixels[3 * (y * image->width + left) + i];
    }
    size_t area = side * side;
    printf("\033[%d;2;%zu;%zu;%zum", layer, sum[0] / area, sum[1] / area, sum[2] / area);
}

/* Two squares to a character: the upper half block in one colour, on a ground of the other. */
static void print_portrait(const EgImage *image)
{
    enum {
        FOREGROUND = 38,
        BACKGROUND = 48,
    };
    size_t side = image->width / PORTRAIT_COLUMNS;
    for (size_t top = 0; side > 0 && top + 2 * side <= image->height; top += 2 * side) {
        printf("  ");
        for (size_t left = 0; left + side <= image->width; left += side) {
            print_colour(FOREGROUND, image, left, top, side);
            print_colour(BACKGROUND, image, left, top + side, side);
            printf("▀");
        }
        printf("\033[0m\n");
    }
    printf("\n");
}

static bool shows_pictures(void)
{
    return g_log_writer_supports_color(STDOUT_FILENO) && g_getenv("COLORTERM") &&
           !g_getenv("NO_COLOR");
}

static bool introduce(const char *mrz_file, GError **error)
{
    g_autoptr(GBytes) mrz = eg_file_load(mrz_file, EG_MAX_MRZ_TEXT, error);
    if (!mrz)
        return false;
    printf("A visitor from Utopia arrives at the border of Atlantis. The States and the visitor "
           "are\nfictional, and the chip is simulated; the protocols and checks are the real "
           "ones.\n\nThe scanner reads the foot of the data page, the MRZ:\n\n%.*s\n",
           (int)g_bytes_get_size(mrz), (const char *)eg_span(mrz).data);
    return true;
}

static EgExit cross(const char *folder, EgTime at, GError **error)
{
    g_autofree char *config_file = g_build_filename(folder, "egate.conf", NULL);
    g_autofree char *mrz_file = g_build_filename(folder, "mrz.txt", NULL);
    if (!eg_catalogue_make(eg_catalogue(), folder, at, error) || !introduce(mrz_file, error))
        return EG_EXIT_USAGE;
    g_autoptr(EgConfig) config = eg_config_load(config_file, error);
    if (!config)
        return EG_EXIT_USAGE;

    unsigned told = 0;
    EgCall call = {.config = config, .at = at, .key = {.mrz_file = mrz_file}};
    g_auto(EgInspection) inspection = {
        .writes = true,
        .observer = {.progress = narrate, .data = &told},
    };
    if (!eg_inspection_run(&inspection, &call, error))
        return eg_cli_failure(*error);
    narrate(EG_STEP_WRITE, 1, &told);
    eg_write_stamp(inspection.crossing, NULL, EG_RECORDS_ENTRIES);

    printf("\n");
    const EgImage *face = eg_report_image(inspection.report, EG_FILE_DG2);
    if (face && shows_pictures())
        print_portrait(face);
    EgExit status = eg_inspection_print(&inspection, &call);
    printf("\nNothing of this is kept. `egate specimen list` shows more documents to try, "
           "forgeries too.\n");
    return status;
}

/* The crossing takes a fraction of a second, so signals wait until its folder is gone. */
static EgExit run_in_terminal(EgTime at, GError **error)
{
    sigset_t held;
    sigset_t before;
    sigemptyset(&held);
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    for (size_t i = 0; i < G_N_ELEMENTS(signals); i++)
        sigaddset(&held, signals[i]);
    pthread_sigmask(SIG_BLOCK, &held, &before);

    EgExit status = EG_EXIT_USAGE;
    g_autofree char *folder = g_dir_make_tmp("egate-demo-XXXXXX", NULL);
    if (folder) {
        status = cross(folder, at, error);
        eg_file_remove_tree(folder);
    } else {
        g_set_error(error, EG_ERROR, EG_ERROR_STORAGE,
                    "Cannot make a folder in %s. Set TMPDIR to a place that you can write to.",
                    g_get_tmp_dir());
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return status;
}

static bool has_display(void)
{
    return *(g_getenv("WAYLAND_DISPLAY") ?: "") || *(g_getenv("DISPLAY") ?: "");
}

/* Installed, the kiosk is beside this program; in a build folder it is in ../ui. */
static char *find_kiosk(void)
{
    static const char *const places[] = {".", "../ui"};
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *folder = self ? g_path_get_dirname(self) : g_strdup(EG_BINDIR);
    for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
        g_autofree char *path = g_build_filename(folder, places[i], KIOSK, NULL);
        if (g_file_test(path, G_FILE_TEST_IS_EXECUTABLE))
            return g_canonicalize_filename(path, NULL);
    }
    return NULL;
}

/* Returns only if it could not. */
static void become_kiosk(void)
{
    g_autofree char *kiosk = find_kiosk();
    if (kiosk)
        execl(kiosk, kiosk, "--demo", (char *)NULL);
    eg_cli_warn("Cannot start " KIOSK ": %s. Here is the demo as text.",
                kiosk ? g_strerror(errno) : "it is not installed beside egate");
}

static EgExit run(const EgCall *call, GError **error)
{
    if (!text_only && has_display())
        become_kiosk();
    return run_in_terminal(call->at, error);
}

static const GOptionEntry options[] = {
    {"text", 0, 0, G_OPTION_ARG_NONE, &text_only, "One crossing in the terminal, with no window",
     NULL},
    {0},
};

const EgCliCommand eg_demo_commands[] = {
    {
        .name = "demo",
        .summary = "Show egate at work, with no hardware and no keys",
        .details = "Starts the kiosk with a tray of specimen documents. With --text, or without a "
                   "display,\nit stamps one specimen in the terminal. Nothing is kept.",
        .options = options,
        .run = run,
    },
    {0},
};
