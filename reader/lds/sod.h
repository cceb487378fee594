/* EF.SOD, the document security object (Doc 9303 Part 10, 4.6.2). Parsing proves nothing. */
#pragma once

#include "reader/base/notes.h"
#include "reader/lds/document.h"
#include "reader/lds/signed_data.h"

typedef struct {
    EgSignedData signed_data;
    uint32_t version; /* 0 or 1 */
    EgHash hash;      /* EG_HASH_NONE if unknown */
    EgFileSet groups;
    EgSpan hashes[EG_FILE_DG16 + 1]; /* by group; of any size, so compare that too */
    char lds_version[8];             /* "1.8"; empty in version 0 */
    char unicode_version[12];        /* "4.0.0" */
} EgSod;

/* Borrows from `file`. Accepts the three other content types of Q41, with a note, and no others. A
 * group that is listed twice is malformed. Starts as `g_auto(EgSod) sod = {0}`. */
bool eg_sod_parse(EgSpan file, EgSod *sod, EgNotes *notes, GError **error);
void eg_sod_clear(EgSod *sod);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgSod, eg_sod_clear)

/* The LDSSecurityObject, of version 0 or 1, over every data group in the document. */
GBytes *eg_security_object_build(const EgDocument *document, EgHash hash, uint32_t version);
/* The whole file: that object in version 1, hashed and signed as `signing` says. */
GBytes *eg_sod_build(const EgDocument *document, const EgSigning *signing, GError **error);
