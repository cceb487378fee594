#include "app/cli/command.h"

#include "app/cli/commands.h"
#include "app/cli/options.h"
#include "app/config/spelling.h"
#include "app/report/render.h"
#include "build-config.h"

#include <errno.h>
#include <locale.h>
#include <stdio.h>

#define DECLARE(list) extern const EgCliCommand list[];
EG_COMMAND_LISTS(DECLARE)

static GPtrArray *all_commands(void)
{
#define ELEMENT(list) list,
    static const EgCliCommand *const lists[] = {EG_COMMAND_LISTS(ELEMENT) NULL};
    GPtrArray *commands = g_ptr_array_new();
    for (size_t i = 0; lists[i]; i++) {
        for (const EgCliCommand *command = lists[i]; command->name; command++)
            g_ptr_array_add(commands, (void *)command);
    }
    return commands;
}

EgExit eg_cli_failure(const GError *error)
{
    if (error->domain != EG_ERROR)
        return EG_EXIT_USAGE;
    switch (error->code) {
    case EG_ERROR_USAGE:
    case EG_ERROR_CRYPTO:
    case EG_ERROR_UNTRUSTED:
    case EG_ERROR_STORAGE:
    case EG_ERROR_NOT_FOUND:
        return EG_EXIT_USAGE;
    case EG_ERROR_FULL:
        return EG_EXIT_NOT_WRITTEN;
    case EG_ERROR_DISPROVED:
        return EG_EXIT_INVALID;
    default:
        return EG_EXIT_UNREAD;
    }
}

void eg_cli_warn(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    (void)fflush(stdout);
    (void)fprintf(stderr, "egate: %s\n", message);
}

void eg_cli_print_json(JsonNode *node)
{
    g_autoptr(EgSecretText) text = json_to_string(node, TRUE);
    puts(text);
}

JsonNode *eg_cli_failure_json(const GError *error)
{
    g_autoptr(EgValue) failure = eg_value_new();
    eg_value_add_number(failure, "schema", EG_REPORT_SCHEMA);
    eg_value_add_error(failure, error);
    return eg_value_to_json(failure);
}

static void print_error(const GError *error, bool json)
{
    eg_cli_warn("%s", error->message);
    g_autoptr(JsonNode) node = eg_cli_failure_json(error);
    if (json)
        eg_cli_print_json(node);
}

/* Lists the commands whose names start with `prefix`. */
static void list_commands(FILE *to, const GPtrArray *commands, const char *prefix)
{
    (void)fprintf(to, "Usage: egate %sCOMMAND [OPTION...]\n\nCommands:\n", prefix);
    for (unsigned i = 0; i < commands->len; i++) {
        const EgCliCommand *command = commands->pdata[i];
        if (g_str_has_prefix(command->name, prefix))
            (void)fprintf(to, "  %-18s %s\n", command->name + strlen(prefix), command->summary);
    }
    (void)fprintf(to, "\n`egate %sCOMMAND --help` lists a command's options.\n", prefix);
    if (!*prefix)
        (void)fputs("`egate demo` needs no hardware and no keys.\n\n"
                    "Exit status: 0 valid, 1 invalid, 2 wrong call or configuration,\n"
                    "3 undetermined, 4 could not be read, 5 valid but not written.\n",
                    to);
}

static const EgCliCommand *command_named(const GPtrArray *commands, const char *name)
{
    for (unsigned i = 0; i < commands->len; i++) {
        const EgCliCommand *command = commands->pdata[i];
        if (g_str_equal(command->name, name))
            return command;
    }
    return NULL;
}

static bool is_group(const GPtrArray *commands, const char *prefix)
{
    for (unsigned i = 0; i < commands->len; i++) {
        if (g_str_has_prefix(((const EgCliCommand *)commands->pdata[i])->name, prefix))
            return true;
    }
    return false;
}

static bool asks_for_help(const char *word)
{
    return word && g_strv_contains((const char *[]){"--help", "-h", "help", NULL}, word);
}

static EgExit refuse_name(const GPtrArray *commands, const char *name, char **argv)
{
    EgSpelling spelling = {.typed = name};
    for (unsigned i = 0; i < commands->len; i++)
        eg_spelling_offer(&spelling, ((const EgCliCommand *)commands->pdata[i])->name);
    g_autofree char *cure = spelling.nearest
                                ? g_strdup_printf("Did you mean `egate %s`?", spelling.nearest)
                                : g_strdup("The command comes first; `egate --help` lists them.");
    g_autoptr(GError) error =
        g_error_new(EG_ERROR, EG_ERROR_USAGE, "There is no command \"%s\". %s", name, cure);
    print_error(error, g_strv_contains((const char *const *)argv, "--json"));
    return EG_EXIT_USAGE;
}

static EgExit run(const EgCliCommand *command, char **argv)
{
    g_autoptr(GError) error = NULL;
    g_auto(EgCall) call = {0};
    EgExit status = EG_EXIT_USAGE;
    if (eg_call_parse(&call, command, argv, &error))
        status = command->run(&call, &error);
    else if (!error)
        status = EG_EXIT_OK;
    if (error)
        print_error(error, call.json);
    return status;
}

static EgExit dispatch(char **words)
{
    g_autoptr(GPtrArray) commands = all_commands();
    if (!words[0] || asks_for_help(words[0])) {
        list_commands(words[0] ? stdout : stderr, commands, "");
        return words[0] ? EG_EXIT_OK : EG_EXIT_USAGE;
    }
    if (g_str_equal(words[0], "--version")) {
        puts("egate " EG_VERSION);
        return EG_EXIT_OK;
    }

    g_autofree char *two_words = g_strconcat(words[0], " ", words[1], NULL);
    const EgCliCommand *command = command_named(commands, two_words);
    if (command)
        return run(command, words + 1);
    command = command_named(commands, words[0]);
    if (command)
        return run(command, words);

    g_autofree char *group = g_strconcat(words[0], " ", NULL);
    if (!is_group(commands, group))
        return refuse_name(commands, words[0], words);
    if (words[1] && !asks_for_help(words[1]))
        return refuse_name(commands, two_words, words);
    list_commands(words[1] ? stdout : stderr, commands, group);
    return words[1] ? EG_EXIT_OK : EG_EXIT_USAGE;
}

int eg_cli_main(int argc, char **argv)
{
    (void)setlocale(LC_CTYPE, "");
    g_set_prgname("egate");
    EgExit status = dispatch(argv + MIN(argc, 1));
    if (fflush(stdout) != 0 || ferror(stdout)) {
        eg_cli_warn("Cannot write the output: %s.", g_strerror(errno));
        return status == EG_EXIT_OK ? EG_EXIT_USAGE : (int)status;
    }
    return (int)status;
}
