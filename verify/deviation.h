/* Known faults of genuine documents: deviation lists (Doc 9303 Part 12, section 10) and Germany's
 * defect list (BSI TR-03129). */
#pragma once

#include "verify/certificate.h"
#include "verify/store.h"

typedef enum {
    EG_DEVIATION_OTHER, /* only noted */
    EG_DEVIATION_SIGNER_SIGNATURE,
    EG_DEVIATION_SIGNER_ENCODING,
    EG_DEVIATION_SIGNER_REVOKED,
    EG_DEVIATION_CA_KEY_COMPROMISED,
    EG_DEVIATION_AA_KEY_COMPROMISED,
    EG_DEVIATION_GROUP_MALFORMED,
    EG_DEVIATION_GROUP_HASH,
    EG_DEVIATION_SOD_SIGNATURE,
    EG_DEVIATION_SOD_INVALID,
    EG_DEVIATION_COM,
    EG_DEVIATION_MRZ_DATA,
    EG_DEVIATION_CHECK_DIGIT,
    EG_DEVIATION_CARD_SECURITY,
} EgDeviationKind;

typedef struct {
    EgDeviationKind kind;
    EgFileSet groups; /* that it is about; 0 if it names none */
    char entry[256];  /* "entry 1 of EE.bin (wrong SOD signature)" */
} EgDeviation;

/* The entries, as EgDeviation, whose criteria all hold. `mrz` may be NULL and `issued` 0. */
GArray *eg_deviations_find(EgStore *store, const EgCertificate *signer, const EgMrz *mrz,
                           EgDate issued);
const EgDeviation *eg_deviation_of_kind(const GArray *deviations, EgDeviationKind kind);

/* How the store's `deviation` table names a signer. */
char *eg_deviation_signer_by_serial(const EgName *issuer, const char *serial);
char *eg_deviation_signer_by_key_id(const char *key_id);
char *eg_deviation_signer_by_digest(EgSpan digest);

typedef struct {
    unsigned entries;
    unsigned numbers;
    unsigned skipped; /* entries that do not parse */
} EgDeviationCounts;

/* Whether the signed content has the shape of a list; only then may it be stored. */
bool eg_deviation_list_is_sound(EgSpan content);
EgDeviationCounts eg_deviation_list_store(EgStore *store, int64_t source, EgSourceKind kind,
                                          EgSpan content);
