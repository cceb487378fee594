/* From a file as operators get it to the DER objects in it: DER, PEM, bare base64 or LDIF, told
 * apart by content, in any text encoding. */
#pragma once

#include "reader/base/bytes.h"

typedef struct {
    EgSpan der;    /* not checked in any way; empty for a block that is cut short */
    unsigned line; /* where it starts in a text; 0 in a binary file */
    bool alone;    /* the file holds nothing else */
    bool in_ldif;
    double fraction; /* of the file, up to here */
} EgPacked;

typedef void (*EgPackedFunc)(const EgPacked *object, void *data);

/* Returns the number of objects. */
unsigned eg_unpack(EgSpan file, EgPackedFunc found, void *data);
