/* Tells systemd that the lane is ready, how it is, and that it still lives (sd_notify(3)). Without
 * NOTIFY_SOCKET it does nothing. */
#pragma once

#include <stdbool.h>

typedef struct EgWatchdog EgWatchdog;

/* `is_alive` is asked on the main loop before each sign of life. */
EgWatchdog *eg_watchdog_new(bool (*is_alive)(void *data), void *data);
void eg_watchdog_free(EgWatchdog *watchdog); /* takes NULL */

/* The line that `systemctl status` shows. */
void eg_watchdog_set_status(const char *status);
