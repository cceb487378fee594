/* Appending a signed record, and its signer's certificate (Doc 9303 Part 10, 3.7 and 5.1). */
#include "app/write/job.h"

#include "reader/iso7816/records.h"

/* Of the value of 5F3A (Part 10, appendix J.1). */
#define REFERENCE_OFFSET ((size_t)3)

static GPtrArray *records_of(const EgWriteJob *job, EgRecordFile file)
{
    return job->report->document->records[file];
}

static bool out_of_step(EgRecordFile file, GError **error)
{
    return eg_fail(error, EG_ERROR_REFUSED,
                   "The chip's account of %s differs from what was read. Present the document "
                   "again.",
                   eg_record_file_info(file)->name);
}

static bool holds_signer(const EgWriteJob *job, EgRecordFile file, unsigned number)
{
    EgCertificateRecord stored;
    return eg_certificate_record_parse(eg_document_record(job->report->document, file, number),
                                       &stored, NULL) &&
           eg_span_equal(stored.certificate, eg_span(job->signer->encoded));
}

/* Leaves `number` 0 if the chip lacks it. A search matches the reference alone, so each hit is
 * compared with the record as it was read. Appendix J.2 files a certificate under another
 * reference than table 83, so a search that finds nothing is not the last word. */
static bool find_certificate(EgWriteJob *job, EgRecordFile file, EgSpan record, unsigned *number,
                             GError **error)
{
    unsigned count = records_of(job, file)->len;
    EgCertificateRecord own;
    if (count == 0 || !eg_certificate_record_parse(record, &own, NULL))
        return true;
    EgRecordSearch search = {eg_record_file_info(file)->id, REFERENCE_OFFSET, own.reference, false};
    g_autoptr(GError) cause = NULL;
    g_autoptr(GBytes) hits = eg_record_search(job->card, &search, &cause);
    if (!hits && !eg_error_is_refusal(cause))
        return eg_error_pass(error, &cause);
    EgCursor cursor = {eg_span(hits)};
    for (uint8_t hit; !*number && eg_cursor_byte(&cursor, &hit);) {
        if (hit > count)
            return out_of_step(file, error);
        *number = holds_signer(job, file, hit) ? hit : 0;
    }
    for (unsigned other = 1; !*number && other <= count; other++)
        *number = holds_signer(job, file, other) ? other : 0;
    return true;
}

static bool check_place(const EgWriteJob *job, EgRecordFile file, GError **error)
{
    const char *name = eg_record_file_info(file)->name;
    unsigned most = file == EG_RECORDS_BIOMETRICS_CERTIFICATES ? EG_MAX_BIOMETRICS : EG_MAX_RECORDS;
    if (!eg_rights_may_append(eg_crossing_rights(job->crossing), file))
        return eg_fail(error, EG_ERROR_DENIED,
                       "The terminal's certificates give no right to append to %s. Ask the "
                       "document verifier for that right.",
                       name);
    return records_of(job, file)->len < most ||
           eg_fail(error, EG_ERROR_FULL,
                   "%s is full: it holds %u records, the most that a chip can. Use the paper "
                   "pages.",
                   name, most);
}

bool eg_write_open_signer(EgWriteJob *job, GError **error)
{
    job->signer = eg_terminal_signer(job->setup->terminal, job->application, job->setup->at, error);
    if (job->signer)
        eg_policy_take_signer(&job->policy, job->signer->certificate);
    return job->signer != NULL;
}

bool eg_write_place_signer(EgWriteJob *job, GError **error)
{
    EgRecordFile file = eg_certificates_of(job->application);
    g_autoptr(GBytes) record = eg_certificate_record_build(eg_span(job->signer->encoded), error);
    unsigned number = 0;
    if (!record || !eg_write_select(job, error) ||
        !find_certificate(job, file, eg_span(record), &number, error) ||
        (!number && !check_place(job, file, error)))
        return false;
    if (!number) {
        number = records_of(job, file)->len + 1;
        job->new_certificate = g_steal_pointer(&record);
    }

    EgSignatureAlgorithm algorithm =
        eg_seal_default_algorithm(X509_get0_pubkey(job->signer->certificate));
    algorithm.scheme = job->policy.token_scheme;
    if (job->policy.token_hash != EG_HASH_NONE)
        algorithm.hash = job->policy.token_hash;
    job->sealing = (EgSealing){job->signer->signer, algorithm, number};
    return true;
}

/* A record that fails its check would spoil the document for good, at every border. The causes are
 * the lane's own: a revoked signer, another State's, or the wrong key in a token. */
static bool try_content(const EgWriteJob *job, GError **error)
{
    static const EgCheckId checks[EG_APPLICATION_COUNT] = {
        [EG_APPLICATION_TRAVEL] = EG_CHECK_TRAVEL_RECORDS,
        [EG_APPLICATION_VISA] = EG_CHECK_VISA_RECORDS,
        [EG_APPLICATION_BIOMETRICS] = EG_CHECK_EXTRA_BIOMETRICS,
    };
    EgRecordFile certificates = eg_certificates_of(job->application);
    g_autoptr(EgDocument) trial = eg_document_new();
    eg_document_set_file(trial, EG_FILE_DG1,
                         g_bytes_ref(job->report->document->files[EG_FILE_DG1]));
    for (guint i = 0; i < records_of(job, certificates)->len; i++)
        g_ptr_array_add(trial->records[certificates],
                        g_bytes_ref(records_of(job, certificates)->pdata[i]));
    if (job->new_certificate)
        g_ptr_array_add(trial->records[certificates], g_bytes_ref(job->new_certificate));
    if (job->kind == EG_STAMP_BIOMETRIC)
        trial->biometrics[job->number - 1] = g_bytes_ref(job->content);
    else
        g_ptr_array_add(trial->records[eg_write_file_of(job->kind)], g_bytes_ref(job->content));

    g_autoptr(EgFindings) findings = eg_verify(&(EgVerifyInput){
        .document = trial,
        .trust = job->setup->trust,
        .at = job->setup->at,
        .rules = &job->policy.rules,
    });
    const EgCheck *check = &findings->checks[checks[job->application]];
    if (check->result == EG_RESULT_PASSED ||
        (check->result == EG_RESULT_UNDETERMINED && !check->required))
        return true;
    const char *after_label = strstr(check->detail, ": ");
    return eg_fail(error, EG_ERROR_UNTRUSTED,
                   "The new record would not pass an inspection. %s Check the lane's signer, its "
                   "State and its trust store.",
                   after_label ? after_label + 2 : check->detail);
}

/* READ RECORD has no offset, so a record that does not fit one answer can never be read back. A
 * longer one that was read shows that the chip gives more than it announced. */
static bool check_length(const EgWriteJob *job, size_t size, GError **error)
{
    size_t capacity = eg_card_response_capacity(job->card);
    bool carried = size <= capacity;
    for (EgRecordFile file = 0; file < EG_RECORDS_COUNT; file++)
        for (guint i = 0; i < records_of(job, file)->len; i++)
            carried |= g_bytes_get_size(records_of(job, file)->pdata[i]) > capacity;
    return carried || eg_fail(error, EG_ERROR_TOO_LONG,
                              "A record of %zu bytes could not be read back, as this chip and "
                              "reader carry %zu. Use a reader with extended-length APDUs.",
                              size, capacity);
}

/* The count of remaining records takes each at its longest (3.8.3). The count of bytes is left
 * alone, since the standard does not say whether it is of the free ones. */
static bool check_room(const EgWriteJob *job, EgRecordFile file, GBytes *record, GError **error)
{
    const EgFileInfo *info = eg_record_file_info(file);
    EgMemory memory;
    if (!check_place(job, file, error) || !check_length(job, g_bytes_get_size(record), error) ||
        !eg_memory_ask(job->card, info->id,
                       EG_MEMORY_REMAINING_RECORDS | EG_MEMORY_EXISTING_RECORDS, &memory, error))
        return false;
    if (memory.existing_records != records_of(job, file)->len)
        return out_of_step(file, error);
    return memory.remaining_records > 0 ||
           eg_fail(error, EG_ERROR_FULL,
                   "%s is full: the chip has no room for another record. Use the paper pages.",
                   info->name);
}

/* `in_doubt` is left true if the chip may hold the record although this failed. */
static bool append(const EgWriteJob *job, EgRecordFile file, GBytes *record, bool *in_doubt,
                   GError **error)
{
    const EgFileInfo *info = eg_record_file_info(file);
    g_autoptr(GError) cause = NULL;
    bool taken = eg_record_append(job->card, info->short_id, eg_span(record), &cause);
    *in_doubt = !eg_error_is(cause, EG_ERROR_FULL) && !eg_error_is(cause, EG_ERROR_DENIED);
    if (!taken)
        return eg_error_pass(error, &cause);
    g_autoptr(GBytes) stored = eg_record_read(
        job->card, info->short_id, records_of(job, file)->len + 1, EG_READ_ONE_RECORD, error);
    if (!stored)
        return false;
    if (!eg_span_starts_with(eg_span(stored), eg_span(record))) /* it may be padded (3.7.2) */
        return eg_fail(error, EG_ERROR_REFUSED,
                       "The new record in %s does not read back as it was written. The chip may "
                       "be faulty; inspect the document by hand.",
                       info->name);
    g_ptr_array_add(records_of(job, file), g_bytes_ref(record));
    *in_doubt = false;
    return true;
}

/* The certificate goes first. Left alone by an interruption, it does no harm and is found again;
 * a record without it would count as forged. */
bool eg_write_begin(EgWriteJob *job, GError **error)
{
    EgRecordFile file = eg_certificates_of(job->application);
    GBytes *certificate = job->new_certificate;
    bool harmless;
    return try_content(job, error) && (!certificate || check_room(job, file, certificate, error)) &&
           eg_write_journal_intent(job, error) &&
           (!certificate || append(job, file, certificate, &harmless, error));
}

bool eg_write_append(EgWriteJob *job, GError **error)
{
    EgRecordFile file = eg_write_file_of(job->kind);
    job->number = records_of(job, file)->len + 1;
    if (!check_room(job, file, job->content, error) || !eg_write_begin(job, error) ||
        !append(job, file, job->content, &job->in_doubt, error))
        return false;
    return eg_write_conclude(
        job, EG_STAMP_WRITTEN, job->number, "The record was written and read back.%s",
        job->number == EG_MAX_RECORDS ? " The chip takes no more of its kind." : "");
}
