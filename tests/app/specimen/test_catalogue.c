#include "reader/base/file.h"
#include "tests/rigs/specimen.h"
#include "tests/support/support.h"

static JsonObject *inspect(const char *config, const char *folder, const char *at)
{
    EgTestRun run = eg_test_egate("inspect", "--json", "--config", config, "--reader",
                                  eg_test_text("sim:%s/chip", folder), "--mrz-file",
                                  eg_test_text("%s/mrz.txt", folder), "--at", at, NULL);
    g_assert_cmpint(run.status, !=, 2);
    return eg_test_json(eg_span_text(run.out));
}

/* The ids of the checks that failed or stayed open, side by side. */
static const char *objections(JsonObject *report)
{
    const char *ids = "";
    JsonArray *checks = json_object_get_array_member(report, "checks");
    for (unsigned i = 0; i < json_array_get_length(checks); i++) {
        JsonObject *check = json_array_get_object_element(checks, i);
        const char *result = json_object_get_string_member(check, "result");
        if (g_str_equal(result, "failed") || g_str_equal(result, "undetermined"))
            ids = eg_test_text("%s%s ", ids, json_object_get_string_member(check, "id"));
    }
    return ids;
}

static void assert_as_catalogued(JsonObject *report, const EgCatalogueEntry *entry)
{
    g_assert_cmpstr(json_object_get_string_member(report, "verdict"), ==, entry->verdict);
    if (!entry->check)
        g_assert_cmpstr(objections(report), ==, "");
    else if (g_str_equal(entry->verdict, "invalid"))
        g_assert_cmpstr(objections(report), ==, eg_test_text("%s ", entry->check));
    else /* what depends on an open check stays open too */
        g_assert_true(g_str_has_prefix(objections(report), entry->check));
}

static void test_verdict(const void *data)
{
    const EgCatalogueEntry *entry = data;
    EgTestSpecimen specimen = eg_test_specimen(entry->name);
    assert_as_catalogued(inspect(specimen.config, specimen.folder, eg_time_text(specimen.at).text),
                         entry);
}

static void test_no_date_is_fixed(void)
{
    const char *folder = eg_test_scratch();
    const char *at = eg_test_text("%s", eg_time_text(eg_time_now() + 4000 * EG_DAY).text);
    EgTestRun run = eg_test_egate("specimen", "make", "visitor", folder, "--at", at, NULL);
    eg_assert_contains(run.out, at);
    assert_as_catalogued(inspect(eg_test_text("%s/egate.conf", folder), folder, at),
                         eg_catalogue());
}

/* The sizes and counts by which docs/performance.md compares readers. */
static void check_reference(const char *name, int most_apdus)
{
    static const struct {
        const char *name;
        size_t least, most;
    } files[] = {
        {"CardAccess", 22, 22}, {"COM", 24, 24},    {"SOD", 1600, 1700}, {"DG1", 93, 93},
        {"DG2", 17900, 18100},  {"DG14", 371, 371}, {"DG15", 165, 165},
    };
    EgTestSpecimen specimen = eg_test_specimen(name);
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        EgSpan file = eg_test_file(eg_test_text("%s/EF_%s.bin", specimen.chip, files[i].name));
        g_assert_cmpuint(file.size, >=, files[i].least);
        g_assert_cmpuint(file.size, <=, files[i].most);
    }
    JsonObject *report = inspect(specimen.config, specimen.folder, eg_time_text(specimen.at).text);
    g_assert_cmpstr(json_object_get_string_member(report, "verdict"), ==, "valid");
    JsonObject *session = json_object_get_object_member(report, "session");
    g_assert_cmpstr(json_object_get_string_member(session, "access"), ==, "PACE");
    g_assert_cmpint(json_object_get_int_member(session, "apdus"), <=, most_apdus);
}

static void test_references(void)
{
    check_reference("reference-short", 106);
    check_reference("reference-extended", 18);
}

static void test_card_opens_with_its_can(void)
{
    EgTestSpecimen card = eg_test_specimen("id-card");
    EgTestRun run = eg_test_egate("inspect", "--config", card.config, "--can", "123456", NULL);
    g_assert_cmpint(run.status, ==, 0);
}

static void test_visitor_is_stamped_after_a_move(void)
{
    const char *made = eg_test_text("%s/new/folder", eg_test_scratch());
    const char *moved = eg_test_text("%s/it's moved", eg_test_scratch());
    g_assert_cmpint(eg_test_egate("specimen", "make", "visitor", made, NULL).status, ==, 0);
    g_assert_no_errno(rename(made, moved));
    const char *config = eg_test_text("%s/egate.conf", moved);
    EgTestRun run = eg_test_egate("inspect", "--config", config, "--mrz-file",
                                  eg_test_text("%s/mrz.txt", moved), "--stamp", "entry", NULL);
    g_assert_cmpint(run.status, ==, 0);
    g_assert_true(g_file_test(eg_test_text("%s/journal.sqlite", moved), G_FILE_TEST_EXISTS));

    JsonObject *report = inspect(config, moved, eg_time_text(eg_time_now()).text);
    assert_as_catalogued(report, eg_catalogue());
    JsonArray *records = json_object_get_array_member(report, "travel_records");
    g_assert_cmpuint(json_array_get_length(records), ==, 5);
}

static void test_nothing_is_overwritten(void)
{
    const char *folder = eg_test_scratch();
    const char *file = eg_test_text("%s/mrz.txt", folder);
    g_assert_true(eg_file_save(file, eg_span_text("mine"), NULL));
    const char *const targets[] = {folder, file, eg_test_text("%s/below", file), ""};
    for (size_t i = 0; i < G_N_ELEMENTS(targets); i++)
        g_assert_cmpint(eg_test_egate("specimen", "make", "visitor", targets[i], NULL).status, ==,
                        2);
    eg_assert_bytes(eg_test_file(file), eg_span_text("mine"));
    g_assert_false(g_file_test(eg_test_text("%s/chip", folder), G_FILE_TEST_EXISTS));
}

static void test_list(void)
{
    EgTestRun text = eg_test_egate("specimen", "list", NULL);
    for (const EgCatalogueEntry *entry = eg_catalogue(); entry->name; entry++)
        eg_assert_contains(text.out, entry->story);
    JsonObject *list =
        eg_test_json(eg_span_text(eg_test_egate("specimen", "list", "--json", NULL).out));
    JsonObject *first =
        json_array_get_object_element(json_object_get_array_member(list, "specimens"), 0);
    g_assert_cmpstr(json_object_get_string_member(first, "name"), ==, "visitor");

    EgTestRun unknown = eg_test_egate("specimen", "make", "nobody", eg_test_scratch(), NULL);
    g_assert_cmpint(unknown.status, ==, 2);
    eg_assert_contains(unknown.err, "egate specimen list");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    for (const EgCatalogueEntry *entry = eg_catalogue(); entry->name; entry++)
        g_test_add_data_func(eg_test_text("/catalogue/verdict/%s", entry->name), entry,
                             test_verdict);
    g_test_add_func("/catalogue/no-date-is-fixed", test_no_date_is_fixed);
    g_test_add_func("/catalogue/references", test_references);
    g_test_add_func("/catalogue/card-opens-with-its-can", test_card_opens_with_its_can);
    g_test_add_func("/catalogue/visitor-is-stamped-after-a-move",
                    test_visitor_is_stamped_after_a_move);
    g_test_add_func("/catalogue/nothing-is-overwritten", test_nothing_is_overwritten);
    g_test_add_func("/catalogue/list", test_list);
    return eg_test_run();
}
