/* The unsigned files that steer a session, against their signed copies (Doc 9303 Part 11, 4.2). */
#include "reader/iso7816/dir.h"
#include "reader/iso7816/oid.h"
#include "verify/case.h"

#define CARD_SECURITY "EF.CardSecurity"
#define NIST_P224 10U /* as a parameter id (Part 11, 9.5.1) */

static bool is_of_the_sods_csca(const EgCase *self, const EgCertificate *signer, EgOutcome *outcome)
{
    const EgCertificate *sods = self->signature.signer;
    if (!sods)
        return eg_undetermined(outcome,
                               CARD_SECURITY " cannot be tied to EF.SOD, which has no signer.");
    if (!g_str_equal(signer->issuer.state, sods->issuer.state))
        return eg_failed(
            outcome, CARD_SECURITY " is signed by %s, but EF.SOD by %s. Treat the chip as forged.",
            signer->issuer.state, sods->issuer.state);
    g_autoptr(GHashTable) lineage = eg_lineage(self->store, &sods->issuer);
    if (!g_hash_table_contains(lineage, signer->issuer.family.text))
        return eg_undetermined(outcome, CARD_SECURITY " and EF.SOD are signed under different "
                                                      "CSCAs. Check the document by other means.");
    return true;
}

static void trust_signer(EgCase *self, const EgSignature *signature, EgOutcome *trust)
{
    const EgCertificate *signer = signature->signer;
    const EgCertificate *sods = self->signature.signer;
    /* As a rule both files have one signer, whose faults the SOD's own checks report. */
    self->card_security_has_sods_signer = sods && g_bytes_equal(signer->der, sods->der);
    if (self->card_security_has_sods_signer) {
        if (self->outcomes[EG_CHECK_SIGNER_CHAIN].result != EG_RESULT_PASSED)
            eg_undetermined(trust, "The signer of " CARD_SECURITY " is not trusted.");
        return;
    }
    g_auto(EgPath) path = {0};
    eg_path_check(self->store, signer, EG_PURPOSE_DOCUMENT, self->input->at, &path);
    EgOutcome outcome =
        eg_path_outcome(&path, signer, eg_case_requires(self, EG_CHECK_SIGNER_REVOCATION));
    eg_case_weigh_path(self, signer, &path.anchor, &outcome);
    if (is_of_the_sods_csca(self, signer, trust) || outcome.result == EG_RESULT_FAILED)
        eg_outcome(trust, outcome.result, CARD_SECURITY ": %s", outcome.detail);
}

static bool read_card_security(EgCase *self, EgOutcome *trust)
{
    if (!eg_case_has(self, EG_FILE_CARD_SECURITY))
        return eg_not_applicable(trust, "There is no " CARD_SECURITY ".");
    EgSignedData *file = &self->card_security_file;
    if (!eg_signed_data_parse(eg_document_file(self->input->document, EG_FILE_CARD_SECURITY), file,
                              NULL))
        return eg_failed(trust, CARD_SECURITY " is malformed or cut short.");
    if (!eg_oid_is(file->content_type, EG_OID_CARD_SECURITY))
        return eg_failed(trust, CARD_SECURITY " holds another kind of object. Treat it as forged.");

    g_auto(EgSignature) signature = {0};
    bool right =
        eg_signature_check(self->store, file, CARD_SECURITY, &signature, self->findings->notes);
    *trust = signature.outcome;
    if (!right)
        return false;
    /* With no signed attributes, nothing binds the content type. The signed attributes of any other
     * object would then pass for SecurityInfos, though for none that egate knows. */
    EgSecurityInfos *infos = &self->card_security;
    if (!eg_security_infos_parse(eg_span(file->content), infos, self->findings->notes, NULL) ||
        (signature.info->attributes.size == 0 && !eg_security_infos_find(infos, EG_INFO_PACE)))
        return eg_failed(trust, "The content of " CARD_SECURITY " is malformed.");
    if (signature.info->digest == EG_HASH_SHA1 || signature.info->algorithm.hash == EG_HASH_SHA1)
        eg_case_weak(self, trust, "The signature of " CARD_SECURITY, eg_hash_name(EG_HASH_SHA1));
    if (trust->result == EG_RESULT_PASSED)
        trust_signer(self, &signature, trust);
    return trust->result == EG_RESULT_PASSED;
}

static bool lists(const EgSecurityInfos *infos, const EgSecurityInfo *wanted)
{
    for (size_t i = 0; i < infos->count; i++) {
        const EgSecurityInfo *info = &infos->items[i];
        /* A PACEInfo is all in its fields, however they were encoded. */
        bool same_suite = wanted->kind == EG_INFO_PACE && info->kind == EG_INFO_PACE &&
                          eg_span_equal(info->oid, wanted->oid) &&
                          info->version == wanted->version && info->has_id == wanted->has_id &&
                          info->id == wanted->id;
        if (same_suite || eg_span_equal(info->whole, wanted->whole))
            return true;
    }
    return false;
}

/* 0 if there is no PACE. */
static unsigned strongest(const EgSecurityInfos *infos)
{
    unsigned best = 0;
    for (size_t i = 0; i < infos->count; i++)
        if (infos->items[i].kind == EG_INFO_PACE)
            best = MAX(best, eg_pace_strength(&infos->items[i]));
    return best;
}

static bool all_are_signed(const EgCase *self, const EgSecurityInfos *offered, EgOutcome *outcome)
{
    for (size_t i = 0; i < offered->count; i++) {
        const EgSecurityInfo *info = &offered->items[i];
        if (lists(&self->dg14, info) || lists(&self->card_security, info))
            continue;
        /* DG14 need repeat only PACE; identity cards list their other protocols here too (Q20). */
        if (info->kind == EG_INFO_PACE || info->kind == EG_INFO_PACE_PARAMETERS ||
            (info->kind != EG_INFO_UNKNOWN && self->card_security.count > 0))
            return eg_failed(outcome,
                             "EF.CardAccess has an entry that its signed copy lacks. It was "
                             "changed: treat the chip as forged.");
        eg_note(self->findings->notes,
                "EF.CardAccess has an entry that is not signed and not used.");
    }
    return true;
}

/* Whoever can disturb the strongest suite chooses the next. Under 112 bits, that is no better than
 * a fall to BAC. */
static bool check_suite_used(const EgCase *self, unsigned signed_best, EgOutcome *outcome)
{
    const EgEvidence *evidence = self->input->evidence;
    if (!evidence || evidence->access != EG_ACCESS_PACE || evidence->pace_strength >= signed_best)
        return true;
    eg_note(self->findings->notes, "The chip opened with a weaker PACE suite than its best.");
    const EgSecurityInfo least = {.cipher = EG_CIPHER_AES128, .has_id = true, .id = NIST_P224};
    unsigned enough = eg_pace_strength(&least);
    return evidence->pace_strength >= enough || signed_best < enough ||
           eg_undetermined(outcome, "The issuer gave this chip a strong PACE suite, but it opened "
                                    "with a weak one. That may be a downgrade: check by other "
                                    "means.");
}

static bool check_card_access(const EgCase *self, EgOutcome *outcome)
{
    const EgEvidence *evidence = self->input->evidence;
    unsigned signed_best = MAX(strongest(&self->dg14), strongest(&self->card_security));
    EgSecurityInfos offered = {0};
    bool present = eg_case_has(self, EG_FILE_CARD_ACCESS);
    if (present)
        eg_security_infos_parse_file(EG_FILE_CARD_ACCESS,
                                     eg_document_file(self->input->document, EG_FILE_CARD_ACCESS),
                                     &offered, self->findings->notes, NULL);
    unsigned offered_best = strongest(&offered);
    if (offered_best > 0 && self->dg14.count + self->card_security.count == 0)
        return eg_undetermined(outcome, "EF.CardAccess offers PACE, but there is no sound signed "
                                        "copy in DG14 or " CARD_SECURITY " to compare it with.");
    if (!all_are_signed(self, &offered, outcome))
        return false;
    /* Q13 */
    if (signed_best > 0 && evidence && evidence->access != EG_ACCESS_PACE)
        return eg_undetermined(outcome,
                               "The issuer gave this chip PACE, but it opened without. That "
                               "may be a downgrade: check by other means.");
    if (present && offered_best < signed_best)
        return eg_undetermined(outcome,
                               "EF.CardAccess leaves out the strongest PACE suite that the "
                               "issuer signed. That may be a downgrade: check by other means.");
    if (!check_suite_used(self, signed_best, outcome))
        return false;
    if (offered_best > 0)
        return eg_passed(outcome, "EF.CardAccess agrees with its signed copy.");
    return eg_not_applicable(outcome, "There is no PACE in EF.CardAccess to compare.");
}

static bool same_applications(EgSpan a, EgSpan b)
{
    EgDir first;
    EgDir second;
    if (!eg_dir_parse(a, &first, NULL) || !eg_dir_parse(b, &second, NULL))
        return eg_span_equal(a, b);
    for (size_t i = 0; i < first.count; i++)
        if (!eg_dir_has(&second, first.ids[i]))
            return false;
    for (size_t i = 0; i < second.count; i++)
        if (!eg_dir_has(&first, second.ids[i]))
            return false;
    return true;
}

/* A chip without LDS2 need have no signed copy, and some will not give the file at all (Q14). */
static void check_dir(const EgCase *self, EgOutcome *outcome)
{
    const EgSecurityInfo *copy = eg_security_infos_find(&self->card_security, EG_INFO_DIR);
    if (!copy)
        copy = eg_security_infos_find(&self->dg14, EG_INFO_DIR);
    if (!copy || !eg_case_has(self, EG_FILE_DIR))
        return;
    if (!same_applications(eg_document_file(self->input->document, EG_FILE_DIR), copy->data))
        eg_failed(outcome, "EF.DIR differs from its signed copy: an application was hidden or "
                           "added. Treat the chip as forged.");
    else if (outcome->result == EG_RESULT_PASSED)
        eg_passed(outcome, "EF.CardAccess and EF.DIR agree with their signed copies.");
}

void eg_case_check_access(EgCase *self)
{
    EgOutcome *outcome = &self->outcomes[EG_CHECK_ACCESS_INTEGRITY];
    EgOutcome *trust = &self->card_security_trust;
    const EgEvidence *evidence = self->input->evidence;
    if (evidence && evidence->access == EG_ACCESS_PLAIN) /* Q16 */
        eg_note(self->findings->notes,
                "The chip has no access control: anyone near it can read it.");
    if (eg_case_matches(self, EG_FILE_DG14))
        eg_security_infos_parse_file(EG_FILE_DG14,
                                     eg_document_file(self->input->document, EG_FILE_DG14),
                                     &self->dg14, self->findings->notes, NULL);
    read_card_security(self, trust);
    eg_case_excuse(self, trust, EG_DEVIATION_CARD_SECURITY, 0);

    check_card_access(self, outcome);
    check_dir(self, outcome);
    if (trust->result <= EG_RESULT_UNDETERMINED && trust->result <= outcome->result)
        *outcome = *trust;
    else if (outcome->result == EG_RESULT_PASSED && !eg_case_is_anchored(self))
        eg_undetermined(outcome, "EF.CardAccess agrees with its copy, but no trusted signature "
                                 "covers that copy.");
}
