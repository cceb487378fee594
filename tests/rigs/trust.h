/* Fictional trust material, stores and verifications in one line each. All that these return lives
 * until the tests end. */
#pragma once

#include "reader/iso7816/tlv.h"
#include "tests/rigs/specimen.h"
#include "tests/rigs/values.h"
#include "tests/support/support.h"
#include "verify/verify.h"

#define EG_YEAR (365 * EG_DAY)

EgTime eg_test_now(void); /* the same throughout a program */

/* Takes the fields of an EgPkiProfile. With no issuer, the certificate is self-signed. */
#define eg_test_issue(issuer, ...) eg_test_issue_as(issuer, (EgPkiProfile){__VA_ARGS__})
#define eg_test_csca(...) eg_test_issue(NULL, .role = EG_PKI_CSCA, __VA_ARGS__)
#define eg_test_signer(csca, ...) eg_test_issue(csca, .role = EG_PKI_DOCUMENT_SIGNER, __VA_ARGS__)
const EgPkiIdentity *eg_test_issue_as(const EgPkiIdentity *issuer, EgPkiProfile profile);
EgSpan eg_test_der(const EgPkiIdentity *identity);
const char *eg_test_fingerprint(EgSpan bytes);

#define EG_IDENTITIES(...) ((const EgPkiIdentity *const[]){__VA_ARGS__, NULL})
/* Issued `age` days ago, and due after 90. `revoked` may be NULL. */
EgSpan eg_test_crl(const EgPkiIdentity *csca, int age, const EgPkiIdentity *const *revoked);
/* Signed `age` days ago, by a new signer under the root. */
EgSpan eg_test_master_list(const EgPkiIdentity *root, int age, const EgPkiIdentity *const *members);

/* One entry of a deviation list: criteria, then a type's last arcs (".2.3") and its parameters. */
EgSpan eg_test_deviation(EgSpan criteria, const char *type, EgSpan parameters);
EgSpan eg_test_deviation_list(const EgPkiIdentity *csca, int age, EgSpan entries);
/* The content of an IssuerAndSerialNumber. */
EgSpan eg_test_signer_id(const EgPkiIdentity *signer);

EgSpan eg_test_oid(const char *dotted); /* the whole object */

/* Saves a file in a new folder, and returns its path. */
const char *eg_test_new_file(const char *name, EgSpan content);

/* These return one line for each change: "added root NAME: DETAIL". */
#define EG_PATHS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define eg_test_import(store, ...) eg_test_import_paths(store, EG_PATHS(__VA_ARGS__))
const char *eg_test_import_paths(const char *store, const char *const *paths);
const char *eg_test_add(const char *store, const char *name, EgSpan content);
const char *eg_test_remove(const char *store, const char *name);

const char *eg_test_store(const EgPkiIdentity *root); /* a new one with this root */
EgTrust *eg_test_trust(const char *store, const char *const *paths);
/* As saved files. The trust and the rules may be given in `input`, which needs no document. */
const EgFindings *eg_test_verify(const EgDocument *document, EgVerifyInput input);
/* A plain passport of the signer's State, signed by it. */
EgDocument *eg_test_passport(const EgPkiIdentity *signer);
/* That passport under a store, now. */
const EgFindings *eg_test_judge(const char *store, const EgPkiIdentity *signer);

/* The check has this result, and a sentence with these words. */
#define eg_assert_finding(findings, id, result, words)                                             \
    eg_test_finding(findings, EG_CHECK_##id, EG_RESULT_##result, words, __FILE__, __LINE__)
#define eg_assert_valid(findings) eg_test_valid(findings, __FILE__, __LINE__)
void eg_test_finding(const EgFindings *findings, EgCheckId id, EgResult result, const char *words,
                     const char *file, int line);
void eg_test_valid(const EgFindings *findings, const char *file, int line);
