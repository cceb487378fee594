/* Master lists, deviation lists and defect lists (Doc 9303 Part 12, sections 9 and 10). */
#include "verify/offer.h"

#include "reader/iso7816/tlv.h"
#include "verify/deviation.h"
#include "verify/outcome.h"
#include "verify/path.h"
#include "verify/signature.h"

static EgPurpose purpose_of(EgSourceKind kind)
{
    if (kind == EG_SOURCE_MASTER_LIST)
        return EG_PURPOSE_MASTER_LIST;
    return kind == EG_SOURCE_DEFECT_LIST ? EG_PURPOSE_DEFECT_LIST : EG_PURPOSE_DEVIATION_LIST;
}

static bool find_members(EgSourceKind kind, EgSpan content, EgCursor *members)
{
    EgSpan list;
    return kind == EG_SOURCE_MASTER_LIST &&
           eg_tlv_expect(&(EgCursor){content}, EG_TAG_SEQUENCE, &list) &&
           eg_tlv_find(list, EG_TAG_SET, &members->rest);
}

static bool has_too_many_members(const EgOffer *offer)
{
    EgCursor members = {0};
    find_members(offer->kind, eg_span(offer->list.content), &members);
    unsigned count = 0;
    for (EgTlv member; count <= EG_MAX_LIST_MEMBERS && eg_tlv_read(&members, &member);)
        count++;
    return count > EG_MAX_LIST_MEMBERS;
}

static void consider_root(GPtrArray *roots, EgSpan der, const EgCertificate *signer)
{
    g_autoptr(EgCertificate) root = eg_certificate_skim(der);
    if (!root || !g_str_equal(root->subject.digest.text, signer->issuer.digest.text))
        return;
    eg_certificate_load_key(root);
    if (eg_certificate_is_signed_by(signer, root)) {
        int position = eg_certificate_is_self_signed(root) ? 0 : -1;
        g_ptr_array_insert(roots, position, g_steal_pointer(&root));
    }
}

/* The certificates in and around the list that did issue its signer, self-signed ones first. They
 * are what the list says its root is, and prove nothing. */
static GPtrArray *claimed_roots(const EgOffer *offer, const EgCertificate *signer)
{
    GPtrArray *roots = eg_certificate_array_new();
    EgCursor members = {0};
    find_members(offer->kind, eg_span(offer->list.content), &members);
    for (EgTlv member; eg_tlv_read(&members, &member);)
        consider_root(roots, member.whole, signer);
    for (size_t i = 0; i < offer->list.certificate_count; i++)
        consider_root(roots, offer->list.certificates[i], signer);
    return roots;
}

static bool take_accepted_root(EgEdit *edit, const EgOffer *offer, const GPtrArray *roots)
{
    for (unsigned i = 0; i < roots->len; i++) {
        const EgCertificate *root = roots->pdata[i];
        if (eg_root_is_accepted(edit, root)) {
            g_autofree char *name = g_strconcat("root of ", offer->file, NULL);
            eg_root_add(edit, root, name, name);
            return true;
        }
    }
    return false;
}

static bool wait_for_root(const EgEdit *edit, EgOffer *offer, const EgCertificate *signer,
                          const EgCertificate *root)
{
    g_autofree char *subject = eg_name_text(X509_get_issuer_name(signer->x509));
    if (!root)
        return eg_offer_wait(offer,
                             "Its root, \"%s\", is not trusted and is not in the list. Get that "
                             "certificate from its publisher, and import it too.",
                             subject);
    if (!edit->request.store)
        return eg_offer_wait(offer,
                             "Its root, \"%s\" with SHA-256 %s, was not given. Give that "
                             "certificate with --trust too.",
                             subject, root->fingerprint.text);
    g_autofree char *store = g_shell_quote(edit->request.store);
    g_autofree char *path = g_shell_quote(offer->path);
    return eg_offer_wait(offer,
                         "You have not named its root, \"%s\" with SHA-256 %s. If its publisher "
                         "confirms that fingerprint, run: egate trust import --store %s "
                         "--accept-root %s %s",
                         subject, root->fingerprint.text, store, root->fingerprint.text, path);
}

/* A list that speaks of other States needs a root that the operator named. Otherwise each CSCA in
 * one master list could sign another, and so make anchors for every State. */
static bool has_authority(const EgOffer *offer, const EgAnchor *anchor)
{
    return anchor->certificate && (anchor->named || offer->kind == EG_SOURCE_DEVIATION_LIST);
}

static bool looks_like_link(const EgCertificate *csca)
{
    return !g_str_equal(csca->subject.digest.text, csca->issuer.digest.text) ||
           (csca->authority_key_id[0] && !g_str_equal(csca->authority_key_id, csca->key_id));
}

static void store_members(EgEdit *edit, const EgSource *source, EgCursor members, const char *place)
{
    int64_t id = eg_source_add(edit, source);
    size_t size = members.rest.size;
    unsigned number = 0;
    unsigned count = 0;
    unsigned odd = 0;
    for (EgTlv member; !eg_cursor_done(&members);) {
        eg_edit_progress(edit, source->name, 1 - (double)members.rest.size / (double)size);
        bool whole = eg_tlv_read(&members, &member);
        g_autoptr(EgCertificate) csca = whole ? eg_certificate_skim(member.whole) : NULL;
        if (csca)
            eg_certificate_load_key(csca);
        const char *fault = csca ? eg_anchor_fault(csca) : "It is not a readable certificate.";
        number++;
        if (fault) {
            g_autofree char *entry = g_strdup_printf("%s, certificate %u", place, number);
            eg_edit_report(edit, EG_CHANGE_SKIPPED, EG_SOURCE_UNKNOWN, entry, "%s", fault);
        } else {
            eg_source_add_anchor(edit, id, csca, looks_like_link(csca));
            count++;
            odd += eg_profile_oddity(csca) != NULL;
        }
        if (!whole)
            break;
    }
    eg_source_set_count(edit, id, count);
    g_autofree char *remark =
        odd ? g_strdup_printf(" %u of them break the profile in harmless ways.", odd)
            : g_strdup("");
    eg_edit_report(edit, EG_CHANGE_ADDED, source->kind, place, "%s, signed %s, %u %s.%s",
                   source->owner->state, EG_DATE_OF(source->issued), count,
                   count == 1 ? "certificate" : "certificates", remark)
        ->count = count;
}

static void store_deviations(EgEdit *edit, const EgSource *source, EgSpan content,
                             const char *place)
{
    int64_t id = eg_source_add(edit, source);
    EgDeviationCounts counts = eg_deviation_list_store(edit->store, id, source->kind, content);
    eg_source_set_count(edit, id, counts.entries);
    if (counts.skipped > 0)
        eg_edit_report(edit, EG_CHANGE_SKIPPED, EG_SOURCE_UNKNOWN, place,
                       "%u of its entries are malformed or of a kind that egate does not know.",
                       counts.skipped);
    EgChange *change = eg_edit_report(
        edit, EG_CHANGE_ADDED, source->kind, place, "%s, signed %s, %u %s, %u document numbers.",
        source->owner->state, EG_DATE_OF(source->issued), counts.entries,
        counts.entries == 1 ? "entry" : "entries", counts.numbers);
    change->count = counts.entries;
    change->numbers = counts.numbers;
}

void eg_list_store(EgEdit *edit, const EgSource *source, EgSpan content, const char *place)
{
    EgCursor members = {0};
    bool master = source->kind == EG_SOURCE_MASTER_LIST;
    if (master ? !find_members(source->kind, content, &members)
               : !eg_deviation_list_is_sound(content)) {
        eg_edit_report(edit, EG_CHANGE_REFUSED, source->kind, place,
                       "Its content is malformed. Tell its publisher.");
        return;
    }
    if (!eg_source_supersede(edit, source, place))
        return;
    if (master)
        store_members(edit, source, members, place);
    else
        store_deviations(edit, source, content, place);
}

bool eg_offer_list(EgEdit *edit, EgOffer *offer)
{
    if (has_too_many_members(offer)) {
        eg_edit_report(edit, EG_CHANGE_REFUSED, offer->kind, offer->place,
                       "It has more than the limit of %u certificates. Is it the right file?",
                       EG_MAX_LIST_MEMBERS);
        return true;
    }
    g_auto(EgSignature) signature = {0};
    if (!eg_signature_check(edit->store, &offer->list, "this list", &signature, NULL))
        return eg_offer_refuse(edit, offer, signature.outcome.detail);
    if (!signature.info->has_signing_time)
        return eg_offer_refuse(edit, offer,
                               "It has no signing time, so it cannot be told from an older issue. "
                               "Tell its publisher.");
    /* A list outlives its signer's certificate, so the signer is judged at the signing time. */
    offer->issued = signature.info->signing_time;
    const EgCertificate *signer = signature.signer;
    g_auto(EgPath) path = {0};
    eg_path_check(edit->store, signer, purpose_of(offer->kind), offer->issued, &path);
    if (path.chain.result != EG_RESULT_FAILED && !has_authority(offer, &path.anchor)) {
        g_autoptr(GPtrArray) roots = claimed_roots(offer, signer);
        if (take_accepted_root(edit, offer, roots))
            eg_path_check(edit->store, signer, purpose_of(offer->kind), offer->issued, &path);
        if (!has_authority(offer, &path.anchor))
            return wait_for_root(edit, offer, signer, roots->len ? roots->pdata[0] : NULL);
    }
    EgOutcome outcome = eg_path_outcome(&path, signer, false);
    if (outcome.result != EG_RESULT_PASSED)
        return eg_offer_refuse(edit, offer, outcome.detail);
    EgSource source = eg_offer_source(offer, &path.anchor);
    source.signer = eg_span(signer->der);
    eg_list_store(edit, &source, eg_span(offer->list.content), offer->place);
    return true;
}
