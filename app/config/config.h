/* The configuration of a lane, for the command and the kiosk alike (docs/configuration.md). */
#pragma once

#include "app/policy/policy.h"

#define EG_MAX_CONFIG_SIZE ((size_t)1 << 18)

typedef enum {
    EG_PROFILE_NONE, /* enough for the command; the kiosk needs one of the others */
    EG_PROFILE_GATE,
    EG_PROFILE_CHECKIN,
    EG_PROFILE_DEMO,
} EgProfile;

/* What a client of the control socket is to the lane. */
typedef enum {
    EG_ROLE_DOOR,
    EG_ROLE_MATCHER,
    EG_ROLE_AIRLINE,
    EG_ROLE_OFFICER,
    EG_ROLE_COUNT,
} EgRole;

const char *eg_profile_name(EgProfile profile); /* "gate" */
const char *eg_role_name(EgRole role);          /* "door" */

/* Text is NULL where there is none. Lists end with NULL, and are never NULL themselves. */
typedef struct {
    char *file; /* NULL if only the defaults are in force */
    EgProfile profile;
    char *name;
    char *reader;
    char *scanner;
    unsigned scanner_speed;
    char *metrics;

    char *store;
    char **trust;
    unsigned max_store_age; /* days; 0 for any */
    char *terminal;
    char *journal;
    unsigned min_free_space; /* MiB */
    unsigned expiry_warning; /* months */
    char carrier[4];         /* the airline's designator */

    EgPolicy policy;        /* whose lists belong to the configuration */
    EgRecordFile direction; /* of a gate: EG_RECORDS_ENTRIES or EG_RECORDS_EXITS */

    struct { /* seconds, but for the count of extensions */
        unsigned chip;
        unsigned bearer;
        unsigned officer;
        unsigned idle;
        unsigned result;
        unsigned warning;
        unsigned extensions;
        unsigned health;
    } timeouts;

    struct {
        char *socket;
        char *group;
        char **peers[EG_ROLE_COUNT]; /* "user", "@group" or their numbers */
    } control;

    struct {
        char *logo;
        char *accent; /* "#1c71d8", like the background */
        char *background;
        char **languages; /* "en", "ar"; at least one, and the first is the default */
    } screen;
} EgConfig;

/* With a NULL `path`, the first of $XDG_CONFIG_HOME/egate/egate.conf and /etc/egate/egate.conf
 * that exists, or else the defaults. Fails with EG_ERROR_USAGE: a line for each mistake, with its
 * cure. Touches nothing that the file names. */
EgConfig *eg_config_load(const char *path, GError **error);
/* The same from a file's bytes. Relative paths start from the folder of `path`. */
EgConfig *eg_config_parse(EgSpan content, const char *path, GError **error);
EgConfig *eg_config_new(EgProfile profile); /* the defaults */
void eg_config_free(EgConfig *config);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgConfig, eg_config_free)

/* Sets a key as a line of the file would; a relative path starts from the working folder. */
bool eg_config_set(EgConfig *config, const char *group, const char *key, const char *value,
                   GError **error);
void eg_config_add_trust(EgConfig *config, const char *path);
