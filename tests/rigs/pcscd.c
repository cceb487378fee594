#include "tests/rigs/pcscd.h"

#include "reader/base/file.h"
#include "reader/link/backend.h"
#include "reader/sim/vpcd.h"
#include "tests/support/support.h"

#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <sched.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <unistd.h>

#define SOCKET_FOLDER "/run/pcscd"

static int isolation_error = ENOSYS;

static bool write_setting(const char *path, const char *text)
{
    int file = open(path, O_WRONLY | O_CLOEXEC);
    return file >= 0 && write(file, text, strlen(text)) > 0 && close(file) == 0;
}

static bool become_root_inside(void)
{
    g_autofree char *user = g_strdup_printf("0 %u 1", geteuid());
    g_autofree char *group = g_strdup_printf("0 %u 1", getegid());
    if (unshare(CLONE_NEWNS | CLONE_NEWNET) == 0)
        return true;
    return unshare(CLONE_NEWUSER | CLONE_NEWNS | CLONE_NEWNET) == 0 &&
           write_setting("/proc/self/setgroups", "deny") &&
           write_setting("/proc/self/uid_map", user) && write_setting("/proc/self/gid_map", group);
}

static bool raise_loopback(void)
{
    struct ifreq request = {.ifr_name = "lo", .ifr_flags = IFF_UP | IFF_LOOPBACK | IFF_RUNNING};
    int handle = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    return handle >= 0 && ioctl(handle, SIOCSIFFLAGS, &request) == 0 && close(handle) == 0;
}

static bool hide(const char *folder)
{
    return mount("none", folder, "tmpfs", 0, NULL) == 0 || errno == ENOENT;
}

void eg_test_pcscd_isolate(void)
{
    bool isolated = become_root_inside() && raise_loopback() &&
                    mount("none", "/", NULL, MS_REC | MS_PRIVATE, NULL) == 0 && hide("/run") &&
                    hide("/usr/lib/pcsc") && hide("/dev/bus/usb") &&
                    mkdir(SOCKET_FOLDER, 0755) == 0;
    isolation_error = isolated ? 0 : errno;
    if (isolated)
        g_setenv("PCSCLITE_CSOCK_NAME", SOCKET_FOLDER "/pcscd.comm", true);
}

static const char *unpacked(const char *path)
{
    g_autofree char *source = g_canonicalize_filename(
        g_getenv("EGATE_SOURCE_DIR") ? g_getenv("EGATE_SOURCE_DIR") : ".", NULL);
    return eg_test_text("%s/build/unpacked/%s", source, path);
}

static const char *daemon_path(void)
{
    return unpacked("usr/sbin/pcscd");
}

static const char *driver_path(void)
{
    return unpacked("usr/lib/pcsc/drivers/serial/libifdvpcd.so");
}

bool eg_test_has_pcscd(void)
{
    if (isolation_error)
        g_test_skip_printf("pcscd needs namespaces of its own, which this machine refuses: %s",
                           g_strerror(isolation_error));
    else if (access(daemon_path(), X_OK) != 0 || access(driver_path(), R_OK) != 0)
        g_test_skip("needs pcscd and vpcd in build/unpacked, where `./run test` puts them");
    else
        return true;
    return false;
}

static void end_with_the_test(G_GNUC_UNUSED void *data)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
}

static bool reader_is_there(void)
{
    g_autoptr(GPtrArray) readers = eg_readers_list("pcsc:" EG_TEST_VPCD_READER, NULL);
    return readers->len > 0;
}

EgTestPcscd *eg_test_pcscd_new(void)
{
    /* pcscd's configuration has no way to write a path with a space in it. */
    const char *folder = eg_test_scratch();
    const char *driver = eg_test_text("%s/libifdvpcd.so", eg_test_scratch());
    g_assert_no_errno(symlink(driver_path(), driver));
    const char *settings = eg_test_text("FRIENDLYNAME \"Virtual PCD\"\nDEVICENAME /dev/null:%d\n"
                                        "LIBPATH %s\nCHANNELID %d\n",
                                        EG_TEST_VPCD_PORT, driver, EG_TEST_VPCD_PORT);
    g_assert_true(eg_file_save(eg_test_text("%s/vpcd", folder), eg_span_text(settings), NULL));

    g_autoptr(GError) error = NULL;
    g_autoptr(GSubprocessLauncher) launcher =
        g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_SILENCE);
    g_subprocess_launcher_set_child_setup(launcher, end_with_the_test, NULL, NULL);
    EgTestPcscd *rig = g_new0(EgTestPcscd, 1);
    rig->daemon =
        g_subprocess_launcher_spawn(launcher, &error, daemon_path(), "-f", "-c", folder, NULL);
    g_assert_no_error(error);
    for (int64_t deadline = eg_deadline(60000); !reader_is_there(); eg_pause(20, NULL, NULL))
        g_assert_false(eg_deadline_passed(deadline));
    return rig;
}

static void *serve(void *data)
{
    EgTestPcscd *rig = data;
    g_autoptr(GError) error = NULL;
    eg_vpcd_serve(rig->chip, EG_TEST_VPCD_PORT, rig->stop, &error);
    g_assert_no_error(error);
    return NULL;
}

void eg_test_pcscd_insert(EgTestPcscd *rig, EgLink *chip)
{
    rig->chip = chip;
    rig->stop = g_cancellable_new();
    rig->thread = g_thread_new("vpcd", serve, rig);
}

void eg_test_pcscd_free(EgTestPcscd *rig)
{
    if (rig->thread) {
        g_cancellable_cancel(rig->stop);
        g_thread_join(rig->thread);
        g_object_unref(rig->stop);
    }
    g_subprocess_force_exit(rig->daemon);
    g_assert_true(g_subprocess_wait(rig->daemon, NULL, NULL));
    g_object_unref(rig->daemon);
    unlink(SOCKET_FOLDER "/pcscd.comm");
    unlink(SOCKET_FOLDER "/pcscd.pid");
    g_free(rig);
}
