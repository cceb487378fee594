#include "app/cli/command.h"

#include "app/report/dump.h"
#include "app/report/render.h"
#include "reader/base/file.h"

#include <stdio.h>
#include <string.h>

static EgExit run(const EgCall *call, GError **error)
{
    const char *path = strcmp(call->arguments[0], "-") == 0 ? "/dev/stdin" : call->arguments[0];
    g_autoptr(GBytes) file = eg_file_load(path, EG_MAX_FILE_SIZE, error);
    if (!file)
        return EG_EXIT_USAGE;

    g_autoptr(GError) fault = NULL;
    g_autoptr(EgValue) dump = eg_dump(eg_span(file), call->at, &fault);
    if (fault)
        eg_value_add_error(dump, fault);
    g_autoptr(EgSecretText) text = call->json ? eg_value_to_json_text(dump) : eg_dump_to_text(dump);
    (void)fputs(text, stdout);
    if (!fault)
        return EG_EXIT_OK;
    (void)fflush(stdout);
    eg_cli_warn("%s: %s", path, fault->message);
    return EG_EXIT_UNREAD;
}

const EgCliCommand eg_dump_commands[] = {
    {
        .name = "dump",
        .arguments = "FILE",
        .summary = "Show a chip file, record or CV certificate as a tree",
        .details = "Each line has a tag, its name, its length and its value. Nothing is verified.\n"
                   "--json gives long values whole.",
        .min_arguments = 1,
        .max_arguments = 1,
        .shared = EG_OPTION_JSON,
        .run = run,
    },
    {0},
};
