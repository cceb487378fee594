/* From bytes on the link to a command and back: lengths, secure messaging, chaining and
 * GET RESPONSE. */
#include "reader/access/messaging.h"
#include "reader/iso7816/tlv.h"
#include "reader/sim/state.h"

enum {
    ANY = -1,
    STATUS_OBJECT = 4,
    UNANNOUNCED_BUFFER = 2048, /* for the commands that carry keys and signatures */
    PROTECTED_PIECE = 100,
};

static EgStatus external_authenticate(EgSim *sim, EgSimCall *call)
{
    return sim->session.protection ? eg_sim_terminal_auth(sim, call) : eg_sim_bac(sim, call);
}

static EgStatus general_authenticate(EgSim *sim, EgSimCall *call)
{
    return sim->session.pace.awaited ? eg_sim_pace_step(sim, call) : eg_sim_ca_step(sim, call);
}

static EgStatus get_response(EgSim *sim, EgSimCall *call)
{
    if (sim->waiting.size == 0)
        return EG_SW_CONDITIONS_NOT_SATISFIED;
    g_autoptr(GBytes) waiting = eg_buffer_finish(&sim->waiting);
    size_t size = MIN(call->room, call->command.expected);
    eg_buffer_put(&call->answer, eg_span_slice(eg_span(waiting), 0, size));
    eg_buffer_put(&sim->waiting, eg_span_from(eg_span(waiting), size));
    if (sim->waiting.size == 0)
        return sim->waiting_status;
    return EG_SW_MORE_DATA | (sim->waiting.size > UINT8_MAX ? 0 : (uint8_t)sim->waiting.size);
}

/* Keeps an answer for GET RESPONSE, and hands out its first `size` bytes. */
static EgStatus give_in_pieces(EgSim *sim, EgBuffer *answer, EgStatus status, size_t size)
{
    eg_buffer_clear(&sim->waiting);
    sim->waiting = *answer;
    sim->waiting_status = status;
    EgSimCall first = {.command.expected = size, .room = size};
    status = get_response(sim, &first);
    *answer = first.answer;
    return status;
}

static const struct {
    EgInstruction instruction;
    int parameters; /* P1 and P2 */
    bool answers;   /* so it needs an Le */
    EgSimCommand *run;
} commands[] = {
    {EG_INS_SELECT, ANY, false, eg_sim_select},
    {EG_INS_READ_BINARY, ANY, true, eg_sim_read_binary},
    {EG_INS_READ_BINARY_ODD, 0, true, eg_sim_read_binary},
    {EG_INS_UPDATE_BINARY_ODD, ANY, false, eg_sim_update_binary},
    {EG_INS_ACTIVATE, 0, false, eg_sim_activate},
    {EG_INS_READ_RECORD, ANY, true, eg_sim_read_record},
    {EG_INS_APPEND_RECORD, ANY, false, eg_sim_append_record},
    {EG_INS_SEARCH_RECORD, 0x00F8, true, eg_sim_search_record},
    {EG_INS_MANAGE_MEMORY, ANY, true, eg_sim_manage_memory},
    {EG_INS_MANAGE_MEMORY_EVEN, ANY, true, eg_sim_manage_memory},
    {EG_INS_GET_CHALLENGE, 0, true, eg_sim_get_challenge},
    {EG_INS_EXTERNAL_AUTHENTICATE, 0, false, external_authenticate},
    {EG_INS_INTERNAL_AUTHENTICATE, 0, true, eg_sim_active_auth},
    {EG_INS_GENERAL_AUTHENTICATE, 0, true, general_authenticate},
    {EG_INS_MANAGE_SECURITY_ENVIRONMENT, 0xC1A4, false, eg_sim_pace_begin},
    {EG_INS_MANAGE_SECURITY_ENVIRONMENT, 0x41A4, false, eg_sim_ca_begin},
    {EG_INS_MANAGE_SECURITY_ENVIRONMENT, 0x41A6, false, eg_sim_ca_by_kat},
    {EG_INS_MANAGE_SECURITY_ENVIRONMENT, 0x81B6, false, eg_sim_choose_authority},
    {EG_INS_MANAGE_SECURITY_ENVIRONMENT, 0x81A4, false, eg_sim_choose_authority},
    {EG_INS_PERFORM_SECURITY_OPERATION, 0x00BE, false, eg_sim_verify_certificate},
    {EG_INS_GET_RESPONSE, 0, true, get_response},
};

static EgStatus dispatch(EgSim *sim, EgSimCall *call)
{
    const EgCommand *command = &call->command;
    bool proprietary =
        command->ins == EG_INS_MANAGE_MEMORY || command->ins == EG_INS_MANAGE_MEMORY_EVEN;
    if (command->ins != EG_INS_UPDATE_BINARY_ODD &&
        (command->cla & ~EG_CLA_CHAINED) != (proprietary ? EG_CLA_PROPRIETARY : 0))
        return EG_SW_CLASS_UNSUPPORTED;
    if (command->ins != EG_INS_GET_RESPONSE)
        eg_buffer_clear(&sim->waiting);
    if (sim->session.pace.awaited && command->ins != EG_INS_GENERAL_AUTHENTICATE &&
        command->ins != EG_INS_GET_RESPONSE)
        return EG_SW_LAST_OF_CHAIN_EXPECTED; /* until a reset (Q18) */

    EgStatus status = EG_SW_INSTRUCTION_UNSUPPORTED;
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        if (commands[i].instruction != command->ins)
            continue;
        status = EG_SW_WRONG_PARAMETERS;
        if (commands[i].parameters == ANY ||
            commands[i].parameters == (command->p1 << 8 | command->p2))
            return commands[i].answers && command->expected == 0 ? EG_SW_WRONG_LENGTH
                                                                 : commands[i].run(sim, call);
    }
    return status;
}

/* Joins a chained command. In PACE the chaining bit links whole commands instead. */
static EgStatus run_chained(EgSim *sim, EgSimCall *call)
{
    eg_buffer_put(&sim->chained, call->command.data);
    call->command.data = eg_buffer_span(&sim->chained);
    bool pace_step =
        sim->session.pace.awaited && eg_tlv_read(&(EgCursor){call->command.data}, &(EgTlv){0});
    bool more = call->command.cla & EG_CLA_CHAINED && !pace_step;
    if (more && sim->settings.buffers.chaining && sim->chained.size < EG_LE_EXTENDED)
        return EG_SW_OK;
    EgStatus status = more ? EG_SW_CHAINING_UNSUPPORTED : dispatch(sim, call);
    eg_buffer_clear(&sim->chained);
    return status;
}

static void end_session(EgSim *sim)
{
    EgSimSession *session = &sim->session;
    if (session->protection)
        session->protection->free(session->protection);
    if (session->next_protection)
        session->next_protection->free(session->next_protection);
    eg_sim_pace_clear(&session->pace);
    eg_sim_authority_clear(&session->latest);
    g_bytes_unref(session->challenge);
    g_bytes_unref(session->chip_id);
    g_bytes_unref(session->ephemeral_key);
    *session = (EgSimSession){0};
    eg_buffer_clear(&sim->chained);
}

void eg_sim_restart(EgSim *sim)
{
    end_session(sim);
    eg_buffer_clear(&sim->waiting);
    sim->file = (EgSimFile){0};
    sim->application = eg_sim_quirk(sim, EG_QUIRK_STARTS_IN_APPLICATION) ? EG_APPLICATION_EMRTD
                                                                         : EG_APPLICATION_MASTER;
}

static GBytes *bare(EgStatus status)
{
    return eg_response_encode(EG_NO_BYTES, status);
}

static GBytes *fatal(EgSim *sim, EgStatus status)
{
    end_session(sim);
    return bare(status);
}

/* The size of the buffer in one direction, as this command may use it. */
static size_t buffer_size(const EgSim *sim, const EgCommand *command, size_t announced,
                          size_t when_short)
{
    bool carries_keys = command->ins == EG_INS_MANAGE_SECURITY_ENVIRONMENT ||
                        command->ins == EG_INS_GENERAL_AUTHENTICATE ||
                        command->ins == EG_INS_PERFORM_SECURITY_OPERATION ||
                        command->ins == EG_INS_EXTERNAL_AUTHENTICATE ||
                        command->ins == EG_INS_INTERNAL_AUTHENTICATE;
    if (eg_sim_quirk(sim, EG_QUIRK_NO_EXTENDED))
        return when_short;
    return MAX(announced ? announced : carries_keys ? UNANNOUNCED_BUFFER : 0, when_short);
}

/* Whether a fault that strikes the nth protected answer is due. */
static bool strikes(EgSim *sim, EgQuirk fault)
{
    bool due = eg_sim_quirk(sim, fault) == sim->session.answers;
    if (due && !eg_sim_quirk(sim, EG_QUIRK_EVERY_SESSION))
        sim->settings.quirks[fault] = 0;
    return due;
}

static GBytes *seal(EgSim *sim, EgSimCall *call, EgStatus status)
{
    bool is_error = status >= EG_SW_AUTHENTICATION_FAILED && status != EG_SW_OK;
    sim->session.answers++;
    if (is_error && eg_sim_quirk(sim, EG_QUIRK_ERRORS_END_SESSION))
        return fatal(sim, status);
    if (strikes(sim, EG_QUIRK_BARE_OK))
        return bare(EG_SW_OK);
    if (is_error && eg_sim_quirk(sim, EG_QUIRK_BARE_ERRORS))
        return bare(status);
    if (eg_sim_quirk(sim, EG_QUIRK_PROTECTED_GET_RESPONSE) && call->answer.size > PROTECTED_PIECE &&
        call->command.ins != EG_INS_GET_RESPONSE)
        status = give_in_pieces(sim, &call->answer, status, PROTECTED_PIECE);

    g_autoptr(GBytes) sealed = eg_messaging_seal_response(
        sim->session.protection, call->command.ins, eg_buffer_span(&call->answer), status);
    g_auto(EgBuffer) objects = {0};
    eg_buffer_put(&objects, eg_span_slice(eg_span(sealed), 0, g_bytes_get_size(sealed) - 2));
    if (strikes(sim, EG_QUIRK_BAD_MAC))
        objects.data[objects.size - 1] ^= 1;
    if (strikes(sim, EG_QUIRK_CUT_ANSWER))
        objects.size = 3;
    return eg_response_encode(eg_buffer_span(&objects), status);
}

static GBytes *answer(EgSim *sim, const EgCommand *wire, size_t field_size)
{
    EgSimSession *session = &sim->session;
    EgSimCall call = {.command = *wire, .room = field_size};
    g_autoptr(GBytes) storage = NULL;
    if (wire->cla & EG_CLA_SECURE) {
        EgStatus fault =
            !session->protection ? EG_SW_SM_OBJECT_WRONG
            : wire->expected < EG_LE_SHORT
                ? EG_SW_WRONG_LENGTH
                : eg_messaging_open_command(session->protection, wire, &call.command, &storage);
        if (fault != EG_SW_OK)
            return fatal(sim, fault);
        call.room =
            eg_protected_capacity(session->protection->block_size, field_size, STATUS_OBJECT);
    } else if (session->protection) {
        end_session(sim); /* Doc 9303 Part 11, 9.8.3 */
    }
    if (eg_sim_quirk(sim, EG_QUIRK_GET_RESPONSE) && call.command.ins != EG_INS_READ_BINARY &&
        call.command.ins != EG_INS_READ_BINARY_ODD && call.command.expected >= EG_LE_SHORT)
        call.room = call.command.expected = UNANNOUNCED_BUFFER;

    EgStatus status = run_chained(sim, &call);
    if (call.answer.size > MIN(call.room, call.command.expected)) {
        eg_buffer_clear(&call.answer);
        status = EG_SW_WRONG_LENGTH;
    }
    GBytes *reply = session->protection ? seal(sim, &call, status)
                                        : eg_response_encode(eg_buffer_span(&call.answer), status);
    eg_buffer_clear(&call.answer);
    if (session->next_protection) {
        if (session->protection)
            session->protection->free(session->protection);
        session->protection = g_steal_pointer(&session->next_protection);
    }
    return reply;
}

GBytes *eg_sim_process(EgSim *sim, EgSpan wire)
{
    if (eg_sim_quirk(sim, EG_QUIRK_ENDLESS))
        return eg_response_encode(EG_BYTES(0), EG_SW_MORE_DATA | 1);
    EgCommand command;
    if (!eg_command_parse(wire, &command))
        return fatal(sim, EG_SW_WRONG_LENGTH);
    const EgCapabilities *buffers = &sim->settings.buffers;
    size_t max_command =
        buffer_size(sim, &command, buffers->max_command, EG_LINK_SHORT.max_command);
    size_t max_response =
        buffer_size(sim, &command, buffers->max_response, EG_LINK_SHORT.max_response);
    if (wire.size > max_command || (command.extended && max_command == EG_LINK_SHORT.max_command))
        return fatal(sim, EG_SW_WRONG_LENGTH);
    size_t field_size = MIN(command.expected, max_response - 2);

    /* A plain GET RESPONSE fetches the rest of an answer that was cut after it was protected. */
    EgSimCall fetch = {.command = command, .room = field_size};
    g_auto(EgResponse) whole = {0};
    if (command.cla == 0 && command.ins == EG_INS_GET_RESPONSE) {
        whole.status = get_response(sim, &fetch);
    } else {
        g_autoptr(GBytes) reply = answer(sim, &command, field_size);
        eg_response_parse(eg_span(reply), &whole);
        eg_buffer_put(&fetch.answer, eg_span(whole.data));
        if (fetch.answer.size > field_size)
            whole.status = give_in_pieces(sim, &fetch.answer, whole.status, field_size);
    }
    g_autoptr(GBytes) data = eg_buffer_finish(&fetch.answer);
    return eg_response_encode(eg_span(data), whole.status);
}
