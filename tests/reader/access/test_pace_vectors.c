/* Both ends of PACE against Doc 9303's appendices, BSI's worked example and two real chips. */
#include "reader/access/pace.h"
#include "reader/base/file.h"
#include "reader/iso7816/tlv.h"
#include "reader/sim/chip.h"
#include "tests/rigs/replay.h"

#define hex eg_test_json_hex

typedef struct {
    EgSecurityInfos infos;
    EgPassword password;
    EgPaceSetup setup;
} Example;

static void load(JsonObject *vectors, Example *example)
{
    EgSpan set = eg_test_keep(eg_tlv_new(EG_TAG_SET, hex(vectors, "pace_info")));
    g_assert_true(eg_security_infos_parse(set, &example->infos, NULL, NULL));
    bool by_can = json_object_has_member(vectors, "can");
    example->password.kind = by_can ? EG_PASSWORD_CAN : EG_PASSWORD_MRZ;
    g_strlcpy(example->password.text,
              json_object_get_string_member_with_default(vectors,
                                                         by_can ? "can" : "mrz_information", "ANY"),
              sizeof example->password.text);
    example->setup =
        (EgPaceSetup){&example->infos, &example->infos.items[0], .password = &example->password};
}

static EgSpan first_draw(JsonObject *vectors)
{
    return hex(vectors, json_object_has_member(vectors, "terminal_nonce_t")
                            ? "terminal_nonce_t"
                            : "terminal_map_private");
}

/* Some examples have private keys as wide as the field; egate draws them below the order. */
static EgSpan scalar(JsonObject *vectors, const char *member)
{
    g_autoptr(EgGroup) group =
        eg_group_standard((unsigned)json_object_get_int_member(vectors, "parameter_id"));
    return eg_test_keep(eg_group_divide(group, hex(vectors, member), EG_BYTES(1)));
}

static void check_cam(const Example *example, const EgPaceResult *result,
                      const EgSecurityInfos *keys)
{
    EgSpan proven = EG_NO_BYTES;
    g_assert_cmpint(eg_pace_check_cam(&example->setup, result, keys, &proven), ==, EG_PROOF_GIVEN);
    EgPaceResult other = *result;
    other.cam_data = result->chip_key;
    g_assert_cmpint(eg_pace_check_cam(&example->setup, &other, keys, &proven), ==, EG_PROOF_WRONG);
}

static void test_terminal(const void *name)
{
    if (!eg_test_has_shared())
        return;
    JsonObject *vectors = eg_test_vectors(name);
    Example example;
    load(vectors, &example);
    example.setup.random = EG_TEST_SCRIPT(first_draw(vectors), scalar(vectors, "terminal_private"));
    g_autoptr(EgTestReplay) replay = eg_test_replay_new();
    eg_test_replay_add_all(replay, json_object_get_array_member(vectors, "apdus"));
    g_auto(EgPaceResult) result = {0};
    g_assert_true(eg_pace_run(replay->card, &example.setup, &result, NULL));
    eg_assert_bytes(eg_span(result.chip_key), hex(vectors, "id_ic_for_terminal_authentication"));

    if (json_object_has_member(vectors, "chip_authentication")) {
        JsonObject *cam = json_object_get_object_member(vectors, "chip_authentication");
        EgSecurityInfos keys;
        EgSpan set =
            eg_test_keep(eg_tlv_new(EG_TAG_SET, hex(cam, "chip_authentication_public_key_info")));
        g_assert_true(eg_security_infos_parse(set, &keys, NULL, NULL));
        check_cam(&example, &result, &keys);
    }
}

static void test_simulator(const void *name)
{
    if (!eg_test_has_shared())
        return;
    JsonObject *vectors = eg_test_vectors(name);
    Example example;
    load(vectors, &example);
    const char *folder = eg_test_scratch();
    const char *conf =
        eg_test_text("[chip]\n%s=%s\n", example.password.kind == EG_PASSWORD_CAN ? "can" : "mrz",
                     example.password.text);
    g_assert_true(eg_file_save(eg_test_text("%s/chip.conf", folder), eg_span_text(conf), NULL));
    g_assert_true(eg_file_save(eg_test_text("%s/EF_CardAccess.bin", folder),
                               eg_test_keep(eg_tlv_new(EG_TAG_SET, hex(vectors, "pace_info"))),
                               NULL));
    bool integrated = example.setup.suite->mapping == EG_MAPPING_INTEGRATED;
    EgSpan last = scalar(vectors, "chip_private");
    EgRandom *random = EG_TEST_SCRIPT(
        hex(vectors, "nonce_s"), integrated ? last : scalar(vectors, "chip_map_private"), last);
    g_autoptr(EgLink) link = eg_sim_open(folder, random, NULL);

    JsonArray *apdus = json_object_get_array_member(vectors, "apdus");
    EG_TEST_EACH (apdu, apdus) {
        EgSpan answer = eg_test_keep(eg_link_transceive(link, hex(apdu, "command"), NULL, NULL));
        if (apdu_index < 4) /* the last answer of some examples has objects besides the token */
            eg_assert_bytes(answer, hex(apdu, "response"));
        else
            eg_assert_bytes(eg_span_slice(answer, 4, 8), hex(vectors, "chip_token"));
    }
}

static EgSpan dynamic(EgTag tag, EgSpan value)
{
    return eg_test_keep(
        eg_tlv_new(EG_TAG_DYNAMIC_DATA, tag ? eg_test_keep(eg_tlv_new(tag, value)) : value));
}

static void add_step(EgTestReplay *replay, EgTag tag, EgSpan value, EgTag answer_tag, EgSpan answer)
{
    EgCommand command = {.cla = tag == EG_PACE_TERMINAL_TOKEN ? 0 : 0x10,
                         .ins = 0x86,
                         .data = dynamic(tag, value),
                         .expected = 256};
    eg_test_replay_add(replay, eg_test_keep(eg_command_encode(&command)),
                       eg_test_keep(eg_response_encode(dynamic(answer_tag, answer), EG_SW_OK)));
}

static void test_real_chips(void)
{
    if (!eg_test_has_shared())
        return;
    JsonArray *cases = json_object_get_array_member(eg_test_vectors("pace-real-chips"), "cases");
    EG_TEST_EACH (vectors, cases) {
        Example example;
        load(vectors, &example);
        const EgSecurityInfo *suites[EG_MAX_SECURITY_INFOS];
        g_assert_true(
            eg_security_infos_parse(hex(vectors, "ef_card_access"), &example.infos, NULL, NULL));
        g_assert_cmpuint(eg_pace_suites(&example.infos, suites), >, 0);
        example.setup.suite = suites[0];
        example.setup.name_parameters = true;
        example.setup.random =
            EG_TEST_SCRIPT(first_draw(vectors), hex(vectors, "terminal_private"));

        /* The recording leaves out the nonce's exchange, which would give away a real MRZ. */
        EgCipher cipher = suites[0]->cipher;
        EgSpan key = eg_test_keep(eg_pace_password_key(&example.password, cipher));
        g_autoptr(EgTestReplay) replay = eg_test_replay_new();
        JsonArray *apdus = json_object_get_array_member(vectors, "apdus");
        EG_TEST_EACH (apdu, apdus) {
            eg_test_replay_add(replay, hex(apdu, "command"), hex(apdu, "response"));
            if (apdu_index == 0)
                add_step(
                    replay, 0, EG_NO_BYTES, EG_PACE_NONCE,
                    eg_test_keep(eg_encrypt(cipher, key, EG_NO_BYTES, hex(vectors, "nonce_s"))));
        }
        g_auto(EgPaceResult) result = {0};
        g_assert_true(eg_pace_run(replay->card, &example.setup, &result, NULL));
        if (suites[0]->mapping != EG_MAPPING_CAM)
            continue;
        eg_test_replay_protected(replay, json_object_get_array_member(vectors, "apdus_after"));
        EgSecurityInfos keys;
        g_assert_true(eg_security_infos_parse_file(
            EG_FILE_CARD_SECURITY, hex(vectors, "ef_card_security"), &keys, NULL, NULL));
        check_cam(&example, &result, &keys);
    }
}

/* The example has values but no APDUs, so those are framed here. Its PIN goes in like a CAN. */
static void test_bsi(const void *name)
{
    if (!eg_test_has_shared())
        return;
    JsonObject *file = eg_test_vectors(name);
    JsonObject *vectors = json_object_get_object_member(file, "pace");
    json_object_set_string_member(vectors, "can", json_object_get_string_member(file, "password"));
    Example example;
    load(vectors, &example);
    example.setup.random = EG_TEST_SCRIPT(scalar(vectors, "terminal_map_private"),
                                          scalar(vectors, "terminal_private"));

    g_autoptr(EgTestReplay) replay = eg_test_replay_new();
    const char *oid = eg_test_to_hex(example.setup.suite->oid);
    eg_test_replay_add(replay, eg_test_hex(eg_test_text("0022C1A40F 800A%s 830102", oid)),
                       eg_test_hex("9000"));
    add_step(replay, 0, EG_NO_BYTES, 0x80, hex(vectors, "encrypted_nonce_z"));
    add_step(replay, 0x81, hex(vectors, "terminal_map_public"), 0x82,
             hex(vectors, "chip_map_public"));
    add_step(replay, 0x83, hex(vectors, "terminal_public"), 0x84, hex(vectors, "chip_public"));
    add_step(replay, 0x85, hex(vectors, "terminal_token"), 0x86, hex(vectors, "chip_token"));
    g_auto(EgPaceResult) result = {0};
    g_assert_true(eg_pace_run(replay->card, &example.setup, &result, NULL));
    eg_assert_bytes(eg_span(result.chip_key), hex(vectors, "id_ic_for_terminal_authentication"));
    JsonObject *messaging = json_object_get_object_member(file, "secure_messaging");
    eg_test_replay_protected(replay, json_object_get_array_member(messaging, "apdus"));
}

static void test_constructed(void)
{
    if (!eg_test_has_shared())
        return;
    JsonArray *mappings =
        json_object_get_array_member(eg_test_vectors("constructed"), "pace_integrated_mapping");
    EG_TEST_EACH (vectors, mappings) {
        g_autoptr(EgGroup) group =
            eg_group_standard((unsigned)json_object_get_int_member(vectors, "parameter_id"));
        g_assert_true(eg_pace_map_integrated(group, eg_test_cipher(vectors),
                                             hex(vectors, "nonce_s"),
                                             hex(vectors, "terminal_nonce_t"), NULL));
        eg_assert_bytes(eg_test_keep(eg_group_public_key(group, EG_BYTES(1))),
                        hex(vectors, "mapped_generator"));
    }
    JsonArray *derivations =
        json_object_get_array_member(eg_test_vectors("constructed"), "key_derivation");
    EG_TEST_EACH (vectors, derivations) {
        EgSpan secret = hex(vectors, "shared_secret");
        eg_assert_bytes(eg_test_keep(eg_kdf(eg_test_cipher(vectors), secret, EG_KDF_ENCRYPTION)),
                        hex(vectors, "ks_enc"));
        eg_assert_bytes(eg_test_keep(eg_kdf(eg_test_cipher(vectors), secret, EG_KDF_MAC)),
                        hex(vectors, "ks_mac"));
    }
}

/* Appendix G.1 with one answer of the chip replaced; the terminal must stop right there. */
static void refuse(unsigned step, EgTag tag, const char *member, size_t flipped, EgError expected)
{
    JsonObject *vectors = eg_test_vectors("pace-gm-ecdh");
    Example example;
    load(vectors, &example);
    example.setup.random = EG_TEST_SCRIPT(first_draw(vectors), hex(vectors, "terminal_private"));
    g_auto(EgBuffer) value = {0};
    eg_buffer_put(&value, hex(vectors, member));
    if (flipped)
        value.data[flipped] ^= 1;
    EgSpan answer =
        eg_test_keep(eg_response_encode(dynamic(tag, eg_buffer_span(&value)), EG_SW_OK));
    g_autoptr(EgTestReplay) replay = eg_test_replay_new();
    JsonArray *apdus = json_object_get_array_member(vectors, "apdus");
    EG_TEST_EACH (apdu, apdus)
        if (apdu_index <= step)
            eg_test_replay_add(replay, hex(apdu, "command"),
                               apdu_index == step ? answer : hex(apdu, "response"));
    g_autoptr(GError) error = NULL;
    g_auto(EgPaceResult) result = {0};
    g_assert_false(eg_pace_run(replay->card, &example.setup, &result, &error));
    eg_assert_error(error, (int)expected);
}

static void test_bad_answers(void)
{
    if (!eg_test_has_shared())
        return;
    refuse(1, EG_PACE_NONCE, "chip_token", 0, EG_ERROR_MALFORMED);          /* half a block */
    refuse(2, EG_PACE_CHIP_MAPPING, "chip_map_public", 9, EG_ERROR_CRYPTO); /* off the curve */
    refuse(3, EG_PACE_CHIP_KEY, "chip_public", 9, EG_ERROR_CRYPTO);
    refuse(3, EG_PACE_CHIP_KEY, "terminal_public", 0, EG_ERROR_MALFORMED); /* an echo */
    refuse(4, EG_PACE_CHIP_TOKEN, "chip_token", 7, EG_ERROR_WRONG_KEY);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    const char *const examples[] = {"pace-gm-ecdh", "pace-gm-dh", "pace-im-ecdh", "pace-im-dh",
                                    "pace-cam"};
    for (size_t i = 0; i < G_N_ELEMENTS(examples); i++) {
        g_test_add_data_func(eg_test_text("/vectors/%s/terminal", examples[i]), examples[i],
                             test_terminal);
        g_test_add_data_func(eg_test_text("/vectors/%s/simulator", examples[i]), examples[i],
                             test_simulator);
    }
    g_test_add_func("/vectors/pace-real-chips", test_real_chips);
    g_test_add_data_func("/vectors/eac-bsi-ecdh/pace", "eac-bsi-ecdh", test_bsi);
    g_test_add_data_func("/vectors/eac-bsi-dh/pace", "eac-bsi-dh", test_bsi);
    g_test_add_func("/vectors/constructed/mapping-and-keys", test_constructed);
    g_test_add_func("/pace/bad-answers", test_bad_answers);
    return eg_test_run();
}
