/* An entry or exit record (Doc 9303 Part 10, table 86). */
#include "app/policy/history.h"
#include "app/write/job.h"

static void fill(const EgWriteJob *job, EgRecordFile file, EgTravelRecord *record)
{
    const EgPolicy *policy = &job->policy;
    GPtrArray *const *records = job->report->document->records;
    bool entry = file == EG_RECORDS_ENTRIES;
    *record = (EgTravelRecord){.date = eg_policy_date(policy, job->setup->at)};
    g_strlcpy(record->state, policy->state, sizeof record->state);
    g_strlcpy(record->authority, policy->authority, sizeof record->authority);
    g_strlcpy(record->location, policy->location, sizeof record->location);
    g_strlcpy(record->inspector, policy->inspector, sizeof record->inspector);
    g_strlcpy(record->mode, policy->mode, sizeof record->mode);
    eg_history_mark(file, records[file]->len + 1,
                    records[entry ? EG_RECORDS_EXITS : EG_RECORDS_ENTRIES]->len, record->result);
    if (!entry || job->assessment.national)
        return;
    unsigned days = job->assessment.days_granted;
    record->stay_days = (EgLds2Number){days > 0, days};
    g_strlcpy(record->conditions, policy->conditions, sizeof record->conditions);
    if (job->assessment.visa)
        eg_assessment_mark_visa(job->assessment.visa, record->visa_status);
}

static bool stamp(EgWriteJob *job, G_GNUC_UNUSED const void *data, GError **error)
{
    EgRecordFile file = eg_write_file_of(job->kind);
    if (!eg_write_open_signer(job, error))
        return false;
    g_autoptr(GPtrArray) history = eg_history_new(job->report->findings);
    const EgTravelFinding *earlier = eg_history_repeat(history, file, &job->policy, job->setup->at);
    if (earlier)
        return eg_write_conclude(job, EG_STAMP_ALREADY_PRESENT, earlier->number,
                                 "The chip's newest record is this %s, so it was not written "
                                 "again.",
                                 eg_stamp_kind_name(job->kind));
    if (!eg_write_place_signer(job, error))
        return false;
    EgTravelRecord record;
    fill(job, file, &record);
    job->content = eg_travel_record_build(&record, &job->sealing, error);
    return job->content && eg_write_append(job, error);
}

void eg_write_stamp(EgCrossing *crossing, const char *id, EgRecordFile file)
{
    g_return_if_fail(file == EG_RECORDS_ENTRIES || file == EG_RECORDS_EXITS);
    eg_write_run(crossing, id, file == EG_RECORDS_ENTRIES ? EG_STAMP_ENTRY : EG_STAMP_EXIT, stamp,
                 NULL);
}
