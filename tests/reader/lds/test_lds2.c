#include "app/report/dump.h"
#include "app/report/records.h"
#include "app/specimen/pki.h"
#include "reader/crypto/key.h"
#include "tests/rigs/values.h"

#include <string.h>

#define TEXT(tag, text) eg_test_object(tag, eg_span_text(text))
#define SEAL eg_test_hex("5F3701AA 5F380101")

static EgPkiIdentity *identity;
static EgSealing sealing;

/* The examples of Doc 9303 Part 10, tables 86 and 90. */
static const EgTravelRecord entry = {
    .state = "USA",
    .visa_status = "Granted",
    .date = {2012, 8, 14},
    .authority = "CBP",
    .location = "SFO",
    .inspector = "SFO00001234",
    .result = "Admitted",
    .mode = "A",
    .stay_days = {true, 255},
    .conditions = "No work",
};
static const EgVisa visa = {
    .state = "NLD",
    .document_type = "VS",
    .mrv_a = "A<<",
    .mrv_b = "VCD<<DENT<<ARTHUR<PHILIP<<<",
    .entries = {true, 2},
    .stay = {true, 1, 2, 3},
    .passport_number = "XI85935F8",
    .category = {(const uint8_t *)"C", 1},
    .territory = {(const uint8_t *)"EU", 2},
    .place_of_issue = "NEW YORK",
    .valid_from = {2012, 8, 26},
    .valid_until = {2013, 8, 26},
    .document_number = "V1",
    .endorsements = "Fee paid",
    .full_name = "VAN DER STEEN MARIANNE",
    .surname = "VAN DER STEEN",
    .given_names = "MARIANNE",
    .sex = "F",
    .birth_date = {1987, 8, 14},
    .nationality = "NLD",
    .mrz = "VAN<DER<STEEN<<MARIANNE",
    .biometrics_file = {true, 0x0201},
};

static const char *brief_record(const EgTravelRecord *record)
{
    g_autoptr(EgValue) value = eg_value_new();
    eg_travel_record_describe(record, value);
    return eg_test_brief(value);
}

static const char *brief_visa(const EgVisa *terms)
{
    g_autoptr(EgValue) value = eg_value_new();
    eg_visa_describe(terms, value);
    return eg_test_brief(value);
}

static void assert_dumps_as(EgSpan bytes, const char *kind)
{
    g_autoptr(EgValue) dump = eg_dump(bytes, 0, NULL);
    g_assert_cmpstr(eg_value_find(dump, "kind")->text, ==, kind);
    g_assert_null(strstr(eg_test_brief(dump), "'name':'unknown'"));
}

static void test_travel_record(void)
{
    EgSpan object =
        eg_test_object(0x73, TEXT(0x5F44, "USA"), TEXT(0x5F4C, "Granted"), TEXT(0x5F45, "20120814"),
                       TEXT(0x5F4B, "CBP"), TEXT(0x5F46, "SFO"), TEXT(0x5F4A, "SFO00001234"),
                       TEXT(0x5F4D, "Admitted"), TEXT(0x5F49, "A"), eg_test_hex("5F480200FF"),
                       TEXT(0x5F4E, "No work"));
    EgSpan bytes = eg_test_keep(eg_travel_record_build(&entry, &sealing, NULL));
    EgTravelRecord read;
    g_assert_true(eg_travel_record_parse(bytes, &read, NULL));
    eg_assert_bytes(bytes,
                    eg_test_join(TEXT(0x5F44, "USA"), object,
                                 eg_test_object(0x5F37, read.seal.token), eg_test_hex("5F3801C8")));
    g_assert_true(eg_signature_verify(identity->key, sealing.algorithm, object, read.seal.token));
    g_assert_cmpstr(read.seal.outer_state, ==, "USA");
    g_assert_cmpstr(brief_record(&read), ==,
                    "{'state':'USA','state_name':'United States','date':'2012-08-14','authority':"
                    "'CBP','location':'SFO','inspector':'SFO00001234','mode':'air','stay_days':255,"
                    "'visa_status':'Granted','inspection_result':'Admitted','conditions':'No work',"
                    "'certificate':200}");
    assert_dumps_as(bytes, "travel record");
}

static void test_visa(void)
{
    EgSpan object = eg_test_object(
        0x71, TEXT(0x5F28, "NLD"), TEXT(0x43, "VS"), TEXT(0x5F71, visa.mrv_a),
        TEXT(0x5F72, visa.mrv_b), eg_test_hex("5F730102 5F7403010203"), TEXT(0x5F75, "XI85935F8"),
        TEXT(0x5F76, "C"), TEXT(0x5F77, "EU"), TEXT(0x49, "NEW YORK"), TEXT(0x5F25, "20120826"),
        TEXT(0x5F24, "20130826"), TEXT(0x5A, "V1<<<<<<<"), TEXT(0x5F32, "Fee paid"),
        TEXT(0x5B, visa.full_name), TEXT(0x5F33, visa.surname), TEXT(0x5F34, "MARIANNE"),
        TEXT(0x5F35, "F"), TEXT(0x5F2B, "19870814"), TEXT(0x5F2C, "NLD"), TEXT(0x5F1F, visa.mrz),
        eg_test_hex("5F40020201"));
    EgSpan bytes = eg_test_keep(eg_visa_build(&visa, &sealing, NULL));
    EgVisa read;
    g_assert_true(eg_visa_parse(bytes, &read, NULL));
    eg_assert_bytes(read.seal.signed_object, object);
    g_assert_true(eg_seal_verify(&read.seal, identity->key));
    read.seal.certificate = 0;
    g_assert_cmpstr(brief_visa(&read), ==, brief_visa(&visa));
    g_assert_false(eg_travel_record_parse(bytes, &(EgTravelRecord){0}, NULL));
    assert_dumps_as(bytes, "visa record");

    EgVisa sparse = visa;
    sparse.given_names[0] = sparse.sex[0] = '\0';
    sparse.birth_date = (EgDate){1987, 0, 0};
    g_assert_true(eg_visa_parse(eg_test_keep(eg_visa_build(&sparse, &sealing, NULL)), &read, NULL));
    read.seal.certificate = 0;
    g_assert_cmpstr(brief_visa(&read), ==, brief_visa(&sparse));
}

static void test_round_trip(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(10);
    for (int round = 0; round < 100; round++) {
        EgTravelRecord made = entry;
        made.seal.certificate = sealing.certificate;
        g_strlcpy(made.state, round % 2 ? "D" : "XAT", sizeof made.state);
        made.date = eg_time_date(g_rand_int(random));
        made.stay_days = (EgLds2Number){round % 3, round % 3 ? g_rand_int(random) & 0xFFFF : 0};
        made.conditions[0] = '\0';
        for (int length = g_rand_int_range(random, 0, 26); length > 0; length--)
            g_strlcat(made.conditions, g_rand_boolean(random) ? "é" : "x", sizeof made.conditions);
        EgTravelRecord read;
        g_assert_true(eg_travel_record_parse(
            eg_test_keep(eg_travel_record_build(&made, &sealing, NULL)), &read, NULL));
        g_assert_cmpstr(brief_record(&read), ==, brief_record(&made));
        g_assert_cmpstr(read.seal.outer_state, ==, made.state);
    }
}

static const char *fault_of(EgTravelRecord record)
{
    g_autoptr(GError) error = NULL;
    g_assert_false(eg_travel_record_check(&record, &error));
    eg_assert_error(error, EG_ERROR_USAGE);
    g_assert_null(eg_travel_record_build(&record, &sealing, NULL));
    return eg_test_text("%s", error->message);
}

static void test_fields_that_do_not_fit(void)
{
    EgTravelRecord record = entry;
    record.stay_days.value = 65536;
    eg_assert_contains(fault_of(record), "at most 65535");
    g_strlcpy(record.inspector, "A\nB", sizeof record.inspector);
    eg_assert_contains(fault_of(record), "inspector reference must be UTF-8 text on one line");
    g_strlcpy(record.location, "SAN FRANCISCO", sizeof record.location);
    eg_assert_contains(fault_of(record), "location takes 13 bytes");
    record.authority[0] = '\0';
    eg_assert_contains(fault_of(record), "authority is missing");
    record.date.day = 32;
    eg_assert_contains(fault_of(record), "not a date");
    record.state[1] = '-';
    eg_assert_contains(fault_of(record), "State may hold only");
}

static const char *parse_fields(EgSpan fields, EgSpan seal)
{
    g_autoptr(GError) error = NULL;
    EgTravelRecord read;
    EgSpan bytes = eg_test_join(TEXT(0x5F44, "USA"), eg_test_object(0x73, fields), seal);
    return eg_travel_record_parse(bytes, &read, &error) ? brief_record(&read)
                                                        : eg_test_text("%s", error->message);
}

static void test_other_writers(void)
{
    EgSpan least = eg_test_join(eg_test_hex("5F450420120814 5F48011E 5F7F00"), TEXT(0x5F44, "USA"));
    eg_assert_contains(parse_fields(least, SEAL), "'date':'2012-08-14','stay_days':30");
    eg_assert_contains(parse_fields(least, eg_test_join(SEAL, EG_BYTES(0, 0))), "2012");
    eg_assert_contains(parse_fields(eg_test_join(least, TEXT(0x5F44, "CAN")), SEAL), "State twice");
    eg_assert_contains(parse_fields(TEXT(0x5F44, "USA"), SEAL), "no travel date");
    eg_assert_contains(
        parse_fields(eg_test_join(least, TEXT(0x5F4E, eg_test_text("%0200d", 1))), SEAL),
        "too long");
    /* An unsigned object after the seal must not pass for part of the record. */
    eg_assert_contains(parse_fields(least, eg_test_join(SEAL, eg_test_object(0x73, least))),
                       "four objects");
}

static void test_seal(void)
{
    g_autoptr(EVP_PKEY) other = eg_key_generate_ec(NID_secp384r1);
    g_assert_cmpint(eg_seal_default_algorithm(other).hash, ==, EG_HASH_SHA384);
    EgSealing how = sealing;
    for (how.algorithm.scheme = EG_SCHEME_ECDSA_DER; how.algorithm.scheme <= EG_SCHEME_ECDSA_PLAIN;
         how.algorithm.scheme++) {
        for (how.algorithm.hash = EG_HASH_SHA1; how.algorithm.hash <= EG_HASH_SHA512;
             how.algorithm.hash++) {
            EgBiometric read;
            EgSpan file = eg_test_keep(eg_biometric_build(EG_BYTES(1, 2, 3), &how, NULL));
            g_assert_true(eg_biometric_parse(eg_test_join(file, EG_BYTES(0, 0)), &read, NULL));
            eg_assert_bytes(read.seal.signed_object, eg_test_hex("5F2E03010203"));
            g_assert_cmpint(eg_seal_verify(&read.seal, identity->key), ==,
                            how.algorithm.hash != EG_HASH_SHA1);
            g_assert_false(eg_seal_verify(&read.seal, other));
            read.seal.signed_object = read.data;
            g_assert_false(eg_seal_verify(&read.seal, identity->key));
            assert_dumps_as(file, "biometric file");
        }
    }
}

static void test_certificate_record(void)
{
    EgSpan certificate = eg_test_keep(eg_pki_certificate(identity));
    EgSpan bytes = eg_test_keep(eg_certificate_record_build(certificate, NULL));
    EgCertificateRecord read;
    g_assert_true(eg_certificate_record_parse(bytes, &read, NULL));
    eg_assert_bytes(read.reference, EG_BYTES('U', 'T', 0, 0x81, 0x02));
    eg_assert_bytes(read.certificate, certificate);
    assert_dumps_as(bytes, "certificate record");

    g_autoptr(GError) error = NULL;
    g_assert_null(eg_certificate_record_build(eg_test_join(certificate, certificate), &error));
    eg_assert_error(error, EG_ERROR_LIMIT);
}

static void test_splitting(void)
{
    const EgSpan records[] = {
        [EG_RECORDS_ENTRIES] = eg_test_keep(eg_travel_record_build(&entry, &sealing, NULL)),
        [EG_RECORDS_VISAS] = eg_test_keep(eg_visa_build(&visa, &sealing, NULL)),
        [EG_RECORDS_VISA_CERTIFICATES] = eg_test_hex("5F3A03555401 72023000"),
    };
    for (EgRecordFile file = 0; file < G_N_ELEMENTS(records); file++) {
        EgSpan three = eg_test_join(records[file], records[file], records[file]);
        for (size_t size = 0; records[file].size > 0 && size <= three.size; size++) {
            EgCursor answer = {eg_span_slice(three, 0, size)};
            for (EgSpan record; eg_records_next(file, &answer, &record);)
                g_assert_true(eg_span_equal(record, records[file]));
            g_assert_cmpuint(answer.rest.size, ==, size % records[file].size);
        }
    }
    /* A record with no end must not swallow the next. */
    EgCursor answer = {eg_test_join(TEXT(0x5F44, "USA"), records[EG_RECORDS_ENTRIES])};
    g_assert_false(eg_records_next(EG_RECORDS_EXITS, &answer, &(EgSpan){0}));
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_autoptr(EgPkiIdentity) own = identity = eg_pki_issue(
        NULL, &(EgPkiProfile){.role = EG_PKI_TRAVEL_SIGNER, .serial = 0x8102}, 1773489600);
    g_autoptr(EgSigner) signer = eg_signer_new(own->key);
    sealing = (EgSealing){signer, eg_seal_default_algorithm(own->key), 200};
    g_test_add_func("/lds2/travel-record", test_travel_record);
    g_test_add_func("/lds2/visa", test_visa);
    g_test_add_func("/lds2/round-trip", test_round_trip);
    g_test_add_func("/lds2/fields-that-do-not-fit", test_fields_that_do_not_fit);
    g_test_add_func("/lds2/other-writers", test_other_writers);
    g_test_add_func("/lds2/seal", test_seal);
    g_test_add_func("/lds2/certificate-record", test_certificate_record);
    g_test_add_func("/lds2/splitting", test_splitting);
    return eg_test_run();
}
