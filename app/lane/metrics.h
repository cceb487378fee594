/* Counts and times in Prometheus's text format, in a file for node_exporter (docs/monitoring.md).
 * Each call replaces the file, off the main loop. */
#pragma once

#include "app/lane/outcome.h"
#include "app/lane/state.h"

typedef struct EgMetrics EgMetrics;

/* Borrows both. Returns NULL for a NULL path; the other calls take that. */
EgMetrics *eg_metrics_new(const char *path, const char *lane);
/* Leaves a file that says the lane is not in service. */
void eg_metrics_free(EgMetrics *metrics);

void eg_metrics_count(EgMetrics *metrics, const EgCrossingOutcome *outcome);
void eg_metrics_set_health(EgMetrics *metrics, EgFault fault, unsigned warnings);
