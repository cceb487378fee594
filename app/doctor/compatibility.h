/* How a chip and a reader behaved, for a bug report (docs/doctor.md). It is built from fixed names,
 * algorithms, status words, timings and rounded sizes. No text or bytes of the document go in, not
 * even a note or an error's message, so that nothing can identify the holder or the document. */
#pragma once

#include "app/crossing/crossing.h"

#define EG_COMPATIBILITY_SCHEMA 1

typedef struct EgCompatibility EgCompatibility;

EgCompatibility *eg_compatibility_new(void);
void eg_compatibility_free(EgCompatibility *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgCompatibility, eg_compatibility_free)

/* For the setup of one crossing. */
EgCrossingObserver eg_compatibility_observer(EgCompatibility *self);
/* Once that crossing has been inspected. */
EgValue *eg_compatibility_value(const EgCompatibility *self, EgCrossing *crossing);
