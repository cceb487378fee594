/* LDS2: each travel record, visa and biometric, under the CSCA of the State that wrote it (Doc 9303
 * Part 10, section 5; Part 12, 7.1.2). */
#include "reader/lds/country.h"
#include "verify/case.h"
#include "verify/holder.h"

typedef struct {
    EgApplication application;
    EgCheckId check;
    EgPurpose purpose;
    const char *noun;
} Kind;

static const Kind travel = {EG_APPLICATION_TRAVEL, EG_CHECK_TRAVEL_RECORDS, EG_PURPOSE_TRAVEL,
                            "travel record"};
static const Kind visas = {EG_APPLICATION_VISA, EG_CHECK_VISA_RECORDS, EG_PURPOSE_VISA, "visa"};
static const Kind biometrics = {EG_APPLICATION_BIOMETRICS, EG_CHECK_EXTRA_BIOMETRICS,
                                EG_PURPOSE_BIOMETRICS, "biometric file"};

/* A record of EF.Certificates, judged when first referred to. */
typedef struct {
    EgCertificate *certificate; /* NULL if the reference does not resolve */
    EgOutcome trust;
} Signer;

/* One application under examination. */
typedef struct {
    const EgCase *owner;
    const Kind *kind;
    GHashTable *signers; /* by record number */
    unsigned count;
    unsigned doubtful;
    EgOutcome worst;
} Tally;

static void signer_free(void *data)
{
    eg_certificate_free(((Signer *)data)->certificate);
    g_free(data);
}

static void judge_signer(const Tally *tally, unsigned number, Signer *signer)
{
    const EgCase *self = tally->owner;
    EgSpan bytes = eg_document_record(self->input->document,
                                      eg_certificates_of(tally->kind->application), number);
    EgCertificateRecord record;
    if (bytes.size > 0 && eg_certificate_record_parse(bytes, &record, NULL))
        signer->certificate = eg_certificate_parse(record.certificate);
    if (!signer->certificate) {
        eg_failed(&signer->trust, "It refers to certificate %u, which is %s.", number,
                  bytes.size > 0 ? "malformed" : "not there");
        return;
    }
    g_auto(EgPath) path = {0};
    eg_path_check(self->store, signer->certificate, tally->kind->purpose, self->input->at, &path);
    /* A record stays on the chip for good, and may well outlive its signer's certificate. */
    path.validity.result = MAX(path.validity.result, EG_RESULT_UNDETERMINED);
    signer->trust = eg_path_outcome(&path, signer->certificate,
                                    eg_case_requires(self, EG_CHECK_SIGNER_REVOCATION));
    eg_case_weigh_path(self, signer->certificate, &path.anchor, &signer->trust);
}

static const Signer *signer_of(Tally *tally, const EgSeal *seal)
{
    Signer *signer = g_hash_table_lookup(tally->signers, GUINT_TO_POINTER(seal->certificate));
    if (!signer) {
        signer = g_new0(Signer, 1);
        judge_signer(tally, seal->certificate, signer);
        g_hash_table_insert(tally->signers, GUINT_TO_POINTER(seal->certificate), signer);
    }
    return signer;
}

/* `state` is the one in the signed part; NULL for a biometric, which names none. */
static bool check_seal(Tally *tally, const EgSeal *seal, const char *state, EgOutcome *outcome)
{
    const Signer *signer = signer_of(tally, seal);
    *outcome = signer->trust;
    if (outcome->result == EG_RESULT_FAILED)
        return false;
    const EgName *csca = &signer->certificate->issuer;
    EVP_PKEY *key = eg_certificate_key(signer->certificate);
    if (!key || !eg_seal_verify(seal, key))
        return eg_failed(outcome, "Its signature is wrong. Treat it as forged.");
    if (state && !eg_state_equal(state, seal->outer_state))
        return eg_failed(outcome, "It is filed under another State than the one that was signed.");
    if (state && !eg_state_country(state))
        return eg_undetermined(outcome, "egate does not know the code of the State that wrote it.");
    if (state && !eg_name_speaks_for(csca, state))
        return eg_failed(outcome, "It says that %s wrote it, but a signer of %s signed it.", state,
                         csca->state);
    return outcome->result == EG_RESULT_PASSED &&
           eg_passed(outcome, "Signed by \"%s\" under a trusted CSCA of %s.",
                     signer->certificate->label, csca->state);
}

static void count(Tally *tally, const char *label, unsigned number, const EgOutcome *outcome)
{
    tally->count++;
    tally->doubtful += outcome->result != EG_RESULT_PASSED;
    if (outcome->result < tally->worst.result)
        eg_outcome(&tally->worst, outcome->result, "%s %u: %s", label, number, outcome->detail);
}

static EgSpan keep(const Tally *tally, GBytes *bytes)
{
    g_ptr_array_add(tally->owner->findings->kept, g_bytes_ref(bytes));
    return eg_span(bytes);
}

static void check_travel_file(Tally *tally, EgRecordFile file, const char *label)
{
    const GPtrArray *records = tally->owner->input->document->records[file];
    for (unsigned i = 0; records && i < records->len; i++) {
        EgTravelFinding found = {.file = file, .number = i + 1};
        g_autoptr(GError) error = NULL;
        found.parsed =
            eg_travel_record_parse(keep(tally, records->pdata[i]), &found.record, &error);
        if (found.parsed) {
            check_seal(tally, &found.record.seal, found.record.state, &found.outcome);
        } else {
            found.record = (EgTravelRecord){0};
            eg_failed(&found.outcome, "%s", error->message);
        }
        count(tally, label, found.number, &found.outcome);
        g_array_append_val(tally->owner->findings->travel, found);
        eg_wipe(&found, sizeof found);
    }
}

static void check_travel(Tally *tally)
{
    check_travel_file(tally, EG_RECORDS_ENTRIES, "Entry record");
    check_travel_file(tally, EG_RECORDS_EXITS, "Exit record");
}

static void check_holder(const EgFindings *findings, EgVisaFinding *found)
{
    if (found->outcome.result == EG_RESULT_FAILED)
        return;
    const char *field = findings->has_mrz ? eg_visa_mismatch(&found->visa, &findings->mrz) : NULL;
    if (!findings->has_mrz)
        eg_undetermined(&found->outcome, "There is no MRZ in DG1 to tell whose visa it is.");
    else if (field)
        eg_failed(&found->outcome, "It is for another holder or document: the %s differs.", field);
}

static void check_visas(Tally *tally)
{
    const GPtrArray *records = tally->owner->input->document->records[EG_RECORDS_VISAS];
    for (unsigned i = 0; records && i < records->len; i++) {
        EgVisaFinding found = {.number = i + 1};
        g_autoptr(GError) error = NULL;
        found.parsed = eg_visa_parse(keep(tally, records->pdata[i]), &found.visa, &error);
        if (found.parsed) {
            check_seal(tally, &found.visa.seal, found.visa.state, &found.outcome);
            check_holder(tally->owner->findings, &found);
        } else {
            found.visa = (EgVisa){0};
            eg_failed(&found.outcome, "%s", error->message);
        }
        count(tally, "Visa", found.number, &found.outcome);
        g_array_append_val(tally->owner->findings->visas, found);
        eg_wipe(&found, sizeof found);
    }
}

static void check_biometric(Tally *tally, EgBiometricFinding *found)
{
    check_seal(tally, &found->biometric.seal, NULL, &found->outcome);
    const EgCertificate *signer = signer_of(tally, &found->biometric.seal)->certificate;
    const char *state = signer ? eg_country_state(signer->issuer.state) : NULL;
    EG_COPY_TEXT(found->state, state ? state : "");
}

static void check_biometrics(Tally *tally)
{
    for (unsigned i = 0; i < EG_MAX_BIOMETRICS; i++) {
        GBytes *file = tally->owner->input->document->biometrics[i];
        if (!file)
            continue;
        EgBiometricFinding found = {.number = i + 1};
        g_autoptr(GError) error = NULL;
        found.parsed = eg_biometric_parse(keep(tally, file), &found.biometric, &error);
        if (found.parsed) {
            check_biometric(tally, &found);
        } else {
            found.biometric = (EgBiometric){0};
            eg_failed(&found.outcome, "%s", error->message);
        }
        count(tally, "Biometric file", found.number, &found.outcome);
        g_array_append_val(tally->owner->findings->biometrics, found);
    }
}

static bool sum_up(const Tally *tally, EgOutcome *outcome)
{
    const char *noun = tally->kind->noun;
    if (tally->count == 0)
        return eg_not_applicable(outcome, "There are no %ss.", noun);
    if (tally->doubtful > 1)
        return eg_outcome(outcome, tally->worst.result, "%u of %u %ss are in doubt. %s",
                          tally->doubtful, tally->count, noun, tally->worst.detail);
    if (tally->doubtful == 1)
        return eg_outcome(outcome, tally->worst.result, "%s", tally->worst.detail);
    if (tally->count == 1)
        return eg_passed(outcome, "The one %s is authentic.", noun);
    return eg_passed(outcome, "All %u %ss are authentic.", tally->count, noun);
}

static void check_application(EgCase *self, const Kind *kind, void (*check_each)(Tally *))
{
    const EgEvidence *evidence = self->input->evidence;
    EgOutcome *outcome = &self->outcomes[kind->check];
    /* Half an application would show references that dangle only because the read stopped. */
    if (evidence && !evidence->read[kind->application]) {
        if (!evidence->offered[kind->application])
            eg_not_applicable(outcome, "The chip has no application for %ss.", kind->noun);
        else
            eg_outcome(outcome,
                       eg_case_requires(self, kind->check) ? EG_RESULT_UNDETERMINED
                                                           : EG_RESULT_NOT_APPLICABLE,
                       "The chip's %ss were not read. %s", kind->noun, evidence->lds2_closed);
        g_strchomp(outcome->detail);
        return;
    }
    g_autoptr(GHashTable) signers = g_hash_table_new_full(NULL, NULL, NULL, signer_free);
    Tally tally = {self, kind, signers, .worst.result = EG_RESULT_PASSED};
    check_each(&tally);
    sum_up(&tally, outcome);
}

void eg_case_check_records(EgCase *self)
{
    check_application(self, &travel, check_travel);
    check_application(self, &visas, check_visas);
    check_application(self, &biometrics, check_biometrics);
}
