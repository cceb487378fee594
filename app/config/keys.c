#include "app/config/keys.h"

#define KEY(group_, name_, kind_, field)                                                           \
    .group = group_, .name = name_, .kind = EG_VALUE_##kind_, .offset = offsetof(EgConfig, field)
#define NUMBER(group, name, field, initial_, min_, max_, unit_)                                    \
    KEY(group, name, NUMBER, field), .initial = #initial_, .min = min_, .max = max_, .unit = unit_
#define SECONDS(name, initial, min) NUMBER("timeouts", #name, timeouts.name, initial, min, 3600, "seconds")

static const char *const profiles[] = {"none", "gate", "checkin", "demo", NULL};
static const char *const roles[] = {"door", "matcher", "airline", "officer"};
static const char *const languages[] = {"en", "fr", "es", "ru", "ar", "zh", "de", NULL};

const EgKey eg_keys[] = {
    {KEY("lane", "profile", CHOICE, profile), .choices = profiles},
    {KEY("lane", "name", TEXT, name), .max = 40},
    {KEY("lane", "reader", READER, reader), .initial = "auto"},
    {KEY("lane", "scanner", PATH, scanner)},
    {NUMBER("lane", "scanner_speed", scanner_speed, 9600, 1200, 115200, "baud")},
    {KEY("lane", "metrics", PATH, metrics)},

    {KEY("trust", "store", PATH, store)},
    {KEY("trust", "paths", PATHS, trust), .initial = ""},
    {NUMBER("trust", "max_age", max_store_age, 120, 0, 3650, "days")},

    {KEY("terminal", "folder", PATH, terminal)},

    {KEY("journal", "file", PATH, journal)},
    {NUMBER("journal", "min_free_space", min_free_space, 64, 0, 1000000000, "MiB")},

    {NUMBER("checkin", "expiry_warning", expiry_warning, 6, 0, 120, "months")},

    {SECONDS(chip, 20, 0)},
    {SECONDS(bearer, 30, 1)},
    {SECONDS(officer, 120, 1)},
    {SECONDS(idle, 45, 1)},
    {SECONDS(result, 8, 1)},
    {SECONDS(warning, 20, 0)},
    {NUMBER("timeouts", "extensions", timeouts.extensions, 10, 0, 100, "times")},
    {SECONDS(health, 10, 1)},

    {KEY("control", "socket", PATH, control.socket)},
    {KEY("control", "group", TEXT, control.group), .max = 256},
    {KEY("control", "door", WORDS, control.peers[EG_ROLE_DOOR]), .initial = ""},
    {KEY("control", "matcher", WORDS, control.peers[EG_ROLE_MATCHER]), .initial = ""},
    {KEY("control", "airline", WORDS, control.peers[EG_ROLE_AIRLINE]), .initial = ""},
    {KEY("control", "officer", WORDS, control.peers[EG_ROLE_OFFICER]), .initial = ""},

    {KEY("screen", "logo", PATH, screen.logo)},
    {KEY("screen", "accent", COLOUR, screen.accent)},
    {KEY("screen", "background", COLOUR, screen.background)},
    {KEY("screen", "languages", CHOICES, screen.languages), .choices = languages, .min = 1,
     .initial = "en; fr; es; ru; ar; zh; de"},
    {0},
};

const EgKey *eg_key_find(const char *group, const char *name)
{
    for (const EgKey *key = eg_keys; key->name; key++) {
        if (g_str_equal(key->group, group) && g_str_equal(key->name, name))
            return key;
    }
    return NULL;
}

const char *eg_profile_name(EgProfile profile)
{
    return profiles[profile];
}

const char *eg_role_name(EgRole role)
{
    return roles[role];
}
