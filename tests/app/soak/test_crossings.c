/* Mixed crossings in one process, on equipment that stays open. `-m slow` runs 10,000; `--seed`
 * repeats a run's choices. */
#include "app/write/write.h"
#include "reader/link/readers.h"
#include "reader/sim/chip.h"
#include "tests/rigs/endurance.h"
#include "tests/rigs/meter.h"
#include "tests/rigs/pn532.h"
#include "tests/rigs/queue.h"
#include "tests/support/support.h"

enum {
    FULL_RUN = 10000,
    SHORT_RUN = 60,
    CROSSINGS_TO_AN_UPDATE = 20,
    CROSSINGS_TO_LIBNFC = 25,
    STAMPS_TO_A_PASSPORT = 8,
    USUAL_APDUS = 60,
    WRITING_APDUS = 6,
};

typedef enum {
    CALM,
    REMOVAL,
    READER_FAULT,
    MISHAP_COUNT,
} Mishap;

typedef struct {
    EgTestQueue *queue;
    EgCrossingSetup setup;
    EgTestMeter reader;
    EgTestPn532 *pn532; /* in front of `reader` */
    EgLink *libnfc;

    /* The visitor's chip has `stamps` from the journeys that are over, and at most one more. */
    unsigned stamps;
    bool travelling;

    unsigned crossings;
    unsigned verdicts[EG_VERDICT_VALID + 1];
    unsigned outcomes[EG_STAMP_WRITTEN + 1];
    unsigned mishaps[MISHAP_COUNT];
    unsigned through_libnfc;
} Soak;

static bool one_in(int count)
{
    return g_test_rand_int_range(0, count) == 0;
}

/* Half of those that befall the visitor strike around the write. */
static void arrange(Soak *soak, const EgTestTraveller *traveller, Mishap mishap)
{
    int apdus = (int)traveller->apdus ?: USUAL_APDUS;
    bool late = traveller == soak->queue->visitor && one_in(2);
    unsigned at = (unsigned)g_test_rand_int_range(late ? apdus - WRITING_APDUS : 1, apdus + 1);
    bool after = one_in(2);
    soak->reader.fails_at = mishap == READER_FAULT ? at : 0;
    soak->reader.fails_after = after;
    if (mishap == REMOVAL)
        eg_sim_remove_at(soak->reader.inner, at, after ? EG_REMOVE_AFTER : EG_REMOVE_BEFORE);
}

static void check_visitor(Soak *soak, const EgReport *report, bool disturbed, unsigned before)
{
    unsigned after = eg_test_traveller_stamps(soak->queue->visitor);
    EgStampStatus status = report->stamp.status;
    g_assert_cmpuint(after, <=, soak->stamps + 1);
    if (report->findings->verdict != EG_VERDICT_VALID)
        g_assert_cmpuint(after, ==, before);
    if (status < EG_STAMP_ALREADY_PRESENT) {
        if (!disturbed)
            g_error("The visitor was not stamped: %s", report->stamp.detail);
        return;
    }
    g_assert_cmpuint(after, ==, soak->stamps + 1);
    g_assert_cmpint(status, ==, after > before ? EG_STAMP_WRITTEN : EG_STAMP_ALREADY_PRESENT);
    soak->travelling = one_in(4); /* some present their passport again all the same */
    soak->stamps += !soak->travelling;
}

static void cross(Soak *soak, EgTestTraveller *traveller, EgLink *link, Mishap mishap)
{
    g_assert_true(eg_link_wait(link, 1000, NULL, NULL));
    arrange(soak, traveller, mishap);
    EgCrossingSetup setup = soak->setup;
    setup.link = link;
    setup.printed = &traveller->mrz;
    setup.at = eg_time_now();
    eg_mrz_information(&traveller->mrz, setup.password.text);
    unsigned before = eg_test_traveller_stamps(traveller);

    g_autoptr(EgCrossing) crossing = eg_crossing_new(&setup);
    const EgReport *report = eg_crossing_inspect(crossing);
    eg_write_stamp(crossing, NULL, soak->stamps % 2 ? EG_RECORDS_EXITS : EG_RECORDS_ENTRIES);

    bool disturbed = !eg_link_present(&soak->reader.link);
    EgVerdict verdict = report->findings->verdict;
    if (verdict != traveller->verdict && !(disturbed && verdict == EG_VERDICT_UNREAD))
        g_error("Crossing %u: %s is %s. %s", soak->crossings, traveller->entry->name,
                eg_verdict_name(verdict), eg_report_reason(report));
    if (traveller == soak->queue->visitor)
        check_visitor(soak, report, disturbed, before);
    else
        g_assert_cmpuint(eg_test_traveller_stamps(traveller), ==, before);

    if (!disturbed)
        traveller->apdus = eg_crossing_report(crossing)->traffic.apdus;
    soak->verdicts[verdict]++;
    soak->outcomes[report->stamp.status]++;
    soak->mishaps[disturbed ? mishap : CALM]++;
}

static EgTestTraveller *next_traveller(Soak *soak)
{
    EgTestQueue *queue = soak->queue;
    if (soak->stamps == STAMPS_TO_A_PASSPORT) {
        eg_test_queue_renew(queue);
        soak->stamps = 0;
    }
    if (soak->crossings % CROSSINGS_TO_AN_UPDATE == 0) {
        eg_test_queue_update_store(queue);
        return queue->others->pdata[0];
    }
    soak->travelling |= one_in(4);
    return soak->travelling
               ? queue->visitor
               : queue->others->pdata[g_test_rand_int_range(0, (int)queue->others->len)];
}

/* The PN532 is plugged in for one crossing, so libnfc loses it and must find it again. */
static void cross_next(void *data)
{
    Soak *soak = data;
    soak->crossings++;
    EgTestTraveller *traveller = next_traveller(soak);
    g_autoptr(EgLink) chip = eg_sim_open(traveller->chip, NULL, NULL);
    soak->reader = eg_test_meter(chip);
    if (soak->crossings % CROSSINGS_TO_LIBNFC != 0) {
        cross(soak, traveller, &soak->reader.link,
              one_in(3) ? (one_in(2) ? REMOVAL : READER_FAULT) : CALM);
        return;
    }
    eg_test_pn532_plug(soak->pn532);
    cross(soak, traveller, soak->libnfc, CALM);
    eg_test_pn532_unplug(soak->pn532);
    g_assert_false(eg_link_wait(soak->libnfc, 0, NULL, NULL));
    soak->through_libnfc++;
}

static void tell(const Soak *soak)
{
    for (EgVerdict verdict = 0; verdict <= EG_VERDICT_VALID; verdict++)
        g_test_message("verdict %s: %u", eg_verdict_name(verdict), soak->verdicts[verdict]);
    for (EgStampStatus status = EG_STAMP_FAILED; status <= EG_STAMP_WRITTEN; status++)
        g_test_message("stamp %s: %u", eg_stamp_status_name(status), soak->outcomes[status]);
    g_test_message("%u removals, %u reader faults, %u store updates, %u through libnfc",
                   soak->mishaps[REMOVAL], soak->mishaps[READER_FAULT], soak->queue->updates,
                   soak->through_libnfc);
}

static void test_soak(void)
{
    g_auto(EgTestQueue) queue = eg_test_queue();
    g_autoptr(EgTrust) trust = eg_trust_open(queue.store, NULL, NULL);
    g_autoptr(EgTerminal) terminal = eg_terminal_open(queue.terminal, NULL);
    g_autoptr(EgJournal) journal =
        eg_journal_open(eg_test_text("%s/journal.sqlite", eg_test_scratch()), "soak", NULL);
    EgPolicy policy = eg_policy_default();
    policy.rules.required = EG_CHECK_BIT(EG_CHECK_SIGNER_REVOCATION);
    eg_policy_take_terminal(&policy, terminal, eg_time_now());
    Soak soak = {.queue = &queue,
                 .setup = {.password.kind = EG_PASSWORD_MRZ,
                           .trust = trust,
                           .policy = &policy,
                           .terminal = terminal,
                           .journal = journal}};
    g_autoptr(EgTestPn532) pn532 = eg_test_pn532_new(&soak.reader.link, (EgPn532Options){0});
    eg_test_pn532_unplug(pn532);
    g_autoptr(EgLink) libnfc = eg_reader_open(pn532->reader, NULL);
    soak.pn532 = pn532;
    soak.libnfc = libnfc;

    eg_test_endure(cross_next, &soak, g_test_slow() ? FULL_RUN : SHORT_RUN);
    tell(&soak);
    EgJournalSummary summary;
    g_assert_true(eg_journal_verify(journal, &summary, NULL));
    g_assert_cmpint(summary.entries, >=, soak.crossings);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/soak/crossings", test_soak);
    return eg_test_run();
}
