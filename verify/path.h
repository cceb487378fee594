/* The path from a signer to a trusted CSCA (Doc 9303 Part 12, appendix D.1). Every signer takes it:
 * of documents, of LDS2 records and of lists. */
#pragma once

#include "verify/anchor.h"
#include "verify/profile.h"

/* Starts as `g_auto(EgPath) path = {0}`. */
typedef struct {
    EgOutcome chain; /* a trusted CSCA issued it, for this purpose */
    EgOutcome validity;
    EgOutcome revocation;
    EgAnchor anchor;
    EgTime crl_issued;
} EgPath;

void eg_path_check(EgStore *store, const EgCertificate *signer, EgPurpose purpose, EgTime at,
                   EgPath *path);
void eg_path_clear(EgPath *path);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgPath, eg_path_clear)

/* Whether the signer is of the State of the CSCA that it names. Sets `outcome` only to fail it. */
bool eg_signer_is_of_its_csca(const EgCertificate *signer, EgOutcome *outcome);
/* The worst of all the above. An open revocation counts only if it is required. */
EgOutcome eg_path_outcome(const EgPath *path, const EgCertificate *signer, bool require_revocation);
