#include "reader/base/file.h"
#include "reader/folder/folder.h"
#include "tests/support/support.h"
#include "verify/verify.h"

#include <glib/gstdio.h>

static EgDocument *document_of(uint8_t holder, unsigned entries)
{
    EgDocument *document = eg_document_new();
    eg_document_set_file(document, EG_FILE_SOD, eg_bytes_new(EG_BYTES(0x77, holder)));
    eg_document_set_file(document, EG_FILE_DG1, eg_bytes_new(EG_BYTES(0x61, holder)));
    for (unsigned i = 0; i < entries; i++)
        g_ptr_array_add(document->records[EG_RECORDS_ENTRIES],
                        eg_bytes_new(EG_BYTES(holder, (uint8_t)i)));
    document->biometrics[63] = eg_bytes_new(EG_BYTES(64));
    return document;
}

static const char *saved(unsigned entries)
{
    const char *folder = eg_test_text("%s/new/folder", eg_test_scratch());
    g_autoptr(EgDocument) document = document_of(1, entries);
    g_assert_true(eg_folder_save(folder, document, NULL));
    return folder;
}

static const char *refusal(const char *folder, EgError code)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(eg_folder_load(folder, &error));
    eg_assert_error(error, (int)code);
    return eg_test_text("%s", error->message);
}

static void put(const char *folder, const char *name, const char *text)
{
    g_assert_true(eg_file_save(eg_test_text("%s/%s", folder, name), eg_span_text(text), NULL));
}

static void test_round_trip(void)
{
    const char *folder = saved(2);
    eg_assert_bytes(eg_test_file(eg_test_text("%s/travel/EF_EntryRecords/002.bin", folder)),
                    EG_BYTES(1, 1));
    eg_assert_bytes(eg_test_file(eg_test_text("%s/biometrics/EF_Biometrics64.bin", folder)),
                    EG_BYTES(64));
    GStatBuf status;
    g_assert_cmpint(g_stat(eg_test_text("%s/EF_DG1.bin", folder), &status), ==, 0);
    g_assert_cmpuint(status.st_mode & 077, ==, 0);

    g_assert_true(eg_folder_save_record(folder, EG_RECORDS_ENTRIES, 3, EG_BYTES(3), NULL));
    put(folder, "travel/EF_EntryRecords/004.bin.A1B2C3", "left by a write that was cut off");
    g_autoptr(EgDocument) read = eg_folder_load(folder, NULL);
    eg_assert_bytes(eg_document_file(read, EG_FILE_DG1), EG_BYTES(0x61, 1));
    g_assert_null(read->files[EG_FILE_DG2]);
    g_assert_cmpuint(read->records[EG_RECORDS_ENTRIES]->len, ==, 3);
    eg_assert_bytes(eg_span(read->biometrics[63]), EG_BYTES(64));
}

static void test_never_mixes(void)
{
    const char *folder = saved(2);
    g_autoptr(GError) error = NULL;
    g_autoptr(EgDocument) other = document_of(2, 3);
    g_assert_false(eg_folder_save(folder, other, &error));
    eg_assert_contains(error->message, "another document");

    g_autoptr(EgDocument) unread = eg_document_new();
    eg_document_set_file(unread, EG_FILE_CARD_ACCESS, eg_bytes_new(EG_BYTES(0x31, 0)));
    g_assert_false(eg_folder_save(folder, unread, NULL));
    g_autoptr(EgDocument) other_records = document_of(1, 0);
    g_ptr_array_add(other_records->records[EG_RECORDS_ENTRIES], eg_bytes_new(EG_BYTES(9)));
    g_assert_false(eg_folder_save(folder, other_records, NULL));

    g_autoptr(EgDocument) later = document_of(1, 3);
    g_autoptr(EgDocument) without_rights = document_of(1, 0);
    g_assert_true(eg_folder_save(folder, later, NULL));
    g_assert_true(eg_folder_save(folder, without_rights, NULL));
    g_autoptr(EgDocument) read = eg_folder_load(folder, NULL);
    g_assert_null(read->files[EG_FILE_CARD_ACCESS]);
    eg_assert_bytes(eg_document_record(read, EG_RECORDS_ENTRIES, 3), EG_BYTES(1, 2));
}

static void test_refusals(void)
{
    const char *empty = eg_test_scratch();
    eg_assert_contains(refusal(eg_test_text("%s/none", empty), EG_ERROR_NOT_FOUND), "no folder");
    eg_assert_contains(refusal(empty, EG_ERROR_NOT_FOUND), "holds no document");
    put(empty, "chip/EF_SOD.bin", "w");
    eg_assert_contains(refusal(empty, EG_ERROR_NOT_FOUND), eg_test_text("Try %s/chip", empty));

    const char *folder = saved(3);
    eg_assert_contains(refusal(eg_test_text("%s/EF_SOD.bin", folder), EG_ERROR_STORAGE),
                       "is a file");
    g_assert_cmpint(g_remove(eg_test_text("%s/travel/EF_EntryRecords/002.bin", folder)), ==, 0);
    eg_assert_contains(refusal(folder, EG_ERROR_MALFORMED), "no 002.bin");
    put(folder, "travel/EF_EntryRecords/002.bin", eg_test_text("%5000s", ""));
    eg_assert_contains(refusal(folder, EG_ERROR_LIMIT), "limit of 4096");
    g_assert_cmpint(mkfifo(eg_test_text("%s/EF_DG2.bin", folder), 0600), ==, 0);
    eg_assert_contains(refusal(folder, EG_ERROR_STORAGE), "not a regular file");
}

static void test_record_limit(void)
{
    const char *folder = saved(1);
    const char *first = eg_test_text("%s/travel/EF_EntryRecords/001.bin", folder);
    for (unsigned n = 2; n <= EG_MAX_RECORDS; n++)
        g_assert_cmpint(link(first, eg_test_text("%s/travel/EF_EntryRecords/%03u.bin", folder, n)),
                        ==, 0);
    g_autoptr(EgDocument) read = eg_folder_load(folder, NULL);
    g_assert_cmpuint(read->records[EG_RECORDS_ENTRIES]->len, ==, EG_MAX_RECORDS);
    put(folder, "travel/EF_EntryRecords/255.bin", "w");
    eg_assert_contains(refusal(folder, EG_ERROR_LIMIT), "limit of 254 records");
}

static void test_format(void)
{
    const char *folder = saved(0);
    put(folder, "FORMAT",
        "\xEF\xBB\xBF"
        "egate document folder 1\r\n");
    g_autoptr(EgDocument) read = eg_folder_load(folder, NULL);
    g_assert_nonnull(read);
    put(folder, "FORMAT", "egate document folder 2\n");
    eg_assert_contains(refusal(folder, EG_ERROR_UNSUPPORTED), "Upgrade egate");
    g_assert_false(eg_folder_save(folder, read, NULL));
    put(folder, "FORMAT", "2");
    eg_assert_contains(refusal(folder, EG_ERROR_MALFORMED), "does not name a format");
}

/* A specimen that release 1.0 saved. Every later release must open it. */
static void test_format_1(void)
{
    const char *fixture = eg_test_source("tests/reader/folder/format-1");
    g_autoptr(GError) error = NULL;
    g_autoptr(EgDocument) read = eg_folder_load(eg_test_text("%s/document", fixture), &error);
    g_assert_no_error(error);
    const char *const paths[] = {eg_test_text("%s/trust", fixture), NULL};
    g_autoptr(EgTrust) trust = eg_trust_open(NULL, paths, &error);
    g_assert_no_error(error);

    EgVerifyInput input = {.document = read, .trust = trust};
    g_assert_true(eg_time_parse("2026-12-25", &input.at));
    g_autoptr(EgFindings) findings = eg_verify(&input);
    g_assert_cmpstr(eg_verdict_name(findings->verdict), ==, "valid");
    g_assert_cmpuint(findings->matched, ==, findings->listed);
    g_assert_cmpuint(findings->travel->len, ==, 4);
    g_assert_cmpint(findings->checks[EG_CHECK_TRAVEL_RECORDS].result, ==, EG_RESULT_PASSED);
    g_assert_cmpint(findings->checks[EG_CHECK_VISA_RECORDS].result, ==, EG_RESULT_PASSED);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/folder/round-trip", test_round_trip);
    g_test_add_func("/folder/never-mixes", test_never_mixes);
    g_test_add_func("/folder/refusals", test_refusals);
    g_test_add_func("/folder/record-limit", test_record_limit);
    g_test_add_func("/folder/format", test_format);
    g_test_add_func("/folder/format-1", test_format_1);
    return eg_test_run();
}
