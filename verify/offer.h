/* Trust material that counts only if a trusted key signed it: link certificates, CRLs and lists.
 * That key may come later in the same import, so an offer can wait. */
#pragma once

#include "reader/lds/signed_data.h"
#include "verify/source.h"

typedef struct {
    EgSourceKind kind;
    char *path;
    char *file;  /* the name of the source that it becomes */
    char *place; /* the file and the line, for the report */
    GBytes *der;
    EgDigest fingerprint;
    EgTime issued;
    char *lacking; /* while it waits: the cause and the cure, should nothing come */

    EgCertificate *link; /* one of these three */
    X509_CRL *crl;
    EgSignedData list;
} EgOffer;

void eg_offer_free(EgOffer *offer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgOffer, eg_offer_free)
/* An empty array that owns the offers added to it. */
GPtrArray *eg_offer_array_new(void);

/* Each returns false if the offer must wait; otherwise it has reported what became of it. */
bool eg_offer_link(EgEdit *edit, EgOffer *offer);
bool eg_offer_crl(EgEdit *edit, EgOffer *offer);
bool eg_offer_list(EgEdit *edit, EgOffer *offer);

/* Stores the signed content of a list, once its signature and signer have been found good. */
void eg_list_store(EgEdit *edit, const EgSource *source, EgSpan content, const char *place);

/* Both return what the functions above should. */
bool eg_offer_wait(EgOffer *offer, const char *format, ...) G_GNUC_PRINTF(2, 3);
bool eg_offer_refuse(EgEdit *edit, const EgOffer *offer, const char *reason);

/* The source that the offer becomes under this key. */
EgSource eg_offer_source(const EgOffer *offer, const EgAnchor *authority);

/* Why the certificate cannot be an anchor, or NULL. */
const char *eg_anchor_fault(const EgCertificate *csca);
/* Whether the operator gave its fingerprint as that of a root. */
bool eg_root_is_accepted(const EgEdit *edit, const EgCertificate *root);
void eg_root_add(EgEdit *edit, const EgCertificate *root, const char *file, const char *place);
