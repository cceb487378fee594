#include "tests/rigs/lane.h"

#include "app/config/keys.h"
#include "reader/folder/folder.h"
#include "tests/support/support.h"

#include <sys/socket.h>
#include <sys/un.h>

bool eg_test_turn(gint64 *deadline)
{
    if (!*deadline)
        *deadline = g_get_monotonic_time() + G_TIME_SPAN_MINUTE;
    if (!g_main_context_iteration(NULL, FALSE))
        g_usleep(5 * G_TIME_SPAN_MILLISECOND);
    return g_get_monotonic_time() < *deadline;
}

void eg_test_lane_set(EgTestLane *rig, const char *group, const char *key, const char *value)
{
    g_autoptr(GError) error = NULL;
    eg_key_set(eg_key_find(group, key), rig->config, value, NULL, &error);
    g_assert_no_error(error);
}

EgTestLane *eg_test_lane_new(EgProfile profile, EgTestSpecimen specimen)
{
    EgTestLane *rig = g_new0(EgTestLane, 1);
    rig->specimen = specimen;
    rig->reader = eg_test_scratch();
    rig->socket = eg_test_text("%s/control", eg_test_scratch());
    EgSpan own = eg_test_file(specimen.config);
    const char *text =
        eg_test_text("%.*s\n[lane]\nprofile = %s\nname = Lane 1\n[timeouts]\nhealth = 1\nresult = "
                     "600\nbearer = 600\n"
                     "idle = 600\nchip = 600\n[journal]\nmin_free_space = 0\n",
                     (int)own.size, (const char *)own.data, eg_profile_name(profile));
    g_autoptr(GError) error = NULL;
    rig->config = eg_config_parse(eg_span_text(text), specimen.config, &error);
    g_assert_no_error(error);
    eg_test_lane_set(rig, "lane", "reader", eg_test_text("sim:%s/document", rig->reader));
    eg_test_lane_set(rig, "control", "socket", rig->socket);
    for (EgRole role = 0; role < EG_ROLE_COUNT; role++)
        eg_test_lane_set(rig, "control", eg_role_name(role), eg_test_text("%u", getuid()));
    return rig;
}

static void on_change(const EgLaneView *view, void *data)
{
    EgTestLane *rig = data;
    rig->states_seen |= 1U << view->state;
    g_assert_true(!view->report || rig->config->profile != EG_PROFILE_GATE);
}

static void on_exchange(const EgLaneExchange *exchange, void *data)
{
    EgTestLane *rig = data;
    g_assert_cmpstr(exchange->hex, !=, "");
    rig->exchanges++;
}

void eg_test_lane_start(EgTestLane *rig)
{
    g_autoptr(GError) error = NULL;
    rig->lane = eg_lane_new(rig->config, (EgLaneObserver){on_change, on_exchange, rig}, &error);
    g_assert_no_error(error);
    rig->view = eg_lane_view(rig->lane);
    eg_test_until(rig->view->fault != EG_FAULT_STARTING);
}

void eg_test_lane_free(EgTestLane *rig)
{
    eg_lane_free(rig->lane);
    eg_config_free(rig->config);
    g_free(rig);
}

/* The new link is made while the old one is there, so the two never share an inode. */
void eg_test_lane_lay_down(EgTestLane *rig)
{
    const char *coming = eg_test_text("%s/coming", rig->reader);
    g_assert_no_errno(symlink(rig->specimen.chip, coming));
    g_assert_no_errno(rename(coming, eg_test_text("%s/document", rig->reader)));
}

void eg_test_lane_take_away(EgTestLane *rig)
{
    g_assert_no_errno(unlink(eg_test_text("%s/document", rig->reader)));
}

void eg_test_lane_present(EgTestLane *rig)
{
    eg_test_lane_lay_down(rig);
    eg_lane_scan(rig->lane, rig->specimen.mrz);
    g_assert_cmpint(rig->view->state, ==, EG_LANE_WAITING);
}

unsigned eg_test_lane_records(const EgTestLane *rig, EgRecordFile file)
{
    g_autoptr(EgDocument) document = eg_folder_load(rig->specimen.chip, NULL);
    g_assert_nonnull(document);
    return document->records[file]->len;
}

EgTestPeer *eg_test_peer_new(const char *socket_path, const char *role)
{
    EgTestPeer *peer = g_new0(EgTestPeer, 1);
    peer->heard = g_string_new(NULL);
    peer->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    g_assert_true(peer->fd >= 0);
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    g_strlcpy(address.sun_path, socket_path, sizeof address.sun_path);
    g_assert_no_errno(connect(peer->fd, (struct sockaddr *)&address, sizeof address));
    if (role) {
        eg_test_peer_send(
            peer, eg_test_text("{\"type\":\"hello\",\"version\":1,\"role\":\"%s\"}\n", role));
        eg_test_peer_await(peer, "\"type\":\"welcome\"");
    }
    return peer;
}

void eg_test_peer_free(EgTestPeer *peer)
{
    close(peer->fd);
    g_string_free(peer->heard, TRUE);
    g_free(peer);
}

void eg_test_peer_send(EgTestPeer *peer, const char *bytes)
{
    g_assert_cmpint(send(peer->fd, bytes, strlen(bytes), MSG_NOSIGNAL), ==, (ssize_t)strlen(bytes));
}

const char *eg_test_peer_heard(EgTestPeer *peer)
{
    char bytes[65536];
    ssize_t got = 0;
    while ((got = recv(peer->fd, bytes, sizeof bytes, MSG_DONTWAIT)) > 0)
        g_string_append_len(peer->heard, bytes, got);
    peer->closed = got == 0 || errno != EAGAIN;
    return peer->heard->str;
}

static const char *end_of_line_with(EgTestPeer *peer, const char *part)
{
    const char *found = strstr(eg_test_peer_heard(peer) + peer->taken, part);
    return found ? strchr(found, '\n') : NULL;
}

JsonObject *eg_test_peer_await(EgTestPeer *peer, const char *part)
{
    const char *end = NULL;
    for (gint64 deadline = 0; !(end = end_of_line_with(peer, part));) {
        if (peer->closed || !eg_test_turn(&deadline))
            g_error("%s never came, but: %.2000s", part, peer->heard->str + peer->taken);
    }
    const char *start = end;
    while (start > peer->heard->str && start[-1] != '\n')
        start--;
    peer->taken = (size_t)(end + 1 - peer->heard->str);
    return eg_test_json((EgSpan){(const uint8_t *)start, (size_t)(end - start)});
}

const char *eg_test_peer_crossing(EgTestPeer *peer, EgLaneState state)
{
    const char *part = eg_test_text("\"state\":\"%s\"", eg_lane_state_name(state));
    return json_object_get_string_member(eg_test_peer_await(peer, part), "crossing");
}

static void answer(EgTestPeer *peer, const char *type, const char *crossing, const char *flag,
                   bool yes)
{
    eg_test_peer_send(peer, eg_test_text("{\"type\":\"%s\",\"crossing\":\"%s\",\"%s\":%s}\n", type,
                                         crossing, flag, yes ? "true" : "false"));
}

void eg_test_peer_decide(EgTestPeer *peer, const char *crossing, bool admit)
{
    answer(peer, "decision", crossing, "admit", admit);
}

void eg_test_peer_match(EgTestPeer *peer, const char *crossing, bool match)
{
    answer(peer, "match", crossing, "match", match);
}
