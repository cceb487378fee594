/* Tables of altered specimens, each judged on a chip and as saved files. */
#pragma once

#include "reader/lds/sod.h"
#include "tests/rigs/trust.h"

typedef struct {
    const char *name;
    const EgRecipe *recipe;
    void (*alter)(EgSpecimen *specimen); /* may be NULL */
    /* The check that gives the verdict. If the result is `passed` or `not_applicable`, or the check
     * is an optional one that stays undetermined, the verdict is valid. */
    EgCheckId check;
    EgResult result;
    const char *words; /* in that check's sentence */
    bool chip_only;    /* saved files cannot show it */
} EgTestForgery;

/* The last four fields of a row. */
#define BOTH(id, result, words) EG_CHECK_##id, EG_RESULT_##result, words, false
#define CHIP(id, result, words) EG_CHECK_##id, EG_RESULT_##result, words, true

void eg_test_add_forgeries(const char *group, const EgTestForgery *table, size_t count);

const EgPkiIdentity *eg_forger_csca(EgSpecimen *specimen, const EgPkiState *state);
void eg_forger_set(EgDocument *document, EgFile file, EgSpan content);
/* A ContentInfo. What `signing` leaves zero is the signer's own: its key and certificate, and ECDSA
 * with SHA-256. */
EgSpan eg_forger_sign(const EgPkiIdentity *signer, const char *type, EgSpan content,
                      EgSigning signing);
/* Makes EF.SOD anew in that way. */
void eg_forger_sign_sod(EgDocument *document, const EgPkiIdentity *signer, EgSigning signing);
/* The certificate with bytes of its signed part replaced, and signed again by the issuer. */
EgSpan eg_forger_reissue(const EgPkiIdentity *issuer, EgSpan certificate, EgSpan old,
                         EgSpan replacement);
/* The key's own curve and point, but with that point as the generator: its private key is 1. */
EVP_PKEY *eg_forger_key_with_other_generator(const EVP_PKEY *key);
