/* The journal's file and `egate journal`. */
#include "app/journal/database.h"
#include "reader/base/file.h"
#include "tests/rigs/authority.h"
#include "tests/rigs/desk.h"

#include <sys/stat.h>

#define JOURNAL(path, ...) eg_test_egate("journal", __VA_ARGS__, "--journal", path, NULL)

static const char *new_path(void)
{
    return eg_test_text("%s/state/journal.sqlite", eg_test_scratch());
}

/* One decision for each of the last days, the newest at this moment. */
static const char *journal_of(int days)
{
    const char *path = new_path();
    g_autoptr(EgJournal) journal = eg_journal_open(path, "gate", NULL);
    for (int age = days - 1; age >= 0; age--)
        g_assert_true(eg_journal_add_decision(journal, eg_test_text("c%d", age),
                                              eg_time_now() - age * EG_DAY, true, "desk", NULL,
                                              NULL));
    return path;
}

static void edit(const char *path, const char *sql)
{
    sqlite3 *database;
    g_assert_cmpint(sqlite3_open(path, &database), ==, SQLITE_OK);
    g_assert_cmpint(sqlite3_exec(database, sql, NULL, NULL, NULL), ==, SQLITE_OK);
    sqlite3_close(database);
}

static void expect(EgTestRun run, int status, const char *words)
{
    eg_assert_contains(status ? run.err : run.out, words);
    g_assert_cmpint(run.status, ==, status);
}

static JsonArray *entries_of(EgTestRun run)
{
    return json_object_get_array_member(eg_test_json(eg_span_text(run.out)), "entries");
}

static void test_changes_show(void)
{
    static const char *const rows[][2] = {
        {"UPDATE entries SET result = 'refused' WHERE number = 2", "Entry 2 of the journal was"},
        {"UPDATE entries SET time = 9223372036854775807 WHERE number = 3", "Entry 3"},
        {"UPDATE entries SET lane = 'gat', crossing = 'ec2' WHERE number = 2", "Entry 2"},
        {"DELETE FROM entries WHERE number = 1", "Entry 1 of the journal is missing"},
        {"DELETE FROM entries WHERE number = 3", "Entry 3 of the journal is missing"},
        {"DELETE FROM entries WHERE number = 4", "ends with entry 3"},
        {"DELETE FROM head", "lost its head"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        const char *path = journal_of(4);
        edit(path, rows[i][0]);
        expect(JOURNAL(path, "verify"), 1, rows[i][1]);
        expect(JOURNAL(path, "prune", "--keep", "1"), 1, rows[i][1]);
        g_assert_cmpint(JOURNAL(path, "list").status, ==, 0);
    }
}

static void test_noted_head(void)
{
    const char *path = journal_of(4);
    const char *head = json_object_get_string_member(
        eg_test_json(eg_span_text(JOURNAL(path, "verify", "--json").out)), "head");
    expect(JOURNAL(path, "verify", "--head", head), 0, "whole");
    edit(path, "DELETE FROM entries WHERE number = 4;"
               "UPDATE head SET (number, hash) = (SELECT max(number), hash FROM entries)");
    expect(JOURNAL(path, "verify"), 0, "whole");
    expect(JOURNAL(path, "verify", "--head", head), 1, "cut short");
    expect(JOURNAL(path, "verify", "--head", "4"), 2, "NUMBER:HASH");
}

static void test_prune(void)
{
    const char *path = journal_of(6);
    g_autoptr(EgJournal) running = eg_journal_open(path, "gate", NULL);
    const char *soon = eg_test_text("%s", eg_time_text(eg_time_now() - 7 * EG_DAY / 2).text);
    expect(JOURNAL(path, "prune", "--before", soon), 0, "removed: 2");
    expect(JOURNAL(path, "prune", "--keep", "30", "--json"), 0, "\"removed\": 0");
    g_assert_true(eg_journal_add_decision(running, "c", eg_time_now(), false, "desk", "", NULL));
    expect(JOURNAL(path, "verify"), 0, "Entries: 6");
    g_assert_null(memmem(eg_test_file(path).data, eg_test_file(path).size, "gatec5", 6));
    g_assert_nonnull(memmem(eg_test_file(path).data, eg_test_file(path).size, "gatec3", 6));

    expect(JOURNAL(path, "prune", "--keep", "1", "--at", "2099-01-01"), 0, "removed: 6");
    g_assert_cmpstr(eg_test_journal_story(path), ==, "prune 8");
    expect(JOURNAL(path, "prune"), 2, "either");
    expect(JOURNAL(path, "prune", "--keep", "0"), 2, "from 1");
    expect(JOURNAL(path, "prune", "--before", "2099-01-01"), 2, "future");
}

static void test_prune_past_wrong_clock(void)
{
    static const int ages[] = {50, -9000, 40, 1, 60, -9000};
    g_autoptr(EgJournal) journal = eg_journal_open(new_path(), "gate", NULL);
    EgTime now = eg_time_now();
    for (size_t i = 0; i < G_N_ELEMENTS(ages); i++)
        g_assert_true(
            eg_journal_add_decision(journal, "c", now - ages[i] * EG_DAY, true, "desk", "", NULL));
    int64_t removed;
    g_assert_true(eg_journal_prune(journal, EG_DAY, 31 * EG_DAY, &removed, NULL));
    g_assert_cmpint(removed, ==, 0);
    g_assert_true(eg_journal_prune(journal, now - 30 * EG_DAY, now, &removed, NULL));
    g_assert_cmpint(removed, ==, 3);
}

static void test_filters(void)
{
    const char *path = journal_of(5);
    const char *yesterday = eg_test_text(
        "%.10s",
        json_object_get_string_member(
            json_array_get_object_element(entries_of(JOURNAL(path, "export")), 3), "time"));
    const struct {
        const char *option, *value;
        unsigned count;
    } rows[] = {
        {"--since", yesterday, 2}, {"--until", yesterday, 4},    {"--last", "3", 3},
        {"--crossing", "c2", 1},   {"--since", "2099-01-01", 0},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++)
        g_assert_cmpuint(json_array_get_length(entries_of(
                             JOURNAL(path, "list", "--json", rows[i].option, rows[i].value))),
                         ==, rows[i].count);
    expect(JOURNAL(path, "list", "--since", "May"), 2, "not a date");
    expect(JOURNAL(path, "list", "--can", "123456"), 2, "Give the MRZ");
    expect(JOURNAL(path, "export", "--format", "xls"), 2, "csv");
}

static void test_csv(void)
{
    static const char *const rows[][2] = {
        {"=1+1", "\"'=1+1\""},
        {"+1", "\"'+1\""},
        {"-1", "\"'-1\""},
        {"@SUM(A1)", "\"'@SUM(A1)\""},
        {"\t\r=1", "\"  '=1\""},
        {"\uFF1D1", "\"'\uFF1D1\""},
        {"a;=1,\"=2", "\"a;'=1,\"\"'=2\""},
        {"well-known\nname", "\"well-known name\""},
    };
    const char *path = new_path();
    g_autoptr(EgJournal) journal = eg_journal_open(path, "=lane", NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++)
        g_assert_true(eg_journal_add_decision(journal, "c", 1, true, "desk", rows[i][0], NULL));
    g_auto(GStrv) lines = g_strsplit(JOURNAL(path, "export", "--format", "csv").out, "\r\n", -1);
    g_assert_cmpuint(g_strv_length(lines), ==, G_N_ELEMENTS(rows) + 2);
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        eg_assert_contains(lines[i + 1], ",\"'=lane\",");
        eg_assert_contains(lines[i + 1], eg_test_text(",%s,", rows[i][1]));
    }
}

static void test_privacy(void)
{
    g_autoptr(EgTestDesk) desk = eg_test_desk_new(eg_test_specimen("expired"));
    eg_test_desk_stamp(desk, EG_RECORDS_ENTRIES);
    g_clear_pointer(&desk->lane->setup.journal, eg_journal_free);
    const EgMrz *mrz = &desk->lane->printed;
    EgSpan file = eg_test_file(desk->journal);
    const char *const secrets[] = {mrz->number, mrz->surname, mrz->given_names,
                                   eg_test_text("%s", eg_date_text(mrz->birth_date).text),
                                   eg_test_text("%s", eg_date_text(mrz->expiry_date).text)};
    for (size_t i = 0; i < G_N_ELEMENTS(secrets); i++)
        g_assert_null(memmem(file.data, file.size, secrets[i], strlen(secrets[i])));

    expect(JOURNAL(desk->journal, "list", "--mrz-file", desk->specimen.mrz_file), 0,
           "document_expiry invalid");
    expect(
        JOURNAL(desk->journal, "list", "--number", "X1", "--birth", "700101", "--expiry", "300101"),
        0, "no such entries");
    g_autoptr(EgJournal) own = eg_journal_open(desk->journal, NULL, NULL);
    g_autoptr(EgJournal) other = eg_journal_open(new_path(), NULL, NULL);
    g_assert_cmpstr(eg_test_text("%s", eg_journal_pseudonym(own, "X").text), !=,
                    eg_test_text("%s", eg_journal_pseudonym(other, "X").text));
    struct stat status;
    g_assert_true(stat(desk->journal, &status) == 0 && (status.st_mode & 077) == 0);
}

static void expect_unusable(const char *path, const char *words)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(eg_journal_open(path, NULL, &error));
    eg_assert_contains(error->message, words);
}

static void test_unusable(void)
{
    const char *path = journal_of(1);
    expect_unusable(eg_test_text("%s/below", path), "folder");
    eg_file_remove_tree(eg_test_text("%s.key", path));
    expect_unusable(path, "not this journal's key");
    expect(JOURNAL(path, "verify"), 0, "whole");
    edit(path, "PRAGMA user_version = 2");
    expect_unusable(path, "Upgrade egate");
    edit(path, "PRAGMA application_id = 1");
    expect_unusable(path, "not a journal");
    EgSpan letter =
        eg_span_text("A letter that must not be lost, and is long enough to be looked at.");
    eg_test_save(path, letter);
    expect_unusable(path, "not a database");
    eg_assert_bytes(eg_test_file(path), letter);
    expect(JOURNAL(new_path(), "list"), 2, "no journal");
}

static void *run_lane(void *path)
{
    g_autoptr(EgJournal) journal = eg_journal_open(path, NULL, NULL);
    for (int i = 0; i < 10; i++)
        g_assert_true(eg_journal_check(journal, NULL) &&
                      eg_journal_add_decision(journal, "c", 1, true, "desk", NULL, NULL));
    return NULL;
}

static void test_lanes_share_a_file(void)
{
    const char *path = new_path();
    GThread *lanes[3];
    for (size_t i = 0; i < G_N_ELEMENTS(lanes); i++)
        lanes[i] = g_thread_new("lane", run_lane, (void *)path);
    for (size_t i = 0; i < G_N_ELEMENTS(lanes); i++)
        g_thread_join(lanes[i]);
    expect(JOURNAL(path, "verify"), 0, "Entries: 30");
}

/* format-1.sqlite was written in the first format, for a specimen. Never make it again. */
static void test_format_1(void)
{
    const char *path = new_path();
    eg_test_save(path, eg_test_file(eg_test_source("tests/app/journal/format-1.sqlite")));
    expect(JOURNAL(path, "verify", "--head",
                   "13:54F4942AF620E8B4BA388D6B8560FC6638E4CF54FCFA33C22CC610FC80731157"),
           0, "whole");
    g_assert_cmpstr(eg_test_journal_story(path), ==,
                    "crossing valid; intent exit 3; outcome exit 3 unknown; outcome exit 3 "
                    "written; crossing valid; outcome exit 3 already_present; crossing valid; "
                    "intent visa 2; outcome visa 2 written; prune 3");
    g_autoptr(EgJournal) journal = eg_journal_open_existing(path, NULL);
    g_assert_true(eg_journal_add_decision(journal, "c", 1, true, "desk", NULL, NULL));
    expect(JOURNAL(path, "verify"), 0, "whole");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/journal/changes-show", test_changes_show);
    g_test_add_func("/journal/noted-head", test_noted_head);
    g_test_add_func("/journal/prune", test_prune);
    g_test_add_func("/journal/prune-past-wrong-clock", test_prune_past_wrong_clock);
    g_test_add_func("/journal/filters", test_filters);
    g_test_add_func("/journal/csv", test_csv);
    g_test_add_func("/journal/privacy", test_privacy);
    g_test_add_func("/journal/unusable", test_unusable);
    g_test_add_func("/journal/lanes-share-a-file", test_lanes_share_a_file);
    g_test_add_func("/journal/format-1", test_format_1);
    return eg_test_run();
}
