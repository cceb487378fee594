/* Whether a lane can do its work. `egate doctor` shows these findings, and the lane goes out of
 * service on the first that is a fault. The calls block. */
#pragma once

#include "app/config/equipment.h"

typedef enum {
    EG_HEALTH_FAULT,   /* the lane cannot serve */
    EG_HEALTH_WARNING, /* it can, but someone should act */
    EG_HEALTH_OK,
} EgHealthLevel;

typedef enum {
    EG_TOPIC_READER,
    EG_TOPIC_STORE,
    EG_TOPIC_CREDENTIAL,
    EG_TOPIC_DISK,
    EG_TOPIC_JOURNAL,
    EG_TOPIC_CLOCK,
} EgHealthTopic;

const char *eg_health_level_name(EgHealthLevel level); /* "warning" */
const char *eg_health_topic_name(EgHealthTopic topic); /* "store" */

typedef struct {
    EgHealthTopic topic;
    EgHealthLevel level;
    char *subject;  /* which reader, file or credential */
    char *message;  /* the state; unless that is ok, its cause and cure */
    EgTime expires; /* when it will stop being good enough, if that is known; else 0 */
} EgHealthFinding;

typedef GPtrArray EgHealth; /* of EgHealthFinding, which it owns */

EgHealth *eg_health_new(void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgHealth, g_ptr_array_unref)

EgHealthFinding *eg_health_add(EgHealth *health, EgHealthTopic topic, EgHealthLevel level,
                               const char *subject, const char *format, ...) G_GNUC_PRINTF(5, 6);
/* The first finding of the worst level; NULL if all are ok. */
const EgHealthFinding *eg_health_worst(const EgHealth *health);

/* What a lane asks between crossings: store, credentials, disk, journal and clock, but not the
 * reader, which it holds itself. Opens the parts of `equipment` that the profile needs and that are
 * not open yet, so a fault that was mended is gone at the next call. Only a gate needs credentials
 * and a journal. */
void eg_health_check_lane(EgHealth *health, EgEquipment *equipment, const EgConfig *config,
                          EgTime at);

/* What `egate doctor` asks, beside a lane that may be running: the same and the readers. It makes
 * no file, and walks the journal's whole chain. */
void eg_health_check_machine(EgHealth *health, const EgConfig *config, EgTime at);
