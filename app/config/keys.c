#include "app/config/keys.h"

#define KEY(group_, name_, kind_, field)                                                           \
    .group = group_, .name = name_, .kind = EG_KEY_##kind_, .offset = offsetof(EgConfig, field)
#define NUMBER(group, name, field, initial_, min_, max_, unit_)                                    \
    KEY(group, name, NUMBER, field), .initial = #initial_, .min = min_, .max = max_, .unit = unit_
#define SECONDS(name, initial, min)                                                                \
    NUMBER("timeouts", #name, timeouts.name, initial, min, 3600, "seconds")
#define DAYS(group, name, field, min_)                                                             \
    KEY(group, name, NUMBER, policy.field), .min = min_, .max = EG_MAX_STAY_DAYS, .unit = "days"
#define AMONG(names) .choices = names, .choice_count = G_N_ELEMENTS(names)
#define STAMP_TEXT(name) KEY("stamp", #name, FIXED_TEXT, policy.name), .max = EG_LDS2_TEXT_SIZE

static const char *const profiles[] = {"none", "gate", "checkin", "demo"};
static const char *const roles[] = {"door", "matcher", "airline", "officer"};
static const char *const speeds[] = {"1200",  "2400",  "4800",  "9600",
                                     "19200", "38400", "57600", "115200"};
static const char *const languages[] = {"en", "fr", "es", "ru", "ar", "zh", "de"};
static const char *const directions[] = {
    [EG_RECORDS_ENTRIES] = "entry", [EG_RECORDS_EXITS] = "exit"};
static const char *const optional_checks[] = {
    [EG_CHECK_SIGNER_REVOCATION] = "signer_revocation",
    [EG_CHECK_TRAVEL_RECORDS] = "travel_records",
    [EG_CHECK_VISA_RECORDS] = "visa_records",
    [EG_CHECK_EXTRA_BIOMETRICS] = "extra_biometrics",
};
static const char *const optional_groups[] = {
    [EG_FILE_DG3] = "DG3",
    "DG4",
    "DG5",
    "DG6",
    "DG7",
    "DG8",
    "DG9",
    "DG10",
    "DG11",
    "DG12",
    "DG13",
    [EG_FILE_DG16] = "DG16",
};
static const char *const signature_forms[] = {
    [EG_SCHEME_ECDSA_DER] = "der", [EG_SCHEME_ECDSA_PLAIN] = "plain"};
static const char *const hashes[] = {
    [EG_HASH_NONE] = "auto", [EG_HASH_SHA224] = "sha224", "sha256", "sha384", "sha512",
};

const EgKey eg_keys[] = {
    {KEY("lane", "profile", CHOICE, profile), AMONG(profiles)},
    {KEY("lane", "name", TEXT, name), .max = 40},
    {KEY("lane", "reader", READER, reader), .initial = "auto"},
    {KEY("lane", "scanner", PATH, scanner)},
    {NUMBER("lane", "scanner_speed", scanner_speed, 9600, 1200, 115200, "baud"), AMONG(speeds)},
    {KEY("lane", "metrics", PATH, metrics)},

    {KEY("trust", "store", PATH, store)},
    {KEY("trust", "paths", PATHS, trust), .initial = ""},
    {NUMBER("trust", "max_age", max_store_age, 120, 0, 3650, "days")},

    {KEY("terminal", "folder", PATH, terminal)},

    {KEY("journal", "file", PATH, journal)},
    {NUMBER("journal", "min_free_space", min_free_space, 64, 0, 1000000000, "MiB")},

    {KEY("policy", "require", FLAGS, policy.rules.required), AMONG(optional_checks)},
    {KEY("policy", "refuse_weak_algorithms", SWITCH, policy.rules.refuse_weak_algorithms)},
    {KEY("policy", "require_chip_proof", SWITCH, policy.rules.require_chip_proof)},
    {KEY("policy", "never_expiring", CODES, policy.rules.never_expiring), .max = 3},
    {KEY("policy", "read_groups", FLAGS, policy.optional_groups), AMONG(optional_groups)},
    {KEY("policy", "document_codes", CODES, policy.document_codes), .max = 2},
    {KEY("policy", "visa_nationalities", CODES, policy.visa_nationalities), .max = 3},
    {KEY("policy", "visa_exempt", CODES, policy.visa_exempt), .max = 3},
    {DAYS("policy", "stay_window", stay_window_days, 1)},
    {DAYS("policy", "stay_limit", stay_limit_days, 0)},

    {KEY("stamp", "direction", CHOICE, direction), AMONG(directions), .initial = "entry"},
    {STAMP_TEXT(state)},
    {STAMP_TEXT(authority)},
    {STAMP_TEXT(location)},
    {STAMP_TEXT(inspector)},
    {STAMP_TEXT(mode)},
    {STAMP_TEXT(conditions)},
    {DAYS("stamp", "days_granted", days_granted, 0)},
    {KEY("stamp", "time_zone", FIXED_TEXT, policy.time_zone),
     .max = G_SIZEOF_MEMBER(EgPolicy, time_zone)},
    {KEY("stamp", "signature_form", CHOICE, policy.token_scheme), AMONG(signature_forms)},
    {KEY("stamp", "signature_hash", CHOICE, policy.token_hash), AMONG(hashes)},
    {KEY("stamp", "repeat_window", NUMBER, policy.repeat_minutes), .max = 1440, .unit = "minutes"},

    {NUMBER("checkin", "expiry_warning", expiry_warning, 6, 0, 120, "months")},
    {KEY("checkin", "carrier", FIXED_TEXT, carrier), .max = G_SIZEOF_MEMBER(EgConfig, carrier),
     .initial = "YY"},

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
    {KEY("screen", "languages", CHOICES, screen.languages), AMONG(languages), .min = 1,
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
