/* The signers of LDS2 records (Doc 9303 Part 12, 7.1.2). */
#include "app/terminal/folder.h"

#include "reader/base/error.h"
#include "reader/base/file.h"
#include "reader/base/text.h"
#include "reader/crypto/key.h"
#include "reader/iso7816/oid.h"
#include "reader/lds/lds2.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>
#include <time.h>

static const struct {
    const char *name;
    const char *usage;
} kinds[EG_APPLICATION_COUNT] = {
    [EG_APPLICATION_TRAVEL] = {"stamp signer", EG_OID_ICAO ".9.8.1"},
    [EG_APPLICATION_VISA] = {"visa signer", EG_OID_ICAO ".9.8.2"},
    [EG_APPLICATION_BIOMETRICS] = {"biometric signer", EG_OID_ICAO ".9.8.3"},
};

const char *eg_signer_name(EgApplication application)
{
    return kinds[application].name;
}

X509 *eg_signer_certificate_parse(EgSpan content)
{
    const uint8_t *der = content.data;
    X509 *certificate = der ? d2i_X509(NULL, &der, (long)content.size) : NULL;
    g_autofree char *text = certificate ? NULL : eg_text_decode(content);
    if (text) {
        g_autoptr(BIO) pem = BIO_new_mem_buf(text, -1);
        certificate = PEM_read_bio_X509(pem, NULL, NULL, NULL);
    }
    ERR_clear_error();
    return certificate;
}

bool eg_signer_serves(const X509 *certificate, EgApplication application)
{
    EXTENDED_KEY_USAGE *usages = X509_get_ext_d2i(certificate, NID_ext_key_usage, NULL, NULL);
    bool serves = false;
    for (int i = 0; kinds[application].usage && i < sk_ASN1_OBJECT_num(usages); i++) {
        const ASN1_OBJECT *usage = sk_ASN1_OBJECT_value(usages, i);
        serves |=
            eg_oid_is((EgSpan){OBJ_get0_data(usage), OBJ_length(usage)}, kinds[application].usage);
    }
    EXTENDED_KEY_USAGE_free(usages);
    return serves;
}

bool eg_signer_certificate_check(const X509 *certificate, GError **error)
{
    const EVP_PKEY *key = X509_get0_pubkey(certificate);
    if (!key || eg_key_curve(key) == NID_undef)
        return eg_fail(error, EG_ERROR_CRYPTO,
                       "An LDS2 signer's key must be ECDSA on a known curve. Have such a key "
                       "certified.");
    size_t size = (size_t)i2d_X509(certificate, NULL);
    return size <= EG_MAX_LDS2_CERTIFICATE_SIZE ||
           eg_fail(error, EG_ERROR_LIMIT,
                   "The signer's certificate has %zu bytes, and a chip takes at most %zu. Have it "
                   "issued with short names, by a CSCA with an EC key.",
                   size, EG_MAX_LDS2_CERTIFICATE_SIZE);
}

static EgTime time_of(const ASN1_TIME *time)
{
    struct tm parts;
    return ASN1_TIME_to_tm(time, &parts) ? timegm(&parts) : 0;
}

EgTime eg_signer_expiry(const X509 *certificate)
{
    return time_of(X509_get0_notAfter(certificate));
}

static EgTime start_of(const X509 *certificate)
{
    return time_of(X509_get0_notBefore(certificate));
}

static bool check_dates(const X509 *certificate, EgTime at, GError **error)
{
    return (start_of(certificate) <= at && at <= eg_signer_expiry(certificate)) ||
           eg_fail(error, EG_ERROR_CRYPTO,
                   "The certificate is valid from %s to %s only. Check this machine's clock, or "
                   "install a new one with `egate terminal install`.",
                   eg_date_text(eg_time_date(start_of(certificate))).text,
                   eg_date_text(eg_time_date(eg_signer_expiry(certificate))).text);
}

static EgRecordSigner *open_signer(EgTerminal *terminal, const char *path, X509 *certificate,
                                   EgTime at, GError **error)
{
    if (!eg_signer_certificate_check(certificate, error) || !check_dates(certificate, at, error)) {
        g_prefix_error(error, "%s: ", path);
        return NULL;
    }
    EgSigner *key = eg_key_file_open(terminal->tokens, path, X509_get0_pubkey(certificate), error);
    if (!key)
        return NULL;
    g_auto(EgBuffer) der = {0};
    uint8_t *out = eg_buffer_grow(&der, (size_t)i2d_X509(certificate, NULL));
    eg_must(i2d_X509(certificate, &out) > 0 && X509_up_ref(certificate));
    EgRecordSigner *signer = g_new(EgRecordSigner, 1);
    *signer = (EgRecordSigner){certificate, eg_buffer_finish(&der), key};
    return signer;
}

static X509 *load_certificate(const char *path, GError **error)
{
    g_autoptr(GBytes) content = eg_file_load(path, EG_MAX_CREDENTIAL_FILE_SIZE, error);
    if (!content)
        return NULL;
    X509 *certificate = eg_signer_certificate_parse(eg_span(content));
    return certificate ? certificate
                       : eg_fail_null(error, EG_ERROR_MALFORMED,
                                      "%s is not an X.509 certificate in DER or PEM. Install it "
                                      "again, or remove it.",
                                      path);
}

static GPtrArray *list_certificates(const EgTerminal *terminal)
{
    g_autofree char *folder = g_build_filename(terminal->folder, EG_SIGNERS_FOLDER, NULL);
    return eg_folder_list(folder, EG_X509_SUFFIX);
}

X509 *eg_terminal_any_signer(EgTerminal *terminal, EgTime at)
{
    g_autoptr(GPtrArray) paths = list_certificates(terminal);
    for (guint i = 0; i < paths->len; i++) {
        g_autoptr(X509) certificate = load_certificate(paths->pdata[i], NULL);
        if (certificate && check_dates(certificate, at, NULL))
            return g_steal_pointer(&certificate);
    }
    return NULL;
}

EgRecordSigner *eg_terminal_signer(EgTerminal *terminal, EgApplication application, EgTime at,
                                   GError **error)
{
    g_autoptr(GPtrArray) paths = list_certificates(terminal);
    EgRecordSigner *best = NULL;
    g_autoptr(GError) obstacle = NULL;
    for (guint i = 0; i < paths->len; i++) {
        g_autoptr(X509) certificate =
            load_certificate(paths->pdata[i], obstacle ? NULL : &obstacle);
        if (!certificate || !eg_signer_serves(certificate, application) ||
            (best && start_of(certificate) <= start_of(best->certificate)))
            continue;
        g_clear_error(&obstacle);
        EgRecordSigner *signer = open_signer(terminal, paths->pdata[i], certificate, at, &obstacle);
        if (signer) {
            eg_record_signer_free(best);
            best = signer;
        }
    }
    if (best)
        return best;
    if (obstacle)
        return eg_fail_null(error, EG_ERROR_CRYPTO, "The %s cannot be used. %s",
                            eg_signer_name(application), obstacle->message);
    return eg_fail_null(error, EG_ERROR_NOT_FOUND,
                        "This terminal has no %s. Install one with `egate terminal install "
                        "CERTIFICATE --key KEY`.",
                        eg_signer_name(application));
}

void eg_record_signer_free(EgRecordSigner *signer)
{
    if (!signer)
        return;
    X509_free(signer->certificate);
    g_bytes_unref(signer->encoded);
    eg_signer_free(signer->signer);
    g_free(signer);
}
