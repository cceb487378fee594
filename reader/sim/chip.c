#include "reader/sim/chip.h"

#include "reader/base/error.h"
#include "reader/folder/folder.h"
#include "reader/lds/files.h"
#include "reader/sim/state.h"

#include <stdatomic.h>

enum {
    POLL_MS = 10
};

typedef struct {
    EgLink link;
    EgSim sim;
    atomic_bool absent;
    atomic_bool unpowered; /* it has been out of the field since it was last activated */
    bool fresh;            /* its folder was read and nothing has happened since */
    size_t until_removal;
    EgRemoval removal;
    bool reader_is_short;
} SimLink;

/* A chip that takes Terminal Authentication lists its trust points in EF.CVCA. */
static void list_trust_points(EgSim *sim)
{
    EgCvca cvca = {0};
    for (; cvca.count < 2 && sim->trust_points[cvca.count].certificate; cvca.count++)
        g_strlcpy(cvca.references[cvca.count], sim->trust_points[cvca.count].certificate->chr,
                  sizeof cvca.references[0]);
    if (cvca.count > 0)
        eg_document_set_file(sim->document, EG_FILE_CVCA, eg_cvca_build(&cvca));
}

static bool activate(SimLink *self, GError **error)
{
    if (self->absent)
        return eg_fail(
            error, EG_ERROR_CHIP_GONE,
            "The document left the reader too early. Present it again and hold it still.");
    self->unpowered = false;
    eg_sim_restart(&self->sim);
    list_trust_points(&self->sim);
    return true;
}

static bool sim_wait(EgLink *link, unsigned timeout_ms, GCancellable *cancel, GError **error)
{
    SimLink *self = (SimLink *)link;
    for (unsigned waited = 0; self->absent; waited += POLL_MS) {
        if (g_cancellable_is_cancelled(cancel))
            return eg_fail(error, EG_ERROR_CANCELLED, "The read was cancelled.");
        if (waited >= timeout_ms)
            return eg_fail(error, EG_ERROR_NO_CHIP,
                           "There is no chip on the reader. Present the document.");
        g_usleep(POLL_MS * G_TIME_SPAN_MILLISECOND);
    }
    if (!self->fresh) { /* another lane may have written to it */
        EgDocument *document = eg_folder_load(self->sim.folder, error);
        if (!document)
            return false;
        eg_document_free(self->sim.document);
        self->sim.document = document;
    }
    self->fresh = false;
    if (self->sim.settings.remove_at)
        eg_sim_remove_at(link, (unsigned)self->sim.settings.remove_at, EG_REMOVE_BEFORE);
    return activate(self, error);
}

static GBytes *sim_transceive(EgLink *link, EgSpan command, G_GNUC_UNUSED GCancellable *cancel,
                              GError **error)
{
    SimLink *self = (SimLink *)link;
    EgCommand parsed;
    if (eg_sim_quirk(&self->sim, EG_QUIRK_SHORT_READER_UNTOLD) &&
        eg_command_parse(command, &parsed) && parsed.extended) {
        self->reader_is_short = true;
        return eg_fail_null(error, EG_ERROR_TOO_LONG,
                            "The reader carries short APDUs only. Use one with extended length.");
    }

    bool leaves = self->until_removal > 0 && --self->until_removal == 0;
    bool reaches_chip =
        !self->absent && !self->unpowered && !(leaves && self->removal == EG_REMOVE_BEFORE);
    g_autoptr(GBytes) answer = reaches_chip ? eg_sim_process(&self->sim, command) : NULL;
    if (leaves)
        eg_sim_set_present(link, false);
    if (leaves || !answer)
        return eg_fail_null(
            error, EG_ERROR_CHIP_GONE,
            "The document left the reader too early. Present it again and hold it still.");
    return g_steal_pointer(&answer);
}

static bool sim_present(EgLink *link)
{
    SimLink *self = (SimLink *)link;
    return !self->absent && !self->unpowered;
}

static bool sim_reset(EgLink *link, G_GNUC_UNUSED GCancellable *cancel, GError **error)
{
    SimLink *self = (SimLink *)link;
    self->sim.locked = false;
    return activate(self, error);
}

static EgLinkLimits sim_limits(EgLink *link)
{
    return ((SimLink *)link)->reader_is_short ? EG_LINK_SHORT : EG_LINK_EXTENDED;
}

static void sim_free(EgLink *link)
{
    EgSim *sim = &((SimLink *)link)->sim;
    eg_sim_restart(sim);
    for (size_t i = 0; i < G_N_ELEMENTS(sim->trust_points); i++)
        eg_sim_authority_clear(&sim->trust_points[i]);
    for (size_t i = 0; i < EG_MAX_BIOMETRICS; i++)
        eg_buffer_clear(&sim->drafts[i]);
    eg_sim_settings_clear(&sim->settings);
    eg_document_free(sim->document);
    g_free(sim->folder);
    g_free(link);
}

EgLink *eg_sim_open(const char *folder, EgRandom *random, GError **error)
{
    static const EgLinkOps ops = {sim_wait,  sim_transceive, sim_present,
                                  sim_reset, sim_limits,     sim_free};
    SimLink *self = g_new0(SimLink, 1);
    self->link = (EgLink){&ops, g_strconcat("sim:", folder, NULL), .simulated = true};
    g_autoptr(EgLink) link = &self->link;
    EgSim *sim = &self->sim;
    sim->folder = g_strdup(folder);
    sim->random = random;
    sim->document = eg_folder_load(folder, error);
    if (!sim->document || !eg_sim_settings_load(folder, sim->document, &sim->settings, error) ||
        !eg_sim_load_trust_points(sim, error))
        return NULL;
    sim->locked = eg_sim_quirk(sim, EG_QUIRK_LOCKED_UNTIL_RESET);
    self->reader_is_short = eg_sim_quirk(sim, EG_QUIRK_SHORT_READER);
    self->fresh = true;
    activate(self, NULL);
    return g_steal_pointer(&link);
}

void eg_sim_set_present(EgLink *link, bool present)
{
    SimLink *self = (SimLink *)link;
    if (!present)
        self->unpowered = true;
    self->absent = !present;
}

void eg_sim_remove_at(EgLink *link, unsigned command, EgRemoval when)
{
    SimLink *self = (SimLink *)link;
    self->until_removal = command;
    self->removal = when;
}
