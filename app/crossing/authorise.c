/* Terminal Authentication: in the master file for LDS2, or in the application for DG3 and DG4.
 * Its failure closes those, and never stops the inspection. */
#include "app/crossing/state.h"

#include "reader/access/terminal_auth.h"
#include "reader/lds/files.h"

#define SENSITIVE_GROUPS (EG_FILE_BIT(EG_FILE_DG3) | EG_FILE_BIT(EG_FILE_DG4))

/* Some older chips expect the document number as their identifier even after PACE (BSI TR-03110
 * Part 1, 3.5). It takes a new session to try that, as a chip allows one attempt in each. */
static bool authenticate(EgCrossing *crossing, const EgTerminalChain *chain, GError **error)
{
    EgSession *session = &crossing->session;
    bool by_number = !session->pace.chip_key || crossing->setbacks.terminal_failures > 0;
    EgTerminalAuthSetup setup = {
        .chain = chain->certificates,
        .signer = chain->signer,
        .chip_id = by_number ? eg_password_number(&crossing->setup.password)
                             : eg_span(session->pace.chip_key),
        .ephemeral_key = eg_span(session->ephemeral_key),
    };
    session->terminal_tried = true;
    eg_crossing_progress(crossing, 0);
    if (!eg_terminal_auth_run(crossing->card, &setup, error))
        return false;
    session->rights = chain->rights;
    crossing->report->evidence.terminal_authenticated = true;
    return true;
}

/* False only if the session must end. Otherwise *reason says why no rights were gained, if none
 * were. */
static bool authorise(EgCrossing *crossing, const char *const *trust_points, GError **reason,
                      GError **error)
{
    EgSetbacks *setbacks = &crossing->setbacks;
    if (setbacks->terminal_error) {
        *reason = g_error_copy(setbacks->terminal_error);
        return true;
    }
    /* A made-up time must not get a post-dated certificate to a real chip, whose date would follow.
     */
    EgTime now = crossing->setup.link->simulated ? crossing->setup.at : eg_time_now();
    g_autoptr(EgTerminalChain) chain =
        eg_terminal_chain(crossing->setup.terminal, trust_points, now, reason);
    g_autoptr(GError) cause = NULL;
    if (!chain || authenticate(crossing, chain, &cause))
        return true;

    bool for_proof = crossing->session.awaits_proof && !eg_card_keys_confirmed(crossing->card);
    bool lost = eg_error_is(cause, EG_ERROR_SESSION_LOST) || eg_error_is(cause, EG_ERROR_TOO_LONG);
    bool other_id = eg_error_is(cause, EG_ERROR_WRONG_KEY) && crossing->session.pace.chip_key &&
                    setbacks->terminal_failures == 0;
    if (other_id) {
        setbacks->terminal_failures++;
        eg_crossing_learn(crossing);
    } else if (lost && !for_proof) {
        if (++setbacks->terminal_losses >= EG_STRIKES)
            setbacks->terminal_error = g_error_copy(cause);
        eg_crossing_learn(crossing);
    } else if (eg_card_is_usable(crossing->card)) {
        setbacks->terminal_error = g_error_copy(cause);
        *reason = g_steal_pointer(&cause);
        return true;
    }
    return eg_error_pass(error, &cause);
}

static const char *obstacle(const EgCrossing *crossing)
{
    const EgSession *session = &crossing->session;
    if (!crossing->setup.terminal)
        return "This lane has no terminal credentials. Give their folder with --terminal or in the "
               "configuration.";
    if (crossing->report->evidence.access != EG_ACCESS_PACE)
        return "The chip could not be opened with PACE, and nothing else opens LDS2.";
    if (!session->ephemeral_key)
        return "The chip did not authenticate itself in its master file, which LDS2 requires.";
    return session->pace.trust_points[0] ? NULL
                                         : "The chip does not say which authority it trusts.";
}

bool eg_step_authorise_lds2(EgCrossing *crossing, GError **error)
{
    if (!eg_crossing_offers_lds2(crossing))
        return true;
    crossing->report->evidence.lds2_closed[0] = '\0';
    if (obstacle(crossing)) {
        eg_crossing_close_lds2(crossing, "%s", obstacle(crossing));
        return true;
    }
    g_autoptr(GError) reason = NULL;
    if (!authorise(crossing, (const char *const *)crossing->session.pace.trust_points, &reason,
                   error))
        return false;
    if (reason)
        eg_crossing_close_lds2(crossing, "%s", reason->message);
    return true;
}

bool eg_step_authorise_groups(EgCrossing *crossing, GError **error)
{
    EgSession *session = &crossing->session;
    EgFileSet wanted =
        SENSITIVE_GROUPS & crossing->listed & crossing->setup.policy->optional_groups;
    if (!(wanted & ~crossing->settled) || !crossing->setup.terminal || session->terminal_tried ||
        !session->ephemeral_key)
        return true;
    if (!eg_crossing_fetch(crossing, EG_FILE_CVCA, EG_FIND_SURELY, error))
        return false;

    EgCvca cvca = {0};
    g_autoptr(GError) reason = NULL;
    if (eg_cvca_parse(eg_document_file(crossing->report->document, EG_FILE_CVCA), &cvca, &reason)) {
        const char *const trust_points[] = {cvca.references[0],
                                            cvca.count > 1 ? cvca.references[1] : NULL, NULL};
        if (!authorise(crossing, trust_points, &reason, error))
            return false;
    }
    if (reason)
        eg_note(crossing->report->notes, "DG3 and DG4 stayed closed. %s", reason->message);
    session->rights = (EgRights){.groups = session->rights.groups};
    return true;
}
