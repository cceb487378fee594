/* The real pcscd with vpcd's reader, in namespaces where neither meets the machine's network, its
 * readers or its own pcscd. `./run test` unpacks both under build/unpacked. */
#pragma once

#include "reader/link/link.h"

#define EG_TEST_VPCD_READER "Virtual PCD 00 00"
#define EG_TEST_VPCD_PORT 35963

/* Moves the whole test program into the namespaces. Call it first in main, before any thread. */
void eg_test_pcscd_isolate(void);
/* Whether pcscd can be started. If not, the test is skipped, with the reason. */
bool eg_test_has_pcscd(void);

typedef struct {
    GSubprocess *daemon;
    EgLink *chip;
    GCancellable *stop;
    GThread *thread;
} EgTestPcscd;

/* Returns once the reader is there. One runs at a time. */
EgTestPcscd *eg_test_pcscd_new(void);
/* Serves a borrowed chip from a thread, until the rig is freed. */
void eg_test_pcscd_insert(EgTestPcscd *rig, EgLink *chip);
void eg_test_pcscd_free(EgTestPcscd *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgTestPcscd, eg_test_pcscd_free)
