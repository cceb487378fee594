#include "app/lane/slot.h"

#include "reader/base/error.h"
#include "reader/sim/chip.h"

#include <sys/stat.h>

#define POLL_MS 20U

typedef struct {
    EgLink link;
    char *path;
    EgLink *chip;
    struct stat laid; /* what PATH was when the chip was opened */
} Slot;

static bool check_reader(const Slot *slot, EgError code, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(slot->path);
    return g_file_test(folder, G_FILE_TEST_IS_DIR) ||
           eg_fail(
               error, (int)code,
               "The simulated reader's folder %s is missing. Make it, or correct [lane] reader.",
               folder);
}

/* A new link may get the inode of the old one, but not its time too. */
static bool chip_is_there(const Slot *slot)
{
    struct stat now;
    return slot->chip && lstat(slot->path, &now) == 0 && now.st_ino == slot->laid.st_ino &&
           (!S_ISLNK(now.st_mode) || (now.st_ctim.tv_sec == slot->laid.st_ctim.tv_sec &&
                                      now.st_ctim.tv_nsec == slot->laid.st_ctim.tv_nsec));
}

static bool look(Slot *slot, GError **error)
{
    if (!check_reader(slot, EG_ERROR_NO_READER, error))
        return false;
    if (!chip_is_there(slot)) {
        g_clear_pointer(&slot->chip, eg_link_free);
        g_autofree char *folder =
            lstat(slot->path, &slot->laid) == 0 ? realpath(slot->path, NULL) : NULL;
        if (!folder)
            return eg_fail(error, EG_ERROR_NO_CHIP, "There is no chip at %s.", slot->path);
        slot->chip = eg_sim_open(folder, NULL, error);
    }
    return slot->chip && eg_link_wait(slot->chip, 0, NULL, error);
}

static bool slot_wait(EgLink *link, unsigned timeout_ms, GCancellable *cancel, GError **error)
{
    for (unsigned waited = 0; !g_cancellable_is_cancelled(cancel); waited += POLL_MS) {
        g_autoptr(GError) cause = NULL;
        if (look((Slot *)link, &cause))
            return true;
        if (!eg_error_is(cause, EG_ERROR_NO_CHIP) || waited >= timeout_ms)
            return eg_error_pass(error, &cause);
        g_usleep(POLL_MS * G_TIME_SPAN_MILLISECOND);
    }
    return eg_fail(error, EG_ERROR_CANCELLED, "The read was cancelled.");
}

static bool check_chip(const Slot *slot, GError **error)
{
    return chip_is_there(slot) ||
           (check_reader(slot, EG_ERROR_READER_FAULT, error) &&
            eg_fail(error, EG_ERROR_CHIP_GONE,
                    "The document left the reader too early. Present it again and hold it still."));
}

static GBytes *slot_transceive(EgLink *link, EgSpan command, GCancellable *cancel, GError **error)
{
    Slot *slot = (Slot *)link;
    return check_chip(slot, error) ? eg_link_transceive(slot->chip, command, cancel, error) : NULL;
}

static bool slot_present(EgLink *link)
{
    Slot *slot = (Slot *)link;
    return chip_is_there(slot) && eg_link_present(slot->chip);
}

static bool slot_reset(EgLink *link, GCancellable *cancel, GError **error)
{
    Slot *slot = (Slot *)link;
    return check_chip(slot, error) && eg_link_reset(slot->chip, cancel, error);
}

static EgLinkLimits slot_limits(EgLink *link)
{
    Slot *slot = (Slot *)link;
    return slot->chip ? eg_link_limits(slot->chip) : EG_LINK_SHORT;
}

static void slot_free(EgLink *link)
{
    Slot *slot = (Slot *)link;
    eg_link_free(slot->chip);
    g_free(slot->path);
    g_free(slot);
}

EgLink *eg_slot_new(const char *path)
{
    static const EgLinkOps ops = {slot_wait,  slot_transceive, slot_present,
                                  slot_reset, slot_limits,     slot_free};
    Slot *slot = g_new0(Slot, 1);
    slot->link = (EgLink){&ops, g_strconcat("sim:", path, NULL), .simulated = true};
    slot->path = g_canonicalize_filename(path, NULL);
    return &slot->link;
}
