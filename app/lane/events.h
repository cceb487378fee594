/* A lane's log: structured entries in journald when standard error leads there, and plain lines
 * otherwise (docs/monitoring.md). Nothing that is passed here may be personal. */
#pragma once

#include <glib.h>
#include <syslog.h>

/* `priority` is one of syslog's. `fields` holds names and values in turn and ends with NULL; it may
 * be NULL itself. A field whose value is NULL is left out. */
void eg_event(const char *lane, int priority, const char *event, const char *const *fields,
              const char *format, ...) G_GNUC_PRINTF(5, 6);

#define EG_FIELDS(...) ((const char *const[]){__VA_ARGS__, NULL})
