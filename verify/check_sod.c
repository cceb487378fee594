/* Passive authentication, first half: the SOD's signature and its signer (Doc 9303 Part 11, 5.1).
 */
#include "reader/lds/data_group.h"
#include "verify/case.h"

static bool read_sod(EgCase *self, EgOutcome *outcome)
{
    if (eg_case_withholds(self, EG_FILE_SOD))
        return eg_failed(outcome, "The chip withholds EF.SOD, so nothing on it can be trusted.");
    if (!eg_case_has(self, EG_FILE_SOD))
        return eg_undetermined(outcome, "There is no EF.SOD, so nothing can be verified.");
    g_autoptr(GError) error = NULL;
    self->has_sod = eg_sod_parse(eg_document_file(self->input->document, EG_FILE_SOD), &self->sod,
                                 self->findings->notes, &error);
    return self->has_sod || eg_failed(outcome, "%s", error->message);
}

/* From DG12 if that is there, else the day of signing. It selects entries of lists, and passes
 * nothing. */
static EgDate date_of_issue(const EgCase *self)
{
    EgDate date = {0};
    if (eg_case_has(self, EG_FILE_DG12) && self->sod.groups & EG_FILE_BIT(EG_FILE_DG12)) {
        g_autoptr(EgValue) details = eg_data_group_decode(
            EG_FILE_DG12, eg_document_file(self->input->document, EG_FILE_DG12), NULL, NULL);
        const EgValue *issued = eg_value_find(details, "issue_date");
        if (issued && issued->text && eg_date_parse(issued->text, &date))
            return date;
    }
    const EgSignerInfo *info = self->signature.info;
    return info->has_signing_time ? eg_time_date(info->signing_time) : (EgDate){0};
}

static void find_deviations(EgCase *self, EgDate issued)
{
    EgFindings *findings = self->findings;
    self->deviations = eg_deviations_find(self->store, self->signature.signer,
                                          findings->has_mrz ? &findings->mrz : NULL, issued);
    for (unsigned i = 0; i < self->deviations->len; i++)
        eg_note(findings->notes, "This document falls under %s.",
                g_array_index(self->deviations, EgDeviation, i).entry);
}

/* An issuer in the SOD is never an anchor, but can show that a signer has acted as a CA. */
static void examine_enclosed_issuer(const EgCase *self, EgOutcome *chain)
{
    const EgCertificate *signer = self->signature.signer;
    g_autoptr(GPtrArray) enclosed = eg_enclosed_certificates(&self->sod.signed_data);
    for (unsigned i = 0; i < enclosed->len; i++) {
        const EgCertificate *issuer = enclosed->pdata[i];
        if (!g_str_equal(issuer->subject.digest.text, signer->issuer.digest.text) ||
            !eg_certificate_is_signed_by(signer, issuer))
            continue;
        if (eg_profile_is_end_entity(issuer))
            eg_failed(chain,
                      "The signer was issued by \"%s\", which is no CSCA and may issue nothing. "
                      "Treat it as forged.",
                      issuer->label);
        else
            eg_note(self->findings->notes,
                    "EF.SOD encloses a CSCA certificate, which counts for nothing.");
    }
}

static void describe_chain(const EgCase *self)
{
    EgChain *chain = &self->findings->chain;
    const EgCertificate *csca = self->path.anchor.certificate;
    eg_certificate_summarise(self->signature.signer, &chain->signer);
    if (!csca)
        return;
    eg_certificate_summarise(csca, &chain->csca);
    EG_COPY_TEXT(chain->csca_source, self->path.anchor.source);
    chain->crl_issued = self->path.crl_issued;
    const char *oddity = eg_profile_oddity(csca);
    if (oddity)
        eg_note(self->findings->notes, "The certificate of the CSCA %s.", oddity);
}

static void check_signer(EgCase *self)
{
    const EgCertificate *signer = self->signature.signer;
    EgOutcome *chain = &self->outcomes[EG_CHECK_SIGNER_CHAIN];
    EgOutcome *validity = &self->outcomes[EG_CHECK_SIGNER_VALIDITY];
    eg_path_check(self->store, signer, EG_PURPOSE_DOCUMENT, self->input->at, &self->path);
    *chain = self->path.chain;
    *validity = self->path.validity;
    self->outcomes[EG_CHECK_SIGNER_REVOCATION] = self->path.revocation;
    if (chain->result == EG_RESULT_UNDETERMINED)
        examine_enclosed_issuer(self, chain);

    if (self->path.anchor.impersonated)
        eg_case_excuse(self, chain, EG_DEVIATION_SIGNER_SIGNATURE, 0);
    eg_case_excuse(self, chain, EG_DEVIATION_SIGNER_ENCODING, 0);
    eg_case_excuse(self, validity, EG_DEVIATION_SIGNER_ENCODING, 0); /* Q50 */
    eg_case_weigh_path(self, signer, &self->path.anchor, chain);
    describe_chain(self);
}

void eg_case_check_sod(EgCase *self)
{
    EgOutcome *outcome = &self->outcomes[EG_CHECK_SOD_SIGNATURE];
    if (read_sod(self, outcome)) {
        eg_signature_check(self->store, &self->sod.signed_data, "EF.SOD", &self->signature,
                           self->findings->notes);
        *outcome = self->signature.outcome;
    }
    if (!self->signature.signer) {
        for (EgCheckId id = EG_CHECK_SIGNER_CHAIN; id <= EG_CHECK_SIGNER_REVOCATION; id++)
            eg_undetermined(&self->outcomes[id], "There is no signer's certificate to check.");
        return;
    }
    EgDate issued = date_of_issue(self);
    find_deviations(self, issued);
    /* Only a note: issuers print a date of issue days before or after they sign. */
    if (eg_date_is_valid(issued) && !eg_profile_allows_signing_on(self->signature.signer, issued))
        eg_note(self->findings->notes,
                "The document was issued outside the period in which its signer was to sign.");
    eg_case_excuse(self, outcome, EG_DEVIATION_SOD_SIGNATURE, 0);
    eg_case_excuse(self, outcome, EG_DEVIATION_SOD_INVALID, 0);
    const EgSignerInfo *info = self->signature.info;
    if (info->digest == EG_HASH_SHA1 || info->algorithm.hash == EG_HASH_SHA1)
        eg_case_weak(self, outcome, "The signature of EF.SOD", eg_hash_name(EG_HASH_SHA1));
    check_signer(self);
}
