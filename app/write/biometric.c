/* An additional biometric (Doc 9303 Part 10, 3.8 and 5.3). Until ACTIVATE, a file can be written
 * over, so an interrupted write starts again in the same file. */
#include "app/write/job.h"

#include "reader/iso7816/binary.h"
#include "reader/iso7816/records.h"
#include "reader/iso7816/select.h"
#include "reader/lds/country.h"

typedef struct {
    unsigned number;
    EgSpan data;
} Request;

/* Without the right to read it later, a repeat could not be recognised. */
static bool may_write(const EgWriteJob *job, unsigned number)
{
    EgRights rights = eg_crossing_rights(job->crossing);
    return eg_rights_may_write_biometric(rights, number) &&
           eg_rights_may_read_biometric(rights, number);
}

static GBytes *read_file(const EgWriteJob *job, unsigned number, GError **error)
{
    EgBinaryRead request = {.id = EG_BIOMETRICS_ID(number), .limit = EG_MAX_FILE_SIZE};
    return eg_binary_read(job->card, &request, error);
}

/* Leaves the file selected. What an interrupted write left in it is room too. */
static bool check_room(const EgWriteJob *job, unsigned number, GError **error)
{
    size_t size = g_bytes_get_size(job->content);
    EgMemory memory;
    if (!eg_memory_ask(job->card, EG_BIOMETRICS_ID(number), EG_MEMORY_BYTES, &memory, error))
        return false;
    g_autoptr(GError) cause = NULL;
    g_autoptr(GBytes) draft = memory.bytes < size ? read_file(job, number, &cause) : NULL;
    if (cause && !eg_error_is_refusal(cause))
        return eg_error_pass(error, &cause);
    size_t room = memory.bytes + eg_span(draft).size;
    return room >= size ||
           eg_fail(error, EG_ERROR_FULL,
                   "EF.Biometrics%u has room for %zu bytes, and the signed data takes %zu. Make "
                   "the data smaller.",
                   number, room, size);
}

static bool choose_file(EgWriteJob *job, unsigned wanted, GError **error)
{
    g_autoptr(GError) obstacle = NULL;
    bool allowed = false;
    for (unsigned number = 1; number <= EG_MAX_BIOMETRICS; number++) {
        if ((wanted && number != wanted) || !may_write(job, number))
            continue;
        allowed = true;
        if (job->report->document->biometrics[number - 1])
            continue;
        g_autoptr(GError) cause = NULL;
        if (check_room(job, number, &cause)) {
            job->number = number;
            return true;
        }
        if (eg_error_is(cause, EG_ERROR_NOT_FOUND)) /* files are made from number 1 on */
            break;
        if (!eg_error_is(cause, EG_ERROR_FULL))
            return eg_error_pass(error, &cause);
        g_clear_error(&obstacle);
        obstacle = g_steal_pointer(&cause);
    }
    if (obstacle)
        return eg_error_pass(error, &obstacle);
    if (!allowed)
        return eg_fail(error, EG_ERROR_DENIED,
                       "The terminal's certificates give no right to write and read such a "
                       "biometric file. Ask the document verifier for both rights.");
    return wanted ? eg_fail(error, EG_ERROR_FULL,
                            "EF.Biometrics%u is taken, or the chip has no such file. Let egate "
                            "choose the file.",
                            wanted)
                  : eg_fail(error, EG_ERROR_FULL, "The chip has no biometric file that is free.");
}

/* An interruption may have left the file whole but open to change, and no command tells that but
 * ACTIVATE itself, which an activated file refuses (table 92). */
static bool complete(EgWriteJob *job, unsigned number, GError **error)
{
    g_autoptr(GError) cause = NULL;
    job->number = number;
    job->content = g_bytes_ref(job->report->document->biometrics[number - 1]);
    if (may_write(job, number)) {
        if (!eg_write_select(job, error) ||
            !eg_select_file(job->card, EG_BIOMETRICS_ID(number), error) ||
            !eg_write_journal_intent(job, error))
            return false;
        if (eg_binary_activate(job->card, &cause))
            return eg_write_conclude(job, EG_STAMP_WRITTEN, number,
                                     "The file was on the chip, and is now activated.");
        job->in_doubt = !eg_error_is_refusal(cause);
        if (job->in_doubt)
            return eg_error_pass(error, &cause);
    }
    return eg_write_conclude(job, EG_STAMP_ALREADY_PRESENT, number,
                             "The chip holds this data, so it was not written again.");
}

static bool store(EgWriteJob *job, GError **error)
{
    if (job->new_certificate && !eg_select_file(job->card, EG_BIOMETRICS_ID(job->number), error))
        return false;
    job->in_doubt = true;
    if (!eg_binary_write(job->card, eg_span(job->content), error))
        return false;
    g_autoptr(GBytes) stored = read_file(job, job->number, error);
    if (!stored)
        return false;
    if (!g_bytes_equal(stored, job->content))
        return eg_fail(error, EG_ERROR_REFUSED,
                       "The file does not read back as it was written, and was not activated.");
    if (!eg_binary_activate(job->card, error))
        return false;
    job->in_doubt = false;
    job->report->document->biometrics[job->number - 1] = g_steal_pointer(&stored);
    return eg_write_conclude(job, EG_STAMP_WRITTEN, job->number,
                             "The file was written, read back and activated.");
}

static bool write_file(EgWriteJob *job, const void *data, GError **error)
{
    const Request *request = data;
    if (request->number > EG_MAX_BIOMETRICS || request->data.size == 0 ||
        request->data.size > EG_MAX_BIOMETRIC_DATA)
        return eg_fail(error, EG_ERROR_USAGE,
                       "A biometric has 1 to %zu bytes, and its file a number up to %u.",
                       EG_MAX_BIOMETRIC_DATA, EG_MAX_BIOMETRICS);
    if (!eg_write_open_signer(job, error))
        return false;
    const GArray *files = job->report->findings->biometrics;
    for (guint i = 0; i < files->len; i++) {
        const EgBiometricFinding *found = &g_array_index(files, EgBiometricFinding, i);
        if (eg_span_equal(found->biometric.data, request->data) &&
            eg_state_equal(found->state, job->policy.state))
            return complete(job, found->number, error);
    }
    if (!eg_write_place_signer(job, error))
        return false;
    job->content = eg_biometric_build(request->data, &job->sealing, error);
    return job->content && choose_file(job, request->number, error) && eg_write_begin(job, error) &&
           store(job, error);
}

void eg_write_biometric(EgCrossing *crossing, const char *id, unsigned number, EgSpan data)
{
    eg_write_run(crossing, id, EG_STAMP_BIOMETRIC, write_file, &(Request){number, data});
}
