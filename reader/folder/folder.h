/* A document as a folder of files (docs/formats.md). */
#pragma once

#include "reader/lds/document.h"

#define EG_FOLDER_FORMAT 1U

/* Any file may be missing, but not all. Other files, such as the simulator's, are ignored. Fails
 * with EG_ERROR_NOT_FOUND, _STORAGE, _LIMIT, _MALFORMED (a gap in the records' numbers) or
 * _UNSUPPORTED (a newer format). */
EgDocument *eg_folder_load(const char *folder, GError **error);

/* Makes the folder if need be, for its owner only. A folder that holds document files is written
 * to only if they are an earlier reading of this document, and none of them is changed or removed;
 * otherwise this fails with EG_ERROR_STORAGE. */
bool eg_folder_save(const char *folder, const EgDocument *document, GError **error);

/* Each replaces one file atomically and durably. Numbers count from 1. */
bool eg_folder_save_record(const char *folder, EgRecordFile file, unsigned number, EgSpan record,
                           GError **error);
bool eg_folder_save_biometric(const char *folder, unsigned number, EgSpan content, GError **error);
