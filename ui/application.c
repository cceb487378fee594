#include "ui/application.h"

#include "app/report/report.h"
#include "build-config.h"
#include "reader/base/error.h"
#include "ui/look/language.h"
#include "ui/officer/officer.h"
#include "ui/traveller/screen.h"

#include <glib-unix.h>

#define APPLICATION_ID "org.egate.Kiosk"

typedef struct {
    char *config;
    gboolean demo;
    gboolean officer;
    gboolean windowed;
    gboolean version;
    char **sockets;
} Options;

static void options_clear(Options *options)
{
    g_free(options->config);
    g_strfreev(options->sockets);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, options_clear)

static bool parse_options(Options *options, int argc, char **argv, GError **error)
{
    const GOptionEntry entries[] = {
        {"config", 0, 0, G_OPTION_ARG_FILENAME, &options->config, "The lane's configuration",
         "FILE"},
        {"demo", 0, 0, G_OPTION_ARG_NONE, &options->demo,
         "Show specimens on a simulated reader; needs no hardware and no keys", NULL},
        {"officer", 0, 0, G_OPTION_ARG_NONE, &options->officer,
         "Be the officer's console for the lanes with these control sockets", NULL},
        {"windowed", 0, 0, G_OPTION_ARG_NONE, &options->windowed,
         "Open a window instead of filling the screen", NULL},
        {"version", 0, 0, G_OPTION_ARG_NONE, &options->version, "Print the version", NULL},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->sockets, NULL, NULL},
        {0},
    };
    g_autoptr(GOptionContext) context = g_option_context_new("[--officer SOCKET...]");
    g_option_context_set_summary(
        context, "The screen of a passport lane. Ctrl+Q ends the demo or the console.");
    g_option_context_add_main_entries(context, entries, NULL);
    g_autoptr(GError) cause = NULL;
    if (!g_option_context_parse(context, &argc, &argv, &cause))
        return eg_fail(error, EG_ERROR_USAGE, "%s. See egate-kiosk --help.", cause->message);
    if (options->officer && options->demo)
        return eg_fail(error, EG_ERROR_USAGE, "Give --demo or --officer, not both.");
    if (options->officer && !options->sockets)
        return eg_fail(error, EG_ERROR_USAGE,
                       "--officer needs the control socket of at least one lane.");
    if (!options->officer && options->sockets)
        return eg_fail(error, EG_ERROR_USAGE,
                       "\"%s\" is no option. Put --config before a configuration file, or "
                       "--officer before control sockets.",
                       options->sockets[0]);
    return true;
}

/* The demo reads no file that it was not given, since the machine's own may be a real gate's. */
static EgConfig *load_config(const Options *options, GError **error)
{
    if (options->demo && !options->config)
        return eg_config_new(EG_PROFILE_DEMO);
    g_autoptr(EgConfig) config = eg_config_load(options->config, error);
    if (!config || options->officer)
        return g_steal_pointer(&config);
    if (options->demo && config->profile == EG_PROFILE_NONE)
        config->profile = EG_PROFILE_DEMO;
    if (options->demo && config->profile != EG_PROFILE_DEMO)
        return eg_fail_null(error, EG_ERROR_USAGE,
                            "%s is for a %s lane, not the demo. Leave out --demo or --config.",
                            config->file, eg_profile_name(config->profile));
    if (config->profile == EG_PROFILE_NONE)
        return eg_fail_null(error, EG_ERROR_USAGE,
                            "%s. Set profile in [lane] to gate, checkin or demo and give the file "
                            "with --config, or try --demo.",
                            config->file ? "The configuration names no profile"
                                         : "There is no configuration");
    return g_steal_pointer(&config);
}

static gboolean quit(void *loop)
{
    g_main_loop_quit(loop);
    return TRUE; /* keeps a signal's source, and keeps the window until the lane has ended */
}

/* Until the window is closed or the process is told to end. */
static void run(EgWindow *window, const Options *options)
{
    g_autoptr(GMainLoop) loop = g_main_loop_new(NULL, FALSE);
    guint term = g_unix_signal_add(SIGTERM, quit, loop);
    guint interrupt = g_unix_signal_add(SIGINT, quit, loop);
    gulong closed = g_signal_connect_swapped(window, "close-request", G_CALLBACK(quit), loop);
    eg_window_open(window, !options->windowed);
    g_main_loop_run(loop);
    g_signal_handler_disconnect(window, closed);
    g_source_remove(term);
    g_source_remove(interrupt);
}

static bool show_console(EgWindow *window, const Options *options)
{
    EgOfficer *officer = eg_officer_new(window, options->sockets);
    eg_window_allow_quitting(window);
    run(window, options);
    eg_officer_free(officer);
    return true;
}

static bool show_lane(EgWindow *window, const EgConfig *config, const Options *options,
                      GError **error)
{
    g_autoptr(EgScreen) screen = eg_screen_new(window, config, error);
    if (!screen)
        return false;
    /* No key ends a lane that travellers use. */
    if (config->profile == EG_PROFILE_DEMO)
        eg_window_allow_quitting(window);
    run(window, options);
    return true;
}

static bool show(const Options *options, GError **error)
{
    g_autoptr(EgConfig) config = load_config(options, error);
    if (!config)
        return false;
    g_set_prgname(APPLICATION_ID); /* by which a desktop finds our icon */
    g_set_application_name("egate");
    if (!gtk_init_check())
        return eg_fail(error, EG_ERROR_USAGE,
                       "There is no display. Start egate-kiosk on a desktop or under cage; "
                       "`egate demo --text` needs neither.");
    adw_init();
    bool dense = options->officer || config->profile == EG_PROFILE_DEMO;
    EgWindow *window = eg_window_new(config, dense, error);
    if (!window)
        return false;
    bool shown = options->officer ? show_console(window, options)
                                  : show_lane(window, config, options, error);
    gtk_window_destroy(GTK_WINDOW(window));
    return shown;
}

/* With no bus there can be no screen reader, and GTK would warn after failing to start one. */
static void do_without_a_bus(void)
{
    g_autofree char *bus = g_build_filename(g_get_user_runtime_dir(), "bus", NULL);
    g_autofree char *launcher = g_find_program_in_path("dbus-launch");
    if (!g_getenv("DBUS_SESSION_BUS_ADDRESS") && !g_getenv("AT_SPI_BUS_ADDRESS") && !launcher &&
        !g_file_test(bus, G_FILE_TEST_EXISTS))
        g_setenv("GTK_A11Y", "none", FALSE);
}

int eg_kiosk_main(int argc, char **argv)
{
    do_without_a_bus();
    eg_language_init();
    g_auto(Options) options = {0};
    g_autoptr(GError) error = NULL;
    if (parse_options(&options, argc, argv, &error)) {
        if (options.version)
            g_print("egate-kiosk %s\n", EG_VERSION);
        if (options.version || show(&options, &error))
            return EXIT_SUCCESS;
    }
    g_assert(error);
    g_printerr("egate-kiosk: %s\n", error->message);
    return EG_EXIT_USAGE;
}
