/* Entries for people and for other programs. They are written as they are read, so a journal of
 * any size takes little memory. */
#pragma once

#include "app/journal/entries.h"

#include <stdio.h>

typedef enum {
    EG_EXPORT_TEXT,
    EG_EXPORT_JSON,
    EG_EXPORT_CSV, /* RFC 4180, with no cell that a spreadsheet takes for a formula */
} EgExportForm;

bool eg_journal_export(EgJournal *journal, const EgJournalFilter *filter, EgExportForm form,
                       FILE *out, GError **error);
