/* Forged LDS2 records, from a chip and from saved files. */
#include "app/specimen/mishaps.h"
#include "reader/iso7816/dir.h"
#include "tests/rigs/forger.h"
#include "verify/holder.h"

#define SET(field, text) g_strlcpy(field, text, sizeof(field))

static const EgRecipe lds2 = {
    .jpeg = true,
    .signer = {.curve = NID_X9_62_prime256v1},
    .pace = {{EG_RECIPE_ECDH_GM, EG_CIPHER_AES128, EG_RECIPE_P256}},
    .ca = {{.cipher = EG_CIPHER_AES128, .parameter_id = EG_RECIPE_P256}},
    .lds2 = {true, true, true, .travel_records = 2, .visas = 1},
    .max_command = 2048,
    .max_response = 2048,
};

#define signer_of(specimen, state, ...) eg_test_issue(eg_forger_csca(specimen, state), __VA_ARGS__)
#define STAMPS .role = EG_PKI_TRAVEL_SIGNER
#define VISAS .role = EG_PKI_VISA_SIGNER

static EgSpan first(const EgSpecimen *specimen, EgRecordFile file)
{
    return eg_test_join(eg_document_record(specimen->document, file, 1));
}

static void patch(EgSpecimen *specimen, EgRecordFile file, EgSpan old, EgSpan replacement)
{
    GPtrArray *records = specimen->document->records[file];
    EgSpan forged = eg_test_replace(first(specimen, file), old, replacement);
    g_ptr_array_remove_index(records, 0);
    g_ptr_array_insert(records, 0, eg_bytes_new(forged));
}

static EgSealing sealing_by(EgSpecimen *specimen, EgRecordFile file, const EgPkiIdentity *signer,
                            EgSigner *key)
{
    GPtrArray *certificates = specimen->document->records[file];
    g_ptr_array_add(certificates, eg_certificate_record_build(eg_test_der(signer), NULL));
    return (EgSealing){key, eg_seal_default_algorithm(signer->key), certificates->len};
}

/* Appends the first entry again, in the name of this State. */
static void stamp(EgSpecimen *specimen, const EgPkiIdentity *signer, const char *state)
{
    EgTravelRecord record;
    g_assert_true(eg_travel_record_parse(first(specimen, EG_RECORDS_ENTRIES), &record, NULL));
    SET(record.state, state);
    g_autoptr(EgSigner) key = eg_signer_new(signer->key);
    EgSealing sealing = sealing_by(specimen, EG_RECORDS_TRAVEL_CERTIFICATES, signer, key);
    g_ptr_array_add(specimen->document->records[EG_RECORDS_ENTRIES],
                    eg_travel_record_build(&record, &sealing, NULL));
}

static EgVisa visa_of(const EgSpecimen *specimen)
{
    EgVisa visa;
    g_assert_true(eg_visa_parse(first(specimen, EG_RECORDS_VISAS), &visa, NULL));
    return visa;
}

static void issue_visa(EgSpecimen *specimen, const EgPkiIdentity *signer, EgVisa visa)
{
    g_autoptr(EgSigner) key = eg_signer_new(signer->key);
    EgSealing sealing = sealing_by(specimen, EG_RECORDS_VISA_CERTIFICATES, signer, key);
    g_ptr_array_add(specimen->document->records[EG_RECORDS_VISAS],
                    eg_visa_build(&visa, &sealing, NULL));
}

static void add_biometric(EgSpecimen *specimen, const EgPkiIdentity *signer)
{
    g_autoptr(EgSigner) key = eg_signer_new(signer->key);
    EgSealing sealing = sealing_by(specimen, EG_RECORDS_BIOMETRICS_CERTIFICATES, signer, key);
    specimen->document->biometrics[0] = eg_biometric_build(eg_span_text("iris"), &sealing, NULL);
}

static void genuine_stamp(EgSpecimen *specimen)
{
    stamp(specimen, signer_of(specimen, &eg_lemuria, STAMPS), "XLE");
}

static void stamp_by_visa_signer(EgSpecimen *specimen)
{
    stamp(specimen, signer_of(specimen, &eg_atlantis, VISAS), "XAT");
}

static void stamp_by_document_signer(EgSpecimen *specimen)
{
    stamp(specimen, signer_of(specimen, &eg_atlantis, STAMPS, .extended_key_usage = ""), "XAT");
}

static void stamp_of_other_state(EgSpecimen *specimen)
{
    stamp(specimen, signer_of(specimen, &eg_lemuria, STAMPS), "XAT");
}

static void stamp_signer_of_other_csca(EgSpecimen *specimen)
{
    stamp(specimen, signer_of(specimen, &eg_lemuria, STAMPS, .state = &eg_atlantis), "XAT");
}

static void stamp_filed_elsewhere(EgSpecimen *specimen)
{
    patch(specimen, EG_RECORDS_ENTRIES, eg_span_text("XAT"), eg_span_text("XLE"));
}

static void revoke_role(EgSpecimen *specimen, EgPkiRole role)
{
    eg_world_revoke(specimen->world, eg_world_identity(specimen->world, &eg_atlantis, role));
}

static void revoke_stamp_signer(EgSpecimen *specimen)
{
    revoke_role(specimen, EG_PKI_TRAVEL_SIGNER);
}

static void revoke_visa_signer(EgSpecimen *specimen)
{
    revoke_role(specimen, EG_PKI_VISA_SIGNER);
}

static void dangling_stamp(EgSpecimen *specimen)
{
    patch(specimen, EG_RECORDS_EXITS, EG_BYTES(0x5F, 0x38, 1, 1), EG_BYTES(0x5F, 0x38, 1, 9));
}

static void dangling_visa(EgSpecimen *specimen)
{
    patch(specimen, EG_RECORDS_VISAS, EG_BYTES(0x5F, 0x38, 1, 1), EG_BYTES(0x5F, 0x38, 1, 0));
}

static void stamp_of_other_certificate(EgSpecimen *specimen)
{
    stamp(specimen, signer_of(specimen, &eg_atlantis, STAMPS), "XAT");
    patch(specimen, EG_RECORDS_EXITS, EG_BYTES(0x5F, 0x38, 1, 1), EG_BYTES(0x5F, 0x38, 1, 2));
}

static void malformed_stamp(EgSpecimen *specimen)
{
    patch(specimen, EG_RECORDS_EXITS, EG_BYTES(0x5F, 0x45), EG_BYTES(0x5F, 0x44));
}

static void stamp_of_unknown_csca(EgSpecimen *specimen)
{
    const EgPkiIdentity *csca = eg_test_csca(.state = &eg_lemuria, .common_name = "Other Specimen");
    stamp(specimen, eg_test_issue(csca, STAMPS), "XLE");
}

/* The doubt about the CSCA does not hide that the signature is wrong. */
static void changed_stamp_of_unknown_csca(EgSpecimen *specimen)
{
    stamp_of_unknown_csca(specimen);
    g_ptr_array_remove_index(specimen->document->records[EG_RECORDS_ENTRIES], 0);
    patch(specimen, EG_RECORDS_ENTRIES, eg_span_text("SPECIMEN"), eg_span_text("SPECIMAN"));
}

static void stamp_of_look_alike_csca(EgSpecimen *specimen)
{
    g_autoptr(EVP_PKEY) key =
        eg_forger_key_with_other_generator(eg_forger_csca(specimen, &eg_atlantis)->key);
    stamp(specimen, eg_test_issue(eg_test_csca(.state = &eg_atlantis, .key = key), STAMPS), "XAT");
}

static void stamp_of_expired_signer(EgSpecimen *specimen)
{
    stamp(specimen, signer_of(specimen, &eg_atlantis, STAMPS, .not_after = eg_test_now() - 1),
          "XAT");
}

static void changed_visa(EgSpecimen *specimen)
{
    patch(specimen, EG_RECORDS_VISAS, eg_span_text("AMAUROT"), eg_span_text("ANEMOLA"));
}

static void visa_by_stamp_signer(EgSpecimen *specimen)
{
    issue_visa(specimen, signer_of(specimen, &eg_atlantis, STAMPS), visa_of(specimen));
}

static void visa_of_other_state(EgSpecimen *specimen)
{
    issue_visa(specimen, signer_of(specimen, &eg_lemuria, VISAS), visa_of(specimen));
}

static void copy_visa(EgSpecimen *specimen, EgRecipe recipe)
{
    g_autoptr(EgSpecimen) other = eg_specimen_new(specimen->world, &recipe);
    g_ptr_array_add(specimen->document->records[EG_RECORDS_VISAS],
                    eg_bytes_new(first(other, EG_RECORDS_VISAS)));
}

static void visa_of_other_holder(EgSpecimen *specimen)
{
    EgRecipe recipe = lds2;
    recipe.holder = EG_HOLDER_KOFI;
    recipe.number = eg_test_text("%s", visa_of(specimen).passport_number);
    copy_visa(specimen, recipe);
}

static void visa_of_other_passport(EgSpecimen *specimen)
{
    EgRecipe recipe = lds2;
    recipe.number = "L00000001";
    copy_visa(specimen, recipe);
}

static void genuine_biometric(EgSpecimen *specimen)
{
    add_biometric(specimen, signer_of(specimen, &eg_atlantis, .role = EG_PKI_BIOMETRICS_SIGNER));
}

static void changed_biometric(EgSpecimen *specimen)
{
    genuine_biometric(specimen);
    g_autoptr(GBytes) genuine = specimen->document->biometrics[0];
    specimen->document->biometrics[0] =
        eg_bytes_new(eg_test_replace(eg_span(genuine), eg_span_text("iris"), eg_span_text("face")));
}

static void biometric_by_visa_signer(EgSpecimen *specimen)
{
    add_biometric(specimen, signer_of(specimen, &eg_atlantis, VISAS));
}

static void hide_applications(EgSpecimen *specimen)
{
    EgDir dir = {.count = 1, .ids = {eg_application_id(EG_APPLICATION_EMRTD)}};
    eg_document_set_file(specimen->document, EG_FILE_DIR, eg_dir_build(&dir));
}

static const EgTestForgery forgeries[] = {
    {"genuine-stamps", &lds2, genuine_stamp, BOTH(TRAVEL_RECORDS, PASSED, "All 3")},
    {"changed-stamp", &lds2, eg_mishap_forge_stamp, BOTH(TRAVEL_RECORDS, FAILED, "is wrong")},
    {"visa-signers-stamp", &lds2, stamp_by_visa_signer, BOTH(TRAVEL_RECORDS, FAILED, "usage")},
    {"stamp-without-usage", &lds2, stamp_by_document_signer, BOTH(TRAVEL_RECORDS, FAILED, "usage")},
    {"other-states-stamp", &lds2, stamp_of_other_state, BOTH(TRAVEL_RECORDS, FAILED, "of XL")},
    {"other-states-csca", &lds2, stamp_signer_of_other_csca, BOTH(TRAVEL_RECORDS, FAILED, "of XL")},
    {"filed-elsewhere", &lds2, stamp_filed_elsewhere, BOTH(TRAVEL_RECORDS, FAILED, "filed")},
    {"revoked-stamp-signer", &lds2, revoke_stamp_signer, BOTH(TRAVEL_RECORDS, FAILED, "revoked")},
    {"dangling-stamp", &lds2, dangling_stamp, BOTH(TRAVEL_RECORDS, FAILED, "not there")},
    {"other-certificate", &lds2, stamp_of_other_certificate, BOTH(TRAVEL_RECORDS, FAILED, "wrong")},
    {"malformed-stamp", &lds2, malformed_stamp, BOTH(TRAVEL_RECORDS, FAILED, "Exit record 1")},
    {"unknown-csca", &lds2, stamp_of_unknown_csca, BOTH(TRAVEL_RECORDS, UNDETERMINED, "unknown")},
    {"changed-unknown", &lds2, changed_stamp_of_unknown_csca,
     BOTH(TRAVEL_RECORDS, FAILED, "wrong")},
    {"look-alike-csca", &lds2, stamp_of_look_alike_csca, BOTH(TRAVEL_RECORDS, FAILED, "not sign")},
    {"old-stamp", &lds2, stamp_of_expired_signer, BOTH(TRAVEL_RECORDS, UNDETERMINED, "expired")},
    {"genuine-visa", &lds2, NULL, BOTH(VISA_RECORDS, PASSED, "")},
    {"changed-visa", &lds2, changed_visa, BOTH(VISA_RECORDS, FAILED, "is wrong")},
    {"stamp-signers-visa", &lds2, visa_by_stamp_signer, BOTH(VISA_RECORDS, FAILED, "usage")},
    {"other-states-visa", &lds2, visa_of_other_state, BOTH(VISA_RECORDS, FAILED, "of XL")},
    {"other-holders-visa", &lds2, visa_of_other_holder, BOTH(VISA_RECORDS, FAILED, "name")},
    {"other-passports-visa", &lds2, visa_of_other_passport, BOTH(VISA_RECORDS, FAILED, "number")},
    {"revoked-visa-signer", &lds2, revoke_visa_signer, BOTH(VISA_RECORDS, FAILED, "revoked")},
    {"dangling-visa", &lds2, dangling_visa, BOTH(VISA_RECORDS, FAILED, "not there")},
    {"genuine-biometric", &lds2, genuine_biometric, BOTH(EXTRA_BIOMETRICS, PASSED, "")},
    {"changed-biometric", &lds2, changed_biometric, BOTH(EXTRA_BIOMETRICS, FAILED, "is wrong")},
    {"visa-signers-biometric", &lds2, biometric_by_visa_signer,
     BOTH(EXTRA_BIOMETRICS, FAILED, "usage")},
    {"hidden-applications", &lds2, hide_applications, BOTH(ACCESS_INTEGRITY, FAILED, "EF.DIR")},
};

static void test_required_by_policy(void)
{
    g_autoptr(EgSpecimen) specimen = eg_test_specimen_new(&lds2);
    stamp_of_unknown_csca(specimen);
    EgRules rules = {.required = EG_CHECK_BIT(EG_CHECK_TRAVEL_RECORDS)};
    EgVerifyInput input = {
        .trust = eg_test_trust(NULL, EG_PATHS(eg_test_specimen_save(specimen).trust)),
        .rules = &rules,
    };
    const EgFindings *findings = eg_test_verify(specimen->document, input);
    g_assert_cmpint(findings->verdict, ==, EG_VERDICT_UNDETERMINED);
    /* Each record has its own result. */
    static const EgResult results[] = {EG_RESULT_PASSED, EG_RESULT_UNDETERMINED, EG_RESULT_PASSED};
    g_assert_cmpuint(findings->travel->len, ==, G_N_ELEMENTS(results));
    for (unsigned i = 0; i < findings->travel->len; i++)
        g_assert_cmpint(g_array_index(findings->travel, EgTravelFinding, i).outcome.result, ==,
                        results[i]);

    input.evidence =
        &(EgEvidence){true, .offered[EG_APPLICATION_TRAVEL] = true, .lds2_closed = "No chain."};
    eg_assert_finding(eg_test_verify(specimen->document, input), TRAVEL_RECORDS, UNDETERMINED,
                      "not read. No chain.");
}

static void test_whose_visa(void)
{
    static const struct {
        EgVisa visa;
        const char *differs;
    } rows[] = {
#define HOLDER .nationality = "D", .given_names = "Anna-Maria"
        {{HOLDER, .surname = "MUELLER", .passport_number = "123456789012"}, NULL},
        {{HOLDER, .surname = "Müller", .birth_date = {1974, 8, 0}, .sex = "F"}, NULL},
        {{HOLDER, .surname = "MUELLER", .passport_number = "123456789"}, NULL}, /* Q02 */
        {{HOLDER, .surname = "MUELLER", .passport_number = "12345678"}, "passport number"},
        {{HOLDER, .surname = "Möller"}, "name"},
        {{HOLDER, .surname = "MUELLERS"}, "name"},
        {{HOLDER, .surname = "MUELL"}, "name"},
        {{HOLDER, .surname = ""}, "name"},
        {{HOLDER, .surname = "MUELLER", .birth_date = {1974, 8, 13}}, "date of birth"},
        {{HOLDER, .surname = "MUELLER", .sex = "M"}, "sex"},
        {{.nationality = "UTO", .given_names = "ANNA MARIA", .surname = "MUELLER"}, "nationality"},
    };
    EgMrz holder = {.layout = EG_MRZ_TD1,
                    .number = "123456789012",
                    .surname = "MUELLER",
                    .given_names = "ANNA MARIA",
                    .nationality = "DEU",
                    .sex = 'F',
                    .birth_date = {1974, 8, 12}};
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++)
        g_assert_cmpstr(eg_visa_mismatch(&rows[i].visa, &holder), ==, rows[i].differs);

    SET(holder.given_names, "ANNA MARIA THERESA WA"); /* it fills the line, so it may be cut */
    g_assert_null(eg_visa_mismatch(&rows[1].visa, &holder));
    g_assert_cmpstr(eg_visa_mismatch(&rows[4].visa, &holder), ==, "name");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    eg_test_add_forgeries("/records", forgeries, G_N_ELEMENTS(forgeries));
    g_test_add_func("/records/required-by-policy", test_required_by_policy);
    g_test_add_func("/records/whose-visa", test_whose_visa);
    return eg_test_run();
}
