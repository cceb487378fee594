/* DG2 to DG16 as named values (Doc 9303 Part 10, 4.7); docs/report.md lists the names. DG1 is in
 * mrz.h. */
#pragma once

#include "reader/base/notes.h"
#include "reader/lds/document.h"
#include "reader/lds/value.h"

#define EG_MAX_GROUP_ITEMS 64U /* faces, fingers, names or persons in one group */

/* A record, whose pictures borrow from `content`. What can be read is; the rest earns a note. Fails
 * with EG_ERROR_MALFORMED if the file is cut short or is another one. Takes every other file too,
 * but for DG1 and EF.SOD. */
EgValue *eg_data_group_decode(EgFile file, EgSpan content, EgNotes *notes, GError **error);
