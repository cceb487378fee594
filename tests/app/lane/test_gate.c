/* A gate: nothing is written and no door opens before the bearer is confirmed. */
#include "app/journal/entries.h"
#include "tests/rigs/lane.h"
#include "tests/support/support.h"

typedef struct {
    EgTestLane *rig;
    EgTestPeer *officer, *matcher, *door;
    unsigned entries; /* on the chip at first */
} Gate;

static Gate gate_new(const char *specimen)
{
    Gate gate = {.rig = eg_test_lane_new(EG_PROFILE_GATE, eg_test_specimen(specimen))};
    gate.entries = eg_test_lane_records(gate.rig, EG_RECORDS_ENTRIES);
    return gate;
}

static void gate_start(Gate *gate)
{
    eg_test_lane_start(gate->rig);
    g_assert_cmpstr(gate->rig->view->fault_detail, ==, "");
    gate->officer = eg_test_peer_new(gate->rig->socket, "officer");
    gate->matcher = eg_test_peer_new(gate->rig->socket, "matcher");
    gate->door = eg_test_peer_new(gate->rig->socket, "door");
}

static void gate_clear(Gate *gate)
{
    const char *door = eg_test_peer_heard(gate->door);
    g_assert_null(strstr(door, "\"face\""));
    g_assert_null(strstr(door, "reason"));
    g_assert_null(strstr(eg_test_peer_heard(gate->matcher), "surname"));
    eg_test_peer_free(gate->officer);
    eg_test_peer_free(gate->matcher);
    eg_test_peer_free(gate->door);
    eg_test_lane_free(gate->rig);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Gate, gate_clear)

static void expect(Gate *gate, unsigned stamps, unsigned openings)
{
    g_auto(GStrv) parts = g_strsplit(eg_test_peer_heard(gate->door), "\"type\":\"open\"", -1);
    g_assert_cmpuint(g_strv_length(parts) - 1, ==, openings);
    g_assert_cmpuint(eg_test_lane_records(gate->rig, EG_RECORDS_ENTRIES), ==,
                     gate->entries + stamps);
}

static bool note_entry(const EgJournalEntry *entry, void *text, GError **error G_GNUC_UNUSED)
{
    if (g_str_equal(entry->event, EG_EVENT_DECISION))
        g_string_append_printf(text, "%.7s %s%s%s;", entry->subject, entry->result,
                               *entry->detail ? " " : "", entry->detail);
    else
        g_string_append_printf(text, "%s;", entry->event);
    return true;
}

static void expect_journal(const Gate *gate, const char *crossing, const char *expected)
{
    g_autoptr(EgJournal) journal = eg_journal_open_existing(gate->rig->config->journal, NULL);
    g_autoptr(GString) text = g_string_new(NULL);
    g_assert_true(
        eg_journal_each(journal, &(EgJournalFilter){.crossing = crossing}, note_entry, text, NULL));
    g_assert_cmpstr(text->str, ==, expected);
}

static const char *present(Gate *gate, EgLaneState state)
{
    eg_test_lane_present(gate->rig);
    return eg_test_peer_crossing(gate->officer, state);
}

static void test_pass(void)
{
    g_auto(Gate) gate = gate_new("visitor");
    gate_start(&gate);
    const char *first = present(&gate, EG_LANE_BEARER);
    eg_assert_contains(gate.officer->heard->str, "ERIKSSON");
    eg_assert_contains(gate.officer->heard->str, "\"signature\":\"iVBORw0KGgo");
    eg_test_peer_await(gate.matcher, "\"face\":\"iVBORw0KGgo");
    eg_lane_scan(gate.rig->lane, gate.rig->specimen.mrz);
    eg_lane_confirm(gate.rig->lane, true);
    eg_lane_present(gate.rig->lane, eg_catalogue());
    g_assert_cmpint(gate.rig->view->state, ==, EG_LANE_BEARER);
    expect(&gate, 0, 0);

    eg_test_peer_match(gate.matcher, first, true);
    eg_test_peer_await(gate.officer, "\"status\":\"written\"");
    g_assert_cmpstr(eg_test_peer_crossing(gate.officer, EG_LANE_PASS), ==, first);
    eg_assert_contains(gate.officer->heard->str, "\"state\":\"stamping\"");
    expect(&gate, 1, 1);
    expect_journal(&gate, first, "crossing;matcher admitted;intent;outcome;");

    /* A late yes admits nobody, and the same passport is not stamped twice. */
    const char *second = present(&gate, EG_LANE_BEARER);
    g_assert_cmpstr(first, !=, second);
    eg_test_peer_decide(gate.officer, first, true);
    eg_test_peer_await(gate.officer, "\"code\":\"stale\"");
    expect(&gate, 1, 1);
    eg_test_peer_decide(gate.officer, second, true);
    eg_test_peer_decide(gate.officer, second, true);
    eg_test_peer_await(gate.officer, "\"status\":\"already_present\"");
    eg_test_lane_await(gate.rig, EG_LANE_PASS);
    expect(&gate, 1, 2);

    /* Who comes later learns nothing of a traveller who has left. */
    eg_lane_finish(gate.rig->lane);
    g_autoptr(EgTestPeer) late = eg_test_peer_new(gate.rig->socket, "officer");
    eg_test_peer_await(late, "\"state\":\"welcome\"");
    g_assert_null(strstr(late->heard->str, "ERIKSSON"));
}

static void test_bearer_in_doubt(void)
{
    g_auto(Gate) gate = gate_new("visitor");
    gate_start(&gate);
    const char *id = present(&gate, EG_LANE_BEARER);
    eg_test_peer_match(gate.matcher, id, false);
    eg_test_peer_await(gate.officer, "did not confirm");
    eg_test_peer_match(gate.matcher, id, true);
    eg_test_peer_await(gate.matcher, "\"code\":\"stale\"");
    eg_test_peer_decide(gate.officer, id, false);
    eg_test_until(gate.rig->view->can_finish);
    g_assert_cmpint(gate.rig->view->state, ==, EG_LANE_REFERRAL);
    expect_journal(&gate, id, "crossing;matcher refused;officer refused;");

    gate.rig->config->timeouts.bearer = 1;
    id = present(&gate, EG_LANE_BEARER);
    JsonObject *state = eg_test_peer_await(gate.officer, "Nobody confirmed");
    g_assert_false(json_object_get_boolean_member(state, "override"));
    expect(&gate, 0, 0);
    eg_test_peer_decide(gate.officer, id, true);
    eg_test_lane_await(gate.rig, EG_LANE_PASS);
    expect(&gate, 1, 1);
}

static void test_override(void)
{
    g_auto(Gate) gate = gate_new("forged-stamp");
    gate_start(&gate);
    const char *id = present(&gate, EG_LANE_REFERRAL);
    eg_assert_contains(gate.officer->heard->str, "\"override\":true");
    g_assert_null(strstr(eg_test_peer_heard(gate.matcher), "\"face\""));
    eg_lane_finish(gate.rig->lane);
    eg_lane_scan(gate.rig->lane, gate.rig->specimen.mrz);
    eg_test_peer_match(gate.matcher, id, true);
    eg_test_peer_await(gate.matcher, "\"code\":\"stale\"");
    g_assert_cmpint(gate.rig->view->state, ==, EG_LANE_REFERRAL);
    expect(&gate, 0, 0);

    eg_test_peer_decide(gate.officer, id, true);
    eg_test_lane_await(gate.rig, EG_LANE_PASS);
    expect(&gate, 0, 1);
    expect_journal(&gate, id, "crossing;officer admitted override;");

    gate.rig->config->timeouts.officer = 1;
    id = present(&gate, EG_LANE_REFERRAL);
    eg_test_lane_await(gate.rig, EG_LANE_WELCOME);
    eg_test_peer_decide(gate.officer, id, true);
    eg_test_peer_await(gate.officer, "\"code\":\"stale\"");
    expect(&gate, 0, 1);
}

static void test_policy_and_direction(void)
{
    g_auto(Gate) gate = gate_new("ordinary");
    eg_test_lane_set(gate.rig, "policy", "visa_nationalities", "*");
    gate_start(&gate);
    const char *id = present(&gate, EG_LANE_REFERRAL);
    eg_test_peer_decide(gate.officer, id, false);
    eg_test_until(gate.rig->view->can_finish);

    gate.rig->config->direction = EG_RECORDS_EXITS;
    eg_test_peer_decide(gate.officer, present(&gate, EG_LANE_BEARER), true);
    eg_test_peer_await(gate.officer, "\"status\":\"no_lds2\"");
    eg_test_lane_await(gate.rig, EG_LANE_PASS);
    g_assert_false(gate.rig->states_seen & 1U << EG_LANE_STAMPING);
    expect(&gate, 0, 1);
}

static void test_stamp_fails(void)
{
    g_auto(Gate) gate = gate_new("visitor");
    g_clear_pointer(&gate.rig->config->terminal, g_free);
    gate_start(&gate);
    eg_test_peer_decide(gate.officer, present(&gate, EG_LANE_BEARER), true);
    JsonObject *state = eg_test_peer_await(gate.officer, "\"state\":\"referral\"");
    g_assert_true(json_object_get_boolean_member(state, "override"));
    expect(&gate, 0, 0);
}

static void test_taken_away_before_the_stamp(void)
{
    g_auto(Gate) gate = gate_new("visitor");
    gate_start(&gate);
    const char *first = present(&gate, EG_LANE_BEARER);
    eg_test_lane_take_away(gate.rig);
    eg_test_peer_decide(gate.officer, first, true);
    eg_test_lane_await(gate.rig, EG_LANE_RETRY);
    g_assert_cmpint(gate.rig->view->retry, ==, EG_RETRY_CHIP_GONE);
    eg_test_peer_await(gate.officer, "\"state\":\"retry\"");

    eg_test_lane_lay_down(gate.rig);
    const char *second = eg_test_peer_crossing(gate.officer, EG_LANE_BEARER);
    g_assert_cmpstr(first, !=, second);
    expect(&gate, 0, 0);
    eg_test_peer_decide(gate.officer, second, true);
    eg_test_peer_await(gate.officer, "\"type\":\"accepted\"");

    /* A lane that is stopped finishes its write first. */
    g_clear_pointer(&gate.rig->lane, eg_lane_free);
    g_assert_cmpuint(eg_test_lane_records(gate.rig, EG_RECORDS_ENTRIES), ==, gate.entries + 1);
    g_assert_false(g_file_test(gate.rig->socket, G_FILE_TEST_EXISTS));
}

static void test_retries(void)
{
    g_auto(Gate) gate = gate_new("pulled-away");
    gate_start(&gate);
    EgTestLane *rig = gate.rig;
    eg_lane_scan(rig->lane, "P<UTO");
    g_assert_cmpint(rig->view->state, ==, EG_LANE_RETRY);
    g_assert_cmpint(rig->view->retry, ==, EG_RETRY_BAD_SCAN);

    rig->config->timeouts.chip = 1;
    g_assert_true(eg_lane_type_key(rig->lane, "X1234567", "1980-01-01", "2040-01-01", NULL));
    eg_test_lane_await(rig, EG_LANE_RETRY);
    g_assert_cmpint(rig->view->retry, ==, EG_RETRY_NO_CHIP);
    rig->config->timeouts.chip = 600;
    eg_test_lane_lay_down(rig);
    eg_test_until(rig->view->retry == EG_RETRY_WRONG_KEY);

    eg_test_lane_present(rig);
    eg_test_until(rig->view->retry == EG_RETRY_CHIP_GONE);
    eg_test_lane_lay_down(rig);
    eg_test_lane_await(rig, EG_LANE_REFERRAL);
    expect(&gate, 0, 0);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/gate/pass", test_pass);
    g_test_add_func("/gate/bearer-in-doubt", test_bearer_in_doubt);
    g_test_add_func("/gate/override", test_override);
    g_test_add_func("/gate/policy-and-direction", test_policy_and_direction);
    g_test_add_func("/gate/stamp-fails", test_stamp_fails);
    g_test_add_func("/gate/taken-away-before-the-stamp", test_taken_away_before_the_stamp);
    g_test_add_func("/gate/retries", test_retries);
    return eg_test_run();
}
