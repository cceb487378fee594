#include "tests/rigs/replay.h"

#include "reader/access/messaging.h"

#include <string.h>

typedef struct {
    EgSpan command;
    EgSpan response;
} Exchange;

JsonObject *eg_test_vectors(const char *name)
{
    return eg_test_json(eg_test_file(eg_test_shared("vectors/%s.json", name)));
}

void eg_test_script_fill(EgRandom *random, uint8_t *out, size_t size)
{
    EgTestScript *script = (EgTestScript *)random;
    bool scripted =
        script->next < G_N_ELEMENTS(script->values) && script->values[script->next].size > 0;
    EgSpan value =
        scripted ? script->values[script->next++] : eg_test_keep(eg_random_bytes(NULL, size));
    g_assert_cmpuint(value.size, <=, size);
    memset(out, 0, size);
    memcpy(out + size - value.size, value.data, value.size);
}

static GBytes *replay_transceive(EgLink *link, EgSpan command, G_GNUC_UNUSED GCancellable *cancel,
                                 G_GNUC_UNUSED GError **error)
{
    EgTestReplay *replay = (EgTestReplay *)link;
    g_assert_cmpuint(replay->next, <, replay->exchanges->len);
    Exchange expected = g_array_index(replay->exchanges, Exchange, replay->next++);
    eg_assert_bytes(command, expected.command);
    return eg_bytes_new(expected.response);
}

static EgLinkLimits replay_limits(G_GNUC_UNUSED EgLink *link)
{
    return EG_LINK_EXTENDED;
}

EgTestReplay *eg_test_replay_new(void)
{
    static const EgLinkOps ops = {.transceive = replay_transceive, .limits = replay_limits};
    EgTestReplay *replay = g_new0(EgTestReplay, 1);
    replay->link.ops = &ops;
    replay->card = eg_card_new(&replay->link, NULL, NULL);
    replay->exchanges = g_array_new(false, false, sizeof(Exchange));
    return replay;
}

void eg_test_replay_free(EgTestReplay *replay)
{
    g_assert_cmpuint(replay->next, >, 0);
    g_assert_cmpuint(replay->next, ==, replay->exchanges->len);
    eg_card_free(replay->card);
    g_array_unref(replay->exchanges);
    g_free(replay);
}

void eg_test_replay_add(EgTestReplay *replay, EgSpan command, EgSpan response)
{
    Exchange exchange = {command, response};
    g_array_append_val(replay->exchanges, exchange);
}

void eg_test_replay_add_all(EgTestReplay *replay, JsonArray *apdus)
{
    EG_TEST_EACH (apdu, apdus)
        eg_test_replay_add(replay, eg_test_json_hex(apdu, "command"),
                           eg_test_json_hex(apdu, "response"));
}

EgProtection *eg_test_session(JsonObject *session)
{
    return eg_messaging_new(eg_test_cipher(session), eg_test_json_hex(session, "ks_enc"),
                            eg_test_json_hex(session, "ks_mac"), eg_test_json_hex(session, "ssc"));
}

EgCipher eg_test_cipher(JsonObject *object)
{
    EgCipher cipher = EG_CIPHER_3DES;
    while (cipher < EG_CIPHER_AES256 &&
           strcmp(eg_cipher_name(cipher), json_object_get_string_member(object, "cipher")) != 0)
        cipher++;
    return cipher;
}

void eg_test_replay_protected(EgTestReplay *replay, JsonArray *apdus)
{
    eg_test_replay_add_all(replay, apdus);
    EG_TEST_EACH (apdu, apdus) {
        EgCommand command;
        g_auto(EgResponse) response = {0};
        g_assert_true(eg_command_parse(eg_test_json_hex(apdu, "plain_command"), &command));
        g_assert_true(eg_card_send(replay->card, &command, &response, NULL));
        eg_assert_bytes(eg_test_keep(eg_response_encode(eg_span(response.data), response.status)),
                        eg_test_json_hex(apdu, "plain_response"));
    }
}
