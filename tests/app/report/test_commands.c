/* `egate mrz` and `egate dump`. */
#include "app/report/dump.h"
#include "reader/base/file.h"
#include "reader/lds/document.h"
#include "tests/rigs/values.h"

#include <string.h>

/* The specimen of Doc 9303 Part 4. */
#define NAME_LINE "P<UTOERIKSSON<<ANNA<MARIA<<<<<<<<<<<<<<<<<<<"
#define DATA_LINE "L898902C36UTO7408122F1204159ZE184226B<<<<<10"
#define PASSPORT NAME_LINE "\n" DATA_LINE "\n"

static const char *file_of(EgSpan content)
{
    const char *path = eg_test_text("%s/file", eg_test_scratch());
    g_assert_true(eg_file_save(path, content, NULL));
    return path;
}

static EgTestRun piped(const char *arguments, EgSpan input)
{
    return eg_test_spawn((const char *const[]){"sh", "-c",
                                               eg_test_text("cat \"$1\" | \"$0\" %s", arguments),
                                               eg_test_built("app/egate"), file_of(input), NULL});
}

static EgTestRun mrz_at(const char *text, const char *date)
{
    return eg_test_egate("mrz", file_of(eg_span_text(text)), "--at", date, NULL);
}

static void assert_refused(EgTestRun run, int status, const char *cause)
{
    g_assert_cmpint(run.status, ==, status);
    eg_assert_contains(run.err, cause);
}

static void test_mrz_text(void)
{
    EgTestRun run = mrz_at(PASSPORT, "2011-08-11");
    g_assert_cmpint(run.status, ==, 0);
    g_assert_cmpstr(run.err, ==, "");
    g_assert_cmpstr(run.out, ==,
                    PASSPORT "\n"
                             "  Surname                 ERIKSSON\n"
                             "  Given names             ANNA MARIA\n"
                             "  Date of birth           1974-08-12 (age 36)\n"
                             "  Sex                     F\n"
                             "  Nationality             Utopia (UTO)\n"
                             "  Document number         L898902C3\n"
                             "  Document code           P (TD3)\n"
                             "  Issuer                  Utopia (UTO)\n"
                             "  Date of expiry          2012-04-15 (in 248 days)\n"
                             "  Optional data           ZE184226B\n");
    static const char *const remarks[][2] = {
        {"2011-08-12", "(age 37)"}, {"2010-01-01", "2012-04-15\n"}, {"2012-04-14", "(in 1 day)"},
        {"2012-04-15", "(today)"},  {"2012-04-16", "(expired)"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(remarks); i++)
        eg_assert_contains(mrz_at(PASSPORT, remarks[i][0]).out, remarks[i][1]);

    run = mrz_at(NAME_LINE "L898902C36QQQ7400001F<<<<<<0<<<<<<<<<<<<<<00", "2026-03-14");
    eg_assert_contains(run.out, "birth           1974\n");
    eg_assert_contains(run.out, "Nationality             QQQ\n");
    eg_assert_contains(run.out, "expiry          not given\n");
    eg_assert_contains(run.err, "only in part");
}

static void test_mrz_json(void)
{
    EgTestRun clean = eg_test_egate("mrz", "--json", file_of(eg_span_text(PASSPORT)), NULL);
    JsonObject *document = eg_test_json(eg_span_text(clean.out));
    g_assert_cmpstr(json_object_get_string_member(document, "birth_date"), ==, "1974-08-12");
    g_assert_false(json_object_has_member(document, "wrong_check_digits"));
    EgSpan scanned = eg_span_text("\002" NAME_LINE "\r" DATA_LINE "\003\r\n");
    g_assert_cmpstr(piped("mrz --json", scanned).out, ==, clean.out);
    g_assert_cmpstr(piped("mrz - --json", scanned).out, ==, clean.out);

    EgTestRun noisy =
        piped("mrz --json", eg_test_replace(scanned, eg_span_text("<10"), eg_span_text("<11")));
    g_assert_cmpint(noisy.status, ==, 0);
    eg_assert_contains(noisy.out, "\"composite\"");
}

static void test_mrz_refusals(void)
{
    assert_refused(mrz_at(NAME_LINE "L898902C36UTO7408123F1204159ZE184226B<<<<<10", "2026-03-14"),
                   2, "date of birth");
    assert_refused(piped("mrz", EG_NO_BYTES), 2, "empty");
    assert_refused(piped("mrz", EG_BYTES(0x89, 'P', 'N', 'G', 0, 0, 0, 0x0D)), 2, "not text");
    assert_refused(piped("mrz", eg_span_text(eg_test_text("%4097s", PASSPORT))), 2,
                   "limit of 4096");
    assert_refused(eg_test_egate("mrz", eg_test_text("%s/none", eg_test_scratch()), NULL), 2,
                   "Check the path");
    assert_refused(eg_test_egate("mrz", NAME_LINE DATA_LINE, NULL), 2, "standard input");
}

static void test_dump_kinds(void)
{
    static const char *const files[][3] = {
        {"EF_DG1.bin", "DG1", "  Surname                 ERIKSSON\n"},
        {"EF_DG2.bin", "DG2", "  Stated width "},
        {"EF_COM.bin", "EF.COM", "(7): 6175676B6C6E6F\n\nEF.COM\n  LDS version             1.8\n"},
        {"EF_SOD.bin", "EF.SOD", "  DG15  "},
        {"EF_DIR.bin", "EF.DIR", "A0000002472001 ("},
        {"EF_ATR.bin", "EF.ATR/INFO", "7F66 "},
        {"EF_CardAccess.bin", "EF.CardAccess", "(PACE, ECDH generic mapping, AES-128)"},
        {"EF_CardSecurity.bin", "EF.CardSecurity", "Terminal Authentication"},
        {"travel/EF_ExitRecords/001.bin", "travel record", "  Mode                    sea\n"},
        {"travel/EF_Certificates/001.bin", "certificate record", "5F3A "},
        {"visa/EF_VisaRecords/001.bin", "visa record", "  Passport number         L898902C3\n"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        const char *path =
            eg_test_source(eg_test_text("tests/reader/folder/format-1/document/%s", files[i][0]));
        EgTestRun run = eg_test_egate("dump", path, NULL);
        g_assert_cmpint(run.status, ==, 0);
        eg_assert_contains(run.out, files[i][2]);
        g_assert_null(strstr(run.out, " unknown ("));
        g_autoptr(EgValue) dump = eg_dump(eg_test_file(path), 0, NULL);
        g_assert_cmpstr(eg_value_find(dump, "kind")->text, ==, files[i][1]);
    }
}

static void test_dump_json(void)
{
    EgSpan file = eg_test_object(0x6B, eg_test_object(0x5F14, eg_span_text("DR")));
    g_autoptr(EgValue) dump = eg_dump(file, 0, NULL);
    g_assert_cmpstr(
        eg_test_brief(dump), ==,
        "{'kind':'DG11','size':7,'objects':[{'tag':'6B','name':'DG11','offset':0,'length':5,"
        "'objects':[{'tag':'5F14','name':'title','offset':2,'length':2,'hex':'4452'}]}],"
        "'decoded':{'title':'DR'},'notes':[]}");
    JsonObject *printed = eg_test_json(eg_span_text(piped("dump - --json", file).out));
    g_assert_cmpstr(json_object_get_string_member(printed, "kind"), ==, "DG11");
}

static void test_dump_hostile_text(void)
{
    EgSpan escape = eg_span_text("A\033[2J\xC2\x9B");
    EgTestRun run = piped("dump -", eg_test_object(0x6B, eg_test_object(0x5F0E, escape),
                                                   eg_test_object(0x0C, escape)));
    eg_assert_contains(run.out, "411B5B324AC29B");
    g_assert_null(strpbrk(run.out, "\033\x9B"));
}

static void test_dump_faults(void)
{
    EgTestRun cut = piped("dump -", EG_BYTES(0x02, 1, 7, 0x30, 9, 0));
    assert_refused(cut, 4, "offset 3 is cut short");
    g_assert_cmpstr(cut.out, ==, "02 INTEGER (1): 7\n");
    eg_assert_contains(piped("dump - --json", EG_BYTES(0x30, 9)).out, "\"malformed\"");
    assert_refused(piped("dump -", EG_NO_BYTES), 4, "empty");
    assert_refused(eg_test_egate("dump", eg_test_scratch(), NULL), 2, "Check the path");
}

static void test_dump_limits(void)
{
    EgSpan nested = EG_BYTES(0x05, 0);
    for (int depth = 0; depth < EG_TLV_MAX_DEPTH; depth++)
        nested = eg_test_object(0x30, nested);
    g_assert_cmpint(piped("dump -", nested).status, ==, 0);
    assert_refused(piped("dump -", eg_test_object(0x30, nested)), 4, "limit of 32 levels");

    g_auto(EgBuffer) row = {0};
    for (unsigned i = 0; i <= EG_MAX_DUMP_OBJECTS; i++)
        eg_buffer_put(&row, EG_BYTES(0x05, 0));
    assert_refused(piped("dump -", eg_buffer_span(&row)), 4, "20000 objects");
    eg_buffer_grow(&row, EG_MAX_FILE_SIZE);
    assert_refused(eg_test_egate("dump", file_of(eg_buffer_span(&row)), NULL), 2,
                   "limit of 1048576 bytes");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/mrz/text", test_mrz_text);
    g_test_add_func("/mrz/json", test_mrz_json);
    g_test_add_func("/mrz/refusals", test_mrz_refusals);
    g_test_add_func("/dump/kinds", test_dump_kinds);
    g_test_add_func("/dump/json", test_dump_json);
    g_test_add_func("/dump/hostile-text", test_dump_hostile_text);
    g_test_add_func("/dump/faults", test_dump_faults);
    g_test_add_func("/dump/limits", test_dump_limits);
    return eg_test_run();
}
