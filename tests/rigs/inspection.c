#include "tests/rigs/inspection.h"

#include "reader/sim/chip.h"

EgTestInspection *eg_test_inspection_new(const EgTestSpecimen *specimen)
{
    g_autoptr(GError) error = NULL;
    EgTestInspection *inspection = g_new0(EgTestInspection, 1);
    inspection->policy = eg_policy_default();
    EgCrossingSetup *setup = &inspection->setup;
    *setup = (EgCrossingSetup){.password.kind = EG_PASSWORD_MRZ,
                               .printed = &inspection->printed,
                               .policy = &inspection->policy,
                               .at = specimen->at};
    g_assert_true(
        eg_mrz_scan(eg_span_text(specimen->mrz), specimen->at, &inspection->printed, NULL, NULL));
    eg_mrz_information(&inspection->printed, setup->password.text);
    setup->trust = eg_trust_open(NULL, (const char *const[]){specimen->trust, NULL}, &error);
    g_assert_no_error(error);
    setup->terminal = eg_terminal_open(specimen->terminal, &error);
    g_assert_no_error(error);
    setup->link = eg_sim_open(specimen->chip, NULL, &error);
    g_assert_no_error(error);
    g_assert_true(eg_link_wait(setup->link, 0, NULL, NULL));
    return inspection;
}

EgReport *eg_test_inspection_run(EgTestInspection *inspection)
{
    eg_crossing_free(inspection->crossing);
    inspection->crossing = eg_crossing_new(&inspection->setup);
    inspection->report = eg_crossing_inspect(inspection->crossing);
    return inspection->report;
}

EgTestInspection *eg_test_inspect(const EgRecipe *recipe)
{
    EgTestSpecimen specimen = eg_test_specimen_from(recipe);
    EgTestInspection *inspection = eg_test_inspection_new(&specimen);
    eg_test_inspection_run(inspection);
    return inspection;
}

void eg_test_inspection_free(EgTestInspection *inspection)
{
    eg_crossing_free(inspection->crossing);
    eg_link_free(inspection->setup.link);
    g_clear_pointer(&inspection->setup.terminal, eg_terminal_free);
    eg_trust_free(inspection->setup.trust);
    g_free(inspection);
}

const char *eg_test_notes(const EgReport *report)
{
    const EgNotes *const lists[] = {report->notes, report->findings->notes};
    const char *text = "";
    for (size_t list = 0; list < G_N_ELEMENTS(lists); list++)
        for (unsigned i = 0; i < lists[list]->len; i++)
            text = eg_test_text("%s%s\n", text, (const char *)lists[list]->pdata[i]);
    return text;
}

void eg_test_verdict(const EgReport *report, EgVerdict verdict, const char *file, int line)
{
    if (report->findings->verdict != verdict)
        g_error("%s:%d: %s instead of %s: %s\n%s", file, line,
                eg_verdict_name(report->findings->verdict), eg_verdict_name(verdict),
                eg_report_reason(report), eg_test_notes(report));
}
