/* What a configuration names, opened. */
#pragma once

#include "app/config/config.h"
#include "app/config/document_key.h"
#include "app/crossing/crossing.h"

typedef enum {
    EG_PART_LINK = 1 << 0,
    EG_PART_TRUST = 1 << 1,
    EG_PART_TERMINAL = 1 << 2, /* stays NULL if the configuration names none */
    EG_PART_JOURNAL = 1 << 3,  /* the only part that writes to disk */
} EgPart;

/* Starts as `g_auto(EgEquipment) equipment = {0}`. */
typedef struct {
    EgLink *link;
    EgTrust *trust;
    EgTerminal *terminal;
    EgJournal *journal;
    EgPolicy policy; /* the configuration's, completed from the terminal's signer */
} EgEquipment;

/* Opens those of `parts` that are not open yet. The configuration must outlive the equipment. */
bool eg_equipment_open(EgEquipment *equipment, const EgConfig *config, unsigned parts, EgTime at,
                       GError **error);
/* A crossing with this equipment and key, both borrowed. The caller adds the time. */
EgCrossingSetup eg_equipment_setup(const EgEquipment *equipment, const EgDocumentKey *key);
void eg_equipment_clear(EgEquipment *equipment);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgEquipment, eg_equipment_clear)
