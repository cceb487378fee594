/* DG1: against the printed page, its own check digits, the calendar and the signer. */
#include "reader/lds/country.h"
#include "verify/case.h"

#include <string.h>

void eg_case_read_mrz(EgCase *self)
{
    EgFindings *findings = self->findings;
    EgOutcome *digits = &self->outcomes[EG_CHECK_MRZ_CHECK_DIGITS];
    g_autoptr(GError) error = NULL;
    if (!eg_case_has(self, EG_FILE_DG1))
        eg_undetermined(digits, "There is no DG1.");
    else if (eg_dg1_parse(eg_document_file(self->input->document, EG_FILE_DG1), self->input->at,
                          &findings->mrz, findings->notes, &error))
        findings->has_mrz = true;
    else
        eg_failed(digits, "DG1 holds no readable MRZ. %s", error->message);
}

static bool has_key(const EgMrz *mrz, const char *information)
{
    char own[EG_MRZ_INFORMATION_SIZE];
    eg_mrz_information(mrz, own);
    bool same = eg_span_equal(eg_span_text(own), eg_span_text(information));
    eg_wipe(own, sizeof own);
    return same;
}

static const char *first_difference(const EgMrz *a, const EgMrz *b)
{
    if (strcmp(a->number, b->number) != 0)
        return "document number";
    if (strcmp(a->surname, b->surname) != 0 || strcmp(a->given_names, b->given_names) != 0)
        return "name";
    if (eg_date_compare(a->birth_date, b->birth_date) != 0)
        return "date of birth";
    if (eg_date_compare(a->expiry_date, b->expiry_date) != 0)
        return "date of expiry";
    if (strcmp(a->issuer, b->issuer) != 0 || strcmp(a->nationality, b->nationality) != 0)
        return "State or nationality";
    if (a->sex != b->sex)
        return "sex";
    return strcmp(a->code, b->code) != 0 ? "document code" : "optional data or a check digit";
}

static bool compare_printed(const EgMrz *printed, const EgMrz *signed_mrz, EgOutcome *outcome)
{
    if (g_str_equal(printed->raw, signed_mrz->raw))
        return eg_passed(outcome, "The printed MRZ is that of the chip.");
    char information[EG_MRZ_INFORMATION_SIZE];
    eg_mrz_information(printed, information);
    bool same_key = has_key(signed_mrz, information);
    eg_wipe(information, sizeof information);
    const char *field = first_difference(printed, signed_mrz);
    /* Q08: a scan whose own digits fail was misread, and shows nothing about the page. */
    if (same_key && printed->wrong_digits & ~signed_mrz->wrong_digits)
        return eg_undetermined(outcome,
                               "The scan fails its own check digits, and differs from the chip in "
                               "the %s. Scan again, or compare the page with the chip by eye.",
                               field);
    return eg_failed(outcome,
                     "The printed MRZ differs from the chip's in the %s. Unless it was misread, "
                     "this chip does not belong to this page.",
                     field);
}

static bool check_match(const EgCase *self, EgOutcome *outcome)
{
    const EgVerifyInput *input = self->input;
    bool given = input->printed || input->mrz_information;
    if (!given && input->evidence && input->evidence->access == EG_ACCESS_PLAIN) /* Q16 */
        return eg_undetermined(outcome, "The chip has no access control, so only the printed MRZ "
                                        "can tie it to the page. Scan the MRZ.");
    if (!given)
        return eg_not_applicable(outcome, "No printed MRZ was given to compare with.");
    if (!self->findings->has_mrz)
        return eg_undetermined(outcome, "There is no MRZ in DG1 to compare with.");
    if (input->printed)
        return compare_printed(input->printed, &self->findings->mrz, outcome);
    if (has_key(&self->findings->mrz, input->mrz_information))
        return eg_passed(outcome, "The number and dates are those of the chip. The rest of the "
                                  "printed MRZ was not given.");
    return eg_failed(outcome,
                     "The number or a date differs from the chip's own. This chip does not "
                     "belong to this page.");
}

static bool check_digits(const EgMrz *mrz, EgOutcome *outcome)
{
    if (mrz->wrong_digits == 0)
        return eg_passed(outcome, "All check digits in DG1 hold.");
    EgMrzDigit first = (EgMrzDigit)(1U << g_bit_nth_lsf(mrz->wrong_digits, -1));
    return eg_failed(outcome,
                     "A check digit in DG1 is wrong (%s). Check the document by other means.",
                     eg_mrz_digit_name(first));
}

static bool never_expires(const EgCase *self)
{
    for (const char *const *issuer = self->rules.never_expiring; issuer && *issuer; issuer++)
        if (eg_state_equal(*issuer, self->findings->mrz.issuer))
            return true;
    return false;
}

static bool check_expiry(const EgCase *self, EgOutcome *outcome)
{
    EgDate expiry = self->findings->mrz.expiry_date;
    if (!eg_date_is_valid(expiry)) { /* Q05 */
        if (never_expires(self))
            return eg_passed(outcome, "The document has no date of expiry, which the policy allows "
                                      "for its issuer.");
        return eg_undetermined(outcome, "The document has no date of expiry. Check whether its "
                                        "issuer makes documents that never expire.");
    }
    /* The date itself is personal data, being a third of the chip's password. */
    if (eg_date_compare(eg_time_date(self->input->at), expiry) > 0)
        return eg_failed(outcome, "The document has expired.");
    return eg_passed(outcome, "The document is in date.");
}

static bool check_issuer(const EgCase *self, EgOutcome *outcome)
{
    const EgCertificate *signer = self->signature.signer;
    const EgMrz *mrz = &self->findings->mrz;
    if (!signer)
        return eg_undetermined(outcome, "There is no signer's certificate to compare with.");
    if (!eg_signer_is_of_its_csca(signer, outcome))
        return false;
    if (!self->findings->has_mrz)
        return eg_undetermined(outcome, "There is no MRZ in DG1 to compare the signer with.");
    if (!eg_state_country(mrz->issuer))
        return eg_undetermined(outcome,
                               "egate does not know the issuing State's code, so it cannot tell "
                               "whether a signer of %s may sign for it. Check by other means.",
                               signer->issuer.state);
    if (!eg_name_speaks_for(&signer->issuer, mrz->issuer))
        return eg_failed(outcome,
                         "The document says that %s issued it, but a signer of %s signed it. Treat "
                         "it as forged.",
                         mrz->issuer, signer->issuer.state);
    if (!eg_profile_allows_code(signer, mrz->code))
        return eg_failed(outcome, "The signer may not sign documents with the code %s.", mrz->code);
    if (!self->path.anchor.certificate)
        return eg_undetermined(outcome, "Document and signer name one State, but no trusted CSCA "
                                        "confirms it.");
    return eg_passed(outcome, "Document, signer and CSCA are all of %s.", signer->issuer.state);
}

void eg_case_check_mrz(EgCase *self)
{
    EgOutcome *match = &self->outcomes[EG_CHECK_MRZ_MATCH];
    EgOutcome *digits = &self->outcomes[EG_CHECK_MRZ_CHECK_DIGITS];
    EgOutcome *expiry = &self->outcomes[EG_CHECK_DOCUMENT_EXPIRY];
    check_match(self, match);
    check_issuer(self, &self->outcomes[EG_CHECK_ISSUER_MATCH]);
    if (self->findings->has_mrz) {
        check_digits(&self->findings->mrz, digits);
        check_expiry(self, expiry);
        eg_case_excuse(self, digits, EG_DEVIATION_CHECK_DIGIT, 0);
    } else {
        eg_undetermined(expiry, "There is no MRZ in DG1, so the date of expiry is not known.");
        eg_case_excuse(self, digits, EG_DEVIATION_GROUP_MALFORMED, EG_FILE_BIT(EG_FILE_DG1));
    }
    eg_case_excuse(self, match, EG_DEVIATION_MRZ_DATA, 0);
}
