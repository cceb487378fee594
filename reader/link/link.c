#include "reader/link/link.h"

#include "reader/base/error.h"

static bool may_go_on(GCancellable *cancel, GError **error)
{
    return !g_cancellable_is_cancelled(cancel) ||
           eg_fail(error, EG_ERROR_CANCELLED, "The read was cancelled.");
}

bool eg_link_wait(EgLink *link, unsigned timeout_ms, GCancellable *cancel, GError **error)
{
    return may_go_on(cancel, error) && link->ops->wait(link, timeout_ms, cancel, error);
}

GBytes *eg_link_transceive(EgLink *link, EgSpan command, GCancellable *cancel, GError **error)
{
    if (!may_go_on(cancel, error))
        return NULL;
    size_t limit = eg_link_limits(link).max_command;
    if (command.size > limit)
        return eg_fail_null(error, EG_ERROR_TOO_LONG,
                            "This document needs a command of %zu bytes, and the reader %s carries "
                            "only %zu. Use a reader with extended-length APDUs.",
                            command.size, link->name, limit);
    g_autoptr(GBytes) answer = link->ops->transceive(link, command, cancel, error);
    if (answer && g_bytes_get_size(answer) < 2)
        return eg_fail_null(error, EG_ERROR_CHIP_GONE,
                            "The chip stopped answering. Hold the document still and try again.");
    return g_steal_pointer(&answer);
}

bool eg_link_present(EgLink *link)
{
    return link->ops->present(link);
}

bool eg_link_reset(EgLink *link, GCancellable *cancel, GError **error)
{
    return may_go_on(cancel, error) && link->ops->reset(link, cancel, error);
}

EgLinkLimits eg_link_limits(EgLink *link)
{
    return link->ops->limits(link);
}

void eg_link_free(EgLink *link)
{
    if (!link)
        return;
    g_clear_pointer(&link->name, g_free);
    link->ops->free(link);
}
