/* Choosing the certificates that lead from a chip's trust point to a key of this terminal. */
#include "app/terminal/folder.h"

#include "reader/base/error.h"
#include "reader/base/text.h"

#include <string.h>

/* How far a search got. The operator is told of the obstacle that was met last on the way. */
typedef enum {
    NOTHING_INSTALLED,
    CVCA_UNKNOWN,
    DV_MISSING,
    LINK_EARLY,
    DV_OUT_OF_DATE,
    TERMINAL_MISSING,
    TERMINAL_OUT_OF_DATE,
    KEY_UNUSABLE,
} Progress;

typedef struct {
    EgTerminal *terminal;
    const EgStateFolder *state;
    EgDate today;
    EgMember *path[EG_MAX_CHAIN_LENGTH + 1]; /* the trust point, then what is sent */
    GHashTable *visited;
    EgTerminalChain *best;
    EgMember *holder; /* of the best */
    Progress progress;
    char *obstacle;
} Search;

static G_GNUC_PRINTF(3, 4) void meet(Search *search, Progress progress, const char *format, ...)
{
    if (search->obstacle && progress <= search->progress)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_free(search->obstacle);
    search->obstacle = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    search->progress = progress;
}

/* A chip takes an expired link. It has no clock, and would take a post-dated certificate's date
 * for the present, for good (Doc 9303 Part 11, 7.1.4.3). */
static bool is_in_date(Search *search, const EgCvc *cvc)
{
    Progress progress = cvc->role == EG_CVC_CVCA       ? LINK_EARLY
                        : cvc->role == EG_CVC_TERMINAL ? TERMINAL_OUT_OF_DATE
                                                       : DV_OUT_OF_DATE;
    if (eg_date_compare(cvc->effective, search->today) > 0) {
        meet(search, progress,
             "The CV certificate %s is post-dated to %s and is not sent, as it would move the "
             "chip's clock. Check this machine's clock, or install one that is in date.",
             cvc->chr, eg_date_text(cvc->effective).text);
        return false;
    }
    if (cvc->role != EG_CVC_CVCA && eg_date_compare(cvc->expires, search->today) < 0) {
        meet(search, progress,
             "The CV certificate %s expired on %s. Renew the chain with `egate terminal request "
             "%s`.",
             cvc->chr, eg_date_text(cvc->expires).text, search->state->country);
        return false;
    }
    return true;
}

static bool is_newer(const Search *search, EgMember *holder)
{
    guint place = 0;
    guint best_place = G_MAXUINT;
    g_ptr_array_find(search->state->members, holder, &place);
    g_ptr_array_find(search->state->members, search->holder, &best_place);
    return place < best_place;
}

static void consider_chain(Search *search, size_t last)
{
    EgMember *holder = search->path[last];
    if (!is_newer(search, holder) || !eg_state_key(search->state, holder))
        return;
    g_autoptr(GError) error = NULL;
    EgSigner *signer =
        eg_key_file_open(search->terminal->tokens, holder->path, holder->key, &error);
    if (!signer) {
        meet(search, KEY_UNUSABLE, "The terminal's key cannot be used. %s", error->message);
        return;
    }
    EgTerminalChain *chain = g_new(EgTerminalChain, 1);
    *chain = (EgTerminalChain){
        .certificates = g_ptr_array_new_with_free_func((GDestroyNotify)eg_cvc_unref),
        .chr = holder->cvc->chr,
        .signer = signer,
        .algorithm = holder->cvc->algorithm,
        /* Part 10, 5.4.2: of the terminal, its DV and the CVCA that issued the DV. */
        .rights =
            eg_rights_and(eg_rights_and(holder->cvc->rights, search->path[last - 1]->cvc->rights),
                          search->path[last - 2]->cvc->rights),
    };
    for (size_t i = 1; i <= last; i++)
        g_ptr_array_add(chain->certificates, eg_cvc_ref(search->path[i]->cvc));
    eg_terminal_chain_free(search->best);
    search->best = chain;
    search->holder = holder;
}

static void descend(Search *search, size_t last)
{
    EgMember *issuer = search->path[last];
    if (issuer->cvc->role == EG_CVC_TERMINAL) {
        consider_chain(search, last);
        return;
    }
    if (last == EG_MAX_CHAIN_LENGTH || !g_hash_table_add(search->visited, issuer))
        return;
    for (guint i = 0; i < search->state->members->len; i++) {
        EgMember *member = search->state->members->pdata[i];
        const EgCvc *cvc = member->cvc;
        bool is_root = cvc->role == EG_CVC_CVCA && strcmp(cvc->car, cvc->chr) == 0;
        if (!is_root && strcmp(cvc->car, issuer->cvc->chr) == 0 && is_in_date(search, cvc) &&
            eg_state_issued(search->state, issuer, cvc)) {
            search->path[last + 1] = member;
            descend(search, last + 1);
        }
    }
    bool is_cvca = issuer->cvc->role == EG_CVC_CVCA;
    meet(search, is_cvca ? DV_MISSING : TERMINAL_MISSING,
         "This terminal has no %s certificate that %s issued. Ask for one with `egate terminal "
         "request %s`, and install the answer.",
         is_cvca ? "DV or link" : "terminal", issuer->cvc->chr, search->state->country);
}

static void search_from(Search *search, const char *trust_point)
{
    for (guint i = 0; i < search->state->members->len; i++) {
        EgMember *member = search->state->members->pdata[i];
        if (member->cvc->role == EG_CVC_CVCA && strcmp(member->cvc->chr, trust_point) == 0) {
            search->path[0] = member;
            descend(search, 0);
        }
    }
    if (search->state->members->len == 0)
        meet(search, NOTHING_INSTALLED,
             "This terminal has no CV chain for %s. Install one with `egate terminal install`.",
             search->state->country);
    else
        meet(search, CVCA_UNKNOWN,
             "The chip trusts the CVCA %.*s, which this terminal does not know. Install its "
             "certificate, and the links from it, with `egate terminal install`.",
             EG_MAX_CVC_NAME, trust_point);
}

EgTerminalChain *eg_state_chain(EgTerminal *terminal, const EgStateFolder *state,
                                const char *const *trust_points, EgTime at, EgMember **holder,
                                GError **error)
{
    g_autoptr(GHashTable) visited = g_hash_table_new(NULL, NULL);
    Search search = {
        .terminal = terminal, .state = state, .today = eg_time_date(at), .visited = visited};
    for (size_t i = 0; trust_points[i] && !search.best; i++)
        search_from(&search, trust_points[i]);
    meet(&search, NOTHING_INSTALLED,
         "This terminal has no CVCA certificate of %s that is in date. Install one with `egate "
         "terminal install`.",
         state->country);
    g_autofree char *obstacle = search.obstacle;
    if (holder)
        *holder = search.holder;
    if (search.best)
        return search.best;
    g_autofree char *message = g_strjoin(" ", obstacle, state->fault, NULL);
    g_autofree char *printable = eg_text_printable(eg_span_text(message));
    return eg_fail_null(error, EG_ERROR_DENIED, "%s", printable);
}

EgTerminalChain *eg_terminal_chain(EgTerminal *terminal, const char *const *trust_points, EgTime at,
                                   GError **error)
{
    if (!trust_points[0])
        return eg_fail_null(error, EG_ERROR_DENIED,
                            "The chip names no CVCA that it trusts, so no terminal can be "
                            "authorised to it.");
    g_autoptr(EgStateFolder) state = eg_state_load(terminal, trust_points[0], error);
    return state ? eg_state_chain(terminal, state, trust_points, at, NULL, error) : NULL;
}

void eg_terminal_chain_free(EgTerminalChain *chain)
{
    if (!chain)
        return;
    g_ptr_array_unref(chain->certificates);
    eg_signer_free(chain->signer);
    g_free(chain);
}
