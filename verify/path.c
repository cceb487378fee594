#include "verify/path.h"

#include "verify/outcome.h"
#include "verify/revocation.h"

static bool report_unknown(EgStore *store, const EgCertificate *signer, EgOutcome *chain)
{
    if (!eg_store_has(store, "SELECT 1 FROM anchor LIMIT 1", NULL))
        return eg_undetermined(
            chain, "Issuer unknown: the trust store is empty. Import a root and its "
                   "master list with \"egate trust import\", or give them with --trust.");
    g_autofree char *issuer = eg_name_label(X509_get_issuer_name(signer->x509));
    return eg_undetermined(chain,
                           "Issuer unknown: the key of the CSCA \"%s\" (%s) is not in the trust "
                           "store. Nothing is proved; check by other means, and import a master "
                           "list that has this CSCA.",
                           issuer, signer->issuer.state);
}

static bool check_chain(EgStore *store, const EgCertificate *signer, EgPurpose purpose,
                        EgPath *path)
{
    bool found = eg_anchor_of_certificate(store, signer, &path->anchor);
    if (!eg_profile_allows(signer, purpose, &path->chain))
        return false;
    if (found)
        return eg_passed(&path->chain, "The trusted CSCA \"%s\" (%s) issued the signer \"%s\".",
                         path->anchor.certificate->label, signer->issuer.state, signer->label);
    if (eg_certificate_hash(signer) == EG_HASH_NONE)
        return eg_undetermined(&path->chain,
                               "The certificate of \"%s\" is signed with an algorithm that egate "
                               "does not accept. Nothing is proved; check by other means.",
                               signer->label);
    if (path->anchor.impersonated)
        return eg_failed(
            &path->chain,
            "The signer \"%s\" claims a trusted CSCA of %s, but that CSCA did not sign "
            "its certificate. Treat it as forged.",
            signer->label, signer->issuer.state);
    return report_unknown(store, signer, &path->chain);
}

/* By the clock, never by a signing time, which is only the signer's claim (Q50). */
static bool check_validity(const EgCertificate *signer, EgTime at, EgPath *path)
{
    const EgAnchor *anchor = &path->anchor;
    if (at > signer->not_after)
        return eg_failed(&path->validity, "The certificate of the signer \"%s\" expired on %s.",
                         signer->label, EG_DATE_OF(signer->not_after));
    if (at < signer->not_before)
        return eg_failed(&path->validity,
                         "The certificate of the signer \"%s\" is not valid before %s. Check the "
                         "clock, which says %s.",
                         signer->label, eg_time_text(signer->not_before).text,
                         eg_time_text(at).text);
    /* A link certificate often ends before the key does, so this is no proof of a fault. */
    if (anchor->certificate && (at < anchor->since || at > anchor->until))
        return eg_undetermined(&path->validity,
                               "The signer is in date, but its CSCA \"%s\" is trusted only from %s "
                               "to %s. Check by other means, and import a current master list.",
                               anchor->certificate->label, EG_DATE_OF(anchor->since),
                               EG_DATE_OF(anchor->until));
    return eg_passed(&path->validity, "The signer's certificate is valid from %s to %s.",
                     EG_DATE_OF(signer->not_before), EG_DATE_OF(signer->not_after));
}

void eg_path_check(EgStore *store, const EgCertificate *signer, EgPurpose purpose, EgTime at,
                   EgPath *path)
{
    eg_path_clear(path);
    check_chain(store, signer, purpose, path);
    check_validity(signer, at, path);
    if (path->anchor.certificate)
        path->crl_issued = eg_revocation_check(store, signer, &path->anchor, at, &path->revocation);
    else
        eg_undetermined(&path->revocation, "Without a trusted CSCA there is no CRL to look in.");

    g_autoptr(GError) fault = NULL;
    if (!eg_store_is_sound(store, &fault)) {
        eg_undetermined(&path->chain, "%s", fault->message);
        path->revocation = path->chain;
    }
}

void eg_path_clear(EgPath *path)
{
    eg_anchor_clear(&path->anchor);
    *path = (EgPath){0};
}

bool eg_signer_is_of_its_csca(const EgCertificate *signer, EgOutcome *outcome)
{
    /* Hong Kong's and Macao's signers need not say so in their own names. */
    const EgName *subject = &signer->subject;
    if (subject->state[0] && (g_str_equal(subject->state, signer->issuer.state) ||
                              g_str_equal(subject->state, signer->issuer.country)))
        return true;
    return eg_failed(outcome, "The signer \"%s\" is of %s, but its CSCA is of %s.", signer->label,
                     subject->state[0] ? subject->state : "no State", signer->issuer.state);
}

EgOutcome eg_path_outcome(const EgPath *path, const EgCertificate *signer, bool require_revocation)
{
    EgOutcome worst = path->chain;
    if (worst.result != EG_RESULT_FAILED)
        eg_signer_is_of_its_csca(signer, &worst);
    if (require_revocation || path->revocation.result == EG_RESULT_FAILED)
        eg_outcome_worsen(&worst, &path->revocation);
    eg_outcome_worsen(&worst, &path->validity);
    return worst;
}
