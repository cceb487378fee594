/* Targets for what people type and save, and for what programs send. */
#include "tests/fuzz/fuzz.h"

#include "app/config/keys.h"
#include "app/control/protocol.h"
#include "app/report/mrz.h"
#include "reader/base/text.h"

static void seed_mrz(GPtrArray *seeds)
{
    for (EgMrzLayout layout = EG_MRZ_TD1; layout <= EG_MRZ_MRV_B; layout++) {
        EgMrz mrz;
        EgSpan dg1 = eg_document_file(eg_fuzz_specimen(EG_FUZZ_BAC), EG_FILE_DG1);
        g_assert_true(eg_dg1_parse(dg1, EG_FUZZ_TIME, &mrz, NULL, NULL));
        mrz.layout = layout;
        if (layout == EG_MRZ_TD1)
            g_strlcat(mrz.number, "0O8B", sizeof mrz.number);
        if (layout >= EG_MRZ_MRV_A)
            mrz.code[0] = 'V';
        eg_mrz_compose(&mrz);
        g_autoptr(EgSecretText) lines = eg_mrz_lines(&mrz);
        size_t size;
        g_autofree char *wide = g_convert(lines, -1, "UTF-16", "UTF-8", NULL, &size, NULL);
        eg_fuzz_seed(seeds, eg_span_text(lines));
        eg_fuzz_seed(seeds, (EgSpan){(const uint8_t *)wide, size});
    }
}

static void type_fields(EgSpan input)
{
    g_autofree char *text = g_strndup(input.size ? (const char *)input.data : "", input.size);
    g_auto(GStrv) fields = g_strsplit(text, "\n", 3);
    char information[EG_MRZ_INFORMATION_SIZE];
    if (g_strv_length(fields) == 3)
        eg_mrz_information_from_fields(fields[0], fields[1], fields[2], information, NULL);
}

static bool run_mrz(EgSpan input)
{
    g_autoptr(EgSecretText) printable = eg_text_printable(input);
    eg_fuzz_require_printable(printable);
    type_fields(input);

    g_autoptr(GError) error = NULL;
    g_autoptr(EgNotes) notes = eg_notes_new();
    EgMrz mrz;
    EgMrz again;
    if (!eg_mrz_scan(input, EG_FUZZ_TIME, &mrz, notes, &error))
        return false;
    g_autoptr(EgSecretText) text = eg_mrz_to_text(&mrz, EG_FUZZ_TIME);
    eg_fuzz_require_printable(text);
    char information[EG_MRZ_INFORMATION_SIZE];
    eg_mrz_information(&mrz, information);

    /* What was accepted needs no second repair. */
    g_assert_true(eg_mrz_scan(eg_span_text(mrz.raw), EG_FUZZ_TIME, &again, NULL, NULL));
    g_assert_cmpstr(again.number, ==, mrz.number);
    return true;
}

const EgFuzzTarget eg_fuzz_mrz = {"mrz", 512, seed_mrz, run_mrz};

static void seed_config(GPtrArray *seeds)
{
    g_ptr_array_add(seeds, eg_fuzz_load("egate.conf"));
    for (const EgKey *key = eg_keys; key->name; key++) {
        const char *examples[] = {key->initial,
                                  key->choices ? key->choices[key->choice_count - 1] : NULL,
                                  "UTO",
                                  "P",
                                  "A",
                                  "1",
                                  "true",
                                  "#1c71d8",
                                  "Europe/Berlin"};
        for (size_t i = 0; i < G_N_ELEMENTS(examples); i++) {
            g_autofree char *text = g_strdup_printf("[%s]\n%s = %s\n", key->group, key->name,
                                                    examples[i] ? examples[i] : "?");
            g_autoptr(EgConfig) config = eg_config_parse(eg_span_text(text), "/egate.conf", NULL);
            if (config) {
                eg_fuzz_seed(seeds, eg_span_text(text));
                break;
            }
        }
    }
}

static bool run_config(EgSpan input)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(EgConfig) config = eg_config_parse(input, "/egate.conf", &error);
    g_assert_true(!config != !error);
    if (error)
        g_assert_true(g_utf8_validate(error->message, -1, NULL));
    return config != NULL;
}

const EgFuzzTarget eg_fuzz_config = {"config", 2048, seed_config, run_config};

static void seed_socket(GPtrArray *seeds)
{
    static const char *const lines[] = {
        "{'type':'hello','version':1,'role':'officer'}",
        "{'type':'decision','crossing':'0f8fad5b-d9cb-469f-a165-70867728950e','admit':true,"
        "'reason':'\\u00e9 \\ud83d\\ude00 \\n'}",
        " { 'type': 'match', 'crossing': '0f8fad5b-d9cb-469f-a165-70867728950e', 'match': false, "
        "'score': -0.5e3, 'reason': null }\r",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        g_autofree char *line = g_strdelimit(g_strdup(lines[i]), "'", '"');
        eg_fuzz_seed(seeds, eg_span_text(line));
    }
}

static bool run_socket(EgSpan input)
{
    g_autoptr(GError) error = NULL;
    EgRequest request;
    if (!eg_request_parse(input, &request, &error)) {
        eg_fuzz_require_printable(error->message);
        return false;
    }
    eg_fuzz_require_printable(request.reason);
    g_assert_true(request.type == EG_REQUEST_HELLO ? request.role < EG_ROLE_COUNT
                                                   : g_uuid_string_is_valid(request.crossing));
    return true;
}

const EgFuzzTarget eg_fuzz_socket = {"socket", EG_MAX_REQUEST_SIZE + 1, seed_socket, run_socket};
