/* The trust store: CSCAs, signers, CRLs and deviation lists (Doc 9303 Part 12). */
#pragma once

#include "reader/base/date.h"
#include "reader/base/notes.h"

#define EG_STORE_FORMAT 1
#define EG_STORE_FILE "trust.sqlite"             /* in the store's folder */
#define EG_MAX_TRUST_FILE_SIZE ((size_t)2 << 30) /* of PEM or LDIF, which is read in pieces */
#define EG_MAX_LIST_SIZE ((size_t)32 << 20)      /* of any other file, and of one entry */
#define EG_MAX_LIST_MEMBERS 20000U               /* certificates in a master list */
#define EG_EXPIRY_WARNING_DAYS 90

/* A view of a store for reading. Any thread may use it, and several take turns. Each use sees the
 * store as the last finished import left it. */
typedef struct EgTrust EgTrust;

/* `store` is a folder, or NULL for none; one that does not exist yet is empty, and is not made.
 * `paths` (NULL-terminated, or NULL) are files, or folders of files, that are imported on top of it
 * in memory only; what is refused there becomes a note in every verification. Fails with
 * EG_ERROR_USAGE for a path that is missing or is no trust material, and with EG_ERROR_STORAGE or
 * _UNSUPPORTED for a damaged or newer store. */
EgTrust *eg_trust_open(const char *store, const char *const *paths, GError **error);
void eg_trust_free(EgTrust *trust);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgTrust, eg_trust_free)

/* What one import brought. These numbers are stored. */
typedef enum {
    EG_SOURCE_UNKNOWN,
    EG_SOURCE_ROOT, /* a self-signed CSCA certificate that the operator named */
    EG_SOURCE_LINK,
    EG_SOURCE_MASTER_LIST,
    EG_SOURCE_CRL,
    EG_SOURCE_DEVIATION_LIST,
    EG_SOURCE_DEFECT_LIST,
    EG_SOURCE_SIGNERS, /* all the signers' certificates in one file */
} EgSourceKind;

const char *eg_source_kind_name(EgSourceKind kind); /* "master_list" */

/* ---- Looking ---- */

typedef enum {
    EG_CRL_NONE,
    EG_CRL_STALE, /* it still revokes, but clears nobody */
    EG_CRL_CURRENT,
} EgCrlState;

const char *eg_crl_state_name(EgCrlState state); /* "none", "stale", "current" */

typedef struct {
    char state[3];      /* the country in certificates; HK and MO for those two issuers of C=CN */
    unsigned anchors;   /* distinct CSCA keys */
    unsigned expired;   /* of those */
    unsigned expiring;  /* of those, within EG_EXPIRY_WARNING_DAYS */
    EgTime next_expiry; /* of the first anchor that has not expired yet; 0 if all have */
    unsigned signers;
    EgCrlState crl; /* of the newest; the times are 0 if there is none */
    EgTime crl_issued;
    EgTime crl_due;
} EgStateStatus;

typedef struct {
    unsigned anchors; /* with 0 the store is empty, and no document can be valid */
    unsigned signers;
    unsigned current_crls; /* these three count States that have an anchor */
    unsigned stale_crls;
    unsigned missing_crls;
    EgTime newest_list; /* when the newest master list was signed; 0 if there is none */
    EgTime updated;     /* the last import into the store; 0 if there was none */
    GArray *states;     /* of EgStateStatus, in the order of their codes */
} EgTrustStatus;

/* Starts as `g_auto(EgTrustStatus) status = {0}`. */
bool eg_trust_status(EgTrust *trust, EgTime at, EgTrustStatus *status, GError **error);
void eg_trust_status_clear(EgTrustStatus *status);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgTrustStatus, eg_trust_status_clear)

typedef struct {
    char state[3];
    char subject[256];
    char fingerprint[65]; /* SHA-256 of the certificate */
    EgTime not_before;
    EgTime not_after;
    char sources[512];  /* the names of the files that it came from */
    char crl_urls[512]; /* the web addresses of its CRL, with spaces between; or empty */
} EgAnchorEntry;

typedef struct {
    EgSourceKind kind;
    char state[3];        /* empty for signers */
    char name[128];       /* of the file */
    char fingerprint[65]; /* SHA-256 */
    EgTime issued;
    EgTime imported;
    unsigned count; /* certificates, revoked serial numbers or entries */
} EgSourceEntry;

/* Arrays of EgAnchorEntry and EgSourceEntry, by State. */
GArray *eg_trust_anchors(EgTrust *trust, GError **error);
GArray *eg_trust_sources(EgTrust *trust, GError **error);

/* ---- Changing. A change is all or nothing, even if the process is killed. ---- */

typedef enum {
    EG_CHANGE_REFUSED,   /* not trust material, or nothing vouches for it */
    EG_CHANGE_SKIPPED,   /* older than what the store has, or one bad entry among others */
    EG_CHANGE_UNCHANGED, /* the store has it already */
    EG_CHANGE_ADDED,
    EG_CHANGE_REMOVED, /* replaced, asked for, or no longer vouched for */
} EgChangeOutcome;

const char *eg_change_outcome_name(EgChangeOutcome outcome); /* "added" */

typedef struct {
    EgChangeOutcome outcome;
    EgSourceKind kind;
    char *name;       /* the file, and the entry in it */
    char *detail;     /* what it holds, or the cause and the cure */
    unsigned count;   /* as in EgSourceEntry */
    unsigned numbers; /* of documents, in a deviation list */
} EgChange;

typedef struct {
    const char *store;        /* made if need be */
    const char *const *paths; /* files or folders, in any order; NULL-terminated */
    /* SHA-256 fingerprints of roots to take from the lists that hold them; or NULL. */
    const char *const *accepted_roots;
    EgTime now;
    void (*progress)(const char *name, double fraction, void *data); /* of one file; may be NULL */
    void *data;
    /* For downloads that nobody looks at: whoever can alter one could make it a self-signed CSCA.
     * Such a certificate is then refused, unless it is in `accepted_roots` or a root already. */
    bool no_new_roots;
} EgImport;

/* These return an array of EgChange. They fail only if the store cannot be changed, if a path does
 * not exist, or if nothing has that name (EG_ERROR_NOT_FOUND). */
GArray *eg_trust_import(const EgImport *import, GError **error);
/* Removes sources, and all that only they vouched for. `names` are file names or fingerprints (the
 * first 8 digits or more), NULL-terminated. */
GArray *eg_trust_remove(const char *store, const char *const *names, GError **error);
