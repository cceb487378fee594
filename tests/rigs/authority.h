/* CV certificates to a test's order, saved in scratch folders. They live until the tests end. */
#pragma once

#include "reader/access/cvc.h"
#include "tests/rigs/specimen.h"

typedef struct {
    EgCvc *cvc;
    EVP_PKEY *key;
    const char *path;
    const char *key_path;
} EgTestCv;

typedef struct {
    const char *chr;
    EgCvcRole role;
    int from; /* days from today */
    int until;
    const EgRights *rights; /* by default all */
    EVP_PKEY *key;          /* borrowed; by default a fresh one on P-256 */
    EgScheme rsa_scheme;
} EgTestCvOrder;

/* With no issuer, a root. */
const EgTestCv *eg_test_cv(const EgTestCv *issuer, EgTestCvOrder order);

typedef struct {
    const EgTestCv *cvca, *dv, *terminal;
} EgTestChain;

/* UTCVCA00001, XADV00001 and XAGATE00001, in date. `rights` has three members, or is NULL. */
EgTestChain eg_test_chain(const EgRights *rights);
/* Makes the specimen's chip trust this chain, and its terminal hold no other. */
void eg_test_chain_adopt(const EgTestSpecimen *specimen, EgTestChain chain);
/* Puts a certificate, and a terminal's key, straight into chains/UT, whatever its dates. */
void eg_test_cv_place(const char *terminal_folder, const EgTestCv *cv);

void eg_test_save(const char *path, EgSpan content);
