/* Genuine documents that break the letter of Doc 9303, by the rows of the list of field quirks. */
#include "reader/crypto/key.h"
#include "reader/lds/files.h"
#include "tests/rigs/forger.h"

#include <openssl/dsa.h>

#define assert_note(findings, words)                                                               \
    eg_assert_contains(eg_test_note_lines((findings)->notes), words)

static const EgPkiIdentity *csca;
static const EgPkiIdentity *signer;
static EgTrust *trust;

#define verify(document, ...) eg_test_verify(document, (EgVerifyInput){.trust = trust, __VA_ARGS__})

static EgTrust *trusting(const EgPkiIdentity *root)
{
    return eg_test_trust(NULL, EG_PATHS(eg_test_new_file("root", eg_test_der(root))));
}

static EgMrz mrz_of(const EgDocument *document)
{
    EgMrz mrz;
    g_assert_true(
        eg_dg1_parse(eg_document_file(document, EG_FILE_DG1), eg_test_now(), &mrz, NULL, NULL));
    return mrz;
}

/* A genuine passport, with these characters at this place of its MRZ, and right check digits. */
static EgDocument *passport_with(size_t offset, const char *characters, bool right_digits)
{
    EgDocument *document = eg_test_passport(signer);
    EgMrz mrz = mrz_of(document);
    for (size_t i = 0; characters[i]; i++)
        mrz.raw[offset + i] = characters[i];
    EgSpan line = eg_span_from(eg_span_text(mrz.raw), 44);
    if (right_digits) {
        mrz.raw[44 + 27] = eg_mrz_check_digit(eg_span_slice(line, 21, 6));
        mrz.raw[44 + 43] = eg_mrz_check_digit(eg_test_join(
            eg_span_slice(line, 0, 10), eg_span_slice(line, 13, 7), eg_span_slice(line, 21, 22)));
    }
    eg_document_set_file(document, EG_FILE_DG1, eg_dg1_build(&mrz));
    eg_forger_sign_sod(document, signer, (EgSigning){0});
    return document;
}

static EgSpan object_of(const EgDocument *document, EgHash hash)
{
    return eg_test_keep(eg_security_object_build(document, hash, 0));
}

static void set_sod(EgDocument *document, EgSpan content_info)
{
    eg_document_set_file(document, EG_FILE_SOD, eg_file_wrap(EG_FILE_SOD, content_info));
}

static void test_q04_state_codes(void)
{
    static const EgPkiState states[] = {
        {"D", "DE", "Specimen"}, {"RKS", "KS", "Specimen"}, {"UNO", "UN", "Specimen"}};
    for (size_t i = 0; i < G_N_ELEMENTS(states); i++) {
        const EgPkiIdentity *root = eg_test_csca(.state = &states[i]);
        eg_assert_valid(eg_test_verify(eg_test_passport(eg_test_signer(root)),
                                       (EgVerifyInput){.trust = trusting(root)}));
    }
    eg_assert_finding(verify(passport_with(2, "QQQ", true)), ISSUER_MATCH, UNDETERMINED, "code");
}

static void test_q05_no_expiry(void)
{
    const EgDocument *document = passport_with(44 + 21, "<<<<<<", true);
    eg_assert_finding(verify(document), DOCUMENT_EXPIRY, UNDETERMINED, "no date");
    EgRules rules = {.never_expiring = EG_PATHS("XAT")};
    g_assert_cmpint(verify(document, .rules = &rules)->verdict, ==, EG_VERDICT_UNDETERMINED);
    rules.never_expiring = EG_PATHS("XAT", "UTO");
    eg_assert_valid(verify(document, .rules = &rules));

    /* A document is good through its last day. */
    document = eg_test_passport(signer);
    EgTime end = eg_date_start(mrz_of(document).expiry_date) + EG_DAY;
    eg_assert_valid(verify(document, .at = end - 1));
    eg_assert_finding(verify(document, .at = end, .rules = &rules), DOCUMENT_EXPIRY, FAILED, "");
}

static void test_q06_document_codes(void)
{
    const EgDocument *document = passport_with(0, "PP", true);
    eg_assert_valid(verify(document));
    EgDocument *ordinary = eg_test_passport(eg_test_signer(csca, .document_types = "PD,PS"));
    eg_assert_finding(verify(ordinary), ISSUER_MATCH, FAILED, "code P");
}

static void test_q08_check_digits(void)
{
    const EgDocument *document = eg_test_passport(signer);
    EgMrz misread = mrz_of(passport_with(44 + 30, "7", false));
    eg_assert_finding(verify(document, .printed = &misread), MRZ_MATCH, UNDETERMINED, "Scan again");
    eg_assert_finding(verify(passport_with(44 + 30, "7", false), .printed = &misread),
                      MRZ_CHECK_DIGITS, FAILED, "check digit in DG1");

    EgMrz own = mrz_of(document);
    char key[EG_MRZ_INFORMATION_SIZE];
    eg_mrz_information(&own, key);
    eg_assert_finding(verify(document, .mrz_information = key), MRZ_MATCH, PASSED, "not given");
    key[0]++;
    eg_assert_finding(verify(document, .mrz_information = key), MRZ_MATCH, FAILED, "differs");
}

static void test_q16_no_access_control(void)
{
    const EgDocument *document = eg_test_passport(signer);
    EgEvidence evidence = {true, .access = EG_ACCESS_PLAIN};
    eg_assert_finding(verify(document, .evidence = &evidence), MRZ_MATCH, UNDETERMINED, "Scan");
    EgMrz printed = mrz_of(document);
    const EgFindings *findings = verify(document, .evidence = &evidence, .printed = &printed);
    eg_assert_valid(findings);
    assert_note(findings, "no access control");
}

static void test_q30_unfinished_read(void)
{
    EgDocument *document = eg_test_passport(signer);
    EgEvidence evidence = {.access = EG_ACCESS_BAC};
    g_assert_cmpint(verify(document, .evidence = &evidence)->verdict, ==, EG_VERDICT_UNREAD);
    eg_forger_set(document, EG_FILE_DG2, eg_span_text("changed"));
    g_assert_cmpint(verify(document, .evidence = &evidence)->verdict, ==, EG_VERDICT_INVALID);
}

static void test_q31_files(void)
{
    EgDocument *document = eg_test_passport(signer);
    EgFileSet groups = EG_FILE_BIT(EG_FILE_DG1) | EG_FILE_BIT(EG_FILE_DG2);
    eg_document_set_file(document, EG_FILE_COM, eg_com_build(groups | EG_FILE_BIT(EG_FILE_DG7)));
    eg_assert_finding(verify(document), FILES_COMPLETE, UNDETERMINED, "disagree on DG7");
    eg_forger_set(document, EG_FILE_COM, EG_BYTES(0x60, 5));
    eg_assert_finding(verify(document), FILES_COMPLETE, UNDETERMINED, "malformed");

    eg_document_set_file(document, EG_FILE_COM, eg_com_build(groups));
    eg_forger_set(document, EG_FILE_DG7, eg_span_text("unsigned"));
    const EgFindings *findings = verify(document);
    eg_assert_valid(findings);
    g_assert_cmpuint(findings->matched, ==, groups);
    assert_note(findings, "does not list DG7");

    eg_document_set_file(document, EG_FILE_DG2, NULL);
    eg_assert_finding(verify(document), FILES_COMPLETE, UNDETERMINED, "DG2");
    eg_document_set_file(document, EG_FILE_SOD, NULL);
    g_assert_cmpint(verify(document)->verdict, ==, EG_VERDICT_UNDETERMINED);
}

/* Down to this depth. A certificate lies below it, and must stay as it was signed. */
static EgSpan indefinite(EgSpan objects, unsigned depth)
{
    EgSpan out = {0};
    EgCursor cursor = {objects};
    for (EgTlv tlv; eg_tlv_read(&cursor, &tlv);)
        out = tlv.constructed && depth > 0
                  ? eg_test_join(out, EG_BYTES((uint8_t)tlv.tag, 0x80),
                                 indefinite(tlv.value, depth - 1), EG_BYTES(0, 0))
                  : eg_test_join(out, tlv.whole);
    return out;
}

static void test_q40_indefinite_lengths(void)
{
    EgDocument *document = eg_test_passport(signer);
    EgSpan object = object_of(document, EG_HASH_SHA256);
    EgSpan sod =
        indefinite(eg_forger_sign(signer, EG_OID_LDS_SECURITY_OBJECT, object, (EgSigning){0}), 4);
    set_sod(document, sod);
    eg_assert_valid(verify(document));
    set_sod(document, eg_test_replace(sod, EG_BYTES(2, 1, 0, 0x30), EG_BYTES(2, 1, 1, 0x30)));
    eg_assert_finding(verify(document), SOD_SIGNATURE, FAILED, "not what was signed");
}

static void test_q41_content_types(void)
{
    static const char *const tolerated[] = {"1.3.27.1.1.1", "1.2.840.113549.1.7.1",
                                            "1.2.528.1.1006.1.20.1"};
    EgDocument *document = eg_test_passport(signer);
    EgSpan object = object_of(document, EG_HASH_SHA256);
    for (size_t i = 0; i < G_N_ELEMENTS(tolerated); i++) {
        set_sod(document, eg_forger_sign(signer, tolerated[i], object, (EgSigning){0}));
        const EgFindings *findings = verify(document);
        eg_assert_valid(findings);
        assert_note(findings, tolerated[i]);
    }
    set_sod(document, eg_forger_sign(signer, EG_OID_CARD_SECURITY, object, (EgSigning){0}));
    eg_assert_finding(verify(document), SOD_SIGNATURE, FAILED, "content type");
}

static void test_q42_hashes(void)
{
    static const EgHash pairs[][2] = {{EG_HASH_SHA512, EG_HASH_SHA256},
                                      {EG_HASH_SHA224, EG_HASH_SHA384},
                                      {EG_HASH_SHA1, EG_HASH_SHA256},
                                      {EG_HASH_SHA256, EG_HASH_SHA1}};
    EgRules strict = {.refuse_weak_algorithms = true};
    EgDocument *document = eg_test_passport(signer);
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        EgSigning signing = {.algorithm = {EG_SCHEME_ECDSA_DER, .hash = pairs[i][1]}};
        set_sod(document, eg_forger_sign(signer, EG_OID_LDS_SECURITY_OBJECT,
                                         object_of(document, pairs[i][0]), signing));
        const EgFindings *findings = verify(document);
        eg_assert_valid(findings);
        bool weak = pairs[i][0] == EG_HASH_SHA1 || pairs[i][1] == EG_HASH_SHA1;
        g_assert_cmpint(strstr(eg_test_note_lines(findings->notes), "SHA-1") != NULL, ==, weak);
        g_assert_cmpint(verify(document, .rules = &strict)->verdict, ==,
                        weak ? EG_VERDICT_INVALID : EG_VERDICT_VALID);
    }
    EgSpan sha3 =
        eg_test_replace(object_of(document, EG_HASH_SHA256), eg_test_oid("2.16.840.1.101.3.4.2.1"),
                        eg_test_oid("2.16.840.1.101.3.4.2.8"));
    set_sod(document, eg_forger_sign(signer, EG_OID_LDS_SECURITY_OBJECT, sha3, (EgSigning){0}));
    eg_assert_finding(verify(document), DG_HASHES, UNDETERMINED, "algorithm");

    document = eg_test_passport(eg_test_signer(csca, .hash = EG_HASH_SHA1));
    eg_assert_valid(verify(document));
    eg_assert_finding(verify(document, .rules = &strict), SIGNER_CHAIN, FAILED, "SHA-1");
}

static void test_q43_schemes(void)
{
    g_autoptr(EVP_PKEY) key = eg_key_generate_rsa(1280);
    const EgPkiIdentity *root = eg_test_csca(.key = key, .pss = true);
    const EgPkiIdentity *rsa = eg_test_signer(root, .key = key, .pss = true);
    EgVerifyInput input = {.trust = trusting(root)};
    EgDocument *document = eg_test_passport(rsa);
    eg_assert_finding(eg_test_verify(document, input), SOD_SIGNATURE, PASSED, "PKCS#1 v1.5");

    EgSigning pss = {.algorithm = {EG_SCHEME_RSA_PSS, EG_HASH_SHA512, EG_HASH_SHA256, 20}};
    eg_forger_sign_sod(document, rsa, pss);
    const EgFindings *findings = eg_test_verify(document, input);
    eg_assert_valid(findings);
    assert_note(findings, "RSA-1280, which is weak");
    input.rules = &(EgRules){.refuse_weak_algorithms = true};
    eg_assert_finding(eg_test_verify(document, input), SIGNER_CHAIN, FAILED, "RSA-1280");

    /* No other salt is tried. */
    EgSpan sod = eg_document_file(document, EG_FILE_SOD);
    eg_forger_set(document, EG_FILE_SOD,
                  eg_test_replace(sod, EG_BYTES(0xA2, 3, 2, 1, 20), EG_BYTES(0xA2, 3, 2, 1, 21)));
    eg_assert_finding(eg_test_verify(document, input), SOD_SIGNATURE, FAILED, "is wrong");
}

static void test_q43_dsa(void)
{
    g_autoptr(EVP_PKEY_CTX) maker = EVP_PKEY_CTX_new_from_name(NULL, "DSA", NULL);
    g_autoptr(EVP_PKEY) parameters = NULL;
    g_assert_true(EVP_PKEY_paramgen_init(maker) == 1 &&
                  EVP_PKEY_CTX_set_dsa_paramgen_bits(maker, 1024) == 1 &&
                  EVP_PKEY_paramgen(maker, &parameters) == 1);
    g_autoptr(EVP_PKEY_CTX) context = EVP_PKEY_CTX_new(parameters, NULL);
    g_autoptr(EVP_PKEY) key = NULL;
    g_assert_true(EVP_PKEY_keygen_init(context) == 1 && EVP_PKEY_keygen(context, &key) == 1);
    EgDocument *document = eg_test_passport(signer);
    eg_forger_sign_sod(document, eg_test_signer(csca, .key = key),
                       (EgSigning){.algorithm = {EG_SCHEME_DSA, .hash = EG_HASH_SHA256}});
    const EgFindings *findings = verify(document);
    eg_assert_valid(findings);
    assert_note(findings, "DSA-1024, which is weak");
}

/* Signs under another name of the CSCA, and encloses the true certificate. */
static const EgFindings *verify_named(EgSpan old, EgSpan replacement)
{
    EgDocument *document = eg_test_passport(signer);
    eg_forger_sign_sod(
        document, signer,
        (EgSigning){.certificate = eg_test_replace(eg_test_der(signer), old, replacement),
                    .omit_certificate = true,
                    .other_certificates = eg_test_der(signer)});
    return verify(document);
}

static void test_q44_issuer_names(void)
{
    EgCursor name;
    EgTlv country;
    EgTlv organisation;
    g_assert_true(eg_tlv_find(eg_test_signer_id(signer), EG_TAG_SEQUENCE, &name.rest) &&
                  eg_tlv_read(&name, &country) && eg_tlv_read(&name, &organisation));
    const EgFindings *variants[] = {
        verify_named(eg_test_join(country.whole, organisation.whole),
                     eg_test_join(organisation.whole, country.whole)),
        verify_named(eg_span_text("Utopia"), eg_span_text("Utopie")),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(variants); i++) {
        eg_assert_valid(variants[i]);
        assert_note(variants[i], "spells the name");
    }
}

static void test_q45_named_and_explicit_curves(void)
{
    g_autoptr(EVP_PKEY) named = EVP_PKEY_Q_keygen(NULL, NULL, "EC", "P-384");
    g_autoptr(EVP_PKEY) explicit = eg_key_generate_ec(NID_brainpoolP320r1);
    g_autoptr(EVP_PKEY) unknown = eg_key_generate_ec(NID_secp256k1);
    eg_assert_valid(verify(eg_test_passport(eg_test_signer(csca, .key = named))));
    eg_assert_valid(verify(eg_test_passport(eg_test_signer(csca, .key = explicit))));
    eg_assert_contains(
        eg_test_add(eg_test_scratch(), "x", eg_test_der(eg_test_csca(.key = unknown))), "refused");
}

static void test_q46_point_of_another_curve(void)
{
    g_autoptr(EVP_PKEY) declared = eg_key_generate_ec(NID_brainpoolP224r1);
    g_autoptr(EVP_PKEY) real = eg_key_generate_ec(NID_secp224r1);
    EgSpan certificate =
        eg_forger_reissue(csca, eg_test_der(eg_test_signer(csca, .key = declared)),
                          eg_test_keep(eg_key_point(declared)), eg_test_keep(eg_key_point(real)));
    EgDocument *document = eg_test_passport(signer);
    eg_forger_sign_sod(document, eg_test_signer(csca, .key = real),
                       (EgSigning){.certificate = certificate});
    const EgFindings *findings = verify(document);
    eg_assert_finding(findings, SIGNER_CHAIN, PASSED, "");
    eg_assert_finding(findings, SOD_SIGNATURE, UNDETERMINED, "not on the curve");
    g_assert_cmpint(findings->verdict, ==, EG_VERDICT_UNDETERMINED);
}

static void test_q47_unknown_issuer(void)
{
    const EgPkiIdentity *second_series = eg_test_csca();
    const EgPkiIdentity *its_signer = eg_test_signer(second_series);
    const char *store = eg_test_scratch();
    eg_assert_finding(eg_test_judge(store, its_signer), SIGNER_CHAIN, UNDETERMINED, "is empty");
    eg_test_add(store, "first", eg_test_der(csca));
    const EgFindings *findings = eg_test_judge(store, its_signer);
    eg_assert_finding(findings, SIGNER_CHAIN, UNDETERMINED, "Issuer unknown");
    eg_assert_finding(findings, SOD_SIGNATURE, PASSED, "");
    eg_test_add(store, "second", eg_test_der(second_series));
    eg_assert_valid(eg_test_judge(store, its_signer));
}

static void test_q48_many_keys_of_one_name(void)
{
    const EgPkiIdentity *keys[6] = {0};
    for (size_t i = 0; i < 5; i++)
        keys[i] = eg_test_issue(i ? keys[i - 1] : NULL, .without_key_ids = i % 2);
    const EgPkiIdentity *root = eg_test_csca(.state = &eg_atlantis);
    const char *store = eg_test_store(root);
    eg_test_add(store, "list", eg_test_master_list(root, 1, keys));
    for (size_t i = 0; i < 5; i++) {
        const EgFindings *findings = eg_test_judge(store, eg_test_signer(keys[i]));
        eg_assert_valid(findings);
        g_assert_cmpstr(findings->chain.csca.fingerprint, ==,
                        eg_test_fingerprint(eg_test_der(keys[i])));
    }
    /* By its names a link looks self-signed, but it is no root. */
    eg_assert_contains(eg_test_add(eg_test_scratch(), "x", eg_test_der(keys[1])), "refused link");
}

static void test_q49_untidy_anchors(void)
{
    const struct {
        const EgPkiIdentity *csca;
        const char *note;
    } rows[] = {
        {eg_test_csca(.state = &(EgPkiState){"UTO", "ut", "Utopia"}), "lower case"},
        {eg_test_csca(.basic_constraints = "CA:FALSE"), "not marked as a CA"},
        {eg_test_csca(.basic_constraints = "", .key_usage = ""), "not marked as a CA"},
        {eg_test_csca(.key_usage = ""), "no key usage"},
    };
    const EgPkiIdentity *negative = eg_test_csca(.serial = 0x7E57AB1E);
    EgSpan members = eg_test_join(
        eg_test_object(EG_TAG_SEQUENCE, eg_span_text("no certificate")), eg_test_der(signer),
        eg_forger_reissue(negative, eg_test_der(negative), EG_BYTES(4, 0x7E, 0x57),
                          EG_BYTES(4, 0xFE, 0x57)));
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++)
        members = eg_test_join(members, eg_test_der(rows[i].csca));
    const EgPkiIdentity *root = eg_test_csca(.state = &eg_atlantis);
    const char *store = eg_test_store(root);
    const char *changes = eg_test_add(
        store, "list",
        eg_forger_sign(
            eg_test_issue(root, .role = EG_PKI_MASTER_LIST_SIGNER), EG_OID_MASTER_LIST,
            eg_test_object(EG_TAG_SEQUENCE, EG_BYTES(2, 1, 0), eg_test_object(EG_TAG_SET, members)),
            (EgSigning){.time = eg_test_now()}));
    eg_assert_contains(changes, "skipped unknown list, certificate 1: It is not a readable");
    eg_assert_contains(changes, "skipped unknown list, certificate 2: Its key usage");
    eg_assert_contains(changes, "5 certificates. 5 of them break the profile");
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        const EgFindings *findings = eg_test_judge(store, eg_test_signer(rows[i].csca));
        eg_assert_valid(findings);
        assert_note(findings, rows[i].note);
    }
    assert_note(eg_test_judge(store, eg_test_signer(negative)), "not positive");
}

static void test_q50_signer_out_of_date(void)
{
    /* The passport was signed 100 days ago, while the certificate was in date. */
    EgTime end = eg_test_now() - 50 * EG_DAY;
    const EgDocument *document = eg_test_passport(eg_test_signer(csca, .not_after = end));
    eg_assert_valid(verify(document, .at = end));
    const EgFindings *findings = verify(document, .at = end + 1);
    g_assert_cmpint(eg_findings_reason(findings), ==, EG_CHECK_SIGNER_VALIDITY);
    eg_assert_finding(findings, SIGNER_CHAIN, PASSED, "");

    const EgPkiIdentity *expired = eg_test_csca(.not_after = end);
    eg_assert_finding(eg_test_judge(eg_test_store(expired), eg_test_signer(expired)),
                      SIGNER_VALIDITY, UNDETERMINED, "trusted only from");
    findings = verify(eg_test_passport(eg_test_signer(csca, .not_before = end)));
    eg_assert_valid(findings);
    assert_note(findings, "issued outside the period");
}

static void test_q51_no_proof(void)
{
    EgDocument *document = eg_test_passport(signer);
    EgEvidence evidence = {true, .access = EG_ACCESS_BAC};
    const EgFindings *findings = verify(document, .evidence = &evidence);
    eg_assert_valid(findings);
    assert_note(findings, "clone of it cannot be detected");
    eg_assert_finding(
        verify(document, .evidence = &evidence, .rules = &(EgRules){.require_chip_proof = true}),
        CHIP_GENUINE, UNDETERMINED, "policy");

    eg_forger_set(document, EG_FILE_DG15, eg_span_text("a key"));
    eg_forger_sign_sod(document, signer, (EgSigning){0});
    static const EgVerdict verdicts[] = {[EG_PROOF_UNTRIED] = EG_VERDICT_UNDETERMINED,
                                         [EG_PROOF_GIVEN] = EG_VERDICT_VALID,
                                         [EG_PROOF_WRONG] = EG_VERDICT_INVALID,
                                         [EG_PROOF_INCONCLUSIVE] = EG_VERDICT_UNDETERMINED};
    for (EgProofOutcome answer = 0; answer < G_N_ELEMENTS(verdicts); answer++) {
        evidence.proofs[EG_PROOF_AA] = answer;
        g_assert_cmpint(verify(document, .evidence = &evidence)->verdict, ==, verdicts[answer]);
    }
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    csca = eg_test_csca();
    signer = eg_test_signer(csca);
    trust = trusting(csca);
    g_test_add_func("/quirks/Q04-state-codes", test_q04_state_codes);
    g_test_add_func("/quirks/Q05-no-expiry", test_q05_no_expiry);
    g_test_add_func("/quirks/Q06-document-codes", test_q06_document_codes);
    g_test_add_func("/quirks/Q08-check-digits", test_q08_check_digits);
    g_test_add_func("/quirks/Q16-no-access-control", test_q16_no_access_control);
    g_test_add_func("/quirks/Q30-unfinished-read", test_q30_unfinished_read);
    g_test_add_func("/quirks/Q31-files", test_q31_files);
    g_test_add_func("/quirks/Q40-indefinite-lengths", test_q40_indefinite_lengths);
    g_test_add_func("/quirks/Q41-content-types", test_q41_content_types);
    g_test_add_func("/quirks/Q42-hashes", test_q42_hashes);
    g_test_add_func("/quirks/Q43-schemes", test_q43_schemes);
    g_test_add_func("/quirks/Q43-dsa", test_q43_dsa);
    g_test_add_func("/quirks/Q44-issuer-names", test_q44_issuer_names);
    g_test_add_func("/quirks/Q45-named-and-explicit-curves", test_q45_named_and_explicit_curves);
    g_test_add_func("/quirks/Q46-point-of-another-curve", test_q46_point_of_another_curve);
    g_test_add_func("/quirks/Q47-unknown-issuer", test_q47_unknown_issuer);
    g_test_add_func("/quirks/Q48-many-keys-of-one-name", test_q48_many_keys_of_one_name);
    g_test_add_func("/quirks/Q49-untidy-anchors", test_q49_untidy_anchors);
    g_test_add_func("/quirks/Q50-signer-out-of-date", test_q50_signer_out_of_date);
    g_test_add_func("/quirks/Q51-no-proof", test_q51_no_proof);
    return eg_test_run();
}
