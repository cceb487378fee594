/* The link through pcsc-lite. */
#include "reader/base/error.h"
#include "reader/link/backend.h"

#include <string.h>
#include <winscard.h>

enum {
    MAX_READERS = 16,           /* as in pcscd */
    SHARING_PATIENCE_MS = 1500, /* desktops and browsers look at each new card, briefly */
    REMOVAL_PATIENCE_MS = 600,  /* pcscd notices a removal within 400 ms */
    PROTOCOLS = SCARD_PROTOCOL_T0 | SCARD_PROTOCOL_T1,
};

typedef struct {
    EgLink link;
    char *wanted; /* a part of the reader's name; NULL for any */
    bool contactless_only;
    bool has_context;
    SCARDCONTEXT context;
    bool connected;
    SCARDHANDLE card;
    DWORD protocol;
    char *reader;    /* the one that is connected */
    bool short_only; /* until the document leaves, lest a glitch hold for every later one */
} Pcsc;

/* The readers as they are at one moment. */
typedef struct {
    char names[MAX_READERS * MAX_READERNAME + 1];
    SCARD_READERSTATE states[MAX_READERS];
    DWORD count;
} Survey;

static LONG survey_readers(SCARDCONTEXT context, const char *wanted, Survey *survey)
{
    DWORD size = sizeof survey->names;
    survey->count = 0;
    LONG result = SCardListReaders(context, NULL, survey->names, &size);
    if (result != SCARD_S_SUCCESS)
        return result;
    for (char *name = survey->names; *name && survey->count < MAX_READERS; name += strlen(name) + 1)
        if (!wanted || strcasestr(name, wanted))
            survey->states[survey->count++] = (SCARD_READERSTATE){.szReader = name};
    return survey->count ? SCardGetStatusChange(context, 0, survey->states, survey->count)
                         : SCARD_E_NO_READERS_AVAILABLE;
}

static char *busy_text(const char *reader)
{
    return g_strdup_printf("Another program is using the card on %s. End it: a running lane, or a "
                           "browser or agent that watches smart cards.",
                           reader);
}

#define FORBIDDEN_TEXT                                                                             \
    "pcscd refuses this user. Allow it the polkit actions org.debian.pcsc-lite.access_pcsc and "   \
    "org.debian.pcsc-lite.access_card."

static void disconnect(Pcsc *pcsc)
{
    if (pcsc->connected)
        SCardDisconnect(pcsc->card, SCARD_RESET_CARD); /* leaves no session for another program */
    pcsc->connected = false;
}

static void release(Pcsc *pcsc)
{
    disconnect(pcsc);
    if (pcsc->has_context)
        SCardReleaseContext(pcsc->context);
    pcsc->has_context = false;
}

static bool is_about_the_chip(LONG result)
{
    return result == SCARD_W_REMOVED_CARD || result == SCARD_E_NO_SMARTCARD ||
           result == SCARD_W_UNRESPONSIVE_CARD || result == SCARD_W_UNPOWERED_CARD ||
           result == SCARD_W_RESET_CARD || result == SCARD_E_NOT_TRANSACTED ||
           result == SCARD_E_PROTO_MISMATCH || result == SCARD_E_INSUFFICIENT_BUFFER;
}

static bool check(Pcsc *pcsc, LONG result, GError **error)
{
    if (result == SCARD_S_SUCCESS)
        return true;
    if (is_about_the_chip(result))
        return eg_fail_chip_gone(error);
    release(pcsc);
    if (result == SCARD_W_SECURITY_VIOLATION)
        return eg_fail(error, EG_ERROR_READER_BUSY, FORBIDDEN_TEXT);
    if (result == SCARD_E_SHARING_VIOLATION) {
        g_autofree char *text = busy_text(pcsc->link.name);
        return eg_fail(error, EG_ERROR_READER_BUSY, "%s", text);
    }
    return eg_fail(error, EG_ERROR_READER_FAULT,
                   "The reader %s failed (%s) Check its cable, and that pcscd is running.",
                   pcsc->link.name, pcsc_stringify_error(result));
}

static LONG survey_afresh(Pcsc *pcsc, Survey *survey)
{
    if (pcsc->has_context && survey_readers(pcsc->context, pcsc->wanted, survey) == SCARD_S_SUCCESS)
        return SCARD_S_SUCCESS;
    release(pcsc); /* a context does not outlive its pcscd */
    LONG result = SCardEstablishContext(SCARD_SCOPE_SYSTEM, NULL, NULL, &pcsc->context);
    pcsc->has_context = result == SCARD_S_SUCCESS;
    return pcsc->has_context ? survey_readers(pcsc->context, pcsc->wanted, survey) : result;
}

static bool find_readers(Pcsc *pcsc, Survey *survey, GError **error)
{
    LONG result = survey_afresh(pcsc, survey);
    if (result == SCARD_E_NO_SERVICE)
        return eg_fail(error, EG_ERROR_NO_READER,
                       "No reader was found, as pcscd is not running. Install the package pcscd, "
                       "or run: sudo systemctl start pcscd.socket");
    if (result == SCARD_E_NO_READERS_AVAILABLE && pcsc->wanted)
        return eg_fail(error, EG_ERROR_NO_READER,
                       "No reader of pcscd has \"%s\" in its name. Plug it in, or check the name: "
                       "`egate doctor` lists the readers of this machine.",
                       pcsc->wanted);
    if (result == SCARD_E_NO_READERS_AVAILABLE)
        return eg_fail(error, EG_ERROR_NO_READER,
                       "No reader was found through pcscd. Plug one in; some need their maker's "
                       "driver.");
    return check(pcsc, result, error);
}

/* PC/SC Part 3, 3.1.3.2.3: the reader makes up an ATR of 3B 8n 80 01 for a contactless chip. */
static bool is_contactless(const SCARD_READERSTATE *state)
{
    const uint8_t *atr = state->rgbAtr;
    return state->cbAtr > 4 && atr[0] == 0x3B && (atr[1] & 0xF0) == 0x80 && atr[2] == 0x80 &&
           atr[3] == 0x01;
}

static const char *reader_with_chip(const Pcsc *pcsc, const Survey *survey)
{
    const char *other = NULL;
    for (DWORD i = 0; i < survey->count; i++) {
        const SCARD_READERSTATE *state = &survey->states[i];
        if ((state->dwEventState & (SCARD_STATE_PRESENT | SCARD_STATE_MUTE)) != SCARD_STATE_PRESENT)
            continue;
        if (is_contactless(state))
            return state->szReader;
        if (!other && !pcsc->contactless_only)
            other = state->szReader;
    }
    return other;
}

static bool pcsc_reset(EgLink *link, G_GNUC_UNUSED GCancellable *cancel, GError **error)
{
    Pcsc *pcsc = (Pcsc *)link;
    if (!pcsc->connected)
        return eg_fail_chip_gone(error);
    return check(pcsc,
                 SCardReconnect(pcsc->card, SCARD_SHARE_EXCLUSIVE, PROTOCOLS, SCARD_RESET_CARD,
                                &pcsc->protocol),
                 error);
}

/* Exclusively, as one command from another program would end secure messaging. */
static bool connect_chip(Pcsc *pcsc, GCancellable *cancel, GError **error)
{
    int64_t deadline = eg_deadline(SHARING_PATIENCE_MS);
    do {
        LONG result = SCardConnect(pcsc->context, pcsc->reader, SCARD_SHARE_EXCLUSIVE, PROTOCOLS,
                                   &pcsc->card, &pcsc->protocol);
        pcsc->connected = result == SCARD_S_SUCCESS;
        if (result != SCARD_E_SHARING_VIOLATION || eg_deadline_passed(deadline))
            return check(pcsc, result, error) && pcsc_reset(&pcsc->link, cancel, error);
    } while (eg_pause(EG_POLL_PAUSE_MS, cancel, error));
    return false;
}

static bool look(EgLink *link, GCancellable *cancel, GError **error)
{
    Pcsc *pcsc = (Pcsc *)link;
    Survey survey = {0};
    disconnect(pcsc);
    if (!find_readers(pcsc, &survey, error))
        return false;
    const char *reader = reader_with_chip(pcsc, &survey);
    g_free(pcsc->reader);
    pcsc->reader = g_strdup(reader ? reader : survey.states[0].szReader);
    g_free(pcsc->link.name);
    pcsc->link.name = g_utf8_make_valid(pcsc->reader, -1);
    if (reader)
        return connect_chip(pcsc, cancel, error);
    pcsc->short_only = false;
    return eg_fail_chip_gone(error);
}

static bool pcsc_wait(EgLink *link, unsigned timeout_ms, GCancellable *cancel, GError **error)
{
    return eg_look_until(link, look, timeout_ms, cancel, error);
}

static bool pcsc_present(EgLink *link)
{
    Pcsc *pcsc = (Pcsc *)link;
    DWORD state = 0;
    bool present =
        pcsc->connected &&
        SCardStatus(pcsc->card, NULL, NULL, &state, NULL, NULL, NULL) == SCARD_S_SUCCESS &&
        (state & SCARD_PRESENT);
    pcsc->short_only = pcsc->short_only && present;
    return present;
}

/* Q56. A chip that has just left gives the same result, so pcscd gets time to notice that. */
static bool was_too_long(Pcsc *pcsc, EgSpan command, LONG result)
{
    bool extended = command.size >= 7 && command.data[4] == 0;
    if (!extended || (result != SCARD_E_NOT_TRANSACTED && result != SCARD_E_INSUFFICIENT_BUFFER))
        return false;
    SCARD_READERSTATE state = {.szReader = pcsc->reader,
                               .dwCurrentState = SCARD_STATE_PRESENT | SCARD_STATE_EXCLUSIVE};
    SCardGetStatusChange(pcsc->context, REMOVAL_PATIENCE_MS, &state, 1);
    return pcsc_present(&pcsc->link);
}

static GBytes *pcsc_transceive(EgLink *link, EgSpan command, G_GNUC_UNUSED GCancellable *cancel,
                               GError **error)
{
    Pcsc *pcsc = (Pcsc *)link;
    if (!pcsc->connected) {
        eg_fail_chip_gone(error);
        return NULL;
    }
    g_auto(EgBuffer) answer = {0};
    DWORD size = EG_LINK_EXTENDED.max_response;
    const SCARD_IO_REQUEST *protocol =
        pcsc->protocol == SCARD_PROTOCOL_T0 ? SCARD_PCI_T0 : SCARD_PCI_T1;
    LONG result = SCardTransmit(pcsc->card, protocol, command.data, command.size, NULL,
                                eg_buffer_grow(&answer, size), &size);
    if (was_too_long(pcsc, command, result)) {
        pcsc->short_only = true;
        return eg_fail_null(error, EG_ERROR_TOO_LONG,
                            "The reader %s carries short APDUs only, and this document needs "
                            "longer ones. Use a reader with extended-length APDUs.",
                            link->name);
    }
    return check(pcsc, result, error)
               ? eg_bytes_new(eg_span_slice(eg_buffer_span(&answer), 0, size))
               : NULL;
}

static EgLinkLimits pcsc_limits(EgLink *link)
{
    return ((Pcsc *)link)->short_only ? EG_LINK_SHORT : EG_LINK_EXTENDED;
}

static void pcsc_free(EgLink *link)
{
    Pcsc *pcsc = (Pcsc *)link;
    release(pcsc);
    g_free(pcsc->wanted);
    g_free(pcsc->reader);
    g_free(pcsc);
}

EgLink *eg_pcsc_link_new(const char *name, bool contactless_only)
{
    static const EgLinkOps ops = {pcsc_wait,  pcsc_transceive, pcsc_present,
                                  pcsc_reset, pcsc_limits,     pcsc_free};
    Pcsc *pcsc = g_new0(Pcsc, 1);
    pcsc->link = (EgLink){.ops = &ops, .name = g_strdup(name ? name : "PC/SC")};
    pcsc->wanted = g_strdup(name);
    pcsc->contactless_only = contactless_only;
    return &pcsc->link;
}

void eg_pcsc_list(const char *name, GPtrArray *readers)
{
    g_autoptr(EgLink) link = eg_pcsc_link_new(name, false);
    Survey survey = {0};
    if (survey_afresh((Pcsc *)link, &survey) == SCARD_W_SECURITY_VIOLATION)
        eg_reader_set_problem(eg_readers_add(readers, "pcsc", name ? name : "", "pcscd"),
                              EG_READER_FORBIDDEN, FORBIDDEN_TEXT);
    for (DWORD i = 0; i < survey.count; i++) {
        const SCARD_READERSTATE *state = &survey.states[i];
        EgReaderInfo *reader = eg_readers_add(readers, "pcsc", state->szReader, state->szReader);
        g_autofree char *busy = busy_text(reader->name);
        if (state->dwEventState & (SCARD_STATE_EXCLUSIVE | SCARD_STATE_INUSE))
            eg_reader_set_problem(reader, EG_READER_BUSY, "%s", busy);
        else if (state->dwEventState & SCARD_STATE_UNAVAILABLE)
            eg_reader_set_problem(reader, EG_READER_FAULTY,
                                  "%s does not answer pcscd. Plug it in again.", reader->name);
    }
}
