/* The checks of health.c that machine.c puts together in its own way. */
#pragma once

#include "app/doctor/health.h"

typedef struct {
    EgHealth *health;
    EgEquipment *equipment;
    const EgConfig *config;
    EgTime at;
    EgTime last_import; /* set by the check of the store, for that of the clock */
} EgCheckup;

void eg_checkup_store(EgCheckup *self);
void eg_checkup_credentials(EgCheckup *self);
void eg_checkup_disk(EgCheckup *self);
/* These two add a finding only when they return false. */
bool eg_checkup_journal(EgCheckup *self);
bool eg_checkup_clock(EgCheckup *self);

/* `path`, or the nearest folder above it that exists. */
char *eg_nearest_existing(const char *path);
