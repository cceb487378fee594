#include "verify/import.h"

#include "reader/base/error.h"
#include "reader/base/file.h"
#include "reader/base/text.h"
#include "reader/iso7816/oid.h"
#include "verify/offer.h"
#include "verify/profile.h"
#include "verify/unpack.h"

#include <openssl/err.h>
#include <openssl/pkcs7.h>
#include <string.h>

#define OID_DEFECT_LIST EG_OID_BSI ".3.1.5"
#define WHAT_IS_IMPORTED                                                                           \
    "certificates, CRLs, master, deviation and defect lists, and PKD LDIF files"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(PKCS7, PKCS7_free)

/* One file, while it is taken apart. */
typedef struct {
    EgEdit *edit;
    GPtrArray *offers;
    const char *path;
    const char *name;
    EgSpan content;
    EgChangeOutcome if_useless; /* a stray file in a folder is only skipped */
    EgDigest fingerprint;       /* from its first signer on */
    unsigned signers;
    unsigned new_signers;
} Input;

static void offer_free(void *data)
{
    EgOffer *offer = data;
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

G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgOffer, offer_free)

static EgOffer *offer_new(const Input *input, EgSpan der, const char *place)
{
    EgOffer *offer = g_new0(EgOffer, 1);
    offer->path = g_strdup(input->path);
    offer->file = g_strdup(input->name);
    offer->place = g_strdup(place);
    offer->der = g_bytes_new(der.data, der.size);
    offer->fingerprint = eg_digest(der);
    return offer;
}

/* A signer is kept unchecked: it is judged each time a document names it. */
static void add_signer(Input *input, const EgCertificate *signer)
{
    EgStore *store = input->edit->store;
    if (input->signers++ == 0) {
        input->fingerprint = eg_digest(input->content);
        eg_source_add(input->edit, &(EgSource){.kind = EG_SOURCE_SIGNERS,
                                               .name = input->name,
                                               .fingerprint = input->fingerprint});
    }
    if (eg_store_change(
            store,
            "UPDATE signer SET source = (SELECT id FROM source WHERE fingerprint = ?)"
            " WHERE fingerprint = ?",
            EG_PARAMETERS({.text = input->fingerprint.text}, {.text = signer->fingerprint.text})))
        return;
    input->new_signers += eg_store_change(
        store, "INSERT INTO signer SELECT id, ?, ?, ?, ?, ?, ? FROM source WHERE fingerprint = ?",
        EG_PARAMETERS({.text = signer->fingerprint.text}, {.text = signer->issuer.state},
                      {.text = signer->issuer.digest.text}, {.text = signer->serial},
                      {.text = signer->key_id}, {.bytes = eg_span(signer->der)},
                      {.text = input->fingerprint.text}));
}

static bool take_certificate(Input *input, EgSpan der, bool in_ldif, const char *place)
{
    g_autoptr(EgCertificate) certificate = eg_certificate_parse(der);
    if (!certificate)
        return false;
    bool root = eg_certificate_is_self_signed(certificate);
    if (eg_root_is_accepted(input->edit, certificate) || (root && !in_ldif)) {
        eg_root_add(input->edit, certificate, input->name, place);
    } else if (root) {
        eg_edit_report(input->edit, EG_CHANGE_SKIPPED, EG_SOURCE_ROOT, place,
                       "A self-signed certificate in a download is never made an anchor. To trust "
                       "\"%s\", import its certificate by itself.",
                       certificate->label);
    } else if (eg_profile_is_ca(certificate)) {
        EgOffer *offer = offer_new(input, eg_span(certificate->der), place);
        offer->kind = EG_SOURCE_LINK;
        offer->issued = certificate->not_before;
        offer->link = g_steal_pointer(&certificate);
        g_ptr_array_add(input->offers, offer);
    } else {
        add_signer(input, certificate);
    }
    return true;
}

static bool read_crl(EgOffer *offer)
{
    EgSpan der = eg_span(offer->der);
    offer->crl = d2i_X509_CRL(NULL, &der.data, (long)der.size);
    offer->kind = EG_SOURCE_CRL;
    ERR_clear_error();
    return offer->crl && eg_time_from_asn1(X509_CRL_get0_lastUpdate(offer->crl), &offer->issued);
}

static bool read_list(EgOffer *offer)
{
    if (!eg_signed_data_parse(eg_span(offer->der), &offer->list, NULL))
        return false;
    EgSpan type = offer->list.content_type;
    offer->issued = offer->list.signers[0].signing_time;
    offer->kind = eg_oid_is(type, EG_OID_MASTER_LIST)      ? EG_SOURCE_MASTER_LIST
                  : eg_oid_is(type, EG_OID_DEVIATION_LIST) ? EG_SOURCE_DEVIATION_LIST
                  : eg_oid_is(type, OID_DEFECT_LIST)       ? EG_SOURCE_DEFECT_LIST
                                                           : EG_SOURCE_UNKNOWN;
    return offer->kind != EG_SOURCE_UNKNOWN;
}

/* A .p7b file: SignedData that nobody signed. The certificates in a signed one, such as a chip's
 * EF.CardSecurity, are never taken. */
static bool take_bundle(Input *input, const EgPacked *object, const char *place)
{
    const uint8_t *der = object->der.data;
    g_autoptr(PKCS7) bundle = d2i_PKCS7(NULL, &der, (long)object->der.size);
    ERR_clear_error();
    if (!bundle || !PKCS7_type_is_signed(bundle) || !bundle->d.sign ||
        sk_PKCS7_SIGNER_INFO_num(bundle->d.sign->signer_info) > 0)
        return false;
    bool taken = false;
    for (int i = 0; i < sk_X509_num(bundle->d.sign->cert); i++) {
        uint8_t *member = NULL;
        int size = i2d_X509(sk_X509_value(bundle->d.sign->cert, i), &member);
        taken |= size > 0 &&
                 take_certificate(input, (EgSpan){member, (size_t)size}, object->in_ldif, place);
        OPENSSL_free(member);
    }
    return taken;
}

static bool take_other(Input *input, const EgPacked *object, const char *place)
{
    g_autoptr(EgOffer) offer = offer_new(input, object->der, place);
    if (!read_crl(offer) && !read_list(offer))
        return take_bundle(input, object, place);
    g_ptr_array_add(input->offers, g_steal_pointer(&offer));
    return true;
}

static void take_object(const EgPacked *object, void *data)
{
    Input *input = data;
    const EgImport *request = &input->edit->request;
    if (request->progress)
        request->progress(input->name, object->fraction, request->data);
    g_autofree char *place = object->alone || object->line == 0
                                 ? g_strdup(input->name)
                                 : g_strdup_printf("%s, line %u", input->name, object->line);
    if (object->der.size > 0 && (take_certificate(input, object->der, object->in_ldif, place) ||
                                 take_other(input, object, place)))
        return;
    eg_edit_report(input->edit, object->alone ? input->if_useless : EG_CHANGE_SKIPPED,
                   EG_SOURCE_UNKNOWN, place, "%s",
                   object->der.size == 0 ? "It is cut short. Fetch the file again."
                                         : "It is damaged, or is no certificate, CRL or list.");
}

static void take_file(EgEdit *edit, GPtrArray *offers, const char *path, EgChangeOutcome if_useless)
{
    g_autofree char *base = g_path_get_basename(path);
    g_autofree char *name = eg_text_printable(eg_span_text(base));
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) content = eg_file_load(path, EG_MAX_TRUST_FILE_SIZE, &error);
    Input input = {edit, offers, path, name, eg_span(content), if_useless, {""}, 0, 0};
    if (!content)
        eg_edit_report(edit, EG_CHANGE_REFUSED, EG_SOURCE_UNKNOWN, name, "%s", error->message);
    else if (eg_span_starts_with(input.content, eg_span_text("PK\3\4")))
        eg_edit_report(edit, if_useless, EG_SOURCE_UNKNOWN, name,
                       "It is a ZIP archive. Unpack it, and give the files in it.");
    else if (eg_unpack(input.content, take_object, &input) == 0)
        eg_edit_report(edit, if_useless, EG_SOURCE_UNKNOWN, name,
                       "It holds no trust material. egate takes " WHAT_IS_IMPORTED ".");
    if (input.signers > 0)
        eg_edit_report(edit, input.new_signers ? EG_CHANGE_ADDED : EG_CHANGE_UNCHANGED,
                       EG_SOURCE_SIGNERS, name, "%u %s, %u new. A signer is never an anchor.",
                       input.signers, input.signers == 1 ? "signer" : "signers", input.new_signers)
            ->count = input.signers;
}

static int compare_paths(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static void take_folder(EgEdit *edit, GPtrArray *offers, const char *path, unsigned depth)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GDir) folder = depth < EG_MAX_TRUST_FOLDER_DEPTH ? g_dir_open(path, 0, &error) : NULL;
    if (!folder) {
        g_autofree char *name = eg_text_printable(eg_span_text(path));
        if (error)
            eg_edit_report(edit, EG_CHANGE_REFUSED, EG_SOURCE_UNKNOWN, name, "%s.", error->message);
        else
            eg_edit_report(edit, EG_CHANGE_SKIPPED, EG_SOURCE_UNKNOWN, name,
                           "It lies deeper than the limit of %u folders.",
                           EG_MAX_TRUST_FOLDER_DEPTH);
        return;
    }
    g_autoptr(GPtrArray) children = g_ptr_array_new_with_free_func(g_free);
    for (const char *name; (name = g_dir_read_name(folder));)
        if (name[0] != '.' && !g_str_has_prefix(name, EG_STORE_FILE))
            g_ptr_array_add(children, g_build_filename(path, name, NULL));
    g_ptr_array_sort(children, compare_paths);
    for (unsigned i = 0; i < children->len; i++) {
        if (g_file_test(children->pdata[i], G_FILE_TEST_IS_DIR))
            take_folder(edit, offers, children->pdata[i], depth + 1);
        else if (g_file_test(children->pdata[i], G_FILE_TEST_IS_REGULAR))
            take_file(edit, offers, children->pdata[i], EG_CHANGE_SKIPPED);
    }
}

/* Links from the oldest on, as each may need the one before. Then CRLs, which may revoke a list's
 * signer; then lists. Of those, the newest first, so that an older one is never loaded. */
static int compare_offers(const void *a, const void *b)
{
    static const int rank[] = {
        [EG_SOURCE_LINK] = 0,           [EG_SOURCE_CRL] = 1,
        [EG_SOURCE_MASTER_LIST] = 2,    [EG_SOURCE_DEFECT_LIST] = 3,
        [EG_SOURCE_DEVIATION_LIST] = 4,
    };
    const EgOffer *first = *(EgOffer *const *)a;
    const EgOffer *second = *(EgOffer *const *)b;
    if (first->kind != second->kind)
        return rank[first->kind] - rank[second->kind];
    int later = (first->issued > second->issued) - (first->issued < second->issued);
    return first->kind == EG_SOURCE_LINK ? later : -later;
}

static bool decide(EgEdit *edit, EgOffer *offer)
{
    if (offer->kind == EG_SOURCE_LINK)
        return eg_offer_link(edit, offer);
    if (eg_source_exists(edit, &offer->fingerprint)) {
        eg_edit_report(edit, EG_CHANGE_UNCHANGED, offer->kind, offer->place,
                       "The store has it already.");
        return true;
    }
    return offer->kind == EG_SOURCE_CRL ? eg_offer_crl(edit, offer) : eg_offer_list(edit, offer);
}

/* In rounds, since each offer that is taken may bring the key that another waits for. */
static void decide_all(EgEdit *edit, GPtrArray *offers)
{
    g_ptr_array_sort(offers, compare_offers);
    for (unsigned before = 0; offers->len > 0 && offers->len != before;) {
        before = offers->len;
        eg_edit_trace_roots(edit);
        for (unsigned i = 0; i < offers->len;) {
            if (decide(edit, offers->pdata[i]))
                g_ptr_array_remove_index(offers, i);
            else
                i++;
        }
    }
    for (unsigned i = 0; i < offers->len; i++) {
        const EgOffer *offer = offers->pdata[i];
        eg_offer_refuse(edit, offer, offer->lacking);
    }
}

bool eg_edit_import(EgEdit *edit, GError **error)
{
    g_autoptr(GPtrArray) offers = g_ptr_array_new_with_free_func(offer_free);
    for (const char *const *path = edit->request.paths; *path; path++) {
        if (!g_file_test(*path, G_FILE_TEST_EXISTS))
            return eg_fail(error, EG_ERROR_USAGE,
                           "There is no trust material at %s: it does not exist. Check the path.",
                           *path);
        if (g_file_test(*path, G_FILE_TEST_IS_DIR))
            take_folder(edit, offers, *path, 0);
        else
            take_file(edit, offers, *path, EG_CHANGE_REFUSED);
    }
    decide_all(edit, offers);
    eg_edit_settle(edit);
    return eg_store_is_sound(edit->store, error);
}
