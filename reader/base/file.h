/* Whole files, read under a limit and written all or nothing. */
#pragma once

#include "reader/base/bytes.h"

/* Reads a file, pipe or device. Fails with EG_ERROR_NOT_FOUND, _STORAGE or _LIMIT. */
GBytes *eg_file_load(const char *path, size_t limit, GError **error);

/* Makes the folders above `path`, then replaces it atomically and durably. Both are for their
 * owner only. */
bool eg_file_save(const char *path, EgSpan content, GError **error);

/* Removes a file, or a folder with all in it. Symbolic links are not followed. */
void eg_file_remove_tree(const char *path);
