#include "reader/sim/settings.h"

#include "reader/base/error.h"
#include "reader/base/file.h"
#include "reader/base/text.h"
#include "reader/lds/mrz.h"

#include <string.h>

#define GROUP "chip"
#define MAX_CONF_SIZE ((size_t)65536)

static void set_defaults(const EgDocument *document, EgSimSettings *settings)
{
    bool has_pace = document->files[EG_FILE_CARD_ACCESS] != NULL;
    *settings = (EgSimSettings){
        .bac = !has_pace,
        .pace = has_pace,
        .mrz.kind = EG_PASSWORD_MRZ,
        .can.kind = EG_PASSWORD_CAN,
        .aa_hash = EG_HASH_SHA1,
        .buffers = eg_atr_parse(eg_document_file(document, EG_FILE_ATR)),
        .max_records = EG_MAX_RECORDS,
        .file_space = (size_t)256 << 10,
        .biometrics_files = 2,
    };
    g_auto(EgMrz) mrz = {0};
    if (eg_dg1_parse(eg_document_file(document, EG_FILE_DG1), 0, &mrz, NULL, NULL))
        eg_mrz_information(&mrz, settings->mrz.text);
}

static bool choose(const char *value, const char *const *words, size_t *index, GError **error)
{
    for (*index = 0; words[*index]; (*index)++)
        if (g_ascii_strcasecmp(value, words[*index]) == 0)
            return true;
    g_autofree char *choices = g_strjoinv(", ", (char **)words);
    return eg_fail(error, EG_ERROR_USAGE, "choose one of %s", choices);
}

static bool set_number(EgSimSettings *settings, const char *key, const char *value, GError **error)
{
    const struct {
        const char *key;
        size_t *number;
        size_t most;
    } numbers[] = {
        {"max_command", &settings->buffers.max_command, EG_MAX_FILE_SIZE},
        {"max_response", &settings->buffers.max_response, EG_MAX_FILE_SIZE},
        {"max_records", &settings->max_records, EG_MAX_RECORDS},
        {"file_space", &settings->file_space, EG_MAX_FILE_SIZE},
        {"biometrics_files", &settings->biometrics_files, EG_MAX_BIOMETRICS},
        {"remove_at", &settings->remove_at, UINT16_MAX},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        guint64 number;
        if (strcmp(key, numbers[i].key) != 0)
            continue;
        if (!g_ascii_string_to_unsigned(value, 10, 0, numbers[i].most, &number, NULL))
            return eg_fail(error, EG_ERROR_USAGE, "give a number up to %zu", numbers[i].most);
        *numbers[i].number = number;
        return true;
    }
    return eg_fail(error, EG_ERROR_USAGE, "there is no such key; remove it or mend its spelling");
}

static bool set(EgSimSettings *settings, const char *key, const char *value, GError **error)
{
    static const char *const accesses[] = {"none", "bac", "pace", "both", NULL};
    static const char *const hashes[] = {"sha1", "sha224", "sha256", "sha384", "sha512", NULL};
    size_t index = 0;
    bool good = true;
    if (strcmp(key, "access") == 0) {
        good = choose(value, accesses, &index, error);
        settings->bac = index & 1;
        settings->pace = index & 2;
    } else if (strcmp(key, "aa_hash") == 0) {
        good = choose(value, hashes, &index, error);
        settings->aa_hash = (EgHash)(EG_HASH_SHA1 + index);
    } else if (strcmp(key, "can") == 0) {
        g_strlcpy(settings->can.text, value, sizeof settings->can.text);
    } else if (strcmp(key, "mrz") == 0) {
        g_strlcpy(settings->mrz.text, value, sizeof settings->mrz.text);
    } else if (strcmp(key, "date") == 0) {
        good = eg_date_parse(value, &settings->date) ||
               eg_fail(error, EG_ERROR_USAGE, "write the date as 2026-03-14");
    } else if (strcmp(key, "trust_points") == 0) {
        g_strfreev(settings->trust_points);
        settings->trust_points = g_strsplit(value, ";", -1);
    } else if (strcmp(key, "quirks") == 0) {
        g_auto(GStrv) quirks = g_strsplit_set(value, ";,", -1);
        for (char **quirk = quirks; good && *quirk; quirk++)
            good = eg_quirk_parse(g_strstrip(*quirk), settings->quirks, error);
    } else {
        good = set_number(settings, key, value, error);
    }
    return good;
}

bool eg_sim_settings_load(const char *folder, const EgDocument *document, EgSimSettings *settings,
                          GError **error)
{
    set_defaults(document, settings);
    g_autofree char *path = g_build_filename(folder, "chip.conf", NULL);
    if (!g_file_test(path, G_FILE_TEST_EXISTS))
        return true;
    g_autoptr(GBytes) content = eg_file_load(path, MAX_CONF_SIZE, error);
    if (!content)
        return false;

    g_autoptr(EgSecretText) text = eg_text_decode(eg_span(content));
    g_autoptr(GKeyFile) file = g_key_file_new();
    bool loaded =
        text && g_key_file_load_from_data(file, text, strlen(text), G_KEY_FILE_NONE, NULL);
    g_auto(GStrv) keys = loaded ? g_key_file_get_keys(file, GROUP, NULL, NULL) : NULL;
    if (!keys)
        return eg_fail(error, EG_ERROR_USAGE,
                       "%s must be a line [" GROUP "] followed by lines of key = value.", path);
    for (char **key = keys; *key; key++) {
        g_autoptr(EgSecretText) value = g_key_file_get_value(file, GROUP, *key, NULL);
        g_autoptr(GError) cause = NULL;
        if (!set(settings, *key, g_strstrip(value), &cause))
            return eg_fail(error, EG_ERROR_USAGE, "%s, key %s: %s.", path, *key, cause->message);
    }
    return true;
}

void eg_sim_settings_clear(EgSimSettings *settings)
{
    g_strfreev(settings->trust_points);
    eg_wipe(settings, sizeof *settings);
}
