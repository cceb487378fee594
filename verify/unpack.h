/* From a file as operators get it to the DER objects in it: DER, PEM, bare base64 or LDIF, told
 * apart by content, in any text encoding. */
#pragma once

#include "verify/name.h"

#include <stdio.h>

typedef struct {
    EgSpan der;    /* not checked in any way; empty for a block that is cut short */
    unsigned line; /* where it starts in a text; 0 in a binary file */
    bool alone;    /* the file holds nothing else */
    bool in_ldif;
    double fraction; /* of the file, up to here; 0 if its size is not known */
} EgPacked;

typedef struct {
    /* So much is in memory at a time. Only PEM and LDIF in a one-byte encoding may be longer. */
    size_t window;
    void (*found)(const EgPacked *object, void *data);
    void *data;

    unsigned count;  /* these two are results */
    EgDigest digest; /* of the bytes that were read */
} EgUnpacking;

/* Fails with EG_ERROR_UNSUPPORTED for an archive, _LIMIT or _STORAGE; the last two may come after
 * some objects. */
bool eg_unpack(FILE *file, EgUnpacking *unpacking, GError **error);
