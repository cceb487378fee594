/* The report as named values: docs/report.schema.json. */
#include "app/report/render.h"

#include "app/policy/history.h"
#include "app/report/mrz.h"
#include "app/report/records.h"
#include "reader/lds/country.h"
#include "reader/lds/sod.h"

static void add_checks(EgValue *list, const EgFindings *findings)
{
    for (EgCheckId id = 0; id < EG_CHECK_COUNT; id++) {
        EgValue *out = eg_value_add(list, NULL, EG_VALUE_RECORD);
        eg_value_add_text(out, "id", eg_check_name(id));
        eg_value_add_text(out, "result", eg_result_name(findings->checks[id].result));
        eg_value_add_text(out, "detail", findings->checks[id].detail);
        eg_value_add_flag(out, "required", findings->checks[id].required);
    }
}

static void add_notes(EgValue *list, const EgReport *report)
{
    g_autoptr(EgNotes) all = eg_notes_new();
    const EgNotes *sources[] = {report->notes, report->findings->notes};
    for (size_t source = 0; source < G_N_ELEMENTS(sources); source++)
        for (unsigned i = 0; i < sources[source]->len; i++)
            eg_note(all, "%s", (const char *)sources[source]->pdata[i]);
    for (unsigned i = 0; i < all->len; i++)
        eg_value_add_text(list, NULL, all->pdata[i]);
}

static void add_images(EgValue *list, const GPtrArray *pictures)
{
    for (unsigned i = 0; i < pictures->len; i++) {
        const EgPicture *picture = pictures->pdata[i];
        EgValue *out = eg_value_add(list, NULL, EG_VALUE_RECORD);
        eg_value_add_text(out, "source", eg_file_info(picture->source)->name);
        eg_value_add_text(out, "name", picture->name);
        eg_value_add_text(out, "format", eg_image_format_name(picture->format));
        if (picture->image.pixels) {
            eg_value_add_number(out, "width", picture->image.width);
            eg_value_add_number(out, "height", picture->image.height);
        }
        eg_value_add_number(out, "size", (int64_t)eg_span(picture->encoded).size);
        eg_value_add_optional(out, "error", picture->error ? picture->error->message : NULL);
    }
}

static const char *status_of(const EgReport *report, EgFile group)
{
    EgFileSet bit = EG_FILE_BIT(group);
    if (report->findings->matched & bit)
        return "matched";
    if (report->document->files[group])
        return "mismatched";
    if (report->evidence.protected & bit)
        return "protected";
    return report->evidence.withheld & bit ? "withheld" : "not_read";
}

static void add_groups(EgValue *groups, const EgReport *report)
{
    for (EgFile group = EG_FILE_DG1; group <= EG_FILE_DG16; group++) {
        if (!(report->findings->listed & EG_FILE_BIT(group)))
            continue;
        EgValue *out = eg_value_add(groups, eg_file_info(group)->name, EG_VALUE_RECORD);
        eg_value_add_text(out, "status", status_of(report, group));
        if (report->document->files[group])
            eg_value_add_number(out, "size",
                                (int64_t)eg_document_file(report->document, group).size);
        if (group != EG_FILE_DG11 && group != EG_FILE_DG12)
            eg_value_add_all(out, report->groups[group]);
    }
}

static void add_certificate(EgValue *parent, const char *key, const EgCertificateSummary *summary)
{
    if (!summary->fingerprint[0])
        return;
    EgValue *out = eg_value_add(parent, key, EG_VALUE_RECORD);
    eg_value_add_text(out, "name", summary->name);
    eg_value_add_text(out, "subject", summary->subject);
    eg_value_add_text(out, "country", summary->country);
    eg_value_add_text(out, "serial", summary->serial);
    eg_value_add_text(out, "key", summary->key);
    eg_value_add_text(out, "not_before", eg_time_text(summary->not_before).text);
    eg_value_add_text(out, "not_after", eg_time_text(summary->not_after).text);
    eg_value_add_text(out, "fingerprint", summary->fingerprint);
}

static void add_security_object(EgValue *parent, const EgReport *report)
{
    g_auto(EgSod) sod = {0};
    if (!eg_sod_parse(eg_document_file(report->document, EG_FILE_SOD), &sod, NULL, NULL)) {
        eg_value_add(parent, "security_object", EG_VALUE_NONE);
        return;
    }
    const EgChain *chain = &report->findings->chain;
    const EgSignerInfo *signer = &sod.signed_data.signers[0];
    EgValue *out = eg_value_add(parent, "security_object", EG_VALUE_RECORD);
    eg_value_add_number(out, "version", sod.version);
    eg_value_add_optional(out, "hash", sod.hash != EG_HASH_NONE ? eg_hash_name(sod.hash) : NULL);
    eg_value_add_optional(out, "lds_version", sod.lds_version);
    eg_value_add_optional(out, "unicode_version", sod.unicode_version);
    if (signer->has_signing_time)
        eg_value_add_text(out, "signing_time", eg_time_text(signer->signing_time).text);
    add_certificate(out, "signer", &chain->signer);
    add_certificate(out, "csca", &chain->csca);
    eg_value_add_optional(out, "csca_source", chain->csca_source);
    if (chain->crl_issued)
        eg_value_add_text(out, "crl_issued", eg_time_text(chain->crl_issued).text);
}

static void add_other_files(EgValue *files, const EgReport *report)
{
    for (EgFile file = 0; file < EG_FILE_COUNT; file++) {
        bool is_group = file >= EG_FILE_DG1 && file <= EG_FILE_DG16;
        if (is_group || file == EG_FILE_SOD || !report->document->files[file])
            continue;
        EgValue *out = eg_value_add(files, eg_file_info(file)->name, EG_VALUE_RECORD);
        eg_value_add_number(out, "size", (int64_t)eg_document_file(report->document, file).size);
        eg_value_add_all(out, report->groups[file]);
    }
}

static void add_outcome(EgValue *out, const EgOutcome *outcome)
{
    eg_value_add_text(out, "result", eg_result_name(outcome->result));
    eg_value_add_text(out, "detail", outcome->detail);
}

static void add_travel_records(EgValue *list, const EgFindings *findings)
{
    g_autoptr(GPtrArray) history = eg_history_new(findings);
    for (unsigned i = 0; i < history->len; i++) {
        const EgTravelFinding *finding = history->pdata[i];
        EgValue *out = eg_value_add(list, NULL, EG_VALUE_RECORD);
        eg_value_add_text(out, "direction", finding->file == EG_RECORDS_ENTRIES ? "entry" : "exit");
        eg_value_add_number(out, "number", finding->number);
        if (finding->parsed)
            eg_travel_record_describe(&finding->record, out);
        add_outcome(out, &finding->outcome);
    }
}

static void add_visas(EgValue *list, const GArray *visas)
{
    for (unsigned i = 0; i < visas->len; i++) {
        const EgVisaFinding *finding = &g_array_index(visas, EgVisaFinding, i);
        EgValue *out = eg_value_add(list, NULL, EG_VALUE_RECORD);
        eg_value_add_number(out, "number", finding->number);
        if (finding->parsed)
            eg_visa_describe(&finding->visa, out);
        add_outcome(out, &finding->outcome);
    }
}

static void add_biometrics(EgValue *list, const GArray *biometrics)
{
    for (unsigned i = 0; i < biometrics->len; i++) {
        const EgBiometricFinding *finding = &g_array_index(biometrics, EgBiometricFinding, i);
        EgValue *out = eg_value_add(list, NULL, EG_VALUE_RECORD);
        eg_value_add_number(out, "number", finding->number);
        eg_value_add_optional(out, "state", finding->state);
        eg_value_add_optional(out, "state_name", eg_state_name(finding->state));
        if (finding->parsed)
            eg_biometric_describe(&finding->biometric, out);
        add_outcome(out, &finding->outcome);
    }
}

static void add_admission(EgValue *out, const EgAssessment *assessment)
{
    eg_value_add_optional(out, "state", assessment->state);
    eg_value_add_flag(out, "document_accepted", assessment->document_accepted);
    eg_value_add_flag(out, "entry_allowed", assessment->entry_allowed);
    eg_value_add_text(out, "detail", assessment->detail);
    eg_value_add_flag(out, "visa_required", assessment->visa_required);
    if (assessment->visa)
        eg_value_add_number(out, "visa", assessment->visa);
    if (assessment->stay_counted) {
        eg_value_add_number(out, "stay_days", assessment->stay_days);
        eg_value_add_number(out, "window_days", assessment->window_days);
    }
    if (assessment->limit_days)
        eg_value_add_number(out, "limit_days", assessment->limit_days);
    if (assessment->days_granted)
        eg_value_add_number(out, "days_granted", assessment->days_granted);
}

static void add_stamp(EgValue *out, const EgStamp *stamp)
{
    eg_value_add_text(out, "status", eg_stamp_status_name(stamp->status));
    eg_value_add_text(out, "kind", eg_stamp_kind_name(stamp->kind));
    if (stamp->number)
        eg_value_add_number(out, "number", stamp->number);
    eg_value_add_text(out, "detail", stamp->detail);
}

static void add_session(EgValue *out, const EgReport *report)
{
    static const char *const accesses[] = {"unopened", "none", "BAC", "PACE"};
    static const char *const proofs[] = {"pace_cam", "master_file_ca", "ca", "aa"};
    static const char *const outcomes[] = {NULL, "given", "wrong", "inconclusive"};
    const EgEvidence *evidence = &report->evidence;
    eg_value_add_text(out, "access", accesses[evidence->access]);
    eg_value_add_optional(out, "suite", evidence->suite);
    EgValue *tried = eg_value_add(out, "proofs", EG_VALUE_RECORD);
    for (EgProof proof = 0; proof < EG_PROOF_COUNT; proof++)
        eg_value_add_optional(tried, proofs[proof], outcomes[evidence->proofs[proof]]);
    eg_value_add_flag(out, "terminal_authenticated", evidence->terminal_authenticated);
    eg_value_add_optional(out, "lds2_closed", evidence->lds2_closed);
    eg_value_add_number(out, "apdus", (int64_t)report->traffic.apdus);
    eg_value_add_number(out, "bytes_sent", (int64_t)report->traffic.bytes_sent);
    eg_value_add_number(out, "bytes_received", (int64_t)report->traffic.bytes_received);
}

/* A record if `present`; otherwise null is added, and NULL returned. */
static EgValue *add_part(EgValue *out, const char *key, bool present)
{
    EgValue *part = eg_value_add(out, key, present ? EG_VALUE_RECORD : EG_VALUE_NONE);
    return present ? part : NULL;
}

EgValue *eg_report_value(const EgReport *report)
{
    const EgFindings *findings = report->findings;
    EgValue *out = eg_value_new();
    eg_value_add_number(out, "schema", EG_REPORT_SCHEMA);
    eg_value_add_text(out, "verdict", eg_verdict_name(findings->verdict));
    eg_value_add_text(out, "reason", eg_report_reason(report));
    if (report->error)
        eg_value_add_error(out, report->error);
    eg_value_add_text(out, "time", eg_time_text(report->at).text);
    add_checks(eg_value_list(out, "checks"), findings);
    add_notes(eg_value_list(out, "notes"), report);

    const EgMrz *mrz = eg_report_mrz(report);
    g_autoptr(EgValue) document = mrz ? eg_mrz_value(mrz) : NULL;
    eg_value_add_all(add_part(out, "document", mrz != NULL), document);
    eg_value_add_all(add_part(out, "personal_details", true), report->groups[EG_FILE_DG11]);
    eg_value_add_all(add_part(out, "document_details", true), report->groups[EG_FILE_DG12]);
    add_images(eg_value_list(out, "images"), report->pictures);
    add_groups(add_part(out, "data_groups", true), report);
    add_security_object(out, report);
    add_other_files(add_part(out, "files", true), report);

    add_travel_records(eg_value_list(out, "travel_records"), findings);
    add_visas(eg_value_list(out, "visas"), findings->visas);
    add_biometrics(eg_value_list(out, "biometrics"), findings->biometrics);
    add_admission(add_part(out, "admission", true), &report->assessment);

    EgValue *stamp = add_part(out, "stamp", report->stamp.status != EG_STAMP_NOT_ASKED);
    if (stamp)
        add_stamp(stamp, &report->stamp);
    EgValue *session = add_part(out, "session", report->from_chip);
    if (session)
        add_session(session, report);
    return out;
}

JsonNode *eg_report_to_json(const EgReport *report)
{
    g_autoptr(EgValue) value = eg_report_value(report);
    return eg_value_to_json(value);
}

EgSecretText *eg_report_to_json_text(const EgReport *report)
{
    g_autoptr(EgValue) value = eg_report_value(report);
    return eg_value_to_json_text(value);
}
