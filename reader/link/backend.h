/* What the two reader stacks give to readers.c, and what they share. */
#pragma once

#include "reader/link/readers.h"

/* `connstring` and `name` are NULL for any reader. */
EgLink *eg_nfc_link_new(const char *connstring);
void eg_nfc_list(const char *connstring, GPtrArray *readers);
/* With `contactless_only`, a card in a contact slot or a USB token is passed over. */
EgLink *eg_pcsc_link_new(const char *name, bool contactless_only);
void eg_pcsc_list(const char *name, GPtrArray *readers);
/* Watches both, and takes both over. */
EgLink *eg_either_link_new(EgLink *first, EgLink *second);

/* An empty array that owns its EgReaderInfo. */
GPtrArray *eg_readers_new(void);
/* Adds a reader that is ready, whose choice is `stack`:`address`. */
EgReaderInfo *eg_readers_add(GPtrArray *readers, const char *stack, const char *address,
                             const char *name);
void eg_reader_set_problem(EgReaderInfo *reader, EgReaderState state, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* When a wait of `timeout_ms` from now ends, on the clock of g_get_monotonic_time. */
int64_t eg_deadline(unsigned timeout_ms);
bool eg_deadline_passed(int64_t deadline);
/* Sleeps, unless cancelled: that fails with EG_ERROR_CANCELLED. */
bool eg_pause(unsigned ms, GCancellable *cancel, GError **error);

#define EG_POLL_PAUSE_MS 50

/* Looks for a chip once. Fails with EG_ERROR_CHIP_GONE if none answers. */
typedef bool (*EgLook)(EgLink *link, GCancellable *cancel, GError **error);
/* A link's `wait`, made of looks. */
bool eg_look_until(EgLink *link, EgLook look, unsigned timeout_ms, GCancellable *cancel,
                   GError **error);

bool eg_fail_chip_gone(GError **error);
