/* A report for programs (docs/report.schema.json) and for people. */
#pragma once

#include "app/report/page.h"
#include "app/report/report.h"

#include <json-glib/json-glib.h>

EgValue *eg_report_value(const EgReport *report);
/* Adds "error": {"code", "message"}. */
void eg_value_add_error(EgValue *record, const GError *error);

JsonNode *eg_value_to_json(const EgValue *value);
/* Indented, and ended by a line feed. */
EgSecretText *eg_value_to_json_text(const EgValue *value);

JsonNode *eg_report_to_json(const EgReport *report);
EgSecretText *eg_report_to_json_text(const EgReport *report);
EgSecretText *eg_report_to_text(const EgReport *report, EgTextStyle style);
