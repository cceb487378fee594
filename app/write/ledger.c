/* What a crossing puts in the journal, and how an interrupted write is settled: the intent names
 * the record's number and hash, and the next read of the chip shows whether it is there. */
#include "app/write/job.h"

#include <string.h>

typedef struct {
    char *crossing;
    EgStampKind kind;
    unsigned number;
    EgJournalDigest digest;
} Intent;

/* False if neither the chip nor the key told which document it is. */
static bool find_pseudonym(EgCrossing *crossing, EgJournalDigest *pseudonym)
{
    const EgCrossingSetup *setup = eg_crossing_setup(crossing);
    const EgMrz *mrz = eg_report_mrz(eg_crossing_report(crossing));
    char information[EG_MRZ_INFORMATION_SIZE] = "";
    if (mrz)
        eg_mrz_information(mrz, information);
    else if (setup->password.kind == EG_PASSWORD_MRZ)
        g_strlcpy(information, setup->password.text, sizeof information);
    bool known = information[0] != '\0';
    *pseudonym = known ? eg_journal_pseudonym(setup->journal, information) : (EgJournalDigest){""};
    eg_wipe(information, sizeof information);
    return known;
}

static bool add(EgCrossing *crossing, EgJournalEntry entry, GError **error)
{
    EgJournalDigest pseudonym;
    find_pseudonym(crossing, &pseudonym);
    entry.pseudonym = pseudonym.text;
    entry.time = eg_crossing_setup(crossing)->at;
    return eg_journal_add(eg_crossing_setup(crossing)->journal, &entry, error);
}

static void intent_clear(void *data)
{
    g_free(((Intent *)data)->crossing);
}

static bool track_intents(const EgJournalEntry *entry, void *data, G_GNUC_UNUSED GError **error)
{
    GArray *open = data;
    for (EgStampKind kind = EG_STAMP_ENTRY; kind <= EG_STAMP_BIOMETRIC; kind++) {
        if (strcmp(entry->event, EG_EVENT_INTENT) != 0 ||
            strcmp(entry->subject, eg_stamp_kind_name(kind)) != 0)
            continue;
        Intent intent = {g_strdup(entry->crossing), kind, (unsigned)entry->record, {""}};
        g_strlcpy(intent.digest.text, entry->digest, sizeof intent.digest.text);
        g_array_append_val(open, intent);
    }
    if (strcmp(entry->event, EG_EVENT_OUTCOME) != 0 || !strcmp(entry->result, EG_OUTCOME_UNKNOWN))
        return true;
    for (guint i = open->len; i-- > 0;) {
        const Intent *intent = &g_array_index(open, Intent, i);
        if (!strcmp(intent->crossing, entry->crossing) &&
            !strcmp(intent->digest.text, entry->digest))
            g_array_remove_index(open, i);
    }
    return true;
}

static bool is_on_chip(const EgDocument *document, const Intent *intent)
{
    EgSpan content = EG_NO_BYTES;
    if (intent->kind != EG_STAMP_BIOMETRIC)
        content = eg_document_record(document, eg_write_file_of(intent->kind), intent->number);
    else if (intent->number >= 1 && intent->number <= EG_MAX_BIOMETRICS)
        content = eg_span(document->biometrics[intent->number - 1]);
    return strcmp(eg_journal_digest(content).text, intent->digest.text) == 0;
}

/* A biometric file reads the same before its activation as after it. So one that is found stays
 * open until `tried`, a later write of the same data, has shown which it was. */
static bool settle_one(EgCrossing *crossing, const Intent *intent, const EgStamp *tried,
                       GError **error)
{
    const EgReport *report = eg_crossing_report(crossing);
    if (!report->evidence.read[eg_write_application_of(intent->kind)])
        return true;
    bool found = is_on_chip(report->document, intent);
    if (intent->kind == EG_STAMP_BIOMETRIC) {
        if (!eg_rights_may_read_biometric(eg_crossing_rights(crossing), intent->number) ||
            (found && !(tried && tried->number == intent->number)))
            return true;
        found = found && tried->status == EG_STAMP_ALREADY_PRESENT;
    }
    EgJournalEntry outcome = {
        .crossing = intent->crossing,
        .event = EG_EVENT_OUTCOME,
        .subject = eg_stamp_kind_name(intent->kind),
        .result = eg_stamp_status_name(found ? EG_STAMP_WRITTEN : EG_STAMP_FAILED),
        .record = intent->number,
        .digest = intent->digest.text,
        .detail = found ? "Settled at a later crossing: the write had reached the chip."
                        : "Settled at a later crossing: the write had not been completed.",
    };
    return add(crossing, outcome, error);
}

/* Only a chip that is proven to be the document can say what the document holds. */
static bool settle(EgCrossing *crossing, const EgStamp *tried, GError **error)
{
    EgJournalDigest pseudonym;
    if (eg_crossing_report(crossing)->findings->verdict != EG_VERDICT_VALID ||
        !find_pseudonym(crossing, &pseudonym))
        return true;
    g_autoptr(GArray) open = g_array_new(FALSE, FALSE, sizeof(Intent));
    g_array_set_clear_func(open, intent_clear);
    if (!eg_journal_each(eg_crossing_setup(crossing)->journal,
                         &(EgJournalFilter){.pseudonym = pseudonym.text}, track_intents, open,
                         error))
        return false;
    for (guint i = 0; i < open->len; i++)
        if (!settle_one(crossing, &g_array_index(open, Intent, i), tried, error))
            return false;
    return true;
}

static bool spot_crossing(const EgJournalEntry *entry, void *data, G_GNUC_UNUSED GError **error)
{
    *(bool *)data |= strcmp(entry->event, EG_EVENT_CROSSING) == 0;
    return true;
}

bool eg_write_journal_crossing(EgCrossing *crossing, const char *id, GError **error)
{
    EgJournal *journal = eg_crossing_setup(crossing)->journal;
    bool known = false;
    if (journal && id &&
        !eg_journal_each(journal, &(EgJournalFilter){.crossing = id}, spot_crossing, &known, error))
        return false;
    if (!journal || known)
        return true;

    g_autofree char *own_id = id ? NULL : g_uuid_string_random();
    const EgReport *report = eg_crossing_report(crossing);
    EgVerdict verdict = report->findings->verdict;
    EgCheckId check = eg_findings_reason(report->findings);
    bool has_check = verdict != EG_VERDICT_UNREAD && check < EG_CHECK_COUNT;
    /* A check's own sentence may quote the document, as with a date of expiry. */
    EgJournalEntry entry = {
        .crossing = id ? id : own_id,
        .event = EG_EVENT_CROSSING,
        .subject = has_check ? eg_check_name(check) : NULL,
        .result = eg_verdict_name(verdict),
        .detail = report->error ? report->error->message : NULL,
    };
    return settle(crossing, NULL, error) && add(crossing, entry, error);
}

bool eg_write_journal_intent(EgWriteJob *job, GError **error)
{
    EgJournalDigest digest = eg_journal_digest(eg_span(job->content));
    EgJournalEntry intent = {
        .crossing = job->id,
        .event = EG_EVENT_INTENT,
        .subject = eg_stamp_kind_name(job->kind),
        .record = job->number,
        .digest = digest.text,
    };
    job->intended = add(job->crossing, intent, error);
    return job->intended;
}

bool eg_write_journal_outcome(const EgWriteJob *job, GError **error)
{
    if (!job->setup->journal)
        return true;
    const EgStamp *stamp = &job->report->stamp;
    EgJournalDigest digest = eg_journal_digest(eg_span(job->content));
    EgJournalEntry outcome = {
        .crossing = job->id,
        .event = EG_EVENT_OUTCOME,
        .subject = eg_stamp_kind_name(job->kind),
        .result = job->in_doubt ? EG_OUTCOME_UNKNOWN : eg_stamp_status_name(stamp->status),
        .record = job->intended ? job->number : stamp->number,
        .digest = job->intended ? digest.text : NULL,
        .detail = stamp->detail,
    };
    bool activated = job->kind == EG_STAMP_BIOMETRIC && job->intended && stamp->number > 0;
    return add(job->crossing, outcome, error) &&
           (!activated || settle(job->crossing, stamp, error));
}
