/* A chip as the terminal sees it: plain commands go in and plain answers come out, whatever secure
 * messaging, extended length, chaining and GET RESPONSE it takes on the link. */
#pragma once

#include "reader/base/notes.h"
#include "reader/iso7816/apdu.h"
#include "reader/link/link.h"

typedef struct EgCard EgCard;

/* One APDU as it passed the link, beside its plain form. */
typedef struct {
    bool is_command;
    EgSpan wire;
    const EgCommand *command;   /* for an answer, the command that it answers */
    const EgResponse *response; /* NULL for a command; only its status if the MAC was wrong */
    bool protected;
} EgExchange;

typedef void (*EgExchangeFunc)(const EgExchange *exchange, void *data);

typedef struct {
    size_t apdus; /* commands sent */
    size_t bytes_sent;
    size_t bytes_received;
} EgTraffic;

/* Secure messaging, as access/ provides it. */
typedef struct EgProtection EgProtection;
struct EgProtection {
    GBytes *(*protect)(EgProtection *self, const EgCommand *command);
    bool (*unprotect)(EgProtection *self, EgSpan wire, EgResponse *response, GError **error);
    /* The most plain bytes that fit a protected data field of this size. */
    size_t (*capacity)(const EgProtection *self, size_t field_size);
    void (*free)(EgProtection *self);
};

/* Borrows the link, the cancellable and the notes; the last two may be NULL. */
EgCard *eg_card_new(EgLink *link, GCancellable *cancel, EgNotes *notes);
void eg_card_free(EgCard *card);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgCard, eg_card_free)

void eg_card_observe(EgCard *card, EgExchangeFunc observer, void *data);
EgTraffic eg_card_traffic(const EgCard *card);

/* True if the chip answered, with any status, and authentically where there is a session. After
 * EG_ERROR_SESSION_LOST or _BAD_MAC the keys are gone and nothing is sent until a reset. */
bool eg_card_send(EgCard *card, const EgCommand *command, EgResponse *response, GError **error);
/* The answer's data if the status is 9000; else an error that says what `purpose` ran into. */
GBytes *eg_card_ask(EgCard *card, const EgCommand *command, const char *purpose, GError **error);
bool eg_card_do(EgCard *card, const EgCommand *command, const char *purpose, GError **error);

/* The most plain bytes that one command carries, and that one answer does. */
size_t eg_card_command_capacity(const EgCard *card);
size_t eg_card_response_capacity(const EgCard *card);
