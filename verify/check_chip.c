/* Whether the chip is the one that the issuer made (Doc 9303 Part 11, section 6). */
#include "verify/case.h"

static const struct {
    const char *name;
    EgFile key_file;
    EgDeviationKind compromise;
} proofs[EG_PROOF_COUNT] = {
    [EG_PROOF_CAM] = {"PACE with chip authentication mapping", EG_FILE_CARD_SECURITY,
                      EG_DEVIATION_CA_KEY_COMPROMISED},
    [EG_PROOF_MASTER_CA] = {"Chip Authentication", EG_FILE_CARD_SECURITY,
                            EG_DEVIATION_CA_KEY_COMPROMISED},
    [EG_PROOF_CA] = {"Chip Authentication", EG_FILE_DG14, EG_DEVIATION_CA_KEY_COMPROMISED},
    [EG_PROOF_AA] = {"Active Authentication", EG_FILE_DG15, EG_DEVIATION_AA_KEY_COMPROMISED},
};

static bool shares_a_key(const EgSecurityInfos *a, const EgSecurityInfos *b)
{
    for (size_t i = 0; i < a->count; i++)
        for (size_t j = 0; j < b->count; j++)
            if (a->items[i].kind == EG_INFO_CA_KEY && b->items[j].kind == EG_INFO_CA_KEY &&
                eg_span_equal(a->items[i].data, b->items[j].data))
                return true;
    return false;
}

/* EF.CardSecurity names no holder and the SOD has no hash of it, so a copy of one document could
 * prove the key of another chip. A key that is also in DG14 ties the two files. Lacking that, they
 * must have one signer, and the chip must not have evaded a proof that the SOD does cover. */
static bool card_security_is_this_documents(const EgCase *self)
{
    const EgProofOutcome *answers = self->input->evidence->proofs;
    return shares_a_key(&self->card_security, &self->dg14) ||
           (self->card_security_has_sods_signer && self->dg14.count > 0 &&
            answers[EG_PROOF_CA] != EG_PROOF_INCONCLUSIVE &&
            answers[EG_PROOF_AA] != EG_PROOF_INCONCLUSIVE);
}

/* Any copy can prove a key of its own making, so a proof is worth what its key's file is. */
static bool weigh_proof(const EgCase *self, EgProof proof, EgOutcome *outcome)
{
    const char *name = proofs[proof].name;
    EgFile file = proofs[proof].key_file;
    EgResult key = self->card_security_trust.result;
    if (file != EG_FILE_CARD_SECURITY)
        key = eg_case_matches(self, file)
                  ? EG_RESULT_PASSED
                  : MIN(self->outcomes[EG_CHECK_DG_HASHES].result, EG_RESULT_UNDETERMINED);
    if (key == EG_RESULT_FAILED)
        return eg_failed(outcome,
                         "The chip passed %s, but with a key in %s that the issuer did not sign. "
                         "Treat it as a copy.",
                         name, eg_file_info(file)->name);
    if (key != EG_RESULT_PASSED || !eg_case_is_anchored(self))
        return eg_undetermined(outcome,
                               "The chip passed %s, but no trusted signature covers its key, so "
                               "that proves nothing.",
                               name);
    if (file == EG_FILE_CARD_SECURITY && !card_security_is_this_documents(self))
        return eg_undetermined(outcome,
                               "The chip passed %s, but nothing ties that key to this document. "
                               "Read it again, or check by other means.",
                               name);
    const EgDeviation *leak = eg_deviation_of_kind(self->deviations, proofs[proof].compromise);
    if (leak)
        return eg_undetermined(outcome, "The chip passed %s, but that proves nothing: see %s.",
                               name, leak->entry);
    return eg_passed(outcome, "The chip proved by %s that it is no copy.", name);
}

static bool has_ca_key(const EgSecurityInfos *infos)
{
    /* A malformed entry may be a key, and CA may be listed without one. */
    return eg_security_infos_find(infos, EG_INFO_CA_KEY) ||
           eg_security_infos_find(infos, EG_INFO_CA) ||
           eg_security_infos_find(infos, EG_INFO_MALFORMED);
}

static bool has_cam(const EgSecurityInfos *infos)
{
    for (size_t i = 0; i < infos->count; i++)
        if (infos->items[i].kind == EG_INFO_PACE && infos->items[i].mapping == EG_MAPPING_CAM)
            return true;
    return false;
}

/* True unless signed data shows that there is none. */
static bool may_offer_proof(const EgCase *self)
{
    bool dg14_unknown = eg_case_lists(self, EG_FILE_DG14) && self->dg14.count == 0;
    return !self->has_sod || dg14_unknown || eg_case_lists(self, EG_FILE_DG15) ||
           has_ca_key(&self->dg14) || has_cam(&self->dg14) || has_ca_key(&self->card_security);
}

static bool is_disproved(const EgCase *self, EgOutcome *outcome)
{
    for (EgProof proof = 0; proof < EG_PROOF_COUNT; proof++) {
        EgFile file = proofs[proof].key_file;
        if (self->input->evidence->proofs[proof] == EG_PROOF_WRONG)
            return !eg_failed(
                outcome,
                "The chip failed %s: it does not hold the key that the issuer gave it. "
                "Treat it as a clone.",
                proofs[proof].name);
        if (eg_case_lists(self, file) && eg_case_withholds(self, file))
            return !eg_failed(outcome,
                              "The chip withholds %s, and so avoids proving itself. Treat it as a "
                              "clone.",
                              eg_file_info(file)->name);
    }
    return false;
}

/* One proof that counts is enough. Returns whether any was given. */
static bool weigh_proofs(const EgCase *self, EgOutcome *best)
{
    bool given = false;
    for (EgProof proof = 0; proof < EG_PROOF_COUNT; proof++) {
        EgProofOutcome answer = self->input->evidence->proofs[proof];
        if (answer == EG_PROOF_INCONCLUSIVE)
            eg_note(self->findings->notes, "%s was inconclusive.", proofs[proof].name);
        if (answer != EG_PROOF_GIVEN)
            continue;
        EgOutcome outcome;
        weigh_proof(self, proof, &outcome);
        if (!given || outcome.result > best->result)
            *best = outcome;
        given = true;
    }
    return given;
}

void eg_case_check_chip(EgCase *self)
{
    EgOutcome *outcome = &self->outcomes[EG_CHECK_CHIP_GENUINE];
    if (!self->input->evidence) {
        eg_not_applicable(outcome, "Saved files cannot prove a chip: they may be a copy.");
        return;
    }
    if (is_disproved(self, outcome) || weigh_proofs(self, outcome))
        return;
    if (may_offer_proof(self)) {
        eg_undetermined(outcome, "The chip should be able to prove itself, but gave no proof that "
                                 "egate could check. Read it again, or check by other means.");
    } else if (self->rules.require_chip_proof) {
        eg_undetermined(outcome, "The chip has neither Chip nor Active Authentication, and the "
                                 "policy asks for one. Check the document by other means.");
    } else { /* Q51 */
        eg_not_applicable(outcome, "The chip has neither Chip nor Active Authentication.");
        eg_note(self->findings->notes, "The chip has no means to prove itself, so a clone of it "
                                       "cannot be detected.");
    }
}
