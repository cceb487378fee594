/* A chip as the terminal sees it: plain commands go in and plain answers come out, whatever secure
 * messaging, extended length, chaining and GET RESPONSE it takes on the link. */
#pragma once

#include "reader/base/notes.h"
#include "reader/iso7816/apdu.h"
#include "reader/iso7816/atr.h"
#include "reader/link/link.h"

/* So that a chip which answers for ever cannot hold the lane. */
#define EG_MAX_APDUS ((size_t)10000)
#define EG_MAX_BYTES_RECEIVED ((size_t)8 << 20)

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
    void (*free)(EgProtection *self);
    size_t block_size;
};

/* Which form of SELECT to try first. */
typedef struct {
    unsigned index;
    bool has_worked;
} EgSelectForm;

/* What has been learned of a chip's ways. It outlasts a reset. */
typedef struct {
    EgCapabilities announced;
    bool refuses_extended;
    bool careful;      /* select each file, and learn its length before reading on */
    size_t read_limit; /* the most that one READ BINARY may ask for; 0 for no limit */
    EgSelectForm file_form;
    EgSelectForm application_form;
    size_t signature_size; /* the Le that INTERNAL AUTHENTICATE asked for; 0 for any */
    bool even_memory_instruction;
    unsigned lessons; /* goes up with each change that makes another try worth while */
} EgHabits;

/* The most plain bytes in a protected data field of this size that also holds `others` bytes of
 * objects besides the cryptogram and the MAC. */
size_t eg_protected_capacity(size_t block_size, size_t field_size, size_t others);

/* Borrows the link, the cancellable and the notes; the last two may be NULL. */
EgCard *eg_card_new(EgLink *link, GCancellable *cancel, EgNotes *notes);
void eg_card_free(EgCard *card);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgCard, eg_card_free)

void eg_card_observe(EgCard *card, EgExchangeFunc observer, void *data);
EgTraffic eg_card_traffic(const EgCard *card);
EgHabits *eg_card_habits(EgCard *card);
EgNotes *eg_card_notes(EgCard *card);
/* Commands fail with EG_ERROR_LIMIT once this many seconds from now have passed; 0 lifts it. */
void eg_card_set_time_limit(EgCard *card, unsigned seconds);

/* Restarts the chip, which ends its session. */
bool eg_card_reset(EgCard *card, GError **error);
/* Takes over `protection`, for all later commands. */
void eg_card_protect(EgCard *card, EgProtection *protection);
/* False once a session has broken, until a reset. */
bool eg_card_is_usable(const EgCard *card);
/* Whether the chip has given an authentic answer under the latest keys. */
bool eg_card_keys_confirmed(const EgCard *card);

/* True if the chip answered, with any status, and authentically where there is a session. After
 * a failure in a session the keys are gone, and nothing is sent until a reset. With
 * EG_ERROR_SESSION_LOST, `response` holds the bare status, which is a hint and no more. */
bool eg_card_send(EgCard *card, const EgCommand *command, EgResponse *response, GError **error);
/* The answer's data if the status is 9000; else an error that says what `purpose` ran into. */
GBytes *eg_card_ask(EgCard *card, const EgCommand *command, const char *purpose, GError **error);
bool eg_card_do(EgCard *card, const EgCommand *command, const char *purpose, GError **error);

/* The most plain bytes that one command carries, and that one answer does. */
size_t eg_card_command_capacity(const EgCard *card);
size_t eg_card_response_capacity(const EgCard *card);
/* The most plain bytes in an answer to a short APDU. */
size_t eg_card_short_capacity(const EgCard *card);
