#include "app/lane/events.h"

static void add(GArray *entry, const char *name, const char *value)
{
    if (value)
        g_array_append_vals(entry, &(GLogField){name, value, -1}, 1);
}

void eg_event(const char *lane, int priority, const char *event, const char *const *fields,
              const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    const char digit[] = {(char)('0' + priority), '\0'};
    g_autoptr(GArray) entry = g_array_new(FALSE, FALSE, sizeof(GLogField));
    add(entry, "MESSAGE", message);
    add(entry, "PRIORITY", digit);
    add(entry, "GLIB_DOMAIN", G_LOG_DOMAIN);
    add(entry, "SYSLOG_IDENTIFIER", "egate");
    add(entry, "EGATE_LANE", lane);
    add(entry, "EGATE_EVENT", event);
    for (; fields && *fields; fields += 2)
        add(entry, fields[0], fields[1]);
    /* To GLib, a warning is a mistake in the program, and anything less is not shown. */
    g_log_structured_array(G_LOG_LEVEL_MESSAGE, (const GLogField *)(void *)entry->data, entry->len);
}
