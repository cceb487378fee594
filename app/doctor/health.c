/* What a lane needs besides its reader. */
#include "app/doctor/checks.h"

#include "app/specimen/pki.h"

#include <errno.h>
#include <sys/statvfs.h>

#define DATE(time) (eg_date_text(eg_time_date(time)).text)
#define MIB ((uint64_t)1 << 20)
#define WRITTEN_IN ((EgTime)1767225600) /* 2026-01-01: a clock before it has lost its battery */

enum {
    STORE_NOTICE_DAYS = 14,
    DISK_NOTICE = 4, /* times the least free space */
    MAX_STATES_NAMED = 12,
};

static bool open_part(EgCheckup *self, EgPart part, EgHealthTopic topic, const char *subject)
{
    g_autoptr(GError) error = NULL;
    if (eg_equipment_open(self->equipment, self->config, part, self->at, &error))
        return true;
    eg_health_add(self->health, topic, EG_HEALTH_FAULT, subject, "%s", error->message);
    return false;
}

/* The demo's specimens bring their own trust material. */
static EgHealthLevel fault_unless_demo(const EgConfig *config)
{
    return config->profile == EG_PROFILE_DEMO ? EG_HEALTH_WARNING : EG_HEALTH_FAULT;
}

static unsigned anchors_in_date(const EgTrustStatus *status)
{
    unsigned count = 0;
    for (unsigned i = 0; i < status->states->len; i++) {
        const EgStateStatus *state = &g_array_index(status->states, EgStateStatus, i);
        count += state->anchors - state->expired;
    }
    return count;
}

static void judge_age(EgCheckup *self, const EgTrustStatus *status)
{
    const EgConfig *config = self->config;
    EgTime life = config->max_store_age * EG_DAY;
    EgTime stale_at = status->updated && life ? status->updated + life : 0;
    EgHealthFinding *finding = NULL;
    if (stale_at && self->at > stale_at)
        finding =
            eg_health_add(self->health, EG_TOPIC_STORE, fault_unless_demo(config), config->store,
                          "The trust store is stale: its last import was on %s, and [trust] "
                          "max_age is %u days. Import the current master list and CRLs with "
                          "`egate trust import`.",
                          DATE(status->updated), config->max_store_age);
    else if (stale_at && stale_at - self->at <= MIN(STORE_NOTICE_DAYS * EG_DAY, life / 4))
        finding = eg_health_add(self->health, EG_TOPIC_STORE, EG_HEALTH_WARNING, config->store,
                                "The trust store goes stale on %s. Import the current master list "
                                "and CRLs with `egate trust import`.",
                                DATE(stale_at));
    else
        finding = eg_health_add(self->health, EG_TOPIC_STORE, EG_HEALTH_OK, config->store,
                                "CSCA keys in date: %u. States: %u. Last import: %s.",
                                anchors_in_date(status), status->states->len,
                                status->updated ? DATE(status->updated) : "none");
    finding->expires = stale_at;
}

/* "NL, DE and 3 more" */
static char *states_without_crl(const EgTrustStatus *status)
{
    GString *names = g_string_new(NULL);
    unsigned count = 0;
    for (unsigned i = 0; i < status->states->len; i++) {
        const EgStateStatus *state = &g_array_index(status->states, EgStateStatus, i);
        if (state->anchors > 0 && state->crl != EG_CRL_CURRENT && count++ < MAX_STATES_NAMED)
            g_string_append_printf(names, "%s%s", names->len ? ", " : "", state->state);
    }
    if (count > MAX_STATES_NAMED)
        g_string_append_printf(names, " and %u more", count - MAX_STATES_NAMED);
    return g_string_free(names, false);
}

static EgTime first_crl_due(const EgTrustStatus *status)
{
    EgTime first = 0;
    for (unsigned i = 0; i < status->states->len; i++) {
        const EgStateStatus *state = &g_array_index(status->states, EgStateStatus, i);
        if (state->crl == EG_CRL_CURRENT && (!first || state->crl_due < first))
            first = state->crl_due;
    }
    return first;
}

static void judge_crls(EgCheckup *self, const EgTrustStatus *status)
{
    bool required = self->config->policy.rules.required & EG_CHECK_BIT(EG_CHECK_SIGNER_REVOCATION);
    g_autofree char *states = states_without_crl(status);
    EgHealthFinding *finding = NULL;
    if (required && status->current_crls == 0)
        finding =
            eg_health_add(self->health, EG_TOPIC_STORE, fault_unless_demo(self->config), "CRLs",
                          "No State has a current CRL, so every traveller would be referred. "
                          "Import the CRLs with `egate trust import`.");
    else if (status->stale_crls > 0 || (required && status->missing_crls > 0))
        finding = eg_health_add(self->health, EG_TOPIC_STORE, EG_HEALTH_WARNING, "CRLs",
                                "There is no current CRL of %s, so %s. Import their CRLs with "
                                "`egate trust import`.",
                                states,
                                required ? "their travellers are referred"
                                         : "a signer that they have revoked goes unnoticed");
    else
        finding = eg_health_add(self->health, EG_TOPIC_STORE, EG_HEALTH_OK, "CRLs",
                                "States with a current CRL: %u; with none: %u.",
                                status->current_crls, status->missing_crls);
    finding->expires = first_crl_due(status);
}

/* Whoever has a specimen's folder has the keys of its chip, and could bring a copy to a reader. */
static void look_for_specimens(EgCheckup *self, const EgTrustStatus *status)
{
    const EgConfig *config = self->config;
    bool admits = config->profile == EG_PROFILE_GATE || config->profile == EG_PROFILE_CHECKIN;
    if (!admits || g_str_has_prefix(config->reader, "sim:"))
        return;
    for (unsigned i = 0; i < status->states->len; i++) {
        const EgStateStatus *state = &g_array_index(status->states, EgStateStatus, i);
        if (state->anchors > 0 && g_str_equal(state->state, eg_utopia.country))
            eg_health_add(self->health, EG_TOPIC_STORE, EG_HEALTH_WARNING, "specimens",
                          "A CSCA of the fictional State %s is trusted, so a specimen would pass. "
                          "Take it out with `egate trust remove`, or out of [trust] paths.",
                          eg_utopia.name);
    }
}

void eg_checkup_store(EgCheckup *self)
{
    const EgConfig *config = self->config;
    if (!open_part(self, EG_PART_TRUST, EG_TOPIC_STORE, config->store))
        return;
    g_autoptr(GError) error = NULL;
    g_auto(EgTrustStatus) status = {0};
    if (!eg_trust_status(self->equipment->trust, self->at, &status, &error)) {
        eg_health_add(self->health, EG_TOPIC_STORE, EG_HEALTH_FAULT, config->store, "%s",
                      error->message);
    } else if (anchors_in_date(&status) == 0) {
        eg_health_add(self->health, EG_TOPIC_STORE, fault_unless_demo(config), config->store,
                      "%s, so no real document can be valid. Import a root and its master list "
                      "with `egate trust import`.",
                      status.anchors ? "Every CSCA in the trust store has expired"
                                     : "The trust store is empty");
    } else {
        judge_age(self, &status);
        judge_crls(self, &status);
        look_for_specimens(self, &status);
    }
    self->last_import = status.updated;
}

static bool some_chain_works(const GPtrArray *credentials)
{
    for (unsigned i = 0; i < credentials->len; i++) {
        const EgCredentialStatus *credential = credentials->pdata[i];
        if (credential->application == EG_APPLICATION_MASTER &&
            credential->health != EG_CREDENTIAL_UNUSABLE)
            return true;
    }
    return false;
}

/* One State's chain, or a signer of visas, is no reason to close the lane to everyone. */
static EgHealthLevel level_of(const EgCredentialStatus *credential, const GPtrArray *all)
{
    if (credential->health == EG_CREDENTIAL_GOOD)
        return EG_HEALTH_OK;
    bool vital = credential->application == EG_APPLICATION_TRAVEL ||
                 (credential->application == EG_APPLICATION_MASTER && !some_chain_works(all));
    return credential->health == EG_CREDENTIAL_UNUSABLE && vital ? EG_HEALTH_FAULT
                                                                 : EG_HEALTH_WARNING;
}

void eg_checkup_credentials(EgCheckup *self)
{
    const char *folder = self->config->terminal;
    if (!folder) {
        eg_health_add(self->health, EG_TOPIC_CREDENTIAL, EG_HEALTH_OK, "none",
                      "No [terminal] folder is set, so LDS2 records are neither read nor written.");
        return;
    }
    if (!open_part(self, EG_PART_TERMINAL, EG_TOPIC_CREDENTIAL, folder))
        return;
    g_autoptr(GPtrArray) credentials = eg_terminal_status(self->equipment->terminal, self->at);
    bool has_chain = false;
    bool has_signer = false;
    for (unsigned i = 0; i < credentials->len; i++) {
        const EgCredentialStatus *credential = credentials->pdata[i];
        has_chain = has_chain || credential->application == EG_APPLICATION_MASTER;
        has_signer = has_signer || credential->application == EG_APPLICATION_TRAVEL;
        eg_health_add(self->health, EG_TOPIC_CREDENTIAL, level_of(credential, credentials),
                      credential->name, "%s%s%s", credential->detail, credential->cure ? " " : "",
                      credential->cure ? credential->cure : "")
            ->expires = credential->expires;
    }
    if (!has_chain)
        eg_health_add(self->health, EG_TOPIC_CREDENTIAL, EG_HEALTH_FAULT, folder,
                      "The terminal has no CV certificates. Run `egate terminal request` and "
                      "install the DV's answer, or leave [terminal] folder out.");
    else if (!has_signer && self->config->profile == EG_PROFILE_GATE)
        eg_health_add(self->health, EG_TOPIC_CREDENTIAL, EG_HEALTH_WARNING, folder,
                      "The terminal has no stamp signer, so it writes no stamps. Install one with "
                      "`egate terminal install CERTIFICATE --key KEY`.");
}

char *eg_nearest_existing(const char *path)
{
    char *place = g_canonicalize_filename(path, NULL);
    while (!g_file_test(place, G_FILE_TEST_EXISTS) && !g_str_equal(place, "/")) {
        g_autofree char *missing = place;
        place = g_path_get_dirname(missing);
    }
    return place;
}

void eg_checkup_disk(EgCheckup *self)
{
    g_autofree char *folder = g_path_get_dirname(self->config->journal);
    g_autofree char *place = eg_nearest_existing(folder);
    struct statvfs disk;
    if (statvfs(place, &disk) != 0) {
        eg_health_add(self->health, EG_TOPIC_DISK, EG_HEALTH_FAULT, place,
                      "The journal's disk does not answer (%s). Check that it is mounted.",
                      g_strerror(errno));
        return;
    }
    uint64_t free_mib = disk.f_bavail * disk.f_frsize / MIB;
    uint64_t least = self->config->min_free_space;
    if (free_mib >= least * DISK_NOTICE)
        eg_health_add(self->health, EG_TOPIC_DISK, EG_HEALTH_OK, place,
                      "%" G_GUINT64_FORMAT " MiB are free.", free_mib);
    else
        eg_health_add(self->health, EG_TOPIC_DISK,
                      free_mib < least ? EG_HEALTH_FAULT : EG_HEALTH_WARNING, place,
                      "The journal's disk has %" G_GUINT64_FORMAT " MiB free, and a gate stops "
                      "below %u. Make room, for instance with `egate journal prune`.",
                      free_mib, self->config->min_free_space);
}

bool eg_checkup_journal(EgCheckup *self)
{
    g_autoptr(GError) error = NULL;
    if (!open_part(self, EG_PART_JOURNAL, EG_TOPIC_JOURNAL, self->config->journal))
        return false;
    if (eg_journal_check(self->equipment->journal, &error))
        return true;
    eg_health_add(self->health, EG_TOPIC_JOURNAL, EG_HEALTH_FAULT, self->config->journal, "%s",
                  error->message);
    return false;
}

/* A clock that is behind would pass expired documents, and put a wrong date in a stamp. */
bool eg_checkup_clock(EgCheckup *self)
{
    bool before_import = self->at + EG_DAY < self->last_import;
    if (self->at >= WRITTEN_IN && !before_import)
        return true;
    eg_health_add(self->health, EG_TOPIC_CLOCK, EG_HEALTH_FAULT, eg_time_text(self->at).text,
                  "The clock says %s, which is before %s. Set it with `timedatectl`.%s",
                  DATE(self->at),
                  before_import ? "the last import into the trust store" : "egate was written",
                  before_import ? " If it is right, remove that import and make it again." : "");
    return false;
}

void eg_health_check_lane(EgHealth *health, EgEquipment *equipment, const EgConfig *config,
                          EgTime at)
{
    EgCheckup checkup = {.health = health, .equipment = equipment, .config = config, .at = at};
    eg_checkup_store(&checkup);
    if (config->profile == EG_PROFILE_GATE) {
        eg_checkup_credentials(&checkup);
        eg_checkup_disk(&checkup);
        eg_checkup_journal(&checkup);
    }
    eg_checkup_clock(&checkup);
}
