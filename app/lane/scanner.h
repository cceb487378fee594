/* An MRZ scanner on a serial port, or anything that writes to a named pipe. It is opened, and
 * opened again after it was unplugged, on the main loop. */
#pragma once

#include "reader/base/bytes.h"

typedef struct EgScanner EgScanner;

/* Called from the main loop. */
typedef struct {
    void (*scanned)(EgSpan text, void *data);
    void (*problem_changed)(void *data);
    void *data;
} EgScannerHandler;

/* Borrows the path. */
EgScanner *eg_scanner_new(const char *path, unsigned baud, EgScannerHandler handler);
void eg_scanner_free(EgScanner *scanner); /* takes NULL */

/* Cause and cure while it cannot be used; else NULL. Takes NULL. */
const char *eg_scanner_problem(const EgScanner *scanner);
