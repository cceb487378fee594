/* The chip's directories and transparent files (Doc 9303 Part 10, 3.6 and 3.8). */
#include "reader/folder/folder.h"
#include "reader/iso7816/dir.h"
#include "reader/iso7816/tlv.h"
#include "reader/sim/state.h"

enum {
    MAX_SHORT_ID = 30,
    TAG_DATA = 0x53,
    TAG_OFFSET = 0x54,
    TAG_FILE_SIZE = 0xC0,
    SPARE_BYTES = 40,
};

static bool names(const EgSim *sim, const EgFileInfo *info, unsigned id)
{
    return info->application == sim->application &&
           id == (id <= MAX_SHORT_ID ? info->short_id : info->id);
}

EgSimFile eg_sim_find(const EgSim *sim, unsigned id)
{
    for (EgFile file = 0; file < EG_FILE_COUNT; file++)
        if (sim->document->files[file] && names(sim, eg_file_info(file), id))
            return (EgSimFile){EG_SIM_TRANSPARENT, file};
    for (EgRecordFile file = 0; file < EG_RECORDS_COUNT; file++)
        if (names(sim, eg_record_file_info(file), id))
            return (EgSimFile){EG_SIM_RECORDS, file};
    for (unsigned number = 1; number <= EG_MAX_BIOMETRICS; number++)
        if (sim->application == EG_APPLICATION_BIOMETRICS && id == EG_BIOMETRICS_ID(number) &&
            (number <= sim->settings.biometrics_files || sim->document->biometrics[number - 1]))
            return (EgSimFile){EG_SIM_BIOMETRIC, number};
    return (EgSimFile){EG_SIM_NO_FILE, 0};
}

static bool is_open(const EgSim *sim)
{
    return sim->session.protection || (!sim->settings.bac && !sim->settings.pace);
}

bool eg_sim_may_read(const EgSim *sim, EgSimFile file)
{
    EgRights rights = sim->session.rights;
    if (file.kind == EG_SIM_RECORDS)
        return eg_rights_may_read_records(rights, file.which);
    if (file.kind == EG_SIM_BIOMETRIC)
        return sim->document->biometrics[file.which - 1]
                   ? eg_rights_may_read_biometric(rights, file.which)
                   : eg_rights_may_write_biometric(rights, file.which);
    if (file.which == EG_FILE_CARD_SECURITY)
        return sim->session.access == EG_ACCESS_PACE;
    if (file.which == EG_FILE_DIR && eg_sim_quirk(sim, EG_QUIRK_DIR_NEEDS_SESSION))
        return is_open(sim);
    return eg_file_info(file.which)->application == EG_APPLICATION_MASTER ||
           (is_open(sim) && eg_rights_may_read_file(rights, file.which));
}

static EgStatus make_current(EgSim *sim, unsigned id)
{
    if (sim->application == EG_APPLICATION_EMRTD && !is_open(sim))
        return EG_SW_SECURITY_NOT_SATISFIED;
    EgSimFile file = eg_sim_find(sim, id);
    if (file.kind == EG_SIM_NO_FILE)
        return EG_SW_FILE_NOT_FOUND;
    if (!eg_sim_may_read(sim, file))
        return EG_SW_SECURITY_NOT_SATISFIED;
    sim->file = file;
    return EG_SW_OK;
}

static EgStatus enter(EgSim *sim, EgApplication application)
{
    if (!eg_rights_may_select(sim->session.rights, application))
        return EG_SW_SECURITY_NOT_SATISFIED;
    sim->application = application;
    sim->file = (EgSimFile){0};
    return EG_SW_OK;
}

static EgStatus select_application(EgSim *sim, EgSpan id)
{
    EgDir dir = {0};
    eg_dir_parse(eg_document_file(sim->document, EG_FILE_DIR), &dir, NULL);
    for (EgApplication application = EG_APPLICATION_EMRTD; application < EG_APPLICATION_COUNT;
         application++)
        if (eg_span_equal(id, eg_application_id(application)) &&
            (application == EG_APPLICATION_EMRTD || eg_dir_has(&dir, id)))
            return enter(sim, application);
    return EG_SW_FILE_NOT_FOUND;
}

static EgStatus select_master_file(EgSim *sim, bool named)
{
    if (eg_sim_quirk(sim, EG_QUIRK_SELECT_MF))
        return (EgStatus)eg_sim_quirk(sim, EG_QUIRK_SELECT_MF);
    if (eg_sim_quirk(sim, EG_QUIRK_SELECT_MF_NAMED))
        return named ? (EgStatus)eg_sim_quirk(sim, EG_QUIRK_SELECT_MF_NAMED)
                     : enter(sim, EG_APPLICATION_MASTER);
    if (!named && eg_sim_quirk(sim, EG_QUIRK_STARTS_IN_APPLICATION))
        return EG_SW_OK; /* and stays where it is (Q11) */
    return enter(sim, EG_APPLICATION_MASTER);
}

EgStatus eg_sim_select(EgSim *sim, EgSimCall *call)
{
    const EgCommand *command = &call->command;
    bool wants_answer = command->p2 != 0x0C;
    if (wants_answer != (bool)eg_sim_quirk(sim, EG_QUIRK_SELECT_NEEDS_ANSWER))
        return EG_SW_WRONG_PARAMETERS;
    if (wants_answer != (command->expected > 0)) /* Q12 */
        return EG_SW_WRONG_LENGTH;
    if (command->p1 == 0x04)
        return select_application(sim, command->data);
    if (command->p1 == 0 &&
        (command->data.size == 0 || eg_span_equal(command->data, EG_BYTES(0x3F, 0))))
        return select_master_file(sim, command->data.size > 0);
    if (command->p1 != (eg_sim_quirk(sim, EG_QUIRK_SELECT_BY_ANY_ID) ? 0x00 : 0x02))
        return EG_SW_WRONG_PARAMETERS;
    uint32_t id;
    if (command->data.size != 2 || !eg_span_to_uint(command->data, &id))
        return EG_SW_WRONG_LENGTH;
    return id > MAX_SHORT_ID ? make_current(sim, id) : EG_SW_FILE_NOT_FOUND;
}

EgSpan eg_sim_biometric(const EgSim *sim, unsigned number)
{
    GBytes *activated = sim->document->biometrics[number - 1];
    return activated ? eg_span(activated) : eg_buffer_span(&sim->drafts[number - 1]);
}

static EgStatus locate(EgSim *sim, const EgCommand *command, uint32_t *offset)
{
    *offset = (uint32_t)(command->p1 << 8 | command->p2);
    if (command->ins == EG_INS_READ_BINARY_ODD) {
        if (!eg_tlv_expect_uint(&(EgCursor){command->data}, TAG_OFFSET, offset))
            return EG_SW_WRONG_DATA;
    } else if (command->data.size > 0) {
        return EG_SW_WRONG_LENGTH;
    } else if (command->p1 & 0x80) {
        *offset = command->p2;
        if (eg_sim_quirk(sim, EG_QUIRK_NO_SHORT_IDS))
            return (EgStatus)eg_sim_quirk(sim, EG_QUIRK_NO_SHORT_IDS);
        EgStatus status =
            command->p1 & 0x60 ? EG_SW_WRONG_PARAMETERS : make_current(sim, command->p1 & 0x1FU);
        if (status != EG_SW_OK)
            return status;
    }
    if (sim->file.kind == EG_SIM_NO_FILE)
        return EG_SW_NO_CURRENT_FILE;
    if (sim->file.kind == EG_SIM_RECORDS)
        return EG_SW_WRONG_FILE_STRUCTURE;
    return eg_sim_may_read(sim, sim->file) ? EG_SW_OK : EG_SW_SECURITY_NOT_SATISFIED;
}

EgStatus eg_sim_read_binary(EgSim *sim, EgSimCall *call)
{
    uint32_t offset;
    EgStatus status = locate(sim, &call->command, &offset);
    if (status != EG_SW_OK)
        return status;
    size_t asked = call->command.expected;
    unsigned limit = eg_sim_quirk(sim, EG_QUIRK_READ_LIMIT);
    if (limit && asked > limit)
        return eg_sim_quirk(sim, EG_QUIRK_NAMES_READ_LIMIT) ? EG_SW_WRONG_LE | (uint8_t)limit
                                                            : EG_SW_WRONG_LENGTH;
    if (eg_sim_quirk(sim, EG_QUIRK_EMPTY_READS) && asked > eg_sim_quirk(sim, EG_QUIRK_EMPTY_READS))
        return EG_SW_OK;

    g_auto(EgBuffer) file = {0};
    eg_buffer_put(&file, sim->file.kind == EG_SIM_BIOMETRIC
                             ? eg_sim_biometric(sim, sim->file.which)
                             : eg_document_file(sim->document, sim->file.which));
    eg_buffer_grow(&file, eg_sim_quirk(sim, EG_QUIRK_SPARE_BYTES) ? SPARE_BYTES : 0);
    if (offset >= file.size)
        return EG_SW_WRONG_OFFSET;

    bool odd = call->command.ins == EG_INS_READ_BINARY_ODD;
    size_t size = MIN(asked, call->room);
    if (odd)
        size -= MIN(size, size > UINT8_MAX + 3U ? 4U : size > 0x7FU + 2 ? 3U : 2U);
    if (eg_sim_quirk(sim, EG_QUIRK_SHORT_READS))
        size = MIN(size, eg_sim_quirk(sim, EG_QUIRK_SHORT_READS));
    bool past_end = offset + size > file.size;
    if (past_end && eg_sim_quirk(sim, EG_QUIRK_OVERREAD) > EG_SW_END_OF_FILE)
        return (EgStatus)eg_sim_quirk(sim, EG_QUIRK_OVERREAD);

    eg_buffer_put(&call->answer, eg_span_slice(eg_buffer_span(&file), offset, size));
    if (odd)
        eg_tlv_wrap(&call->answer, 0, TAG_DATA);
    bool wants_all = asked == EG_LE_SHORT || asked == EG_LE_EXTENDED;
    return past_end && (!wants_all || eg_sim_quirk(sim, EG_QUIRK_OVERREAD)) ? EG_SW_END_OF_FILE
                                                                            : EG_SW_OK;
}

static EgStatus check_writable(const EgSim *sim)
{
    if (sim->file.kind == EG_SIM_NO_FILE)
        return EG_SW_NO_CURRENT_FILE;
    bool writable = sim->file.kind == EG_SIM_BIOMETRIC &&
                    !sim->document->biometrics[sim->file.which - 1] &&
                    eg_rights_may_write_biometric(sim->session.rights, sim->file.which);
    return writable ? EG_SW_OK : EG_SW_SECURITY_NOT_SATISFIED;
}

EgStatus eg_sim_update_binary(EgSim *sim, EgSimCall *call)
{
    const EgCommand *command = &call->command;
    unsigned id = (unsigned)(command->p1 << 8 | command->p2);
    EgStatus status = id ? make_current(sim, id) : EG_SW_OK;
    if (status == EG_SW_OK)
        status = check_writable(sim);
    if (status != EG_SW_OK)
        return status;

    EgCursor cursor = {command->data};
    uint32_t offset;
    uint32_t file_size = 0;
    EgSpan piece;
    if (!eg_tlv_expect_uint(&cursor, TAG_OFFSET, &offset) ||
        !eg_tlv_expect(&cursor, TAG_DATA, &piece))
        return EG_SW_WRONG_DATA;
    bool sized = eg_tlv_expect_uint(&cursor, TAG_FILE_SIZE, &file_size);
    if (command->cla != (sized ? EG_CLA_PROPRIETARY : 0))
        return EG_SW_CLASS_UNSUPPORTED;
    if (!eg_cursor_done(&cursor) || (sized && eg_sim_quirk(sim, EG_QUIRK_NO_FILE_SIZE)))
        return EG_SW_WRONG_DATA;
    if (MAX(file_size, offset + piece.size) > sim->settings.file_space)
        return EG_SW_FILE_FULL;

    /* Writing starts at 0, and goes on without a gap or an overlap. */
    EgBuffer *draft = &sim->drafts[sim->file.which - 1];
    if (offset == 0)
        eg_buffer_clear(draft);
    if (offset != draft->size)
        return EG_SW_WRONG_OFFSET;
    eg_buffer_put(draft, piece);
    return EG_SW_OK;
}

EgStatus eg_sim_activate(EgSim *sim, EgSimCall *call)
{
    EgStatus status = call->command.data.size || call->command.expected ? EG_SW_WRONG_LENGTH
                                                                        : check_writable(sim);
    if (status != EG_SW_OK)
        return status;
    unsigned number = sim->file.which;
    if (!eg_folder_save_biometric(sim->folder, number, eg_sim_biometric(sim, number), NULL))
        return EG_SW_MEMORY_FAILURE;
    sim->document->biometrics[number - 1] = eg_buffer_finish(&sim->drafts[number - 1]);
    return EG_SW_OK;
}
