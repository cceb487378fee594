#include "tests/rigs/desk.h"

#include "app/journal/entries.h"
#include "reader/sim/chip.h"

EgRecipe eg_test_blank_lds2(void)
{
    return (EgRecipe){
        .pace = {{EG_RECIPE_ECDH_GM, EG_CIPHER_AES128, EG_RECIPE_P256}},
        .ca = {{.cipher = EG_CIPHER_AES128, .parameter_id = EG_RECIPE_P256}},
        .ta = {.curve = NID_X9_62_prime256v1},
        .signer = {.curve = NID_X9_62_prime256v1},
        .jpeg = true,
        .lds2 = {.travel = true, .visa = true, .biometrics = true},
        .max_command = 1024,
        .max_response = 32767,
    };
}

static void note_command(const EgExchange *exchange, void *data)
{
    GString *commands = data;
    if (exchange->is_command)
        g_string_append_printf(commands, "%s%02X", commands->len ? " " : "",
                               exchange->command->ins);
}

EgTestDesk *eg_test_desk_new(EgTestSpecimen specimen)
{
    EgTestDesk *desk = g_new(EgTestDesk, 1);
    *desk = (EgTestDesk){specimen, eg_test_inspection_new(&specimen), NULL, g_string_new(NULL)};
    desk->lane->setup.observer =
        (EgCrossingObserver){.exchange = note_command, .data = desk->commands};
    g_strlcpy(desk->lane->policy.time_zone, "UTC", sizeof desk->lane->policy.time_zone);
    eg_test_desk_change_journal(desk);
    return desk;
}

void eg_test_desk_free(EgTestDesk *desk)
{
    eg_journal_free(desk->lane->setup.journal);
    eg_test_inspection_free(desk->lane);
    g_string_free(desk->commands, TRUE);
    g_free(desk);
}

void eg_test_desk_change_journal(EgTestDesk *desk)
{
    g_autoptr(GError) error = NULL;
    eg_journal_free(desk->lane->setup.journal);
    desk->journal = eg_test_text("%s/journal.sqlite", eg_test_scratch());
    desk->lane->setup.journal = eg_journal_open(desk->journal, "test", &error);
    g_assert_no_error(error);
}

void eg_test_desk_reload(EgTestDesk *desk)
{
    g_autoptr(GError) error = NULL;
    g_clear_pointer(&desk->lane->crossing, eg_crossing_free);
    eg_link_free(desk->lane->setup.link);
    desk->lane->setup.link = eg_sim_open(desk->specimen.chip, NULL, &error);
    g_assert_no_error(error);
}

EgCrossing *eg_test_desk_present(EgTestDesk *desk)
{
    eg_sim_set_present(desk->lane->setup.link, true);
    g_assert_true(eg_link_wait(desk->lane->setup.link, 0, NULL, NULL));
    eg_test_inspection_run(desk->lane);
    g_string_truncate(desk->commands, 0);
    return desk->lane->crossing;
}

const EgStamp *eg_test_desk_stamp(EgTestDesk *desk, EgRecordFile file)
{
    eg_write_stamp(eg_test_desk_present(desk), NULL, file);
    return &desk->lane->report->stamp;
}

static const char *record_path(const EgTestSpecimen *specimen, EgRecordFile file, unsigned number)
{
    return eg_test_text("%s/%s/%03u.bin", specimen->chip, eg_record_file_info(file)->path, number);
}

unsigned eg_test_records(const EgTestSpecimen *specimen, EgRecordFile file)
{
    unsigned count = 0;
    while (g_file_test(record_path(specimen, file, count + 1), G_FILE_TEST_EXISTS))
        count++;
    return count;
}

static void walk(const char *path, EgJournalFunc visit, void *data)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(EgJournal) journal = eg_journal_open_existing(path, &error);
    g_assert_no_error(error);
    EgJournalSummary summary;
    eg_journal_verify(journal, &summary, &error);
    g_assert_no_error(error);
    g_assert_true(eg_journal_each(journal, &(EgJournalFilter){0}, visit, data, NULL));
}

static bool tell(const EgJournalEntry *entry, void *data, G_GNUC_UNUSED GError **error)
{
    GString *story = data;
    g_string_append_printf(story, "%s%s", story->len ? "; " : "", entry->event);
    if (entry->subject[0])
        g_string_append_printf(story, " %s", entry->subject);
    if (entry->record)
        g_string_append_printf(story, " %d", (int)entry->record);
    if (entry->result[0])
        g_string_append_printf(story, " %s", entry->result);
    return true;
}

const char *eg_test_journal_story(const char *journal)
{
    g_autoptr(GString) story = g_string_new(NULL);
    walk(journal, tell, story);
    return eg_test_text("%s", story->str);
}

typedef struct {
    const EgTestSpecimen *specimen;
    EgRecordFile file;
    GHashTable *open;
    unsigned written;
} Audit;

static bool audit(const EgJournalEntry *entry, void *data, G_GNUC_UNUSED GError **error)
{
    Audit *self = data;
    if (g_str_equal(entry->event, EG_EVENT_INTENT))
        g_assert_true(g_hash_table_add(self->open, g_strdup(entry->digest)));
    if (!g_str_equal(entry->event, EG_EVENT_OUTCOME) || !entry->digest[0] ||
        g_str_equal(entry->result, EG_OUTCOME_UNKNOWN))
        return true;
    g_assert_true(g_hash_table_remove(self->open, entry->digest));
    if (g_str_equal(entry->result, "written")) {
        g_assert_cmpint(entry->record, ==, ++self->written);
        EgJournalDigest stored =
            eg_journal_digest(eg_test_file(record_path(self->specimen, self->file, self->written)));
        g_assert_cmpstr(entry->digest, ==, stored.text);
    }
    return true;
}

void eg_test_journal_agrees(const char *journal, const EgTestSpecimen *specimen, EgRecordFile file)
{
    g_autoptr(GHashTable) open = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Audit self = {specimen, file, open, 0};
    walk(journal, audit, &self);
    g_assert_cmpuint(g_hash_table_size(open), ==, 0);
    g_assert_cmpuint(self.written, ==, eg_test_records(specimen, file));
}

void eg_test_stamp(const EgStamp *stamp, EgStampStatus status, unsigned number, const char *words,
                   const char *file, int line)
{
    if (stamp->status != status || stamp->number != number)
        g_error("%s:%d: %s %u instead of %s %u: %s", file, line,
                eg_stamp_status_name(stamp->status), stamp->number, eg_stamp_status_name(status),
                number, stamp->detail);
    eg_test_contains(stamp->detail, words, file, line);
}
