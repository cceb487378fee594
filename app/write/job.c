/* What every write has in common: who may write, and how it ends. */
#include "app/write/job.h"

#include "reader/iso7816/select.h"

/* A crossing's time is that of its start, and an officer may take a while over it. */
#define MAX_CLOCK_DISTANCE ((EgTime)2 * 3600)

EgRecordFile eg_write_file_of(EgStampKind kind)
{
    if (kind == EG_STAMP_VISA)
        return EG_RECORDS_VISAS;
    return kind == EG_STAMP_ENTRY ? EG_RECORDS_ENTRIES : EG_RECORDS_EXITS;
}

EgApplication eg_write_application_of(EgStampKind kind)
{
    return kind == EG_STAMP_BIOMETRIC ? EG_APPLICATION_BIOMETRICS
                                      : eg_record_file_info(eg_write_file_of(kind))->application;
}

bool eg_write_conclude(EgWriteJob *job, EgStampStatus status, unsigned number, const char *format,
                       ...)
{
    EgStamp *stamp = &job->report->stamp;
    stamp->status = status;
    stamp->number = number;
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(stamp->detail, sizeof stamp->detail, format, arguments);
    va_end(arguments);
    const char *end = NULL;
    if (!g_utf8_validate(stamp->detail, -1, &end))
        stamp->detail[end - stamp->detail] = '\0';
    return true;
}

bool eg_write_select(EgWriteJob *job, GError **error)
{
    if (!job->selected)
        job->selected =
            eg_select_application(job->card, eg_application_id(job->application), error);
    return job->selected;
}

static bool is_withheld(EgWriteJob *job)
{
    const EgFindings *findings = job->report->findings;
    if (findings->verdict != EG_VERDICT_VALID)
        return eg_write_conclude(job, EG_STAMP_WITHHELD, 0,
                                 "Nothing was written, as the verdict is %s.",
                                 eg_verdict_name(findings->verdict));
    eg_policy_take_terminal(&job->policy, job->setup->terminal, job->setup->at);
    job->assessment = eg_assess(&job->policy, findings, &job->report->evidence, job->setup->at);
    bool allowed = job->kind == EG_STAMP_ENTRY ? job->assessment.entry_allowed
                                               : job->assessment.document_accepted;
    return !allowed && eg_write_conclude(job, EG_STAMP_WITHHELD, 0, "%s", job->assessment.detail);
}

static bool attempt(EgWriteJob *job, EgWriteFunc write, const void *data, GError **error)
{
    const EgCrossingSetup *setup = job->setup;
    const EgEvidence *evidence = &job->report->evidence;
    if (!evidence->offered[job->application])
        return eg_write_conclude(job, EG_STAMP_NO_LDS2, 0,
                                 "The chip has no %s, as is usual. Nothing was written.",
                                 eg_application_name(job->application));
    if (!evidence->read[job->application])
        return eg_fail(error, EG_ERROR_DENIED, "%s", evidence->lds2_closed);
    if (!setup->journal)
        return eg_fail(error, EG_ERROR_STORAGE,
                       "Nothing is written without a journal. Name one with --journal.");
    if (!setup->link->simulated && ABS(eg_time_now() - setup->at) > MAX_CLOCK_DISTANCE)
        return eg_fail(error, EG_ERROR_USAGE,
                       "A real chip is written at the clock's time only. Leave --at out, and "
                       "present the document again.");
    if (setup->observer.progress)
        setup->observer.progress(EG_STEP_WRITE, 1, setup->observer.data);
    return write(job, data, error);
}

static void conclude_failure(EgWriteJob *job, GError *cause)
{
    eg_write_conclude(job, EG_STAMP_FAILED, 0,
                      job->in_doubt ? "The write was not confirmed. Presenting the document again "
                                      "settles it, and writes nothing twice. %s"
                                    : "The write did not take place. %s",
                      cause->message);
    job->report->stamp.cause = cause;
}

void eg_write_run(EgCrossing *crossing, const char *id, EgStampKind kind, EgWriteFunc write,
                  const void *data)
{
    g_autofree char *own_id = id ? NULL : g_uuid_string_random();
    EgReport *report = eg_crossing_report(crossing);
    EgWriteJob job = {
        .crossing = crossing,
        .setup = eg_crossing_setup(crossing),
        .report = report,
        .card = eg_crossing_card(crossing),
        .id = id ? id : own_id,
        .kind = kind,
        .application = eg_write_application_of(kind),
        .policy = *eg_crossing_setup(crossing)->policy,
    };
    /* A read ends in the travel records. */
    job.selected =
        job.application == EG_APPLICATION_TRAVEL && report->stamp.status == EG_STAMP_NOT_ASKED;
    g_clear_error(&report->stamp.cause);
    report->stamp = (EgStamp){.status = EG_STAMP_FAILED, .kind = kind};

    g_autoptr(GError) cause = NULL;
    bool journalled = eg_write_journal_crossing(crossing, job.id, &cause);
    if (!is_withheld(&job) && !(journalled && attempt(&job, write, data, &cause)))
        conclude_failure(&job, g_steal_pointer(&cause));
    /* What is on the chip stands. The intent stays open, for the next crossing to settle. */
    if (cause || (journalled && !eg_write_journal_outcome(&job, &cause)))
        eg_note(report->notes, "The outcome is not in the journal. %s", cause->message);

    if (report->stamp.status == EG_STAMP_WRITTEN)
        eg_report_rejudge(report);
    eg_crossing_report(crossing);
    eg_record_signer_free(job.signer);
    eg_bytes_clear(&job.new_certificate);
    eg_bytes_clear(&job.content);
}
