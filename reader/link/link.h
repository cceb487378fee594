/* The way to a chip. A link carries whole APDUs and knows nothing of their meaning.
 * One thread uses a link at a time; another may cancel it through the GCancellable. */
#pragma once

#include "reader/base/bytes.h"

#include <gio/gio.h>

/* The longest APDUs that the reader carries, header and status word included. */
typedef struct {
    size_t max_command;
    size_t max_response;
} EgLinkLimits;

#define EG_LINK_SHORT ((EgLinkLimits){261, 258})
#define EG_LINK_EXTENDED ((EgLinkLimits){65544, 65538})

typedef struct EgLink EgLink;

typedef struct {
    /* Waits for a chip and leaves it freshly activated. A timeout of 0 looks once. Fails with
     * EG_ERROR_NO_CHIP when the time is up, or with a reader's error; a later call tries to open
     * a lost reader again. */
    bool (*wait)(EgLink *link, unsigned timeout_ms, GCancellable *cancel, GError **error);
    /* The answer ends with its status word, so it has at least two bytes. Fails with
     * EG_ERROR_CHIP_GONE, _READER_FAULT, _CANCELLED or _TOO_LONG. */
    GBytes *(*transceive)(EgLink *link, EgSpan command, GCancellable *cancel, GError **error);
    /* Whether the chip is still there. Does not disturb its session. */
    bool (*present)(EgLink *link);
    /* Switches the field off and on and activates the chip again, which ends its session. */
    bool (*reset)(EgLink *link, GCancellable *cancel, GError **error);
    EgLinkLimits (*limits)(EgLink *link);
    void (*free)(EgLink *link);
} EgLinkOps;

/* The first member of each link's own struct. */
struct EgLink {
    const EgLinkOps *ops;
    char *name;     /* for people; freed with the link */
    bool simulated; /* no real document can be behind it */
};

bool eg_link_wait(EgLink *link, unsigned timeout_ms, GCancellable *cancel, GError **error);
/* Refuses a command beyond the link's limits before the reader sees it. */
GBytes *eg_link_transceive(EgLink *link, EgSpan command, GCancellable *cancel, GError **error);
bool eg_link_present(EgLink *link);
bool eg_link_reset(EgLink *link, GCancellable *cancel, GError **error);
EgLinkLimits eg_link_limits(EgLink *link);
void eg_link_free(EgLink *link);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgLink, eg_link_free)
