#include "app/crossing/state.h"

enum {
    MAX_SESSIONS = 16,
    MAX_SECONDS = 90,
};

/* The read, in order. The master file comes first, since chips need not let one return to it. The
 * face comes early, so that it is decoded while the rest is read. */
static const struct {
    EgStep shown;
    EgStepFunc *run;
} steps[] = {
    {EG_STEP_OPEN, eg_step_read_directory},       {EG_STEP_OPEN, eg_step_open},
    {EG_STEP_OPEN, eg_step_read_card_security},   {EG_STEP_OPEN, eg_step_prove_in_master_file},
    {EG_STEP_AUTHORISE, eg_step_authorise_lds2},  {EG_STEP_READ, eg_step_enter_application},
    {EG_STEP_READ, eg_step_read_security_object}, {EG_STEP_READ, eg_step_chip_authentication},
    {EG_STEP_READ, eg_step_read_holder},          {EG_STEP_READ, eg_step_authorise_groups},
    {EG_STEP_READ, eg_step_read_other_groups},    {EG_STEP_PROVE, eg_step_active_authentication},
    {EG_STEP_RECORDS, eg_step_read_records},
};

static void session_clear(EgSession *session)
{
    eg_pace_result_clear(&session->pace);
    g_bytes_unref(session->ephemeral_key);
    *session = (EgSession){0};
}

/* Nothing in the chip's favour carries over to a new session (Q25, Q30). */
static void forget_session(EgCrossing *crossing)
{
    EgEvidence *evidence = &crossing->report->evidence;
    session_clear(&crossing->session);
    evidence->terminal_authenticated = false;
    for (EgProof proof = 0; proof < EG_PROOF_COUNT; proof++)
        if (evidence->proofs[proof] == EG_PROOF_GIVEN)
            evidence->proofs[proof] = EG_PROOF_UNTRIED;
    for (EgApplication application = 0; application < EG_APPLICATION_COUNT; application++)
        evidence->read[application] = false;
}

static bool run_steps(EgCrossing *crossing, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
        g_autoptr(GError) cause = NULL;
        crossing->step = steps[i].shown;
        const EgSelectForm *form = &eg_card_habits(crossing->card)->file_form;
        unsigned form_before = form->index;
        bool done = steps[i].run(crossing, &cause);
        /* A session that was lost over the form of a SELECT says nothing of the chip's keys. */
        bool explained = form->index != form_before;
        eg_crossing_settle_proof(crossing, explained ? NULL : cause);
        if (!done)
            return eg_error_pass(error, &cause);
    }
    return true;
}

static bool is_worth_another_session(EgCrossing *crossing, const GError *error, bool learned)
{
    if (eg_error_is(error, EG_ERROR_CHIP_GONE) || eg_error_is(error, EG_ERROR_CANCELLED) ||
        eg_error_is(error, EG_ERROR_READER_FAULT) || eg_error_is(error, EG_ERROR_LIMIT))
        return false;
    if (learned)
        return true;
    if (eg_error_is(error, EG_ERROR_BAD_MAC)) /* Q29 */
        return ++crossing->setbacks.bad_macs < EG_STRIKES;
    return eg_error_is(error, EG_ERROR_SESSION_LOST) &&
           ++crossing->setbacks.unexplained <= EG_STRIKES;
}

static bool read_chip(EgCrossing *crossing, GError **error)
{
    const EgHabits *habits = eg_card_habits(crossing->card);
    for (unsigned sessions = 1;; sessions++) {
        unsigned lessons = habits->lessons;
        g_autoptr(GError) cause = NULL;
        if (run_steps(crossing, &cause))
            return true;
        forget_session(crossing);
        if (sessions == MAX_SESSIONS ||
            !is_worth_another_session(crossing, cause, habits->lessons != lessons))
            return eg_error_pass(error, &cause);
        if (!eg_error_is(cause, EG_ERROR_WRONG_KEY))
            eg_note(crossing->report->notes, "The read was restarted. %s", cause->message);
        if (!eg_card_reset(crossing->card, error)) /* Q18 */
            return false;
    }
}

EgReport *eg_crossing_inspect(EgCrossing *crossing)
{
    const EgCrossingSetup *setup = &crossing->setup;
    EgReport *report = crossing->report;
    eg_card_set_time_limit(crossing->card, MAX_SECONDS);
    report->evidence.complete = read_chip(crossing, &report->error);
    eg_card_set_time_limit(crossing->card, 0);

    crossing->step = EG_STEP_VERIFY;
    eg_crossing_progress(crossing, 0);
    eg_report_judge(report,
                    &(EgJudging){
                        .printed = setup->printed,
                        .mrz_information =
                            setup->password.kind == EG_PASSWORD_MRZ ? setup->password.text : NULL,
                        .trust = setup->trust,
                        .policy = setup->policy,
                        .at = setup->at,
                    });
    return eg_crossing_report(crossing);
}

void eg_crossing_learn(EgCrossing *crossing)
{
    eg_card_habits(crossing->card)->lessons++;
}

void eg_crossing_infos(const EgCrossing *crossing, EgFile file, EgSecurityInfos *infos)
{
    eg_security_infos_parse_file(file, eg_document_file(crossing->report->document, file), infos,
                                 NULL, NULL);
}

bool eg_crossing_offers_lds2(const EgCrossing *crossing)
{
    const bool *offered = crossing->report->evidence.offered;
    return offered[EG_APPLICATION_TRAVEL] || offered[EG_APPLICATION_VISA] ||
           offered[EG_APPLICATION_BIOMETRICS];
}

void eg_crossing_close_lds2(EgCrossing *crossing, const char *format, ...)
{
    EgEvidence *evidence = &crossing->report->evidence;
    if (evidence->lds2_closed[0])
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *reason = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    size_t length = g_strlcpy(evidence->lds2_closed, reason, sizeof evidence->lds2_closed);
    const char *end = NULL;
    if (length >= sizeof evidence->lds2_closed && !g_utf8_validate(evidence->lds2_closed, -1, &end))
        evidence->lds2_closed[end - evidence->lds2_closed] = '\0';
}

EgCrossing *eg_crossing_new(const EgCrossingSetup *setup)
{
    EgCrossing *crossing = g_new0(EgCrossing, 1);
    crossing->setup = *setup;
    crossing->report = eg_report_new();
    crossing->card = eg_card_new(setup->link, setup->cancel, crossing->report->notes);
    eg_card_observe(crossing->card, setup->observer.exchange, setup->observer.data);
    return crossing;
}

void eg_crossing_free(EgCrossing *crossing)
{
    if (!crossing)
        return;
    session_clear(&crossing->session);
    g_clear_error(&crossing->setbacks.pace_error);
    g_clear_error(&crossing->setbacks.terminal_error);
    eg_card_free(crossing->card);
    eg_report_unref(crossing->report);
    eg_wipe(crossing, sizeof *crossing);
    g_free(crossing);
}

const EgCrossingSetup *eg_crossing_setup(const EgCrossing *crossing)
{
    return &crossing->setup;
}

EgReport *eg_crossing_report(EgCrossing *crossing)
{
    crossing->report->traffic = eg_card_traffic(crossing->card);
    return crossing->report;
}

EgCard *eg_crossing_card(EgCrossing *crossing)
{
    return crossing->card;
}

EgRights eg_crossing_rights(const EgCrossing *crossing)
{
    return crossing->session.rights;
}
