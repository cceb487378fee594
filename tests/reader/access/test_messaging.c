#include "reader/access/messaging.h"
#include "tests/rigs/replay.h"

#define hex eg_test_json_hex

static void check_both_ends(JsonObject *vectors)
{
    JsonObject *session = json_object_get_object_member(vectors, "session");
    JsonArray *apdus = json_object_get_array_member(vectors, "apdus");
    g_autoptr(EgTestReplay) replay = eg_test_replay_new();
    eg_card_protect(replay->card, eg_test_session(session));
    eg_test_replay_protected(replay, apdus);

    EgProtection *chip = eg_test_session(session);
    EG_TEST_EACH (apdu, apdus) {
        EgCommand wire, plain, expected;
        g_autoptr(GBytes) storage = NULL;
        g_auto(EgResponse) response = {0};
        g_assert_true(eg_command_parse(hex(apdu, "command"), &wire));
        g_assert_true(eg_command_parse(hex(apdu, "plain_command"), &expected));
        g_assert_cmphex(eg_messaging_open_command(chip, &wire, &plain, &storage), ==, EG_SW_OK);
        eg_assert_bytes(plain.data, expected.data);
        g_assert_cmpuint(plain.expected, ==, expected.expected);
        g_assert_true(eg_response_parse(hex(apdu, "plain_response"), &response));
        eg_assert_bytes(eg_test_keep(eg_messaging_seal_response(
                            chip, wire.ins, eg_span(response.data), response.status)),
                        hex(apdu, "response"));
    }
    chip->free(chip);
}

static void test_vectors(void)
{
    if (!eg_test_has_shared())
        return;
    const char *const names[] = {"bac", "eac-bsi-ecdh", "eac-bsi-dh"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        check_both_ends(
            json_object_get_object_member(eg_test_vectors(names[i]), "secure_messaging"));
    JsonArray *constructed =
        json_object_get_array_member(eg_test_vectors("constructed"), "secure_messaging");
    EG_TEST_EACH (vectors, constructed)
        check_both_ends(vectors);
}

static EgSpan seeded_bytes(GRand *random, int most)
{
    g_auto(EgBuffer) bytes = {0};
    for (int size = g_rand_int_range(random, 0, most); size > 0; size--)
        eg_buffer_put_byte(&bytes, g_rand_boolean(random) ? 0x80 : (uint8_t)g_rand_int(random));
    return eg_test_keep(eg_buffer_finish(&bytes));
}

static void test_round_trip(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(9303);
    for (EgCipher cipher = EG_CIPHER_3DES; cipher <= EG_CIPHER_AES256; cipher++) {
        EgProtection *terminal =
            eg_messaging_from_secret(cipher, eg_span_text("secret"), EG_NO_BYTES);
        EgProtection *chip = eg_messaging_from_secret(cipher, eg_span_text("secret"), EG_NO_BYTES);
        for (unsigned round = 0; round < 200; round++) {
            EgCommand sent = {.ins = (uint8_t)round,
                              .data = seeded_bytes(random, 600),
                              .expected = (size_t)g_rand_int_range(random, 0, 600)};
            EgCommand wire, got;
            g_autoptr(GBytes) storage = NULL;
            g_assert_true(
                eg_command_parse(eg_test_keep(terminal->protect(terminal, &sent)), &wire));
            g_assert_cmphex(eg_messaging_open_command(chip, &wire, &got, &storage), ==, EG_SW_OK);
            eg_assert_bytes(got.data, sent.data);
            g_assert_cmpuint(got.expected, ==, sent.expected);

            EgSpan answer = seeded_bytes(random, 600);
            EgSpan sealed =
                eg_test_keep(eg_messaging_seal_response(chip, sent.ins, answer, 0x6282));
            g_auto(EgResponse) response = {0};
            g_assert_true(terminal->unprotect(terminal, sealed, &response, NULL));
            eg_assert_bytes(eg_span(response.data), answer);
            g_assert_cmphex(response.status, ==, 0x6282);
            /* One byte less would not have been room enough. */
            g_assert_cmpuint(eg_protected_capacity(terminal->block_size, sealed.size - 3, 4), <=,
                             answer.size);
        }
        terminal->free(terminal);
        chip->free(chip);
    }
    g_assert_cmpuint(eg_protected_capacity(8, 256, 4), ==, 231);
    g_assert_cmpuint(eg_protected_capacity(16, 256, 4), ==, 223);
}

static bool accepts(EgSpan wire)
{
    EgProtection *terminal =
        eg_messaging_from_secret(EG_CIPHER_AES128, eg_span_text("secret"), EG_NO_BYTES);
    g_auto(EgResponse) response = {0};
    bool accepted = terminal->unprotect(terminal, wire, &response, NULL);
    g_assert_true(accepted == (response.data != NULL));
    terminal->free(terminal);
    return accepted;
}

static void test_any_change_is_refused(void)
{
    EgProtection *chip =
        eg_messaging_from_secret(EG_CIPHER_AES128, eg_span_text("secret"), EG_NO_BYTES);
    EgSpan sealed =
        eg_test_keep(eg_messaging_seal_response(chip, 0xB0, eg_span_text("data"), EG_SW_OK));
    EgSpan next =
        eg_test_keep(eg_messaging_seal_response(chip, 0xB0, eg_span_text("data"), EG_SW_OK));
    chip->free(chip);
    g_assert_true(accepts(sealed));
    g_assert_false(accepts(next));
    for (size_t i = 0; i < sealed.size - 2; i++) {
        g_auto(EgBuffer) changed = {0};
        eg_buffer_put(&changed, sealed);
        changed.data[i] ^= 0x02;
        g_assert_false(accepts(eg_buffer_span(&changed)));
        g_assert_false(
            accepts(eg_test_keep(eg_response_encode(eg_span_slice(sealed, 0, i), EG_SW_OK))));
    }
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/vectors/secure-messaging", test_vectors);
    g_test_add_func("/messaging/round-trip", test_round_trip);
    g_test_add_func("/messaging/any-change-is-refused", test_any_change_is_refused);
    return eg_test_run();
}
