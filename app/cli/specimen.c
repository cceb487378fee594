/* egate specimen list, egate specimen make */
#include "app/cli/command.h"
#include "app/specimen/catalogue.h"

#include <stdio.h>

static void print_json(void)
{
    g_autoptr(JsonObject) list = json_object_new();
    JsonArray *specimens = json_array_new();
    json_object_set_int_member(list, "schema", EG_REPORT_SCHEMA);
    json_object_set_array_member(list, "specimens", specimens);
    for (const EgCatalogueEntry *entry = eg_catalogue(); entry->name; entry++) {
        JsonObject *specimen = json_object_new();
        json_object_set_string_member(specimen, "name", entry->name);
        json_object_set_string_member(specimen, "story", entry->story);
        json_object_set_string_member(specimen, "verdict", entry->verdict);
        if (entry->check)
            json_object_set_string_member(specimen, "check", entry->check);
        json_array_add_object_element(specimens, specimen);
    }
    g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), list);
    eg_cli_print_json(node);
}

static EgExit list(const EgCall *call, G_GNUC_UNUSED GError **error)
{
    if (call->json) {
        print_json();
        return EG_EXIT_OK;
    }
    printf("%-20s%-14s%s\n", "NAME", "VERDICT", "STORY");
    for (const EgCatalogueEntry *entry = eg_catalogue(); entry->name; entry++)
        printf("%-20s%-14s%s\n", entry->name, entry->verdict, entry->story);
    return EG_EXIT_OK;
}

/* A path in the folder, as a shell must be given it. */
static char *shell_word(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    bool plain = g_regex_match_simple("^[A-Za-z0-9_./-]+$", path, G_REGEX_RAW, 0);
    return plain ? g_steal_pointer(&path) : g_shell_quote(path);
}

static EgExit make(const EgCall *call, GError **error)
{
    const char *folder = call->arguments[1];
    const EgCatalogueEntry *entry = eg_catalogue_find(call->arguments[0], error);
    if (!entry || !eg_catalogue_make(entry, folder, call->at, error))
        return EG_EXIT_USAGE;
    g_autofree char *config = shell_word(folder, "egate.conf");
    g_autofree char *mrz = shell_word(folder, "mrz.txt");
    printf("Made the specimen %s. %s\nTo inspect it:\n  egate inspect --config %s --mrz-file %s",
           entry->name, entry->story, config, mrz);
    if (call->at_given)
        printf(" --at %s", eg_time_text(call->at).text);
    printf("\n");
    return EG_EXIT_OK;
}

const EgCliCommand eg_specimen_commands[] = {
    {
        .name = "specimen list",
        .summary = "List the specimen documents",
        .shared = EG_OPTION_JSON,
        .run = list,
    },
    {
        .name = "specimen make",
        .arguments = "NAME DIR",
        .summary = "Make a specimen on a simulated chip, with fresh keys",
        .details = "Writes chip/, mrz.txt, trust/, terminal/ and egate.conf into DIR, which must "
                   "be new or empty.\nThe terminal's certificate lasts 28 days from now, or from "
                   "--at.",
        .min_arguments = 2,
        .max_arguments = 2,
        .shared = EG_OPTION_AT,
        .run = make,
    },
    {0},
};
