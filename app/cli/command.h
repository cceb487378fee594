/* The frame of the `egate` command. To add commands, add `commands += 'NAME'` to meson.build and
 * write NAME.c, which defines `const EgCliCommand eg_NAME_commands[]`, ended by {0}. */
#pragma once

#include "app/config/config.h"
#include "app/report/report.h"
#include "reader/base/date.h"
#include "reader/base/error.h"

#include <json-glib/json-glib.h>

typedef EgExitStatus EgExit;
#define EG_EXIT_OK EG_EXIT_VALID /* of a command that judges no document */

/* The options that several commands share. */
typedef enum {
    EG_OPTION_JSON = 1 << 0,
    EG_OPTION_CONFIG = 1 << 1,
    EG_OPTION_STORE = 1 << 2,
    EG_OPTION_TRUST = 1 << 3,
    EG_OPTION_AT = 1 << 4,
    EG_OPTION_READER = 1 << 5,
    EG_OPTION_WAIT = 1 << 6,
    EG_OPTION_KEY = 1 << 7, /* --mrz, --mrz-file, --can, --number, --birth, --expiry */
    EG_OPTION_TERMINAL = 1 << 8,
    EG_OPTION_JOURNAL = 1 << 9,
} EgOption;

/* The key options as they were typed; app/cli/inspection.h makes a key of them. */
typedef struct {
    char *mrz;
    char *mrz_file;
    char *can;
    char *number;
    char *birth;
    char *expiry;
} EgKeyOptions;

/* One call of a command, with its shared options checked. */
typedef struct {
    char **arguments; /* what is left after the options; ends with NULL */
    size_t count;
    bool json;
    /* With EG_OPTION_CONFIG, the file's values or the defaults; --store, --trust, --reader,
     * --wait, --terminal and --journal have been laid over them. Otherwise NULL. */
    EgConfig *config;
    EgTime at; /* --at, or now */
    bool at_given;
    bool journal_given;
    EgKeyOptions key;
} EgCall;

#define EG_ANY_NUMBER SIZE_MAX

typedef struct {
    const char *name;      /* "mrz", or two words: "trust import" */
    const char *arguments; /* "[FILE]"; NULL for none */
    const char *summary;   /* one short line, with no full stop */
    const char *details;   /* ends the command's --help; may be NULL */
    size_t min_arguments;
    size_t max_arguments;
    unsigned shared; /* of EgOption */
    /* Its own options, into static variables; may be NULL. Take text as G_OPTION_ARG_FILENAME,
     * which works in every locale. */
    const GOptionEntry *options;
    /* If it sets *error, the frame prints that (as JSON too, with --json) and exits with the
     * status returned. Return eg_cli_failure(*error) unless the command knows better. */
    EgExit (*run)(const EgCall *call, GError **error);
} EgCliCommand;

int eg_cli_main(int argc, char **argv);

/* EG_EXIT_UNREAD for what a reader or chip did or for bytes that do not parse; else _USAGE. */
EgExit eg_cli_failure(const GError *error);
/* What --json prints for a failure. */
JsonNode *eg_cli_failure_json(const GError *error);
/* Prints "egate: MESSAGE" on standard error. */
void eg_cli_warn(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* Prints indented JSON on standard output. */
void eg_cli_print_json(JsonNode *node);
