/* The equipment that a lane reads with, kept fit for work. The calls block. */
#pragma once

#include "app/config/equipment.h"
#include "app/lane/state.h"
#include "app/specimen/catalogue.h"

/* Starts as all zeros for a specimen. */
typedef struct {
    const EgConfig *config;
    EgEquipment equipment;
    guint64 trust_print; /* of the files in [trust] paths, as they were when they were opened */

    char *folder;         /* of a specimen */
    EgConfig *own_config; /* the same */
} EgKit;

/* The lane's own. Call it on the main thread, since libnfc changes the environment as it starts. No
 * reader is touched yet. */
EgKit eg_kit_new(const EgConfig *config);

typedef struct {
    EgFault fault;
    char *detail;   /* NULL without a fault */
    GStrv warnings; /* may be NULL */
} EgCondition;

void eg_condition_clear(EgCondition *condition);

/* Opens what is not open or has changed, and tries the reader. Nothing may be in use meanwhile. In
 * the demo there is neither a terminal nor a journal, so nothing can be written or kept. */
EgCondition eg_kit_check(EgKit *kit);

/* Makes a specimen afresh, with its own trust, terminal and journal, in a temporary folder. */
bool eg_kit_make_specimen(EgKit *kit, const EgCatalogueEntry *specimen, EgDocumentKey *key,
                          GError **error);

void eg_kit_clear(EgKit *kit); /* removes a specimen's folder */
