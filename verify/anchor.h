/* Finding the trusted CSCA key that signed something. Each key is an anchor of its own, and a path
 * is one step long (Doc 9303 Part 12, 6.1.1). */
#pragma once

#include "verify/certificate.h"
#include "verify/store.h"

/* One key, over all the certificates that the store has of it. Starts as `{0}`. */
typedef struct {
    EgCertificate *certificate; /* NULL if none was found */
    char source[128];
    EgTime since;
    EgTime until;
    bool named; /* by the operator, or reached from such a root by link certificates */
    bool fixed; /* it is in the file under an overlay */
    /* Without a certificate: a trusted key has the name and key identifier, but did not sign. */
    bool impersonated;
} EgAnchor;

bool eg_anchor_of_certificate(EgStore *store, const EgCertificate *certificate, EgAnchor *anchor);
bool eg_anchor_of_crl(EgStore *store, X509_CRL *crl, EgAnchor *anchor);
void eg_anchor_clear(EgAnchor *anchor);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgAnchor, eg_anchor_clear)

/* The names that one CSCA has had, as a set of EgName.family: those that link certificates of its
 * own State join to this one. */
GHashTable *eg_lineage(EgStore *store, const EgName *name);
