/* The link through libnfc: finds its reader, loses it and finds it again. */
#include "reader/base/error.h"
#include "reader/link/backend.h"
#include "reader/link/nfc_device.h"

enum {
    COMMAND_LIMIT_S = 60,  /* the slowest known PACE takes 6.6 s in all (Q57) */
    SLOW_SPELL_MS = 20000, /* a document that was lost is tried at 106 kbit/s for so long */
};

typedef struct {
    EgLink link;
    char *connstring;    /* NULL for any reader */
    EgNfcDevice *device; /* NULL while there is none */
    EgIsoDep dep;
    bool active; /* `dep` is in step with a chip */
    int64_t slow_until;
} Nfc;

static bool no_reader(const Nfc *nfc, GError **error)
{
    if (nfc->connstring)
        return eg_fail(error, EG_ERROR_NO_READER,
                       "No reader is at %s. Plug it in, or check the name: `egate doctor` lists "
                       "the readers of this machine.",
                       nfc->connstring);
    return eg_fail(error, EG_ERROR_NO_READER,
                   "No reader was found through libnfc. Plug one in; a serial one must be named, "
                   "as in nfc:pn532_uart:/dev/ttyUSB0.");
}

static bool open_reader(Nfc *nfc, GError **error)
{
    g_autoptr(GPtrArray) readers = eg_nfc_find(nfc->connstring);
    if (readers->len == 0)
        return no_reader(nfc, error);
    for (unsigned i = 0; i < readers->len; i++) {
        EgReaderInfo *reader = readers->pdata[i];
        nfc->device = eg_nfc_device_open(reader);
        if (nfc->device) {
            g_free(nfc->link.name);
            nfc->link.name = g_strdup(reader->name);
            return true;
        }
    }
    const EgReaderInfo *first = readers->pdata[0];
    return eg_fail(error,
                   first->state == EG_READER_FAULTY ? EG_ERROR_READER_FAULT : EG_ERROR_READER_BUSY,
                   "%s", first->problem);
}

/* After any failure the chip's state is unknown, and after a fault the reader's too (Q60). */
static bool give_up(Nfc *nfc, GError **failure, GError **error)
{
    nfc->active = false;
    if (eg_error_is(*failure, EG_ERROR_READER_FAULT))
        g_clear_pointer(&nfc->device, eg_nfc_device_close);
    return eg_error_pass(error, failure);
}

static bool has_reader(const Nfc *nfc, GError **error)
{
    return nfc->device || eg_fail(error, EG_ERROR_READER_FAULT,
                                  "The reader %s was lost. Check its cable.", nfc->link.name);
}

/* Fails with EG_ERROR_CHIP_GONE if no chip answers. */
static bool activate(Nfc *nfc, GCancellable *cancel, GError **error)
{
    g_autoptr(GError) failure = NULL;
    EgNfcRate rate = eg_deadline_passed(nfc->slow_until) ? EG_NFC_424_IF_OFFERED : EG_NFC_106;
    eg_nfc_device_begin(nfc->device, cancel, COMMAND_LIMIT_S);
    nfc->active = eg_nfc_device_activate(nfc->device, rate, &nfc->dep, &failure);
    if (eg_error_is(failure, EG_ERROR_CHIP_GONE)) {
        g_clear_error(&failure);
        nfc->active = eg_nfc_device_activate(nfc->device, EG_NFC_106, &nfc->dep, &failure);
    }
    if (eg_error_is(failure, EG_ERROR_NO_CHIP))
        return eg_fail_chip_gone(error);
    return nfc->active || give_up(nfc, &failure, error);
}

/* One fault is put down to a reader that is out of step, and mended by opening it again (Q60). */
static bool look(EgLink *link, GCancellable *cancel, GError **error)
{
    Nfc *nfc = (Nfc *)link;
    if (!nfc->device && !open_reader(nfc, error))
        return false;
    g_autoptr(GError) failure = NULL;
    if (activate(nfc, cancel, &failure))
        return true;
    return nfc->device ? eg_error_pass(error, &failure)
                       : open_reader(nfc, error) && activate(nfc, cancel, error);
}

static bool nfc_wait(EgLink *link, unsigned timeout_ms, GCancellable *cancel, GError **error)
{
    return eg_look_until(link, look, timeout_ms, cancel, error);
}

static GBytes *nfc_transceive(EgLink *link, EgSpan command, GCancellable *cancel, GError **error)
{
    Nfc *nfc = (Nfc *)link;
    if (!has_reader(nfc, error) || !(nfc->active || eg_fail_chip_gone(error)))
        return NULL;
    g_autoptr(GError) failure = NULL;
    eg_nfc_device_begin(nfc->device, cancel, COMMAND_LIMIT_S);
    GBytes *answer = eg_isodep_transceive(&nfc->dep, command, &failure);
    if (eg_error_is(failure, EG_ERROR_CHIP_GONE))
        nfc->slow_until = eg_deadline(SLOW_SPELL_MS);
    if (!answer)
        give_up(nfc, &failure, error);
    return answer;
}

/* A chip whose session is over may still lie on the reader, and must not count as a new one. */
static bool nfc_present(EgLink *link)
{
    Nfc *nfc = (Nfc *)link;
    g_autoptr(GError) failure = NULL;
    if (nfc->active) {
        eg_nfc_device_begin(nfc->device, NULL, COMMAND_LIMIT_S);
        if (eg_isodep_ping(&nfc->dep, &failure))
            return true;
        give_up(nfc, &failure, NULL);
    }
    bool present = nfc->device && activate(nfc, NULL, NULL);
    nfc->active = false;
    return present;
}

static bool nfc_reset(EgLink *link, GCancellable *cancel, GError **error)
{
    Nfc *nfc = (Nfc *)link;
    return has_reader(nfc, error) && activate(nfc, cancel, error);
}

static EgLinkLimits nfc_limits(G_GNUC_UNUSED EgLink *link)
{
    return EG_LINK_EXTENDED;
}

static void nfc_link_free(EgLink *link)
{
    Nfc *nfc = (Nfc *)link;
    g_clear_pointer(&nfc->device, eg_nfc_device_close);
    g_free(nfc->connstring);
    g_free(nfc);
}

EgLink *eg_nfc_link_new(const char *connstring)
{
    static const EgLinkOps ops = {nfc_wait,  nfc_transceive, nfc_present,
                                  nfc_reset, nfc_limits,     nfc_link_free};
    eg_nfc_start();
    Nfc *nfc = g_new0(Nfc, 1);
    nfc->link = (EgLink){.ops = &ops, .name = g_strdup(connstring ? connstring : "libnfc")};
    nfc->connstring = g_strdup(connstring);
    return &nfc->link;
}

void eg_nfc_list(const char *connstring, GPtrArray *readers)
{
    GPtrArray *found = eg_nfc_find(connstring);
    for (unsigned i = 0; i < found->len; i++) {
        EgNfcDevice *device = eg_nfc_device_open(found->pdata[i]);
        if (device)
            eg_nfc_device_close(device);
    }
    g_ptr_array_extend_and_steal(readers, found);
}
