/* The files of packaging/ against what they repeat. packaging/trial/run tries the package itself.
 */
#include "build-config.h"
#include "tests/support/support.h"

static const char *text_of(const char *path)
{
    EgSpan content = eg_test_file(path);
    return eg_test_text("%.*s", (int)content.size, (const char *)content.data);
}

static const char *source(const char *path)
{
    return text_of(eg_test_source(path));
}

/* For each match of `pattern` in `text`, `other` must hold `expected`, with \1 and \2 filled in. */
static void each_is_in(const char *text, const char *pattern, const char *expected,
                       const char *other)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    g_assert_true(g_regex_match(regex, text, 0, &match));
    do {
        g_autofree char *part = g_match_info_expand_references(match, expected, NULL);
        eg_assert_contains(other, part);
    } while (g_match_info_next(match, NULL));
}

static void test_version(void)
{
    g_assert_true(g_str_has_prefix(source("packaging/debian/changelog"), "egate (" EG_VERSION ")"));
    eg_assert_contains(source("packaging/org.egate.Kiosk.metainfo.xml"),
                       "<release version=\"" EG_VERSION "\"");
}

static void test_dependencies(void)
{
    each_is_in(source("packaging/dependencies/build.txt"),
               "^(?!#|gcc$|libc6-dev$|ninja-build$)(.+)$", " \\1,",
               source("packaging/debian/control"));
}

static void test_usb_readers(void)
{
    const char *models = source("reader/link/nfc_survey.c");
    const char *id = "\"([0-9a-f]{4}):([0-9a-f]{4})\"";
    each_is_in(models, id, "ATTR{idVendor}==\"\\1\", ATTR{idProduct}==\"\\2\", GROUP=\"plugdev\"",
               source("packaging/60-egate.rules"));
}

static void test_man_page(void)
{
    g_autoptr(GString) page = g_string_new(text_of(eg_test_built("packaging/egate.1")));
    g_string_replace(page, "\\-", "-", 0);
    each_is_in(eg_test_egate("--help", NULL).out, "^  (\\w+(?: \\w+)?)  ", ".SS egate \\1 [OPTION",
               page->str);
    each_is_in(eg_test_egate("inspect", "--help", NULL).out, "^  (--[\\w-]+)", "\\\\fB\\1\\\\fR",
               page->str);
}

static void test_completion(void)
{
    static const char *const cases[][2] = {
        {"doc", "doctor"},
        {"trust im", "import"},
        {"doctor pa", "passport"},
        {"doctor --jou", "--journal"},
        {"doctor passport --mr", "--mrz --mrz-file"},
        {"inspect --stamp e", "entry exit"},
        {"inspect --reader = p", "pcsc"},
        {"inspect --mrz-file -", ""},
        {"specimen make vis", "visitor"},
    };
    const char *script = ". \"$1\"; COMP_WORDS=(\"$2\" $3); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); "
                         "_egate; printf %s \"${COMPREPLY[*]}\"";
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        EgTestRun run = eg_test_spawn(
            (const char *[]){"bash", "-c", script, "bash", eg_test_built("packaging/egate"),
                             eg_test_built("app/egate"), cases[i][0], NULL});
        g_assert_cmpstr(run.err, ==, "");
        g_assert_cmpstr(run.out, ==, cases[i][1]);
    }
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/packaging/version", test_version);
    g_test_add_func("/packaging/dependencies", test_dependencies);
    g_test_add_func("/packaging/usb-readers", test_usb_readers);
    g_test_add_func("/packaging/man-page", test_man_page);
    g_test_add_func("/packaging/completion", test_completion);
    return eg_test_run();
}
