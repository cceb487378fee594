/* Forged data, signatures and signers of our own specimens, and the check that stops each. */
#include "app/specimen/mishaps.h"
#include "reader/lds/files.h"
#include "tests/rigs/forger.h"

#include <openssl/x509v3.h>

#define P256 NID_X9_62_prime256v1
#define RECIPE(...)                                                                                \
    &(const EgRecipe)                                                                              \
    {                                                                                              \
        .jpeg = true, .signer = {.curve = P256}, __VA_ARGS__                                       \
    }
#define PLAIN RECIPE(.groups = EG_FILE_BIT(EG_FILE_DG11))
#define SIGNER .role = EG_PKI_DOCUMENT_SIGNER

static const EgPkiIdentity *utopia(EgSpecimen *specimen)
{
    return eg_forger_csca(specimen, &eg_utopia);
}

static void sign(EgSpecimen *specimen, const EgPkiIdentity *signer)
{
    eg_forger_sign_sod(specimen->document, signer, (EgSigning){0});
}

static void sign_and_enclose(EgSpecimen *specimen, const EgPkiIdentity *issuer)
{
    eg_forger_sign_sod(specimen->document, eg_test_issue(issuer, SIGNER),
                       (EgSigning){.other_certificates = eg_test_der(issuer)});
}

static EgSpan file_of(const EgSpecimen *specimen, EgFile file)
{
    return eg_test_join(eg_document_file(specimen->document, file));
}

static EgSpan hash_of(EgSpan bytes)
{
    return eg_test_keep(eg_hash(EG_HASH_SHA256, bytes));
}

static void patch(EgSpecimen *specimen, EgFile file, EgSpan old, EgSpan replacement)
{
    eg_forger_set(specimen->document, file,
                  eg_test_replace(file_of(specimen, file), old, replacement));
}

/* ---- The data ---- */

static void change_details(EgSpecimen *specimen)
{
    g_autoptr(EgSpecimen) other = eg_specimen_new(
        specimen->world, RECIPE(.holder = EG_HOLDER_KOFI, .groups = EG_FILE_BIT(EG_FILE_DG11)));
    eg_forger_set(specimen->document, EG_FILE_DG11, file_of(other, EG_FILE_DG11));
}

static void swap_hash_list(EgSpecimen *specimen)
{
    EgSpan genuine = hash_of(file_of(specimen, EG_FILE_DG2));
    eg_mishap_swap_face(specimen);
    patch(specimen, EG_FILE_SOD, genuine, hash_of(file_of(specimen, EG_FILE_DG2)));
}

static void swap_hash_list_and_digest(EgSpecimen *specimen)
{
    EgSpan genuine = eg_test_keep(eg_security_object_build(specimen->document, EG_HASH_SHA256, 1));
    swap_hash_list(specimen);
    EgSpan forged = eg_test_keep(eg_security_object_build(specimen->document, EG_HASH_SHA256, 1));
    patch(specimen, EG_FILE_SOD, hash_of(genuine), hash_of(forged));
}

static void uncover_face(EgSpecimen *specimen)
{
    eg_document_set_file(specimen->document, EG_FILE_DG2, NULL);
    eg_specimen_sign(specimen, NULL);
    eg_mishap_swap_face(specimen);
}

static void list_face_twice(EgSpecimen *specimen)
{
    patch(specimen, EG_FILE_SOD, EG_BYTES(2, 1, 11, 4, 32), EG_BYTES(2, 1, 2, 4, 32));
}

static void change_page(EgSpecimen *specimen)
{
    EgSpan genuine = file_of(specimen, EG_FILE_DG1);
    eg_mishap_change_name(specimen);
    eg_forger_set(specimen->document, EG_FILE_DG1, genuine);
}

/* The chip of another passport, made to open with this page's key. */
static void insert_other_chip(EgSpecimen *specimen)
{
    g_autoptr(EgSpecimen) other =
        eg_specimen_new(specimen->world, RECIPE(.holder = EG_HOLDER_KOFI));
    g_free(specimen->mrz);
    specimen->mrz = g_steal_pointer(&other->mrz);
}

/* ---- The signature ---- */

typedef struct {
    EgSigner base;
    EgSpan signature;
} Parrot;

static GBytes *repeat(EgSigner *signer, G_GNUC_UNUSED EgSignatureAlgorithm algorithm,
                      G_GNUC_UNUSED EgSpan message, G_GNUC_UNUSED GError **error)
{
    return eg_bytes_new(((Parrot *)signer)->signature);
}

static void sign_with_bytes(EgSpecimen *specimen, EgScheme scheme, EgSpan signature)
{
    Parrot parrot = {{.sign = repeat}, signature};
    eg_mishap_swap_face(specimen);
    eg_forger_sign_sod(specimen->document, specimen->signer,
                       (EgSigning){&parrot.base, .algorithm = {scheme, .hash = EG_HASH_SHA256}});
}

static void zero_signature(EgSpecimen *specimen)
{
    sign_with_bytes(specimen, EG_SCHEME_ECDSA_DER, EG_BYTES(0x30, 6, 2, 1, 0, 2, 1, 0));
}

static void zero_plain_signature(EgSpecimen *specimen)
{
    static const uint8_t zeros[64];
    sign_with_bytes(specimen, EG_SCHEME_ECDSA_PLAIN, EG_SPAN_OF(zeros));
}

static void empty_signature(EgSpecimen *specimen)
{
    sign_with_bytes(specimen, EG_SCHEME_ECDSA_DER, EG_NO_BYTES);
}

static void other_key_under_genuine_certificate(EgSpecimen *specimen)
{
    eg_forger_sign_sod(specimen->document, eg_test_issue(NULL, SIGNER),
                       (EgSigning){.certificate = eg_test_der(specimen->signer)});
}

static void unknown_signature_algorithm(EgSpecimen *specimen)
{
    EgSpan known = eg_test_join(eg_test_oid("1.2.840.10045.4.3.2"), EG_BYTES(EG_TAG_OCTET_STRING));
    EgSpan other = eg_test_join(eg_test_oid("1.2.840.10045.4.3.9"), EG_BYTES(EG_TAG_OCTET_STRING));
    patch(specimen, EG_FILE_SOD, known, other);
}

static void relabel_other_object(EgSpecimen *specimen)
{
    EgSpan object = eg_test_keep(eg_security_object_build(specimen->document, EG_HASH_SHA256, 1));
    EgSpan list = eg_forger_sign(specimen->signer, EG_OID_MASTER_LIST, object, (EgSigning){0});
    EgSpan sod = eg_test_replace(list, eg_test_oid(EG_OID_MASTER_LIST),
                                 eg_test_oid(EG_OID_LDS_SECURITY_OBJECT));
    eg_document_set_file(specimen->document, EG_FILE_SOD, eg_file_wrap(EG_FILE_SOD, sod));
}

/* ---- The signer ---- */

static void enclose_csca(EgSpecimen *specimen)
{
    sign_and_enclose(specimen, eg_test_issue(NULL, .common_name = "Enclosed Specimen CSCA"));
}

static EgSpan key_id_of(const EgPkiIdentity *identity)
{
    const ASN1_OCTET_STRING *id = X509_get0_subject_key_id(identity->certificate);
    return (EgSpan){ASN1_STRING_get0_data(id), (size_t)ASN1_STRING_length(id)};
}

static void imitate_csca(EgSpecimen *specimen)
{
    sign_and_enclose(specimen, eg_test_issue(NULL, .key_id = key_id_of(utopia(specimen))));
}

static void imitate_name_only(EgSpecimen *specimen)
{
    sign_and_enclose(specimen, eg_test_issue(NULL, .without_key_ids = true));
}

/* CVE-2020-0601: the trusted point, on a curve in which the forger knows its private key. */
static void csca_with_other_generator(EgSpecimen *specimen)
{
    g_autoptr(EVP_PKEY) key = eg_forger_key_with_other_generator(utopia(specimen)->key);
    sign_and_enclose(specimen, eg_test_issue(NULL, .key = key));
}

/* egate's own signer refuses such a key. */
typedef struct {
    EgSigner base;
    EVP_PKEY *key;
} Careless;

static GBytes *sign_with_any_key(EgSigner *signer, EgSignatureAlgorithm algorithm, EgSpan message,
                                 G_GNUC_UNUSED GError **error)
{
    uint8_t signature[80];
    size_t size = sizeof signature;
    g_autoptr(EVP_MD_CTX) context = EVP_MD_CTX_new();
    g_assert_true(EVP_DigestSignInit(context, NULL, eg_hash_md(algorithm.hash), NULL,
                                     ((Careless *)signer)->key) == 1 &&
                  EVP_DigestSign(context, signature, &size, message.data, message.size) == 1);
    return g_bytes_new(signature, size);
}

static void signer_with_other_generator(EgSpecimen *specimen)
{
    g_autoptr(EVP_PKEY) key = eg_forger_key_with_other_generator(specimen->signer->key);
    Careless careless = {{.sign = sign_with_any_key}, key};
    eg_forger_sign_sod(specimen->document, eg_test_issue(utopia(specimen), SIGNER, .key = key),
                       (EgSigning){.signer = &careless.base});
}

static void foreign_signer(EgSpecimen *specimen)
{
    sign(specimen, eg_test_issue(eg_forger_csca(specimen, &eg_lemuria), SIGNER));
}

static void foreign_csca(EgSpecimen *specimen)
{
    sign(specimen,
         eg_test_issue(eg_forger_csca(specimen, &eg_lemuria), SIGNER, .state = &eg_utopia));
}

static void signer_as_ca(EgSpecimen *specimen)
{
    sign_and_enclose(specimen, specimen->signer);
}

static void signer_as_hidden_ca(EgSpecimen *specimen)
{
    sign(specimen, eg_test_issue(specimen->signer, SIGNER));
}

static void intermediate_ca(EgSpecimen *specimen)
{
    sign_and_enclose(specimen, eg_test_issue(utopia(specimen), .common_name = "Specimen Link"));
}

static void self_signed(EgSpecimen *specimen)
{
    sign(specimen, eg_test_issue(NULL, SIGNER));
}

static void csca_signs(EgSpecimen *specimen)
{
    sign(specimen, utopia(specimen));
}

#define SIGNED_UNDER_UTOPIA(name, ...)                                                             \
    static void name(EgSpecimen *specimen)                                                         \
    {                                                                                              \
        sign(specimen, eg_test_issue(utopia(specimen), __VA_ARGS__));                              \
    }

SIGNED_UNDER_UTOPIA(stamp_signer, .role = EG_PKI_TRAVEL_SIGNER)
SIGNED_UNDER_UTOPIA(visa_signer, .role = EG_PKI_VISA_SIGNER)
SIGNED_UNDER_UTOPIA(master_list_signer, .role = EG_PKI_MASTER_LIST_SIGNER)
SIGNED_UNDER_UTOPIA(deviation_list_signer, .role = EG_PKI_DEVIATION_LIST_SIGNER)
SIGNED_UNDER_UTOPIA(web_server, SIGNER, .extended_key_usage = "serverAuth")
SIGNED_UNDER_UTOPIA(encryption_key, SIGNER, .key_usage = "critical,keyAgreement")
SIGNED_UNDER_UTOPIA(unknown_extension, SIGNER, .unknown_critical_extension = true)
SIGNED_UNDER_UTOPIA(card_signer, SIGNER, .document_types = "ID,AR")
SIGNED_UNDER_UTOPIA(expired_signer, SIGNER, .not_after = eg_test_now() - EG_DAY)
SIGNED_UNDER_UTOPIA(future_signer, SIGNER, .not_before = eg_test_now() + EG_DAY)
SIGNED_UNDER_UTOPIA(old_profile, SIGNER, .key_usage = "", .document_types = "")

static void revoke_csca(EgSpecimen *specimen)
{
    eg_world_revoke(specimen->world, utopia(specimen));
}

static const EgTestForgery forgeries[] = {
    {"genuine-old-profile", PLAIN, old_profile, BOTH(SIGNER_CHAIN, PASSED, "")},

    {"changed-name", PLAIN, eg_mishap_change_name, BOTH(DG_HASHES, FAILED, "DG1")},
    {"changed-face", PLAIN, eg_mishap_swap_face, BOTH(DG_HASHES, FAILED, "DG2")},
    {"changed-details", PLAIN, change_details, BOTH(DG_HASHES, FAILED, "DG11")},
    {"swapped-hash-list", PLAIN, swap_hash_list,
     BOTH(SOD_SIGNATURE, FAILED, "not what was signed")},
    {"swapped-hash-list-and-digest", PLAIN, swap_hash_list_and_digest,
     BOTH(SOD_SIGNATURE, FAILED, "is wrong")},
    {"uncovered-face", PLAIN, uncover_face, BOTH(DG_HASHES, FAILED, "not cover DG2")},
    {"face-listed-twice", PLAIN, list_face_twice, BOTH(SOD_SIGNATURE, FAILED, "twice")},
    {"changed-page", PLAIN, change_page, BOTH(MRZ_MATCH, FAILED, "name")},
    {"other-chip-Q16", RECIPE(.unprotected = true), insert_other_chip,
     BOTH(MRZ_MATCH, FAILED, "number")},
    {"expired-document", RECIPE(.expires_in = -1), NULL, BOTH(DOCUMENT_EXPIRY, FAILED, "")},

    {"zero-signature", PLAIN, zero_signature, BOTH(SOD_SIGNATURE, FAILED, "is wrong")},
    {"zero-plain-signature", PLAIN, zero_plain_signature, BOTH(SOD_SIGNATURE, FAILED, "is wrong")},
    {"empty-signature", PLAIN, empty_signature, BOTH(SOD_SIGNATURE, FAILED, "is wrong")},
    {"other-key", PLAIN, other_key_under_genuine_certificate,
     BOTH(SOD_SIGNATURE, FAILED, "is wrong")},
    {"unknown-algorithm", PLAIN, unknown_signature_algorithm,
     BOTH(SOD_SIGNATURE, UNDETERMINED, "algorithm")},
    {"relabelled-object", PLAIN, relabel_other_object, BOTH(SOD_SIGNATURE, FAILED, "another kind")},

    {"enclosed-csca", PLAIN, enclose_csca, BOTH(SIGNER_CHAIN, UNDETERMINED, "Issuer unknown")},
    {"look-alike-csca", PLAIN, imitate_csca, BOTH(SIGNER_CHAIN, FAILED, "did not sign")},
    {"look-alike-name", PLAIN, imitate_name_only, BOTH(SIGNER_CHAIN, UNDETERMINED, "unknown")},
    {"csca-generator-Q45", PLAIN, csca_with_other_generator,
     BOTH(SIGNER_CHAIN, FAILED, "did not sign")},
    {"signer-generator-Q45", PLAIN, signer_with_other_generator,
     BOTH(SOD_SIGNATURE, FAILED, "curve")},
    {"foreign-signer-Q48", PLAIN, foreign_signer, BOTH(ISSUER_MATCH, FAILED, "signer of XL")},
    {"foreign-csca-Q48", PLAIN, foreign_csca, BOTH(ISSUER_MATCH, FAILED, "CSCA is of XL")},
    {"signer-as-ca", PLAIN, signer_as_ca, BOTH(SIGNER_CHAIN, FAILED, "is no CSCA")},
    {"signer-as-hidden-ca", PLAIN, signer_as_hidden_ca,
     BOTH(SIGNER_CHAIN, UNDETERMINED, "unknown")},
    {"link-as-intermediate", PLAIN, intermediate_ca, BOTH(SIGNER_CHAIN, UNDETERMINED, "unknown")},
    {"self-signed-signer", PLAIN, self_signed, BOTH(SIGNER_CHAIN, FAILED, "is no CSCA")},
    {"csca-signs", PLAIN, csca_signs, BOTH(SIGNER_CHAIN, FAILED, "authority")},
    {"stamp-signer", PLAIN, stamp_signer, BOTH(SIGNER_CHAIN, FAILED, "usage")},
    {"visa-signer", PLAIN, visa_signer, BOTH(SIGNER_CHAIN, FAILED, "usage")},
    {"master-list-signer", PLAIN, master_list_signer, BOTH(SIGNER_CHAIN, FAILED, "usage")},
    {"deviation-list-signer", PLAIN, deviation_list_signer, BOTH(SIGNER_CHAIN, FAILED, "usage")},
    {"web-server", PLAIN, web_server, BOTH(SIGNER_CHAIN, FAILED, "usage")},
    {"encryption-key", PLAIN, encryption_key, BOTH(SIGNER_CHAIN, FAILED, "usage")},
    {"unknown-extension", PLAIN, unknown_extension, BOTH(SIGNER_CHAIN, FAILED, "critical")},
    {"card-signer", PLAIN, card_signer, BOTH(ISSUER_MATCH, FAILED, "code P")},
    {"expired-signer", PLAIN, expired_signer, BOTH(SIGNER_VALIDITY, FAILED, "expired")},
    {"future-signer", PLAIN, future_signer, BOTH(SIGNER_VALIDITY, FAILED, "clock")},
    {"revoked-signer", PLAIN, eg_mishap_revoke_signer, BOTH(SIGNER_REVOCATION, FAILED, "signer")},
    {"revoked-csca", PLAIN, revoke_csca, BOTH(SIGNER_REVOCATION, FAILED, "CSCA")},
};

/* Every byte of the part in turn, each by another mask. */
static void sweep(EgDocument *document, EgFile file, EgSpan part, EgTrust *trust)
{
    EgSpan genuine = eg_test_join(eg_document_file(document, file));
    const uint8_t *start = memmem(genuine.data, genuine.size, part.data, part.size);
    g_assert_true(start && part.size > 0);
    for (size_t i = 0; i < part.size; i++) {
        uint8_t *changed = g_memdup2(genuine.data, genuine.size);
        uint8_t mask = (uint8_t)g_test_rand_int_range(1, 256);
        changed[(size_t)(start - genuine.data) + i] ^= mask;
        eg_document_set_file(document, file, g_bytes_new_take(changed, genuine.size));
        g_autoptr(EgFindings) findings =
            eg_verify(&(EgVerifyInput){document, .trust = trust, .at = eg_test_now()});
        if (findings->verdict == EG_VERDICT_VALID)
            g_error("valid with byte %zu of %s changed by %02X", i, eg_test_to_hex(part), mask);
    }
    eg_forger_set(document, file, genuine);
    eg_assert_valid(eg_test_verify(document, (EgVerifyInput){.trust = trust}));
}

static void test_one_byte(void)
{
    const EgPkiIdentity *csca = eg_test_issue(NULL, .role = EG_PKI_CSCA);
    EgTrust *trust = eg_test_trust(NULL, EG_PATHS(eg_test_new_file("csca", eg_test_der(csca))));
    EgDocument *document = eg_test_passport(eg_test_issue(csca, SIGNER));
    g_auto(EgSod) sod = {0};
    g_assert_true(
        eg_sod_parse(eg_test_join(eg_document_file(document, EG_FILE_SOD)), &sod, NULL, NULL));
    sweep(document, EG_FILE_DG1, eg_test_join(eg_document_file(document, EG_FILE_DG1)), trust);
    sweep(document, EG_FILE_SOD, sod.signed_data.signers[0].attributes, trust);
    sweep(document, EG_FILE_SOD, eg_span(sod.signed_data.content), trust);
    sweep(document, EG_FILE_SOD, sod.signed_data.signers[0].signature, trust);
    EgCursor certificate;
    EgTlv signed_part;
    g_assert_true(
        eg_tlv_find(sod.signed_data.certificates[0], EG_TAG_SEQUENCE, &certificate.rest) &&
        eg_tlv_read(&certificate, &signed_part));
    sweep(document, EG_FILE_SOD, signed_part.whole, trust);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    eg_test_add_forgeries("/forgeries", forgeries, G_N_ELEMENTS(forgeries));
    g_test_add_func("/forgeries/any-one-byte", test_one_byte);
    return eg_test_run();
}
