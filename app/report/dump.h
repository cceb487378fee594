/* Any chip file, LDS2 record or CV certificate as a tree of named objects. Nothing is verified. */
#pragma once

#include "reader/lds/value.h"

#define EG_MAX_DUMP_OBJECTS 20000U

/* {"kind", "size", "objects", "decoded", "notes"}, as docs/report.md describes. There is always a
 * result, with the objects before any fault; *error names the fault. */
EgValue *eg_dump(EgSpan file, EgTime at, GError **error);
EgSecretText *eg_dump_to_text(const EgValue *dump);
