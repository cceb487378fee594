/* Deviation and defect lists explain a failure, and never make one pass. */
#include "reader/iso7816/oid.h"
#include "reader/lds/files.h"
#include "tests/rigs/forger.h"

#include <openssl/x509v3.h>

#define DEFECTS EG_OID_BSI ".3.1.5"
#define NUMBERS(text) eg_test_object(0xA5, eg_test_object(0x13, eg_span_text(text)))

static const EgPkiIdentity *csca;
static const EgPkiIdentity *signer;

static EgTrust *with_list(EgSpan list)
{
    return eg_test_trust(NULL, EG_PATHS(eg_test_new_file("list", list),
                                        eg_test_new_file("root", eg_test_der(csca))));
}

static const EgFindings *verify(const EgDocument *document, EgSpan entries)
{
    return eg_test_verify(
        document, (EgVerifyInput){.trust = with_list(eg_test_deviation_list(csca, 1, entries))});
}

static EgSpan entry(const char *type)
{
    return eg_test_deviation(NUMBERS("L898902C3"), type, EG_NO_BYTES);
}

static EgDocument *wrongly_signed(void)
{
    EgDocument *document = eg_test_passport(signer);
    eg_forger_sign_sod(document, eg_test_signer(csca),
                       (EgSigning){.certificate = eg_test_der(signer), .time = eg_test_now()});
    return document;
}

static EgSpan day(int days_ago)
{
    EgDate date = eg_time_date(eg_test_now() - days_ago * EG_DAY);
    return eg_test_object(
        0x18, eg_span_text(eg_test_text("%04d%02d%02d000000Z", date.year, date.month, date.day)));
}

static void test_all_criteria_must_match(void)
{
    const ASN1_OCTET_STRING *id = X509_get0_subject_key_id(signer->certificate);
    EgSpan key_id = {ASN1_STRING_get0_data(id), (size_t)ASN1_STRING_length(id)};
    EgSpan by_serial = eg_test_object(0xA1, eg_test_signer_id(signer));
    const struct {
        EgSpan criteria;
        bool matches;
    } rows[] = {
        {NUMBERS("L898902C3"), true},
        {NUMBERS("L898902C4"), false},
        {eg_test_object(0xA5, EG_NO_BYTES), false},
        {by_serial, true},
        {eg_test_object(0xA1, eg_test_object(EG_TAG_SEQUENCE, eg_test_signer_id(signer))), true},
        {eg_test_object(0xA1, eg_test_signer_id(eg_test_signer(csca))), false},
        {eg_test_object(0x82, key_id), true},
        {eg_test_object(0x82, eg_span_from(key_id, 1)), false},
        {eg_test_object(0x83, eg_test_keep(eg_hash(EG_HASH_SHA384, eg_test_der(signer)))), true},
        {eg_test_object(0x80, eg_span_text("P<")), true},
        {eg_test_object(0x80, eg_span_text("ID")), false},
        {eg_test_object(0xA4, day(5), day(0)), true},
        {eg_test_object(0xA4, day(5), day(1)), false},
        {eg_test_join(by_serial, eg_test_object(0xA4, day(0), day(-3)), NUMBERS("L898902C3")),
         true},
        {eg_test_join(by_serial, NUMBERS("L00000001")), false},
        {eg_test_join(by_serial, eg_test_object(0x89, EG_BYTES(1))),
         false}, /* an unknown criterion */
    };
    const EgDocument *document = wrongly_signed();
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_test_message("row %zu", i);
        const EgFindings *findings =
            verify(document, eg_test_deviation(rows[i].criteria, ".2.3", EG_NO_BYTES));
        if (rows[i].matches)
            eg_assert_finding(findings, SOD_SIGNATURE, UNDETERMINED, "entry 1 of list (wrong SOD");
        g_assert_cmpint(findings->verdict, ==,
                        rows[i].matches ? EG_VERDICT_UNDETERMINED : EG_VERDICT_INVALID);
    }
}

static void test_date_of_issue_from_dg12(void)
{
    EgDocument *document = eg_test_passport(signer);
    eg_forger_set(document, EG_FILE_DG12,
                  eg_test_object(0x6C, eg_test_object(0x5C, EG_BYTES(0x5F, 0x26)),
                                 eg_test_object(0x5F26, eg_span_slice(day(400), 2, 8))));
    eg_forger_sign_sod(document, signer, (EgSigning){.time = eg_test_now()});
    EgSpan entries = eg_test_deviation(eg_test_object(0xA4, day(401), day(399)), ".4", EG_NO_BYTES);
    const EgFindings *findings = verify(document, entries);
    eg_assert_valid(findings);
    eg_assert_contains(eg_test_note_lines(findings->notes), "entry 1 of list (faulty chip)");
}

static void test_entry_explains_only_its_own_fault(void)
{
    eg_assert_finding(verify(wrongly_signed(), entry(".2.2")), SOD_SIGNATURE, FAILED, "");
    EgDocument *document = eg_test_passport(signer);
    eg_forger_set(document, EG_FILE_DG2, eg_span_text("another face"));
    eg_assert_finding(verify(document, entry(".2.3")), DG_HASHES, FAILED, "");
    EgSpan number = NUMBERS("L898902C3");
    EgSpan dg11 = eg_test_deviation(number, ".2.2", eg_test_object(0xA0, EG_BYTES(2, 1, 11)));
    EgSpan dg2 = eg_test_deviation(number, ".2.2", EG_BYTES(0x80, 1, 2));
    eg_assert_finding(verify(document, dg11), DG_HASHES, FAILED, "");
    eg_assert_finding(verify(document, eg_test_join(dg11, dg2)), DG_HASHES, UNDETERMINED,
                      "entry 2");
}

static void test_q31_listed_com(void)
{
    EgDocument *document = eg_test_passport(signer);
    eg_document_set_file(document, EG_FILE_COM, eg_com_build(EG_FILE_BIT(EG_FILE_DG1)));
    eg_assert_finding(verify(document, entry(".4")), FILES_COMPLETE, UNDETERMINED, "disagree");
    eg_assert_valid(verify(document, entry(".2.4")));
}

static void test_q50_listed_validity(void)
{
    const EgDocument *document =
        eg_test_passport(eg_test_signer(csca, .not_after = eg_test_now() - 1));
    eg_assert_finding(verify(document, entry(".1.2")), SIGNER_VALIDITY, UNDETERMINED, "entry 1");
}

static void test_leaked_chip_keys_prove_nothing(void)
{
    EgDocument *document = eg_test_passport(signer);
    eg_forger_set(document, EG_FILE_DG15, eg_span_text("a key"));
    eg_forger_sign_sod(document, signer, (EgSigning){0});
    /* The document has no date of issue, so a warning for any period holds. */
    EgSpan entries = eg_test_deviation(eg_test_object(0xA4, day(9), day(8)), ".1.4", EG_NO_BYTES);
    EgVerifyInput input = {
        .trust = with_list(eg_test_deviation_list(csca, 1, entries)),
        .evidence = &(EgEvidence){true, EG_ACCESS_BAC, .proofs[EG_PROOF_AA] = EG_PROOF_GIVEN},
    };
    eg_assert_finding(eg_test_verify(document, input), CHIP_GENUINE, UNDETERMINED, "compromised");
}

static void test_list_speaks_for_its_own_state(void)
{
    const EgPkiIdentity *foreign = eg_test_csca(.state = &eg_lemuria);
    const char *store = eg_test_store(csca);
    eg_assert_contains(eg_test_add(store, "list",
                                   eg_test_join(eg_test_der(foreign),
                                                eg_test_deviation_list(foreign, 1, entry(".2.3")))),
                       "added deviation_list");
    EgVerifyInput input = {.trust = eg_test_trust(store, NULL)};
    eg_assert_finding(eg_test_verify(wrongly_signed(), input), SOD_SIGNATURE, FAILED, "");

    eg_test_add(store, "older", eg_test_deviation_list(csca, 9, entry(".2.3")));
    eg_assert_finding(eg_test_verify(wrongly_signed(), input), SOD_SIGNATURE, UNDETERMINED,
                      "older");
    const char *changes =
        eg_test_add(store, "newer",
                    eg_test_deviation_list(csca, 1, eg_test_join(EG_BYTES(0x30, 0), entry(".4"))));
    eg_assert_contains(changes, "removed deviation_list older");
    eg_assert_contains(changes, "1 of its entries are malformed");
    eg_assert_finding(eg_test_verify(wrongly_signed(), input), SOD_SIGNATURE, FAILED, "");
}

static void test_defect_list_revokes(void)
{
    const EgPkiIdentity *root = eg_test_csca(.state = &eg_atlantis);
    EgSpan defect = eg_test_object(
        EG_TAG_SEQUENCE, eg_test_object(EG_TAG_SEQUENCE, eg_test_signer_id(signer)),
        eg_test_object(EG_TAG_SET, eg_test_object(EG_TAG_SEQUENCE, eg_test_oid(DEFECTS ".1.1"))));
    EgSpan list = eg_forger_sign(
        eg_test_issue(root, .role = EG_PKI_MASTER_LIST_SIGNER), DEFECTS,
        eg_test_object(EG_TAG_SEQUENCE, EG_BYTES(2, 1, 0), eg_test_object(EG_TAG_SET, defect)),
        (EgSigning){.time = eg_test_now()});
    const char *store = eg_test_store(csca);
    eg_assert_contains(eg_test_add(store, "defects", list), "refused defect_list");
    eg_test_add(store, "defects",
                eg_test_join(list, eg_test_der(root), eg_test_crl(csca, 1, NULL)));
    eg_assert_finding(eg_test_judge(store, signer), SIGNER_REVOCATION, FAILED,
                      "entry 1 of defects");
    eg_assert_valid(eg_test_judge(store, eg_test_signer(csca)));
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    csca = eg_test_csca();
    signer = eg_test_signer(csca);
    g_test_add_func("/deviations/all-criteria-must-match", test_all_criteria_must_match);
    g_test_add_func("/deviations/date-of-issue-from-dg12", test_date_of_issue_from_dg12);
    g_test_add_func("/deviations/entry-explains-only-its-own-fault",
                    test_entry_explains_only_its_own_fault);
    g_test_add_func("/deviations/Q31-listed-com", test_q31_listed_com);
    g_test_add_func("/deviations/Q50-listed-validity", test_q50_listed_validity);
    g_test_add_func("/deviations/leaked-chip-keys-prove-nothing",
                    test_leaked_chip_keys_prove_nothing);
    g_test_add_func("/deviations/list-speaks-for-its-own-state",
                    test_list_speaks_for_its_own_state);
    g_test_add_func("/deviations/defect-list-revokes", test_defect_list_revokes);
    return eg_test_run();
}
