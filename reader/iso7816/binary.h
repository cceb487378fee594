/* Transparent files: reading them in the fewest exchanges, and writing additional biometrics. */
#pragma once

#include "reader/iso7816/card.h"

typedef enum {
    EG_FIND_SURELY,       /* by short identifier; if that fails, by SELECT */
    EG_FIND_QUICKLY,      /* "not found" and "denied" are believed at once */
    EG_FIND_BY_SELECTION, /* never by short identifier */
} EgFind;

typedef struct {
    uint16_t id;
    uint8_t short_id; /* 0 if it has none */
    EgFind find;
    bool is_row;  /* it holds a row of objects, so the first length is not the file's */
    size_t size;  /* where the standard fixes it; else 0 */
    size_t limit; /* a larger file fails with EG_ERROR_LIMIT */
    /* Told after each piece; `total` is 0 while unknown. May be NULL. */
    void (*progress)(size_t done, size_t total, void *data);
    void *data;
} EgBinaryRead;

/* A file that ends before its own length says comes back as it is. If the session is lost, the
 * card's habits have changed so that a new session may fare better (Q23 to Q27). */
GBytes *eg_binary_read(EgCard *card, const EgBinaryRead *request, GError **error);

/* Writes the selected file from its start (Doc 9303 Part 10, 3.8). */
bool eg_binary_write(EgCard *card, EgSpan content, GError **error);
/* Closes the selected file to writing, for good. */
bool eg_binary_activate(EgCard *card, GError **error);
