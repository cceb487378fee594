/* The one way into a store, for `egate trust import` and for --trust alike. */
#pragma once

#include "verify/source.h"

#define EG_MAX_TRUST_FOLDER_DEPTH 8U

/* Imports the request's paths. Fails only if one does not exist or the store is at fault. */
bool eg_edit_import(EgEdit *edit, GError **error);
/* The same for a file's content. */
void eg_edit_import_bytes(EgEdit *edit, const char *name, EgSpan content);
