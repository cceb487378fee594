/* Points, numbers, parameters and keys that a home-made chip might send. */
#include "reader/crypto/cipher.h"
#include "reader/crypto/group.h"
#include "reader/crypto/key.h"
#include "reader/crypto/signature.h"
#include "reader/iso7816/oid.h"
#include "tests/support/support.h"

#include <openssl/core_names.h>
#include <string.h>

static EgSpan flipped(EgSpan bytes, size_t at)
{
    g_auto(EgBuffer) copy = {0};
    eg_buffer_put(&copy, bytes);
    copy.data[at] ^= 1;
    return eg_test_keep(eg_buffer_finish(&copy));
}

static EgSpan filled(uint8_t value, size_t size)
{
    g_auto(EgBuffer) bytes = {0};
    memset(eg_buffer_grow(&bytes, size), value, size);
    return eg_test_keep(eg_buffer_finish(&bytes));
}

static void assert_no_member(const EgGroup *group, EgSpan element)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(eg_group_agree(group, EG_BYTES(5), element, &error));
    eg_assert_error(error, EG_ERROR_CRYPTO);
}

static void test_elements(void)
{
    unsigned groups = 0;
    for (unsigned id = 0; id < 32; id++) {
        g_autoptr(EgGroup) group = eg_group_standard(id);
        if (!group)
            continue;
        groups++;
        EgSpan good = eg_test_keep(eg_group_public_key(group, EG_BYTES(7, 7, 7)));
        eg_test_keep(eg_group_agree(group, EG_BYTES(5), good, NULL));
        assert_no_member(group, flipped(good, good.size - 1)); /* off the curve or the subgroup */
        assert_no_member(group, eg_span_slice(good, 0, good.size - 1));
        assert_no_member(group, EG_NO_BYTES);
        assert_no_member(group, EG_BYTES(0)); /* the point at infinity */
        assert_no_member(group, EG_BYTES(1));
        assert_no_member(group, filled(0xFF, good.size + 1));
    }
    g_assert_cmpuint(groups, ==, 14);
}

/* A chip that chose its mapping key so that the new generator vanishes would fix the secret. */
static void test_mapping_to_nothing(void)
{
    g_autoptr(EgGroup) group = eg_group_standard(13);
    g_auto(EgCurveParameters) curve = {0};
    eg_curve_parameters(NID_brainpoolP256r1, &curve);
    EgSpan minus_one = flipped(eg_span(curve.order), eg_span(curve.order).size - 1);
    g_assert_false(eg_group_map_generic(group, minus_one, eg_span(curve.generator), NULL));
}

static void test_every_curve_parameter_counts(void)
{
    g_auto(EgCurveParameters) curve = {0};
    eg_curve_parameters(NID_brainpoolP256r1, &curve);
    g_autoptr(EVP_PKEY) key = eg_key_generate_ec(NID_brainpoolP256r1);
    EgSpan spki = eg_test_keep(eg_key_to_spki(key));
    g_autoptr(GBytes) element = NULL;
    g_autoptr(EgGroup) group = eg_group_from_public_key(spki, &element, NULL);
    g_assert_cmpstr(eg_group_name(group), ==, "brainpoolP256r1");

    GBytes *const parts[] = {curve.prime, curve.a, curve.b, curve.generator, curve.order, element};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        EgSpan part = eg_span(parts[i]);
        const uint8_t *place = memmem(spki.data, spki.size, part.data, part.size);
        g_assert_nonnull(place);
        EgSpan changed = flipped(spki, (size_t)(place - spki.data) + part.size - 1);
        GBytes *unused = NULL;
        g_assert_null(eg_group_from_public_key(changed, &unused, NULL));
        g_assert_null(eg_key_from_spki(changed, NULL));
    }
}

/* With its own public key as the generator, the private key of any point is 1. */
static void test_other_generator(void)
{
    g_auto(EgCurveParameters) curve = {0};
    eg_curve_parameters(NID_X9_62_prime256v1, &curve);
    g_autoptr(EVP_PKEY) key = eg_key_generate_ec(NID_X9_62_prime256v1);
    EgSpan point = eg_test_keep(eg_key_point(key));
    g_auto(EgBuffer) spki = {0};
    eg_buffer_put(&spki, eg_test_keep(eg_key_to_spki(key)));
    memcpy(memmem(spki.data, spki.size, eg_span(curve.generator).data, point.size), point.data,
           point.size);
    GBytes *unused = NULL;
    g_assert_null(eg_key_from_spki(eg_buffer_span(&spki), NULL));
    g_assert_null(eg_group_from_public_key(eg_buffer_span(&spki), &unused, NULL));
}

static EgGroup *dh_group(EgSpan prime, EgSpan generator, EgSpan order)
{
    g_auto(EgBuffer) algorithm = {0};
    eg_oid_put(&algorithm, EG_TAG_OID, order.size ? "1.2.840.10046.2.1" : "1.2.840.113549.1.3.1");
    size_t numbers = algorithm.size;
    eg_tlv_put(&algorithm, EG_TAG_INTEGER, prime);
    eg_tlv_put(&algorithm, EG_TAG_INTEGER, generator);
    if (order.size)
        eg_tlv_put(&algorithm, EG_TAG_INTEGER, order);
    eg_tlv_wrap(&algorithm, numbers, EG_TAG_SEQUENCE);
    return eg_group_from_algorithm(eg_buffer_span(&algorithm), NULL);
}

static void test_stated_dh_parameters(void)
{
    EgSpan odd = filled(0x7F, 160);
    g_autoptr(EgGroup) made_up = dh_group(odd, EG_BYTES(2), EG_NO_BYTES);
    g_assert_false(eg_group_is_known(made_up));
    assert_no_member(made_up, flipped(odd, odd.size - 1)); /* p - 1 */

    g_assert_null(dh_group(filled(0x7F, 64), EG_BYTES(2), EG_NO_BYTES));
    g_assert_null(dh_group(filled(0x7F, 1024), EG_BYTES(2), EG_NO_BYTES));
    g_assert_null(dh_group(filled(0x7E, 160), EG_BYTES(2), EG_NO_BYTES));
    g_assert_null(dh_group(odd, EG_BYTES(1), EG_NO_BYTES));
    g_assert_null(dh_group(odd, EG_BYTES(2), EG_BYTES(3)));
    g_assert_null(dh_group(odd, EG_BYTES(2), filled(0x7F, 32))); /* not the generator's order */
}

static void test_weak_rsa_keys(void)
{
    g_autoptr(EVP_PKEY) key = eg_key_generate_rsa(1024);
    EgSpan modulus = eg_test_keep(eg_key_number(key, OSSL_PKEY_PARAM_RSA_N));
    g_autoptr(EVP_PKEY) sound = eg_key_from_modulus(modulus, EG_BYTES(3), NULL);
    g_assert_nonnull(sound);
    g_assert_null(eg_key_from_modulus(modulus, EG_BYTES(1), NULL));
    g_assert_null(eg_key_from_modulus(modulus, EG_BYTES(4), NULL));
    g_assert_null(eg_key_from_modulus(eg_span_from(modulus, 64), EG_BYTES(3), NULL));
    g_assert_null(eg_key_from_modulus(filled(0xFF, 1025), EG_BYTES(3), NULL));
    g_assert_null(eg_key_from_private(modulus, NULL));
}

static void test_signatures(void)
{
    g_autoptr(EVP_PKEY) rsa = eg_key_generate_rsa(1024);
    g_autoptr(EVP_PKEY) ec = eg_key_generate_ec(NID_X9_62_prime256v1);
    EgSpan message = eg_span_text("message");
    for (EgScheme scheme = EG_SCHEME_RSA_PKCS1; scheme <= EG_SCHEME_ECDSA_PLAIN; scheme++) {
        EVP_PKEY *key = scheme <= EG_SCHEME_RSA_PSS ? rsa : ec;
        EgSignatureAlgorithm algorithm = {.scheme = scheme, .hash = EG_HASH_SHA256};
        EgSpan signature = eg_test_keep(eg_signature_make(key, algorithm, message, NULL));
        for (EgScheme other = EG_SCHEME_RSA_PKCS1; other <= EG_SCHEME_DSA; other++)
            g_assert_cmpint(
                eg_signature_verify(key,
                                    (EgSignatureAlgorithm){.scheme = other, .hash = EG_HASH_SHA256},
                                    message, signature),
                ==, other == scheme);
        g_assert_false(eg_signature_verify(key, algorithm, flipped(message, 0), signature));
        g_assert_false(eg_signature_verify(key, algorithm, message, filled(0, signature.size)));
        g_assert_false(eg_signature_verify(key, algorithm, message, EG_NO_BYTES));
        g_assert_false(eg_signature_verify(key == rsa ? ec : rsa, algorithm, message, signature));
        g_assert_null(eg_signature_make(key == rsa ? ec : rsa, algorithm, message, NULL));
    }
}

static void test_padding(void)
{
    EgSpan plain;
    g_assert_true(eg_unpad(eg_test_hex("8000800000000000"), &plain));
    eg_assert_bytes(plain, eg_test_hex("8000"));
    g_assert_false(eg_unpad(eg_test_hex("0000000000000000"), &plain));
    g_assert_false(eg_unpad(eg_test_hex("0102038000000001"), &plain));
    g_assert_false(eg_unpad(EG_NO_BYTES, &plain));
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/crypto/elements", test_elements);
    g_test_add_func("/crypto/mapping-to-nothing", test_mapping_to_nothing);
    g_test_add_func("/crypto/every-curve-parameter-counts", test_every_curve_parameter_counts);
    g_test_add_func("/crypto/other-generator", test_other_generator);
    g_test_add_func("/crypto/stated-dh-parameters", test_stated_dh_parameters);
    g_test_add_func("/crypto/weak-rsa-keys", test_weak_rsa_keys);
    g_test_add_func("/crypto/signatures", test_signatures);
    g_test_add_func("/crypto/padding", test_padding);
    return eg_test_run();
}
