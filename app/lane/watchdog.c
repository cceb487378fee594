#include "app/lane/watchdog.h"

#include "app/control/timer.h"

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

struct EgWatchdog {
    bool (*is_alive)(void *data);
    void *data;
    EgTimer *timer;
    GTimeSpan interval; /* 0 if systemd does not watch */
    bool announced;
};

static void notify(const char *text)
{
    const char *path = g_getenv("NOTIFY_SOCKET");
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (!path ||
        g_strlcpy(address.sun_path, path, sizeof address.sun_path) >= sizeof address.sun_path)
        return;
    if (*path == '@')
        address.sun_path[0] = '\0';
    int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0)
        return;
    (void)sendto(fd, text, strlen(text), MSG_NOSIGNAL, (struct sockaddr *)&address,
                 (socklen_t)(offsetof(struct sockaddr_un, sun_path) + strlen(path)));
    close(fd);
}

static void beat(void *data)
{
    EgWatchdog *watchdog = data;
    /* Also when out of service: a restart would not bring a reader back. */
    if (!watchdog->announced)
        notify("READY=1");
    watchdog->announced = true;
    if (!watchdog->interval)
        return;
    if (watchdog->is_alive(watchdog->data))
        notify("WATCHDOG=1");
    eg_timer_set(watchdog->timer, watchdog->interval);
}

EgWatchdog *eg_watchdog_new(bool (*is_alive)(void *data), void *data)
{
    /* WATCHDOG_PID is not looked at, since it names the compositor that started the kiosk. */
    const char *limit = g_getenv("WATCHDOG_USEC");
    guint64 microseconds = 0;
    if (limit)
        g_ascii_string_to_unsigned(limit, 10, 1, G_TIME_SPAN_DAY, &microseconds, NULL);
    EgWatchdog *watchdog = g_new(EgWatchdog, 1);
    *watchdog = (EgWatchdog){is_alive, data, eg_timer_new(beat, watchdog),
                             .interval = (GTimeSpan)microseconds / 3};
    eg_timer_set(watchdog->timer, 0);
    return watchdog;
}

void eg_watchdog_free(EgWatchdog *watchdog)
{
    if (!watchdog)
        return;
    notify("STOPPING=1");
    eg_timer_free(watchdog->timer);
    g_free(watchdog);
}

void eg_watchdog_set_status(const char *status)
{
    g_autofree char *line = g_strdelimit(g_strconcat("STATUS=", status, NULL), "\n", ' ');
    notify(line);
}
