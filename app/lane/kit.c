#include "app/lane/kit.h"

#include "app/doctor/health.h"
#include "app/lane/slot.h"
#include "reader/base/error.h"
#include "reader/base/file.h"
#include "reader/link/readers.h"

#include <sys/stat.h>

#define MAX_FOLDER_DEPTH 8U

void eg_condition_clear(EgCondition *condition)
{
    g_clear_pointer(&condition->detail, g_free);
    g_clear_pointer(&condition->warnings, g_strfreev);
}

/* Changes when a file under `path` does. */
static guint64 print_of(const char *path, unsigned depth)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return 0;
    guint64 print = status.st_ino + (guint64)status.st_ctim.tv_sec * 1000000000U +
                    (guint64)status.st_ctim.tv_nsec;
    g_autoptr(GDir) folder = depth < MAX_FOLDER_DEPTH ? g_dir_open(path, 0, NULL) : NULL;
    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        g_autofree char *child = g_build_filename(path, name, NULL);
        print += print_of(child, depth + 1);
    }
    return print;
}

/* The store follows imports by itself, but [trust] paths are read only when it is opened. */
static void drop_outdated_trust(EgKit *kit)
{
    guint64 print = 0;
    for (char **path = kit->config->trust; *path; path++)
        print += print_of(*path, 0);
    if (print != kit->trust_print)
        g_clear_pointer(&kit->equipment.trust, eg_trust_free);
    kit->trust_print = print;
}

EgKit eg_kit_new(const EgConfig *config)
{
    const char *reader = config->reader;
    return (EgKit){config, .equipment.link = g_str_has_prefix(reader, "sim:")
                                                 ? eg_slot_new(reader + strlen("sim:"))
                                                 : eg_reader_open(reader, NULL)};
}

static void check_reader(EgKit *kit, EgHealth *health, EgTime at)
{
    const char *reader = kit->config->reader;
    g_autoptr(GError) error = NULL;
    if (eg_equipment_open(&kit->equipment, kit->config, EG_PART_LINK, at, &error) &&
        eg_link_wait(kit->equipment.link, 0, NULL, &error))
        return;
    if (!eg_error_is(error, EG_ERROR_NO_CHIP) && !eg_error_is(error, EG_ERROR_CHIP_GONE))
        eg_health_add(health, EG_TOPIC_READER, EG_HEALTH_FAULT, reader, "%s", error->message);
}

static EgCondition condition_of(const EgHealth *health)
{
    static const EgFault faults[] = {
        [EG_TOPIC_READER] = EG_FAULT_READER,         [EG_TOPIC_STORE] = EG_FAULT_STORE,
        [EG_TOPIC_CREDENTIAL] = EG_FAULT_CREDENTIAL, [EG_TOPIC_DISK] = EG_FAULT_DISK,
        [EG_TOPIC_JOURNAL] = EG_FAULT_JOURNAL,       [EG_TOPIC_CLOCK] = EG_FAULT_CLOCK,
    };
    EgCondition condition = {.fault = EG_FAULT_NONE};
    g_autoptr(GStrvBuilder) warnings = g_strv_builder_new();
    for (unsigned i = 0; i < health->len; i++) {
        const EgHealthFinding *finding = health->pdata[i];
        if (finding->level == EG_HEALTH_FAULT && !condition.detail) {
            condition.fault = faults[finding->topic];
            condition.detail = g_strdup(finding->message);
        } else if (finding->level != EG_HEALTH_OK) {
            g_strv_builder_add(warnings, finding->message);
        }
    }
    condition.warnings = g_strv_builder_end(warnings);
    return condition;
}

EgCondition eg_kit_check(EgKit *kit)
{
    EgTime at = eg_time_now();
    g_autoptr(EgHealth) health = eg_health_new();
    g_autoptr(GError) error = NULL;
    drop_outdated_trust(kit);
    check_reader(kit, health, at);
    if (kit->config->profile != EG_PROFILE_DEMO)
        eg_health_check_lane(health, &kit->equipment, kit->config, at);
    else if (!eg_equipment_open(&kit->equipment, kit->config, EG_PART_TRUST, at, &error))
        eg_health_add(health, EG_TOPIC_STORE, EG_HEALTH_FAULT, kit->config->store, "%s",
                      error->message);
    return condition_of(health);
}

bool eg_kit_make_specimen(EgKit *kit, const EgCatalogueEntry *specimen, EgDocumentKey *key,
                          GError **error)
{
    EgTime at = eg_time_now();
    g_autoptr(GError) cause = NULL;
    kit->folder = g_dir_make_tmp("egate-demo-XXXXXX", &cause);
    if (!kit->folder)
        return eg_fail(error, EG_ERROR_STORAGE, "%s. Set TMPDIR to a folder with room.",
                       cause->message);
    if (!eg_catalogue_make(specimen, kit->folder, at, error))
        return false;
    g_autofree char *config_file = g_build_filename(kit->folder, "egate.conf", NULL);
    g_autofree char *mrz_file = g_build_filename(kit->folder, "mrz.txt", NULL);
    kit->config = kit->own_config = eg_config_load(config_file, error);
    g_autoptr(GBytes) mrz = kit->config ? eg_file_load(mrz_file, EG_MAX_MRZ_TEXT, error) : NULL;
    return mrz && eg_document_key_scan(key, eg_span(mrz), at, error) &&
           eg_equipment_open(&kit->equipment, kit->config,
                             EG_PART_LINK | EG_PART_TRUST | EG_PART_TERMINAL | EG_PART_JOURNAL, at,
                             error);
}

void eg_kit_clear(EgKit *kit)
{
    eg_equipment_clear(&kit->equipment);
    eg_config_free(kit->own_config);
    if (kit->folder)
        eg_file_remove_tree(kit->folder);
    g_free(kit->folder);
    *kit = (EgKit){0};
}
