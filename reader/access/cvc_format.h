/* The tags and identifiers that reading and issuing CV certificates share. */
#pragma once

#include "reader/access/cvc.h"
#include "reader/iso7816/oid.h"

enum {
    EG_CVC_TAG_CERTIFICATE = 0x7F21,
    EG_CVC_TAG_BODY = 0x7F4E,
    EG_CVC_TAG_PROFILE = 0x5F29,
    EG_CVC_TAG_CAR = 0x42,
    EG_CVC_TAG_KEY = 0x7F49,
    EG_CVC_TAG_CHR = 0x5F20,
    EG_CVC_TAG_CHAT = 0x7F4C,
    EG_CVC_TAG_BITS = 0x53,
    EG_CVC_TAG_EFFECTIVE = 0x5F25,
    EG_CVC_TAG_EXPIRES = 0x5F24,
    EG_CVC_TAG_EXTENSIONS = 0x65,
    EG_CVC_TAG_EXTENSION = 0x73,
    EG_CVC_TAG_SIGNATURE = 0x5F37,
    EG_CVC_TAG_AUTHENTICATION = 0x67,
};

/* Inside the key (Doc 9303 Part 11, 9.4). */
enum {
    EG_CVC_TAG_MODULUS = 0x81,
    EG_CVC_TAG_EXPONENT = 0x82,
    EG_CVC_TAG_PRIME = 0x81,
    EG_CVC_TAG_A = 0x82,
    EG_CVC_TAG_B = 0x83,
    EG_CVC_TAG_GENERATOR = 0x84,
    EG_CVC_TAG_ORDER = 0x85,
    EG_CVC_TAG_POINT = 0x86,
    EG_CVC_TAG_COFACTOR = 0x87,
};

#define EG_CVC_ROLE_SHIFT 6U
#define EG_CVC_CENTURY 2000

#define EG_OID_INSPECTION_SYSTEM EG_OID_BSI ".3.1.2.1"
#define EG_OID_TRAVEL_RIGHTS EG_OID_ICAO ".9.1.3"
#define EG_OID_VISA_RIGHTS EG_OID_ICAO ".9.2.3"
#define EG_OID_BIOMETRICS_RIGHTS EG_OID_ICAO ".9.3.3"

/* NULL if Terminal Authentication has no such algorithm. */
const char *eg_cvc_algorithm_oid(EgSignatureAlgorithm algorithm);
