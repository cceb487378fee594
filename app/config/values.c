/* From the text of a value to its field in EgConfig. */
#include "app/config/keys.h"

#include "reader/base/error.h"

typedef struct {
    const EgKey *key;
    void *field;
    const char *value;
    const char *folder;
} Setting;

static bool put_text(const Setting *setting, char *text)
{
    char **field = setting->field;
    g_free(*field);
    *field = text;
    return true;
}

static bool put_list(const Setting *setting, char **list)
{
    char ***field = setting->field;
    g_strfreev(*field);
    *field = list;
    return true;
}

static GStrv split(const char *value, const char *separators)
{
    g_auto(GStrv) parts = g_strsplit_set(value, separators, -1);
    g_autoptr(GStrvBuilder) items = g_strv_builder_new();
    for (char **part = parts; *part; part++) {
        if (*g_strstrip(*part))
            g_strv_builder_add(items, *part);
    }
    return g_strv_builder_end(items);
}

static GStrv split_words(const char *value)
{
    return split(value, ";, \t");
}

static char *resolve(const char *path, const char *folder)
{
    if (g_str_has_prefix(path, "~/"))
        return g_build_filename(g_get_home_dir(), path + 2, NULL);
    return folder && !g_path_is_absolute(path) ? g_build_filename(folder, path, NULL)
                                               : g_strdup(path);
}

static bool set_text(const Setting *setting, GError **error)
{
    if (g_utf8_strlen(setting->value, -1) > (long)setting->key->max)
        return eg_fail(error, EG_ERROR_USAGE, "Shorten it to %u characters.", setting->key->max);
    return put_text(setting, *setting->value ? g_strdup(setting->value) : NULL);
}

static bool set_fixed_text(const Setting *setting, GError **error)
{
    if (strlen(setting->value) >= setting->key->max)
        return eg_fail(error, EG_ERROR_USAGE, "Shorten it to %u bytes.", setting->key->max - 1);
    g_strlcpy(setting->field, setting->value, setting->key->max);
    return true;
}

static bool set_path(const Setting *setting, GError **error G_GNUC_UNUSED)
{
    return put_text(setting, *setting->value ? resolve(setting->value, setting->folder) : NULL);
}

static bool set_paths(const Setting *setting, GError **error G_GNUC_UNUSED)
{
    char **paths = split(setting->value, ";");
    for (char **path = paths; *path; path++) {
        g_autofree char *typed = *path;
        *path = resolve(typed, setting->folder);
    }
    return put_list(setting, paths);
}

static bool set_reader(const Setting *setting, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(setting->value, ":", 2);
    g_autofree char *kind = g_ascii_strdown(parts[0] ? parts[0] : "", -1);
    const char *rest = parts[0] ? parts[1] : NULL;
    if (g_str_equal(kind, "sim") && rest && *rest) {
        g_autofree char *chip = resolve(rest, setting->folder);
        return put_text(setting, g_strconcat("sim:", chip, NULL));
    }
    if (g_str_equal(kind, "nfc") || g_str_equal(kind, "pcsc") ||
        (g_str_equal(kind, "auto") && !rest))
        return put_text(setting, g_strjoin(":", kind, rest, NULL));
    return eg_fail(error, EG_ERROR_USAGE,
                   "\"%s\" names no reader. Write auto, nfc[:CONNSTRING], pcsc[:NAME] or "
                   "sim:FOLDER.",
                   setting->value);
}

static bool choose(const EgKey *key, const char *word, unsigned *index, GError **error)
{
    g_autoptr(GString) list = g_string_new(NULL);
    for (*index = 0; *index < key->choice_count; ++*index) {
        const char *choice = key->choices[*index];
        if (choice && g_ascii_strcasecmp(word, choice) == 0)
            return true;
        if (choice)
            g_string_append_printf(list, list->len ? ", %s" : "%s", choice);
    }
    return eg_fail(error, EG_ERROR_USAGE, "\"%s\" is not a choice. Choose from: %s.", word,
                   list->str);
}

static bool set_number(const Setting *setting, GError **error)
{
    const EgKey *key = setting->key;
    guint64 number = 0;
    if (!g_ascii_string_to_unsigned(setting->value, 10, key->min, key->max, &number, NULL))
        return eg_fail(error, EG_ERROR_USAGE,
                       "\"%s\" will not do. Write a whole number from %u to %u (%s), in digits "
                       "only.",
                       setting->value, key->min, key->max, key->unit);
    unsigned index = 0;
    if (key->choices && !choose(key, setting->value, &index, error))
        return false;
    *(unsigned *)setting->field = (unsigned)number;
    return true;
}

static bool set_choice(const Setting *setting, GError **error)
{
    unsigned index = 0;
    if (!choose(setting->key, setting->value, &index, error))
        return false;
    *(unsigned *)setting->field = index;
    return true;
}

static bool set_switch(const Setting *setting, GError **error)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    static const EgKey pairs = {.choices = words, .choice_count = G_N_ELEMENTS(words)};
    unsigned index = 0;
    if (!choose(&pairs, setting->value, &index, NULL))
        return eg_fail(error, EG_ERROR_USAGE, "\"%s\" will not do. Write true or false.",
                       setting->value);
    *(bool *)setting->field = index % 2;
    return true;
}

/* The choices of a list, each once: as bits, and as text in their order. */
static GStrv choose_several(const Setting *setting, uint32_t *bits, GError **error)
{
    g_auto(GStrv) words = split_words(setting->value);
    g_autoptr(GStrvBuilder) chosen = g_strv_builder_new();
    unsigned index = 0;
    for (char **word = words; *word; word++) {
        if (!choose(setting->key, *word, &index, error))
            return NULL;
        if (!(*bits & 1U << index))
            g_strv_builder_add(chosen, setting->key->choices[index]);
        *bits |= 1U << index;
    }
    if (!*bits && setting->key->min)
        return eg_fail_null(error, EG_ERROR_USAGE, "Name at least one, or remove the line.");
    return g_strv_builder_end(chosen);
}

static bool set_choices(const Setting *setting, GError **error)
{
    char **chosen = choose_several(setting, &(uint32_t){0}, error);
    return chosen && put_list(setting, chosen);
}

static bool set_flags(const Setting *setting, GError **error)
{
    uint32_t bits = 0;
    g_auto(GStrv) chosen = choose_several(setting, &bits, error);
    *(uint32_t *)setting->field = bits;
    return chosen != NULL;
}

static bool set_codes(const Setting *setting, GError **error)
{
    g_autofree char *capitals = g_ascii_strup(setting->value, -1);
    g_auto(GStrv) codes = split_words(capitals);
    for (char **code = codes; *code; code++) {
        if (strlen(*code) > setting->key->max ||
            !g_regex_match_simple("^([A-Z][A-Z0-9]*|\\*)$", *code, 0, 0))
            return eg_fail(error, EG_ERROR_USAGE,
                           "\"%s\" is not a code. Write up to %u letters, as in an MRZ.", *code,
                           setting->key->max);
    }
    return put_list(setting, *codes ? g_steal_pointer(&codes) : NULL);
}

static bool set_words(const Setting *setting, GError **error G_GNUC_UNUSED)
{
    return put_list(setting, split_words(setting->value));
}

static bool set_colour(const Setting *setting, GError **error)
{
    if (*setting->value && !g_regex_match_simple("^#[0-9a-fA-F]{6}$", setting->value, 0, 0))
        return eg_fail(error, EG_ERROR_USAGE,
                       "\"%s\" is not a colour. Write # and six hexadecimal digits: #1c71d8.",
                       setting->value);
    return put_text(setting, *setting->value ? g_ascii_strdown(setting->value, -1) : NULL);
}

static const struct {
    bool (*set)(const Setting *setting, GError **error);
    enum {
        PLAIN,
        TEXT,
        LIST,
    } storage;
} kinds[] = {
    [EG_KEY_TEXT] = {set_text, TEXT},
    [EG_KEY_PATH] = {set_path, TEXT},
    [EG_KEY_PATHS] = {set_paths, LIST},
    [EG_KEY_READER] = {set_reader, TEXT},
    [EG_KEY_NUMBER] = {set_number, PLAIN},
    [EG_KEY_SWITCH] = {set_switch, PLAIN},
    [EG_KEY_CHOICE] = {set_choice, PLAIN},
    [EG_KEY_CHOICES] = {set_choices, LIST},
    [EG_KEY_WORDS] = {set_words, LIST},
    [EG_KEY_COLOUR] = {set_colour, TEXT},
    [EG_KEY_FIXED_TEXT] = {set_fixed_text, PLAIN},
    [EG_KEY_FLAGS] = {set_flags, PLAIN},
    [EG_KEY_CODES] = {set_codes, LIST},
};

bool eg_key_set(const EgKey *key, EgConfig *config, const char *value, const char *folder,
                GError **error)
{
    return kinds[key->kind].set(&(Setting){key, (char *)config + key->offset, value, folder},
                                error);
}

void eg_key_clear(const EgKey *key, EgConfig *config)
{
    Setting setting = {.field = (char *)config + key->offset};
    if (kinds[key->kind].storage == TEXT)
        put_text(&setting, NULL);
    else if (kinds[key->kind].storage == LIST)
        put_list(&setting, NULL);
}
