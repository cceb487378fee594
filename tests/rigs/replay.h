/* For replaying what others recorded: a link that holds the terminal to a transcript, and
 * randomness that follows a script. */
#pragma once

#include "reader/crypto/cipher.h"
#include "reader/crypto/random.h"
#include "reader/iso7816/card.h"
#include "tests/support/support.h"

JsonObject *eg_test_vectors(const char *name); /* ../shared/vectors/NAME.json */

/* Each draw gets the next value, padded with leading zeros. After the last, draws are random. */
typedef struct {
    EgRandom random;
    EgSpan values[8];
    size_t next;
} EgTestScript;

void eg_test_script_fill(EgRandom *random, uint8_t *out, size_t size);
#define EG_TEST_SCRIPT(...) (&((EgTestScript){{eg_test_script_fill}, {__VA_ARGS__}, 0}).random)

/* A card whose link expects exactly the commands added to it, in order. */
typedef struct {
    EgLink link;
    EgCard *card;
    GArray *exchanges;
    size_t next;
} EgTestReplay;

EgTestReplay *eg_test_replay_new(void);
/* Asserts that the whole transcript was played. */
void eg_test_replay_free(EgTestReplay *replay);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgTestReplay, eg_test_replay_free)

void eg_test_replay_add(EgTestReplay *replay, EgSpan command, EgSpan response);
/* Objects with a "command" and a "response". */
void eg_test_replay_add_all(EgTestReplay *replay, JsonArray *apdus);
EgCipher eg_test_cipher(JsonObject *object); /* its "cipher" */
/* Starts secure messaging from an object with "cipher", "ks_enc", "ks_mac" and "ssc". */
EgProtection *eg_test_session(JsonObject *session);
/* Sends each "plain_command", and asserts the bytes on the link and the "plain_response". */
void eg_test_replay_protected(EgTestReplay *replay, JsonArray *apdus);

#define EG_TEST_EACH(item, array)                                                                  \
    for (unsigned item##_index = 0; item##_index < json_array_get_length(array); item##_index++)   \
        for (JsonObject *item = json_array_get_object_element(array, item##_index); item;          \
             item = NULL)
