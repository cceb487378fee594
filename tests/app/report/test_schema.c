/* What the programs print, against docs/report.schema.json. */
#include "reader/base/file.h"
#include "tests/rigs/specimen.h"
#include "tests/rigs/values.h"

#include <string.h>

static const char *folder;
static const char *expected;

static void start(void)
{
    folder = eg_test_scratch();
    expected = "";
}

/* The names of the files keep the order of the calls. */
static void save(const char *json, const char *finding)
{
    const char *name = eg_test_text("%05zu", strlen(expected));
    g_assert_true(eg_file_save(eg_test_text("%s/%s", folder, name), eg_span_text(json), NULL));
    expected = eg_test_text("%s%s %s\n", expected, name, finding);
}

static void validate(void)
{
    EgTestRun run = eg_test_spawn((const char *const[]){
        "/usr/bin/python3", eg_test_source("tests/app/report/hold_to_schema.py"),
        eg_test_source("docs/report.schema.json"), folder, NULL});
    g_assert_cmpstr(run.err, ==, "");
    g_assert_cmpstr(run.out, ==, expected);
}

static const char *take(EgTestRun run, int status, const char *part)
{
    g_assert_cmpint(run.status, ==, status);
    eg_assert_contains(run.out, part);
    save(run.out, "conforms");
    return run.out;
}

static EgTestRun stamp(EgTestSpecimen specimen)
{
    return eg_test_egate("inspect", "--config", specimen.config, "--mrz-file", specimen.mrz_file,
                         "--stamp", "entry", "--json", NULL);
}

static const char *with(const char *json, const char *from, const char *to)
{
    EgSpan changed = eg_test_replace(eg_span_text(json), eg_span_text(from), eg_span_text(to));
    return eg_test_text("%.*s", (int)changed.size, changed.data);
}

static void test_crossings(void)
{
    start();
    EgRecipe recipe = eg_test_recipe("visitor");
    recipe.lds2.biometrics_files = 1;
    recipe.groups |= EG_FILE_BIT(EG_FILE_DG3) | EG_FILE_BIT(EG_FILE_DG4);
    EgTestSpecimen visitor = eg_test_specimen_from(&recipe);
    const char *valid = take(stamp(visitor), 0, "\"written\"");
    take(stamp(visitor), 0, "\"already_present\"");
    take(stamp(eg_test_specimen("id-card")), 0, "\"no_lds2\"");
    take(stamp(eg_test_specimen("changed-name")), 1, "\"mismatched\"");
    take(stamp(eg_test_specimen("clone")), 1, "\"wrong\"");
    take(stamp(eg_test_specimen("unknown-issuer")), 3, "\"withheld\"");
    take(stamp(eg_test_specimen("pulled-away")), 4, "\"chip_gone\"");
    take(eg_test_egate("inspect", "--config", visitor.config, "--number", "X", "--birth", "740812",
                       "--expiry", "320101", "--json", NULL),
         4, "\"unopened\"");
    take(eg_test_egate("verify", visitor.chip, "--config", visitor.config, "--json", NULL), 0,
         "\"fingers\"");
    take(eg_test_egate("inspect", "--json", NULL), 2, "\"usage\"");

    /* The schema can say no. */
    save(with(valid, "\"notes\"", "\"remark\" : 1, \"notes\""),
         "Additional properties are not allowed ('remark' was unexpected)");
    save(with(valid, "\"F\"", "\"f\""), "'f' is not one of ['F', 'M', 'X']");
    validate();
}

static void test_corpus(void)
{
    if (!eg_test_has_shared())
        return;
    start();
    g_autoptr(GDir) documents = g_dir_open(eg_test_shared("corpus/documents"), 0, NULL);
    for (const char *name; (name = g_dir_read_name(documents));) {
        EgTestRun run =
            eg_test_egate("verify", eg_test_shared("corpus/documents/%s", name), "--json", NULL);
        eg_assert_contains(run.out, "\"verdict\"");
        save(run.out, "conforms");
    }
    g_assert_cmpstr(expected, !=, "");
    validate();
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/schema/crossings", test_crossings);
    g_test_add_func("/schema/corpus", test_corpus);
    return eg_test_run();
}
