/* The one error domain. A message names the cause and, where there is one, the cure. It never
 * holds a key or personal data, so any message may be logged. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define EG_ERROR (eg_error_quark())

typedef enum {
    EG_ERROR_USAGE,       /* a wrong call, configuration or MRZ */
    EG_ERROR_MALFORMED,   /* bytes that do not parse */
    EG_ERROR_LIMIT,       /* past a stated limit, which the message names */
    EG_ERROR_UNSUPPORTED, /* well formed, but of a kind that egate does not know */
    EG_ERROR_CRYPTO,      /* a key that cannot be used */
    EG_ERROR_UNTRUSTED,   /* trust material that nothing vouches for */
    EG_ERROR_STORAGE,     /* a file or database cannot be read or written */
    EG_ERROR_CANCELLED,

    EG_ERROR_NO_READER,
    EG_ERROR_READER_BUSY,  /* held by another program, or forbidden to this user */
    EG_ERROR_READER_FAULT, /* unplugged or out of step */
    EG_ERROR_TOO_LONG,     /* the reader cannot carry this APDU, or its answer */
    EG_ERROR_NO_CHIP,      /* none was presented in time */
    EG_ERROR_CHIP_GONE,    /* it fell silent or left the field */

    EG_ERROR_WRONG_KEY,    /* the MRZ or CAN does not open this chip */
    EG_ERROR_NOT_FOUND,    /* the chip has no such file, application or record */
    EG_ERROR_DENIED,       /* the session lacks the right */
    EG_ERROR_FULL,         /* no room on the chip */
    EG_ERROR_REFUSED,      /* any other status word */
    EG_ERROR_SESSION_LOST, /* the chip answered outside secure messaging */
    EG_ERROR_BAD_MAC,      /* an answer was not authentic */
    EG_ERROR_DISPROVED,    /* the chip's proof of its key is wrong */
} EgError;

GQuark eg_error_quark(void);

/* Sets *error and returns false, so that a failure takes one statement. */
#define eg_fail(error, code, ...) (g_set_error(error, EG_ERROR, code, __VA_ARGS__), false)

/* The same for a function that returns a pointer. */
#define eg_fail_null(error, code, ...) (g_set_error(error, EG_ERROR, code, __VA_ARGS__), NULL)

bool eg_error_is(const GError *error, EgError code);

/* Moves *from into *error and returns false. */
bool eg_error_pass(GError **error, GError **from);
