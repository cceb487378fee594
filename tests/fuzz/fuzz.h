/* The fuzz targets. `./run fuzz` runs them under libFuzzer; the test suite runs their seeds. */
#pragma once

#include "app/report/report.h"

typedef struct {
    const char *name;
    size_t max_size; /* of an input */
    /* Adds inputs that the code under test accepts. */
    void (*seed)(GPtrArray *seeds);
    /* Whether it accepted this one. Aborts if a promise was broken. */
    bool (*run)(EgSpan input);
} EgFuzzTarget;

extern const EgFuzzTarget eg_fuzz_tlv, eg_fuzz_mrz, eg_fuzz_groups, eg_fuzz_security_infos,
    eg_fuzz_sod, eg_fuzz_lds2, eg_fuzz_cvc, eg_fuzz_dump, eg_fuzz_messaging, eg_fuzz_isodep,
    eg_fuzz_lists, eg_fuzz_ldif, eg_fuzz_config, eg_fuzz_socket, eg_fuzz_document, eg_fuzz_crossing;

extern const EgFuzzTarget *const eg_fuzz_targets[]; /* ends with NULL */

/* The chips of one world, which between them have every protocol and file. */
typedef enum {
    EG_FUZZ_BAC,
    EG_FUZZ_UNPROTECTED,
    EG_FUZZ_PACE,
    EG_FUZZ_DH,
    EG_FUZZ_EAC,
    EG_FUZZ_CAM,
    EG_FUZZ_LDS2,
    EG_FUZZ_CLONE,
    EG_FUZZ_CHIP_COUNT,
} EgFuzzChip;

#define EG_FUZZ_TIME ((EgTime)1773489600) /* 2026-03-14, always, so that a finding repeats */

/* Makes the specimens in `folder`, unless an earlier run has. */
void eg_fuzz_open(const char *folder);
void eg_fuzz_close(void);

char *eg_fuzz_path(const char *name); /* in that folder */
GBytes *eg_fuzz_load(const char *name);
char *eg_fuzz_chip_folder(EgFuzzChip chip);
const EgDocument *eg_fuzz_specimen(EgFuzzChip chip);
EgTrust *eg_fuzz_trust(void);

void eg_fuzz_seed(GPtrArray *seeds, EgSpan input);
/* With a first byte that chooses what the target does with the rest. Adds nothing for no bytes. */
void eg_fuzz_seed_as(GPtrArray *seeds, unsigned choice, EgSpan input);
/* Takes that byte off, as a number below `count`. */
unsigned eg_fuzz_choose(EgSpan *input, unsigned count);

/* These abort unless the text is UTF-8 with no control character but line feeds, and unless `part`
 * lies within `whole`. */
void eg_fuzz_require_printable(const char *text);
void eg_fuzz_require_within(EgSpan part, EgSpan whole);
/* Aborts unless the report is safe to show and, if valid, holds only what the issuer signed. */
void eg_fuzz_check_report(const EgReport *report, EgFuzzChip chip);

/* One input of the target `crossing`. */
EgReport *eg_fuzz_cross(EgSpan input);
