/* A lane over months: faults and recovery, the scanner, the log, the metrics and the watchdog. */
#include "reader/base/file.h"
#include "reader/sim/chip.h"
#include "tests/rigs/lane.h"
#include "tests/rigs/pn532.h"
#include "tests/support/support.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

static GString *logged;
static GMutex log_lock;

static GLogWriterOutput keep_log(GLogLevelFlags level, const GLogField *fields, gsize count,
                                 void *data)
{
    if (!(level & G_LOG_LEVEL_MESSAGE))
        return g_log_writer_default(level, fields, count, data);
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&log_lock);
    for (gsize i = 0; i < count; i++)
        g_string_append_printf(logged, "%s=%s ", fields[i].key, (const char *)fields[i].value);
    return G_LOG_WRITER_HANDLED;
}

static bool was_logged(const char *part)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&log_lock);
    return strstr(logged->str, part);
}

static bool file_has(const char *path, const char *part)
{
    g_autofree char *text = NULL;
    return g_file_get_contents(path, &text, NULL, NULL) && strstr(text, part);
}

static void move(const char *path, const char *from, const char *to)
{
    g_assert_no_errno(rename(eg_test_text("%s%s", path, from), eg_test_text("%s%s", path, to)));
}

static void lose_and_regain(EgTestLane *rig, const char *path, EgFault fault)
{
    move(path, "", ".away");
    eg_test_until(rig->view->fault == fault);
    g_assert_cmpint(rig->view->state, ==, EG_LANE_OUT_OF_SERVICE);
    g_assert_cmpstr(rig->view->fault_detail, !=, "");
    eg_lane_scan(rig->lane, rig->specimen.mrz);
    g_assert_cmpint(rig->view->state, ==, EG_LANE_OUT_OF_SERVICE);
    move(path, ".away", "");
    eg_test_lane_await(rig, EG_LANE_WELCOME);
}

static void test_faults(void)
{
    g_autoptr(EgTestLane) rig = eg_test_lane_new(EG_PROFILE_GATE, eg_test_specimen("visitor"));
    const char *obstacle = eg_test_text("%s/state", eg_test_scratch());
    g_assert_true(eg_file_save(obstacle, EG_NO_BYTES, NULL));
    eg_test_lane_set(rig, "journal", "file", eg_test_text("%s/journal.sqlite", obstacle));
    eg_test_lane_start(rig);
    g_assert_cmpint(rig->view->fault, ==, EG_FAULT_JOURNAL);
    eg_file_remove_tree(obstacle);
    eg_test_lane_await(rig, EG_LANE_WELCOME);

    g_autoptr(EgTestPeer) officer = eg_test_peer_new(rig->socket, "officer");
    eg_lane_scan(rig->lane, rig->specimen.mrz);
    lose_and_regain(rig, rig->reader, EG_FAULT_READER);
    eg_test_peer_await(officer, "\"fault\":\"reader\",\"fault_detail\":\"The simulated");
    lose_and_regain(rig, rig->specimen.trust, EG_FAULT_STORE);
    lose_and_regain(rig, rig->specimen.terminal, EG_FAULT_CREDENTIAL);
    g_assert_true(was_logged("EGATE_EVENT=out_of_service EGATE_FAULT=credential"));
    eg_test_lane_present(rig);
    eg_test_peer_decide(officer, eg_test_peer_crossing(officer, EG_LANE_BEARER), true);
    eg_test_peer_await(officer, "\"status\":\"written\"");
}

static void test_full_disk(void)
{
    g_autoptr(EgTestLane) rig = eg_test_lane_new(EG_PROFILE_GATE, eg_test_specimen("old-bac"));
    eg_test_lane_set(rig, "journal", "min_free_space", "1000000000");
    eg_test_lane_start(rig);
    g_assert_cmpint(rig->view->fault, ==, EG_FAULT_DISK);
}

static void test_store_updates(void)
{
    g_autoptr(EgTestLane) rig = eg_test_lane_new(EG_PROFILE_CHECKIN, eg_test_specimen("old-bac"));
    eg_test_lane_set(rig, "trust", "paths", "");
    eg_test_lane_start(rig);
    g_assert_cmpint(rig->view->fault, ==, EG_FAULT_STORE);
    g_assert_cmpint(
        eg_test_egate("trust", "import", "--store", rig->config->store, rig->specimen.trust, NULL)
            .status,
        ==, 0);
    eg_test_lane_await(rig, EG_LANE_WELCOME);
    eg_test_lane_present(rig);
    eg_test_lane_await(rig, EG_LANE_CONFIRM);
    eg_lane_finish(rig->lane);

    g_assert_cmpint(
        eg_test_egate("trust", "remove", "--store", rig->config->store, "UTO-csca.cer", NULL)
            .status,
        ==, 0);
    eg_test_lane_present(rig);
    eg_test_until(rig->view->state == EG_LANE_REFERRAL || rig->view->fault == EG_FAULT_STORE);
}

static void test_libnfc_unplugged(void)
{
    g_autoptr(EgTestLane) rig = eg_test_lane_new(EG_PROFILE_CHECKIN, eg_test_specimen("old-bac"));
    g_autoptr(EgLink) chip = eg_sim_open(rig->specimen.chip, NULL, NULL);
    g_autoptr(EgTestPn532) reader = eg_test_pn532_new(chip, (EgPn532Options){0});
    eg_test_lane_set(rig, "lane", "reader", reader->reader);
    eg_test_lane_start(rig);
    eg_test_lane_await(rig, EG_LANE_WELCOME);
    eg_test_pn532_unplug(reader);
    eg_test_until(rig->view->fault == EG_FAULT_READER);
    eg_test_pn532_plug(reader);
    eg_test_lane_await(rig, EG_LANE_WELCOME);
    eg_lane_scan(rig->lane, rig->specimen.mrz);
    eg_test_lane_await(rig, EG_LANE_CONFIRM);
    g_clear_pointer(&rig->lane, eg_lane_free);
}

static int plug_scanner(const char *port, EgTestPeer *officer)
{
    int fd = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    g_assert_no_errno(unlockpt(fd));
    g_assert_no_errno(symlink(ptsname(fd), port));
    eg_test_peer_await(officer, "\"warnings\":[]");
    return fd;
}

static void test_serial_scanner(void)
{
    g_autoptr(EgTestLane) rig = eg_test_lane_new(EG_PROFILE_CHECKIN, eg_test_specimen("old-bac"));
    const char *port = eg_test_text("%s/tty", eg_test_scratch());
    eg_test_lane_set(rig, "lane", "scanner", port);
    eg_test_lane_start(rig);
    G_GNUC_UNUSED g_autoptr(EgTestPeer) airline = eg_test_peer_new(rig->socket, "airline");
    g_autoptr(EgTestPeer) officer = eg_test_peer_new(rig->socket, "officer");
    const char *const scans[] = {eg_test_text("\002%s\003\r\n", rig->specimen.mrz),
                                 rig->specimen.mrz};
    eg_test_lane_lay_down(rig);
    for (size_t i = 0; i < G_N_ELEMENTS(scans); i++) {
        eg_test_peer_await(officer, "cannot be used");
        int fd = plug_scanner(port, officer);
        g_assert_no_errno((int)write(fd, scans[i], strlen(scans[i])));
        eg_test_lane_await(rig, EG_LANE_CONFIRM);
        eg_lane_finish(rig->lane);
        g_assert_no_errno(unlink(port));
        close(fd);
    }
    g_assert_false(rig->states_seen & 1U << EG_LANE_RETRY);
}

static void test_log_and_metrics(void)
{
    g_autoptr(EgTestLane) rig = eg_test_lane_new(EG_PROFILE_GATE, eg_test_specimen("expired"));
    const char *folder = eg_test_text("%s/later", eg_test_scratch());
    const char *file = eg_test_text("%s/egate.prom", folder);
    eg_test_lane_set(rig, "lane", "metrics", file);
    eg_test_lane_set(rig, "lane", "name", "A\"1");
    mode_t mask = umask(077);
    eg_test_lane_start(rig);
    eg_test_until(was_logged("Cannot write the metrics"));
    g_assert_no_errno(mkdir(folder, 0700));

    g_autoptr(EgTestPeer) officer = eg_test_peer_new(rig->socket, "officer");
    eg_test_lane_present(rig);
    const char *id = eg_test_peer_crossing(officer, EG_LANE_REFERRAL);
    eg_test_peer_decide(officer, id, false);
    eg_test_until(file_has(file, "egate_crossings_total{lane=\"A\\\"1\",outcome=\"refused\"} 1\n"));
    g_assert_true(file_has(
        file, "egate_read_seconds_bucket{lane=\"A\\\"1\",verdict=\"invalid\",le=\"+Inf\"} 1\n"));
    g_assert_true(file_has(file, "egate_in_service{lane=\"A\\\"1\"} 1\n"));
    g_clear_pointer(&rig->lane, eg_lane_free);
    umask(mask);
    g_assert_true(file_has(file, "egate_in_service{lane=\"A\\\"1\"} 0\n"));
    struct stat status;
    g_assert_no_errno(stat(file, &status));
    g_assert_cmphex(status.st_mode & 0777, ==, 0644);

    g_assert_true(
        was_logged(eg_test_text("EGATE_EVENT=crossing EGATE_CROSSING=%s EGATE_OUTCOME=refused "
                                "EGATE_VERDICT=invalid EGATE_CHECK=document_expiry",
                                id)));
    EgMrz holder;
    g_assert_true(
        eg_mrz_scan(eg_span_text(rig->specimen.mrz), rig->specimen.at, &holder, NULL, NULL));
    const char *const personal[] = {holder.surname, holder.number,
                                    eg_test_text("%s", eg_date_text(holder.birth_date).text),
                                    "ERIKSSON"};
    for (size_t i = 0; i < G_N_ELEMENTS(personal); i++)
        g_assert_false(was_logged(personal[i]) || file_has(file, personal[i]));
}

static bool systemd_hears(int fd, const char *text)
{
    char got[512] = "";
    return recv(fd, got, sizeof got - 1, MSG_DONTWAIT) > 0 && g_str_equal(got, text);
}

/* The environment is set before any thread exists, so this test comes first. */
static void test_watchdog(void)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    g_snprintf(address.sun_path, sizeof address.sun_path, "%s/notify", eg_test_scratch());
    int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    g_assert_true(fd >= 0);
    g_assert_no_errno(bind(fd, (struct sockaddr *)&address, sizeof address));
    g_setenv("NOTIFY_SOCKET", address.sun_path, TRUE);
    g_setenv("WATCHDOG_USEC", "900000", TRUE);
    g_autoptr(EgConfig) config = eg_config_new(EG_PROFILE_CHECKIN);
    eg_config_set(config, "lane", "reader", eg_test_text("sim:%s/no/reader", eg_test_scratch()),
                  NULL);
    EgLane *lane = eg_lane_new(config, (EgLaneObserver){0}, NULL);
    eg_test_until(systemd_hears(fd, "READY=1"));
    eg_test_until(systemd_hears(fd, "WATCHDOG=1"));
    eg_test_until(systemd_hears(fd, "WATCHDOG=1"));
    eg_lane_free(lane);
    eg_test_until(systemd_hears(fd, "STOPPING=1"));
    close(fd);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    logged = g_string_new(NULL);
    g_log_set_writer_func(keep_log, NULL, NULL);
    g_test_add_func("/service/watchdog", test_watchdog);
    g_test_add_func("/service/faults", test_faults);
    g_test_add_func("/service/full-disk", test_full_disk);
    g_test_add_func("/service/store-updates", test_store_updates);
    g_test_add_func("/service/libnfc-unplugged", test_libnfc_unplugged);
    g_test_add_func("/service/serial-scanner", test_serial_scanner);
    g_test_add_func("/service/log-and-metrics", test_log_and_metrics);
    return eg_test_run();
}
