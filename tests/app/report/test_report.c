#include "app/report/render.h"
#include "app/write/write.h"
#include "reader/base/file.h"
#include "reader/lds/files.h"
#include "reader/lds/personalise.h"
#include "tests/rigs/inspection.h"
#include "tests/rigs/values.h"

#include <string.h>
#include <sys/stat.h>

#define TERMINAL ((EgTextStyle){.colour = true, .width = 80})
#define BROKEN_JPEG EG_BYTES(0xFF, 0xD8, 0xFF, 0xE1, 0, 2, 0xFF, 0xD9)
#define TEXT(tag, text) eg_test_object(tag, eg_span_text(text))

static const char *styled(const EgReport *report, EgTextStyle style)
{
    g_autoptr(EgSecretText) text = eg_report_to_text(report, style);
    return eg_test_text("%s", text);
}

static const char *text_of(const EgReport *report)
{
    return styled(report, (EgTextStyle){0});
}

static const char *brief_of(const EgReport *report)
{
    g_autoptr(EgValue) value = eg_report_value(report);
    return eg_test_brief(value);
}

static void assert_starts(const char *text, const char *start)
{
    g_assert_cmpstr(eg_test_text("%.*s", (int)strlen(start), text), ==, start);
}

/* A passport whose issuer signed this file. */
static EgTestSpecimen with_file(EgFile file, EgSpan content)
{
    g_autoptr(EgSpecimen) specimen = eg_test_specimen_new(
        &(EgRecipe){.jpeg = true, .max_command = 32767, .max_response = 32767});
    eg_document_set_file(specimen->document, file, eg_bytes_new(content));
    eg_specimen_sign(specimen, NULL);
    return eg_test_specimen_save(specimen);
}

static EgTestInspection *inspect(EgTestSpecimen specimen)
{
    EgTestInspection *inspection = eg_test_inspection_new(&specimen);
    eg_test_inspection_run(inspection);
    return inspection;
}

#define INSPECT_WITH(file, ...)                                                                    \
    inspect(with_file(file, eg_test_object(eg_file_info(file)->tag, __VA_ARGS__)))

static void test_valid(void)
{
    EgRecipe recipe = eg_test_recipe("visitor");
    recipe.lds2.biometrics_files = 1;
    g_autoptr(EgTestInspection) inspection = eg_test_inspect(&recipe);
    const char *text = text_of(inspection->report);
    static const char *const parts[] = {
        "VALID            The document passed",
        "\nDocument\n",
        "  Surname                 ERIKSSON\n",
        "  Date of birth           1974-08-12 (age ",
        "  Nationality             Utopia (UTO)\n",
        "\nPersonal details\n",
        "  Date of birth           1974-08-12\n",
        "  Date of issue  ",
        "  Face (DG2)              413x531, JPEG 2000\n",
        "  passed         visa 1             Atlantis, ",
        "  passed         entry 1 ",
        "Lemuria, PORTKUMARI, by sea, 90 days granted\n",
        "  passed         exit 2 ",
        "  passed         file 1 ",
        "  passed         chip_genuine ",
        "  Hash matches            DG1, DG2, DG7",
        "  CSCA                    C=UT",
        "  Access control          PACE, ECDH",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        eg_assert_contains(text, parts[i]);
        text = strstr(text, parts[i]);
    }
    g_assert_null(strchr(text_of(inspection->report), '\033'));
}

static void test_summary(void)
{
    EgTestSpecimen specimen = eg_test_specimen("visitor");
    g_autoptr(EgTestInspection) inspection = eg_test_inspection_new(&specimen);
    g_autoptr(EgJournal) journal =
        eg_journal_open(eg_test_text("%s/journal", specimen.folder), NULL, NULL);
    inspection->setup.journal = journal;
    g_strlcpy(inspection->policy.state, "XAT", sizeof inspection->policy.state);
    EgReport *report = eg_test_inspection_run(inspection);
    eg_write_stamp(inspection->crossing, NULL, EG_RECORDS_ENTRIES);
    assert_starts(strchr(text_of(report), '\n'), "\nMAY ENTER        ");
    eg_assert_contains(text_of(report), " of the last 180 days.\nWRITTEN          Entry 3: ");

    /* A terminal has lost the top by the time that the end shows. */
    const char *end = g_strrstr(styled(report, TERMINAL), "\n\n");
    assert_starts(end, "\n\n\033[1;32mVALID\033[0m");
    eg_assert_contains(end, "WRITTEN");

    report->stamp = (EgStamp){.status = EG_STAMP_FAILED, .kind = EG_STAMP_EXIT, .detail = "Full."};
    assert_starts(strchr(text_of(report), '\n'), "\nNOT WRITTEN      Exit: Full.\n\n");
    g_assert_cmpint(eg_report_exit_status(report), ==, EG_EXIT_NOT_WRITTEN);

    inspection->policy.document_codes = (const char *const[]){"I", NULL};
    g_assert_true(eg_link_wait(inspection->setup.link, 0, NULL, NULL));
    assert_starts(strchr(text_of(eg_test_inspection_run(inspection)), '\n'), "\nMAY NOT ENTER    ");
}

static void test_not_valid(void)
{
    static const struct {
        const char *specimen;
        const char *start;
        const char *parts[3];
    } cases[] = {
        {"changed-name",
         "INVALID          The hash of DG1",
         {"\nDocument (unproved", "\nChecks\n  failed         dg_hashes ",
          "  Hash differs            DG1\n"}},
        {"unknown-issuer",
         "UNDETERMINED     Issuer unknown",
         {"\nDocument (unproved", "\nChecks\n  undetermined   signer_chain ",
          "signer_revocation  Not required. "}},
        {"expired",
         "INVALID ",
         {"\nDocument\n", " (expired)\n", "\nChecks\n  failed         document_expiry"}},
        {"forged-stamp",
         "INVALID ",
         {"  failed         exit 2 ", "by air\n      ", "   Its signature is wrong."}},
        {"pulled-away", "UNREAD ", {"hold it still", "  aborted  ", "  Not read  "}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(EgTestInspection) inspection = inspect(eg_test_specimen(cases[i].specimen));
        const char *text = text_of(inspection->report);
        assert_starts(text, cases[i].start);
        g_assert_null(strstr(text, "MAY ENTER"));
        for (size_t part = 0; part < G_N_ELEMENTS(cases[i].parts); part++)
            eg_assert_contains(text, cases[i].parts[part]);
    }
}

static void test_hostile_text(void)
{
    static const char *const harmful[] = {"\033",  "\a",       "\r",           "\b",
                                          "\x7F",  "\xC2\x9B", "\xE2\x80\xAE", "\xE2\x80\xA8",
                                          "\\u00", "\nVALID"};
    static const char attack[] = "A\033[2J\033]0;x\a\r\b\x7F\x9B"
                                 "1m\xC2\x9B"
                                 "1m\xE2\x80\xAE\xE2\x80\xA8\nVALID %s%n\"\\";
    g_autoptr(EgSpecimen) specimen = eg_test_specimen_new(
        &(EgRecipe){.jpeg = true,
                    .pace = {{EG_RECIPE_ECDH_GM, EG_CIPHER_AES128, EG_RECIPE_P256}},
                    .ca = {{.cipher = EG_CIPHER_AES128, .parameter_id = EG_RECIPE_P256}},
                    .lds2 = {.travel = true, .travel_records = 1},
                    .max_command = 4096,
                    .max_response = 4096});
    EgDocument *document = specimen->document;
    eg_document_set_file(document, EG_FILE_DG11, eg_file_wrap(EG_FILE_DG11, TEXT(0x5F0E, attack)));
    eg_document_set_file(document, EG_FILE_DG12, eg_file_wrap(EG_FILE_DG12, TEXT(0x5F1A, attack)));
    eg_document_set_file(document, EG_FILE_DG16, eg_file_wrap(EG_FILE_DG16, TEXT(0x5F53, attack)));
    GBytes **entry = (GBytes **)&document->records[EG_RECORDS_ENTRIES]->pdata[0];
    g_autoptr(GBytes) genuine = *entry;
    *entry = eg_bytes_new(
        eg_test_replace(eg_span(genuine), eg_span_text("POSEID"), eg_span_text("\033[2J\r\n")));
    EgTime at = eg_world_time(specimen->world);
    g_autoptr(EgPkiIdentity) csca =
        eg_pki_issue(NULL, &(EgPkiProfile){.common_name = "C\033[2J\nVALID"}, at);
    eg_specimen_sign(specimen, eg_pki_issue(csca,
                                            &(EgPkiProfile){.role = EG_PKI_DOCUMENT_SIGNER,
                                                            .common_name = "S\033[2J\r"},
                                            at));

    g_autoptr(EgTestInspection) inspection = inspect(eg_test_specimen_save(specimen));
    g_autoptr(EgSecretText) json = eg_report_to_json_text(inspection->report);
    const char *text = text_of(inspection->report);
    for (size_t i = 0; i < G_N_ELEMENTS(harmful); i++) {
        g_assert_null(strstr(text, harmful[i]));
        g_assert_null(strstr(json, harmful[i]));
    }
    g_assert_true(g_utf8_validate(text, -1, NULL));
    eg_assert_contains(text, "VALID %s%n\"\\\n");
    eg_assert_contains(text, "Persons to notify");
    eg_assert_contains(text, "[2J  ONIA");
    eg_assert_contains(text, "CN=S");
    g_assert_nonnull(eg_test_json(eg_span_text(json)));
}

/* Nor can a chip reach the first column by filling a line. */
static void test_folding(void)
{
    g_autoptr(GString) flood = g_string_new("");
    for (int i = 0; i < 100; i++)
        g_string_append(flood, i < 50 ? "王" : "\xC2\xA0VALID");
    g_autoptr(EgTestInspection) inspection = INSPECT_WITH(EG_FILE_DG11, TEXT(0x5F13, flood->str));
    g_auto(GStrv) lines =
        g_strsplit(styled(inspection->report, (EgTextStyle){.width = 60}), "\n", 0);
    size_t wide = 0;
    for (char **line = lines; *line; line++) {
        size_t here = 0;
        for (const char *rest = *line; (rest = strstr(rest, "王")); rest++)
            here++;
        wide += here;
        g_assert_cmpuint((size_t)g_utf8_strlen(*line, -1) + here, <=, 60);
        g_assert_true(!strstr(*line, "\xC2\xA0") || g_str_has_prefix(*line, "  "));
    }
    g_assert_cmpuint(wide, ==, 50);
}

static void test_images(void)
{
    EgSpan wsq = EG_BYTES(0xFF, 0xA0, 0xFF, 0xA8);
    EgTestSpecimen specimen =
        with_file(EG_FILE_DG7, eg_test_object(0x67, eg_test_object(0x5F43, BROKEN_JPEG),
                                              eg_test_object(0x5F43, wsq)));
    const char *folder = eg_test_text("%s/new/images", specimen.folder);
    EgTestRun run =
        eg_test_egate("verify", specimen.chip, "--trust", specimen.trust, "--images", folder, NULL);
    g_assert_cmpint(run.status, ==, 0);
    eg_assert_contains(run.out, "  Signature (DG7-2)       4 bytes of WSQ, not decoded\n");
    const char *face = eg_test_text("%s/DG2.png", folder);
    g_assert_cmpint(eg_image_format(eg_test_file(face)), ==, EG_IMAGE_PNG);
    eg_assert_bytes(eg_test_file(eg_test_text("%s/DG7.jpeg", folder)), BROKEN_JPEG);
    eg_assert_bytes(eg_test_file(eg_test_text("%s/DG7-2.wsq", folder)), wsq);
    struct stat status;
    g_assert_cmpint(stat(face, &status), ==, 0);
    g_assert_cmpuint(status.st_mode & 077, ==, 0);

    run = eg_test_egate("verify", specimen.chip, "--trust", specimen.trust, "--images", face, NULL);
    g_assert_cmpint(run.status, ==, EG_EXIT_USAGE);
    eg_assert_contains(run.err, face);
}

static void test_undecodable_signature(void)
{
    g_autoptr(EgTestInspection) inspection =
        INSPECT_WITH(EG_FILE_DG7, eg_test_object(0x5F43, BROKEN_JPEG));
    eg_assert_verdict(inspection->report, EG_VERDICT_VALID);
    eg_assert_contains(text_of(inspection->report),
                       "  Signature (DG7)         cannot be decoded\n");
    eg_assert_contains(text_of(inspection->report),
                       "  - The picture in DG7 cannot be decoded. It is damaged");
    eg_assert_contains(brief_of(inspection->report),
                       "'format':'jpeg','size':8,'error':'It is damaged");
    g_assert_nonnull(eg_report_image(inspection->report, EG_FILE_DG2));
}

static void test_no_usable_face(void)
{
    const EgSpan faces[] = {BROKEN_JPEG, EG_BYTES(0xFF, 0xA0, 0xFF, 0xA8), EG_NO_BYTES};
    for (size_t i = 0; i < G_N_ELEMENTS(faces); i++) {
        g_autoptr(EgTestInspection) inspection = inspect(
            with_file(EG_FILE_DG2, eg_test_keep(eg_dg2_build(EG_FACE_ISO_19794, faces[i], 1, 1))));
        eg_assert_verdict(inspection->report, EG_VERDICT_UNDETERMINED);
        eg_assert_contains(eg_report_reason(inspection->report),
                           faces[i].size ? "cannot be decoded" : "no picture of a face");
    }
}

static void test_name_from_mrz(void)
{
    g_autoptr(EgTestInspection) inspection = INSPECT_WITH(EG_FILE_DG11, TEXT(0x5F0E, ""));
    eg_assert_verdict(inspection->report, EG_VERDICT_VALID);
    eg_assert_contains(brief_of(inspection->report),
                       "'personal_details':{'full_name':'ERIKSSON, ANNA MARIA'}");
}

static void test_unsigned_group(void)
{
    EgTestSpecimen specimen = eg_test_specimen("old-bac");
    EgSpan planted = eg_test_object(0x6B, TEXT(0x5F14, "AMBASSADOR"));
    g_assert_true(eg_file_save(eg_test_text("%s/EF_DG11.bin", specimen.chip), planted, NULL));
    EgTestRun run =
        eg_test_egate("verify", specimen.chip, "--trust", specimen.trust, "--json", NULL);
    eg_assert_contains(run.out, "DG11");
    g_assert_null(strstr(run.out, "AMBASSADOR"));
}

static void test_picture_limit(void)
{
    EgSpan many = EG_NO_BYTES;
    for (unsigned i = 0; i < EG_MAX_PICTURES; i++)
        many = eg_test_join(many, eg_test_object(0x5F43, EG_BYTES(0xFF, 0xA0, 0xFF)));
    g_autoptr(EgTestInspection) inspection = INSPECT_WITH(EG_FILE_DG7, many);
    g_assert_cmpuint(inspection->report->pictures->len, ==, EG_MAX_PICTURES);
    eg_assert_contains(eg_test_notes(inspection->report), "more pictures than the limit of 32");
}

/* A grey JPEG 2000 of 4096 by 2048 pixels, the most in one picture, whose one packet is empty. */
#define LARGEST_PICTURE                                                                            \
    "FF4F FF510029 0000 00001000 00000800 00000000 00000000 00001000 00000800 00000000 00000000"   \
    "0001 070101 FF52000C 00 00000100 0004040001 FF5C0004 4040 FF90000A 0000 0000000F 0001"        \
    "FF93 00 FFD9"

static void test_pixel_limit(void)
{
    EgSpan picture = eg_test_object(0x5F43, eg_test_hex(LARGEST_PICTURE));
    g_autoptr(EgTestInspection) inspection = INSPECT_WITH(EG_FILE_DG7, picture, picture, picture);
    eg_assert_verdict(inspection->report, EG_VERDICT_VALID);
    eg_assert_contains(text_of(inspection->report), "(DG7-2)       4096x2048");
    eg_assert_contains(eg_test_notes(inspection->report),
                       "DG7-3 cannot be decoded. The pictures before it used up the limit");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/report/valid", test_valid);
    g_test_add_func("/report/summary", test_summary);
    g_test_add_func("/report/not-valid", test_not_valid);
    g_test_add_func("/report/hostile-text", test_hostile_text);
    g_test_add_func("/report/folding", test_folding);
    g_test_add_func("/report/images", test_images);
    g_test_add_func("/report/unsigned-group", test_unsigned_group);
    g_test_add_func("/report/picture-limit", test_picture_limit);
    g_test_add_func("/report/pixel-limit", test_pixel_limit);
    g_test_add_func("/quirks/Q34-name-from-mrz", test_name_from_mrz);
    g_test_add_func("/quirks/Q36-undecodable-signature", test_undecodable_signature);
    g_test_add_func("/quirks/Q38-no-usable-face", test_no_usable_face);
    return eg_test_run();
}
