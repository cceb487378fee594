/* Visas and biometrics: writing them, and what a border then makes of a visa. */
#include "tests/rigs/authority.h"
#include "tests/rigs/desk.h"

static EgTestDesk *desk_with(const char *chip_conf)
{
    EgRecipe recipe = eg_test_blank_lds2();
    recipe.chip_conf = chip_conf;
    return eg_test_desk_new(eg_test_specimen_from(&recipe));
}

static const EgStamp *visa(EgTestDesk *desk, const EgVisa *terms)
{
    eg_write_visa(eg_test_desk_present(desk), NULL, terms);
    return &desk->lane->report->stamp;
}

static const EgStamp *biometric(EgTestDesk *desk, unsigned number, EgSpan data)
{
    eg_write_biometric(eg_test_desk_present(desk), NULL, number, data);
    return &desk->lane->report->stamp;
}

static EgVisa single_entry(const EgTestDesk *desk)
{
    EgDate today = eg_time_date(desk->specimen.at);
    return (EgVisa){.document_type = "V",
                    .document_number = "A1",
                    .entries = {true, 1},
                    .stay = {true, .days = 14},
                    .valid_from = today,
                    .valid_until = eg_date_add_days(today, 30)};
}

static void test_visa(void)
{
    g_autoptr(EgTestDesk) desk = desk_with(NULL);
    EgVisa terms = single_entry(desk);
    eg_assert_stamp(visa(desk, &terms), EG_STAMP_WRITTEN, 1, "");
    eg_assert_check(desk->lane->report, EG_CHECK_VISA_RECORDS, EG_RESULT_PASSED);
    eg_assert_stamp(visa(desk, &terms), EG_STAMP_ALREADY_PRESENT, 1, "");
    terms.entries.value = 2;
    eg_assert_stamp(visa(desk, &terms), EG_STAMP_WITHHELD, 0, "other terms");
    terms.document_number[1] = '2';
    terms.biometrics_file = (EgLds2Number){true, EG_BIOMETRICS_ID(1)};
    eg_assert_stamp(visa(desk, &terms), EG_STAMP_FAILED, 0, "biometric file");
    terms.biometrics_file.present = false;
    eg_assert_stamp(visa(desk, &terms), EG_STAMP_WRITTEN, 2, "");
    g_assert_cmpuint(eg_test_records(&desk->specimen, EG_RECORDS_VISA_CERTIFICATES), ==, 1);
    eg_test_journal_agrees(desk->journal, &desk->specimen, EG_RECORDS_VISAS);
}

static void test_visa_is_used_up(void)
{
    g_autoptr(EgTestDesk) desk = desk_with(NULL);
    desk->lane->policy.visa_nationalities = (const char *[]){"*", NULL};
    eg_assert_stamp(eg_test_desk_stamp(desk, EG_RECORDS_ENTRIES), EG_STAMP_WITHHELD, 0,
                    "holds none");

    /* A visa on arrival: both are written in one session. */
    EgVisa terms = single_entry(desk);
    eg_assert_stamp(visa(desk, &terms), EG_STAMP_WRITTEN, 1, "");
    eg_write_stamp(desk->lane->crossing, NULL, EG_RECORDS_ENTRIES);
    eg_assert_stamp(&desk->lane->report->stamp, EG_STAMP_WRITTEN, 1, "");
    const EgTravelRecord *entry =
        &g_array_index(desk->lane->report->findings->travel, EgTravelFinding, 0).record;
    g_assert_cmpstr(entry->visa_status, ==, "VISA RECORD 1");
    g_assert_cmpuint(entry->stay_days.value, ==, 14);

    eg_assert_stamp(eg_test_desk_stamp(desk, EG_RECORDS_ENTRIES), EG_STAMP_ALREADY_PRESENT, 1, "");
    eg_assert_stamp(eg_test_desk_stamp(desk, EG_RECORDS_EXITS), EG_STAMP_WRITTEN, 1, "");
    eg_assert_stamp(eg_test_desk_stamp(desk, EG_RECORDS_ENTRIES), EG_STAMP_WITHHELD, 0,
                    "none of its 1 entries left");
}

static void test_biometrics(void)
{
    g_autoptr(EgTestDesk) desk = desk_with("file_space = 40000\nquirks = no-file-size");
    static const uint8_t large[40000] = {7};
    EgSpan most = {large, 34000}; /* past the offsets of an even READ BINARY */
    eg_assert_stamp(biometric(desk, 0, EG_NO_BYTES), EG_STAMP_FAILED, 0, "1 to");
    eg_assert_stamp(biometric(desk, 0, EG_SPAN_OF(large)), EG_STAMP_FAILED, 0, "has room for");
    eg_assert_stamp(biometric(desk, 3, most), EG_STAMP_FAILED, 0, "no such file");
    g_assert_cmpuint(eg_test_records(&desk->specimen, EG_RECORDS_BIOMETRICS_CERTIFICATES), ==, 0);

    eg_assert_stamp(biometric(desk, 2, most), EG_STAMP_WRITTEN, 2, "activated");
    eg_test_desk_reload(desk);
    eg_assert_stamp(biometric(desk, 0, most), EG_STAMP_ALREADY_PRESENT, 2, "");
    eg_assert_stamp(biometric(desk, 2, EG_BYTES(1)), EG_STAMP_FAILED, 0, "is taken");
    eg_assert_stamp(biometric(desk, 0, EG_BYTES(1)), EG_STAMP_WRITTEN, 1, "");
    eg_assert_stamp(biometric(desk, 0, EG_BYTES(2)), EG_STAMP_FAILED, 0, "no biometric file");
    eg_assert_check(desk->lane->report, EG_CHECK_EXTRA_BIOMETRICS, EG_RESULT_PASSED);
    g_assert_cmpuint(eg_test_records(&desk->specimen, EG_RECORDS_BIOMETRICS_CERTIFICATES), ==, 1);
}

static void test_rights(void)
{
    g_autoptr(EgTestDesk) desk = desk_with(NULL);
    EgRights rights[] = {eg_rights_all(), eg_rights_all(), eg_rights_all()};
    rights[0].visa ^= EG_RIGHT_APPEND_RECORDS;
    rights[1].biometrics[1] = 0x7F; /* file 1 may only be read */
    eg_test_chain_adopt(&desk->specimen, eg_test_chain(rights));
    eg_test_desk_reload(desk);
    EgVisa terms = single_entry(desk);
    eg_assert_stamp(visa(desk, &terms), EG_STAMP_FAILED, 0, "no right to append");
    eg_assert_stamp(biometric(desk, 1, EG_BYTES(1)), EG_STAMP_FAILED, 0, "no right to write");
    eg_assert_stamp(biometric(desk, 0, EG_BYTES(1)), EG_STAMP_WRITTEN, 2, "");
}

#define AT(specimen) "--config", (specimen).config, "--mrz-file", (specimen).mrz_file, NULL

static void test_commands(void)
{
    EgRecipe recipe = eg_test_blank_lds2();
    EgTestSpecimen specimen = eg_test_specimen_from(&recipe);
    EgTestRun run = eg_test_egate("biometric", "write", specimen.config, "--json", AT(specimen));
    g_assert_cmpint(run.status, ==, 0);
    eg_assert_contains(run.out, "\"written\"");

    run = eg_test_egate("visa", "write", "--visa-number", "ab123", "--until", "2099-01-31",
                        "--entries", "2", "--stay", "6m", "--type", "VS", "--place", "NEW TOWN",
                        "--category", "C", "--territory", "XAT", "--endorsements", "FEE PAID",
                        "--biometric", "1", "--mrv-b", "VSXAT<<", AT(specimen));
    g_assert_cmpint(run.status, ==, 0);
    EgVisa read;
    g_assert_true(eg_visa_parse(
        eg_test_file(eg_test_text("%s/visa/EF_VisaRecords/001.bin", specimen.chip)), &read, NULL));
    g_assert_cmpstr(eg_test_text("%s %s %s %u %u %s %s %X %s %s %s", read.state, read.document_type,
                                 read.document_number, read.entries.value, read.stay.months,
                                 eg_date_text(read.valid_until).text, read.place_of_issue,
                                 read.biometrics_file.value, read.endorsements, read.surname,
                                 read.mrv_b),
                    ==, "XAT VS AB123 2 6 2099-01-31 NEW TOWN 201 FEE PAID ERIKSSON VSXAT<<");

    EgTestSpecimen plain = eg_test_specimen("old-bac");
    run = eg_test_egate("biometric", "write", plain.config, AT(plain));
    g_assert_cmpint(run.status, ==, EG_EXIT_NOT_WRITTEN);
}

/* The reader does not exist, so each of these is refused before a chip is looked for. */
static void test_wrong_calls(void)
{
    static const char *const rows[][3] = {
        {"--until", "2001-01-01", "has ended"},  {"--until", "soon", "not a date"},
        {"--from", "2099-02-01", "before it"},   {"--entries", "0", "from 1 to 255"},
        {"--stay", "300", "1 to 254"},           {"--stay", "3w", "1 to 254"},
        {"--visa-number", "1234567890", "room"}, {"--visa-number", "A-1", "only the letters"},
        {"--endorsements", "a\nb", "one line"},  {"--state", "QQQ", "--state"},
        {"--biometric", "65", "from 1 to 64"},   {"--category", "TOURIST", "room for 4"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        EgTestRun run = eg_test_egate("visa", "write", "--reader", "sim:/nonexistent", "--can", "1",
                                      "--visa-number", "A1", "--until", "2099-01-31", rows[i][0],
                                      rows[i][1], NULL);
        g_assert_cmpint(run.status, ==, EG_EXIT_USAGE);
        eg_assert_contains(run.err, rows[i][2]);
    }
    eg_assert_contains(eg_test_egate("visa", "write", NULL).err, "--visa-number");
    eg_assert_contains(eg_test_egate("biometric", "write", "/dev/null", NULL).err, "is empty");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/issuing/visa", test_visa);
    g_test_add_func("/issuing/visa-is-used-up", test_visa_is_used_up);
    g_test_add_func("/issuing/biometrics", test_biometrics);
    g_test_add_func("/issuing/rights", test_rights);
    g_test_add_func("/issuing/commands", test_commands);
    g_test_add_func("/issuing/wrong-calls", test_wrong_calls);
    return eg_test_run();
}
