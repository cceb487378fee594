/* What a read learned that the files themselves cannot show. Plain values: the reader fills them
 * in, and verify/ judges them. */
#pragma once

#include "reader/lds/document.h"

typedef enum {
    EG_ACCESS_UNOPENED,
    EG_ACCESS_PLAIN, /* the chip has no access control */
    EG_ACCESS_BAC,
    EG_ACCESS_PACE,
} EgAccess;

/* A proof shows only that the chip holds a key. It counts once that key's file is found signed. */
typedef enum {
    EG_PROOF_CAM,       /* PACE chip authentication mapping; key in EF.CardSecurity */
    EG_PROOF_MASTER_CA, /* Chip Authentication in the master file; key in EF.CardSecurity */
    EG_PROOF_CA,        /* Chip Authentication with a key of DG14, here or in the master file */
    EG_PROOF_AA,        /* Active Authentication; key in DG15 */
    EG_PROOF_COUNT,
} EgProof;

typedef enum {
    EG_PROOF_UNTRIED,
    EG_PROOF_GIVEN,
    EG_PROOF_WRONG,        /* a wrong answer, or a refusal to give one: a clone */
    EG_PROOF_INCONCLUSIVE, /* a cut signature, or a key or suite that egate cannot use */
} EgProofOutcome;

typedef struct {
    bool complete; /* the read ran to its end */
    EgAccess access;
    char suite[80];         /* "ECDH generic mapping, brainpoolP256r1, AES-128" */
    unsigned pace_strength; /* of that suite, by eg_pace_strength */
    EgProofOutcome proofs[EG_PROOF_COUNT];
    bool terminal_authenticated;

    /* A file that is not in the document and in neither set was not asked for. */
    EgFileSet withheld;  /* asked for, and the chip denied it or said that it has none */
    EgFileSet protected; /* listed, but left alone for want of rights (DG3, DG4) */

    bool offered[EG_APPLICATION_COUNT]; /* LDS2 applications in EF.DIR or in its signed copy */
    bool read[EG_APPLICATION_COUNT];    /* those whose records were all read */
    char lds2_closed[256];              /* why an offered one was not, and the cure; or empty */
} EgEvidence;
