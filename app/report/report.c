#include "app/report/report.h"

#include "app/report/pictures.h"
#include "reader/base/error.h"
#include "reader/lds/data_group.h"

#include <string.h>

typedef struct {
    EgReport report;
    EgJudging judging;
    EgMrz printed;
    char mrz_information[EG_MRZ_INFORMATION_SIZE];
    EgHeadStart starts[EG_FILE_COUNT];
    GSList *earlier_findings;
} Private;

static Private *private_of(EgReport *report)
{
    return (Private *)report;
}

const char *eg_stamp_status_name(EgStampStatus status)
{
    static const char *const names[] = {"not_asked", "failed",          "withheld",
                                        "no_lds2",   "already_present", "written"};
    return names[status];
}

const char *eg_stamp_kind_name(EgStampKind kind)
{
    static const char *const names[] = {"entry", "exit", "visa", "biometric"};
    return names[kind];
}

EgReport *eg_report_new_for_files(EgDocument *document)
{
    EgReport *report = &g_atomic_rc_box_new0(Private)->report;
    report->document = document;
    report->notes = eg_notes_new();
    report->pictures = g_ptr_array_new_with_free_func(eg_picture_free);
    return report;
}

EgReport *eg_report_new(void)
{
    EgReport *report = eg_report_new_for_files(eg_document_new());
    report->from_chip = true;
    return report;
}

EgReport *eg_report_ref(EgReport *report)
{
    return g_atomic_rc_box_acquire(report);
}

static void clear(void *data)
{
    Private *self = data;
    EgReport *report = &self->report;
    for (EgFile file = 0; file < EG_FILE_COUNT; file++) {
        eg_head_start_clear(&self->starts[file]);
        eg_value_free(report->groups[file]);
    }
    g_slist_free_full(self->earlier_findings, (GDestroyNotify)eg_findings_free);
    g_clear_pointer(&report->findings, eg_findings_free);
    g_ptr_array_unref(report->pictures);
    g_ptr_array_unref(report->notes);
    g_clear_error(&report->error);
    g_clear_error(&report->stamp.cause);
    eg_document_free(report->document);
    eg_wipe(self, sizeof *self);
}

void eg_report_unref(EgReport *report)
{
    if (report)
        g_atomic_rc_box_release_full(report, clear);
}

void eg_report_start_pictures(EgReport *report, EgFile file)
{
    if (file >= EG_FILE_DG2 && file <= EG_FILE_DG12 && report->document->files[file])
        eg_head_start_begin(&private_of(report)->starts[file], file,
                            eg_document_file(report->document, file));
}

static void verify(EgReport *report)
{
    const EgJudging *judging = &private_of(report)->judging;
    report->findings = eg_verify(&(EgVerifyInput){
        .document = report->document,
        .evidence = report->from_chip ? &report->evidence : NULL,
        .printed = judging->printed,
        .mrz_information = judging->mrz_information,
        .trust = judging->trust,
        .at = judging->at,
        .rules = &judging->policy->rules,
    });
}

/* Q34 */
static void complete_name(EgValue *personal_details, const EgMrz *mrz)
{
    if (!personal_details || !mrz || eg_value_find(personal_details, "full_name"))
        return;
    g_autoptr(EgSecretText) name =
        g_strconcat(mrz->surname, mrz->given_names[0] ? ", " : "", mrz->given_names, NULL);
    eg_value_add_text(personal_details, "full_name", name);
}

static void decode_groups(EgReport *report)
{
    for (EgFile file = 0; file < EG_FILE_COUNT; file++) {
        bool is_group = file >= EG_FILE_DG1 && file <= EG_FILE_DG16;
        if (file == EG_FILE_DG1 || file == EG_FILE_SOD || !report->document->files[file] ||
            (is_group && !(report->findings->listed & EG_FILE_BIT(file))))
            continue;
        g_autoptr(GError) error = NULL;
        report->groups[file] = eg_data_group_decode(file, eg_document_file(report->document, file),
                                                    report->notes, &error);
        if (error)
            eg_note(report->notes, "%s", error->message);
    }
    complete_name(report->groups[EG_FILE_DG11], eg_report_mrz(report));
}

/* However genuine the document, with no face nobody can be matched to it (Q38). */
static void require_face(EgReport *report)
{
    EgFindings *findings = report->findings;
    EgCheck *check = &findings->checks[EG_CHECK_FILES_COMPLETE];
    if (eg_report_image(report, EG_FILE_DG2) || check->result != EG_RESULT_PASSED)
        return;
    const EgPicture *first = report->pictures->len ? report->pictures->pdata[0] : NULL;
    check->result = EG_RESULT_UNDETERMINED;
    if (first && first->source == EG_FILE_DG2)
        g_snprintf(check->detail, sizeof check->detail,
                   "The picture of the face in DG2 cannot be decoded. %s Compare the bearer with "
                   "the printed portrait.",
                   first->error->message);
    else
        g_strlcpy(check->detail,
                  "DG2 holds no picture of a face. Compare the bearer with the printed portrait.",
                  sizeof check->detail);
    findings->verdict = MIN(findings->verdict, EG_VERDICT_UNDETERMINED);
}

static void conclude(EgReport *report)
{
    require_face(report);
    if (report->error)
        report->findings->verdict = MIN(report->findings->verdict, EG_VERDICT_UNREAD);
    report->assessment = eg_assess(private_of(report)->judging.policy, report->findings,
                                   report->from_chip ? &report->evidence : NULL, report->at);
}

void eg_report_judge(EgReport *report, const EgJudging *judging)
{
    g_return_if_fail(!report->findings);
    Private *self = private_of(report);
    self->judging = *judging;
    if (judging->printed) {
        self->printed = *judging->printed;
        self->judging.printed = &self->printed;
    }
    if (judging->mrz_information) {
        g_strlcpy(self->mrz_information, judging->mrz_information, sizeof self->mrz_information);
        self->judging.mrz_information = self->mrz_information;
    }
    report->at = judging->at;

    /* The face and the signature decode in their own processes while this one verifies. */
    eg_report_start_pictures(report, EG_FILE_DG2);
    eg_report_start_pictures(report, EG_FILE_DG7);
    verify(report);
    decode_groups(report);
    eg_pictures_decode(report, self->starts);
    conclude(report);
}

void eg_report_rejudge(EgReport *report)
{
    Private *self = private_of(report);
    self->earlier_findings = g_slist_prepend(self->earlier_findings, report->findings);
    verify(report);
    conclude(report);
}

EgExitStatus eg_report_exit_status(const EgReport *report)
{
    static const EgExitStatus statuses[] = {
        [EG_VERDICT_INVALID] = EG_EXIT_INVALID,
        [EG_VERDICT_UNREAD] = EG_EXIT_UNREAD,
        [EG_VERDICT_UNDETERMINED] = EG_EXIT_UNDETERMINED,
        [EG_VERDICT_VALID] = EG_EXIT_VALID,
    };
    EgExitStatus status = statuses[report->findings->verdict];
    bool unwritten =
        report->stamp.status == EG_STAMP_FAILED || report->stamp.status == EG_STAMP_WITHHELD;
    return status == EG_EXIT_VALID && unwritten ? EG_EXIT_NOT_WRITTEN : status;
}

const char *eg_report_reason(const EgReport *report)
{
    const EgFindings *findings = report->findings;
    if (findings->verdict == EG_VERDICT_VALID)
        return report->from_chip ? "The document passed every check that is required."
                                 : "The files passed every check that is required. Saved files "
                                   "cannot prove a chip.";
    if (findings->verdict == EG_VERDICT_UNREAD && report->error)
        return report->error->message;
    EgCheckId id = eg_findings_reason(findings);
    return id < EG_CHECK_COUNT ? findings->checks[id].detail : "The read did not finish.";
}

const EgMrz *eg_report_mrz(const EgReport *report)
{
    const EgFindings *findings = report->findings;
    return findings->has_mrz && findings->listed & EG_FILE_BIT(EG_FILE_DG1) ? &findings->mrz : NULL;
}
