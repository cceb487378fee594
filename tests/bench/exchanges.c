/* APDUs, beside the least that the chip's bytes and the protocols allow. */
#include "tests/bench/bench.h"

#include "app/write/write.h"

/* Doc 9303 Part 11 and Part 10: the commands that each protocol takes. */
enum {
    PACE = 5,                    /* MSE:Set AT and four GENERAL AUTHENTICATE */
    CHIP_AUTHENTICATION = 2,     /* with AES: MSE:Set AT and GENERAL AUTHENTICATE */
    ACTIVE_AUTHENTICATION = 1,   /* INTERNAL AUTHENTICATE */
    TERMINAL_AUTHENTICATION = 7, /* two for each of two certificates, and three for the proof */
    STAMP = 2,                   /* APPEND RECORD, and READ RECORD to see it there */

    SHORT_BUFFER = 258,
    LDS2_BUFFER = 1000,
    STATUS_WORD = 2,
    STATUS_AND_MAC_OBJECTS = 14,
    AES_BLOCK = 16,
};

/* The plain bytes in a protected answer (Part 11, 9.8.4). */
static size_t capacity_of(size_t buffer)
{
    size_t header = buffer > SHORT_BUFFER ? 5 : 4;
    return (buffer - STATUS_WORD - STATUS_AND_MAC_OBJECTS - header) / AES_BLOCK * AES_BLOCK - 1;
}

/* An answer starts at the start of a record. It takes one to see that a file is empty. */
static size_t least_for_records(const GPtrArray *records, size_t capacity)
{
    size_t answers = 1;
    size_t filled = 0;
    for (unsigned i = 0; i < records->len; i++) {
        size_t size = g_bytes_get_size(records->pdata[i]);
        answers += filled + size > capacity;
        filled = filled + size > capacity ? size : filled + size;
    }
    return answers;
}

/* For a terminal that knows beforehand which files there are and where each ends. */
static size_t least_apdus(const EgSpecimen *specimen, const EgRecipe *recipe)
{
    const EgDocument *document = specimen->document;
    size_t capacity = capacity_of(recipe->max_response ?: SHORT_BUFFER);
    size_t apdus = PACE + 1 /* SELECT */ + CHIP_AUTHENTICATION + ACTIVE_AUTHENTICATION;
    for (EgFile file = 0; file < EG_FILE_COUNT; file++)
        apdus += (eg_document_file(document, file).size + capacity - 1) / capacity;
    if (!recipe->lds2.travel)
        return apdus;
    apdus += TERMINAL_AUTHENTICATION + 1 /* SELECT */ + STAMP;
    for (EgRecordFile file = 0; file < EG_RECORDS_COUNT; file++)
        if (eg_record_file_info(file)->application == EG_APPLICATION_TRAVEL)
            apdus += least_for_records(document->records[file], capacity);
    return apdus;
}

typedef struct {
    size_t apdus;
    size_t least;
    size_t record_reads;
    size_t certificates;
    size_t certificate_reads;
} Count;

static void count_exchange(const EgExchange *exchange, void *data)
{
    Count *count = data;
    if (exchange->is_command || exchange->command->ins != EG_INS_READ_RECORD)
        return;
    if (exchange->command->p2 >> 3 == eg_record_file_info(EG_RECORDS_TRAVEL_CERTIFICATES)->short_id)
        count->certificate_reads++;
    else
        count->record_reads++;
}

static Count cross(const EgRecipe *recipe)
{
    g_autoptr(EgSpecimen) made = eg_test_specimen_new(recipe);
    EgTestSpecimen specimen = eg_test_specimen_save(made);
    Count count = {.least = least_apdus(made, recipe),
                   .certificates = made->document->records[EG_RECORDS_TRAVEL_CERTIFICATES]->len};
    g_autoptr(EgJournal) journal =
        eg_journal_open(eg_test_text("%s/journal.sqlite", specimen.folder), "bench", NULL);
    g_autoptr(EgTestInspection) inspection = eg_test_inspection_new(&specimen);
    inspection->setup.journal = journal;
    inspection->setup.observer = (EgCrossingObserver){.exchange = count_exchange, .data = &count};
    eg_policy_take_terminal(&inspection->policy, inspection->setup.terminal, specimen.at);

    const EgReport *report = eg_test_inspection_run(inspection);
    eg_assert_verdict(report, EG_VERDICT_VALID);
    eg_assert_check(report, EG_CHECK_CHIP_GENUINE, EG_RESULT_PASSED);
    if (recipe->lds2.travel) {
        eg_write_stamp(inspection->crossing, NULL, EG_RECORDS_ENTRIES);
        g_assert_cmpint(report->stamp.status, ==, EG_STAMP_WRITTEN);
    }
    count.apdus = eg_crossing_report(inspection->crossing)->traffic.apdus;
    return count;
}

static const char *least_text(Count count)
{
    return eg_test_text("the bytes allow %zu", count.least);
}

static void measure_reference(const char *name, unsigned target)
{
    EgRecipe recipe = eg_test_recipe(name);
    Count count = cross(&recipe);
    eg_figure(eg_test_text("APDUs, `%s`", name), (double)count.apdus, target, "",
              least_text(count));
}

static void measure_stamp(EgRecipe recipe, unsigned records)
{
    recipe.lds2 = (EgRecipeLds2){.travel = true, .travel_records = records};
    Count count = cross(&recipe);
    eg_figure_beside(
        eg_test_text("APDUs, stamping a chip with %u records", records), (double)count.apdus, "",
        eg_test_text("%s; the records take %zu, and %zu certificates take %zu", least_text(count),
                     count.record_reads, count.certificates, count.certificate_reads));
}

void eg_bench_exchanges(void)
{
    measure_reference("reference-short", 106);
    measure_reference("reference-extended", 18);

    EgRecipe recipe = eg_test_recipe("reference-extended");
    recipe.max_command = recipe.max_response = LDS2_BUFFER;
    Count count = cross(&recipe);
    eg_figure_beside("APDUs, with a buffer of 1,000 bytes", (double)count.apdus, "",
                     least_text(count));
    measure_stamp(recipe, 10);
    measure_stamp(recipe, 250);
}
