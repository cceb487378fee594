/* APDUs as lines of text: `> HEX` or `< HEX`, then the meaning.
 *
 * A trace never holds a key or the MRZ. So three things on the link are blanked with zeros: BAC's
 * cryptograms, from which the MRZ can be guessed offline; DG1; and, unless personal data is asked
 * for, whatever else a chip without access control sends in plain. */
#pragma once

#include "reader/iso7816/card.h"
#include "reader/lds/document.h"

/* Starts as all zeros, apart from `personal`, and follows one crossing. */
typedef struct {
    bool personal; /* add the decrypted data */
    EgApplication application;
    const EgFileInfo *file;
} EgTrace;

typedef struct {
    bool is_command;
    char *hex;
    char *meaning;
} EgTraceLine;

void eg_trace_describe(EgTrace *trace, const EgExchange *exchange, EgTraceLine *line);
void eg_trace_line_clear(EgTraceLine *line);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgTraceLine, eg_trace_line_clear)

/* The whole line, without a line feed. */
EgSecretText *eg_trace_format(EgTrace *trace, const EgExchange *exchange);
