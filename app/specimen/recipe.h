/* What a specimen is made of. All zero is a Utopian passport with BAC, DG1 and DG2. */
#pragma once

#include "reader/crypto/cipher.h"
#include "reader/crypto/signature.h"
#include "reader/lds/document.h"

#define EG_RECIPE_MAX_SUITES 4

/* The fictional people, each with a portrait and a signature. */
typedef enum {
    EG_HOLDER_ANNA,
    EG_HOLDER_KOFI,
    EG_HOLDER_MEI,
    EG_HOLDER_OMAR,
    EG_HOLDER_PRIYA,
    EG_HOLDER_TOMAS,
    EG_HOLDER_COUNT,
} EgSpecimenHolder;

/* Numbered like the arc in the PACE identifiers. */
typedef enum {
    EG_RECIPE_DH_GM = 1,
    EG_RECIPE_ECDH_GM,
    EG_RECIPE_DH_IM,
    EG_RECIPE_ECDH_IM,
    EG_RECIPE_ECDH_CAM = 6, /* brings a key of its own in EF.CardSecurity */
} EgRecipeMapping;

/* Parameter ids are those of Doc 9303 Part 11, 9.5.1: 0 to 2 are DH groups, 8 to 18 curves. */
#define EG_RECIPE_P256 12U
#define EG_RECIPE_BRAINPOOL256 13U

typedef struct {
    EgRecipeMapping mapping; /* 0 ends the list */
    EgCipher cipher;
    unsigned parameter_id;
} EgRecipePace;

/* One Chip Authentication key. Where there are several, they have the key ids 1, 2 and so on. */
typedef struct {
    EgCipher cipher; /* 0 ends the list */
    unsigned parameter_id;
    bool without_info; /* the key stands in DG14 with no ChipAuthenticationInfo */
} EgRecipeCa;

/* An RSA key if it has bits, an EC key if it has a curve, and otherwise none. */
typedef struct {
    unsigned rsa_bits;
    int curve;   /* an OpenSSL NID */
    EgHash hash; /* by default SHA-256; for AA with RSA, SHA-1 */
    bool pss;    /* for TA and the document signer, with RSA */
} EgRecipeKey;

typedef struct {
    bool travel, visa, biometrics; /* the applications; any of them brings TA in the master file */
    unsigned travel_records;       /* entry, exit, entry and so on; the last ones in Atlantis */
    unsigned visas;                /* the last allows an entry to Atlantis; the others are over */
    unsigned biometrics_files;     /* written and activated */
} EgRecipeLds2;

typedef struct {
    EgSpecimenHolder holder;
    bool card;          /* an identity card (TD1) in place of a passport (TD3) */
    const char *number; /* by default the holder's own */
    int expires_in;     /* days; by default about six years */

    bool unprotected; /* no access control */
    bool also_bac;    /* beside PACE; without PACE there is BAC anyway */
    EgRecipePace pace[EG_RECIPE_MAX_SUITES];
    const char *can;

    EgRecipeCa ca[EG_RECIPE_MAX_SUITES];
    EgRecipeKey aa;
    /* Of the CV chain; by default ECDSA on brainpoolP256r1. There is TA only with LDS2, or with DG3
     * or DG4 among `groups`; either needs a key in `ca`, or CAM. */
    EgRecipeKey ta;
    EgRecipeKey signer; /* of the document signer; by default ECDSA on brainpoolP256r1 */

    EgFileSet groups; /* beside DG1, DG2, DG14 and DG15, which follow from the rest */
    bool jpeg;        /* the face is a JPEG in place of a JPEG 2000 */
    size_t dg2_size;  /* pads the picture until DG2 has this size; at least 17,500 */
    EgRecipeLds2 lds2;

    /* The buffers that EF.ATR/INFO announces; with none, there is no such file. */
    size_t max_command;
    size_t max_response;
    const char *chip_conf; /* more lines for the group [chip] of chip.conf */
} EgRecipe;
