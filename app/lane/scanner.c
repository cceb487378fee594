#include "app/lane/scanner.h"

#include "app/control/timer.h"
#include "reader/lds/mrz.h"

#include <errno.h>
#include <fcntl.h>
#include <glib-unix.h>
#include <sys/stat.h>
#include <termios.h>

#define END_OF_TEXT 0x03
/* Line ends also stand inside an MRZ, so a scan without framing ends with a pause. */
#define END_PAUSE (150 * G_TIME_SPAN_MILLISECOND)
#define REOPEN_PAUSE G_TIME_SPAN_SECOND

struct EgScanner {
    const char *path;
    unsigned baud;
    EgScannerHandler handler;
    int fd;
    GSource *watch; /* NULL while it is closed */
    EgTimer *timer; /* the end of a scan, or the next attempt to open */
    EgBuffer text;
    char *problem;
};

static void set_problem(EgScanner *scanner, const char *cause)
{
    g_autofree char *before = scanner->problem;
    scanner->problem =
        cause ? g_strdup_printf("The scanner %s cannot be used: %s. Check its cable, its "
                                "permissions and [lane] scanner and scanner_speed.",
                                scanner->path, cause)
              : NULL;
    if (cause)
        eg_timer_set(scanner->timer, REOPEN_PAUSE);
    if (g_strcmp0(before, scanner->problem) != 0)
        scanner->handler.problem_changed(scanner->handler.data);
}

static void close_port(EgScanner *scanner)
{
    if (scanner->watch)
        g_source_destroy(scanner->watch);
    g_clear_pointer(&scanner->watch, g_source_unref);
    if (scanner->fd >= 0)
        close(scanner->fd);
    scanner->fd = -1;
    eg_buffer_clear(&scanner->text);
}

/* What follows the framing, such as a line end or a checksum byte, is no scan. */
static void end_scan(EgScanner *scanner)
{
    enum {
        LONGEST_TRAILER = 4
    };
    if (scanner->text.size > LONGEST_TRAILER)
        scanner->handler.scanned(eg_buffer_span(&scanner->text), scanner->handler.data);
    eg_buffer_clear(&scanner->text);
}

static gboolean on_bytes(int fd, GIOCondition condition G_GNUC_UNUSED, void *data)
{
    EgScanner *scanner = data;
    uint8_t bytes[256];
    ssize_t got = read(fd, bytes, sizeof bytes);
    if (got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR)) {
        close_port(scanner);
        set_problem(scanner, "it was unplugged");
        return G_SOURCE_REMOVE;
    }
    for (ssize_t i = 0; i < got; i++) {
        if (bytes[i] == END_OF_TEXT)
            end_scan(scanner);
        else if (scanner->text.size <= EG_MAX_MRZ_TEXT)
            eg_buffer_put_byte(&scanner->text, bytes[i]);
    }
    eg_wipe(bytes, sizeof bytes);
    eg_timer_set(scanner->timer, END_PAUSE);
    return G_SOURCE_CONTINUE;
}

/* Eight bits, no parity, and nothing echoed. */
static const char *set_up_port(int fd, unsigned baud)
{
    static const struct {
        unsigned baud;
        speed_t code;
    } speeds[] = {
        {1200, B1200},   {2400, B2400},   {4800, B4800},   {9600, B9600},
        {19200, B19200}, {38400, B38400}, {57600, B57600}, {115200, B115200},
    };
    struct termios port;
    if (tcgetattr(fd, &port) != 0)
        return "it is neither a serial port nor a named pipe";
    cfmakeraw(&port);
    port.c_cflag |= CLOCAL | CREAD;
    for (size_t i = 0; i < G_N_ELEMENTS(speeds); i++) {
        if (speeds[i].baud == baud && cfsetspeed(&port, speeds[i].code) == 0)
            return tcsetattr(fd, TCSANOW, &port) == 0 && tcflush(fd, TCIFLUSH) == 0
                       ? NULL
                       : g_strerror(errno);
    }
    return "its speed is not a standard one, such as 9600 or 115200";
}

/* Returns why it failed. Opened for writing too, a pipe does not end with each writer (fifo(7)). */
static const char *open_port(EgScanner *scanner)
{
    struct stat status;
    scanner->fd = open(scanner->path, O_RDWR | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (scanner->fd < 0 || fstat(scanner->fd, &status) != 0)
        return g_strerror(errno);
    const char *cause = S_ISFIFO(status.st_mode) ? NULL : set_up_port(scanner->fd, scanner->baud);
    if (cause)
        return cause;
    scanner->watch = g_unix_fd_source_new(scanner->fd, G_IO_IN | G_IO_HUP | G_IO_ERR);
    g_source_set_callback(scanner->watch, G_SOURCE_FUNC(on_bytes), scanner, NULL);
    g_source_attach(scanner->watch, g_main_context_get_thread_default());
    return NULL;
}

static void on_timer(void *data)
{
    EgScanner *scanner = data;
    if (scanner->watch) {
        end_scan(scanner);
        return;
    }
    const char *cause = open_port(scanner);
    if (cause)
        close_port(scanner);
    set_problem(scanner, cause);
}

EgScanner *eg_scanner_new(const char *path, unsigned baud, EgScannerHandler handler)
{
    EgScanner *scanner = g_new(EgScanner, 1);
    *scanner = (EgScanner){path, baud, handler, .fd = -1, .timer = eg_timer_new(on_timer, scanner)};
    eg_timer_set(scanner->timer, 0);
    return scanner;
}

void eg_scanner_free(EgScanner *scanner)
{
    if (!scanner)
        return;
    close_port(scanner);
    eg_timer_free(scanner->timer);
    g_free(scanner->problem);
    g_free(scanner);
}

const char *eg_scanner_problem(const EgScanner *scanner)
{
    return scanner ? scanner->problem : NULL;
}
