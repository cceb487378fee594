#include "reader/link/nfc_device.h"

#include "reader/base/error.h"
#include "reader/link/nfc_survey.h"

#include <nfc/nfc.h>
#include <string.h>
#include <unistd.h>

/* libnfc exports this for its own tools but declares it in no header. Its public way to 424 kbit/s
 * has libnfc parse the ATS, where a length of zero from a chip corrupts memory. */
extern int pn53x_write_register(nfc_device *device, uint16_t address, uint8_t mask, uint8_t value)
    __attribute__((weak));

enum {
    MAX_READERS = 16,
    MAX_FRAME = 254,       /* libnfc copies a frame to a buffer of 264 bytes, unchecked (Q56) */
    FIELD_PAUSE_MS = 10,   /* a chip takes 5 ms to lose its power, and as long to start */
    HOST_MARGIN_MS = 2000, /* on top of the reader's own wait, for its answer to arrive */
    LONGEST_TIMER_MS = 3280,
    SAK_ISO_14443_4 = 0x20,
};

typedef struct {
    const char *prefix;
    uint8_t frame_code;
    unsigned max_wait_ms;
} Driver;

/* Each of these drives a PN53x. An ACR122U carries 250 bytes and gives up after 3 s (Q56, Q57). */
static const Driver DRIVERS[] = {
    {"pn532_", 8, LONGEST_TIMER_MS},
    {"pn53x_", 8, LONGEST_TIMER_MS},
    {"arygon", 7, LONGEST_TIMER_MS},
    {"acr122", 7, LONGEST_TIMER_MS / 2},
};

typedef struct {
    uint16_t address;
    uint8_t mask;
    uint8_t value;
    bool type_a_only;
} Setting;

/* What the PN53x's own firmware sets for 424 kbit/s, and sets back when it next looks for a chip.
 */
static const Setting SETTINGS_424[] = {
    {0x6302, 0x70, 0x20, false}, /* TxMode */
    {0x6303, 0x70, 0x20, false}, /* RxMode */
    {0x630C, 0xFF, 0xB2, true},  /* MifNFC */
    {0x6314, 0xFF, 0x08, true},  /* ModWidth */
};

struct EgNfcDevice {
    EgRadio radio;
    nfc_device *nfc;
    int lock;
    unsigned timer_ms; /* as the reader has it */
    GCancellable *cancel;
    unsigned limit_s;
    int64_t deadline;
};

/* One for the process: nfc_exit would take the drivers from every other context. */
static nfc_context *context(void)
{
    static nfc_context *shared;
    if (g_once_init_enter(&shared)) {
        g_setenv("LIBNFC_LOG_LEVEL", "0", false); /* or it prints at every retry */
        nfc_context *made = NULL;
        nfc_init(&made);
        g_once_init_leave(&shared, made);
    }
    return shared;
}

void eg_nfc_start(void)
{
    context();
}

static bool may_scan(void)
{
    const char *setting = g_getenv("LIBNFC_AUTO_SCAN");
    return !setting || !g_strv_contains((const char *[]){"false", "no", "0", NULL}, setting);
}

GPtrArray *eg_nfc_find(const char *connstring)
{
    GPtrArray *readers = eg_readers_new();
    if (connstring) {
        eg_nfc_survey("/", connstring, readers);
        return readers;
    }
    nfc_connstring known[MAX_READERS];
    size_t count = nfc_list_devices(context(), known, MAX_READERS);
    for (size_t i = 0; i < count; i++)
        eg_nfc_survey("/", known[i], readers);
    if (may_scan())
        eg_nfc_survey("/", "usb", readers);
    return readers;
}

static bool check(EgNfcDevice *device, int result, GError **error)
{
    return result >= 0 ||
           eg_fail(error, EG_ERROR_READER_FAULT,
                   "The reader %s failed (%s). If this goes on, plug it in again or use it "
                   "through PC/SC.",
                   nfc_device_get_name(device->nfc), nfc_strerror(device->nfc));
}

static bool set(EgNfcDevice *device, nfc_property property, bool value, GError **error)
{
    return check(device, nfc_device_set_property_bool(device->nfc, property, value), error);
}

/* The reader's timer doubles from step to step, and libnfc rounds down to one. */
static bool set_timer(EgNfcDevice *device, unsigned wait_ms, GError **error)
{
    unsigned step = LONGEST_TIMER_MS;
    while (step / 2 >= wait_ms)
        step /= 2;
    if (step == device->timer_ms)
        return true;
    device->timer_ms = step;
    return check(device, nfc_device_set_property_int(device->nfc, NP_TIMEOUT_COM, (int)step + 1),
                 error);
}

/* Silence, noise and an overlong frame are the chip's doing, and never put the reader out of use.
 */
static bool is_lost_frame(int result)
{
    return result == NFC_ERFTRANS || result == NFC_ECHIP || result == NFC_EOVFLOW;
}

/* Cancellation waits for the frame to end: nfc_abort_command closes descriptors that the waiting
 * thread is using. */
static bool exchange(EgRadio *radio, EgSpan frame, unsigned wait_ms, EgBuffer *answer,
                     GError **error)
{
    EgNfcDevice *device = (EgNfcDevice *)radio;
    g_assert(frame.size <= MAX_FRAME);
    if (eg_deadline_passed(device->deadline))
        return eg_fail(error, EG_ERROR_CHIP_GONE,
                       "The chip took more than %u seconds over one command. Present the document "
                       "again.",
                       device->limit_s);
    if (!eg_pause(0, device->cancel, error) || !set_timer(device, wait_ms, error))
        return false;

    uint8_t received[MAX_FRAME];
    int result =
        nfc_initiator_transceive_bytes(device->nfc, frame.data, frame.size, received,
                                       sizeof received, (int)device->timer_ms + HOST_MARGIN_MS);
    if (result > 0)
        eg_buffer_put(answer, (EgSpan){received, (size_t)result});
    eg_wipe(received, sizeof received);
    return is_lost_frame(result) || check(device, result, error);
}

static const Driver *driver_of(const char *connstring)
{
    for (size_t i = 0; i < G_N_ELEMENTS(DRIVERS); i++)
        if (g_str_has_prefix(connstring, DRIVERS[i].prefix))
            return &DRIVERS[i];
    return NULL;
}

static bool configure(EgNfcDevice *device)
{
    return nfc_device_set_property_int(device->nfc, NP_TIMEOUT_COMMAND, HOST_MARGIN_MS) >= 0 &&
           nfc_initiator_init(device->nfc) >= 0 && set(device, NP_INFINITE_SELECT, false, NULL) &&
           set(device, NP_AUTO_ISO14443_4, false, NULL) &&
           set(device, NP_EASY_FRAMING, false, NULL);
}

EgNfcDevice *eg_nfc_device_open(EgReaderInfo *reader)
{
    if (reader->state != EG_READER_READY)
        return NULL;
    const Driver *driver = driver_of(eg_nfc_connstring(reader));
    if (!driver) {
        eg_reader_set_problem(reader, EG_READER_FAULTY,
                              "%s names no libnfc driver that egate can use. Give pn532_uart, "
                              "pn532_spi, pn532_i2c, pn53x_usb, acr122_usb, acr122s or arygon.",
                              reader->name);
        return NULL;
    }

    nfc_connstring connstring = "";
    g_strlcpy(connstring, eg_nfc_connstring(reader), sizeof connstring);
    EgNfcDevice *device = g_new0(EgNfcDevice, 1);
    device->radio = (EgRadio){exchange, driver->frame_code, driver->max_wait_ms};
    device->lock = eg_nfc_lock_port(connstring);
    device->nfc = nfc_open(context(), connstring);
    if (device->nfc && configure(device))
        return device;
    eg_nfc_device_close(device);
    eg_reader_set_problem(
        reader, EG_READER_FAULTY,
        "%s does not answer. Check its cable and its power, and plug it in again.", reader->name);
    return NULL;
}

void eg_nfc_device_close(EgNfcDevice *device)
{
    if (device->nfc)
        nfc_close(device->nfc);
    if (device->lock >= 0)
        close(device->lock);
    g_clear_object(&device->cancel);
    g_free(device);
}

void eg_nfc_device_begin(EgNfcDevice *device, GCancellable *cancel, unsigned limit_s)
{
    g_set_object(&device->cancel, cancel);
    device->limit_s = limit_s;
    device->deadline = eg_deadline(limit_s * 1000);
}

static bool cycle_field(EgNfcDevice *device, GError **error)
{
    return set(device, NP_ACTIVATE_FIELD, false, error) &&
           eg_pause(FIELD_PAUSE_MS, device->cancel, error) &&
           set(device, NP_FORCE_SPEED_106, true, error) &&
           set(device, NP_ACTIVATE_FIELD, true, error) &&
           eg_pause(FIELD_PAUSE_MS, device->cancel, error);
}

static bool select_chip(EgNfcDevice *device, nfc_target *target, GError **error)
{
    static const nfc_modulation_type types[] = {NMT_ISO14443A, NMT_ISO14443B}; /* Q58 */
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++) {
        nfc_modulation modulation = {types[i], NBR_106};
        int found = nfc_initiator_select_passive_target(device->nfc, modulation, NULL, 0, target);
        if (found > 0 && (types[i] == NMT_ISO14443B || (target->nti.nai.btSak & SAK_ISO_14443_4)))
            return true;
        bool lacks_type = found == NFC_EINVARG || found == NFC_EDEVNOTSUPP; /* a PN531 */
        if (!lacks_type && !is_lost_frame(found) && !check(device, found, error))
            return false;
    }
    return eg_fail(error, EG_ERROR_NO_CHIP, "No chip is in the field.");
}

static bool speed_up(EgNfcDevice *device, bool type_a, EgIsoDep *dep, GError **error)
{
    if (!(type_a ? eg_isodep_speed_up_a(dep, error) : eg_isodep_speed_up_b(dep, error)))
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(SETTINGS_424); i++) {
        const Setting *setting = &SETTINGS_424[i];
        if ((type_a || !setting->type_a_only) &&
            !check(
                device,
                pn53x_write_register(device->nfc, setting->address, setting->mask, setting->value),
                error))
            return false;
    }
    return eg_isodep_ping(dep, error);
}

bool eg_nfc_device_activate(EgNfcDevice *device, EgNfcRate rate, EgIsoDep *dep, GError **error)
{
    nfc_target target = {0};
    if (!cycle_field(device, error) || !select_chip(device, &target, error))
        return false;
    bool type_a = target.nm.nmt == NMT_ISO14443A;
    if (!type_a)
        eg_isodep_start_b(dep, &device->radio, target.nti.nbi.abtProtocolInfo,
                          target.nti.nbi.ui8CardIdentifier);
    else if (!eg_isodep_start_a(dep, &device->radio, error) ||
             !eg_pause(dep->guard_ms, device->cancel, error))
        return false;
    bool faster = rate == EG_NFC_424_IF_OFFERED && dep->offers_424 && pn53x_write_register;
    return !faster || speed_up(device, type_a, dep, error);
}
