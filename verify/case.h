/* One verification under way: what its checks share. */
#pragma once

#include "reader/lds/security_info.h"
#include "reader/lds/sod.h"
#include "verify/deviation.h"
#include "verify/outcome.h"
#include "verify/path.h"
#include "verify/signature.h"

typedef struct {
    const EgVerifyInput *input;
    EgRules rules;
    EgStore *store;
    EgFindings *findings;
    EgOutcome outcomes[EG_CHECK_COUNT]; /* each starts as failed */

    bool has_sod;
    EgSod sod;
    EgSignature signature;
    EgPath path;
    GArray *deviations; /* the entries that are about this document; or NULL */

    EgSecurityInfos dg14; /* empty unless it has the SOD's hash */
    EgSignedData card_security_file;
    EgSecurityInfos card_security; /* empty unless its signature is right */
    EgOutcome card_security_trust; /* not applicable if there is no such file */
    bool card_security_has_sods_signer;
} EgCase;

/* In the order in which they run. Each sets the outcomes of its checks. */
void eg_case_read_mrz(EgCase *self);
void eg_case_check_sod(EgCase *self);    /* its signature and its signer */
void eg_case_check_groups(EgCase *self); /* hashes and completeness */
void eg_case_check_mrz(EgCase *self);    /* with the expiry and the issuer */
void eg_case_check_access(EgCase *self);
void eg_case_check_chip(EgCase *self);
void eg_case_check_records(EgCase *self);

bool eg_case_has(const EgCase *self, EgFile file);
bool eg_case_lists(const EgCase *self, EgFile group);   /* the SOD has a hash of it */
bool eg_case_matches(const EgCase *self, EgFile group); /* and it has that hash */
bool eg_case_withholds(const EgCase *self, EgFile file);
bool eg_case_requires(const EgCase *self, EgCheckId id);
/* Whether the SOD is rightly signed under a trusted CSCA, so that its hashes mean something. */
bool eg_case_is_anchored(const EgCase *self);

/* Turns a failure into a referral if a list has an entry of this kind for the document, and that
 * entry, if it names data groups, names all of `groups`. Nothing ever passes by this. */
void eg_case_excuse(const EgCase *self, EgOutcome *outcome, EgDeviationKind kind, EgFileSet groups);
/* Notes a weak algorithm, and fails the outcome if the rules refuse those. */
void eg_case_weak(const EgCase *self, EgOutcome *outcome, const char *what, const char *algorithm);
/* The same for a signer's key, and for its CSCA's key and signature. */
void eg_case_weigh_path(const EgCase *self, const EgCertificate *signer, const EgAnchor *anchor,
                        EgOutcome *outcome);

/* "DG1, DG2 and DG14" */
char *eg_file_set_text(EgFileSet files);
