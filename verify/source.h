/* Writing to the store: sources, their anchors, and what follows when one goes. */
#pragma once

#include "verify/anchor.h"

/* One run of an import or a removal. */
typedef struct {
    EgStore *store;
    EgImport request;
    GArray *changes; /* of EgChange */
} EgEdit;

GArray *eg_changes_new(void);
EgChange *eg_edit_report(EgEdit *edit, EgChangeOutcome outcome, EgSourceKind kind, const char *name,
                         const char *format, ...) G_GNUC_PRINTF(5, 6);

void eg_edit_progress(const EgEdit *edit, const char *name, double fraction);

typedef struct {
    EgSourceKind kind;
    const char *name;
    EgDigest fingerprint;
    const EgName *owner;       /* the CSCA that it is of; NULL for signers */
    const EgAnchor *authority; /* the key that vouches for it; NULL for roots and signers */
    EgTime issued;
    EgTime due;       /* of a CRL */
    int64_t sequence; /* a CRL's number */
    EgSpan signer;    /* the certificate of a list's signer */
} EgSource;

bool eg_source_exists(EgEdit *edit, const EgDigest *fingerprint);
/* Returns its id. */
int64_t eg_source_add(EgEdit *edit, const EgSource *source);
void eg_source_set_count(EgEdit *edit, int64_t id, unsigned count);
void eg_source_add_anchor(EgEdit *edit, int64_t id, const EgCertificate *csca, bool is_link);
/* Does nothing to a source under an overlay. */
void eg_source_remove(EgEdit *edit, const char *fingerprint, const char *reason);
/* Removes the earlier issues of a list or CRL. If there is a later one, reports that instead and
 * returns false. */
bool eg_source_supersede(EgEdit *edit, const EgSource *source, const char *place);

/* Removes lists whose signer has been revoked, then all that no longer leads back to a root. */
void eg_edit_settle(EgEdit *edit);
/* Brings up to date which keys count as named by the operator. */
void eg_edit_trace_roots(EgEdit *edit);
