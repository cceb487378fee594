/* Where libnfc's readers are and what stands in their way (Q59), from what the kernel shows.
 * libnfc cannot tell: it hides the readers that it cannot open, and resets an ACR122U before it
 * finds that another program is using it. */
#pragma once

#include "reader/link/backend.h"

/* Adds the readers that a connstring covers, unless they are listed already; "usb" covers all on
 * USB. `root` is the folder that holds sys, dev and proc. A reader is ready if nothing is known to
 * stand in its way. */
void eg_nfc_survey(const char *root, const char *connstring, GPtrArray *readers);

const char *eg_nfc_connstring(const EgReaderInfo *reader);

/* Locks the port of a reader on a serial line or a bus against other runs of egate, and returns the
 * descriptor that holds the lock; -1 if it has no port or the lock is taken. */
int eg_nfc_lock_port(const char *connstring);
