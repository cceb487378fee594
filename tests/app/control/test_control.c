/* The control socket: its grammar, who is let in, and clients that misbehave. */
#include "app/control/mirror.h"
#include "reader/base/file.h"
#include "tests/rigs/lane.h"
#include "tests/support/support.h"

#include <sys/socket.h>
#include <sys/stat.h>

#define ID "\"crossing\":\"0b9e3c1e-6a51-4b0c-9d58-3f1f6f2a7c11\""

static EgTestLane *gate_new(void)
{
    static EgTestSpecimen specimen;
    if (!specimen.folder)
        specimen = eg_test_specimen("ordinary");
    return eg_test_lane_new(EG_PROFILE_GATE, specimen);
}

static void test_requests(void)
{
    EgRequest request;
    g_assert_true(eg_request_parse(
        eg_span_text(" {\"type\": \"decision\", " ID
                     ", \"admit\": true, \"reason\": \"a\\n\\ud83d\\ude00\", \"later\": 1.5e3}\r"),
        &request, NULL));
    g_assert_true(request.type == EG_REQUEST_DECISION && request.yes);
    g_assert_cmpstr(request.reason, ==, "a 😀");

    const char *const refused[] = {
        "",
        "yes",
        "[]",
        "{}",
        "{'type':'hello'}",
        "\xFF",
        "{\"type\":\"hello\",\"version\":1,\"role\":\"king\"}",
        "{\"type\":\"hello\",\"version\":\"1\",\"role\":\"door\"}",
        "{\"type\":\"match\"," ID "}",
        "{\"type\":\"match\"," ID ",\"match\":\"false\"}",
        "{\"type\":\"match\"," ID ",\"match\":1}",
        "{\"type\":\"match\"," ID ",\"match\":false,\"match\":true}",
        "{\"type\":\"match\"," ID ",\"match\":true}{}",
        "{\"type\":\"match\"," ID ",\"match\":true,\"x\":[1]}",
        "{\"type\":\"match\"," ID ",\"match\":true,\"x\":\"\\ud83d\"}",
        "{\"type\":\"match\",\"crossing\":\"\",\"match\":true}",
        eg_test_text("{\"type\":\"match\"," ID ",\"match\":true,\"reason\":\"%0201d\"}", 0),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_false(eg_request_parse(eg_span_text(refused[i]), &request, &error));
        g_assert_nonnull(error);
    }
}

static void test_lines_of_a_lane(void)
{
    g_autofree char *deep = g_strnfill(100000, '[');
    const char *const garbled[] = {"",        "SSH-2.0", "[]", "{\"a\":\"\\ud83d\"}", "{\"a\":\"\\",
                                   "{'a':1}", deep};
    EgMirror mirror;
    eg_mirror_init(&mirror, "lane");
    for (size_t i = 0; i < G_N_ELEMENTS(garbled); i++)
        g_assert_cmpint(eg_mirror_take(&mirror, eg_span_text(garbled[i])), ==, EG_MIRROR_GARBLED);
    g_assert_cmpint(eg_mirror_take(&mirror, eg_span_text("{\"type\":\"of a later release\"}")), ==,
                    EG_MIRROR_QUIET);
    g_assert_cmpint(
        eg_mirror_take(&mirror,
                       eg_span_text("{\"type\":\"state\",\"state\":7,\"warnings\":[1,{}]}")),
        ==, EG_MIRROR_CHANGED);
    g_assert_cmpint(mirror.lane.state, ==, EG_LANE_OUT_OF_SERVICE);
    eg_mirror_clear(&mirror);
}

static void expect_dismissal(EgTestLane *rig, const char *role, const char *bytes, const char *code)
{
    g_autoptr(EgTestPeer) peer = eg_test_peer_new(rig->socket, role);
    eg_test_peer_send(peer, bytes);
    eg_test_peer_await(peer, eg_test_text("\"code\":\"%s\"", code));
    eg_test_until(eg_test_peer_heard(peer) && peer->closed);
    if (!role)
        g_assert_null(strstr(peer->heard->str, "\"state\""));
}

static void test_bad_clients(void)
{
    g_autoptr(EgTestLane) rig = gate_new();
    eg_test_lane_set(rig, "control", "airline", eg_test_text("%u @%u", getuid() + 1, 61234));
    eg_test_lane_set(rig, "control", "door", eg_test_text("@%u", getgid()));
    eg_test_lane_start(rig);
    g_autoptr(EgTestPeer) silent = eg_test_peer_new(rig->socket, NULL);
    g_autoptr(EgTestPeer) officer = eg_test_peer_new(rig->socket, "officer");
    eg_test_lane_present(rig);
    const char *id = eg_test_peer_crossing(officer, EG_LANE_BEARER);
    const char *yes =
        eg_test_text("{\"type\":\"decision\",\"crossing\":\"%s\",\"admit\":true}\n", id);

    expect_dismissal(rig, NULL, yes, "malformed");
    expect_dismissal(rig, NULL, "{\"type\":\"hello\",\"version\":2,\"role\":\"door\"}\n",
                     "version");
    expect_dismissal(rig, NULL, "{\"type\":\"hello\",\"version\":1,\"role\":\"airline\"}\n",
                     "forbidden");
    expect_dismissal(rig, "door", "{\"type\":\"hello\",\"version\":1,\"role\":\"officer\"}\n",
                     "malformed");
    expect_dismissal(rig, "door", yes, "forbidden");
    expect_dismissal(rig, "matcher", yes, "forbidden");
    expect_dismissal(rig, "officer", eg_test_text("garbage\n%s", yes), "malformed");
    expect_dismissal(rig, "officer", eg_test_text("%5000s%s", "", yes), "malformed");

    /* One that sends and never reads. */
    g_autoptr(EgTestPeer) deaf = eg_test_peer_new(rig->socket, "officer");
    const char *stale = "{\"type\":\"decision\"," ID ",\"admit\":true}\n";
    for (gint64 deadline = 0;
         send(deaf->fd, stale, strlen(stale), MSG_DONTWAIT | MSG_NOSIGNAL) > 0 ||
         errno == EAGAIN;) {
        g_assert_true(eg_test_turn(&deadline));
        eg_test_peer_heard(officer);
    }
    g_assert_cmpint(rig->view->state, ==, EG_LANE_BEARER);

    /* A line may come in pieces. */
    eg_test_peer_send(officer, eg_test_text("%.20s", yes));
    eg_test_turn(&(gint64){0});
    eg_test_peer_send(officer, yes + 20);
    eg_test_lane_await(rig, EG_LANE_PASS);
    eg_test_peer_await(silent, "No hello came");
}

static void test_too_many(void)
{
    g_autoptr(EgTestLane) rig = gate_new();
    eg_test_lane_start(rig);
    g_autoptr(GPtrArray) doors = g_ptr_array_new_with_free_func((GDestroyNotify)eg_test_peer_free);
    while (doors->len < 16)
        g_ptr_array_add(doors, eg_test_peer_new(rig->socket, "door"));
    expect_dismissal(rig, NULL, "", "busy");
}

static void expect_no_lane(const EgTestLane *rig, const char *cause)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(eg_lane_new(rig->config, (EgLaneObserver){0}, &error));
    eg_assert_contains(error->message, cause);
}

static void test_socket_file(void)
{
    g_autoptr(EgTestLane) rig = gate_new();
    g_assert_true(eg_file_save(rig->socket, eg_span_text("mine"), NULL));
    expect_no_lane(rig, "is no socket");
    eg_file_remove_tree(rig->socket);
    g_assert_no_errno(mknod(rig->socket, S_IFSOCK | 0600, 0)); /* as a crash leaves it */
    eg_test_lane_start(rig);
    struct stat status;
    g_assert_no_errno(stat(rig->socket, &status));
    g_assert_cmphex(status.st_mode & 0777, ==, 0660);
    expect_no_lane(rig, "Another lane");

    g_autoptr(EgTestLane) other = gate_new();
    eg_test_lane_set(other, "control", "socket", eg_test_text("%s%0200d", other->socket, 0));
    expect_no_lane(other, "too long");
    eg_test_lane_set(other, "control", "group", "no-such-group");
    expect_no_lane(other, "the group \"no-such-group\"");
    eg_test_lane_set(other, "control", "door", "no-such-user");
    expect_no_lane(other, "the user \"no-such-user\"");
    eg_test_lane_set(other, "lane", "profile", "none");
    expect_no_lane(other, "needs a profile");
}

static void count_change(const EgRemoteLane *lane G_GNUC_UNUSED, void *changes)
{
    ++*(unsigned *)changes;
}

static void test_officers_client(void)
{
    g_autoptr(EgTestLane) rig = gate_new();
    unsigned changes = 0;
    g_autoptr(EgClient) client = eg_client_new(rig->socket, count_change, &changes);
    const EgRemoteLane *lane = eg_client_lane(client);
    eg_test_until(*lane->problem);
    g_assert_cmpuint(changes, ==, 1);
    eg_assert_contains(lane->problem, "Cannot reach");
    eg_test_lane_start(rig);
    eg_test_lane_present(rig);
    eg_test_until(lane->awaits_decision);
    g_assert_cmpstr(lane->name, ==, "Lane 1");
    g_assert_cmpint(lane->profile, ==, EG_PROFILE_GATE);
    g_assert_cmpstr(json_object_get_string_member(lane->report, "verdict"), ==, "valid");
    g_assert_true(eg_span_starts_with(eg_span(lane->face), eg_span_text("\x89PNG")));
    eg_assert_contains(lane->warnings[0], "No door");

    eg_client_decide(client, "0b9e3c1e-6a51-4b0c-9d58-3f1f6f2a7c11", true);
    eg_test_until(*lane->problem);
    eg_client_decide(client, lane->crossing, true);
    eg_test_until(lane->state == EG_LANE_PASS);
    g_assert_nonnull(lane->face);
    eg_lane_finish(rig->lane);
    eg_test_until(lane->state == EG_LANE_WELCOME);
    g_assert_true(!lane->report && !lane->face && !lane->signature);
    g_clear_pointer(&rig->lane, eg_lane_free);
    eg_test_until(!lane->connected);
}

static void test_example_client(void)
{
    g_autoptr(EgTestLane) rig = gate_new();
    eg_test_lane_start(rig);
    g_autoptr(GSubprocess) matcher =
        g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_SILENCE | G_SUBPROCESS_FLAGS_STDERR_SILENCE,
                         NULL, "python3", eg_test_source("packaging/examples/client.py"),
                         rig->socket, "matcher", "grep", "-q", "IHDR", NULL);
    eg_test_lane_present(rig);
    eg_test_lane_await(rig, EG_LANE_PASS);
    g_clear_pointer(&rig->lane, eg_lane_free);
    g_assert_true(g_subprocess_wait(matcher, NULL, NULL));
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/control/requests", test_requests);
    g_test_add_func("/control/lines-of-a-lane", test_lines_of_a_lane);
    g_test_add_func("/control/bad-clients", test_bad_clients);
    g_test_add_func("/control/too-many", test_too_many);
    g_test_add_func("/control/socket-file", test_socket_file);
    g_test_add_func("/control/officers-client", test_officers_client);
    g_test_add_func("/control/example-client", test_example_client);
    return eg_test_run();
}
