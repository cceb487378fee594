#include "app/cli/options.h"

#include <stdio.h>

/* The shared options that end up in the configuration or need parsing. */
typedef struct {
    gboolean json;
    gboolean help;
    char *config;
    char *store;
    char **trust;
    char *at;
    char *reader;
    char *wait;
    char *terminal;
    char *journal;
} Given;

static void given_clear(Given *given)
{
    g_free(given->config);
    g_free(given->store);
    g_strfreev(given->trust);
    g_free(given->at);
    g_free(given->reader);
    g_free(given->wait);
    g_free(given->terminal);
    g_free(given->journal);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Given, given_clear)

#define TEXT(name, target, value, help)                                                            \
    {                                                                                              \
        name, 0, 0, G_OPTION_ARG_FILENAME, target, help, value                                     \
    }

static void add_shared(GOptionContext *context, unsigned shared, Given *given, EgKeyOptions *key)
{
    const struct {
        EgOption option;
        GOptionEntry entry;
    } rows[] = {
        {EG_OPTION_KEY, TEXT("mrz", &key->mrz, "TEXT", "The machine readable zone")},
        {EG_OPTION_KEY,
         TEXT("mrz-file", &key->mrz_file, "FILE", "A file that holds it; - is standard input")},
        {EG_OPTION_KEY, TEXT("can", &key->can, "DIGITS", "The card access number")},
        {EG_OPTION_KEY, TEXT("number", &key->number, "TEXT", "The document number, with:")},
        {EG_OPTION_KEY, TEXT("birth", &key->birth, "DATE", "  the birth date (1974-08-12)")},
        {EG_OPTION_KEY, TEXT("expiry", &key->expiry, "DATE", "  and the expiry date")},
        {EG_OPTION_READER, TEXT("reader", &given->reader, "READER",
                                "auto, nfc[:CONNSTRING], pcsc[:NAME] or sim:FOLDER")},
        {EG_OPTION_WAIT, TEXT("wait", &given->wait, "SECONDS", "How long to wait for the chip")},
        {EG_OPTION_CONFIG, TEXT("config", &given->config, "FILE", "The configuration")},
        {EG_OPTION_STORE, TEXT("store", &given->store, "DIR", "The trust store")},
        {EG_OPTION_TRUST,
         {"trust", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &given->trust,
          "Also trust this file or folder, for this run; repeatable", "PATH"}},
        {EG_OPTION_TERMINAL, TEXT("terminal", &given->terminal, "DIR", "The terminal credentials")},
        {EG_OPTION_JOURNAL, TEXT("journal", &given->journal, "FILE", "The journal")},
        {EG_OPTION_AT, TEXT("at", &given->at, "TIME", "Judge at this ISO 8601 date or time")},
        {EG_OPTION_JSON, {"json", 0, 0, G_OPTION_ARG_NONE, &given->json, "Print JSON", NULL}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        if (shared & rows[i].option)
            g_option_context_add_main_entries(context, (GOptionEntry[]){rows[i].entry, {0}}, NULL);
    }
}

/* GLib's own help would be spoilt by a locale that lacks its ellipsis. */
static void print_help(GOptionContext *context, const EgCliCommand *command)
{
    g_autofree char *help = g_option_context_get_help(context, TRUE, NULL);
    const char *options = strstr(help, "\n  -");
    printf("Usage: egate %s [OPTION...]%s%s\n\n%s.\n\nOptions:%s", command->name,
           command->arguments ? " " : "", command->arguments ? command->arguments : "",
           command->summary, g_strchomp((char *)options));
    printf(command->details ? "\n\n%s\n" : "\n", command->details);
}

static bool parse_options(EgCall *call, const EgCliCommand *command, Given *given, GError **error)
{
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_option_context_set_help_enabled(context, FALSE);
    if (command->options)
        g_option_context_add_main_entries(context, command->options, NULL);
    add_shared(context, command->shared, given, &call->key);
    const GOptionEntry help[] = {
        {"help", 'h', 0, G_OPTION_ARG_NONE, &given->help, "Show this help", NULL}, {0}};
    g_option_context_add_main_entries(context, help, NULL);

    g_autoptr(GError) cause = NULL;
    if (!g_option_context_parse_strv(context, &call->arguments, &cause))
        return eg_fail(error, EG_ERROR_USAGE, "%s. See `egate %s --help`.", cause->message,
                       command->name);
    if (given->help)
        print_help(context, command);
    return true;
}

/* Drops the command's own name, and the `--` that GLib leaves before an argument with a dash. */
static void keep_arguments(EgCall *call)
{
    bool separator_seen = false;
    for (char **argument = call->arguments; *argument; argument++) {
        bool separator = !separator_seen && g_str_equal(*argument, "--");
        separator_seen |= separator;
        if (argument == call->arguments || separator)
            g_free(*argument);
        else
            call->arguments[call->count++] = *argument;
    }
    call->arguments[call->count] = NULL;
}

static bool check_count(const EgCall *call, const EgCliCommand *command, GError **error)
{
    if (call->count >= command->min_arguments && call->count <= command->max_arguments)
        return true;
    return eg_fail(error, EG_ERROR_USAGE, "Too %s arguments. The call is: egate %s [OPTION...]%s%s",
                   call->count < command->min_arguments ? "few" : "many", command->name,
                   command->arguments ? " " : "", command->arguments ? command->arguments : "");
}

static bool load_config(EgCall *call, const Given *given, GError **error)
{
    call->config = eg_config_load(given->config, error);
    if (!call->config)
        return false;
    const struct {
        const char *option, *group, *key, *value;
    } overrides[] = {
        {"--reader", "lane", "reader", given->reader},
        {"--wait", "timeouts", "chip", given->wait},
        {"--store", "trust", "store", given->store},
        {"--terminal", "terminal", "folder", given->terminal},
        {"--journal", "journal", "file", given->journal},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(overrides); i++) {
        if (overrides[i].value && !eg_config_set(call->config, overrides[i].group, overrides[i].key,
                                                 overrides[i].value, error)) {
            g_prefix_error(error, "%s: ", overrides[i].option);
            return false;
        }
    }
    for (char **path = given->trust; path && *path; path++)
        eg_config_add_trust(call->config, *path);
    return true;
}

bool eg_call_parse(EgCall *call, const EgCliCommand *command, char **argv, GError **error)
{
    g_auto(Given) given = {0};
    call->json = g_strv_contains((const char *const *)argv, "--json");
    call->arguments = g_strdupv(argv);
    if (!parse_options(call, command, &given, error))
        return false;
    if (given.help)
        return false;
    keep_arguments(call);
    call->json = given.json;
    call->at = eg_time_now();
    call->at_given = given.at != NULL;
    call->journal_given = given.journal != NULL;
    if (given.at && !eg_time_parse(given.at, &call->at))
        return eg_fail(error, EG_ERROR_USAGE,
                       "--at: \"%s\" is not a date or time. Write 2026-03-14 or "
                       "2026-03-14T09:30:00Z.",
                       given.at);
    return check_count(call, command, error) &&
           (!(command->shared & EG_OPTION_CONFIG) || load_config(call, &given, error));
}

void eg_call_clear(EgCall *call)
{
    g_strfreev(call->arguments);
    eg_config_free(call->config);
    eg_secret_text_free(call->key.mrz);
    g_free(call->key.mrz_file);
    eg_secret_text_free(call->key.can);
    eg_secret_text_free(call->key.number);
    eg_secret_text_free(call->key.birth);
    eg_secret_text_free(call->key.expiry);
}
