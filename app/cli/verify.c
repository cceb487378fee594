/* egate verify: the checks of a crossing, on saved files. */
#include "app/cli/inspection.h"
#include "app/report/render.h"
#include "reader/folder/folder.h"

#include <stdio.h>

static char *images;

/* With several folders, each one's pictures go into a folder named after it. */
static char *images_folder(const EgCall *call, size_t index, GHashTable *taken)
{
    if (call->count == 1)
        return g_strdup(images);
    g_autofree char *absolute = g_canonicalize_filename(call->arguments[index], NULL);
    g_autofree char *name = g_path_get_basename(absolute);
    char *folder = g_build_filename(images, name, NULL);
    for (unsigned twin = 2; !g_hash_table_add(taken, g_strdup(folder)); twin++) {
        g_free(folder);
        folder = g_strdup_printf("%s/%s-%u", images, name, twin);
    }
    return folder;
}

/* One line for each folder, so that one and many are read alike. Takes the node. */
static void print_json_line(JsonNode *node, const char *folder)
{
    g_autofree char *name = g_utf8_make_valid(folder, -1);
    json_object_set_string_member(json_node_get_object(node), "folder", name);
    g_autoptr(EgSecretText) line = json_to_string(node, FALSE);
    puts(line);
    json_node_unref(node);
}

static EgExit verify_folder(const EgCall *call, const EgEquipment *equipment, const char *folder,
                            const char *pictures)
{
    g_autoptr(GError) error = NULL;
    EgDocument *document = eg_folder_load(folder, &error);
    if (!document) {
        eg_cli_warn("%s", error->message);
        if (call->json)
            print_json_line(eg_cli_failure_json(error), folder);
        return eg_cli_failure(error);
    }
    g_autoptr(EgReport) report = eg_report_new_for_files(document);
    eg_report_judge(
        report,
        &(EgJudging){.trust = equipment->trust, .policy = &equipment->policy, .at = call->at});
    if (call->json) {
        print_json_line(eg_report_to_json(report), folder);
    } else {
        if (call->count > 1)
            printf("%s== %s ==\n", folder == call->arguments[0] ? "" : "\n", folder);
        eg_cli_print_report(report, false);
    }

    EgExit status = eg_report_exit_status(report);
    if (pictures && !eg_report_save_images(report, pictures, &error)) {
        eg_cli_warn("%s", error->message);
        return status == EG_EXIT_VALID ? EG_EXIT_USAGE : status;
    }
    return status;
}

static EgExit graver(EgExit a, EgExit b)
{
    static const int gravity[] = {
        [EG_EXIT_VALID] = 0, [EG_EXIT_UNDETERMINED] = 1, [EG_EXIT_UNREAD] = 2,
        [EG_EXIT_USAGE] = 3, [EG_EXIT_NOT_WRITTEN] = 4,  [EG_EXIT_INVALID] = 5,
    };
    return gravity[a] >= gravity[b] ? a : b;
}

static EgExit verify(const EgCall *call, GError **error)
{
    g_auto(EgEquipment) equipment = {0};
    if (!eg_equipment_open(&equipment, call->config, EG_PART_TRUST | EG_PART_TERMINAL, call->at,
                           error))
        return eg_cli_failure(*error);
    g_autoptr(GHashTable) taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    EgExit status = EG_EXIT_VALID;
    for (size_t i = 0; i < call->count; i++) {
        g_autofree char *pictures = images ? images_folder(call, i, taken) : NULL;
        status = graver(status, verify_folder(call, &equipment, call->arguments[i], pictures));
    }
    return status;
}

const EgCliCommand eg_verify_commands[] = {
    {
        .name = "verify",
        .arguments = "FOLDER...",
        .summary = "Check documents that were saved as files",
        .details = "Files cannot prove a chip, so a copy passes like its original. With several\n"
                   "folders the exit status is the gravest, and --json prints a line for each.",
        .min_arguments = 1,
        .max_arguments = EG_ANY_NUMBER,
        .shared =
            EG_OPTION_JSON | EG_OPTION_CONFIG | EG_OPTION_STORE | EG_OPTION_TRUST | EG_OPTION_AT,
        .options =
            (const GOptionEntry[]){
                {"images", 0, 0, G_OPTION_ARG_FILENAME, &images, "Save the pictures there, as PNG",
                 "DIR"},
                {0},
            },
        .run = verify,
    },
    {0},
};
