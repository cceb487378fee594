#include "app/crossing/trace.h"

#include "reader/iso7816/names.h"

enum {
    MAX_SHORT_ID = 30
};

static const EgFileInfo *file_named(const EgTrace *trace, unsigned id)
{
    for (unsigned i = 0; i < EG_FILE_COUNT + EG_RECORDS_COUNT; i++) {
        const EgFileInfo *info =
            i < EG_FILE_COUNT ? eg_file_info(i) : eg_record_file_info(i - EG_FILE_COUNT);
        if (info->application == trace->application &&
            id == (id <= MAX_SHORT_ID ? info->short_id : info->id))
            return info;
    }
    return NULL;
}

static void describe_selection(EgTrace *trace, const EgCommand *command, GString *meaning)
{
    uint32_t id = 0x3F00;
    trace->file = NULL;
    if (command->p1 == 0x04) {
        const char *name = eg_application_id_name(command->data);
        g_string_append_printf(meaning, ", %s", name ? name : "an unknown application");
        for (EgApplication application = 0; application < EG_APPLICATION_COUNT; application++)
            if (eg_span_equal(command->data, eg_application_id(application)))
                trace->application = application;
    } else if (eg_span_to_uint(command->data, &id) && id != 0x3F00) {
        trace->file = file_named(trace, id);
        if (trace->file)
            g_string_append_printf(meaning, ", %s", trace->file->name);
        else
            g_string_append_printf(meaning, ", file %04X", id);
    } else {
        trace->application = EG_APPLICATION_MASTER;
        g_string_append(meaning, ", master file");
    }
}

static const char *purpose_of(const EgCommand *command)
{
    static const struct {
        int parameters;
        const char *purpose;
    } settings[] = {
        {0xC1A4, "Set AT for PACE"},
        {0x41A4, "Set AT for Chip Authentication"},
        {0x41A6, "Set KAT for Chip Authentication"},
        {0x81B6, "Set DST for Terminal Authentication"},
        {0x81A4, "Set AT for Terminal Authentication"},
    };
    static const char *const steps[] = {"Chip Authentication key", "PACE mapping", NULL,
                                        "PACE key agreement",      NULL,           "PACE tokens"};
    EgCursor objects = {EG_NO_BYTES};
    EgTlv object;
    switch (command->ins) {
    case EG_INS_MANAGE_SECURITY_ENVIRONMENT:
        for (size_t i = 0; i < G_N_ELEMENTS(settings); i++)
            if (settings[i].parameters == (command->p1 << 8 | command->p2))
                return settings[i].purpose;
        return NULL;
    case EG_INS_GENERAL_AUTHENTICATE:
        if (!eg_tlv_find(command->data, 0x7C, &objects.rest))
            return NULL;
        if (!eg_tlv_read(&objects, &object))
            return "PACE nonce";
        return object.tag - 0x80 < G_N_ELEMENTS(steps) ? steps[object.tag - 0x80] : NULL;
    case EG_INS_PERFORM_SECURITY_OPERATION:
        return "verify certificate";
    case EG_INS_INTERNAL_AUTHENTICATE:
        return "Active Authentication";
    default:
        return NULL;
    }
}

static void describe_command(EgTrace *trace, const EgCommand *command, GString *meaning)
{
    const char *name = eg_instruction_name(command->ins);
    g_string_append(meaning, name ? name : "an unknown command");
    bool by_short_id = command->ins == EG_INS_READ_BINARY && command->p1 & 0x80;
    bool on_records = command->ins == EG_INS_READ_RECORD || command->ins == EG_INS_APPEND_RECORD;
    if (by_short_id || (on_records && command->p2 >> 3))
        trace->file = file_named(trace, by_short_id ? command->p1 & 0x1FU : command->p2 >> 3U);
    bool on_file =
        on_records || command->ins == EG_INS_READ_BINARY || command->ins == EG_INS_READ_BINARY_ODD;
    if (on_file && trace->file)
        g_string_append_printf(meaning, ", %s", trace->file->name);

    if (command->ins == EG_INS_SELECT)
        describe_selection(trace, command, meaning);
    else if (command->ins == EG_INS_READ_BINARY)
        g_string_append_printf(meaning, " from byte %d",
                               by_short_id ? command->p2 : command->p1 << 8 | command->p2);
    else if (command->ins == EG_INS_READ_RECORD)
        g_string_append_printf(meaning, " from record %d", command->p1);
    else if (purpose_of(command))
        g_string_append_printf(meaning, ", %s", purpose_of(command));
    if (command->ins == EG_INS_MANAGE_SECURITY_ENVIRONMENT && command->p1 == 0xC1)
        trace->application = EG_APPLICATION_MASTER; /* PACE starts there, also after a reset */
}

static void describe_answer(const EgResponse *response, GString *meaning)
{
    const char *name = eg_status_name(response->status);
    g_string_append_printf(meaning, "%04X %s", response->status, name ? name : "an unknown status");
    if (eg_span(response->data).size > 0)
        g_string_append_printf(meaning, ", %zu bytes", eg_span(response->data).size);
}

/* A visa repeats the MRZ, and a chip that starts inside the application may answer a question for
 * EF.ATR/INFO with DG1. */
static bool may_hold_mrz(const EgTrace *trace, EgSpan data)
{
    return trace->file == eg_file_info(EG_FILE_DG1) ||
           trace->file == eg_record_file_info(EG_RECORDS_VISAS) ||
           eg_span_starts_with(eg_span_from(data, 2), EG_BYTES(0x5F, 0x1F));
}

void eg_trace_describe(EgTrace *trace, const EgExchange *exchange, EgTraceLine *line)
{
    const EgCommand *command = exchange->command;
    GString *meaning = g_string_new(NULL);
    if (exchange->is_command)
        describe_command(trace, command, meaning);
    else
        describe_answer(exchange->response, meaning);

    EgSpan plain = exchange->is_command ? command->data : eg_span(exchange->response->data);
    bool carries_file =
        command->ins == EG_INS_APPEND_RECORD ||
        (!exchange->is_command &&
         (command->ins == EG_INS_READ_BINARY || command->ins == EG_INS_READ_BINARY_ODD ||
          command->ins == EG_INS_READ_RECORD || command->ins == EG_INS_GET_RESPONSE));
    bool is_bac = command->ins == EG_INS_EXTERNAL_AUTHENTICATE && !exchange->protected;
    bool secret = is_bac || (carries_file && may_hold_mrz(trace, plain));
    bool personal = carries_file && trace->application != EG_APPLICATION_MASTER;

    g_auto(EgBuffer) wire = {0};
    eg_buffer_put(&wire, exchange->wire);
    size_t header = exchange->is_command ? 5 : 0;
    size_t trailer = exchange->is_command ? 1 : 2;
    if (!exchange->protected && (secret || (personal && !trace->personal)) &&
        wire.size > header + trailer) {
        eg_wipe(wire.data + header, wire.size - header - trailer);
        g_string_append(meaning, " (data blanked)");
    }
    if (exchange->protected && trace->personal && plain.size > 0) {
        g_autoptr(EgSecretText) hex = eg_span_to_hex(plain);
        g_string_append_printf(meaning, "; in plain: %s",
                               secret ? "(withheld, as it holds the MRZ)" : hex);
    }
    *line = (EgTraceLine){exchange->is_command, eg_span_to_hex(eg_buffer_span(&wire)),
                          g_string_free(meaning, false)};
}

void eg_trace_line_clear(EgTraceLine *line)
{
    eg_secret_text_free(line->hex);
    eg_secret_text_free(line->meaning);
    *line = (EgTraceLine){0};
}

EgSecretText *eg_trace_format(EgTrace *trace, const EgExchange *exchange)
{
    g_auto(EgTraceLine) line = {0};
    eg_trace_describe(trace, exchange, &line);
    return g_strdup_printf("%c %s  %s", line.is_command ? '>' : '<', line.hex, line.meaning);
}
