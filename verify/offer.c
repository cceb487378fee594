#include "verify/offer.h"

#include "reader/crypto/key.h"
#include "reader/iso7816/tlv.h"
#include "verify/outcome.h"
#include "verify/profile.h"
#include "verify/revocation.h"

#include <openssl/x509v3.h>

void eg_offer_free(EgOffer *offer)
{
    if (!offer)
        return;
    eg_signed_data_clear(&offer->list);
    X509_CRL_free(offer->crl);
    eg_certificate_free(offer->link);
    g_bytes_unref(offer->der);
    g_free(offer->lacking);
    g_free(offer->place);
    g_free(offer->file);
    g_free(offer->path);
    g_free(offer);
}

GPtrArray *eg_offer_array_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)eg_offer_free);
}

bool eg_offer_wait(EgOffer *offer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_free(offer->lacking);
    offer->lacking = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return false;
}

bool eg_offer_refuse(EgEdit *edit, const EgOffer *offer, const char *reason)
{
    eg_edit_report(edit, EG_CHANGE_REFUSED, offer->kind, offer->place, "%s", reason);
    return true;
}

EgSource eg_offer_source(const EgOffer *offer, const EgAnchor *authority)
{
    return (EgSource){
        .kind = offer->kind,
        .name = offer->file,
        .fingerprint = offer->fingerprint,
        .owner = &authority->certificate->subject,
        .authority = authority,
        .issued = offer->issued,
    };
}

const char *eg_anchor_fault(const EgCertificate *csca)
{
    if (eg_profile_is_end_entity(csca))
        return "Its key usage is not that of a CSCA.";
    if (!csca->subject.country[0])
        return "Its name has no country, so it is no CSCA.";
    if (!eg_key_is_sound(eg_certificate_key(csca)))
        return "Its key is damaged, too short or not on a known curve.";
    return NULL;
}

bool eg_root_is_accepted(const EgEdit *edit, const EgCertificate *root)
{
    const char *const *accepted = edit->request.accepted_roots;
    return accepted && g_strv_contains(accepted, root->fingerprint.text);
}

static void add_csca(EgEdit *edit, const EgSource *source, const EgCertificate *csca,
                     const char *place)
{
    bool known = eg_source_exists(edit, &source->fingerprint);
    if (!known)
        eg_source_add_anchor(edit, eg_source_add(edit, source), csca,
                             source->kind == EG_SOURCE_LINK);
    g_autofree char *subject = eg_name_text(X509_get_subject_name(csca->x509));
    eg_edit_report(edit, known ? EG_CHANGE_UNCHANGED : EG_CHANGE_ADDED, source->kind, place,
                   "%s, valid until %s, SHA-256 %s.", subject, EG_DATE_OF(csca->not_after),
                   csca->fingerprint.text)
        ->count = 1;
}

void eg_root_add(EgEdit *edit, const EgCertificate *root, const char *file, const char *place)
{
    const char *fault = eg_anchor_fault(root);
    if (edit->request.no_new_roots && !eg_root_is_accepted(edit, root) &&
        !eg_source_exists(edit, &root->fingerprint))
        fault = "It is a self-signed certificate, and --no-new-roots was given. If you trust it, "
                "check its fingerprint and import it without that option.";
    EgSource source = {
        .kind = EG_SOURCE_ROOT,
        .name = file,
        .fingerprint = root->fingerprint,
        .owner = &root->subject,
        .issued = root->not_before,
    };
    if (fault)
        eg_edit_report(edit, EG_CHANGE_REFUSED, EG_SOURCE_ROOT, place, "%s", fault);
    else
        add_csca(edit, &source, root, place);
}

bool eg_offer_link(EgEdit *edit, EgOffer *offer)
{
    const EgCertificate *link = offer->link;
    const char *fault = eg_anchor_fault(link);
    if (fault)
        return eg_offer_refuse(edit, offer, fault);
    if (eg_profile_has_unknown_critical_extension(link))
        return eg_offer_refuse(edit, offer,
                               "It has a critical extension that egate does not know.");
    if (!g_str_equal(link->subject.state, link->issuer.state))
        return eg_offer_refuse(edit, offer,
                               "It links the CSCAs of two States, and neither may vouch for the "
                               "other. Import the self-signed certificate of this CSCA instead.");
    g_auto(EgAnchor) parent = {0};
    if (!eg_anchor_of_certificate(edit->store, link, &parent)) {
        g_autofree char *issuer = eg_name_text(X509_get_issuer_name(link->x509));
        return eg_offer_wait(
            offer,
            "No trusted key of \"%s\" signed this link. Import that CSCA's earlier "
            "certificate too, or the self-signed certificate of the new key.",
            issuer);
    }
    if (link->not_before > parent.until)
        return eg_offer_refuse(edit, offer,
                               "The key that signed it had expired by then. Import the self-signed "
                               "certificate of the new key, from a source that you trust.");
    EgOutcome revocation;
    eg_revocation_check(edit->store, link, &parent, link->not_before, &revocation);
    if (revocation.result == EG_RESULT_FAILED)
        return eg_offer_refuse(edit, offer, revocation.detail);
    EgSource source = eg_offer_source(offer, &parent);
    add_csca(edit, &source, link, offer->place);
    return true;
}

/* Doc 9303 has full CRLs only (7.1.4). A part of one would clear the signers that it leaves out. */
static bool is_full(const X509_CRL *crl)
{
    ISSUING_DIST_POINT *scope =
        X509_CRL_get_ext_d2i(crl, NID_issuing_distribution_point, NULL, NULL);
    bool full = !scope || !(scope->onlyuser || scope->onlyCA || scope->onlyattr ||
                            scope->indirectCRL || scope->onlysomereasons);
    ISSUING_DIST_POINT_free(scope);
    for (int i = 0; i < X509_CRL_get_ext_count(crl); i++) {
        X509_EXTENSION *extension = X509_CRL_get_ext(crl, i);
        int nid = OBJ_obj2nid(X509_EXTENSION_get_object(extension));
        if (nid == NID_delta_crl ||
            (X509_EXTENSION_get_critical(extension) && nid != NID_issuing_distribution_point &&
             nid != NID_crl_number && nid != NID_authority_key_identifier))
            full = false;
    }
    return full;
}

static bool has_accepted_hash(const X509_CRL *crl)
{
    const X509_ALGOR *identifier = NULL;
    X509_CRL_get0_signature(crl, NULL, &identifier);
    uint8_t *der = NULL;
    int size = i2d_X509_ALGOR(identifier, &der);
    EgSpan fields;
    EgSignatureAlgorithm algorithm = {0};
    if (size > 0 && eg_tlv_find((EgSpan){der, (size_t)size}, EG_TAG_SEQUENCE, &fields))
        eg_signature_algorithm_parse(fields, EG_HASH_NONE, &algorithm);
    OPENSSL_free(der);
    return algorithm.hash != EG_HASH_NONE;
}

static int64_t number_of(const X509_CRL *crl)
{
    ASN1_INTEGER *extension = X509_CRL_get_ext_d2i(crl, NID_crl_number, NULL, NULL);
    int64_t number = 0;
    if (extension)
        ASN1_INTEGER_get_int64(&number, extension);
    ASN1_INTEGER_free(extension);
    return number;
}

static unsigned store_serials(EgEdit *edit, int64_t id, X509_CRL *crl)
{
    STACK_OF(X509_REVOKED) *entries = X509_CRL_get_REVOKED(crl);
    int count = MAX(sk_X509_REVOKED_num(entries), 0);
    for (int i = 0; i < count; i++) {
        g_autofree char *serial =
            eg_serial_of(X509_REVOKED_get0_serialNumber(sk_X509_REVOKED_value(entries, i)));
        eg_store_change(edit->store, "INSERT OR IGNORE INTO revoked VALUES (?, ?)",
                        EG_PARAMETERS({.number = id}, {.text = serial}));
    }
    eg_source_set_count(edit, id, (unsigned)count);
    return (unsigned)count;
}

static const char *remark_on_age(const EgSource *crl, EgTime now)
{
    if (eg_crl_is_current(crl->issued, crl->due, now))
        return "";
    return now < crl->issued ? " It clears nobody before that day: check the clock."
                             : " It is stale: it still revokes, but clears nobody.";
}

bool eg_offer_crl(EgEdit *edit, EgOffer *offer)
{
    if (!is_full(offer->crl))
        return eg_offer_refuse(edit, offer,
                               "It is a delta or partial CRL, or has a critical extension that "
                               "egate does not know. Import the CSCA's full CRL.");
    if (!has_accepted_hash(offer->crl))
        return eg_offer_refuse(edit, offer,
                               "It is signed with an algorithm that egate does not accept. Tell "
                               "its publisher.");
    g_auto(EgAnchor) csca = {0};
    if (!eg_anchor_of_crl(edit->store, offer->crl, &csca)) {
        g_autofree char *issuer = eg_name_text(X509_CRL_get_issuer(offer->crl));
        return eg_offer_wait(offer, "No trusted key of \"%s\" signed this CRL. %s", issuer,
                             csca.impersonated
                                 ? "It is damaged or forged: fetch it again."
                                 : "Import that CSCA, or a master list that has it, too.");
    }
    EgSource source = eg_offer_source(offer, &csca);
    source.sequence = number_of(offer->crl);
    if (!eg_time_from_asn1(X509_CRL_get0_nextUpdate(offer->crl), &source.due))
        source.due = source.issued + EG_CRL_PERIOD;
    if (!eg_source_supersede(edit, &source, offer->place))
        return true;

    unsigned count = store_serials(edit, eg_source_add(edit, &source), offer->crl);
    eg_edit_report(edit, EG_CHANGE_ADDED, EG_SOURCE_CRL, offer->place,
                   "%s, issued %s, next due %s, %u revoked.%s", source.owner->state,
                   EG_DATE_OF(source.issued), EG_DATE_OF(source.due), count,
                   remark_on_age(&source, edit->request.now))
        ->count = count;
    return true;
}
