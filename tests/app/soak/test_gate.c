/* Travellers through a whole gate, with its thread, its socket and an officer's client. `-m slow`
 * runs 2,000. */
#include "app/control/client.h"
#include "tests/rigs/endurance.h"
#include "tests/rigs/lane.h"
#include "tests/rigs/queue.h"
#include "tests/support/support.h"

#include <sqlite3.h>

enum {
    FULL_RUN = 2000,
    SHORT_RUN = 20,
    SQLITE_CACHES = 512 << 10,  /* the journal's usual 2 MB would still be filling at half time */
    CROSSINGS_TO_AN_UPDATE = 8, /* and to a new connection, and a new passport */
};

typedef struct {
    EgTestQueue *queue;
    EgTestLane *rig;
    const char *slot;
    EgClient *officer;
    unsigned crossings;
    unsigned passed, referred, left;
} Gate;

static void on_change(G_GNUC_UNUSED const EgRemoteLane *lane, G_GNUC_UNUSED void *data)
{
}

static const EgRemoteLane *await_officers_turn(const Gate *gate)
{
    const EgRemoteLane *seen = eg_client_lane(gate->officer);
    eg_test_until(seen->awaits_decision && seen->report);
    return seen;
}

static void go_through(Gate *gate, const EgTestTraveller *traveller)
{
    const EgRemoteLane *seen = await_officers_turn(gate);
    bool valid = traveller->verdict == EG_VERDICT_VALID;
    g_assert_cmpstr(json_object_get_string_member(seen->report, "verdict"), ==,
                    eg_verdict_name(traveller->verdict));
    g_assert_cmpint(seen->state, ==, valid ? EG_LANE_BEARER : EG_LANE_REFERRAL);
    eg_client_decide(gate->officer, seen->crossing, valid);
    eg_test_until(gate->rig->view->state == (valid ? EG_LANE_PASS : EG_LANE_REFERRAL) &&
                  gate->rig->view->can_finish);
    gate->passed += valid;
    gate->referred += !valid;
}

/* The document is gone at the moment when the officer says yes. */
static void leave_early(Gate *gate)
{
    const EgRemoteLane *seen = await_officers_turn(gate);
    g_assert_no_errno(unlink(gate->slot));
    eg_client_decide(gate->officer, seen->crossing, true);
    eg_test_lane_await(gate->rig, EG_LANE_RETRY);
    gate->left++;
}

static void cross_next(void *data)
{
    Gate *gate = data;
    EgTestQueue *queue = gate->queue;
    if (gate->crossings++ % CROSSINGS_TO_AN_UPDATE == 0) {
        eg_test_queue_update_store(queue);
        eg_test_queue_renew(queue);
        g_clear_pointer(&gate->officer, eg_client_free);
        gate->officer = eg_client_new(gate->rig->socket, on_change, NULL);
    }
    bool is_visitor = gate->crossings % 2;
    const EgTestTraveller *traveller =
        is_visitor ? queue->visitor
                   : queue->others->pdata[g_test_rand_int_range(0, (int)queue->others->len)];
    unsigned before = eg_test_traveller_stamps(traveller);
    bool leaves = is_visitor && before == 0 && g_test_rand_bit();

    g_assert_no_errno(symlink(traveller->chip, gate->slot));
    eg_lane_scan(gate->rig->lane, traveller->specimen->mrz);
    if (leaves)
        leave_early(gate);
    else
        go_through(gate, traveller);
    g_assert_cmpuint(eg_test_traveller_stamps(traveller), ==, is_visitor && !leaves ? 1 : before);

    eg_lane_finish(gate->rig->lane);
    eg_test_until(eg_client_lane(gate->officer)->state == EG_LANE_WELCOME);
    if (!leaves)
        g_assert_no_errno(unlink(gate->slot));
}

static void test_gate(void)
{
    g_auto(EgTestQueue) queue = eg_test_queue();
    g_autoptr(EgTestLane) rig =
        eg_test_lane_new(EG_PROFILE_GATE, (EgTestSpecimen){.config = queue.config});
    eg_test_lane_set(rig, "trust", "paths", "");
    eg_test_lane_set(rig, "timeouts", "health", "3600"); /* it would open files at any moment */
    eg_test_lane_start(rig);
    Gate gate = {&queue, rig, .slot = eg_test_text("%s/document", rig->reader)};
    eg_test_endure(cross_next, &gate, g_test_slow() ? FULL_RUN : SHORT_RUN);
    g_test_message("%u passed, %u were referred, %u left before their stamp", gate.passed,
                   gate.referred, gate.left);
    eg_client_free(gate.officer);
}

/* Thousands of lines of the lane's log would bury the figures. */
static GLogWriterOutput write_faults(GLogLevelFlags level, const GLogField *fields, size_t count,
                                     void *data)
{
    return level & G_LOG_LEVEL_MESSAGE ? G_LOG_WRITER_HANDLED
                                       : g_log_writer_default(level, fields, count, data);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_log_set_writer_func(write_faults, NULL, NULL);
    sqlite3_soft_heap_limit64(SQLITE_CACHES);
    g_test_add_func("/soak/gate", test_gate);
    return eg_test_run();
}
