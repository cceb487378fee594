/* The readers of this machine, through libnfc and through PC/SC. */
#pragma once

#include "reader/link/link.h"

/* A link from the text of --reader: `auto`, `nfc[:CONNSTRING]` or `pcsc[:NAME]`. Fails only for a
 * text of another form (EG_ERROR_USAGE): no reader is touched before eg_link_wait, so a lane can
 * start without one. Each eg_link_wait opens the reader if it is not open, and fails at once with
 * EG_ERROR_NO_READER, _READER_BUSY or _READER_FAULT if it cannot; the caller may pause and wait
 * again. EG_ERROR_NO_CHIP means that the reader works. The link's name follows the reader that
 * was found, so it changes during eg_link_wait. */
EgLink *eg_reader_open(const char *choice, GError **error);

typedef enum {
    EG_READER_FAULTY,
    EG_READER_BUSY,      /* another program or the kernel holds it */
    EG_READER_FORBIDDEN, /* to this user */
    EG_READER_READY,
} EgReaderState;

typedef struct {
    char *choice; /* the text of --reader that names it */
    char *name;
    EgReaderState state;
    char *holder;  /* "pcscd (process 812)"; NULL if nobody holds it or this user cannot tell */
    char *problem; /* cause and cure; NULL if it is ready */
} EgReaderInfo;

/* The EgReaderInfo of each reader that `choice` covers; the array owns them and may be empty.
 * A reader that is in use is not disturbed. Fails only as eg_reader_open does. */
GPtrArray *eg_readers_list(const char *choice, GError **error);
