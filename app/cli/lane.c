/* egate lane: a gate with no screen. */
#include "app/lane/lane.h"
#include "app/cli/command.h"

#include <glib-unix.h>
#include <stdio.h>

static void print_state(const EgLaneView *view, void *data)
{
    EgLaneState *shown = data;
    if (view->state == *shown)
        return;
    *shown = view->state;
    puts(eg_lane_state_name(view->state));
    (void)fflush(stdout);
}

static gboolean stop(void *loop)
{
    g_main_loop_quit(loop);
    return G_SOURCE_CONTINUE;
}

static EgExit run_lane(const EgCall *call, GError **error)
{
    if (call->config->profile != EG_PROFILE_GATE || !call->config->scanner) {
        g_set_error(error, EG_ERROR, EG_ERROR_USAGE,
                    "Only a gate with a scanner can do without a screen. Set `profile = gate` and "
                    "`scanner` under [lane], or run egate-kiosk.");
        return EG_EXIT_USAGE;
    }
    g_autoptr(GMainLoop) loop = g_main_loop_new(NULL, FALSE);
    g_unix_signal_add(SIGINT, stop, loop);
    g_unix_signal_add(SIGTERM, stop, loop);
    (void)signal(SIGPIPE, SIG_IGN);
    EgLaneState shown = EG_LANE_STATE_COUNT;
    g_autoptr(EgLane) lane =
        eg_lane_new(call->config, (EgLaneObserver){print_state, .data = &shown}, error);
    if (!lane)
        return EG_EXIT_USAGE;
    g_main_loop_run(loop);
    return EG_EXIT_OK;
}

const EgCliCommand eg_lane_commands[] = {
    {
        .name = "lane",
        .summary = "Run a gate with no screen, until it is interrupted",
        .details =
            "Keys come from [lane] scanner, a serial port or a named pipe, and decisions from\n"
            "the control socket. Each new state is printed on a line.",
        .shared = EG_OPTION_CONFIG | EG_OPTION_READER,
        .run = run_lane,
    },
    {0},
};
