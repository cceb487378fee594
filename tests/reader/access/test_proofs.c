/* Chip, Active and Terminal Authentication against recordings and published examples. */
#include "reader/access/active_auth.h"
#include "reader/access/chip_auth.h"
#include "reader/access/terminal_auth.h"
#include "reader/crypto/key.h"
#include "reader/crypto/number.h"
#include "reader/iso7816/select.h"
#include "reader/iso7816/tlv.h"
#include "reader/lds/files.h"
#include "tests/rigs/replay.h"

#include <openssl/core_names.h>
#include <string.h>

#define hex eg_test_json_hex

static void test_chip_auth_with_real_chips(void)
{
    if (!eg_test_has_shared())
        return;
    JsonArray *cases = json_object_get_array_member(eg_test_vectors("ca-real-chips"), "cases");
    EG_TEST_EACH (vectors, cases) {
        const char *issuer = json_object_get_string_member(vectors, "issuer");
        EgSecurityInfos infos;
        EgCaChoice choice;
        g_assert_true(
            eg_security_infos_parse_file(EG_FILE_DG14, hex(vectors, "dg14"), &infos, NULL, NULL));
        g_assert_true(eg_chip_auth_choose(&infos, &choice));
        g_assert_cmpint(choice.guessed, ==, strcmp(issuer, "France") == 0);
        if (strcmp(issuer, "Malaysia") == 0) /* recorded in the form that egate tries second */
            choice.form = EG_CA_BY_GENERAL;

        g_autoptr(EgTestReplay) replay = eg_test_replay_new();
        eg_card_protect(replay->card,
                        eg_test_session(json_object_get_object_member(vectors, "session_before")));
        eg_test_replay_add_all(replay, json_object_get_array_member(vectors, "apdus"));
        eg_test_replay_add_all(replay, json_object_get_array_member(vectors, "apdus_after"));
        GBytes *own = eg_chip_auth_run(replay->card, &choice,
                                       EG_TEST_SCRIPT(hex(vectors, "terminal_private")), NULL);
        eg_assert_bytes(eg_test_keep(own), hex(vectors, "comp_terminal_public"));
        g_assert_false(eg_card_keys_confirmed(replay->card));
        g_assert_true(eg_select_file(replay->card, 0x010E, NULL));
        g_assert_true(eg_card_keys_confirmed(replay->card));
    }
}

static void test_bsi(const void *name)
{
    if (!eg_test_has_shared())
        return;
    JsonObject *file = eg_test_vectors(name);
    JsonObject *ca = json_object_get_object_member(file, "chip_authentication");
    JsonObject *ta = json_object_get_object_member(file, "terminal_authentication");
    JsonObject *pace = json_object_get_object_member(file, "pace");
    g_autoptr(EgGroup) group =
        eg_group_standard((unsigned)json_object_get_int_member(pace, "parameter_id"));
    EgSpan secret = eg_test_keep(
        eg_group_agree(group, hex(ca, "terminal_private"), hex(ca, "chip_static_public"), NULL));
    eg_assert_bytes(secret, hex(ca, "shared_secret"));
    eg_assert_bytes(eg_test_keep(eg_kdf(EG_CIPHER_AES128, secret, EG_KDF_MAC)),
                    hex(ca, "version1_ks_mac_derived"));

    EgSpan own = eg_test_keep(eg_group_public_key(group, hex(ca, "terminal_private")));
    EgSpan message = eg_test_keep(eg_terminal_auth_message(
        hex(ta, "id_ic"), hex(ta, "r_ic"), eg_test_keep(eg_group_compress(group, own))));
    eg_assert_bytes(message, hex(ta, "signed_message"));
    g_autoptr(EgCvc) terminal =
        eg_cvc_parse(hex(json_object_get_object_member(ta, "terminal"), "certificate"), NULL);
    g_autoptr(EVP_PKEY) key = eg_key_from_private(hex(ta, "terminal_private_key_der"), NULL);
    g_assert_true(eg_signature_verify(key, terminal->algorithm, message, hex(ta, "signature")));
}

/* The example is of version 2, whose first four commands are those of version 1. */
static void test_certificate_commands(void)
{
    if (!eg_test_has_shared())
        return;
    JsonObject *file = eg_test_vectors("eac-bsi-ecdh");
    JsonObject *ta = json_object_get_object_member(file, "terminal_authentication");
    g_autoptr(GPtrArray) chain = g_ptr_array_new_with_free_func((GDestroyNotify)eg_cvc_unref);
    g_ptr_array_add(
        chain, eg_cvc_parse(hex(json_object_get_object_member(ta, "dv"), "certificate"), NULL));
    g_ptr_array_add(
        chain,
        eg_cvc_parse(hex(json_object_get_object_member(ta, "terminal"), "certificate"), NULL));
    g_autoptr(EgTestReplay) replay = eg_test_replay_new();
    JsonArray *apdus = json_object_get_array_member(
        json_object_get_object_member(file, "secure_messaging"), "apdus");
    EG_TEST_EACH (apdu, apdus)
        if (apdu_index < 4)
            eg_test_replay_add(replay, hex(apdu, "plain_command"), hex(apdu, "plain_response"));
    eg_test_replay_add(replay, eg_test_hex("002281A40F830D44455445535441544445303139"),
                       eg_test_hex("6A88"));
    g_autoptr(GError) error = NULL;
    g_assert_false(
        eg_terminal_auth_run(replay->card, &(EgTerminalAuthSetup){.chain = chain}, &error));
    eg_assert_contains(error->message, "DETESTATDE019");
}

static EVP_PKEY *key_of(JsonObject *vectors)
{
    EgSpan spki = EG_NO_BYTES;
    g_assert_true(eg_file_unwrap(EG_FILE_DG15, hex(vectors, "dg15"), &spki, NULL));
    return eg_key_from_spki(spki, NULL);
}

static void check_signature(EVP_PKEY *key, EgHash hash, JsonObject *vectors)
{
    EgSpan challenge = hex(vectors, "rnd_ifd");
    EgSpan signature = hex(vectors, "signature");
    EgSpan zeros = eg_test_keep(eg_bytes_take(g_malloc0(signature.size), signature.size));
    g_assert_cmpint(eg_active_auth_check(key, hash, challenge, signature), ==, EG_PROOF_GIVEN);
    g_assert_cmpint(eg_active_auth_check(key, hash, eg_span_text("replayed"), signature), ==,
                    EG_PROOF_WRONG);
    g_assert_cmpint(eg_active_auth_check(key, hash, challenge, zeros), ==, EG_PROOF_WRONG);
    g_assert_cmpint(eg_active_auth_check(key, hash, challenge, eg_span_slice(signature, 0, 40)), ==,
                    EG_PROOF_INCONCLUSIVE);
    g_assert_cmpint(eg_active_auth_check(key, hash, challenge, EG_NO_BYTES), ==,
                    EG_PROOF_INCONCLUSIVE);
}

static void test_active_auth_with_real_chips(void)
{
    if (!eg_test_has_shared())
        return;
    JsonArray *cases = json_object_get_array_member(eg_test_vectors("aa-real-chips"), "cases");
    EG_TEST_EACH (vectors, cases) {
        g_autoptr(EVP_PKEY) key = key_of(vectors);
        check_signature(key, EG_HASH_NONE, vectors);

        g_autoptr(BIGNUM) other =
            eg_number_new(eg_test_keep(eg_key_number(key, OSSL_PKEY_PARAM_RSA_N)));
        g_autoptr(BIGNUM) signature = eg_number_new(hex(vectors, "signature"));
        g_assert_true(BN_sub(other, other, signature));
        g_assert_cmpint(eg_active_auth_check(key, EG_HASH_NONE, hex(vectors, "rnd_ifd"),
                                             eg_test_keep(eg_number_bytes(other, 0))),
                        ==, EG_PROOF_GIVEN);
        if (!json_object_has_member(vectors, "apdus"))
            continue;
        g_autoptr(EgTestReplay) replay = eg_test_replay_new();
        eg_card_protect(replay->card,
                        eg_test_session(json_object_get_object_member(vectors, "session")));
        eg_test_replay_add_all(replay, json_object_get_array_member(vectors, "apdus"));
        EgProofOutcome outcome = EG_PROOF_UNTRIED;
        g_assert_true(eg_active_auth_run(replay->card, key, EG_HASH_NONE,
                                         EG_TEST_SCRIPT(hex(vectors, "rnd_ifd")), &outcome, NULL));
        g_assert_cmpint(outcome, ==, EG_PROOF_GIVEN);
    }
}

static void test_representative(void)
{
    if (!eg_test_has_shared())
        return;
    JsonObject *vectors = eg_test_vectors("aa-rsa-icao");
    eg_assert_bytes(eg_test_keep(eg_active_auth_representative(EG_HASH_SHA1, hex(vectors, "m1"),
                                                               hex(vectors, "rnd_ifd"))),
                    hex(vectors, "message_representative"));
}

static void test_active_auth_with_ecdsa(void)
{
    if (!eg_test_has_shared())
        return;
    JsonArray *cases =
        json_object_get_array_member(eg_test_vectors("constructed"), "active_authentication_ecdsa");
    EG_TEST_EACH (vectors, cases) {
        EgSecurityInfos infos;
        EgSpan set =
            eg_test_keep(eg_tlv_new(EG_TAG_SET, hex(vectors, "active_authentication_info")));
        g_assert_true(eg_security_infos_parse(set, &infos, NULL, NULL));
        g_autoptr(EVP_PKEY) key = key_of(vectors);
        check_signature(key, infos.items[0].hash, vectors);
        check_signature(key, EG_HASH_NONE, vectors);
        g_assert_cmpint(eg_active_auth_check(key, EG_HASH_SHA224, hex(vectors, "rnd_ifd"),
                                             hex(vectors, "signature")),
                        ==, EG_PROOF_WRONG);
    }
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/vectors/ca-real-chips", test_chip_auth_with_real_chips);
    g_test_add_data_func("/vectors/eac-bsi-ecdh/ca-and-ta", "eac-bsi-ecdh", test_bsi);
    g_test_add_data_func("/vectors/eac-bsi-dh/ca-and-ta", "eac-bsi-dh", test_bsi);
    g_test_add_func("/vectors/eac-bsi-ecdh/certificate-commands", test_certificate_commands);
    g_test_add_func("/vectors/aa-real-chips", test_active_auth_with_real_chips);
    g_test_add_func("/vectors/aa-rsa-icao", test_representative);
    g_test_add_func("/vectors/constructed/aa-ecdsa", test_active_auth_with_ecdsa);
    return eg_test_run();
}
