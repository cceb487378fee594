#include "reader/link/nfc_survey.h"

#include "reader/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <string.h>
#include <sys/file.h>
#include <termios.h>
#include <unistd.h>

#define LIBNFC_CLAIM 0x80000000U /* libnfc's mark in the c_iflag of a port that it has open */
#define MAX_ATTRIBUTE_SIZE 4096

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(glob_t, globfree)

typedef struct {
    const char *id;
    const char *driver;
    const char *name;
} Model;

/* The devices of libnfc 1.8's two USB drivers. packaging/60-egate.rules has the same. */
static const Model MODELS[] = {
    {"072f:2200", "acr122_usb", "ACS ACR122U"}, {"072f:2214", "acr122_usb", "ACS ACR1222"},
    {"072f:90cc", "acr122_usb", "Touchatag"},   {"04cc:0531", "pn53x_usb", "NXP PN531"},
    {"04cc:2533", "pn53x_usb", "NXP PN533"},    {"04e6:5591", "pn53x_usb", "SCM SCL3711"},
    {"04e6:5594", "pn53x_usb", "SCM SCL3712"},  {"054c:0193", "pn53x_usb", "Sony PN531"},
    {"054c:02e1", "pn53x_usb", "Sony RC-S360"}, {"1fd3:0608", "pn53x_usb", "ASK LoGO"},
};

const char *eg_nfc_connstring(const EgReaderInfo *reader)
{
    return reader->choice + strlen("nfc:");
}

static EgReaderInfo *add_once(GPtrArray *readers, const char *connstring, const char *name)
{
    for (unsigned i = 0; i < readers->len; i++)
        if (g_str_equal(eg_nfc_connstring(readers->pdata[i]), connstring))
            return NULL;
    return eg_readers_add(readers, "nfc", connstring, name);
}

/* The text of a file of sysfs or procfs; empty if it cannot be read. */
static char *attribute(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autoptr(GBytes) content = eg_file_load(path, MAX_ATTRIBUTE_SIZE, NULL);
    EgSpan text = eg_span(content);
    return g_strstrip(
        g_utf8_make_valid(text.size ? (const char *)text.data : "", (gssize)text.size));
}

static void find_paths(const char *folder, const char *pattern, glob_t *paths)
{
    g_autofree char *whole = g_build_filename(folder, pattern, NULL);
    glob(whole, 0, NULL, paths);
}

/* A process that has the node open. Only root sees those of other users. */
static char *holder_of(const char *root, const char *node)
{
    g_autofree char *wanted = realpath(node, NULL);
    g_auto(glob_t) descriptors = {0};
    find_paths(root, "proc/[0-9]*/fd/*", &descriptors);
    for (size_t i = 0; wanted && i < descriptors.gl_pathc; i++) {
        g_autofree char *target = g_file_read_link(descriptors.gl_pathv[i], NULL);
        if (g_strcmp0(target, wanted) != 0)
            continue;
        g_autofree char *table = g_path_get_dirname(descriptors.gl_pathv[i]);
        g_autofree char *process = g_path_get_dirname(table);
        g_autofree char *program = attribute(process, "comm");
        return g_strdup_printf("%s (process %s)", program, strrchr(process, '/') + 1);
    }
    return NULL;
}

static void set_held(EgReaderInfo *reader)
{
    if (!reader->holder)
        eg_reader_set_problem(reader, EG_READER_BUSY,
                              "%s is held by another program, perhaps pcscd or a running lane. "
                              "`sudo egate doctor` names it.",
                              reader->name);
    else if (g_str_has_prefix(reader->holder, "pcscd "))
        eg_reader_set_problem(reader, EG_READER_BUSY,
                              "%s is held by %s. Use the reader `pcsc`, or stop the daemon: sudo "
                              "systemctl disable --now pcscd.socket pcscd.service",
                              reader->name, reader->holder);
    else
        eg_reader_set_problem(reader, EG_READER_BUSY, "%s is held by %s. End that program.",
                              reader->name, reader->holder);
}

static void set_forbidden(EgReaderInfo *reader, const char *node, const char *group)
{
    eg_reader_set_problem(reader, EG_READER_FORBIDDEN,
                          "This user may not open %s. Run `sudo adduser %s %s` and log in again.",
                          node, g_get_user_name(), group);
}

/* The kernel binds "usbfs" to an interface that a program has claimed. */
static void judge_usb(EgReaderInfo *reader, const char *root, const char *device, const char *node)
{
    g_autofree char *binding = g_strconcat(device, ":1.0/driver", NULL);
    g_autofree char *target = g_file_read_link(binding, NULL);
    g_autofree char *driver = target ? g_path_get_basename(target) : NULL;
    if (g_strcmp0(driver, "usbfs") == 0) {
        reader->holder = holder_of(root, node);
        set_held(reader);
    } else if (driver) {
        reader->holder = g_strdup_printf("the kernel's driver %s", driver);
        eg_reader_set_problem(reader, EG_READER_BUSY,
                              "%s is held by %s. Run `sudo modprobe -r %s`, and add \"blacklist "
                              "%s\" to a file in /etc/modprobe.d.",
                              reader->name, reader->holder, driver, driver);
    } else if (access(node, R_OK | W_OK) != 0 && errno == EACCES) {
        set_forbidden(reader, node, "plugdev");
    }
}

static const Model *model_of(const char *device)
{
    g_autofree char *vendor = attribute(device, "idVendor");
    g_autofree char *product = attribute(device, "idProduct");
    g_autofree char *id = g_strconcat(vendor, ":", product, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(MODELS); i++)
        if (g_str_equal(MODELS[i].id, id))
            return &MODELS[i];
    return NULL;
}

static char *usb_number(const char *device, const char *name)
{
    g_autofree char *text = attribute(device, name);
    return g_strdup_printf("%03u", (unsigned)g_ascii_strtoull(text, NULL, 10));
}

/* Given no bus and device, libnfc's acr122_usb would reset the first USB device of any kind. So a
 * connstring is always completed from the devices that are there. */
static void survey_usb(const char *root, char *const *wanted, GPtrArray *readers)
{
    g_auto(glob_t) devices = {0};
    find_paths(root, "sys/bus/usb/devices/*", &devices);
    for (size_t i = 0; i < devices.gl_pathc; i++) {
        const char *device = devices.gl_pathv[i];
        const Model *model = model_of(device);
        if (!model || !(g_str_equal(wanted[0], "usb") || g_str_equal(wanted[0], model->driver)))
            continue;
        g_autofree char *bus = usb_number(device, "busnum");
        g_autofree char *number = usb_number(device, "devnum");
        if (wanted[1] &&
            (!g_str_equal(wanted[1], bus) || (wanted[2] && !g_str_equal(wanted[2], number))))
            continue;
        g_autofree char *connstring = g_strjoin(":", model->driver, bus, number, NULL);
        g_autofree char *node = g_build_filename(root, "dev/bus/usb", bus, number, NULL);
        EgReaderInfo *reader = add_once(readers, connstring, model->name);
        if (reader)
            judge_usb(reader, root, device, node);
    }
}

static int open_locked(const char *port)
{
    int descriptor = open(port, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0 || flock(descriptor, LOCK_EX | LOCK_NB) == 0)
        return descriptor;
    close(descriptor);
    errno = EBUSY;
    return -1;
}

static void survey_port(const char *root, const char *connstring, const char *port,
                        GPtrArray *readers)
{
    int descriptor = open_locked(port);
    int failure = descriptor < 0 ? errno : 0;
    bool serial = !failure && isatty(descriptor);
    if (!failure)
        close(descriptor);
    EgReaderInfo *reader = failure == ENOENT ? NULL : add_once(readers, connstring, connstring);
    if (!reader)
        return;

    if (serial || failure == EBUSY) /* an I2C or SPI bus may have other users */
        reader->holder = holder_of(root, port);
    if (reader->holder || failure == EBUSY)
        set_held(reader);
    else if (failure == EACCES || failure == EPERM)
        set_forbidden(reader, port, "dialout");
    else if (failure)
        eg_reader_set_problem(reader, EG_READER_FAULTY,
                              "%s cannot be opened (%s). Check its name and its cable.", port,
                              g_strerror(failure));
}

static const char *port_of(char *const *fields)
{
    return fields[0] && fields[1] && !g_str_has_suffix(fields[0], "usb") ? fields[1] : NULL;
}

void eg_nfc_survey(const char *root, const char *connstring, GPtrArray *readers)
{
    g_auto(GStrv) fields = g_strsplit(connstring, ":", 3);
    if (port_of(fields))
        survey_port(root, connstring, port_of(fields), readers);
    else if (fields[0])
        survey_usb(root, fields, readers);
}

int eg_nfc_lock_port(const char *connstring)
{
    g_auto(GStrv) fields = g_strsplit(connstring, ":", 3);
    int descriptor = port_of(fields) ? open_locked(port_of(fields)) : -1;
    /* The mark outlives a program that was killed, and libnfc would refuse the port for ever. */
    struct termios settings;
    if (descriptor >= 0 && tcgetattr(descriptor, &settings) == 0) {
        settings.c_iflag &= ~LIBNFC_CLAIM;
        tcsetattr(descriptor, TCSANOW, &settings);
    }
    return descriptor;
}
