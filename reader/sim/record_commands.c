/* The chip's record files (Doc 9303 Part 10, 3.7 and 3.8.3). */
#include "reader/folder/folder.h"
#include "reader/iso7816/records.h"
#include "reader/iso7816/tlv.h"
#include "reader/sim/state.h"

#include <string.h>

enum {
    TAG_FILE = 0x51
};

/* With every field at the length that tables 83, 86 and 90 allow. */
static size_t longest_record(EgRecordFile file)
{
    if (file == EG_RECORDS_ENTRIES || file == EG_RECORDS_EXITS)
        return 400;
    return file == EG_RECORDS_VISAS ? 720 : 930;
}

static size_t free_bytes(const EgSim *sim, EgSimFile file)
{
    size_t used = file.kind == EG_SIM_BIOMETRIC ? eg_sim_biometric(sim, file.which).size : 0;
    for (unsigned i = 1;
         file.kind == EG_SIM_RECORDS && i <= sim->document->records[file.which]->len; i++)
        used += eg_document_record(sim->document, file.which, i).size;
    return sim->settings.file_space - MIN(used, sim->settings.file_space);
}

static size_t free_places(const EgSim *sim, EgRecordFile file)
{
    size_t most = sim->settings.max_records;
    if (file == EG_RECORDS_BIOMETRICS_CERTIFICATES)
        most = MIN(most, EG_MAX_BIOMETRICS);
    return most - MIN(most, sim->document->records[file]->len);
}

/* Finds a record file, where an id of 0 is the current one, and makes it current. */
static EgStatus open_records(EgSim *sim, unsigned id, bool to_append)
{
    EgSimFile file = id ? eg_sim_find(sim, id) : sim->file;
    if (file.kind == EG_SIM_NO_FILE)
        return id ? EG_SW_FILE_NOT_FOUND : EG_SW_NO_CURRENT_FILE;
    if (file.kind != EG_SIM_RECORDS)
        return EG_SW_WRONG_FILE_STRUCTURE;
    if (!(to_append ? eg_rights_may_append(sim->session.rights, file.which)
                    : eg_sim_may_read(sim, file)))
        return EG_SW_SECURITY_NOT_SATISFIED;
    sim->file = file;
    return EG_SW_OK;
}

EgStatus eg_sim_read_record(EgSim *sim, EgSimCall *call)
{
    const EgCommand *command = &call->command;
    EgRecordRange range = command->p2 & 7;
    if (command->p1 == 0 || (range != EG_READ_ONE_RECORD && range != EG_READ_RECORDS_ONWARD))
        return EG_SW_WRONG_PARAMETERS;
    EgStatus status =
        command->data.size ? EG_SW_WRONG_LENGTH : open_records(sim, command->p2 >> 3U, false);
    if (status != EG_SW_OK)
        return status;
    unsigned last = sim->document->records[sim->file.which]->len;
    if (command->p1 > last)
        return EG_SW_RECORD_NOT_FOUND;
    if (range == EG_READ_ONE_RECORD || eg_sim_quirk(sim, EG_QUIRK_ONE_RECORD))
        last = command->p1;

    size_t room = MIN(call->room, command->expected);
    for (unsigned number = command->p1; number <= last && call->answer.size < room; number++)
        eg_buffer_put(&call->answer, eg_document_record(sim->document, sim->file.which, number));
    call->answer.size = MIN(call->answer.size, room);
    return EG_SW_OK;
}

EgStatus eg_sim_append_record(EgSim *sim, EgSimCall *call)
{
    const EgCommand *command = &call->command;
    if (command->p1 != 0 || (command->p2 & 7) != 0)
        return EG_SW_WRONG_PARAMETERS;
    EgStatus status = open_records(sim, command->p2 >> 3U, true);
    if (status != EG_SW_OK)
        return status;
    EgRecordFile file = sim->file.which;
    if (command->expected || command->data.size == 0 || command->data.size > longest_record(file))
        return EG_SW_WRONG_LENGTH;
    if (free_places(sim, file) == 0 || command->data.size > free_bytes(sim, sim->file))
        return EG_SW_FILE_FULL;

    GPtrArray *records = sim->document->records[file];
    if (!eg_folder_save_record(sim->folder, file, records->len + 1, command->data, NULL))
        return EG_SW_MEMORY_FAILURE;
    g_ptr_array_add(records, eg_bytes_new(command->data));
    return EG_SW_OK;
}

typedef struct {
    EgSpan file;
    uint32_t mode;
    uint32_t offset;
    uint32_t width;
    EgSpan wanted;
} Search;

static bool parse_search(EgSpan data, Search *search)
{
    EgCursor all, configuration, window, string;
    return eg_tlv_expect(&(EgCursor){data}, 0x7F76, &all.rest) &&
           eg_tlv_expect(&all, TAG_FILE, &search->file) &&
           eg_tlv_expect(&all, 0xA1, &configuration.rest) &&
           eg_tlv_expect_uint(&configuration, 0x80, &search->mode) &&
           (search->mode == 0x00 || search->mode == 0x30) &&
           eg_tlv_expect(&configuration, 0xB0, &window.rest) &&
           eg_tlv_expect_uint(&window, EG_TAG_INTEGER, &search->offset) &&
           eg_tlv_expect_uint(&window, EG_TAG_INTEGER, &search->width) &&
           eg_tlv_expect(&all, 0xA3, &string.rest) && eg_tlv_expect(&string, 0xB1, &string.rest) &&
           eg_tlv_expect(&string, 0x81, &search->wanted) && search->wanted.size > 0 &&
           eg_cursor_done(&all);
}

EgStatus eg_sim_search_record(EgSim *sim, EgSimCall *call)
{
    Search search;
    uint32_t id;
    if (!parse_search(call->command.data, &search) || !eg_span_to_uint(search.file, &id) || id == 0)
        return EG_SW_WRONG_DATA;
    EgStatus status = open_records(sim, id, false);
    if (status != EG_SW_OK)
        return status;

    g_auto(EgBuffer) hits = {0};
    for (unsigned number = 1; number <= sim->document->records[sim->file.which]->len; number++) {
        EgSpan record = eg_document_record(sim->document, sim->file.which, number);
        EgSpan window =
            eg_span_slice(record, search.offset, search.width ? search.width : record.size);
        if ((search.mode == 0 || hits.size == 0) && window.size > 0 &&
            memmem(window.data, window.size, search.wanted.data, search.wanted.size))
            eg_tlv_put_uint(&hits, EG_TAG_INTEGER, number);
    }
    if (hits.size == 0)
        return EG_SW_END_OF_FILE;
    eg_tlv_put(&call->answer, TAG_FILE, search.file);
    eg_buffer_put(&call->answer, eg_buffer_span(&hits));
    eg_tlv_wrap(&call->answer, 0, 0x7F76);
    return EG_SW_OK;
}

EgStatus eg_sim_manage_memory(EgSim *sim, EgSimCall *call)
{
    const EgCommand *command = &call->command;
    if (command->ins !=
        (eg_sim_quirk(sim, EG_QUIRK_FMM_EVEN) ? EG_INS_MANAGE_MEMORY_EVEN : EG_INS_MANAGE_MEMORY))
        return EG_SW_INSTRUCTION_UNSUPPORTED;
    if (command->p1 > 1 || command->p2 > 7)
        return EG_SW_WRONG_PARAMETERS;
    EgSimFile file = sim->file;
    if (command->p1 == 1) {
        EgSpan name;
        uint32_t id;
        if (!eg_tlv_expect(&(EgCursor){command->data}, TAG_FILE, &name) ||
            !eg_span_to_uint(name, &id))
            return EG_SW_WRONG_DATA;
        file = eg_sim_find(sim, name.size == 1 ? id >> 3 : id); /* table 25 */
    }
    if (file.kind == EG_SIM_NO_FILE)
        return EG_SW_FILE_NOT_FOUND;
    if (file.kind == EG_SIM_TRANSPARENT ||
        (file.kind == EG_SIM_BIOMETRIC && command->p2 > EG_MEMORY_BYTES))
        return EG_SW_WRONG_FILE_STRUCTURE;
    if (!eg_sim_may_read(sim, file))
        return EG_SW_SECURITY_NOT_SATISFIED;
    sim->file = file;

    size_t bytes = free_bytes(sim, file);
    if (command->p2 & EG_MEMORY_BYTES)
        eg_tlv_put_uint(&call->answer, 0x81, (uint32_t)bytes);
    if (command->p2 & EG_MEMORY_REMAINING_RECORDS)
        eg_tlv_put_uint(
            &call->answer, 0x82,
            (uint32_t)MIN(free_places(sim, file.which), bytes / longest_record(file.which)));
    if (command->p2 & EG_MEMORY_EXISTING_RECORDS)
        eg_tlv_put_uint(&call->answer, 0x83, sim->document->records[file.which]->len);
    eg_tlv_wrap(&call->answer, 0, 0x7F78);
    return EG_SW_OK;
}
