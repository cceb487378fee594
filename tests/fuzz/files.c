/* Targets for the files and records of a chip. */
#include "tests/fuzz/fuzz.h"

#include "app/report/dump.h"
#include "app/report/render.h"
#include "reader/access/cvc.h"
#include "reader/access/pace_suite.h"
#include "reader/crypto/key.h"
#include "reader/iso7816/atr.h"
#include "reader/lds/data_group.h"
#include "reader/lds/files.h"
#include "reader/lds/lds2.h"
#include "reader/lds/mrz.h"
#include "reader/lds/personalise.h"
#include "reader/lds/sod.h"

/* Enough of a picture to tell its format. A whole one would take up most mutations. */
#define PICTURE EG_BYTES(0xFF, 0xD8, 0xFF, 0xE0, 0, 0)
#define SMALL_FILE ((size_t)4096)

static void seed_hex(GPtrArray *seeds, EgFile file, const char *hex)
{
    g_autoptr(GBytes) objects = eg_bytes_from_hex(hex);
    g_autoptr(GBytes) content = eg_file_wrap(file, eg_span(objects));
    eg_fuzz_seed_as(seeds, file, eg_span(content));
}

static void seed_groups(GPtrArray *seeds)
{
    for (EgFuzzChip chip = 0; chip < EG_FUZZ_CHIP_COUNT; chip++)
        for (EgFile file = 0; file < EG_FILE_COUNT; file++)
            if (file != EG_FILE_DG2 && file != EG_FILE_DG7 && file != EG_FILE_SOD)
                eg_fuzz_seed_as(seeds, file, eg_document_file(eg_fuzz_specimen(chip), file));
    for (EgFaceEncoding encoding = EG_FACE_ISO_19794; encoding <= EG_FACE_ISO_39794; encoding++) {
        g_autoptr(GBytes) face = eg_dg2_build(encoding, PICTURE, 240, 320);
        eg_fuzz_seed_as(seeds, EG_FILE_DG2, eg_span(face));
    }
    g_autoptr(GBytes) signature = eg_dg7_build(PICTURE);
    eg_fuzz_seed_as(seeds, EG_FILE_DG7, eg_span(signature));
    g_autoptr(GBytes) cvca = eg_cvca_build(&(EgCvca){2, {"UTCVCA00002", "UTCVCA00001"}});
    eg_fuzz_seed_as(seeds, EG_FILE_CVCA, eg_span(cvca));
    seed_hex(
        seeds, EG_FILE_DG3,
        "7F6024 A10D 820105 85081980013120300131 7F2E12 A110 640E A10C 300A 800102 8305FFA0FFA801");
    seed_hex(seeds, EG_FILE_DG5, "020101 5F4004FFD8FFE0");
    seed_hex(seeds, EG_FILE_DG11,
             "A00A 020101 5F0F04413C3C42 5F1703313C32 5F2B0419800131 5F1603FFD8FF");
    seed_hex(seeds, EG_FILE_DG12, "5F550720240101123059 5F1D04FF4FFF51");
    seed_hex(seeds, EG_FILE_DG13, "CAFE");
    seed_hex(seeds, EG_FILE_DG16, "020101 A115 5F500420240101 5F510141 5F520131 5F5303413C42");
}

static bool run_groups(EgSpan input)
{
    EgFile file = eg_fuzz_choose(&input, EG_FILE_COUNT);
    g_autoptr(EgNotes) notes = eg_notes_new();
    g_autoptr(GError) error = NULL;
    g_auto(EgMrz) mrz = {0};
    if (file == EG_FILE_DG1 || file == EG_FILE_SOD)
        return eg_dg1_parse(input, EG_FUZZ_TIME, &mrz, notes, &error);
    if (file == EG_FILE_ATR)
        eg_atr_parse(input);

    g_autoptr(EgValue) value = eg_data_group_decode(file, input, notes, &error);
    g_assert_true(!value != !error);
    if (!value)
        return false;
    g_autoptr(GPtrArray) pictures = eg_value_pictures(value);
    for (unsigned i = 0; i < pictures->len; i++)
        eg_fuzz_require_within(((const EgValue *)pictures->pdata[i])->picture, input);
    g_autoptr(EgSecretText) json = eg_value_to_json_text(value);
    eg_fuzz_require_printable(json);
    return true;
}

const EgFuzzTarget eg_fuzz_groups = {"groups", SMALL_FILE, seed_groups, run_groups};

static const EgFile key_files[] = {EG_FILE_CARD_ACCESS, EG_FILE_CARD_SECURITY, EG_FILE_DG14,
                                   EG_FILE_DG15};

static void seed_security_infos(GPtrArray *seeds)
{
    for (EgFuzzChip chip = 0; chip < EG_FUZZ_CHIP_COUNT; chip++)
        for (unsigned i = 0; i < G_N_ELEMENTS(key_files); i++)
            eg_fuzz_seed_as(seeds, i, eg_document_file(eg_fuzz_specimen(chip), key_files[i]));
}

/* With the keys and the parameters in them. */
static bool run_security_infos(EgSpan input)
{
    EgFile file = key_files[eg_fuzz_choose(&input, G_N_ELEMENTS(key_files))];
    g_autoptr(GError) error = NULL;
    EgSpan spki;
    if (file == EG_FILE_DG15) {
        g_autoptr(EVP_PKEY) key =
            eg_file_unwrap(file, input, &spki, &error) ? eg_key_from_spki(spki, &error) : NULL;
        g_assert_true(!key || eg_key_is_sound(key));
        return key != NULL;
    }
    EgSecurityInfos infos;
    g_autoptr(EgNotes) notes = eg_notes_new();
    if (!eg_security_infos_parse_file(file, input, &infos, notes, &error))
        return false;
    for (const EgSecurityInfo *info = infos.items; info < infos.items + infos.count; info++) {
        eg_fuzz_require_within(info->data, input);
        g_autoptr(GBytes) element = NULL;
        if (info->kind == EG_INFO_CA_KEY)
            eg_group_free(eg_group_from_public_key(info->data, &element, NULL));
    }
    const EgSecurityInfo *suites[EG_MAX_SECURITY_INFOS];
    g_assert_cmpuint(eg_pace_suites(&infos, suites), <=, infos.count);
    return true;
}

const EgFuzzTarget eg_fuzz_security_infos = {"security-infos", SMALL_FILE, seed_security_infos,
                                             run_security_infos};

static void seed_sod(GPtrArray *seeds)
{
    for (EgFuzzChip chip = 0; chip < EG_FUZZ_CHIP_COUNT; chip++)
        eg_fuzz_seed(seeds, eg_document_file(eg_fuzz_specimen(chip), EG_FILE_SOD));
}

static bool run_sod(EgSpan input)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(EgNotes) notes = eg_notes_new();
    g_auto(EgSod) sod = {0};
    if (!eg_sod_parse(input, &sod, notes, &error))
        return false;
    const EgSignedData *data = &sod.signed_data;
    for (EgFile group = EG_FILE_DG1; group <= EG_FILE_DG16; group++)
        eg_fuzz_require_within(sod.hashes[group], eg_span(data->content));
    for (size_t i = 0; i < data->signer_count; i++)
        g_bytes_unref(eg_signed_data_message(data, &data->signers[i]));
    for (size_t i = 0; i < data->certificate_count; i++)
        eg_certificate_identify(data->certificates[i], &(EgSpan){0}, &(EgSpan){0}, NULL);
    return true;
}

const EgFuzzTarget eg_fuzz_sod = {"sod", SMALL_FILE, seed_sod, run_sod};

static void seed_lds2(GPtrArray *seeds)
{
    const EgDocument *document = eg_fuzz_specimen(EG_FUZZ_LDS2);
    for (EgRecordFile file = 0; file < EG_RECORDS_COUNT; file++)
        eg_fuzz_seed(seeds, eg_document_record(document, file, 1));
    eg_fuzz_seed(seeds, eg_span(document->biometrics[0]));
}

static bool run_lds2(EgSpan input)
{
    for (EgRecordFile file = 0; file < EG_RECORDS_COUNT; file++) {
        EgCursor answer = {input};
        for (EgSpan record; eg_records_next(file, &answer, &record);)
            eg_fuzz_require_within(record, input);
    }
    EgTravelRecord record;
    EgVisa visa;
    EgBiometric biometric;
    EgCertificateRecord certificate;
    if (eg_travel_record_parse(input, &record, NULL)) {
        eg_fuzz_require_within(record.seal.signed_object, input);
        eg_fuzz_require_printable(record.conditions);
        eg_travel_record_check(&record, NULL);
    } else if (eg_visa_parse(input, &visa, NULL)) {
        eg_fuzz_require_within(visa.seal.signed_object, input);
        eg_fuzz_require_printable(visa.full_name);
        eg_visa_check(&visa, NULL);
    } else if (eg_biometric_parse(input, &biometric, NULL)) {
        eg_fuzz_require_within(biometric.data, biometric.seal.signed_object);
    } else {
        return eg_certificate_record_parse(input, &certificate, NULL);
    }
    return true;
}

const EgFuzzTarget eg_fuzz_lds2 = {"lds2", SMALL_FILE, seed_lds2, run_lds2};

static const char *const chain[] = {"terminal/chains/UT/cvca.cvcert",
                                    "terminal/chains/UT/dv.cvcert",
                                    "terminal/chains/UT/terminal.cvcert"};

static void seed_cvc(GPtrArray *seeds)
{
    for (size_t i = 0; i < G_N_ELEMENTS(chain); i++)
        g_ptr_array_add(seeds, eg_fuzz_load(chain[i]));
}

static bool run_cvc(EgSpan input)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(EgCvc) certificate = eg_cvc_parse(input, &error);
    if (!certificate)
        return false;
    g_autofree char *names = g_strconcat(certificate->car, certificate->chr, NULL);
    g_autofree char *text = g_convert(names, -1, "UTF-8", "ISO-8859-1", NULL, NULL, NULL);
    eg_fuzz_require_printable(text);
    g_autoptr(GBytes) file = eg_fuzz_load(chain[0]);
    g_autoptr(EgCvc) root = eg_cvc_parse(eg_span(file), NULL);
    g_autoptr(EVP_PKEY) root_key = eg_cvc_key(root, NULL, NULL);
    EVP_PKEY_free(eg_cvc_key(certificate, root_key, &error));
    if (!eg_cvc_verify(certificate, root, root_key) || eg_span_equal(certificate->body, root->body))
        return true;

    /* The root has signed only one other. */
    g_autoptr(GBytes) other_file = eg_fuzz_load(chain[1]);
    g_autoptr(EgCvc) other = eg_cvc_parse(eg_span(other_file), NULL);
    g_assert_true(eg_span_equal(certificate->body, other->body));
    return true;
}

const EgFuzzTarget eg_fuzz_cvc = {"cvc", SMALL_FILE, seed_cvc, run_cvc};

static void seed_dump(GPtrArray *seeds)
{
    g_autoptr(GPtrArray) groups = eg_bytes_array_new();
    seed_groups(groups);
    for (unsigned i = 0; i < groups->len; i++)
        if (eg_span(groups->pdata[i]).data[0] != EG_FILE_DG13)
            eg_fuzz_seed(seeds, eg_span_from(eg_span(groups->pdata[i]), 1));
    seed_sod(seeds);
    seed_lds2(seeds);
    seed_cvc(seeds);
}

static bool run_dump(EgSpan input)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(EgValue) dump = eg_dump(input, EG_FUZZ_TIME, &error);
    g_autoptr(EgSecretText) text = eg_dump_to_text(dump);
    eg_fuzz_require_printable(text);
    return !error;
}

const EgFuzzTarget eg_fuzz_dump = {"dump", SMALL_FILE, seed_dump, run_dump};
