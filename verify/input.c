#include "verify/input.h"

#include "reader/base/error.h"
#include "reader/base/text.h"
#include "reader/iso7816/oid.h"
#include "verify/profile.h"
#include "verify/unpack.h"

#include <openssl/err.h>
#include <openssl/pkcs7.h>

#define OID_DEFECT_LIST EG_OID_BSI ".3.1.5"
#define MAX_BAD_ENTRIES_NAMED 20U

G_DEFINE_AUTOPTR_CLEANUP_FUNC(PKCS7, PKCS7_free)

typedef struct {
    EgEdit *edit;
    GPtrArray *offers;
    const char *path;
    const char *name;
    EgChangeOutcome if_useless;
    bool alone;     /* as in EgPacked */
    int64_t source; /* of its signers, from the first on */
    unsigned signers;
    unsigned new_signers;
    unsigned bad_entries;
} Input;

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
    if (input->signers++ == 0)
        input->source =
            eg_source_add(input->edit, &(EgSource){.kind = EG_SOURCE_SIGNERS, .name = input->name});
    if (eg_store_change(store, "INSERT OR IGNORE INTO signer VALUES (?, ?, ?, ?, ?, ?, ?)",
                        EG_PARAMETERS({.number = input->source}, {.text = signer->fingerprint.text},
                                      {.text = signer->issuer.state},
                                      {.text = signer->issuer.digest.text},
                                      {.text = signer->serial}, {.text = signer->key_id},
                                      {.bytes = eg_span(signer->der)})))
        input->new_signers++;
    else
        eg_store_change(
            store, "UPDATE signer SET source = ? WHERE fingerprint = ?",
            EG_PARAMETERS({.number = input->source}, {.text = signer->fingerprint.text}));
}

/* The file's fingerprint is known only now. An earlier import of it has lost all its signers,
 * but hands on its date: an old file that is imported again does not make the store current. */
static void finish_signers(const Input *input, const EgDigest *fingerprint)
{
    EgEdit *edit = input->edit;
    eg_store_change(edit->store,
                    "UPDATE source SET imported = earlier.imported FROM source AS earlier"
                    " WHERE earlier.fingerprint = ? AND source.id = ?",
                    EG_PARAMETERS({.text = fingerprint->text}, {.number = input->source}));
    eg_store_change(edit->store, "DELETE FROM source WHERE fingerprint = ? AND kind = ?",
                    EG_PARAMETERS({.text = fingerprint->text}, {.number = EG_SOURCE_SIGNERS}));
    if (!eg_store_change(edit->store, "UPDATE OR IGNORE source SET fingerprint = ? WHERE id = ?",
                         EG_PARAMETERS({.text = fingerprint->text}, {.number = input->source})))
        eg_store_change(edit->store, "DELETE FROM source WHERE id = ?", /* it is a root already */
                        EG_PARAMETERS({.number = input->source}));
    eg_edit_report(edit, input->new_signers ? EG_CHANGE_ADDED : EG_CHANGE_UNCHANGED,
                   EG_SOURCE_SIGNERS, input->name, "%u %s, %u new. A signer is never an anchor.",
                   input->signers, input->signers == 1 ? "signer" : "signers", input->new_signers)
        ->count = input->signers;
}

/* With its key, unless it is plainly a signer's. */
static EgCertificate *read_certificate(const EgEdit *edit, EgSpan der)
{
    EgCertificate *certificate = eg_certificate_skim(der);
    if (certificate &&
        (!eg_profile_is_end_entity(certificate) || eg_root_is_accepted(edit, certificate) ||
         g_str_equal(certificate->subject.digest.text, certificate->issuer.digest.text)))
        eg_certificate_load_key(certificate);
    return certificate;
}

static bool take_certificate(Input *input, const EgPacked *object, const char *place)
{
    g_autoptr(EgCertificate) certificate = read_certificate(input->edit, object->der);
    if (!certificate)
        return false;
    bool root = eg_certificate_is_self_signed(certificate);
    if (eg_root_is_accepted(input->edit, certificate) || (root && !object->in_ldif)) {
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
        EgPacked certificate = {{member, (size_t)MAX(size, 0)}, .in_ldif = object->in_ldif};
        taken |= take_certificate(input, &certificate, place);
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
    input->alone = object->alone;
    eg_edit_progress(input->edit, input->name, object->fraction);
    g_autofree char *place = object->alone || object->line == 0
                                 ? g_strdup(input->name)
                                 : g_strdup_printf("%s, line %u", input->name, object->line);
    if (object->der.size > 0 &&
        (take_certificate(input, object, place) || take_other(input, object, place)))
        return;
    if (++input->bad_entries <= MAX_BAD_ENTRIES_NAMED)
        eg_edit_report(input->edit, object->alone ? input->if_useless : EG_CHANGE_SKIPPED,
                       EG_SOURCE_UNKNOWN, place, "%s",
                       object->der.size == 0 ? "It is cut short. Fetch the file again."
                                             : "It is damaged, or is no certificate, CRL or list.");
}

void eg_input_take(EgEdit *edit, GPtrArray *offers, FILE *file, const char *path,
                   EgChangeOutcome if_useless)
{
    g_autofree char *base = g_path_get_basename(path);
    g_autofree char *name = eg_text_printable(eg_span_text(base));
    Input input = {edit, offers, path, name, .if_useless = if_useless};
    EgUnpacking unpacking = {EG_MAX_LIST_SIZE, take_object, .data = &input};
    g_autoptr(GError) error = NULL;
    if (!eg_unpack(file, &unpacking, &error))
        eg_edit_report(edit,
                       eg_error_is(error, EG_ERROR_UNSUPPORTED) ? if_useless : EG_CHANGE_REFUSED,
                       EG_SOURCE_UNKNOWN, name, "%s", error->message);
    else if (unpacking.count == 0)
        eg_edit_report(edit, if_useless, EG_SOURCE_UNKNOWN, name,
                       "It holds no trust material. egate takes certificates, CRLs, master, "
                       "deviation and defect lists, and PKD LDIF files.");
    else if (input.bad_entries > MAX_BAD_ENTRIES_NAMED ||
             (input.bad_entries == unpacking.count && !input.alone))
        eg_edit_report(edit, input.bad_entries == unpacking.count ? if_useless : EG_CHANGE_SKIPPED,
                       EG_SOURCE_UNKNOWN, name, "%u of its %u entries cannot be used.",
                       input.bad_entries, unpacking.count);
    if (input.signers > 0)
        finish_signers(&input, &unpacking.digest);
}
