/* Passive authentication, second half: the data groups against the SOD. */
#include "reader/lds/files.h"
#include "verify/case.h"

#define ESSENTIAL (EG_FILE_BIT(EG_FILE_DG1) | EG_FILE_BIT(EG_FILE_DG2))
#define KEY_GROUPS (EG_FILE_BIT(EG_FILE_DG14) | EG_FILE_BIT(EG_FILE_DG15))

/* Sets the outcome to a sentence whose one %s stands for a set of files. */
#define report(outcome, result, format, files)                                                     \
    do {                                                                                           \
        g_autofree char *names = eg_file_set_text(files);                                          \
        eg_outcome(outcome, result, format, names);                                                \
    } while (0)

static EgFileSet groups_present(const EgCase *self)
{
    EgFileSet present = 0;
    for (EgFile group = EG_FILE_DG1; group <= EG_FILE_DG16; group++)
        if (eg_case_has(self, group))
            present |= EG_FILE_BIT(group);
    return present;
}

static void hash_groups(EgCase *self)
{
    for (EgFile group = EG_FILE_DG1; group <= EG_FILE_DG16; group++) {
        if (!eg_case_has(self, group))
            continue;
        if (!eg_case_lists(self, group)) {
            eg_note(self->findings->notes, "EF.SOD does not list %s, so it is not used.",
                    eg_file_info(group)->name);
            continue;
        }
        g_autoptr(GBytes) hash =
            eg_hash(self->sod.hash, eg_document_file(self->input->document, group));
        if (eg_span_equal(eg_span(hash), self->sod.hashes[group]))
            self->findings->matched |= EG_FILE_BIT(group);
    }
}

static void check_hashes(EgCase *self, EgOutcome *outcome)
{
    if (self->sod.hash == EG_HASH_NONE) {
        eg_undetermined(outcome, "EF.SOD hashes the data groups with an algorithm that egate does "
                                 "not accept. Nothing is proved; check by other means.");
        return;
    }
    hash_groups(self);
    const EgFindings *findings = self->findings;
    EgFileSet present = groups_present(self);
    EgFileSet changed = present & findings->listed & ~findings->matched;
    EgFileSet uncovered = present & ESSENTIAL & ~findings->listed;
    if (uncovered) {
        report(outcome, EG_RESULT_FAILED, "EF.SOD does not cover %s. Treat it as forged.",
               uncovered);
    } else if (changed) {
        report(outcome, EG_RESULT_FAILED,
               "The hash of %s is not the one that the issuer signed. The data was changed or cut "
               "short: do not rely on it.",
               changed);
        eg_case_excuse(self, outcome, EG_DEVIATION_GROUP_HASH, changed);
        eg_case_excuse(self, outcome, EG_DEVIATION_SOD_INVALID, changed);
    } else if (findings->matched) {
        report(outcome, EG_RESULT_PASSED, "EF.SOD has the hash of %s.", findings->matched);
    } else {
        eg_undetermined(outcome, "There is no data group to compare with EF.SOD.");
    }
    if (self->sod.hash == EG_HASH_SHA1) /* Q42 */
        eg_case_weak(self, outcome, "The list of hashes in EF.SOD", eg_hash_name(EG_HASH_SHA1));
}

/* Q31: EF.SOD decides what is read, and EF.COM, which is not signed, must agree. */
static void check_com(const EgCase *self, EgOutcome *outcome)
{
    if (!eg_case_has(self, EG_FILE_COM)) {
        if (!self->input->evidence || eg_case_withholds(self, EG_FILE_COM))
            eg_note(self->findings->notes,
                    "There is no EF.COM; EF.SOD alone lists the data groups.");
        return;
    }
    EgCom com;
    bool parsed = eg_com_parse(eg_document_file(self->input->document, EG_FILE_COM), &com, NULL);
    if (eg_deviation_of_kind(self->deviations, EG_DEVIATION_COM))
        return;
    if (!parsed)
        eg_undetermined(outcome, "EF.COM is malformed. Check the document by other means.");
    else if (com.groups != self->findings->listed)
        report(outcome, EG_RESULT_UNDETERMINED,
               "EF.COM and EF.SOD disagree on %s. Check the document by other means.",
               com.groups ^ self->findings->listed);
}

static void check_complete(const EgCase *self, EgOutcome *outcome)
{
    const EgEvidence *evidence = self->input->evidence;
    EgFileSet listed = self->findings->listed;
    EgFileSet needed = ESSENTIAL | (listed & KEY_GROUPS);
    EgFileSet absent = listed & ~groups_present(self);
    EgFileSet withheld = evidence ? absent & evidence->withheld : 0;
    if (withheld & ~needed) {
        g_autofree char *names = eg_file_set_text(withheld & ~needed);
        eg_note(self->findings->notes, "EF.SOD lists %s, which the chip did not give.", names);
    }
    if (ESSENTIAL & ~listed) {
        report(outcome, EG_RESULT_FAILED,
               "EF.SOD does not list %s, which every document has. Treat it as forged.",
               ESSENTIAL & ~listed);
    } else if (withheld & needed) {
        report(outcome, EG_RESULT_FAILED,
               "The chip withholds %s, which EF.SOD lists. Treat it as a copy.", withheld & needed);
    } else if (absent & needed) {
        report(outcome, EG_RESULT_UNDETERMINED,
               "The files lack %s, which EF.SOD lists. Read the document again.", absent & needed);
    } else {
        report(outcome, EG_RESULT_PASSED, "%s are there, as EF.SOD requires.", needed);
        check_com(self, outcome);
    }
}

void eg_case_check_groups(EgCase *self)
{
    EgOutcome *hashes = &self->outcomes[EG_CHECK_DG_HASHES];
    EgOutcome *complete = &self->outcomes[EG_CHECK_FILES_COMPLETE];
    if (!self->has_sod) {
        eg_undetermined(hashes, "Without a usable EF.SOD there are no hashes to compare with.");
        eg_undetermined(complete, "Without a usable EF.SOD it is not known which files belong.");
        return;
    }
    self->findings->listed = self->sod.groups;
    check_hashes(self, hashes);
    check_complete(self, complete);
}
