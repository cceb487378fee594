#include "reader/link/readers.h"

#include "reader/base/error.h"
#include "reader/link/backend.h"

#include <string.h>

typedef struct {
    bool nfc;
    bool pcsc;
    const char *address; /* NULL for any reader */
} Choice;

static bool names_stack(const char *text, const char *stack, const char **address)
{
    if (!g_str_has_prefix(text, stack))
        return false;
    const char *rest = text + strlen(stack);
    if (rest[0] == ':' && rest[1] != '\0')
        *address = rest + 1;
    return rest[0] == '\0' || *address;
}

static bool parse_choice(const char *text, Choice *choice, GError **error)
{
    bool any = g_str_equal(text, "auto");
    choice->address = NULL;
    choice->nfc = any || names_stack(text, "nfc", &choice->address);
    choice->pcsc = any || names_stack(text, "pcsc", &choice->address);
    return choice->nfc || choice->pcsc ||
           eg_fail(error, EG_ERROR_USAGE,
                   "\"%s\" names no reader. Give auto, nfc, nfc:CONNSTRING, pcsc, pcsc:NAME or "
                   "sim:FOLDER; `egate doctor` lists the readers of this machine.",
                   text);
}

EgLink *eg_reader_open(const char *choice, GError **error)
{
    Choice wanted;
    if (!parse_choice(choice, &wanted, error))
        return NULL;
    /* PC/SC goes first: where both stacks know a reader, pcscd has taken it (Q59). */
    if (wanted.nfc && wanted.pcsc)
        return eg_either_link_new(eg_pcsc_link_new(NULL, true), eg_nfc_link_new(NULL));
    return wanted.nfc ? eg_nfc_link_new(wanted.address) : eg_pcsc_link_new(wanted.address, false);
}

GPtrArray *eg_readers_list(const char *choice, GError **error)
{
    Choice wanted;
    if (!parse_choice(choice, &wanted, error))
        return NULL;
    GPtrArray *readers = eg_readers_new();
    if (wanted.pcsc)
        eg_pcsc_list(wanted.address, readers);
    if (wanted.nfc)
        eg_nfc_list(wanted.address, readers);
    return readers;
}
