/* Reading the LDS2 applications (Doc 9303 Part 10, section 5). */
#include "app/crossing/state.h"

#include "reader/iso7816/records.h"
#include "reader/iso7816/select.h"
#include "reader/iso7816/tlv.h"
#include "reader/lds/lds2.h"

static bool too_large(EgRecordFile file, GError **error)
{
    return eg_fail(error, EG_ERROR_LIMIT,
                   "%s is past the limit of %u records of %zu bytes. Inspect the document by hand.",
                   eg_record_file_info(file)->name, EG_MAX_RECORDS, EG_MAX_RECORD_SIZE);
}

static bool keep(GPtrArray *records, EgRecordFile file, EgSpan record, GError **error)
{
    if (records->len >= EG_MAX_RECORDS || record.size > EG_MAX_RECORD_SIZE)
        return too_large(file, error);
    g_ptr_array_add(records, eg_bytes_new(record));
    return true;
}

/* A record of another shape is read alone and kept as it is, for verify/ to judge. */
static bool read_odd_record(EgCard *card, GPtrArray *records, EgRecordFile file, GError **error)
{
    g_autoptr(GBytes) record = eg_record_read(card, eg_record_file_info(file)->short_id,
                                              records->len + 1, EG_READ_ONE_RECORD, error);
    if (!record)
        return false;
    size_t size = g_bytes_get_size(record);
    if (size >= eg_card_response_capacity(card) && size <= EG_MAX_RECORD_SIZE)
        return eg_fail(
            error, EG_ERROR_REFUSED,
            "A record is longer than the %zu bytes that this chip and reader carry. Use a "
            "reader with extended-length APDUs.",
            size);
    return keep(records, file, eg_span(record), error);
}

/* Each answer holds as many records as fit. The chip's "record not found" ends the file, unless
 * that has cost a session: then the records are counted first. */
static bool read_file(EgCrossing *crossing, EgRecordFile file, GError **error)
{
    const EgFileInfo *info = eg_record_file_info(file);
    GPtrArray *records = crossing->report->document->records[file];
    EgMemory memory = {.existing_records = EG_MAX_RECORDS};
    if (crossing->setbacks.record_losses[info->application] > 0 &&
        !eg_memory_ask(crossing->card, info->id, EG_MEMORY_EXISTING_RECORDS, &memory, error))
        return false;

    while (records->len < MIN(memory.existing_records, EG_MAX_RECORDS)) {
        unsigned before = records->len;
        g_autoptr(GError) cause = NULL;
        g_autoptr(GBytes) answer = eg_record_read(crossing->card, info->short_id, before + 1,
                                                  EG_READ_RECORDS_ONWARD, &cause);
        if (!answer)
            return eg_error_is(cause, EG_ERROR_NOT_FOUND) || eg_error_pass(error, &cause);
        EgCursor cursor = {eg_span(answer)};
        for (EgSpan record; eg_records_next(file, &cursor, &record);)
            if (!keep(records, file, record, error))
                return false;
        if (records->len == before && !read_odd_record(crossing->card, records, file, error))
            return false;
        eg_crossing_progress(crossing, 0);
    }
    return true;
}

/* A chip may pad an interrupted write to full length. A whole file ends with the number of its
 * certificate, which is never 00 or FF. */
static bool is_whole_biometric(EgSpan file)
{
    size_t size = 0;
    return eg_tlv_size(file, &size) && size == file.size && file.data[0] != 0 &&
           file.data[size - 1] != 0 && file.data[size - 1] != UINT8_MAX;
}

/* The issuer creates the files from number 1 on. An empty or half-written one holds nothing. */
static bool read_biometrics(EgCrossing *crossing, GError **error)
{
    for (unsigned number = 1; number <= EG_MAX_BIOMETRICS; number++) {
        if (!eg_rights_may_read_biometric(crossing->session.rights, number))
            continue;
        EgBinaryRead request = {.id = EG_BIOMETRICS_ID(number), .limit = EG_MAX_FILE_SIZE};
        g_autoptr(GError) cause = NULL;
        g_autoptr(GBytes) content = eg_binary_read(crossing->card, &request, &cause);
        if (eg_error_is(cause, EG_ERROR_NOT_FOUND))
            break;
        if (!content && !eg_error_is(cause, EG_ERROR_DENIED))
            return eg_error_pass(error, &cause);
        if (is_whole_biometric(eg_span(content)))
            crossing->report->document->biometrics[number - 1] = g_steal_pointer(&content);
    }
    return true;
}

static void discard(EgDocument *document, EgApplication application)
{
    for (EgRecordFile file = 0; file < EG_RECORDS_COUNT; file++)
        if (eg_record_file_info(file)->application == application)
            g_ptr_array_set_size(document->records[file], 0);
    for (size_t i = 0; application == EG_APPLICATION_BIOMETRICS && i < EG_MAX_BIOMETRICS; i++)
        eg_bytes_clear(&document->biometrics[i]);
}

static bool read_application(EgCrossing *crossing, EgApplication application, GError **error)
{
    for (EgRecordFile file = 0; file < EG_RECORDS_COUNT; file++)
        if (eg_record_file_info(file)->application == application &&
            !eg_rights_may_read_records(crossing->session.rights, file))
            return eg_fail(error, EG_ERROR_DENIED,
                           "The terminal's certificates give no right to read %s. Ask the document "
                           "verifier for that right.",
                           eg_record_file_info(file)->name);
    if (crossing->setbacks.record_losses[application] >= EG_STRIKES)
        return eg_fail(error, EG_ERROR_REFUSED, "The chip ends the session when it is read.");
    if (!eg_select_application(crossing->card, eg_application_id(application), error))
        return false;
    for (EgRecordFile file = 0; file < EG_RECORDS_COUNT; file++)
        if (eg_record_file_info(file)->application == application &&
            !read_file(crossing, file, error))
            return false;
    return application != EG_APPLICATION_BIOMETRICS || read_biometrics(crossing, error);
}

bool eg_step_read_records(EgCrossing *crossing, GError **error)
{
    /* Travel comes last, so that a stamp finds its application selected. */
    static const EgApplication order[] = {EG_APPLICATION_BIOMETRICS, EG_APPLICATION_VISA,
                                          EG_APPLICATION_TRAVEL};
    EgEvidence *evidence = &crossing->report->evidence;
    for (size_t i = 0; i < G_N_ELEMENTS(order); i++)
        discard(crossing->report->document, order[i]);

    for (size_t i = 0; i < G_N_ELEMENTS(order) && evidence->terminal_authenticated; i++) {
        EgApplication application = order[i];
        g_autoptr(GError) cause = NULL;
        if (!evidence->offered[application])
            continue;
        evidence->read[application] = read_application(crossing, application, &cause);
        if (evidence->read[application])
            continue;
        discard(crossing->report->document, application);
        if (eg_error_is(cause, EG_ERROR_SESSION_LOST)) {
            crossing->setbacks.record_losses[application]++;
            eg_crossing_learn(crossing);
        }
        if (!eg_error_is_refusal(cause))
            return eg_error_pass(error, &cause);
        /* The last reason stands, since travel records matter most. */
        evidence->lds2_closed[0] = '\0';
        eg_crossing_close_lds2(crossing, "The %s stayed closed. %s",
                               eg_application_name(application), cause->message);
    }
    return true;
}
