#include "app/cli/command.h"

#include "app/report/mrz.h"
#include "app/report/render.h"
#include "reader/base/file.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static GBytes *load(const char *path, GError **error)
{
    if (path && strstr(path, "<<") && !g_file_test(path, G_FILE_TEST_EXISTS))
        return eg_fail_null(error, EG_ERROR_USAGE,
                            "That looks like an MRZ, not the name of a file. Give it on standard "
                            "input: echo 'MRZ' | egate mrz");
    if (path && strcmp(path, "-") != 0)
        return eg_file_load(path, EG_MAX_MRZ_TEXT, error);
    if (isatty(STDIN_FILENO))
        eg_cli_warn("Scan or type the MRZ, then press Ctrl+D.");
    return eg_file_load("/dev/stdin", EG_MAX_MRZ_TEXT, error);
}

static EgExit run(const EgCall *call, GError **error)
{
    g_autoptr(GBytes) scan = load(call->arguments[0], error);
    g_autoptr(EgNotes) notes = eg_notes_new();
    g_auto(EgMrz) mrz = {0};
    if (!scan || !eg_mrz_scan(eg_span(scan), call->at, &mrz, notes, error))
        return EG_EXIT_USAGE;

    g_autoptr(EgValue) value = eg_mrz_value(&mrz);
    g_autoptr(EgSecretText) text =
        call->json ? eg_value_to_json_text(value) : eg_mrz_to_text(&mrz, call->at);
    (void)fputs(text, stdout);
    for (unsigned i = 0; i < notes->len; i++)
        eg_cli_warn("%s", (const char *)notes->pdata[i]);
    return EG_EXIT_OK;
}

const EgCliCommand eg_mrz_commands[] = {
    {
        .name = "mrz",
        .arguments = "[FILE]",
        .summary = "Parse a machine readable zone",
        .details =
            "Reads FILE, or else standard input. The MRZ may be on one line or several, as a\n"
            "scanner or an editor left it.",
        .max_arguments = 1,
        .shared = EG_OPTION_JSON | EG_OPTION_AT,
        .run = run,
    },
    {0},
};
