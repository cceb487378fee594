#include "reader/access/bac.h"

#include "reader/access/messaging.h"
#include "reader/base/error.h"
#include "reader/crypto/hash.h"

#define MESSAGE_SIZE (2 * EG_CHALLENGE_SIZE + EG_BAC_KEY_SIZE)

static GBytes *access_key(const EgPassword *password, EgKdfPurpose purpose)
{
    g_autoptr(GBytes) digest = eg_hash(EG_HASH_SHA1, eg_span_text(password->text));
    return eg_kdf(EG_CIPHER_3DES, eg_span_slice(eg_span(digest), 0, EG_BAC_KEY_SIZE), purpose);
}

GBytes *eg_bac_seal(const EgPassword *password, EgSpan own_challenge, EgSpan other_challenge,
                    EgSpan key_half)
{
    g_autoptr(GBytes) encryption_key = access_key(password, EG_KDF_ENCRYPTION);
    g_autoptr(GBytes) mac_key = access_key(password, EG_KDF_MAC);
    g_auto(EgBuffer) message = {0};
    eg_buffer_put(&message, own_challenge);
    eg_buffer_put(&message, other_challenge);
    eg_buffer_put(&message, key_half);
    g_autoptr(GBytes) encrypted =
        eg_encrypt(EG_CIPHER_3DES, eg_span(encryption_key), EG_NO_BYTES, eg_buffer_span(&message));
    g_autoptr(GBytes) mac = eg_mac(EG_CIPHER_3DES, eg_span(mac_key), eg_span(encrypted));
    g_auto(EgBuffer) sealed = {0};
    eg_buffer_put(&sealed, eg_span(encrypted));
    eg_buffer_put(&sealed, eg_span(mac));
    return eg_buffer_finish(&sealed);
}

GBytes *eg_bac_unseal(const EgPassword *password, EgSpan sealed, EgSpan own_challenge)
{
    g_autoptr(GBytes) encryption_key = access_key(password, EG_KDF_ENCRYPTION);
    g_autoptr(GBytes) mac_key = access_key(password, EG_KDF_MAC);
    EgSpan encrypted = eg_span_slice(sealed, 0, MESSAGE_SIZE);
    g_autoptr(GBytes) mac = eg_mac(EG_CIPHER_3DES, eg_span(mac_key), encrypted);
    if (!eg_span_equal(eg_span(mac), eg_span_from(sealed, MESSAGE_SIZE)))
        return NULL;
    g_autoptr(GBytes) message =
        eg_decrypt(EG_CIPHER_3DES, eg_span(encryption_key), EG_NO_BYTES, encrypted);
    EgSpan echo = eg_span_slice(eg_span(message), EG_CHALLENGE_SIZE, EG_CHALLENGE_SIZE);
    return eg_span_equal(echo, own_challenge) ? g_steal_pointer(&message) : NULL;
}

EgProtection *eg_bac_session(EgSpan chip_challenge, EgSpan terminal_challenge, EgSpan own_half,
                             EgSpan other_message)
{
    g_auto(EgBuffer) seed = {0};
    for (size_t i = 0; i < EG_BAC_KEY_SIZE; i++)
        eg_buffer_put_byte(&seed, own_half.data[i] ^ other_message.data[2 * EG_CHALLENGE_SIZE + i]);
    g_auto(EgBuffer) counter = {0};
    eg_buffer_put(&counter, eg_span_from(chip_challenge, EG_CHALLENGE_SIZE / 2));
    eg_buffer_put(&counter, eg_span_from(terminal_challenge, EG_CHALLENGE_SIZE / 2));
    return eg_messaging_from_secret(EG_CIPHER_3DES, eg_buffer_span(&seed),
                                    eg_buffer_span(&counter));
}

GBytes *eg_challenge_get(EgCard *card, GError **error)
{
    EgCommand command = {.ins = EG_INS_GET_CHALLENGE, .expected = EG_CHALLENGE_SIZE};
    g_autoptr(GBytes) challenge = eg_card_ask(card, &command, "give a challenge", error);
    if (challenge && g_bytes_get_size(challenge) != EG_CHALLENGE_SIZE)
        return eg_fail_null(error, EG_ERROR_MALFORMED,
                            "The chip's challenge has the wrong length.");
    return g_steal_pointer(&challenge);
}

bool eg_bac_run(EgCard *card, const EgPassword *password, EgRandom *random, GError **error)
{
    g_autoptr(GBytes) chip_challenge = eg_challenge_get(card, error);
    if (!chip_challenge)
        return false;
    g_autoptr(GBytes) challenge = eg_random_bytes(random, EG_CHALLENGE_SIZE);
    g_autoptr(GBytes) half = eg_random_bytes(random, EG_BAC_KEY_SIZE);
    g_autoptr(GBytes) sealed =
        eg_bac_seal(password, eg_span(challenge), eg_span(chip_challenge), eg_span(half));

    EgCommand command = {.ins = EG_INS_EXTERNAL_AUTHENTICATE,
                         .data = eg_span(sealed),
                         .expected = EG_BAC_SEALED_SIZE};
    g_auto(EgResponse) response = {0};
    if (!eg_card_send(card, &command, &response, error))
        return false;
    command.expected = EG_LE_SHORT; /* some chips take no other Le */
    if (response.status == EG_SW_WRONG_LENGTH && !eg_card_send(card, &command, &response, error))
        return false;
    if (response.status != EG_SW_OK)
        return eg_password_refused(password, response.status, "run BAC", error);

    g_autoptr(GBytes) message = eg_bac_unseal(password, eg_span(response.data), eg_span(challenge));
    if (!message)
        return eg_password_fail(password, error);
    eg_card_protect(card, eg_bac_session(eg_span(chip_challenge), eg_span(challenge), eg_span(half),
                                         eg_span(message)));
    return true;
}
