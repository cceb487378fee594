/* A document, a trust store and a time in; a list of checks out. No chip, no screen. */
#pragma once

#include "reader/access/evidence.h"
#include "reader/lds/lds2.h"
#include "reader/lds/mrz.h"
#include "verify/trust.h"

/* The five classes of BSI TR-03135. */
typedef enum {
    EG_RESULT_FAILED,
    EG_RESULT_UNDETERMINED,
    EG_RESULT_ABORTED,
    EG_RESULT_NOT_APPLICABLE,
    EG_RESULT_PASSED,
} EgResult;

typedef enum {
    EG_VERDICT_INVALID,      /* a check failed */
    EG_VERDICT_UNREAD,       /* none failed, but the read did not finish */
    EG_VERDICT_UNDETERMINED, /* a required check is open */
    EG_VERDICT_VALID,
} EgVerdict;

typedef enum {
    EG_CHECK_MRZ_MATCH,
    EG_CHECK_MRZ_CHECK_DIGITS,
    EG_CHECK_DOCUMENT_EXPIRY,
    EG_CHECK_SOD_SIGNATURE,
    EG_CHECK_DG_HASHES,
    EG_CHECK_FILES_COMPLETE,
    EG_CHECK_SIGNER_CHAIN,
    EG_CHECK_SIGNER_VALIDITY,
    EG_CHECK_SIGNER_REVOCATION,
    EG_CHECK_ISSUER_MATCH,
    EG_CHECK_ACCESS_INTEGRITY,
    EG_CHECK_CHIP_GENUINE,
    EG_CHECK_TRAVEL_RECORDS,
    EG_CHECK_VISA_RECORDS,
    EG_CHECK_EXTRA_BIOMETRICS,
    EG_CHECK_COUNT,
} EgCheckId;

typedef uint32_t EgCheckSet;
#define EG_CHECK_BIT(id) ((EgCheckSet)1 << (id))

/* These may stay undetermined unless the rules require them. All others are always required. */
#define EG_OPTIONAL_CHECKS                                                                         \
    (EG_CHECK_BIT(EG_CHECK_SIGNER_REVOCATION) | EG_CHECK_BIT(EG_CHECK_TRAVEL_RECORDS) |            \
     EG_CHECK_BIT(EG_CHECK_VISA_RECORDS) | EG_CHECK_BIT(EG_CHECK_EXTRA_BIOMETRICS))

/* As in the report: "passed", "valid", "sod_signature". */
const char *eg_result_name(EgResult result);
const char *eg_verdict_name(EgVerdict verdict);
const char *eg_check_name(EgCheckId id);
bool eg_check_from_name(const char *name, EgCheckId *id);

/* What a policy may ask. All zero is the default. No rule makes a failed check pass. */
typedef struct {
    /* Which of EG_OPTIONAL_CHECKS are required. Revocation then also holds for the signers of LDS2
     * records. An LDS2 check then stops a traveller with a record of an unknown CSCA, or with an
     * application that stayed closed. */
    EgCheckSet required;
    bool refuse_weak_algorithms; /* SHA-1, RSA under 2048 bits, curves under 224 */
    bool require_chip_proof;     /* refer a chip that offers neither CA nor AA (Q51) */
    /* MRZ codes of issuers whose documents may have no expiry date (Q05); NULL-terminated, or NULL.
     * Borrowed. */
    const char *const *never_expiring;
} EgRules;

typedef struct {
    const EgDocument *document;
    const EgEvidence *evidence;  /* NULL for saved files */
    const EgMrz *printed;        /* NULL if the page was not scanned */
    const char *mrz_information; /* the key, if only that was given; NULL after a CAN */
    EgTrust *trust;
    EgTime at;
    const EgRules *rules; /* NULL for the default */
} EgVerifyInput;

#define EG_DETAIL_SIZE 512

/* `detail` is a sentence that an officer can act on. It holds no personal data. */
typedef struct {
    EgResult result;
    char detail[EG_DETAIL_SIZE];
} EgOutcome;

typedef struct {
    EgResult result;
    char detail[EG_DETAIL_SIZE];
    bool required; /* if undetermined, it makes the verdict so */
} EgCheck;

/* A certificate, for display. All zero where none was found. */
typedef struct {
    char name[128];    /* the common name, or else the most telling part */
    char subject[256]; /* "C=UT, O=Utopia, CN=Document Signer" */
    char country[3];
    char serial[48];
    char key[32];         /* "brainpoolP256r1" */
    char fingerprint[65]; /* SHA-256 */
    EgTime not_before;
    EgTime not_after;
} EgCertificateSummary;

typedef struct {
    EgCertificateSummary signer;
    EgCertificateSummary csca; /* only a trusted one that did issue the signer */
    char csca_source[128];     /* the name of the file that it was imported from */
    EgTime crl_issued;         /* of the CSCA's newest CRL; 0 if there is none */
} EgChain;

/* In these three, the fields are all zero unless `parsed`. */
typedef struct {
    EgRecordFile file; /* EG_RECORDS_ENTRIES or EG_RECORDS_EXITS */
    unsigned number;   /* in that file, from 1 */
    bool parsed;
    EgTravelRecord record;
    EgOutcome outcome;
} EgTravelFinding;

typedef struct {
    unsigned number;
    bool parsed;
    EgVisa visa;
    EgOutcome outcome; /* authentic, and this holder's */
} EgVisaFinding;

typedef struct {
    unsigned number; /* of EF.Biometrics */
    bool parsed;
    EgBiometric biometric;
    char state[4]; /* the signer's, as in an MRZ */
    EgOutcome outcome;
} EgBiometricFinding;

typedef struct {
    EgVerdict verdict;
    EgCheck checks[EG_CHECK_COUNT];
    EgNotes *notes;

    bool has_mrz; /* DG1 parsed; the checks say whether it is genuine */
    EgMrz mrz;
    EgFileSet listed;  /* the groups that the SOD has a hash of. Never use another. */
    EgFileSet matched; /* those that are there and have that hash */
    EgChain chain;

    GArray *travel;     /* of EgTravelFinding: the entries, then the exits */
    GArray *visas;      /* of EgVisaFinding */
    GArray *biometrics; /* of EgBiometricFinding */
    GPtrArray *kept;    /* the bytes that their spans point into */
} EgFindings;

/* There are always findings, and they borrow nothing from the input. */
EgFindings *eg_verify(const EgVerifyInput *input);
void eg_findings_free(EgFindings *findings); /* wipes */
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgFindings, eg_findings_free)

/* The check that best explains a verdict other than valid; EG_CHECK_COUNT if there is none. */
EgCheckId eg_findings_reason(const EgFindings *findings);
