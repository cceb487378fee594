/* The health of a lane as `egate doctor` prints it (docs/doctor.md). */
#pragma once

#include "app/doctor/health.h"
#include "app/report/page.h"

#define EG_HEALTH_SCHEMA 1

EgHealthLevel eg_health_level(const EgHealth *health); /* the worst */
EgValue *eg_health_value(const EgHealth *health, const EgConfig *config);
EgSecretText *eg_health_text(const EgHealth *health, const EgConfig *config, EgTextStyle style);
