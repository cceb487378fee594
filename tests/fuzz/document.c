/* A target that runs to a verdict on saved files. */
#include "tests/fuzz/fuzz.h"

#include "app/report/render.h"

void eg_fuzz_check_report(const EgReport *report, EgFuzzChip chip)
{
    g_autoptr(EgSecretText) text = eg_report_to_text(report, (EgTextStyle){.width = 80});
    g_autoptr(EgSecretText) json = eg_report_to_json_text(report);
    eg_fuzz_require_printable(text);
    eg_fuzz_require_printable(json);
    if (report->findings->verdict != EG_VERDICT_VALID)
        return;
    g_assert_true(chip != EG_FUZZ_CLONE);
    g_assert_nonnull(eg_report_mrz(report));
    g_assert_nonnull(eg_report_image(report, EG_FILE_DG2));
    for (EgFile group = EG_FILE_DG1; group <= EG_FILE_DG16; group++)
        if (report->groups[group] || group == EG_FILE_DG1)
            g_assert_true(eg_span_starts_with(eg_document_file(report->document, group),
                                              eg_document_file(eg_fuzz_specimen(chip), group)));
}

/* The input of `document` takes the place of a file or, past those, of a first record. */
static void seed_document(GPtrArray *seeds)
{
    const EgDocument *document = eg_fuzz_specimen(EG_FUZZ_LDS2);
    for (EgFile file = 0; file < EG_FILE_COUNT; file++)
        if (file != EG_FILE_DG2)
            eg_fuzz_seed_as(seeds, file, eg_document_file(document, file));
    for (EgRecordFile file = 0; file < EG_RECORDS_COUNT; file++)
        eg_fuzz_seed_as(seeds, EG_FILE_COUNT + file, eg_document_record(document, file, 1));
}

static bool run_document(EgSpan input)
{
    unsigned place = eg_fuzz_choose(&input, EG_FILE_COUNT + EG_RECORDS_COUNT);
    const EgDocument *genuine = eg_fuzz_specimen(EG_FUZZ_LDS2);
    EgDocument *document = eg_document_new();
    for (EgFile file = 0; file < EG_FILE_COUNT; file++)
        if (file == place || genuine->files[file])
            eg_document_set_file(
                document, file,
                eg_bytes_new(file == place ? input : eg_document_file(genuine, file)));
    /* Checking records is slow, so there are none unless the input is one. */
    for (EgRecordFile file = 0; place >= EG_FILE_COUNT && file < EG_RECORDS_COUNT; file++) {
        EgApplication application = eg_record_file_info(place - EG_FILE_COUNT)->application;
        if (eg_record_file_info(file)->application != application)
            continue;
        for (unsigned n = 1; n <= genuine->records[file]->len; n++) {
            bool replaced = n == 1 && EG_FILE_COUNT + file == place;
            g_ptr_array_add(document->records[file],
                            eg_bytes_new(replaced ? input : eg_document_record(genuine, file, n)));
        }
    }
    g_autoptr(EgReport) report = eg_report_new_for_files(document);
    EgPolicy policy = eg_policy_default();
    eg_report_judge(report,
                    &(EgJudging){.trust = eg_fuzz_trust(), .policy = &policy, .at = EG_FUZZ_TIME});
    eg_fuzz_check_report(report, EG_FUZZ_LDS2);
    return report->findings->verdict == EG_VERDICT_VALID;
}

const EgFuzzTarget eg_fuzz_document = {"document", 4096, seed_document, run_document};
