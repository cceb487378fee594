/* `--reader auto`: watches two links, and speaks through the one that a chip comes to. */
#include "reader/base/error.h"
#include "reader/link/backend.h"

enum {
    STACKS = 2,
    RETRY_MS = 2000, /* for a stack without a reader, while the other has one */
};

typedef struct {
    EgLink *link;
    GError *outcome; /* of its last look */
    int64_t retry_at;
} Stack;

typedef struct {
    EgLink link;
    Stack stacks[STACKS];
    Stack *current;
} Either;

static bool works(const Stack *stack)
{
    return !stack->outcome || eg_error_is(stack->outcome, EG_ERROR_NO_CHIP);
}

static void follow(Either *either, Stack *stack)
{
    either->current = stack;
    if (g_str_equal(either->link.name, stack->link->name))
        return;
    g_free(either->link.name);
    either->link.name = g_strdup(stack->link->name);
}

/* A working reader speaks for both; else one that is in trouble, as that has a cure. */
static Stack *most_telling(Either *either)
{
    Stack *first = &either->stacks[0];
    Stack *second = &either->stacks[1];
    if (works(first) || works(second))
        return works(second) ? second : first;
    return eg_error_is(first->outcome, EG_ERROR_NO_READER) ? second : first;
}

static bool look(Either *either, GCancellable *cancel)
{
    for (size_t i = 0; i < STACKS; i++) {
        Stack *stack = &either->stacks[i];
        if (!works(stack) && works(&either->stacks[1 - i]) && !eg_deadline_passed(stack->retry_at))
            continue;
        g_clear_error(&stack->outcome);
        if (eg_link_wait(stack->link, 0, cancel, &stack->outcome)) {
            follow(either, stack);
            return true;
        }
        stack->retry_at = eg_deadline(g_cancellable_is_cancelled(cancel) ? 0 : RETRY_MS);
    }
    follow(either, most_telling(either));
    return false;
}

static bool either_wait(EgLink *link, unsigned timeout_ms, GCancellable *cancel, GError **error)
{
    Either *either = (Either *)link;
    int64_t deadline = eg_deadline(timeout_ms);
    while (!look(either, cancel)) {
        const GError *outcome = either->current->outcome;
        bool over = !works(either->current) || eg_deadline_passed(deadline);
        if (!eg_pause(over ? 0 : EG_POLL_PAUSE_MS, cancel, error))
            return false;
        if (eg_error_is(outcome, EG_ERROR_NO_READER))
            return eg_fail(error, EG_ERROR_NO_READER,
                           "No reader was found through PC/SC or libnfc. Plug one in. A PC/SC "
                           "reader needs the package pcscd, and a serial one must be named, as in "
                           "nfc:pn532_uart:/dev/ttyUSB0.");
        if (over)
            return eg_fail(error, outcome->code, "%s", outcome->message);
    }
    return true;
}

static EgLink *current(EgLink *link)
{
    return ((Either *)link)->current->link;
}

static GBytes *either_transceive(EgLink *link, EgSpan command, GCancellable *cancel, GError **error)
{
    return eg_link_transceive(current(link), command, cancel, error);
}

static bool either_present(EgLink *link)
{
    return eg_link_present(current(link));
}

static bool either_reset(EgLink *link, GCancellable *cancel, GError **error)
{
    return eg_link_reset(current(link), cancel, error);
}

static EgLinkLimits either_limits(EgLink *link)
{
    return eg_link_limits(current(link));
}

static void either_free(EgLink *link)
{
    Either *either = (Either *)link;
    for (size_t i = 0; i < STACKS; i++) {
        eg_link_free(either->stacks[i].link);
        g_clear_error(&either->stacks[i].outcome);
    }
    g_free(either);
}

EgLink *eg_either_link_new(EgLink *first, EgLink *second)
{
    static const EgLinkOps ops = {either_wait,  either_transceive, either_present,
                                  either_reset, either_limits,     either_free};
    Either *either = g_new0(Either, 1);
    either->link = (EgLink){.ops = &ops, .name = g_strdup("any reader")};
    either->stacks[0].link = first;
    either->stacks[1].link = second;
    either->current = &either->stacks[0];
    return &either->link;
}
