/* BAC against Doc 9303 Part 11, appendix D. */
#include "reader/access/bac.h"
#include "reader/base/file.h"
#include "reader/iso7816/binary.h"
#include "reader/sim/chip.h"
#include "tests/rigs/replay.h"

#define hex eg_test_json_hex

static const EgPassword password = {EG_PASSWORD_MRZ, "L898902C<369080619406236"};

static JsonObject *part(const char *name)
{
    return json_object_get_object_member(eg_test_vectors("bac"), name);
}

static void test_terminal(void)
{
    if (!eg_test_has_shared())
        return;
    JsonObject *authentication = part("mutual_authentication");
    JsonObject *reading = part("secure_messaging");
    g_autoptr(EgTestReplay) replay = eg_test_replay_new();
    eg_test_replay_add_all(replay, json_object_get_array_member(authentication, "apdus"));
    eg_test_replay_add_all(replay, json_object_get_array_member(reading, "apdus"));
    g_assert_true(eg_bac_run(
        replay->card, &password,
        EG_TEST_SCRIPT(hex(authentication, "rnd_ifd"), hex(authentication, "k_ifd")), NULL));
    EgBinaryRead request = {.id = 0x011E, .find = EG_FIND_BY_SELECTION, .limit = 100};
    eg_assert_bytes(eg_test_keep(eg_binary_read(replay->card, &request, NULL)),
                    hex(reading, "ef_com"));
}

static void test_simulator(void)
{
    if (!eg_test_has_shared())
        return;
    JsonObject *const parts[] = {part("mutual_authentication"), part("secure_messaging")};
    const char *folder = eg_test_scratch();
    g_assert_true(
        eg_file_save(eg_test_text("%s/EF_COM.bin", folder), hex(parts[1], "ef_com"), NULL));
    g_assert_true(eg_file_save(eg_test_text("%s/chip.conf", folder),
                               eg_span_text(eg_test_text("[chip]\nmrz=%s", password.text)), NULL));
    EgRandom *random = EG_TEST_SCRIPT(hex(parts[0], "rnd_ic"), hex(parts[0], "k_ic"));
    g_autoptr(EgLink) link = eg_sim_open(folder, random, NULL);
    eg_test_keep(eg_link_transceive(link, eg_test_hex("00A4040C07A0000002471001"), NULL, NULL));
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        JsonArray *apdus = json_object_get_array_member(parts[i], "apdus");
        EG_TEST_EACH (apdu, apdus)
            eg_assert_bytes(
                eg_test_keep(eg_link_transceive(link, hex(apdu, "command"), NULL, NULL)),
                hex(apdu, "response"));
    }
}

static void test_keys(void)
{
    if (!eg_test_has_shared())
        return;
    JsonArray *cases = json_object_get_array_member(eg_test_vectors("bac"), "key_derivation");
    EG_TEST_EACH (vectors, cases) {
        EgPassword own = {.kind = EG_PASSWORD_MRZ};
        g_strlcpy(own.text, json_object_get_string_member(vectors, "mrz_information"),
                  sizeof own.text);
        EgSpan block = eg_test_hex("0011223344556677");
        EgSpan half = eg_test_hex("0011223344556677 0011223344556677");
        EgSpan sealed = eg_test_keep(eg_bac_seal(&own, block, block, half));
        EgSpan encrypted = eg_span_slice(sealed, 0, 32);
        EgSpan plain =
            eg_test_keep(eg_decrypt(EG_CIPHER_3DES, hex(vectors, "k_enc"), EG_NO_BYTES, encrypted));
        eg_assert_bytes(eg_span_from(plain, 16), half);
        eg_assert_bytes(eg_test_keep(eg_mac(EG_CIPHER_3DES, hex(vectors, "k_mac"), encrypted)),
                        eg_span_from(sealed, 32));
    }
}

static void test_replayed_answer(void)
{
    EgSpan chip = eg_test_hex("4608F91988702212");
    EgSpan terminal = eg_test_hex("781723860C06C226");
    EgSpan sealed = eg_test_keep(
        eg_bac_seal(&password, chip, terminal, eg_test_hex("0B4F80323EB3191CB04970CB4052790B")));
    eg_assert_bytes(eg_span_from(sealed, 32), eg_test_hex("2F2D235D074D7449"));
    eg_test_keep(eg_bac_unseal(&password, sealed, terminal));
    g_assert_null(eg_bac_unseal(&password, sealed, chip));
    g_assert_null(eg_bac_unseal(&password, eg_span_slice(sealed, 0, 39), terminal));
    g_assert_null(eg_bac_unseal(&password, EG_NO_BYTES, terminal));
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/vectors/bac/terminal", test_terminal);
    g_test_add_func("/vectors/bac/simulator", test_simulator);
    g_test_add_func("/vectors/bac/keys", test_keys);
    g_test_add_func("/bac/replayed-answer", test_replayed_answer);
    return eg_test_run();
}
