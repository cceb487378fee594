#include "verify/verify.h"

#include "verify/case.h"
#include "verify/trust_use.h"

/* What these say of a part of a document still holds if the rest was never read. */
#define SETTLED_BY_A_PART                                                                          \
    (EG_CHECK_BIT(EG_CHECK_MRZ_MATCH) | EG_CHECK_BIT(EG_CHECK_MRZ_CHECK_DIGITS) |                  \
     EG_CHECK_BIT(EG_CHECK_DOCUMENT_EXPIRY) | EG_CHECK_BIT(EG_CHECK_SOD_SIGNATURE) |               \
     EG_CHECK_BIT(EG_CHECK_SIGNER_CHAIN) | EG_CHECK_BIT(EG_CHECK_SIGNER_VALIDITY) |                \
     EG_CHECK_BIT(EG_CHECK_SIGNER_REVOCATION) | EG_CHECK_BIT(EG_CHECK_ISSUER_MATCH))

static void (*const steps[])(EgCase *) = {
    eg_case_read_mrz,     eg_case_check_sod,  eg_case_check_groups,  eg_case_check_mrz,
    eg_case_check_access, eg_case_check_chip, eg_case_check_records,
};

static void case_free(EgCase *self)
{
    eg_signed_data_clear(&self->card_security_file);
    if (self->deviations)
        g_array_unref(self->deviations);
    eg_path_clear(&self->path);
    eg_signature_clear(&self->signature);
    eg_sod_clear(&self->sod);
    g_free(self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgCase, case_free)

/* Each array has its full size from the start, since growing would leave an unwiped copy. */
static GArray *array_for(size_t item_size, const GPtrArray *first, const GPtrArray *second)
{
    unsigned count = (first ? first->len : 0) + (second ? second->len : 0);
    return g_array_sized_new(FALSE, FALSE, (unsigned)item_size, count);
}

static EgFindings *findings_new(const EgDocument *document)
{
    GPtrArray *const *records = document->records;
    EgFindings *findings = g_new0(EgFindings, 1);
    findings->notes = eg_notes_new();
    findings->travel =
        array_for(sizeof(EgTravelFinding), records[EG_RECORDS_ENTRIES], records[EG_RECORDS_EXITS]);
    findings->visas = array_for(sizeof(EgVisaFinding), records[EG_RECORDS_VISAS], NULL);
    findings->biometrics = g_array_new(FALSE, FALSE, sizeof(EgBiometricFinding));
    findings->kept = eg_bytes_array_new();
    return findings;
}

/* A store that failed may have hidden a revocation. */
static void heed_store(EgCase *self, const EgTrustUse *use)
{
    for (unsigned i = 0; i < use->notes->len; i++)
        eg_note(self->findings->notes, "%s", (const char *)use->notes->pdata[i]);
    g_autoptr(GError) fault = NULL;
    EgOutcome *chain = &self->outcomes[EG_CHECK_SIGNER_CHAIN];
    if (!eg_trust_use_is_sound(use, &fault) && chain->result != EG_RESULT_FAILED)
        eg_undetermined(chain, "%s", fault->message);
}

/* Q30: what was found wrong stays wrong, but nothing else is held for or against the chip. */
static void abort_open_checks(EgCase *self)
{
    for (EgCheckId id = 0; id < EG_CHECK_COUNT; id++) {
        EgResult result = self->outcomes[id].result;
        bool settled = result == EG_RESULT_PASSED && SETTLED_BY_A_PART & EG_CHECK_BIT(id);
        if (result != EG_RESULT_FAILED && !settled)
            eg_outcome(&self->outcomes[id], EG_RESULT_ABORTED,
                       "The read did not finish. Present the document again.");
    }
}

static EgVerdict verdict_of(const EgCheck *check)
{
    switch (check->result) {
    case EG_RESULT_PASSED:
    case EG_RESULT_NOT_APPLICABLE:
        return EG_VERDICT_VALID;
    case EG_RESULT_UNDETERMINED:
        return check->required ? EG_VERDICT_UNDETERMINED : EG_VERDICT_VALID;
    case EG_RESULT_ABORTED:
        return EG_VERDICT_UNREAD;
    default:
        return EG_VERDICT_INVALID;
    }
}

static void conclude(const EgCase *self)
{
    EgFindings *findings = self->findings;
    findings->verdict = EG_VERDICT_VALID;
    for (EgCheckId id = 0; id < EG_CHECK_COUNT; id++) {
        EgCheck *check = &findings->checks[id];
        check->result = self->outcomes[id].result;
        check->required = eg_case_requires(self, id);
        EG_COPY_TEXT(check->detail, self->outcomes[id].detail);
        findings->verdict = MIN(findings->verdict, verdict_of(check));
    }
}

EgFindings *eg_verify(const EgVerifyInput *input)
{
    g_auto(EgTrustUse) use = eg_trust_use(input->trust);
    g_autoptr(EgCase) self = g_new0(EgCase, 1);
    self->input = input;
    self->rules = input->rules ? *input->rules : (EgRules){0};
    self->store = use.store;
    self->findings = findings_new(input->document);

    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++)
        steps[i](self);
    heed_store(self, &use);
    if (input->evidence && !input->evidence->complete)
        abort_open_checks(self);
    conclude(self);
    return self->findings;
}

static void wipe_array(GArray *array)
{
    if (array->len > 0)
        eg_wipe(array->data, (size_t)array->len * g_array_get_element_size(array));
    g_array_unref(array);
}

void eg_findings_free(EgFindings *findings)
{
    if (!findings)
        return;
    wipe_array(findings->travel);
    wipe_array(findings->visas);
    wipe_array(findings->biometrics);
    g_ptr_array_unref(findings->kept);
    g_ptr_array_unref(findings->notes);
    eg_wipe(findings, sizeof *findings);
    g_free(findings);
}

EgCheckId eg_findings_reason(const EgFindings *findings)
{
    /* Causes before their effects: a changed DG1 also differs from the printed page. */
    static const EgCheckId order[EG_CHECK_COUNT] = {
        EG_CHECK_SOD_SIGNATURE,    EG_CHECK_SIGNER_CHAIN,    EG_CHECK_DG_HASHES,
        EG_CHECK_FILES_COMPLETE,   EG_CHECK_ISSUER_MATCH,    EG_CHECK_CHIP_GENUINE,
        EG_CHECK_ACCESS_INTEGRITY, EG_CHECK_MRZ_MATCH,       EG_CHECK_SIGNER_REVOCATION,
        EG_CHECK_DOCUMENT_EXPIRY,  EG_CHECK_SIGNER_VALIDITY, EG_CHECK_MRZ_CHECK_DIGITS,
        EG_CHECK_VISA_RECORDS,     EG_CHECK_TRAVEL_RECORDS,  EG_CHECK_EXTRA_BIOMETRICS,
    };
    for (size_t i = 0; i < EG_CHECK_COUNT && findings->verdict != EG_VERDICT_VALID; i++)
        if (verdict_of(&findings->checks[order[i]]) == findings->verdict)
            return order[i];
    return EG_CHECK_COUNT;
}
