/* `egate doctor` and `egate doctor passport`. */
#include "app/cli/inspection.h"
#include "app/doctor/compatibility.h"
#include "app/doctor/findings.h"
#include "app/report/render.h"

#include <stdio.h>
#include <unistd.h>

static EgExit check_machine(const EgCall *call, G_GNUC_UNUSED GError **error)
{
    static const EgExit statuses[] = {
        [EG_HEALTH_FAULT] = EG_EXIT_INVALID,
        [EG_HEALTH_WARNING] = EG_EXIT_UNDETERMINED,
        [EG_HEALTH_OK] = EG_EXIT_OK,
    };
    g_autoptr(EgHealth) health = eg_health_new();
    eg_health_check_machine(health, call->config, call->at);
    g_autoptr(EgValue) value = eg_health_value(health, call->config);
    g_autoptr(EgSecretText) text =
        call->json ? eg_value_to_json_text(value)
                   : eg_health_text(health, call->config, eg_text_style_for(STDOUT_FILENO));
    (void)fputs(text, stdout);
    return statuses[eg_health_level(health)];
}

static EgExit read_passport(const EgCall *call, GError **error)
{
    g_autoptr(EgCompatibility) compatibility = eg_compatibility_new();
    g_auto(EgInspection) inspection = {.observer = eg_compatibility_observer(compatibility)};
    if (!eg_inspection_run(&inspection, call, error))
        return eg_cli_failure(*error);
    g_autoptr(EgValue) value = eg_compatibility_value(compatibility, inspection.crossing);
    g_autoptr(EgSecretText) text = eg_value_to_json_text(value);
    (void)fputs(text, stdout);
    if (inspection.report->error)
        eg_cli_warn("The read did not finish. %s", inspection.report->error->message);
    return EG_EXIT_OK;
}

const EgCliCommand eg_doctor_commands[] = {
    {
        .name = "doctor",
        .summary = "Check readers, store, credentials, disk, journal and clock",
        .details = "Each fault comes with its cure. With --at it shows what will have expired by "
                   "then.\nExit status: 0 all is well, 1 a fault, 2 wrong call or configuration, "
                   "3 warnings only.",
        .shared = EG_OPTION_JSON | EG_OPTION_CONFIG | EG_OPTION_STORE | EG_OPTION_TRUST |
                  EG_OPTION_AT | EG_OPTION_READER | EG_OPTION_TERMINAL | EG_OPTION_JOURNAL,
        .run = check_machine,
    },
    {
        .name = "doctor passport",
        .summary = "Read a document, and print a compatibility report for a bug report",
        .details = "The report is JSON, and holds nothing that identifies the holder or the "
                   "document.\nExit status: 0 if there is a report, even of a read that failed.",
        .shared = EG_OPTIONS_OF_INSPECTION & ~(unsigned)(EG_OPTION_AT | EG_OPTION_JOURNAL),
        .run = read_passport,
    },
    {0},
};
