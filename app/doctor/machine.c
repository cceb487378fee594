/* What only `egate doctor` looks at: the readers, the journal's chain, owners and time service. */
#include "app/doctor/checks.h"
#include "reader/base/error.h"
#include "reader/link/readers.h"

#include <errno.h>
#include <fts.h>
#include <pwd.h>
#include <sys/stat.h>
#include <sys/timex.h>
#include <unistd.h>

static bool is_held_by(const EgReaderInfo *reader, const char *program)
{
    return reader->holder && g_str_has_prefix(reader->holder, program) &&
           reader->holder[strlen(program)] == ' ';
}

static bool serves(const EgReaderInfo *reader)
{
    return reader->state == EG_READER_READY || is_held_by(reader, "egate-kiosk") ||
           is_held_by(reader, "egate");
}

static void judge_reader(EgCheckup *self, const EgReaderInfo *reader, bool one_serves)
{
    /* Under `auto`, a reader that pcscd has taken from libnfc is in the list twice. An unknown
     * holder may well be the lane. */
    bool harmless = serves(reader) || (one_serves && is_held_by(reader, "pcscd"));
    bool tolerable = one_serves || self->config->profile == EG_PROFILE_DEMO ||
                     (reader->state == EG_READER_BUSY && !reader->holder);
    if (harmless && reader->holder)
        eg_health_add(self->health, EG_TOPIC_READER, EG_HEALTH_OK, reader->choice,
                      "%s is in use by %s.", reader->name, reader->holder);
    else if (harmless)
        eg_health_add(self->health, EG_TOPIC_READER, EG_HEALTH_OK, reader->choice, "%s is ready.",
                      reader->name);
    else
        eg_health_add(self->health, EG_TOPIC_READER,
                      tolerable ? EG_HEALTH_WARNING : EG_HEALTH_FAULT, reader->choice, "%s",
                      reader->problem);
}

/* With no reader to list, the link itself says what is missing. */
static void ask_the_link(EgCheckup *self)
{
    const EgConfig *config = self->config;
    g_autoptr(GError) error = NULL;
    if (eg_equipment_open(self->equipment, config, EG_PART_LINK, self->at, &error))
        eg_link_wait(self->equipment->link, 0, NULL, &error);
    if (error && !eg_error_is(error, EG_ERROR_NO_CHIP))
        eg_health_add(self->health, EG_TOPIC_READER,
                      config->profile == EG_PROFILE_DEMO ? EG_HEALTH_WARNING : EG_HEALTH_FAULT,
                      config->reader, "%s", error->message);
    else
        eg_health_add(self->health, EG_TOPIC_READER, EG_HEALTH_OK, config->reader, "%s",
                      self->equipment->link->simulated ? "The simulated chip is ready."
                                                       : "The reader is ready.");
}

static void check_readers(EgCheckup *self)
{
    g_autoptr(GPtrArray) readers = eg_readers_list(self->config->reader, NULL);
    if (!readers || readers->len == 0) {
        ask_the_link(self);
        return;
    }
    bool one_serves = false;
    for (unsigned i = 0; i < readers->len; i++)
        one_serves = one_serves || serves(readers->pdata[i]);
    for (unsigned i = 0; i < readers->len; i++)
        judge_reader(self, readers->pdata[i], one_serves);
}

/* Not opened: that would take a scan from a running lane. Keys can still be typed without it. */
static void check_scanner(EgCheckup *self)
{
    const char *port = self->config->scanner;
    if (!port)
        return;
    if (access(port, R_OK) == 0)
        eg_health_add(self->health, EG_TOPIC_READER, EG_HEALTH_OK, port, "The scanner is there.");
    else
        eg_health_add(self->health, EG_TOPIC_READER, EG_HEALTH_WARNING, port,
                      "The scanner cannot be opened (%s). Plug it in, and put the lane's user in "
                      "the group dialout.",
                      g_strerror(errno));
}

static void check_missing_journal(EgCheckup *self)
{
    const char *path = self->config->journal;
    g_autofree char *place = eg_nearest_existing(path);
    if (g_file_test(place, G_FILE_TEST_IS_DIR) && access(place, W_OK | X_OK) == 0)
        eg_health_add(self->health, EG_TOPIC_JOURNAL, EG_HEALTH_OK, path,
                      "There is none yet; the first crossing makes it.");
    else
        eg_health_add(self->health, EG_TOPIC_JOURNAL, EG_HEALTH_FAULT, path,
                      "There is no journal, and this user cannot make one in %s. Run as the lane's "
                      "user, or set [journal] file to another place.",
                      place);
}

static void check_journal(EgCheckup *self)
{
    const char *path = self->config->journal;
    g_autoptr(GError) error = NULL;
    g_autoptr(EgJournal) journal = eg_journal_open_existing(path, &error);
    EgJournalSummary summary;
    if (eg_error_is(error, EG_ERROR_NOT_FOUND))
        check_missing_journal(self);
    else if (!journal || !eg_journal_verify(journal, &summary, &error))
        eg_health_add(self->health, EG_TOPIC_JOURNAL, EG_HEALTH_FAULT, path, "%s", error->message);
    else if (eg_checkup_journal(self))
        eg_health_add(self->health, EG_TOPIC_JOURNAL, EG_HEALTH_OK, path,
                      "It can be written, and its chain is whole. Entries: %" G_GINT64_FORMAT ".",
                      summary.entries);
}

static bool holds_a_secret_of_root(const char *path)
{
    FTS *tree = fts_open((char *[]){(char *)path, NULL}, FTS_PHYSICAL | FTS_NOCHDIR, NULL);
    bool found = false;
    for (const FTSENT *entry = NULL; tree && !found && (entry = fts_read(tree));)
        found = (entry->fts_info == FTS_F || entry->fts_info == FTS_D) &&
                entry->fts_statp->st_uid == 0 && !(entry->fts_statp->st_mode & (S_IRGRP | S_IROTH));
    if (tree)
        fts_close(tree);
    return found;
}

/* `sudo egate ...` leaves files that root finds in order, and the service cannot open. */
static void check_owner(EgCheckup *self, EgHealthTopic topic, const char *path)
{
    g_autofree char *folder = path ? g_path_get_dirname(path) : NULL;
    struct stat above;
    if (!folder || stat(folder, &above) != 0 || above.st_uid == 0 || !holds_a_secret_of_root(path))
        return;
    const struct passwd *user = getpwuid(above.st_uid);
    if (user)
        eg_health_add(self->health, topic, EG_HEALTH_WARNING, path,
                      "Only root may read some of this, but %s belongs to %s. Run `sudo chown -R "
                      "%s: %s`, and change it as that user from now on.",
                      folder, user->pw_name, user->pw_name, path);
}

static void check_time_service(EgCheckup *self)
{
    struct timex clock = {0};
    EgTimeText now = eg_time_text(self->at);
    if (adjtimex(&clock) >= 0 && !(clock.status & STA_UNSYNC))
        eg_health_add(self->health, EG_TOPIC_CLOCK, EG_HEALTH_OK, now.text,
                      "A time service keeps the clock.");
    else if (self->config->profile != EG_PROFILE_GATE)
        eg_health_add(self->health, EG_TOPIC_CLOCK, EG_HEALTH_OK, now.text,
                      "No time service keeps the clock; only a gate needs one.");
    else
        eg_health_add(self->health, EG_TOPIC_CLOCK, EG_HEALTH_WARNING, now.text,
                      "No time service keeps the clock, and a stamp keeps its date for good. "
                      "Install systemd-timesyncd or chrony, and give it a server.");
}

void eg_health_check_machine(EgHealth *health, const EgConfig *config, EgTime at)
{
    g_auto(EgEquipment) equipment = {0};
    EgCheckup checkup = {.health = health, .equipment = &equipment, .config = config, .at = at};
    check_readers(&checkup);
    check_scanner(&checkup);
    eg_checkup_store(&checkup);
    check_owner(&checkup, EG_TOPIC_STORE, config->store);
    if (config->profile == EG_PROFILE_GATE || config->profile == EG_PROFILE_NONE) {
        eg_checkup_credentials(&checkup);
        check_owner(&checkup, EG_TOPIC_CREDENTIAL, config->terminal);
        eg_checkup_disk(&checkup);
        check_journal(&checkup);
        g_autofree char *key = g_strconcat(config->journal, ".key", NULL);
        check_owner(&checkup, EG_TOPIC_JOURNAL, config->journal);
        check_owner(&checkup, EG_TOPIC_JOURNAL, key);
    }
    if (eg_checkup_clock(&checkup))
        check_time_service(&checkup);
}
