/* The profiles that have no officer: check-in and the demo. */
#include "app/lane/passenger.h"
#include "tests/rigs/lane.h"
#include "tests/support/support.h"

static EgMrz mrz_of(const char *characters)
{
    EgMrz mrz;
    g_assert_true(eg_mrz_parse(eg_span_text(characters), eg_date_start((EgDate){2012, 1, 1}), &mrz,
                               NULL, NULL));
    return mrz;
}

static void test_docs_line(void)
{
    static const char *const rows[][2] = {
        {"P<UTOERIKSSON<<ANNA<MARIA<<<<<<<<<<<<<<<<<<<L898902C36UTO7408122F1204159ZE184226B<<<<<10",
         "SSR DOCS YY HK1/P/UTO/L898902C3/UTO/12AUG74/F/15APR12/ERIKSSON/ANNA/MARIA"},
        {"IDD<<T220001293<<<<<<<<<<<<<<<6408125<2010315D<<<<<<<<<<<<<4VON<MUSTER<<A<B<C<<<<<<<<<<<<"
         "<",
         "SSR DOCS YY HK1/I/DEU/T22000129/DEU/12AUG64/X/31OCT20/VON MUSTER/A/B C"},
        {"P<UTOSPECIMEN<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<L898902C36UTO74<<<<1M1204159<<<<<<<<<<<<<<00",
         "SSR DOCS YY HK1/P/UTO/L898902C3/UTO//M/15APR12/SPECIMEN/"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        EgMrz mrz = mrz_of(rows[i][0]);
        g_autofree char *line = eg_passenger_docs(&mrz, "YY");
        g_assert_cmpstr(line, ==, rows[i][1]);
    }
}

static void test_expiry_warning(void)
{
    EgMrz mrz = {.expiry_date = {2027, 2, 28}};
    g_assert_false(eg_passenger_expires_soon(&mrz, (EgDate){2026, 8, 31}, 6));
    g_assert_true(eg_passenger_expires_soon(&mrz, (EgDate){2026, 9, 1}, 6));
    g_assert_false(eg_passenger_expires_soon(&mrz, (EgDate){2027, 2, 28}, 0));
    g_assert_false(eg_passenger_expires_soon(&(EgMrz){0}, (EgDate){2026, 9, 1}, 6));
}

static void confirm(EgTestLane *rig, bool right, EgLaneState then)
{
    eg_test_lane_present(rig);
    eg_test_lane_await(rig, EG_LANE_CONFIRM);
    g_assert_cmpstr(eg_report_mrz(rig->view->report)->surname, ==, "ERIKSSON");
    eg_lane_confirm(rig->lane, right);
    g_assert_cmpint(rig->view->state, ==, then);
    g_assert_cmpint(rig->view->report != NULL, ==, then == EG_LANE_PASS);
}

static void test_checkin(void)
{
    g_autoptr(EgTestLane) rig = eg_test_lane_new(EG_PROFILE_CHECKIN, eg_test_specimen("visitor"));
    eg_test_lane_set(rig, "checkin", "expiry_warning", "120");
    eg_test_lane_set(rig, "checkin", "carrier", "XX");
    unsigned entries = eg_test_lane_records(rig, EG_RECORDS_ENTRIES);
    eg_test_lane_start(rig);
    confirm(rig, true, EG_LANE_REFERRAL); /* the airline is not there */

    g_autoptr(EgTestPeer) airline = eg_test_peer_new(rig->socket, "airline");
    g_autoptr(EgTestPeer) door = eg_test_peer_new(rig->socket, "door");
    confirm(rig, false, EG_LANE_REFERRAL);
    g_assert_null(strstr(eg_test_peer_heard(airline), "ERIKSSON"));
    confirm(rig, true, EG_LANE_PASS);
    g_assert_true(rig->view->expires_soon);
    JsonObject *passenger = eg_test_peer_await(airline, "\"type\":\"passenger\"");
    eg_assert_contains(json_object_get_string_member(passenger, "ssr_docs"),
                       "SSR DOCS XX HK1/P/UTO/L898902C3/UTO/12AUG74/F/");
    g_assert_cmpstr(json_object_get_string_member(
                        json_object_get_object_member(passenger, "document"), "birth_date"),
                    ==, "1974-08-12");
    g_assert_true(json_object_get_boolean_member(passenger, "expires_soon"));

    eg_lane_finish(rig->lane);
    g_assert_null(rig->view->report);
    g_assert_null(strstr(eg_test_peer_heard(door), "\"open\""));
    g_assert_cmpuint(eg_test_lane_records(rig, EG_RECORDS_ENTRIES), ==, entries);
    g_assert_false(g_file_test(rig->config->journal, G_FILE_TEST_EXISTS));
}

static void test_checkin_refers(void)
{
    g_autoptr(EgTestLane) rig = eg_test_lane_new(EG_PROFILE_CHECKIN, eg_test_specimen("id-card"));
    eg_test_lane_set(rig, "policy", "document_codes", "P");
    eg_test_lane_set(rig, "timeouts", "result", "1");
    eg_test_lane_start(rig);
    g_autoptr(EgTestPeer) officer = eg_test_peer_new(rig->socket, "officer");
    eg_test_lane_lay_down(rig);
    g_assert_false(eg_lane_type_can(rig->lane, "12", NULL));
    g_assert_false(eg_lane_type_key(rig->lane, "A1", "soon", "300101", NULL));
    g_assert_cmpint(rig->view->state, ==, EG_LANE_WELCOME);
    g_assert_true(eg_lane_type_can(rig->lane, "123 456", NULL));
    JsonObject *state = eg_test_peer_await(officer, "\"state\":\"referral\"");
    eg_assert_contains(json_object_get_string_member(state, "reason"), "does not take documents");
    g_assert_false(json_object_get_boolean_member(state, "awaits_decision"));
    eg_test_lane_await(rig, EG_LANE_WELCOME);

    eg_test_lane_set(rig, "timeouts", "extensions", "1");
    eg_lane_begin(rig->lane);
    g_assert_true(rig->view->can_extend);
    g_assert_false(rig->view->time_is_short);
    eg_test_lane_set(rig, "timeouts", "idle", "1");
    eg_lane_more_time(rig->lane);
    g_assert_true(rig->view->time_is_short);
    g_assert_false(rig->view->can_extend);
    g_assert_cmpuint(rig->view->seconds_left, ==, 1);
    eg_test_lane_await(rig, EG_LANE_WELCOME);
}

static void show(EgTestLane *rig, const char *name, EgLaneState state)
{
    const EgCatalogueEntry *entry = eg_catalogue_find(name, NULL);
    eg_lane_present(rig->lane, entry);
    eg_test_lane_await(rig, state);
    g_assert_true(rig->view->specimen == entry);
}

static void test_demo(void)
{
    g_autoptr(EgTestLane) rig = eg_test_lane_new(EG_PROFILE_DEMO, eg_test_specimen("visitor"));
    unsigned entries = eg_test_lane_records(rig, EG_RECORDS_ENTRIES);
    eg_test_lane_start(rig);
    g_autoptr(EgTestPeer) officer = eg_test_peer_new(rig->socket, "officer");
    g_autoptr(EgTestPeer) door = eg_test_peer_new(rig->socket, "door");
    for (int visitor = 0; visitor < 2; visitor++) {
        show(rig, "visitor", EG_LANE_PASS);
        g_assert_cmpint(rig->view->report->stamp.status, ==, EG_STAMP_WRITTEN);
    }
    g_assert_cmpuint(rig->exchanges, ==, 4 * rig->view->report->traffic.apdus);
    show(rig, "changed-name", EG_LANE_REFERRAL);
    g_assert_cmpint(rig->view->report->findings->verdict, ==, EG_VERDICT_INVALID);
    show(rig, "pulled-away", EG_LANE_RETRY);

    /* A visitor's own: valid, with LDS2, and with terminal credentials in the configuration. */
    g_assert_true(rig->view->reader_ready);
    eg_test_lane_present(rig);
    eg_test_lane_await(rig, EG_LANE_PASS);
    g_assert_null(rig->view->specimen);
    g_assert_cmpint(rig->view->report->stamp.status, ==, EG_STAMP_NOT_ASKED);
    g_assert_cmpuint(eg_test_lane_records(rig, EG_RECORDS_ENTRIES), ==, entries);
    g_assert_false(g_file_test(rig->config->journal, G_FILE_TEST_EXISTS));
    g_assert_null(strstr(eg_test_peer_heard(officer), "ERIKSSON"));
    g_assert_null(strstr(eg_test_peer_heard(door), "\"open\""));
}

static void test_demo_without_reader(void)
{
    g_autoptr(EgTestLane) rig = eg_test_lane_new(EG_PROFILE_DEMO, eg_test_specimen("old-bac"));
    eg_test_lane_set(rig, "lane", "reader", eg_test_text("sim:%s/missing/document", rig->reader));
    eg_test_lane_start(rig);
    g_assert_cmpint(rig->view->state, ==, EG_LANE_WELCOME);
    g_assert_false(rig->view->reader_ready);
    eg_lane_scan(rig->lane, rig->specimen.mrz);
    eg_test_lane_await(rig, EG_LANE_RETRY);
    show(rig, "ordinary", EG_LANE_READING);
    eg_lane_finish(rig->lane);
    g_assert_cmpint(rig->view->state, ==, EG_LANE_WELCOME);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/checkin/docs-line", test_docs_line);
    g_test_add_func("/checkin/expiry-warning", test_expiry_warning);
    g_test_add_func("/checkin/passenger", test_checkin);
    g_test_add_func("/checkin/referral-and-time", test_checkin_refers);
    g_test_add_func("/demo/specimens-and-own", test_demo);
    g_test_add_func("/demo/without-reader", test_demo_without_reader);
    return eg_test_run();
}
