/* Reading the files of LDS1. The SOD decides which (Q31). */
#include "app/crossing/state.h"

#include "reader/lds/sod.h"

#define CVCA_SIZE ((size_t)36) /* Doc 9303 Part 11, appendix K.2 */

/* No verdict can be reached without these. */
#define ESSENTIAL_FILES                                                                            \
    (EG_FILE_BIT(EG_FILE_SOD) | EG_FILE_BIT(EG_FILE_DG1) | EG_FILE_BIT(EG_FILE_DG2) |              \
     EG_FILE_BIT(EG_FILE_DG14) | EG_FILE_BIT(EG_FILE_DG15))

static void on_progress(size_t done, size_t total, void *crossing)
{
    eg_crossing_progress(crossing, total > done ? total - done : 0);
}

static EgBinaryRead request_for(EgCrossing *crossing, EgFile file, EgFind find)
{
    const EgFileInfo *info = eg_file_info(file);
    EgBinaryRead request = {
        .id = info->id,
        .short_id = info->short_id,
        .find = find,
        .is_row = info->tag == 0,
        .limit = EG_MAX_FILE_SIZE,
        .progress = on_progress,
        .data = crossing,
    };
    if (file == EG_FILE_CVCA) {
        EgSecurityInfos infos;
        eg_crossing_infos(crossing, EG_FILE_DG14, &infos);
        const EgSecurityInfo *authentication = eg_security_infos_find(&infos, EG_INFO_TA);
        if (authentication && authentication->has_id && authentication->id != info->id) {
            request.id = (uint16_t)authentication->id;
            request.short_id = 0;
        }
        request.size = CVCA_SIZE;
    }
    return request;
}

/* A bare status proves nothing, so a file that keeps ending the session is unread, not absent. */
static void count_loss(EgCrossing *crossing, EgFile file)
{
    eg_crossing_learn(crossing);
    if (++crossing->setbacks.file_losses[file] < EG_STRIKES)
        return;
    crossing->settled |= EG_FILE_BIT(file);
    eg_note(crossing->report->notes,
            "%s was not read: the chip ends the session when asked for it.",
            eg_file_info(file)->name);
}

bool eg_crossing_fetch(EgCrossing *crossing, EgFile file, EgFind find, GError **error)
{
    EgFileSet bit = EG_FILE_BIT(file);
    if (crossing->settled & bit)
        return true;
    EgReport *report = crossing->report;
    unsigned lessons = eg_card_habits(crossing->card)->lessons;
    EgBinaryRead request = request_for(crossing, file, find);
    g_autoptr(GError) cause = NULL;
    crossing->current_file = file;
    GBytes *content = eg_binary_read(crossing->card, &request, &cause);
    bool denied = eg_error_is(cause, EG_ERROR_DENIED);
    bool withheld = denied || eg_error_is(cause, EG_ERROR_NOT_FOUND);

    if (!content && !withheld && (!eg_error_is_refusal(cause) || bit & ESSENTIAL_FILES)) {
        bool for_proof = crossing->session.awaits_proof && !eg_card_keys_confirmed(crossing->card);
        if (eg_error_is(cause, EG_ERROR_SESSION_LOST) && !for_proof && !(bit & ESSENTIAL_FILES) &&
            lessons == eg_card_habits(crossing->card)->lessons)
            count_loss(crossing, file);
        g_prefix_error(&cause, "%s: ", eg_file_info(file)->name);
        return eg_error_pass(error, &cause);
    }
    if (!content && !withheld && eg_file_info(file)->application == EG_APPLICATION_EMRTD)
        eg_note(report->notes, "%s was not read. %s", eg_file_info(file)->name, cause->message);

    crossing->settled |= bit;
    crossing->denied |= denied ? bit : 0;
    report->evidence.withheld =
        withheld ? report->evidence.withheld | bit : report->evidence.withheld & ~bit;
    eg_document_set_file(report->document, file, content);
    if (content)
        eg_report_start_pictures(report, file);
    return true;
}

static bool fetch_if_listed(EgCrossing *crossing, EgFile file, GError **error)
{
    return !(crossing->listed & EG_FILE_BIT(file)) ||
           eg_crossing_fetch(crossing, file, EG_FIND_SURELY, error);
}

bool eg_step_read_security_object(EgCrossing *crossing, GError **error)
{
    if (!eg_crossing_fetch(crossing, EG_FILE_SOD, EG_FIND_SURELY, error))
        return false;
    g_auto(EgSod) sod = {0};
    if (eg_sod_parse(eg_document_file(crossing->report->document, EG_FILE_SOD), &sod, NULL, NULL))
        crossing->listed = sod.groups;
    return fetch_if_listed(crossing, EG_FILE_DG14, error);
}

bool eg_step_read_holder(EgCrossing *crossing, GError **error)
{
    return eg_crossing_fetch(crossing, EG_FILE_DG1, EG_FIND_SURELY, error) &&
           eg_crossing_fetch(crossing, EG_FILE_DG2, EG_FIND_SURELY, error);
}

bool eg_step_read_other_groups(EgCrossing *crossing, GError **error)
{
    EgEvidence *evidence = &crossing->report->evidence;
    evidence->protected = 0;
    for (EgFile file = EG_FILE_DG3; file <= EG_FILE_DG16; file++) {
        EgFileSet bit = EG_FILE_BIT(file);
        /* Asking without the right can end the session (Q28). */
        if (!eg_rights_may_read_file(crossing->session.rights, file))
            evidence->protected |= crossing->listed & ~crossing->settled & bit;
        else if (bit & (crossing->setup.policy->optional_groups | ESSENTIAL_FILES) &&
                 !fetch_if_listed(crossing, file, error))
            return false;
    }
    return eg_crossing_fetch(crossing, EG_FILE_COM, EG_FIND_SURELY, error);
}
