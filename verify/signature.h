/* The signature of a CMS SignedData, under its signer's certificate. It says nothing of trust. */
#pragma once

#include "reader/lds/signed_data.h"
#include "verify/certificate.h"
#include "verify/store.h"

/* Starts as `g_auto(EgSignature) signature = {0}`. */
typedef struct {
    EgOutcome outcome;
    const EgSignerInfo *info;
    EgCertificate *signer; /* enclosed, or from the store; NULL if it is in neither */
} EgSignature;

/* Of several signers, one right signature is enough. `what` names the object in sentences. */
bool eg_signature_check(EgStore *store, const EgSignedData *data, const char *what,
                        EgSignature *signature, EgNotes *notes);
void eg_signature_clear(EgSignature *signature);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgSignature, eg_signature_clear)

/* Those that parse. They are claims, and never anchors. */
GPtrArray *eg_enclosed_certificates(const EgSignedData *data);
