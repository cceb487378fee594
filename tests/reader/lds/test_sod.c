#include "app/specimen/pki.h"
#include "reader/crypto/key.h"
#include "reader/lds/sod.h"
#include "tests/rigs/values.h"

#include <openssl/cms.h>

static const EgTime at = 1773489600;
static EgPkiIdentity *identity;
static EgSigning signing;
static EgDocument *document;

static EgSpan sod_around(const char *type, EgSpan object)
{
    return eg_test_object(0x77, eg_test_keep(eg_signed_data_build(type, object, &signing, NULL)));
}

static const char *refusal(EgSpan file)
{
    g_autoptr(GError) error = NULL;
    g_auto(EgSod) sod = {0};
    g_assert_false(eg_sod_parse(file, &sod, NULL, &error));
    g_assert_cmpuint(sod.groups, ==, 0);
    return eg_test_text("%s", error->message);
}

static void test_versions(void)
{
    for (uint32_t version = 0; version <= 1; version++) {
        EgSpan object = eg_test_keep(eg_security_object_build(document, EG_HASH_SHA384, version));
        g_auto(EgSod) sod = {0};
        g_assert_true(
            eg_sod_parse(sod_around(EG_OID_LDS_SECURITY_OBJECT, object), &sod, NULL, NULL));
        g_assert_cmpuint(sod.version, ==, version);
        g_assert_cmpstr(sod.lds_version, ==, version ? "1.8" : "");
        g_assert_cmpuint(sod.groups, ==, EG_FILE_BIT(EG_FILE_DG1) | EG_FILE_BIT(EG_FILE_DG16));
        eg_assert_bytes(sod.hashes[EG_FILE_DG16],
                        eg_test_keep(eg_hash(EG_HASH_SHA384, EG_BYTES(16))));
    }
}

static void check_with_openssl(const EgSigning *how)
{
    EgSpan der =
        eg_test_keep(eg_signed_data_build(EG_OID_CARD_SECURITY, EG_BYTES(0x31, 0), how, NULL));
    g_auto(EgSignedData) data = {0};
    g_assert_true(eg_signed_data_parse(der, &data, NULL));
    g_assert_cmpint(data.signers[0].algorithm.scheme, ==, how->algorithm.scheme);
    g_assert_cmpuint(data.signers[0].algorithm.salt_size, ==, how->algorithm.salt_size);
    g_assert_cmpint(data.signers[0].signing_time, ==, how->time);

    CMS_ContentInfo *cms = d2i_CMS_ContentInfo(NULL, &der.data, (long)der.size);
    g_assert_cmpint(CMS_verify(cms, NULL, NULL, NULL, NULL, CMS_NO_SIGNER_CERT_VERIFY), ==, 1);
    CMS_ContentInfo_free(cms);
}

static void test_openssl_agrees(void)
{
    g_autoptr(EVP_PKEY) key = eg_key_generate_rsa(1024);
    g_autoptr(EgPkiIdentity) rsa = eg_pki_issue(NULL, &(EgPkiProfile){.key = key}, at);
    g_autoptr(EgSigner) signer = eg_signer_new(key);
    EgSigning how = {.signer = signer, .certificate = eg_test_keep(eg_pki_certificate(rsa))};
    check_with_openssl(&signing);
    for (EgHash hash = EG_HASH_SHA1; hash <= EG_HASH_SHA512; hash++) {
        how.algorithm = (EgSignatureAlgorithm){.scheme = EG_SCHEME_RSA_PKCS1, .hash = hash};
        how.time = 0;
        check_with_openssl(&how);
        how.algorithm = (EgSignatureAlgorithm){EG_SCHEME_RSA_PSS, hash, EG_HASH_SHA256, 17};
        how.time = 2 * at; /* after 2049 */
        check_with_openssl(&how);
    }
}

static void test_content_types(void)
{
    EgSpan object = eg_test_keep(eg_security_object_build(document, EG_HASH_SHA256, 0));
    g_autoptr(EgNotes) notes = eg_notes_new();
    g_auto(EgSod) sod = {0};
    g_assert_true(eg_sod_parse(sod_around("1.3.27.1.1.1", object), &sod, notes, NULL));
    eg_assert_contains(eg_test_note_lines(notes), "1.3.27.1.1.1");
    eg_assert_contains(refusal(sod_around(EG_OID_MASTER_LIST, object)), "content type");
    eg_assert_contains(refusal(sod_around("1.3.27.1.1.1", EG_BYTES(0x31, 0))),
                       "not a security object");
}

static void test_group_twice(void)
{
    EgSpan object = eg_test_keep(eg_security_object_build(document, EG_HASH_SHA256, 0));
    object = eg_test_replace(object, EG_BYTES(2, 1, 16, 4), EG_BYTES(2, 1, 1, 4));
    eg_assert_contains(refusal(sod_around(EG_OID_LDS_SECURITY_OBJECT, object)), "DG1 twice");
}

static void test_attribute_twice(void)
{
    EgSpan file = eg_test_keep(eg_sod_build(document, &signing, NULL));
    EgSpan signing_time = eg_test_hex("2A864886F70D010905 310F 17");
    eg_assert_contains(
        refusal(eg_test_replace(file, signing_time, eg_test_hex("2A864886F70D010904 310F 04"))),
        "signer information");
}

/* The same objects with every length indefinite, and the content in two pieces. */
static EgSpan loosen(EgSpan objects, unsigned depth)
{
    EgSpan out = EG_NO_BYTES;
    EgCursor cursor = {objects};
    for (EgTlv tlv; eg_tlv_read(&cursor, &tlv);) {
        if (tlv.tag == EG_TAG_OCTET_STRING && depth == 5 && tlv.value.data[0] == EG_TAG_SEQUENCE &&
            tlv.value.size > 80)
            out = eg_test_join(out, EG_BYTES(0x24, 0x80),
                               eg_test_object(4, eg_span_slice(tlv.value, 0, 9)),
                               eg_test_object(4, eg_span_from(tlv.value, 9)), EG_BYTES(0, 0));
        else if (tlv.constructed && depth < 5)
            out = eg_test_join(out, EG_BYTES((uint8_t)tlv.tag, 0x80), loosen(tlv.value, depth + 1),
                               EG_BYTES(0, 0));
        else
            out = eg_test_join(out, tlv.whole);
    }
    return out;
}

static void test_ber(void)
{
    EgSpan object = eg_test_keep(eg_security_object_build(document, EG_HASH_SHA256, 1));
    EgSpan ber = loosen(
        eg_test_keep(eg_signed_data_build(EG_OID_LDS_SECURITY_OBJECT, object, &signing, NULL)), 0);
    g_auto(EgSod) sod = {0};
    g_assert_true(eg_sod_parse(eg_test_object(0x77, ber), &sod, NULL, NULL));
    eg_assert_bytes(eg_span(sod.signed_data.content), object);
    const EgSignerInfo *signer = &sod.signed_data.signers[0];
    g_assert_true(eg_signature_verify(
        identity->key, signer->algorithm,
        eg_test_keep(eg_signed_data_message(&sod.signed_data, signer)), signer->signature));
}

static void test_cut(void)
{
    EgSpan file = eg_test_keep(eg_sod_build(document, &signing, NULL));
    for (size_t size = 1; size < file.size; size++)
        eg_assert_contains(refusal(eg_span_slice(file, 0, size)), "cut short");
}

/* The last list of the SignedData, that of the signers, with its one entry so many times. */
static EgSpan with_signers(EgSpan content_info, unsigned count)
{
    EgSpan info, wrapper, fields = EG_NO_BYTES;
    g_assert_true(eg_tlv_find(content_info, EG_TAG_SEQUENCE, &info) &&
                  eg_tlv_find(info, 0xA0, &wrapper) &&
                  eg_tlv_find(wrapper, EG_TAG_SEQUENCE, &fields));
    EgTlv type, last = {0};
    eg_tlv_read(&(EgCursor){info}, &type);
    for (EgCursor cursor = {fields}; !eg_cursor_done(&cursor);)
        g_assert_true(eg_tlv_read(&cursor, &last));
    EgSpan signers = EG_NO_BYTES;
    while (count-- > 0)
        signers = eg_test_join(signers, last.value);
    fields = eg_test_join(eg_span_slice(fields, 0, fields.size - last.whole.size),
                          eg_test_object(EG_TAG_SET, signers));
    return eg_test_object(
        0x77, eg_test_object(EG_TAG_SEQUENCE, type.whole,
                             eg_test_object(0xA0, eg_test_object(EG_TAG_SEQUENCE, fields))));
}

static void test_limits(void)
{
    EgSigning how = signing;
    for (unsigned i = 1; i < EG_MAX_ENCLOSED_CERTIFICATES; i++)
        how.other_certificates = eg_test_join(how.other_certificates, how.certificate);
    EgSpan info = eg_span_from(eg_test_keep(eg_sod_build(document, &how, NULL)), 4);
    g_auto(EgSod) sod = {0};
    g_assert_true(eg_sod_parse(with_signers(info, EG_MAX_SIGNERS), &sod, NULL, NULL));
    eg_assert_contains(refusal(with_signers(info, EG_MAX_SIGNERS + 1)), "limit of 8 signers");
    eg_assert_contains(refusal(with_signers(info, 0)), "list of signers");
    how.other_certificates = eg_test_join(how.other_certificates, how.certificate);
    eg_assert_contains(refusal(eg_test_keep(eg_sod_build(document, &how, NULL))),
                       "limit of 16 certificates");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_autoptr(EgPkiIdentity) own = identity = eg_pki_issue(NULL, &(EgPkiProfile){0}, at);
    g_autoptr(EgSigner) signer = eg_signer_new(own->key);
    g_autoptr(EgDocument) groups = document = eg_document_new();
    eg_document_set_file(groups, EG_FILE_DG1, eg_bytes_new(EG_BYTES(1)));
    eg_document_set_file(groups, EG_FILE_DG16, eg_bytes_new(EG_BYTES(16)));
    signing = (EgSigning){.signer = signer,
                          .algorithm = {.scheme = EG_SCHEME_ECDSA_DER, .hash = EG_HASH_SHA256},
                          .certificate = eg_test_keep(eg_pki_certificate(own)),
                          .time = at};
    g_test_add_func("/sod/versions", test_versions);
    g_test_add_func("/sod/openssl-agrees", test_openssl_agrees);
    g_test_add_func("/sod/content-types", test_content_types);
    g_test_add_func("/sod/group-twice", test_group_twice);
    g_test_add_func("/sod/attribute-twice", test_attribute_twice);
    g_test_add_func("/sod/ber", test_ber);
    g_test_add_func("/sod/limits", test_limits);
    g_test_add_func("/sod/cut", test_cut);
    return eg_test_run();
}
