/* A report for programs (docs/report.schema.json) and for people. */
#pragma once

#include "app/report/report.h"

#include <json-glib/json-glib.h>

/* The whole report, and its `document` object alone. */
EgValue *eg_report_value(const EgReport *report);
EgValue *eg_mrz_value(const EgMrz *mrz);

JsonNode *eg_value_to_json(const EgValue *value);
/* Indented, and ended by a line feed. */
EgSecretText *eg_value_to_json_text(const EgValue *value);
/* A line for each field, with its name spelled out. */
EgSecretText *eg_value_to_text(const EgValue *value);

JsonNode *eg_report_to_json(const EgReport *report);
EgSecretText *eg_report_to_json_text(const EgReport *report);
/* `colour` adds a terminal's escape sequences. */
EgSecretText *eg_report_to_text(const EgReport *report, bool colour);
