/* Object identifiers. In code they are dotted text; a span holds an OID's value, without tag. */
#pragma once

#include "reader/iso7816/tlv.h"

#define EG_OID_BSI "0.4.0.127.0.7"
#define EG_OID_ICAO "2.23.136.1.1"

typedef struct {
    char text[128];
} EgOidText;

/* Empty if the bytes are no OID, or one longer than any in use. */
EgOidText eg_oid_text(EgSpan oid);
bool eg_oid_is(EgSpan oid, const char *dotted);
/* Whether the OID is `parent` followed by exactly `count` arcs, which are then stored. */
bool eg_oid_is_under(EgSpan oid, const char *parent, unsigned *arcs, size_t count);
/* Appends an object with this tag, most often EG_TAG_OID. */
void eg_oid_put(EgBuffer *buffer, EgTag tag, const char *dotted);
