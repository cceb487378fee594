#include "reader/sim/pn532_firmware.h"

#include "reader/link/isodep.h"
#include "reader/sim/pn532_card.h"

enum {
    STATUS_OK = 0x00,
    STATUS_TIMEOUT = 0x01,
    STATUS_NO_TARGET = 0x27,
    MORE_DATA = 0x40,

    REGISTER_PAGE = 0x63, /* the contactless unit's; no others matter here */
    TX_MODE = 0x02,
    RX_MODE = 0x03,
    MODE_CRC = 0x80,
    MODE_RATE = 0x70,
    MODE_TYPE_B = 0x03,

    ITEM_FIELD = 0x01,
    ITEM_TIMINGS = 0x02,
    AUTOMATIC_RATS = 0x10,
    FIND_A = 0x00,
    FIND_B = 0x03,
    POLL_ISO_14443_4 = 0x20,

    OWN_FRAME_CODE = 5, /* the firmware announces frames of 64 bytes */
    DEFAULT_TIMER = 0x0A,
    LONGEST_TIMER = 0x10,
    MAX_PART = 262,
};

struct EgFirmware {
    EgRadio radio; /* for its own ISO/IEC 14443-4, which InDataExchange uses */
    EgFieldCard *card;
    uint8_t registers[256];
    uint8_t parameters;
    uint8_t timer;
    EgBuffer heard; /* the last frame through `radio` */
    unsigned took_ms;

    bool has_target;
    EgIsoDep dep;
    EgBuffer command; /* while the host chains it */
    GBytes *response;
    size_t sent;

    unsigned frames_in_step; /* left; 0 if there is no end to them */
    bool out_of_step;
};

static void transmit(EgFirmware *firmware, EgSpan frame, unsigned wait_ms, EgBuffer *answer)
{
    uint8_t mode = firmware->registers[TX_MODE];
    uint8_t differences = mode ^ firmware->registers[RX_MODE];
    if (!(mode & MODE_CRC) || (differences & (MODE_CRC | MODE_RATE | MODE_TYPE_B)))
        return;
    EgModulation modulation = {(mode & MODE_TYPE_B) == MODE_TYPE_B,
                               (unsigned)(mode & MODE_RATE) >> 4U};
    firmware->took_ms += eg_field_card_exchange(firmware->card, modulation, frame, wait_ms, answer);
}

static bool radio_exchange(EgRadio *radio, EgSpan frame, unsigned wait_ms, EgBuffer *answer,
                           G_GNUC_UNUSED GError **error)
{
    EgFirmware *firmware = (EgFirmware *)radio;
    eg_buffer_clear(&firmware->heard);
    transmit(firmware, frame, wait_ms, &firmware->heard);
    eg_buffer_put(answer, eg_buffer_span(&firmware->heard));
    return true;
}

static void set_mode(EgFirmware *firmware, unsigned mode)
{
    firmware->registers[TX_MODE] = firmware->registers[RX_MODE] = (uint8_t)(MODE_CRC | mode);
}

static void forget_target(EgFirmware *firmware)
{
    eg_field_card_power_off(firmware->card);
    eg_buffer_clear(&firmware->command);
    eg_bytes_clear(&firmware->response);
    firmware->has_target = false;
}

static bool find_a(EgFirmware *firmware, EgBuffer *target)
{
    set_mode(firmware, 0);
    if (!eg_field_card_select_a(firmware->card))
        return false;
    /* Its number, ATQA and SAK, and a UID of the random kind. */
    eg_buffer_put(target, EG_BYTES(1, 0x00, 0x04, 0x20, 4, 0x08, 0x53, 0x50, 0x45));
    firmware->has_target = (firmware->parameters & AUTOMATIC_RATS) &&
                           eg_isodep_start_a(&firmware->dep, &firmware->radio, NULL);
    if (firmware->has_target)
        eg_buffer_put(target, eg_buffer_span(&firmware->heard));
    return true;
}

static bool find_b(EgFirmware *firmware, EgBuffer *target)
{
    enum {
        ATQB_SIZE = 12,
        PROTOCOL_INFO = 9,
        CID = 1
    };
    g_auto(EgBuffer) atqb = {0};
    g_auto(EgBuffer) answer = {0};
    set_mode(firmware, MODE_TYPE_B);
    transmit(firmware, EG_BYTES(EG_FRAME_WAKE_B, 0x00, 0x00), 0, &atqb);
    if (atqb.size != ATQB_SIZE)
        return false;
    const uint8_t *pupi = atqb.data + 1;
    transmit(
        firmware,
        EG_BYTES(EG_FRAME_ATTRIB, pupi[0], pupi[1], pupi[2], pupi[3], 0, OWN_FRAME_CODE, 1, CID), 0,
        &answer);
    if (answer.size != 1)
        return false;
    eg_isodep_start_b(&firmware->dep, &firmware->radio, atqb.data + PROTOCOL_INFO, answer.data[0]);
    firmware->has_target = true;
    eg_buffer_put_byte(target, 1);
    eg_buffer_put(target, eg_buffer_span(&atqb));
    eg_buffer_put(target, EG_BYTES(1, answer.data[0]));
    return true;
}

static bool find(EgFirmware *firmware, unsigned type, EgBuffer *target)
{
    return type == FIND_A ? find_a(firmware, target) : type == FIND_B && find_b(firmware, target);
}

/* Each command's handler gets at least the arguments that the table asks for. */

static void echo(G_GNUC_UNUSED EgFirmware *firmware, EgSpan arguments, EgBuffer *reply)
{
    eg_buffer_put(reply, arguments);
}

static void get_version(G_GNUC_UNUSED EgFirmware *firmware, G_GNUC_UNUSED EgSpan arguments,
                        EgBuffer *reply)
{
    eg_buffer_put(reply, EG_BYTES(0x32, 1, 6, 0x07)); /* PN532 1.6, with types A and B */
}

static void read_registers(EgFirmware *firmware, EgSpan arguments, EgBuffer *reply)
{
    EgSpan address;
    for (EgCursor cursor = {arguments}; eg_cursor_take(&cursor, 2, &address);)
        eg_buffer_put_byte(
            reply, address.data[0] == REGISTER_PAGE ? firmware->registers[address.data[1]] : 0);
}

static void write_registers(EgFirmware *firmware, EgSpan arguments, G_GNUC_UNUSED EgBuffer *reply)
{
    EgSpan setting;
    for (EgCursor cursor = {arguments}; eg_cursor_take(&cursor, 3, &setting);)
        if (setting.data[0] == REGISTER_PAGE)
            firmware->registers[setting.data[1]] = setting.data[2];
}

static void set_parameters(EgFirmware *firmware, EgSpan arguments, G_GNUC_UNUSED EgBuffer *reply)
{
    firmware->parameters = arguments.data[0];
}

/* SAMConfiguration, with which a host begins. */
static void start(EgFirmware *firmware, G_GNUC_UNUSED EgSpan arguments,
                  G_GNUC_UNUSED EgBuffer *reply)
{
    firmware->out_of_step = false;
    firmware->timer = DEFAULT_TIMER;
    set_mode(firmware, 0);
}

static void configure_radio(EgFirmware *firmware, EgSpan arguments, G_GNUC_UNUSED EgBuffer *reply)
{
    if (arguments.data[0] == ITEM_FIELD && !(arguments.data[1] & 1))
        forget_target(firmware);
    if (arguments.data[0] == ITEM_TIMINGS && arguments.size == 4)
        firmware->timer = MIN(arguments.data[3], LONGEST_TIMER);
}

static void list_targets(EgFirmware *firmware, EgSpan arguments, EgBuffer *reply)
{
    g_auto(EgBuffer) target = {0};
    eg_buffer_put_byte(reply, find(firmware, arguments.data[1], &target));
    eg_buffer_put(reply, eg_buffer_span(&target));
}

static void poll_targets(EgFirmware *firmware, EgSpan arguments, EgBuffer *reply)
{
    g_auto(EgBuffer) target = {0};
    for (size_t i = 2; i < arguments.size; i++) {
        uint8_t type = arguments.data[i];
        if (find(firmware, type & ~(unsigned)POLL_ISO_14443_4, &target)) {
            eg_buffer_put(reply, EG_BYTES(1, type, (uint8_t)target.size));
            eg_buffer_put(reply, eg_buffer_span(&target));
            return;
        }
    }
    eg_buffer_put_byte(reply, 0);
}

static void change_rate(EgFirmware *firmware, EgSpan arguments, EgBuffer *reply)
{
    g_auto(EgBuffer) answer = {0};
    unsigned rate = arguments.data[1] & 3U;
    transmit(firmware, EG_BYTES(EG_FRAME_PPS, 0x11, (uint8_t)(rate << 2 | rate)), 0, &answer);
    if (answer.size > 0)
        set_mode(firmware, rate << 4);
    eg_buffer_put_byte(reply, answer.size > 0 ? STATUS_OK : STATUS_TIMEOUT);
}

static void release(EgFirmware *firmware, G_GNUC_UNUSED EgSpan arguments, EgBuffer *reply)
{
    g_auto(EgBuffer) answer = {0};
    if (firmware->has_target)
        transmit(firmware,
                 firmware->dep.cid ? EG_BYTES(EG_PCB_DESELECT | EG_PCB_CID, firmware->dep.cid)
                                   : EG_BYTES(EG_PCB_DESELECT),
                 0, &answer);
    firmware->has_target = false;
    eg_buffer_put_byte(reply, STATUS_OK);
}

static void exchange_frame(EgFirmware *firmware, EgSpan arguments, EgBuffer *reply)
{
    g_auto(EgBuffer) answer = {0};
    unsigned wait_ms = firmware->timer ? (1U << (firmware->timer - 1)) / 10 : G_MAXUINT;
    transmit(firmware, arguments, wait_ms, &answer);
    eg_buffer_put_byte(reply, answer.size > 0 ? STATUS_OK : STATUS_TIMEOUT);
    eg_buffer_put(reply, eg_buffer_span(&answer));
    if (firmware->frames_in_step > 0 && --firmware->frames_in_step == 0)
        firmware->out_of_step = true;
}

/* An APDU, or a part of one. With no data, the host asks for the next part of the response. */
static void exchange_data(EgFirmware *firmware, EgSpan arguments, EgBuffer *reply)
{
    if (!firmware->has_target || firmware->command.size > EG_LINK_EXTENDED.max_command) {
        eg_buffer_put_byte(reply, STATUS_NO_TARGET);
        return;
    }
    eg_buffer_put(&firmware->command, eg_span_from(arguments, 1));
    if (arguments.data[0] & MORE_DATA) {
        eg_buffer_put_byte(reply, STATUS_OK);
        return;
    }
    if (firmware->command.size > 0) {
        g_autoptr(GBytes) command = eg_buffer_finish(&firmware->command);
        eg_bytes_clear(&firmware->response);
        firmware->response = eg_isodep_transceive(&firmware->dep, eg_span(command), NULL);
        firmware->sent = 0;
    }
    EgSpan rest = eg_span_from(eg_span(firmware->response), firmware->sent);
    EgSpan part = eg_span_slice(rest, 0, MAX_PART);
    uint8_t status = part.size < rest.size ? MORE_DATA : STATUS_OK;
    eg_buffer_put_byte(reply, firmware->response ? status : STATUS_TIMEOUT);
    eg_buffer_put(reply, part);
    firmware->sent += part.size;
}

static const struct {
    uint8_t code;
    uint8_t min_arguments;
    void (*run)(EgFirmware *firmware, EgSpan arguments, EgBuffer *reply);
} COMMANDS[] = {
    {0x00, 1, echo},            /* Diagnose */
    {0x02, 0, get_version},     /* GetFirmwareVersion */
    {0x06, 2, read_registers},  /* ReadRegister */
    {0x08, 3, write_registers}, /* WriteRegister */
    {0x12, 1, set_parameters},  /* SetParameters */
    {0x14, 1, start},           /* SAMConfiguration */
    {0x16, 1, release},         /* PowerDown */
    {0x32, 2, configure_radio}, /* RFConfiguration */
    {0x40, 1, exchange_data},   /* InDataExchange */
    {0x42, 0, exchange_frame},  /* InCommunicateThru */
    {0x44, 1, release},         /* InDeselect */
    {0x4A, 2, list_targets},    /* InListPassiveTarget */
    {0x4E, 3, change_rate},     /* InPSL */
    {0x52, 1, release},         /* InRelease */
    {0x60, 3, poll_targets},    /* InAutoPoll */
};

EgFirmwareReply eg_firmware_run(EgFirmware *firmware, EgSpan command)
{
    EgBuffer reply = {0};
    firmware->took_ms = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++) {
        if (command.size <= COMMANDS[i].min_arguments || command.data[0] != COMMANDS[i].code)
            continue;
        COMMANDS[i].run(firmware, eg_span_from(command, 1), &reply);
        uint8_t code = (uint8_t)(COMMANDS[i].code + (firmware->out_of_step ? 3 : 1));
        eg_buffer_insert(&reply, 0, EG_BYTES(code));
    }
    return (EgFirmwareReply){reply, firmware->took_ms};
}

EgFirmware *eg_firmware_new(EgLink *chip, const EgPn532Options *options)
{
    EgFirmware *firmware = g_new0(EgFirmware, 1);
    firmware->radio = (EgRadio){radio_exchange, OWN_FRAME_CODE, G_MAXUINT};
    firmware->card = eg_field_card_new(chip, options);
    firmware->frames_in_step = options->out_of_step_after;
    return firmware;
}

void eg_firmware_free(EgFirmware *firmware)
{
    forget_target(firmware);
    eg_field_card_free(firmware->card);
    eg_buffer_clear(&firmware->heard);
    g_free(firmware);
}

EgPn532Counts eg_firmware_counts(const EgFirmware *firmware)
{
    return eg_field_card_counts(firmware->card);
}
