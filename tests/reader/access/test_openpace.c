/* OpenPACE plays the chip in PACE generic mapping, and then in secure messaging. It is GPL, and is
 * linked into this test only. */
#include "reader/access/pace.h"
#include "reader/iso7816/tlv.h"
#include "tests/rigs/replay.h"

#include <eac/eac.h>
#include <eac/pace.h>

#define CAN "123456"

typedef struct {
    EgLink link;
    EAC_CTX *context;
    PACE_SEC *secret;
    EgSpan terminal_key;
    bool short_secret;
} Chip;

static BUF_MEM *borrow(BUF_MEM *buffer, EgSpan span)
{
    *buffer = (BUF_MEM){.length = span.size, .max = span.size, .data = (char *)span.data};
    return buffer;
}
#define BUFFER(span) borrow(&(BUF_MEM){0}, span)

static EgSpan take(BUF_MEM *buffer)
{
    g_assert_nonnull(buffer);
    EgSpan copy =
        eg_test_keep(eg_bytes_new((EgSpan){(const uint8_t *)buffer->data, buffer->length}));
    BUF_MEM_free(buffer);
    return copy;
}

static GBytes *reply(EgTag tag, BUF_MEM *value)
{
    EgSpan object = eg_test_keep(eg_tlv_new(tag, take(value)));
    return eg_response_encode(eg_test_keep(eg_tlv_new(EG_TAG_DYNAMIC_DATA, object)), EG_SW_OK);
}

static GBytes *authenticate(Chip *chip, EgSpan data)
{
    EgCursor objects = {EG_NO_BYTES};
    EgTlv given;
    g_assert_true(eg_tlv_find(data, EG_TAG_DYNAMIC_DATA, &objects.rest));
    if (!eg_tlv_read(&objects, &given))
        return reply(EG_PACE_NONCE, PACE_STEP1_enc_nonce(chip->context, chip->secret));
    if (given.tag == EG_PACE_TERMINAL_MAPPING) {
        BUF_MEM *own = PACE_STEP3A_generate_mapping_data(chip->context);
        g_assert_true(PACE_STEP3A_map_generator(chip->context, BUFFER(given.value)));
        return reply(EG_PACE_CHIP_MAPPING, own);
    }
    if (given.tag == EG_PACE_TERMINAL_KEY) {
        BUF_MEM *own = PACE_STEP3B_generate_ephemeral_key(chip->context);
        chip->terminal_key = eg_test_keep(eg_bytes_new(given.value));
        g_assert_true(PACE_STEP3B_compute_shared_secret(chip->context, BUFFER(given.value)));
        chip->short_secret = chip->context->pace_ctx->ka_ctx->shared_secret->length % 128 == 127;
        g_assert_true(PACE_STEP3C_derive_keys(chip->context));
        return reply(EG_PACE_CHIP_KEY, own);
    }
    if (PACE_STEP3D_verify_authentication_token(chip->context, BUFFER(given.value)) != 1)
        return eg_response_encode(EG_NO_BYTES, EG_SW_AUTHENTICATION_FAILED);
    return reply(EG_PACE_CHIP_TOKEN, PACE_STEP3D_compute_authentication_token(
                                         chip->context, BUFFER(chip->terminal_key)));
}

/* Checks a protected command, and answers with its own data. */
static GBytes *echo(Chip *chip, const EgCommand *command)
{
    EAC_CTX *context = chip->context;
    g_assert_true(EAC_CTX_set_encryption_ctx(context, EAC_ID_PACE) && EAC_increment_ssc(context));
    EgSpan cryptogram = EG_NO_BYTES;
    g_assert_true(eg_tlv_find(command->data, 0x87, &cryptogram));
    g_auto(EgBuffer) covered = {0};
    eg_buffer_put(&covered,
                  take(EAC_add_iso_pad(context, BUFFER(EG_BYTES(command->cla, command->ins,
                                                                command->p1, command->p2)))));
    eg_buffer_put(&covered, eg_span_slice(command->data, 0, command->data.size - 10));
    EgSpan padded = take(EAC_add_iso_pad(context, BUFFER(eg_buffer_span(&covered))));
    eg_assert_bytes(take(EAC_authenticate(context, BUFFER(padded))),
                    eg_span_from(command->data, command->data.size - 8));
    EgSpan plain = take(EAC_decrypt(context, BUFFER(eg_span_from(cryptogram, 1))));

    g_assert_true(EAC_increment_ssc(context));
    g_auto(EgBuffer) objects = {0};
    eg_buffer_put_byte(&objects, 1);
    eg_buffer_put(&objects, take(EAC_encrypt(context, BUFFER(plain))));
    eg_tlv_wrap(&objects, 0, 0x87);
    eg_tlv_put(&objects, 0x99, EG_BYTES(0x90, 0));
    padded = take(EAC_add_iso_pad(context, BUFFER(eg_buffer_span(&objects))));
    eg_tlv_put(&objects, 0x8E, take(EAC_authenticate(context, BUFFER(padded))));
    return eg_response_encode(eg_buffer_span(&objects), EG_SW_OK);
}

static GBytes *transceive(EgLink *link, EgSpan wire, G_GNUC_UNUSED GCancellable *cancel,
                          G_GNUC_UNUSED GError **error)
{
    EgCommand command;
    g_assert_true(eg_command_parse(wire, &command));
    if (command.cla & EG_CLA_SECURE)
        return echo((Chip *)link, &command);
    if (command.ins == EG_INS_GENERAL_AUTHENTICATE)
        return authenticate((Chip *)link, command.data);
    return eg_response_encode(EG_NO_BYTES, EG_SW_OK);
}

static EgLinkLimits limits(G_GNUC_UNUSED EgLink *link)
{
    return EG_LINK_EXTENDED;
}

/* False if the run met OpenPACE's habit of dropping a DH secret's leading zero. */
static bool run(EgSpan card_access, const char *can)
{
    static const EgLinkOps ops = {.transceive = transceive, .limits = limits};
    Chip chip = {
        .link.ops = &ops, .context = EAC_CTX_new(), .secret = PACE_SEC_new(CAN, 6, PACE_CAN)};
    g_assert_true(EAC_CTX_init_ef_cardaccess(card_access.data, card_access.size, chip.context));
    EgSecurityInfos infos;
    g_assert_true(eg_security_infos_parse(card_access, &infos, NULL, NULL));
    EgPassword password = {.kind = EG_PASSWORD_CAN};
    g_strlcpy(password.text, can, sizeof password.text);

    g_autoptr(EgCard) card = eg_card_new(&chip.link, NULL, NULL);
    g_auto(EgPaceResult) result = {0};
    bool opened = eg_pace_run(card, &(EgPaceSetup){&infos, &infos.items[0], .password = &password},
                              &result, NULL);
    g_assert_cmpint(opened, ==, g_str_equal(can, CAN) && !chip.short_secret);
    if (opened) {
        EgCommand command = {.ins = EG_INS_INTERNAL_AUTHENTICATE,
                             .data = eg_span_text("there and back"),
                             .expected = 256};
        eg_assert_bytes(eg_test_keep(eg_card_ask(card, &command, "echo", NULL)), command.data);
    }
    PACE_SEC_clear_free(chip.secret);
    EAC_CTX_clear_free(chip.context);
    return !chip.short_secret;
}

static void test_parameters(const void *data)
{
    unsigned id = GPOINTER_TO_UINT(data);
    for (EgCipher cipher = EG_CIPHER_3DES; cipher <= EG_CIPHER_AES256; cipher++) {
        EgSecurityInfo suite = {.kind = EG_INFO_PACE,
                                .elliptic = id > 2,
                                .mapping = EG_MAPPING_GENERIC,
                                .cipher = cipher,
                                .has_id = true,
                                .id = id};
        EgSpan card_access = eg_test_keep(eg_security_infos_build(&suite, 1));
        while (!run(card_access, CAN))
            continue;
        if (cipher == EG_CIPHER_AES128)
            run(card_access, "654321");
    }
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    EAC_init();
    for (unsigned id = 0; id <= 18; id = id == 2 ? 8 : id + 1)
        g_test_add_data_func(eg_test_text("/openpace/parameters-%u", id), GUINT_TO_POINTER(id),
                             test_parameters);
    int status = eg_test_run();
    EAC_cleanup();
    return status;
}
