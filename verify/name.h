/* X.500 names and serial numbers, in forms that compare equal however they were encoded. */
#pragma once

#include "reader/base/bytes.h"
#include "reader/crypto/openssl.h"

typedef struct {
    char text[65];
} EgDigest; /* SHA-256 in hexadecimal */

EgDigest eg_digest(EgSpan bytes);

typedef struct {
    /* Of the attributes, whatever their order, case and string type (Q44, Q49). */
    EgDigest digest;
    /* The same without serialNumber, by which many CSCAs count their keys. */
    EgDigest family;
    char country[3]; /* upper case; empty unless the name has exactly one, of two letters */
    char state[3];   /* the country, but HK and MO for those two issuers of C=CN */
} EgName;

EgName eg_name(const X509_NAME *name);
bool eg_name_parse(EgSpan der, EgName *name);
/* Whether several independent issuers put this country in their certificates. */
bool eg_country_is_shared(const char *country);

char *eg_name_text(const X509_NAME *name);  /* "C=UT, O=Utopia, CN=CSCA"; safe to print */
char *eg_name_label(const X509_NAME *name); /* its most telling attribute */

/* Hexadecimal without leading zeros, from an INTEGER's value. Issuers disagree with themselves on
 * the zero that keeps a number positive (Q49). */
char *eg_serial_text(EgSpan value);
char *eg_serial_of(const ASN1_INTEGER *number);
/* Hexadecimal; empty for NULL. */
char *eg_key_id_text(const ASN1_OCTET_STRING *key_id);
