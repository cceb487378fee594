#include "app/policy/policy.h"

#include "reader/base/error.h"
#include "reader/lds/country.h"

#include <string.h>

enum {
    DEFAULT_WINDOW_DAYS = 180,
    DEFAULT_REPEAT_MINUTES = 360,
    MAX_PLACE_LENGTH = 10, /* of authority and location: Doc 9303 Part 10, table 86 */
    MAX_INSPECTOR_LENGTH = 20,
};

EgPolicy eg_policy_default(void)
{
    EgPolicy policy = {
        .token_scheme = EG_SCHEME_ECDSA_DER,
        .repeat_minutes = DEFAULT_REPEAT_MINUTES,
        .stay_window_days = DEFAULT_WINDOW_DAYS,
    };
    for (EgFile group = EG_FILE_DG5; group <= EG_FILE_DG16; group++)
        if (group != EG_FILE_DG14 && group != EG_FILE_DG15)
            policy.optional_groups |= EG_FILE_BIT(group);
    return policy;
}

static void copy_or_make_up(EgLds2Text field, const char *value)
{
    g_strlcpy(field, value[0] ? value : "XXX", EG_LDS2_TEXT_SIZE);
}

static bool check_stamp(const EgPolicy *policy, GError **error)
{
    EgTravelRecord record = {.date = {2000, 1, 1}};
    copy_or_make_up(record.state, policy->state);
    copy_or_make_up(record.authority, policy->authority);
    copy_or_make_up(record.location, policy->location);
    copy_or_make_up(record.inspector, policy->inspector);
    g_strlcpy(record.conditions, policy->conditions, sizeof record.conditions);
    if (policy->mode[0] && (policy->mode[1] || !strchr("ASL", policy->mode[0])))
        return eg_fail(error, EG_ERROR_USAGE,
                       "The mode of travel must be A (air), S (sea) or L (land).");
    if (policy->state[0] && !eg_state_country(policy->state))
        return eg_fail(error, EG_ERROR_USAGE,
                       "%s is no State's code. Give it as an MRZ does, such as NLD or D.",
                       policy->state);
    return eg_travel_record_check(&record, error);
}

static GTimeZone *zone_of(const EgPolicy *policy)
{
    return policy->time_zone[0] ? g_time_zone_new_identifier(policy->time_zone)
                                : g_time_zone_new_local();
}

bool eg_policy_check(const EgPolicy *policy, GError **error)
{
    g_autoptr(GTimeZone) zone = zone_of(policy);
    if (!zone)
        return eg_fail(error, EG_ERROR_USAGE,
                       "There is no time zone %s. Give one that `timedatectl list-timezones` "
                       "shows, such as Europe/Berlin.",
                       policy->time_zone);
    if (policy->stay_window_days < 1 || policy->stay_window_days > EG_MAX_STAY_DAYS ||
        policy->days_granted > EG_MAX_STAY_DAYS)
        return eg_fail(error, EG_ERROR_USAGE,
                       "The stay's window and the days granted must be from 1 to %u days.",
                       EG_MAX_STAY_DAYS);
    if (policy->stay_limit_days > policy->stay_window_days)
        return eg_fail(error, EG_ERROR_USAGE,
                       "The stay's limit of %u days is longer than its window of %u. Lower the "
                       "limit, or widen the window.",
                       policy->stay_limit_days, policy->stay_window_days);
    if (policy->token_hash == EG_HASH_SHA1 || (policy->token_scheme != EG_SCHEME_ECDSA_DER &&
                                               policy->token_scheme != EG_SCHEME_ECDSA_PLAIN))
        return eg_fail(error, EG_ERROR_USAGE,
                       "Records are signed with ECDSA and SHA-224, -256, -384 or -512.");
    return check_stamp(policy, error);
}

/* Fills an empty field with the letters and digits of one part of a name. */
static void take(EgLds2Text field, const X509_NAME *name, int part, size_t limit)
{
    const X509_NAME_ENTRY *entry =
        X509_NAME_get_entry(name, X509_NAME_get_index_by_NID(name, part, -1));
    if (field[0] || !entry)
        return;
    const ASN1_STRING *value = X509_NAME_ENTRY_get_data(entry);
    size_t length = 0;
    for (int i = 0; i < ASN1_STRING_length(value) && length < limit; i++)
        if (g_ascii_isalnum(ASN1_STRING_get0_data(value)[i]))
            field[length++] = g_ascii_toupper((char)ASN1_STRING_get0_data(value)[i]);
    field[length] = '\0';
}

void eg_policy_take_signer(EgPolicy *policy, const X509 *certificate)
{
    const X509_NAME *subject = X509_get_subject_name(certificate);
    EgLds2Text country = "";
    take(country, subject, NID_countryName, 2);
    if (!policy->state[0] && eg_country_state(country))
        g_strlcpy(policy->state, eg_country_state(country), sizeof policy->state);
    take(policy->authority, X509_get_issuer_name(certificate), NID_commonName, MAX_PLACE_LENGTH);
    take(policy->location, subject, NID_commonName, MAX_PLACE_LENGTH);
    take(policy->inspector, subject, NID_commonName, MAX_INSPECTOR_LENGTH);
}

void eg_policy_take_terminal(EgPolicy *policy, EgTerminal *terminal, EgTime at)
{
    g_autoptr(X509) certificate =
        terminal && !policy->state[0] ? eg_terminal_any_signer(terminal, at) : NULL;
    if (!certificate)
        return;
    EgPolicy completed = *policy;
    eg_policy_take_signer(&completed, certificate);
    g_strlcpy(policy->state, completed.state, sizeof policy->state);
}

EgDate eg_policy_date(const EgPolicy *policy, EgTime at)
{
    g_autoptr(GTimeZone) zone = zone_of(policy);
    int offset = zone ? g_time_zone_get_offset(
                            zone, g_time_zone_find_interval(zone, G_TIME_TYPE_UNIVERSAL, at))
                      : 0;
    return eg_time_date(at + offset);
}
