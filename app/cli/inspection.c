#include "app/cli/inspection.h"

#include "app/config/document_key.h"
#include "app/report/render.h"
#include "reader/base/file.h"

#include <stdio.h>
#include <unistd.h>

static bool key_from_file(EgDocumentKey *key, const char *path, EgTime at, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(GBytes) text =
        eg_file_load(g_str_equal(path, "-") ? "/dev/stdin" : path, EG_MAX_MRZ_TEXT, &cause);
    if (!text)
        return eg_fail(error, EG_ERROR_USAGE, "%s", cause->message);
    return eg_document_key_scan(key, eg_span(text), at, error);
}

bool eg_cli_key(EgDocumentKey *key, const EgCall *call, GError **error)
{
    const EgKeyOptions *given = &call->key;
    bool fields = given->number || given->birth || given->expiry;
    int ways = fields + !!given->mrz + !!given->mrz_file + !!given->can;
    if (ways != 1)
        return eg_fail(error, EG_ERROR_USAGE,
                       "%s Give one of --mrz TEXT, --mrz-file FILE, --can DIGITS, or --number "
                       "with --birth and --expiry.",
                       ways ? "There is more than one key." : "The chip needs its key.");
    if (given->mrz)
        return eg_document_key_scan(key, eg_span_text(given->mrz), call->at, error);
    if (given->mrz_file)
        return key_from_file(key, given->mrz_file, call->at, error);
    if (given->can)
        return eg_document_key_from_can(key, given->can, error);
    if (!given->number || !given->birth || !given->expiry)
        return eg_fail(error, EG_ERROR_USAGE,
                       "--%s is missing. The key is made of --number, --birth and --expiry.",
                       !given->number  ? "number"
                       : !given->birth ? "birth"
                                       : "expiry");
    return eg_document_key_from_fields(key, given->number, given->birth, given->expiry, error);
}

static bool may_write(const EgCall *call, GError **error)
{
    const EgConfig *config = call->config;
    bool simulated = g_str_has_prefix(config->reader, "sim:");
    if (config->profile == EG_PROFILE_CHECKIN)
        return eg_fail(error, EG_ERROR_USAGE,
                       "The profile checkin never writes. Use a gate's configuration.");
    if (config->profile == EG_PROFILE_DEMO && !simulated)
        return eg_fail(error, EG_ERROR_USAGE,
                       "The profile demo writes to simulated chips only. Use --reader sim:FOLDER.");
    if (call->at_given && !simulated)
        return eg_fail(error, EG_ERROR_USAGE,
                       "A real chip is written with the clock's time only. Leave --at out.");
    return true;
}

static bool wait_for_chip(EgLink *link, unsigned seconds, GError **error)
{
    g_autoptr(GError) first = NULL;
    if (eg_link_wait(link, 0, NULL, &first))
        return true;
    if (seconds == 0 || !eg_error_is(first, EG_ERROR_NO_CHIP))
        return eg_error_pass(error, &first);
    if (isatty(STDERR_FILENO))
        eg_cli_warn("Lay the document on %s (waiting %u s).", link->name, seconds);
    return eg_link_wait(link, seconds * 1000, NULL, error);
}

bool eg_inspection_run(EgInspection *inspection, const EgCall *call, GError **error)
{
    EgEquipment *equipment = &inspection->equipment;
    unsigned parts = EG_PART_LINK | EG_PART_TRUST | EG_PART_TERMINAL |
                     (inspection->writes || inspection->journals ? EG_PART_JOURNAL : 0);
    if (!eg_cli_key(&inspection->key, call, error) ||
        (inspection->writes && !may_write(call, error)) ||
        !eg_equipment_open(equipment, call->config, parts, call->at, error) ||
        !wait_for_chip(equipment->link, call->config->timeouts.chip, error))
        return false;

    EgCrossingSetup setup = eg_equipment_setup(equipment, &inspection->key);
    setup.at = call->at_given ? call->at : eg_time_now();
    setup.observer = inspection->observer;
    inspection->crossing = eg_crossing_new(&setup);
    inspection->report = eg_crossing_inspect(inspection->crossing);
    return true;
}

void eg_inspection_clear(EgInspection *inspection)
{
    g_clear_pointer(&inspection->crossing, eg_crossing_free);
    eg_equipment_clear(&inspection->equipment);
    eg_document_key_clear(&inspection->key);
}

void eg_cli_print_report(const EgReport *report, bool json)
{
    g_autoptr(EgSecretText) text =
        json ? eg_report_to_json_text(report)
             : eg_report_to_text(report, eg_text_style_for(STDOUT_FILENO));
    (void)fputs(text, stdout);
}

EgExit eg_inspection_print(const EgInspection *inspection, const EgCall *call)
{
    const EgReport *report = eg_crossing_report(inspection->crossing);
    /* A chip that did not open has nothing to show but the cause. */
    if (call->json || !report->error || report->evidence.access != EG_ACCESS_UNOPENED)
        eg_cli_print_report(report, call->json);
    if (report->error)
        eg_cli_warn("%s", report->error->message);
    return eg_report_exit_status(report);
}
