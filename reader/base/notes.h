/* Sentences on harmless deviations, which end up in the report. Like errors, they hold no
 * personal data. */
#pragma once

#include <glib.h>

typedef GPtrArray EgNotes; /* of strings */

#define EG_MAX_NOTES 100

EgNotes *eg_notes_new(void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgNotes, g_ptr_array_unref)

/* Adds a sentence unless it is there already. `notes` may be NULL. */
void eg_note(EgNotes *notes, const char *format, ...) G_GNUC_PRINTF(2, 3);
