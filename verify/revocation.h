/* Revocation as Doc 9303 Part 12 has it (4.1.5, appendix D): a CSCA's one CRL is signed by its
 * newest key, and covers all its earlier keys and names. */
#pragma once

#include "verify/anchor.h"

/* When a CRL names no date for the next one. */
#define EG_CRL_PERIOD (90 * EG_DAY)

bool eg_crl_is_current(EgTime issued, EgTime due, EgTime at);

/* Fails if the signer or its CSCA is on a CRL, however old; passes only on a current one. Returns
 * when the CSCA's newest CRL was issued, or 0. */
EgTime eg_revocation_check(EgStore *store, const EgCertificate *signer, const EgAnchor *anchor,
                           EgTime at, EgOutcome *outcome);
