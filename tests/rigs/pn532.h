/* A reader for the real libnfc, served by a thread of the test, that can be unplugged. The test
 * itself or any program that it starts may open it. */
#pragma once

#include "reader/sim/pn532.h"

typedef struct {
    const char *port;     /* stays the same from plug to plug */
    const char *reader;   /* for --reader */
    EgPn532Counts counts; /* of the last time that it was plugged in; set by unplugging */

    EgLink *chip;
    EgPn532Options options;
    EgPn532 *device;
    GCancellable *stop;
    GThread *thread;
} EgTestPn532;

/* Starts plugged in, and borrows the chip; eg_sim_set_present takes a simulated one away. */
EgTestPn532 *eg_test_pn532_new(EgLink *chip, EgPn532Options options);
void eg_test_pn532_unplug(EgTestPn532 *rig);
void eg_test_pn532_plug(EgTestPn532 *rig);
void eg_test_pn532_free(EgTestPn532 *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgTestPn532, eg_test_pn532_free)
