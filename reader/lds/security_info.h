/* SecurityInfos: what a chip says of its protocols (Doc 9303 Part 11, 9.2). */
#pragma once

#include "reader/base/notes.h"
#include "reader/crypto/cipher.h"
#include "reader/crypto/hash.h"
#include "reader/lds/document.h"

#define EG_MAX_SECURITY_INFOS 64U

typedef enum {
    EG_INFO_UNKNOWN,
    EG_INFO_MALFORMED, /* a known identifier with the wrong content; not to be used */
    EG_INFO_PACE,
    EG_INFO_PACE_PARAMETERS,
    EG_INFO_CA,
    EG_INFO_CA_KEY,
    EG_INFO_TA,
    EG_INFO_AA,
    EG_INFO_DIR,
} EgInfoKind;

/* From the weakest to the strongest. */
typedef enum {
    EG_MAPPING_INTEGRATED,
    EG_MAPPING_GENERIC,
    EG_MAPPING_CAM,
} EgMapping;

/* Spans borrow from the parsed bytes. Each field's comment names the kinds that have it. */
typedef struct {
    EgInfoKind kind;
    EgSpan whole;
    EgSpan oid;
    uint32_t version;  /* PACE, CA, TA, AA */
    bool elliptic;     /* PACE, PACE_PARAMETERS, CA, CA_KEY: ECDH rather than DH */
    EgMapping mapping; /* PACE, PACE_PARAMETERS */
    EgCipher cipher;   /* PACE, CA */
    /* PACE, PACE_PARAMETERS: the parameter id. CA, CA_KEY: the key id. TA: EF.CVCA's file id. */
    bool has_id;
    uint32_t id;
    EgHash hash; /* AA */
    /* PACE_PARAMETERS: an AlgorithmIdentifier's content. CA_KEY: a whole SubjectPublicKeyInfo.
     * DIR: the copy of EF.DIR. */
    EgSpan data;
} EgSecurityInfo;

typedef struct {
    size_t count;
    EgSecurityInfo items[EG_MAX_SECURITY_INFOS];
} EgSecurityInfos;

/* A SET OF SecurityInfo. A malformed entry earns a note and spoils no other. On failure the count
 * is 0. */
bool eg_security_infos_parse(EgSpan set, EgSecurityInfos *infos, EgNotes *notes, GError **error);
/* Those of EF.CardAccess, DG14 or EF.CardSecurity, whose signature is not checked here. */
bool eg_security_infos_parse_file(EgFile file, EgSpan content, EgSecurityInfos *infos,
                                  EgNotes *notes, GError **error);
/* The first entry of this kind, or NULL. */
const EgSecurityInfo *eg_security_infos_find(const EgSecurityInfos *infos, EgInfoKind kind);

/* Ranks a PACEInfo; more is stronger, and the least is 1. The weaker of cipher and group counts
 * first, then the cipher, the group and the mapping. Parameters that are not standardized rank
 * below all that are. */
unsigned eg_pace_strength(const EgSecurityInfo *pace);

/* The identifier that an entry's kind, `elliptic`, `mapping` and `cipher` stand for, dotted. */
char *eg_security_info_oid(const EgSecurityInfo *info);
/* A SET in the order given, from the typed fields; an EG_INFO_UNKNOWN is copied from `whole`, and a
 * version of 0 is written as the usual one. This is EF.CardAccess, and the content of
 * EF.CardSecurity; under tag 6E it is DG14. */
GBytes *eg_security_infos_build(const EgSecurityInfo *items, size_t count);
