/* Getting in: Doc 9303 Part 11, 4.2 and appendix J. */
#include "app/crossing/state.h"

#include "reader/access/bac.h"
#include "reader/iso7816/dir.h"
#include "reader/iso7816/select.h"

static bool offers_pace(const EgCrossing *crossing)
{
    return eg_security_infos_find(&crossing->card_access, EG_INFO_PACE) != NULL;
}

static void note_applications(EgCrossing *crossing, EgSpan directory)
{
    EgDir dir = {0};
    eg_dir_parse(directory, &dir, NULL);
    for (EgApplication application = EG_APPLICATION_TRAVEL; application < EG_APPLICATION_COUNT;
         application++)
        crossing->report->evidence.offered[application] |=
            eg_dir_has(&dir, eg_application_id(application));
}

static bool select_master_file(EgCrossing *crossing, GError **error)
{
    g_autoptr(GError) cause = NULL;
    return eg_select_master_file(crossing->card, &cause) || eg_error_is_refusal(cause) /* Q10 */ ||
           eg_error_pass(error, &cause);
}

/* A fresh chip is in its master file and knows short identifiers. Before concluding that there is
 * no PACE, assume neither (Q11, Q13). */
static bool read_card_access(EgCrossing *crossing, GError **error)
{
    EgDocument *document = crossing->report->document;
    if (!eg_crossing_fetch(crossing, EG_FILE_CARD_ACCESS, EG_FIND_QUICKLY, error))
        return false;
    eg_crossing_infos(crossing, EG_FILE_CARD_ACCESS, &crossing->card_access);
    if (crossing->card_access.count > 0)
        return true;

    crossing->settled &= ~EG_FILE_BIT(EG_FILE_CARD_ACCESS);
    eg_document_set_file(document, EG_FILE_CARD_ACCESS, NULL);
    if (!select_master_file(crossing, error) ||
        !eg_crossing_fetch(crossing, EG_FILE_CARD_ACCESS, EG_FIND_BY_SELECTION, error))
        return false;
    eg_crossing_infos(crossing, EG_FILE_CARD_ACCESS, &crossing->card_access);
    crossing->needs_master_selected = crossing->card_access.count > 0;
    return true;
}

bool eg_step_read_directory(EgCrossing *crossing, GError **error)
{
    eg_crossing_progress(crossing, 0);
    if (crossing->settled & EG_FILE_BIT(EG_FILE_DIR)) /* in an earlier session */
        return !crossing->needs_master_selected || select_master_file(crossing, error);
    if (!read_card_access(crossing, error))
        return false;

    /* Short identifiers mean other files inside the application, so they are used only once
     * EF.CardAccess has shown that this is the master file and that they work. */
    bool plain_sailing = offers_pace(crossing) && !crossing->needs_master_selected;
    EgFind find = plain_sailing ? EG_FIND_QUICKLY : EG_FIND_BY_SELECTION;
    const EgDocument *document = crossing->report->document;
    if (!eg_crossing_fetch(crossing, EG_FILE_ATR, find, error))
        return false;
    eg_card_habits(crossing->card)->announced =
        eg_atr_parse(eg_document_file(document, EG_FILE_ATR));
    if (offers_pace(crossing) && !eg_crossing_fetch(crossing, EG_FILE_DIR, find, error))
        return false;
    crossing->settled |= EG_FILE_BIT(EG_FILE_DIR);
    note_applications(crossing, eg_document_file(document, EG_FILE_DIR));
    return true;
}

/* One more try after a reset tells a wrong key from a chip that was still locked (Q17, Q18). */
static bool wrong_key(EgCrossing *crossing, GError **cause, GError **error)
{
    if (++crossing->setbacks.wrong_keys < EG_STRIKES)
        eg_crossing_learn(crossing);
    return eg_error_pass(error, cause);
}

static bool open_by_pace(EgCrossing *crossing, const EgSecurityInfo *suite, GError **error)
{
    EgSession *session = &crossing->session;
    session->pace_setup = (EgPaceSetup){
        .infos = &crossing->card_access,
        .suite = suite,
        .password = &crossing->setup.password,
        .random = crossing->setup.random,
        .name_parameters = true,
        .ask_trust_points = crossing->setup.terminal && eg_crossing_offers_lds2(crossing),
    };
    g_autoptr(GError) cause = NULL;
    if (eg_pace_run(crossing->card, &session->pace_setup, &session->pace, &cause)) {
        EgEvidence *evidence = &crossing->report->evidence;
        evidence->access = EG_ACCESS_PACE;
        evidence->pace_strength = eg_pace_strength(suite);
        g_strlcpy(evidence->suite, session->pace.description, sizeof evidence->suite);
        return true;
    }
    if (eg_error_is(cause, EG_ERROR_WRONG_KEY))
        return wrong_key(crossing, &cause, error);
    crossing->setbacks.failed_suites++;
    if (!crossing->setbacks.pace_error)
        crossing->setbacks.pace_error = g_error_copy(cause);
    eg_crossing_learn(crossing);
    return eg_error_pass(error, &cause);
}

static bool enter_application(EgCrossing *crossing, GError **error)
{
    g_autoptr(GError) cause = NULL;
    if (eg_select_application(crossing->card, eg_application_id(EG_APPLICATION_EMRTD), &cause))
        return true;
    if (!eg_error_is_refusal(cause))
        return eg_error_pass(error, &cause);
    return eg_fail(error, EG_ERROR_REFUSED,
                   "%s It may not be a travel document: take other cards off the reader.",
                   cause->message);
}

/* Whether the files can be read without access control (Q16). */
static bool is_unprotected(EgCrossing *crossing)
{
    const EgFileInfo *sod = eg_file_info(EG_FILE_SOD);
    EgBinaryRead probe = {.id = sod->id, .find = EG_FIND_BY_SELECTION, .size = 1, .limit = 1};
    g_autoptr(GBytes) first_byte = eg_binary_read(crossing->card, &probe, NULL);
    return eg_span(first_byte).size > 0;
}

static bool open_by_bac(EgCrossing *crossing, GError **error)
{
    EgEvidence *evidence = &crossing->report->evidence;
    if (!enter_application(crossing, error))
        return false;
    g_autoptr(GError) cause = NULL;
    if (eg_bac_run(crossing->card, &crossing->setup.password, crossing->setup.random, &cause)) {
        evidence->access = EG_ACCESS_BAC;
        g_strlcpy(evidence->suite, eg_cipher_name(EG_CIPHER_3DES), sizeof evidence->suite);
        return true;
    }
    bool is_wrong_key = eg_error_is(cause, EG_ERROR_WRONG_KEY);
    if ((is_wrong_key || eg_error_is_refusal(cause)) && is_unprotected(crossing)) {
        evidence->access = EG_ACCESS_PLAIN;
        evidence->suite[0] = '\0';
        return true;
    }
    return is_wrong_key ? wrong_key(crossing, &cause, error) : eg_error_pass(error, &cause);
}

/* The strongest suite that has not failed; then BAC, which verify/ will see as a downgrade. */
bool eg_step_open(EgCrossing *crossing, GError **error)
{
    const EgSecurityInfo *suites[EG_MAX_SECURITY_INFOS];
    EgSetbacks *setbacks = &crossing->setbacks;
    if (setbacks->failed_suites < eg_pace_suites(&crossing->card_access, suites))
        return open_by_pace(crossing, suites[setbacks->failed_suites], error);
    if (offers_pace(crossing) && !setbacks->pace_error) {
        g_set_error(&setbacks->pace_error, EG_ERROR, EG_ERROR_UNSUPPORTED,
                    "The chip offers PACE, but in no suite that egate knows. Inspect the document "
                    "by hand.");
        eg_note(crossing->report->notes, "The chip offers PACE in no suite that egate knows.");
    }

    g_autoptr(GError) cause = NULL;
    if (crossing->setup.password.kind == EG_PASSWORD_CAN)
        g_set_error(
            &cause, EG_ERROR, EG_ERROR_WRONG_KEY,
            "This chip has no PACE, so a CAN cannot open it. Scan or type the MRZ instead.");
    else if (open_by_bac(crossing, &cause))
        return true;
    if (setbacks->pace_error &&
        (eg_error_is(cause, EG_ERROR_WRONG_KEY) || eg_error_is_refusal(cause))) {
        g_clear_error(&cause);
        cause = g_error_copy(setbacks->pace_error); /* it says more than BAC's (Q15) */
    }
    return eg_error_pass(error, &cause);
}

/* EF.DIR has no length of its own, so a chip that answers in short pieces can seem to end it early
 * (Q26). The signed copy says how much to ask for. */
static bool complete_directory(EgCrossing *crossing, EgSpan copy, GError **error)
{
    EgDocument *document = crossing->report->document;
    EgSpan read = eg_document_file(document, EG_FILE_DIR);
    if (read.size == 0 || read.size >= copy.size || !eg_span_starts_with(copy, read) ||
        crossing->setbacks.file_losses[EG_FILE_DIR]++ >= EG_STRIKES)
        return true;
    EgBinaryRead request = {.id = eg_file_info(EG_FILE_DIR)->id,
                            .find = EG_FIND_BY_SELECTION,
                            .size = copy.size,
                            .limit = EG_MAX_FILE_SIZE};
    g_autoptr(GError) cause = NULL;
    GBytes *content = eg_binary_read(crossing->card, &request, &cause);
    if (content)
        eg_document_set_file(document, EG_FILE_DIR, content);
    return content || eg_error_is_refusal(cause) || eg_error_pass(error, &cause);
}

bool eg_step_read_card_security(EgCrossing *crossing, GError **error)
{
    const EgEvidence *evidence = &crossing->report->evidence;
    const EgDocument *document = crossing->report->document;
    if (evidence->access != EG_ACCESS_PACE)
        return true;
    if (crossing->denied & EG_FILE_BIT(EG_FILE_DIR)) { /* in plain (Q14) */
        crossing->settled &= ~EG_FILE_BIT(EG_FILE_DIR);
        bool fetched = eg_crossing_fetch(crossing, EG_FILE_DIR, EG_FIND_BY_SELECTION, error);
        crossing->settled |= EG_FILE_BIT(EG_FILE_DIR);
        crossing->denied &= ~EG_FILE_BIT(EG_FILE_DIR);
        if (!fetched)
            return false;
        note_applications(crossing, eg_document_file(document, EG_FILE_DIR));
    }

    /* The file holds the key of CAM and the signed copy of EF.DIR. */
    bool needed = crossing->session.pace_setup.suite->mapping == EG_MAPPING_CAM ||
                  document->files[EG_FILE_DIR];
    if (needed && !eg_crossing_fetch(crossing, EG_FILE_CARD_SECURITY, EG_FIND_SURELY, error))
        return false;
    EgSecurityInfos infos;
    eg_crossing_infos(crossing, EG_FILE_CARD_SECURITY, &infos);
    const EgSecurityInfo *copy = eg_security_infos_find(&infos, EG_INFO_DIR);
    if (copy) {
        note_applications(crossing, copy->data);
        if (!complete_directory(crossing, copy->data, error))
            return false;
    }

    if (!crossing->setup.terminal || !eg_crossing_offers_lds2(crossing) ||
        crossing->session.pace_setup.ask_trust_points)
        return true;
    eg_crossing_learn(crossing);
    return eg_fail(error, EG_ERROR_SESSION_LOST,
                   "The chip showed its LDS2 applications only after PACE.");
}

bool eg_step_enter_application(EgCrossing *crossing, GError **error)
{
    return crossing->report->evidence.access != EG_ACCESS_PACE ||
           enter_application(crossing, error);
}
