#include "app/config/keys.h"
#include "reader/base/file.h"
#include "tests/support/support.h"

static EgConfig *parse(const char *text)
{
    g_autoptr(GError) error = NULL;
    EgConfig *config = eg_config_parse(eg_span_text(text), "/lanes/one/egate.conf", &error);
    g_assert_no_error(error);
    return config;
}

static const char *source(const char *path)
{
    EgSpan file = eg_test_file(eg_test_source(path));
    return eg_test_text("%.*s", (int)file.size, (const char *)file.data);
}

static void test_defaults(void)
{
    g_autoptr(EgConfig) none = parse("");
    g_assert_cmpuint(none->policy.optional_groups, ==, eg_policy_default().optional_groups);
    g_assert_cmpuint(none->policy.rules.required, ==, 0);
    g_assert_true(g_str_has_prefix(none->store, g_get_user_data_dir()));
    g_autoptr(EgConfig) gate = parse("[policy]\nrequire = visa_records\n[lane]\nprofile = gate");
    g_assert_cmpuint(gate->policy.rules.required, ==,
                     EG_CHECK_BIT(EG_CHECK_SIGNER_REVOCATION) |
                         EG_CHECK_BIT(EG_CHECK_VISA_RECORDS));
    g_autoptr(EgConfig) checkin = parse("[lane]\nprofile = checkin\n[terminal]\nfolder = t");
    g_assert_null(checkin->terminal);
}

static void test_values(void)
{
    g_autoptr(EgConfig) config = parse(
        "\xEF\xBB\xBF; saved on Windows\r\n[ Lane ] # here\r\nName = “Gate #1”\r\nreader = "
        "SIM:chip\r\n"
        "[trust]\r\nMax-Age=7 # a week\r\npaths = a b; /c;\r\nstore = ~/s\r\n"
        "[policy]\nrequire_chip_proof = Yes\nvisa_exempt = d, nld\nread_groups = dg7\n"
        "[screen]\naccent = #1C71D8\nlanguages = ar en ar\n[stamp]\ndirection = exit\nmode = S\n");
    g_assert_cmpstr(config->name, ==, "Gate #1");
    g_assert_cmpstr(config->reader, ==, "sim:/lanes/one/chip");
    g_assert_cmpuint(config->max_store_age, ==, 7);
    g_assert_cmpstrv(config->trust, ((const char *[]){"/lanes/one/a b", "/c", NULL}));
    g_assert_cmpstr(config->store, ==, eg_test_text("%s/s", g_get_home_dir()));
    g_assert_true(config->policy.rules.require_chip_proof);
    g_assert_cmpstrv(config->policy.visa_exempt, ((const char *[]){"D", "NLD", NULL}));
    g_assert_cmpuint(config->policy.optional_groups, ==, EG_FILE_BIT(EG_FILE_DG7));
    g_assert_cmpstr(config->screen.accent, ==, "#1c71d8");
    g_assert_cmpstrv(config->screen.languages, ((const char *[]){"ar", "en", NULL}));
    g_assert_cmpint(config->direction, ==, EG_RECORDS_EXITS);
    g_assert_cmpstr(config->policy.mode, ==, "S");
}

static void test_mistakes(void)
{
    static const char *const rows[][2] = {
        {"[lane]\nraeder = auto", "x:2: There is no key raeder. Did you mean reader"},
        {"[lane]\n\nstore = s", "x:3: store belongs under [trust]"},
        {"profile = gate", "x:1: profile belongs under [lane]"},
        {"[lane]\nzzzzzzzz = 1", "[lane] has: profile, name"},
        {"zzzzzzzz = 1", "Remove the line"},
        {"[lanes]\nname = a", "x:1: There is no group [lanes]. Did you mean [lane]?"},
        {"[zzzzzzzz]", "There is no group"},
        {"[lane", "A heading stands alone"},
        {"[lane]\nprofile: gate", "x:2: Write `key = value`"},
        {"[lane]\nname = a\nname = b", "x:3: name is already set on line 2"},
        {"[lane]\nprofile = door", "Choose from: none, gate, checkin, demo"},
        {"[lane]\nreader = usb", "names no reader"},
        {"[lane]\nscanner_speed = 9000", "Choose from: 1200"},
        {"[lane]\nname = 12345678901234567890123456789012345678901", "Shorten it to 40"},
        {"[timeouts]\nbearer = 30s", "from 1 to 3600 (seconds)"},
        {"[timeouts]\nbearer = 0\nidle = -1", "x:3: idle"},
        {"[policy]\nrequire_chip_proof = maybe", "Write true or false"},
        {"[policy]\nrequire = dg_hashes", "is not a choice"},
        {"[policy]\nvisa_exempt = France", "is not a code"},
        {"[policy]\nstay_limit = 90\nstay_window = 30", "x:2: stay_limit: The stay's limit"},
        {"[stamp]\nmode = A\ntime_zone = Mars/Olympus", "x:3: time_zone: There is no time zone"},
        {"[stamp]\nmode = air", "x:2: mode:"},
        {"[stamp]\nlocation = AVERYLONGPLACENAME", "x:2: location:"},
        {"[checkin]\ncarrier = LONG", "Shorten it"},
        {"[screen]\naccent = blue", "is not a colour"},
        {"[screen]\nlanguages =", "Name at least one"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(eg_config_parse(eg_span_text(rows[i][0]), "x", &error));
        eg_assert_error(error, EG_ERROR_USAGE);
        eg_assert_contains(error->message, rows[i][1]);
    }
}

static void test_users_own_file(void)
{
    const char *path = eg_test_text("%s/egate/egate.conf", g_get_user_config_dir());
    g_assert_true(eg_file_save(path, eg_span_text("[lane]\nname = Mine"), NULL));
    g_autoptr(EgConfig) config = eg_config_load(NULL, NULL);
    g_assert_cmpstr(config->name, ==, "Mine");
    eg_file_remove_tree(path);
    g_autoptr(GError) error = NULL;
    g_assert_null(eg_config_load(path, &error));
    eg_assert_error(error, EG_ERROR_USAGE);
}

/* The manual's row for a key: its default and its profiles. */
static GStrv row_of(const char *manual, const EgKey *key)
{
    const char *section = strstr(manual, eg_test_text("### `[%s]`", key->group));
    g_assert_nonnull(section);
    const char *row = strstr(section, eg_test_text("\n| `%s` |", key->name));
    if (!row)
        g_error("[%s] %s is not in docs/configuration.md", key->group, key->name);
    return g_strsplit(row, "|", 6);
}

static void test_manual(void)
{
    const char *manual = source("docs/configuration.md");
    g_autoptr(EgConfig) defaults = parse("");
    for (const EgKey *key = eg_keys; key->name; key++) {
        g_auto(GStrv) row = row_of(manual, key);
        const char *stated = g_strstrip(g_strdelimit(row[2], "`", ' '));
        if (key->initial) {
            g_assert_cmpstr(stated, ==, key->initial);
        } else if (*stated) {
            g_autoptr(EgConfig) set =
                parse(eg_test_text("[%s]\n%s = %s", key->group, key->name, stated));
            size_t size = key->kind == EG_KEY_SWITCH ? sizeof(bool) : sizeof(unsigned);
            g_assert_cmpint(memcmp((char *)set + key->offset, (char *)defaults + key->offset, size),
                            ==, 0);
        }
    }
}

static void test_examples(void)
{
    const char *manual = source("docs/configuration.md");
    for (EgProfile profile = EG_PROFILE_GATE; profile <= EG_PROFILE_DEMO; profile++) {
        const char *name = eg_profile_name(profile);
        const char *text = source(eg_test_text("packaging/examples/%s.conf", name));
        g_autoptr(EgConfig) config = parse(text);
        g_assert_cmpint(config->profile, ==, profile);
        g_autoptr(GString) uncommented = g_string_new(text);

        for (const EgKey *key = eg_keys; key->name; key++) {
            g_auto(GStrv) row = row_of(manual, key);
            if (!strstr(row[3], "all") && !strstr(row[3], name))
                continue;
            const char *pattern = eg_test_text(
                "^\\[%s\\]\\n(?:(?!\\[).*\\n)*?# .+\\n(?:%s =|#%s =\\s*%s$)", key->group, key->name,
                key->name, g_strstrip(g_strdelimit(row[2], "`", ' ')));
            if (!g_regex_match_simple(pattern, text, G_REGEX_MULTILINE, 0))
                g_error("%s.conf lacks [%s] %s, its comment or its default", name, key->group,
                        key->name);
            g_string_replace(uncommented, eg_test_text("\n#%s =", key->name),
                             eg_test_text("\n%s =", key->name), 0);
        }
        g_autoptr(EgConfig) spelled_out = parse(uncommented->str);
        g_assert_cmpstr(spelled_out->store, ==, config->store);
    }
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/config/defaults", test_defaults);
    g_test_add_func("/config/values", test_values);
    g_test_add_func("/config/mistakes", test_mistakes);
    g_test_add_func("/config/users-own-file", test_users_own_file);
    g_test_add_func("/config/manual", test_manual);
    g_test_add_func("/config/examples", test_examples);
    return eg_test_run();
}
