#include "app/config/equipment.h"

#include "reader/link/readers.h"
#include "reader/sim/chip.h"

static EgLink *open_link(const char *reader, GError **error)
{
    if (g_str_has_prefix(reader, "sim:"))
        return eg_sim_open(reader + strlen("sim:"), NULL, error);
    return eg_reader_open(reader, error);
}

bool eg_equipment_open(EgEquipment *equipment, const EgConfig *config, unsigned parts, EgTime at,
                       GError **error)
{
    if (parts & EG_PART_TRUST && !equipment->trust) {
        equipment->trust = eg_trust_open(config->store, (const char *const *)config->trust, error);
        if (!equipment->trust)
            return false;
    }
    if (parts & EG_PART_TERMINAL && config->terminal && !equipment->terminal) {
        equipment->terminal = eg_terminal_open(config->terminal, error);
        if (!equipment->terminal)
            return false;
    }
    if (parts & EG_PART_LINK && !equipment->link) {
        equipment->link = open_link(config->reader, error);
        if (!equipment->link)
            return false;
    }
    if (parts & EG_PART_JOURNAL && !equipment->journal) {
        equipment->journal = eg_journal_open(config->journal, config->name, error);
        if (!equipment->journal)
            return false;
    }
    equipment->policy = config->policy;
    eg_policy_take_terminal(&equipment->policy, equipment->terminal, at);
    return true;
}

EgCrossingSetup eg_equipment_setup(const EgEquipment *equipment, const EgDocumentKey *key)
{
    return (EgCrossingSetup){
        .link = equipment->link,
        .password = key->password,
        .printed = key->scanned ? &key->printed : NULL,
        .trust = equipment->trust,
        .policy = &equipment->policy,
        .terminal = equipment->terminal,
        .journal = equipment->journal,
    };
}

void eg_equipment_clear(EgEquipment *equipment)
{
    g_clear_pointer(&equipment->link, eg_link_free);
    g_clear_pointer(&equipment->trust, eg_trust_free);
    g_clear_pointer(&equipment->terminal, eg_terminal_free);
    g_clear_pointer(&equipment->journal, eg_journal_free);
}
