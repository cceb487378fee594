#include "reader/iso7816/apdu.h"

#include "reader/base/error.h"
#include "reader/iso7816/names.h"

bool eg_command_is_extended(const EgCommand *command)
{
    return command->extended || command->data.size > UINT8_MAX || command->expected > EG_LE_SHORT;
}

GBytes *eg_command_encode(const EgCommand *command)
{
    g_assert(command->data.size <= UINT16_MAX && command->expected <= EG_LE_EXTENDED);
    size_t width = eg_command_is_extended(command) ? 2 : 1;
    g_auto(EgBuffer) wire = {0};
    eg_buffer_put(&wire, EG_BYTES(command->cla, command->ins, command->p1, command->p2));
    if (width == 2 && (command->data.size > 0 || command->expected > 0))
        eg_buffer_put_byte(&wire, 0);
    if (command->data.size > 0) {
        eg_buffer_put_uint(&wire, width, command->data.size);
        eg_buffer_put(&wire, command->data);
    }
    if (command->expected > 0)
        eg_buffer_put_uint(&wire, width, command->expected); /* the largest wraps to zeros */
    return eg_buffer_finish(&wire);
}

bool eg_command_parse(EgSpan wire, EgCommand *command)
{
    EgCursor cursor = {wire};
    EgSpan header;
    if (!eg_cursor_take(&cursor, 4, &header))
        return false;
    *command = (EgCommand){
        .cla = header.data[0], .ins = header.data[1], .p1 = header.data[2], .p2 = header.data[3]};
    command->extended = cursor.rest.size >= 3 && cursor.rest.data[0] == 0;
    size_t width = command->extended ? 2 : 1;
    eg_cursor_skip(&cursor, width - 1);

    uint32_t length = 0;
    if (cursor.rest.size > width && (!eg_cursor_uint(&cursor, width, &length) || length == 0 ||
                                     !eg_cursor_take(&cursor, length, &command->data)))
        return false;
    if (eg_cursor_uint(&cursor, width, &length))
        command->expected = length ? length : command->extended ? EG_LE_EXTENDED : EG_LE_SHORT;
    return eg_cursor_done(&cursor);
}

GBytes *eg_response_encode(EgSpan data, EgStatus status)
{
    g_auto(EgBuffer) wire = {0};
    eg_buffer_put(&wire, data);
    eg_buffer_put_uint(&wire, 2, status);
    return eg_buffer_finish(&wire);
}

bool eg_response_parse(EgSpan wire, EgResponse *response)
{
    eg_response_clear(response);
    if (wire.size < 2)
        return false;
    response->data = eg_bytes_new(eg_span_slice(wire, 0, wire.size - 2));
    response->status = (EgStatus)(wire.data[wire.size - 2] << 8 | wire.data[wire.size - 1]);
    return true;
}

void eg_response_clear(EgResponse *response)
{
    eg_bytes_clear(&response->data);
    response->status = 0;
}

size_t eg_status_count(EgStatus status, EgStatus family)
{
    if ((status & 0xFF00) != family)
        return 0;
    return status == family ? EG_LE_SHORT : status & 0xFFU;
}

bool eg_status_fail(EgStatus status, const char *purpose, GError **error)
{
    EgError code = EG_ERROR_REFUSED;
    if (status == EG_SW_FILE_NOT_FOUND || status == EG_SW_RECORD_NOT_FOUND)
        code = EG_ERROR_NOT_FOUND;
    else if (status == EG_SW_SECURITY_NOT_SATISFIED)
        code = EG_ERROR_DENIED;
    else if (status == EG_SW_FILE_FULL)
        code = EG_ERROR_FULL;
    const char *name = eg_status_name(status);
    return eg_fail(error, (int)code, "The chip refused to %s (%04X: %s).", purpose, status,
                   name ? name : "an unknown status");
}

bool eg_error_is_refusal(const GError *error)
{
    return eg_error_is(error, EG_ERROR_REFUSED) || eg_error_is(error, EG_ERROR_NOT_FOUND) ||
           eg_error_is(error, EG_ERROR_DENIED) || eg_error_is(error, EG_ERROR_FULL);
}
