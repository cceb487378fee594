#include "reader/access/terminal_auth.h"

#include "reader/access/bac.h"
#include "reader/base/error.h"
#include "reader/base/text.h"
#include "reader/iso7816/tlv.h"

enum {
    FOR_SIGNATURES = 0xB6,     /* MSE:Set DST */
    FOR_AUTHENTICATION = 0xA4, /* MSE:Set AT */
    TAG_KEY_NAME = 0x83,
};

GBytes *eg_terminal_auth_message(EgSpan chip_id, EgSpan challenge, EgSpan ephemeral_key)
{
    g_auto(EgBuffer) message = {0};
    eg_buffer_put(&message, chip_id);
    eg_buffer_put(&message, challenge);
    eg_buffer_put(&message, ephemeral_key);
    return eg_buffer_finish(&message);
}

static bool choose_key(EgCard *card, uint8_t use, const char *name, GError **error)
{
    g_autoptr(GBytes) data = eg_tlv_new(TAG_KEY_NAME, eg_span_text(name));
    g_autofree char *shown = eg_text_printable(eg_span_text(name)); /* it is Latin-1 */
    g_autofree char *purpose = g_strdup_printf("use the key %s", shown);
    EgCommand command = {
        .ins = EG_INS_MANAGE_SECURITY_ENVIRONMENT, .p1 = 0x81, .p2 = use, .data = eg_span(data)};
    return eg_card_do(card, &command, purpose, error);
}

static bool present(EgCard *card, const EgCvc *certificate, GError **error)
{
    g_autofree char *name = eg_text_printable(eg_span_text(certificate->chr));
    g_autofree char *purpose = g_strdup_printf("accept the certificate %s", name);
    EgCommand command = {
        .ins = EG_INS_PERFORM_SECURITY_OPERATION, .p2 = 0xBE, .data = certificate->content};
    return choose_key(card, FOR_SIGNATURES, certificate->car, error) &&
           eg_card_do(card, &command, purpose, error);
}

bool eg_terminal_auth_run(EgCard *card, const EgTerminalAuthSetup *setup, GError **error)
{
    const EgCvc *own = setup->chain->pdata[setup->chain->len - 1];
    for (unsigned i = 0; i < setup->chain->len; i++)
        if (!present(card, setup->chain->pdata[i], error))
            return false;
    if (!choose_key(card, FOR_AUTHENTICATION, own->chr, error))
        return false;
    g_autoptr(GBytes) challenge = eg_challenge_get(card, error);
    if (!challenge)
        return false;

    g_autoptr(GBytes) message =
        eg_terminal_auth_message(setup->chip_id, eg_span(challenge), setup->ephemeral_key);
    g_autoptr(GBytes) signature =
        setup->signer->sign(setup->signer, own->algorithm, eg_span(message), error);
    EgCommand command = {.ins = EG_INS_EXTERNAL_AUTHENTICATE, .data = eg_span(signature)};
    g_auto(EgResponse) response = {0};
    if (!signature || !eg_card_send(card, &command, &response, error))
        return false;
    g_autofree char *name = eg_text_printable(eg_span_text(own->chr));
    if ((response.status & 0xFF00) == EG_SW_AUTHENTICATION_FAILED)
        return eg_fail(error, EG_ERROR_WRONG_KEY,
                       "The chip refused the signature of terminal %s. Check that its key belongs "
                       "to its certificate.",
                       name);
    return response.status == EG_SW_OK ||
           eg_status_fail(response.status, "authenticate the terminal", error);
}
