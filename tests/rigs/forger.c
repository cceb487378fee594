#include "tests/rigs/forger.h"

#include "reader/crypto/key.h"
#include "reader/crypto/number.h"
#include "reader/folder/folder.h"
#include "reader/lds/files.h"
#include "tests/rigs/inspection.h"

#include <openssl/core_names.h>

static void expect(const EgTestForgery *forgery, const EgFindings *findings, const char *source)
{
    eg_test_finding(findings, forgery->check, forgery->result, forgery->words, source, 0);
    bool open = forgery->result == EG_RESULT_UNDETERMINED &&
                !(EG_OPTIONAL_CHECKS & EG_CHECK_BIT(forgery->check));
    if (forgery->result != EG_RESULT_FAILED && !open) {
        eg_test_valid(findings, source, 0);
        return;
    }
    EgCheckId reason = eg_findings_reason(findings);
    if (reason != forgery->check)
        g_error("%s: stopped by %s: %s", source, eg_check_name(reason),
                findings->checks[reason].detail);
    g_assert_cmpint(findings->verdict, ==, open ? EG_VERDICT_UNDETERMINED : EG_VERDICT_INVALID);
}

static void run_forgery(const void *data)
{
    const EgTestForgery *forgery = data;
    g_autoptr(EgWorld) world =
        eg_world_new((EgRecipeKey){.curve = NID_X9_62_prime256v1}, eg_test_now());
    g_autoptr(EgSpecimen) specimen = eg_specimen_new(world, forgery->recipe);
    if (forgery->alter)
        forgery->alter(specimen);
    EgTestSpecimen saved = eg_test_specimen_save(specimen);
    g_autoptr(EgTestInspection) inspection = eg_test_inspection_new(&saved);
    expect(forgery, eg_test_inspection_run(inspection)->findings, "from the chip");
    if (forgery->chip_only)
        return;
    g_autoptr(EgDocument) files = eg_folder_load(saved.chip, NULL);
    EgVerifyInput input = {.printed = &inspection->printed, .trust = inspection->setup.trust};
    expect(forgery, eg_test_verify(files, input), "from files");
}

void eg_test_add_forgeries(const char *group, const EgTestForgery *table, size_t count)
{
    for (size_t i = 0; i < count; i++)
        g_test_add_data_func(eg_test_text("%s/%s", group, table[i].name), &table[i], run_forgery);
}

const EgPkiIdentity *eg_forger_csca(EgSpecimen *specimen, const EgPkiState *state)
{
    return eg_world_identity(specimen->world, state, EG_PKI_CSCA);
}

void eg_forger_set(EgDocument *document, EgFile file, EgSpan content)
{
    eg_document_set_file(document, file, eg_bytes_new(content));
}

EgSpan eg_forger_sign(const EgPkiIdentity *signer, const char *type, EgSpan content,
                      EgSigning signing)
{
    g_autoptr(EgSigner) key = eg_signer_new(signer->key);
    signing.signer = signing.signer ?: key;
    if (!signing.algorithm.hash)
        signing.algorithm = (EgSignatureAlgorithm){EG_SCHEME_ECDSA_DER, .hash = EG_HASH_SHA256};
    if (!signing.certificate.size)
        signing.certificate = eg_test_der(signer);
    return eg_test_keep(eg_signed_data_build(type, content, &signing, NULL));
}

void eg_forger_sign_sod(EgDocument *document, const EgPkiIdentity *signer, EgSigning signing)
{
    EgSpan object = eg_test_keep(eg_security_object_build(document, EG_HASH_SHA256, 1));
    EgSpan signed_data = eg_forger_sign(signer, EG_OID_LDS_SECURITY_OBJECT, object, signing);
    eg_document_set_file(document, EG_FILE_SOD, eg_file_wrap(EG_FILE_SOD, signed_data));
}

EgSpan eg_forger_reissue(const EgPkiIdentity *issuer, EgSpan certificate, EgSpan old,
                         EgSpan replacement)
{
    EgCursor fields;
    EgTlv body;
    EgTlv algorithm;
    g_assert_true(eg_tlv_find(certificate, EG_TAG_SEQUENCE, &fields.rest) &&
                  eg_tlv_read(&fields, &body) && eg_tlv_read(&fields, &algorithm));
    EgSpan changed = eg_test_replace(body.whole, old, replacement);
    EgSignatureAlgorithm ecdsa = {EG_SCHEME_ECDSA_DER, .hash = EG_HASH_SHA256};
    EgSpan signature = eg_test_keep(eg_signature_make(issuer->key, ecdsa, changed, NULL));
    return eg_test_object(EG_TAG_SEQUENCE, changed, algorithm.whole,
                          eg_test_object(EG_TAG_BIT_STRING, EG_BYTES(0), signature));
}

EVP_PKEY *eg_forger_key_with_other_generator(const EVP_PKEY *key)
{
    g_auto(EgCurveParameters) curve = {0};
    eg_curve_parameters(eg_key_curve(key), &curve);
    EgSpan point = eg_test_keep(eg_key_point(key));
    g_autoptr(BIGNUM) p = eg_number_new(eg_span(curve.prime));
    g_autoptr(BIGNUM) a = eg_number_new(eg_span(curve.a));
    g_autoptr(BIGNUM) b = eg_number_new(eg_span(curve.b));
    g_autoptr(BIGNUM) order = eg_number_new(eg_span(curve.order));
    g_autoptr(OSSL_PARAM_BLD) list = OSSL_PARAM_BLD_new();
    OSSL_PARAM_BLD_push_utf8_string(list, OSSL_PKEY_PARAM_EC_FIELD_TYPE, SN_X9_62_prime_field, 0);
    OSSL_PARAM_BLD_push_BN(list, OSSL_PKEY_PARAM_EC_P, p);
    OSSL_PARAM_BLD_push_BN(list, OSSL_PKEY_PARAM_EC_A, a);
    OSSL_PARAM_BLD_push_BN(list, OSSL_PKEY_PARAM_EC_B, b);
    OSSL_PARAM_BLD_push_BN(list, OSSL_PKEY_PARAM_EC_ORDER, order);
    OSSL_PARAM_BLD_push_BN(list, OSSL_PKEY_PARAM_EC_COFACTOR, BN_value_one());
    OSSL_PARAM_BLD_push_BN(list, OSSL_PKEY_PARAM_PRIV_KEY, BN_value_one());
    OSSL_PARAM_BLD_push_octet_string(list, OSSL_PKEY_PARAM_EC_GENERATOR, point.data, point.size);
    OSSL_PARAM_BLD_push_octet_string(list, OSSL_PKEY_PARAM_PUB_KEY, point.data, point.size);
    g_autoptr(OSSL_PARAM) parameters = OSSL_PARAM_BLD_to_param(list);
    g_autoptr(EVP_PKEY_CTX) context = EVP_PKEY_CTX_new_from_name(NULL, "EC", NULL);
    EVP_PKEY *forged = NULL;
    g_assert_true(EVP_PKEY_fromdata_init(context) == 1 &&
                  EVP_PKEY_fromdata(context, &forged, EVP_PKEY_KEYPAIR, parameters) == 1);
    return forged;
}
