#include "tests/rigs/trust.h"

#include "reader/crypto/key.h"
#include "reader/iso7816/oid.h"
#include "reader/lds/files.h"
#include "reader/lds/sod.h"
#include "verify/name.h"

#include <string.h>

#define KEEP(thing, release) keep(thing, (GDestroyNotify)(release))

static void *keep(void *thing, GDestroyNotify release)
{
    g_assert_nonnull(thing);
    eg_test_keep(g_bytes_new_with_free_func("", 1, release, thing));
    return thing;
}

EgTime eg_test_now(void)
{
    static EgTime now;
    if (!now)
        now = eg_time_now();
    return now;
}

const EgPkiIdentity *eg_test_issue_as(const EgPkiIdentity *issuer, EgPkiProfile profile)
{
    /* The quickest curve. */
    g_autoptr(EVP_PKEY) key = profile.key ? NULL : eg_key_generate_ec(NID_X9_62_prime256v1);
    profile.key = profile.key ?: key;
    return KEEP(eg_pki_issue(issuer, &profile, eg_test_now()), eg_pki_identity_free);
}

EgSpan eg_test_der(const EgPkiIdentity *identity)
{
    return eg_test_keep(eg_pki_certificate(identity));
}

const char *eg_test_fingerprint(EgSpan bytes)
{
    return eg_test_text("%s", eg_digest(bytes).text);
}

EgSpan eg_test_crl(const EgPkiIdentity *csca, int age, const EgPkiIdentity *const *revoked)
{
    EgPkiRevocations revocations = {eg_test_now() - age * EG_DAY, .revoked = revoked};
    return eg_test_keep(eg_pki_crl(csca, &revocations, eg_test_now()));
}

EgSpan eg_test_master_list(const EgPkiIdentity *root, int age, const EgPkiIdentity *const *members)
{
    return eg_test_keep(eg_pki_master_list(eg_test_issue(root, .role = EG_PKI_MASTER_LIST_SIGNER),
                                           members, eg_test_now() - age * EG_DAY));
}

EgSpan eg_test_deviation(EgSpan criteria, const char *type, EgSpan parameters)
{
    EgSpan oid = eg_test_oid(eg_test_text("%s%s", EG_OID_DEVIATION_LIST, type));
    return eg_test_object(
        EG_TAG_SEQUENCE, eg_test_object(EG_TAG_SEQUENCE, criteria),
        eg_test_object(EG_TAG_SET, eg_test_object(EG_TAG_SEQUENCE, oid, parameters)));
}

EgSpan eg_test_deviation_list(const EgPkiIdentity *csca, int age, EgSpan entries)
{
    EgSpan list =
        eg_test_object(EG_TAG_SEQUENCE, EG_BYTES(2, 1, 0), eg_test_object(EG_TAG_SET, entries));
    return eg_test_keep(eg_pki_sign(eg_test_issue(csca, .role = EG_PKI_DEVIATION_LIST_SIGNER),
                                    EG_OID_DEVIATION_LIST, list, eg_test_now() - age * EG_DAY));
}

EgSpan eg_test_signer_id(const EgPkiIdentity *signer)
{
    EgSpan issuer;
    EgSpan serial;
    g_assert_true(eg_certificate_identify(eg_test_der(signer), &issuer, &serial, NULL));
    return eg_test_join(issuer, eg_test_object(EG_TAG_INTEGER, serial));
}

EgSpan eg_test_oid(const char *dotted)
{
    g_auto(EgBuffer) oid = {0};
    eg_oid_put(&oid, EG_TAG_OID, dotted);
    return eg_test_keep(eg_buffer_finish(&oid));
}

const char *eg_test_new_file(const char *name, EgSpan content)
{
    const char *path = eg_test_text("%s/%s", eg_test_scratch(), name);
    g_assert_true(g_file_set_contents_full(path, content.size ? (const char *)content.data : "",
                                           (gssize)content.size, G_FILE_SET_CONTENTS_NONE, 0600,
                                           NULL));
    return path;
}

static const char *text_of(GArray *changes, GError **error)
{
    g_assert_no_error(*error);
    g_autoptr(GString) text = g_string_new(NULL);
    for (unsigned i = 0; i < changes->len; i++) {
        const EgChange *change = &g_array_index(changes, EgChange, i);
        g_string_append_printf(text, "%s %s %s: %s\n", eg_change_outcome_name(change->outcome),
                               eg_source_kind_name(change->kind), change->name, change->detail);
    }
    g_array_unref(changes);
    return eg_test_text("%s", text->str);
}

const char *eg_test_import_paths(const char *store, const char *const *paths)
{
    GError *error = NULL;
    return text_of(eg_trust_import(&(EgImport){store, paths, .now = eg_test_now()}, &error),
                   &error);
}

const char *eg_test_add(const char *store, const char *name, EgSpan content)
{
    return eg_test_import(store, eg_test_new_file(name, content));
}

const char *eg_test_remove(const char *store, const char *name)
{
    GError *error = NULL;
    return text_of(eg_trust_remove(store, EG_PATHS(name), &error), &error);
}

const char *eg_test_store(const EgPkiIdentity *root)
{
    const char *store = eg_test_scratch();
    eg_assert_contains(eg_test_add(store, "root.cer", eg_test_der(root)), "added root");
    return store;
}

EgTrust *eg_test_trust(const char *store, const char *const *paths)
{
    g_autoptr(GError) error = NULL;
    EgTrust *trust = eg_trust_open(store, paths, &error);
    g_assert_no_error(error);
    return KEEP(trust, eg_trust_free);
}

const EgFindings *eg_test_verify(const EgDocument *document, EgVerifyInput input)
{
    input.document = document;
    input.at = input.at ?: eg_test_now();
    return KEEP(eg_verify(&input), eg_findings_free);
}

EgDocument *eg_test_passport(const EgPkiIdentity *signer)
{
    EgMrz mrz = {.layout = EG_MRZ_TD3,
                 .code = "P",
                 .number = "L898902C3",
                 .surname = "SPECIMEN",
                 .sex = 'F',
                 .birth_date = {1974, 8, 12},
                 .expiry_date = eg_time_date(eg_test_now() + 5 * EG_YEAR)};
    g_strlcpy(mrz.issuer, signer->state->code, sizeof mrz.issuer);
    g_strlcpy(mrz.nationality, signer->state->code, sizeof mrz.nationality);
    eg_mrz_compose(&mrz);
    EgDocument *document = KEEP(eg_document_new(), eg_document_free);
    eg_document_set_file(document, EG_FILE_DG1, eg_dg1_build(&mrz));
    eg_document_set_file(document, EG_FILE_DG2, eg_file_wrap(EG_FILE_DG2, eg_span_text("a face")));

    g_autoptr(EgSigner) key = eg_signer_new(signer->key);
    EgScheme scheme = eg_key_is_rsa(signer->key) ? EG_SCHEME_RSA_PKCS1 : EG_SCHEME_ECDSA_DER;
    EgSigning signing = {key,
                         {.scheme = scheme, .hash = EG_HASH_SHA256},
                         eg_test_der(signer),
                         .time = eg_test_now() - 100 * EG_DAY};
    eg_document_set_file(document, EG_FILE_SOD, eg_sod_build(document, &signing, NULL));
    return document;
}

const EgFindings *eg_test_judge(const char *store, const EgPkiIdentity *signer)
{
    g_autoptr(EgTrust) trust = eg_trust_open(store, NULL, NULL);
    g_assert_nonnull(trust);
    return eg_test_verify(eg_test_passport(signer), (EgVerifyInput){.trust = trust});
}

void eg_test_finding(const EgFindings *findings, EgCheckId id, EgResult result, const char *words,
                     const char *file, int line)
{
    const EgCheck *check = &findings->checks[id];
    if (check->result != result || !strstr(check->detail, words))
        g_error("%s:%d: %s should be %s with \"%s\", but is %s: %s", file, line, eg_check_name(id),
                eg_result_name(result), words, eg_result_name(check->result), check->detail);
}

void eg_test_valid(const EgFindings *findings, const char *file, int line)
{
    if (findings->verdict != EG_VERDICT_VALID)
        g_error("%s:%d: %s: %s", file, line, eg_verdict_name(findings->verdict),
                findings->checks[eg_findings_reason(findings)].detail);
}
