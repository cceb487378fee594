/* USB readers, in a made-up sysfs and procfs. */
#include "reader/base/file.h"
#include "reader/link/nfc_survey.h"
#include "tests/support/support.h"

#include <glib/gstdio.h>
#include <sys/stat.h>

static void put(const char *root, const char *path, const char *text)
{
    g_assert_true(eg_file_save(eg_test_text("%s/%s", root, path), eg_span_text(text), NULL));
}

static void put_link(const char *root, const char *path, const char *target)
{
    g_autofree char *folder = g_path_get_dirname(eg_test_text("%s/%s", root, path));
    g_assert_no_errno(g_mkdir_with_parents(folder, 0700));
    g_assert_no_errno(symlink(target, eg_test_text("%s/%s", root, path)));
}

static void plug(const char *root, unsigned number, const char *vendor, const char *product,
                 const char *driver)
{
    const char *device = eg_test_text("sys/bus/usb/devices/1-%u", number);
    put(root, eg_test_text("%s/idVendor", device), eg_test_text("%s\n", vendor));
    put(root, eg_test_text("%s/idProduct", device), eg_test_text("%s\n", product));
    put(root, eg_test_text("%s/busnum", device), "1\n");
    put(root, eg_test_text("%s/devnum", device), eg_test_text("%u\n", number));
    put(root, eg_test_text("dev/bus/usb/001/%03u", number), "");
    if (driver)
        put_link(root, eg_test_text("%s:1.0/driver", device),
                 eg_test_text("../drivers/%s", driver));
}

static GPtrArray *survey(const char *root, const char *connstring)
{
    GPtrArray *readers = eg_readers_new();
    eg_nfc_survey(root, connstring, readers);
    eg_nfc_survey(root, connstring, readers);
    return readers;
}

static void test_connstrings(void)
{
    static const struct {
        const char *connstring;
        unsigned count;
    } cases[] = {
        {"usb", 2},
        {"acr122_usb", 1},
        {"acr122_usb:001", 1},
        {"acr122_usb:001:003", 1},
        {"acr122_usb:001:002", 0}, /* the keyboard, which libnfc would reset */
        {"pn532_uart", 0},
        {"", 0},
    };
    const char *root = eg_test_scratch();
    plug(root, 2, "046d", "c31c", "usbhid");
    plug(root, 3, "072f", "2200", NULL);
    plug(root, 4, "04e6", "5591", NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GPtrArray) readers = survey(root, cases[i].connstring);
        g_assert_cmpuint(readers->len, ==, cases[i].count);
        if (readers->len == 0)
            continue;
        const EgReaderInfo *reader = readers->pdata[0];
        g_assert_cmpstr(reader->choice, ==, "nfc:acr122_usb:001:003");
        g_assert_cmpint(reader->state, ==, EG_READER_READY);
    }
}

static void test_holders(void)
{
    static const char *const cures[] = {"modprobe -r pn533_usb", "pcscd (process 812). Use the",
                                        "`sudo egate doctor` names it"};
    g_autofree char *root = realpath(eg_test_scratch(), NULL);
    plug(root, 2, "04cc", "2533", "pn533_usb");
    plug(root, 3, "072f", "2200", "usbfs");
    plug(root, 4, "072f", "2200", "usbfs");
    put(root, "proc/812/comm", "pcscd\n");
    put_link(root, "proc/812/fd/9", eg_test_text("%s/dev/bus/usb/001/003", root));

    g_autoptr(GPtrArray) readers = survey(root, "usb");
    g_assert_cmpuint(readers->len, ==, G_N_ELEMENTS(cures));
    for (size_t i = 0; i < G_N_ELEMENTS(cures); i++) {
        const EgReaderInfo *reader = readers->pdata[i];
        g_assert_cmpint(reader->state, ==, EG_READER_BUSY);
        eg_assert_contains(reader->problem, cures[i]);
    }
}

static void test_forbidden(void)
{
    const char *root = eg_test_scratch();
    plug(root, 2, "072f", "2200", NULL);
    const char *node = eg_test_text("%s/dev/bus/usb/001/002", root);
    g_assert_no_errno(chmod(node, 0400));
    /* access() asks for the real user, and root may open anything. */
    bool is_root = getuid() == 0;
    if (is_root)
        g_assert_no_errno(setresuid(65534, 0, 0));
    g_autoptr(GPtrArray) readers = survey(root, "usb");
    if (is_root)
        g_assert_no_errno(setresuid(0, 0, 0));
    const EgReaderInfo *reader = readers->pdata[0];
    g_assert_cmpint(reader->state, ==, EG_READER_FORBIDDEN);
    eg_assert_contains(reader->problem, "plugdev");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/survey/connstrings", test_connstrings);
    g_test_add_func("/quirks/Q59-holders-on-usb", test_holders);
    g_test_add_func("/quirks/Q59-forbidden", test_forbidden);
    return eg_test_run();
}
