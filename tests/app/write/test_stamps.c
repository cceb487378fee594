/* When a stamp is written, when it is not, and what it says. */
#include "app/journal/database.h"
#include "reader/base/file.h"
#include "tests/rigs/authority.h"
#include "tests/rigs/desk.h"

#define HOUR ((EgTime)3600)
#define ENTRY EG_RECORDS_ENTRIES
#define EXIT EG_RECORDS_EXITS
#define SET(field, text) g_strlcpy(field, text, sizeof(field))

static EgTestDesk *desk_with(unsigned records, const char *chip_conf)
{
    EgRecipe recipe = eg_test_blank_lds2();
    recipe.lds2.travel_records = records;
    recipe.chip_conf = chip_conf;
    return eg_test_desk_new(eg_test_specimen_from(&recipe));
}

static void assert_untouched(const EgTestDesk *desk)
{
    g_assert_null(strstr(desk->commands->str, "E2"));
    g_assert_null(strstr(eg_test_journal_story(desk->journal), "intent"));
}

static void assert_fails(EgTestDesk *desk, EgError cause, const char *words)
{
    const EgStamp *stamp = eg_test_desk_stamp(desk, ENTRY);
    eg_assert_stamp(stamp, EG_STAMP_FAILED, 0, words);
    eg_assert_error(stamp->cause, (int)cause);
    g_assert_cmpint(eg_report_exit_status(desk->lane->report), ==, EG_EXIT_NOT_WRITTEN);
    assert_untouched(desk);
}

static void test_fields(void)
{
    g_autoptr(EgTestDesk) desk = desk_with(0, NULL);
    EgPolicy *policy = &desk->lane->policy;
    SET(policy->authority, "BORDER");
    SET(policy->location, "PORT");
    SET(policy->inspector, "GATE7");
    SET(policy->mode, "S");
    SET(policy->conditions, "NO WORK");
    policy->days_granted = 30;
    policy->token_scheme = EG_SCHEME_ECDSA_PLAIN;
    policy->token_hash = EG_HASH_SHA512;
    eg_assert_stamp(eg_test_desk_stamp(desk, ENTRY), EG_STAMP_WRITTEN, 1, "read back");
    g_assert_cmpstr(desk->commands->str, ==, "5F 5F E2 B2 E2 B2");
    const EgTravelFinding *found =
        &g_array_index(desk->lane->report->findings->travel, EgTravelFinding, 0);
    const EgTravelRecord *record = &found->record;
    g_assert_cmpint(found->outcome.result, ==, EG_RESULT_PASSED);
    g_assert_cmpstr(eg_test_text("%s %s %s %s %s %u %s, %s", record->state, record->authority,
                                 record->location, record->inspector, record->mode,
                                 record->stay_days.value, record->conditions, record->result),
                    ==, "XAT BORDER PORT GATE7 S 30 NO WORK, ENTRY 1");
    g_assert_cmpint(eg_date_compare(record->date, eg_time_date(desk->specimen.at)), ==, 0);
    g_autoptr(EgRecordSigner) signer = eg_terminal_signer(
        desk->lane->setup.terminal, EG_APPLICATION_TRAVEL, desk->specimen.at, NULL);
    g_assert_true(eg_signature_verify(
        X509_get0_pubkey(signer->certificate),
        (EgSignatureAlgorithm){.scheme = EG_SCHEME_ECDSA_PLAIN, .hash = EG_HASH_SHA512},
        record->seal.signed_object, record->seal.token));

    eg_assert_stamp(eg_test_desk_stamp(desk, EXIT), EG_STAMP_WRITTEN, 1, "");
    record = &g_array_index(desk->lane->report->findings->travel, EgTravelFinding, 1).record;
    g_assert_false(record->stay_days.present || record->conditions[0]);
    g_assert_cmpstr(record->result, ==, "EXIT 1 AFTER ENTRY 1");
}

/* Each presentation is at a lane that has never seen the document. */
static void test_repeats(void)
{
    static const struct {
        EgTime hours;
        EgRecordFile file;
        EgStampStatus status;
        unsigned number;
    } day[] = {
        {8, ENTRY, EG_STAMP_WRITTEN, 3},          {9, ENTRY, EG_STAMP_ALREADY_PRESENT, 3},
        {10, EXIT, EG_STAMP_WRITTEN, 3},          {11, EXIT, EG_STAMP_ALREADY_PRESENT, 3},
        {12, ENTRY, EG_STAMP_WRITTEN, 4},         {23, ENTRY, EG_STAMP_ALREADY_PRESENT, 4},
        {25, ENTRY, EG_STAMP_ALREADY_PRESENT, 4}, /* just after midnight */
        {31, ENTRY, EG_STAMP_WRITTEN, 5},         /* after an exit that nobody stamped */
        {23, ENTRY, EG_STAMP_ALREADY_PRESENT, 5}, /* at a lane whose date is behind */
    };
    g_autoptr(EgTestDesk) desk = desk_with(4, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(day); i++) {
        desk->lane->setup.at = eg_date_start(eg_time_date(desk->specimen.at)) + day[i].hours * HOUR;
        eg_test_desk_change_journal(desk);
        eg_assert_stamp(eg_test_desk_stamp(desk, day[i].file), day[i].status, day[i].number, "");
        g_assert_cmpstr(desk->commands->str, ==,
                        day[i].status == EG_STAMP_WRITTEN ? "A2 5F E2 B2" : "");
        g_assert_cmpint(eg_report_exit_status(desk->lane->report), ==, EG_EXIT_VALID);
    }
    g_assert_cmpuint(eg_test_records(&desk->specimen, ENTRY), ==, 5);
    g_assert_cmpuint(eg_test_records(&desk->specimen, EG_RECORDS_TRAVEL_CERTIFICATES), ==, 2);
}

static void test_asked_twice(void)
{
    g_autoptr(EgTestDesk) desk = desk_with(0, "quirks = fmm-even");
    EgCrossing *crossing = eg_test_desk_present(desk);
    g_assert_true(eg_write_journal_crossing(crossing, "one", NULL));
    eg_write_stamp(crossing, "one", ENTRY);
    eg_write_stamp(crossing, "one", ENTRY);
    g_assert_cmpstr(eg_test_journal_story(desk->journal), ==,
                    "crossing valid; intent entry 1; outcome entry 1 written; "
                    "outcome entry 1 already_present");
}

/* Part 10, appendix J.2 leaves the country out of 5F3A. */
static void test_certificate_under_other_reference(void)
{
    g_autoptr(EgTestDesk) desk = desk_with(2, NULL);
    const char *path = eg_test_text("%s/travel/EF_Certificates/001.bin", desk->specimen.chip);
    EgSpan record = eg_test_file(path);
    g_auto(EgBuffer) changed = {0};
    eg_buffer_put(&changed, EG_BYTES(0x5F, 0x3A, (uint8_t)(record.data[2] - 2)));
    eg_buffer_put(&changed, eg_span_from(record, 5));
    eg_test_save(path, eg_buffer_span(&changed));
    eg_test_desk_reload(desk);
    eg_assert_stamp(eg_test_desk_stamp(desk, ENTRY), EG_STAMP_WRITTEN, 2, "");
    g_assert_cmpuint(eg_test_records(&desk->specimen, EG_RECORDS_TRAVEL_CERTIFICATES), ==, 1);
}

static void test_full(void)
{
    g_autoptr(EgTestDesk) few = desk_with(2, "max_records = 1");
    assert_fails(few, EG_ERROR_FULL, "is full");
    g_autoptr(EgTestDesk) small = desk_with(0, "file_space = 500");
    assert_fails(small, EG_ERROR_FULL, "Certificates is full");
}

static void test_254th_record(void)
{
    EgRecipe recipe = eg_test_blank_lds2();
    recipe.lds2.travel_records = 2;
    g_autoptr(EgSpecimen) specimen = eg_test_specimen_new(&recipe);
    GPtrArray *entries = specimen->document->records[ENTRY];
    while (entries->len < EG_MAX_RECORDS - 1)
        g_ptr_array_add(entries, g_bytes_ref(entries->pdata[0]));
    g_autoptr(EgTestDesk) desk = eg_test_desk_new(eg_test_specimen_save(specimen));
    eg_assert_stamp(eg_test_desk_stamp(desk, ENTRY), EG_STAMP_WRITTEN, 254, "no more");
    desk->lane->setup.at += 2 * EG_DAY;
    eg_test_desk_change_journal(desk);
    assert_fails(desk, EG_ERROR_FULL, "254 records");
}

static void test_short_reader(void)
{
    g_autoptr(EgTestDesk) desk = desk_with(0, "quirks = short-reader");
    assert_fails(desk, EG_ERROR_TOO_LONG, "extended-length");
}

static void test_chaining(void)
{
    EgRecipe recipe = eg_test_blank_lds2();
    recipe.max_command = 300;
    g_autoptr(EgTestDesk) desk = eg_test_desk_new(eg_test_specimen_from(&recipe));
    eg_assert_stamp(eg_test_desk_stamp(desk, ENTRY), EG_STAMP_WRITTEN, 1, "");
    eg_assert_contains(desk->commands->str, "E2 E2 E2 B2");
}

static void refuse_event(EgTestDesk *desk, const char *event)
{
    g_assert_true(eg_journal_run(
        desk->lane->setup.journal,
        eg_test_text("DROP TRIGGER IF EXISTS full; CREATE TEMP TRIGGER full BEFORE INSERT ON "
                     "entries WHEN NEW.event = '%s' BEGIN SELECT RAISE(ABORT, 'disk full'); END",
                     event),
        NULL));
}

static void test_journal_fails(void)
{
    g_autoptr(EgTestDesk) desk = desk_with(0, NULL);
    refuse_event(desk, EG_EVENT_CROSSING);
    assert_fails(desk, EG_ERROR_STORAGE, "disk full");
    refuse_event(desk, EG_EVENT_INTENT);
    assert_fails(desk, EG_ERROR_STORAGE, "disk full");
    EgJournal *journal = g_steal_pointer(&desk->lane->setup.journal);
    assert_fails(desk, EG_ERROR_STORAGE, "without a journal");
    desk->lane->setup.journal = journal;

    refuse_event(desk, EG_EVENT_OUTCOME);
    eg_assert_stamp(eg_test_desk_stamp(desk, ENTRY), EG_STAMP_WRITTEN, 1, "");
    eg_assert_contains(eg_test_notes(desk->lane->report), "not in the journal");
    refuse_event(desk, "none");
    eg_assert_stamp(eg_test_desk_stamp(desk, ENTRY), EG_STAMP_ALREADY_PRESENT, 1, "");
    eg_test_journal_agrees(desk->journal, &desk->specimen, ENTRY);

    eg_file_remove_tree(desk->journal);
    eg_assert_stamp(eg_test_desk_stamp(desk, EXIT), EG_STAMP_FAILED, 0, "moved or removed");
    g_assert_cmpuint(eg_test_records(&desk->specimen, EXIT), ==, 0);
}

static void test_verdicts(void)
{
    g_autoptr(EgTestDesk) forged = eg_test_desk_new(eg_test_specimen("forged-stamp"));
    eg_assert_stamp(eg_test_desk_stamp(forged, ENTRY), EG_STAMP_WITHHELD, 0, "invalid");
    g_assert_cmpstr(forged->commands->str, ==, "");
    g_assert_cmpstr(eg_test_journal_story(forged->journal), ==,
                    "crossing travel_records invalid; outcome entry withheld");

    g_autoptr(EgTestDesk) plain = eg_test_desk_new(eg_test_specimen("old-bac"));
    eg_assert_stamp(eg_test_desk_stamp(plain, ENTRY), EG_STAMP_NO_LDS2, 0, "");
    g_assert_cmpint(eg_report_exit_status(plain->lane->report), ==, EG_EXIT_VALID);
    g_assert_cmpstr(eg_test_journal_story(plain->journal), ==,
                    "crossing valid; outcome entry no_lds2");
    plain->lane->policy.visa_nationalities = (const char *[]){"UTO", NULL};
    eg_assert_stamp(eg_test_desk_stamp(plain, ENTRY), EG_STAMP_WITHHELD, 0, "on paper");
    eg_assert_stamp(eg_test_desk_stamp(plain, EXIT), EG_STAMP_NO_LDS2, 0, "");
    plain->lane->policy.document_codes = (const char *[]){"I", NULL};
    eg_assert_stamp(eg_test_desk_stamp(plain, EXIT), EG_STAMP_WITHHELD, 0, "does not take");
}

static void test_clock(void)
{
    g_autoptr(EgTestDesk) desk = desk_with(0, NULL);
    desk->lane->setup.link->simulated = false;
    desk->lane->setup.at -= EG_DAY;
    assert_fails(desk, EG_ERROR_USAGE, "clock's time");
}

/* Each of these records would have made the passport invalid for good. */
static void test_own_mistakes(void)
{
    EgRecipe recipe = eg_test_blank_lds2();
    g_autoptr(EgSpecimen) specimen = eg_test_specimen_new(&recipe);
    g_autoptr(EgTestDesk) desk = eg_test_desk_new(eg_test_specimen_save(specimen));
    SET(desk->lane->policy.state, "XLE");
    assert_fails(desk, EG_ERROR_UNTRUSTED, "a signer of XA");
    eg_file_remove_tree(eg_test_text("%s/signers", desk->specimen.terminal));
    assert_fails(desk, EG_ERROR_NOT_FOUND, "no stamp signer");

    eg_world_revoke(specimen->world,
                    eg_world_identity(specimen->world, &eg_atlantis, EG_PKI_TRAVEL_SIGNER));
    g_autoptr(EgTestDesk) revoked = eg_test_desk_new(eg_test_specimen_save(specimen));
    assert_fails(revoked, EG_ERROR_UNTRUSTED, "revoked");
}

static void test_own_csca_unknown(void)
{
    EgRecipe recipe = eg_test_blank_lds2();
    EgTestSpecimen specimen = eg_test_specimen_from(&recipe);
    eg_file_remove_tree(eg_test_text("%s/XAT-csca.cer", specimen.trust));
    eg_file_remove_tree(eg_test_text("%s/XAT.crl", specimen.trust));
    g_autoptr(EgTestDesk) desk = eg_test_desk_new(specimen);
    desk->lane->policy.rules.required = EG_CHECK_BIT(EG_CHECK_TRAVEL_RECORDS);
    assert_fails(desk, EG_ERROR_UNTRUSTED, "would not pass");
    desk->lane->policy.rules.required = 0;
    eg_assert_stamp(eg_test_desk_stamp(desk, ENTRY), EG_STAMP_WRITTEN, 1, "");
    eg_assert_stamp(eg_test_desk_stamp(desk, ENTRY), EG_STAMP_ALREADY_PRESENT, 1, "");
}

/* Whichever certificate of the three lacks a bit, the chain lacks it. */
static void test_rights(void)
{
    static const char *const words[] = {"no right to read", "no right to append to EF.Entry",
                                        "no right to read", "no right to append to"};
    g_autoptr(EgTestDesk) desk = desk_with(0, NULL);
    for (unsigned lacking = 0; lacking < 3 * G_N_ELEMENTS(words); lacking++) {
        EgRights rights[] = {eg_rights_all(), eg_rights_all(), eg_rights_all()};
        rights[lacking % 3].travel ^= (uint8_t)(1U << lacking / 3);
        eg_test_chain_adopt(&desk->specimen, eg_test_chain(rights));
        eg_test_desk_reload(desk);
        assert_fails(desk, EG_ERROR_DENIED, words[lacking / 3]);
    }
    eg_file_remove_tree(eg_test_text("%s/chains", desk->specimen.terminal));
    assert_fails(desk, EG_ERROR_DENIED, "no CV chain for UT");
    eg_assert_verdict(desk->lane->report, EG_VERDICT_VALID);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/stamps/fields", test_fields);
    g_test_add_func("/stamps/repeats", test_repeats);
    g_test_add_func("/stamps/asked-twice", test_asked_twice);
    g_test_add_func("/stamps/other-reference", test_certificate_under_other_reference);
    g_test_add_func("/stamps/full", test_full);
    g_test_add_func("/stamps/254th-record", test_254th_record);
    g_test_add_func("/stamps/short-reader", test_short_reader);
    g_test_add_func("/stamps/chaining", test_chaining);
    g_test_add_func("/stamps/journal-fails", test_journal_fails);
    g_test_add_func("/stamps/verdicts", test_verdicts);
    g_test_add_func("/stamps/clock", test_clock);
    g_test_add_func("/stamps/own-mistakes", test_own_mistakes);
    g_test_add_func("/stamps/own-csca-unknown", test_own_csca_unknown);
    g_test_add_func("/stamps/rights", test_rights);
    return eg_test_run();
}
