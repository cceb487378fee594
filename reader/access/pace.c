#include "reader/access/pace.h"

#include "reader/access/messaging.h"
#include "reader/base/error.h"
#include "reader/base/text.h"
#include "reader/iso7816/oid.h"

enum {
    MAX_NONCE_SIZE = 64,
    ALL_ACCESS = 0x3F, /* Part 11, table K-1 */
    KEY_FRAMING = 8,   /* the tags and lengths around a public key */
};

typedef struct {
    EgCard *card;
    const EgPaceSetup *setup;
    EgPaceResult *result;
    EgGroup *group;
    GBytes *nonce;
    GBytes *terminal_key;
    GBytes *chip_key;
    GBytes *secret;
} Run;

static void run_clear(Run *run)
{
    eg_group_free(run->group);
    g_bytes_unref(run->nonce);
    g_bytes_unref(run->terminal_key);
    g_bytes_unref(run->chip_key);
    g_bytes_unref(run->secret);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, run_clear)

void eg_pace_result_clear(EgPaceResult *result)
{
    g_bytes_unref(result->chip_key);
    g_bytes_unref(result->terminal_key);
    g_free(result->trust_points[0]);
    g_free(result->trust_points[1]);
    g_bytes_unref(result->chip_mapping_key);
    g_bytes_unref(result->cam_data);
    *result = (EgPaceResult){0};
}

static bool malformed(GError **error)
{
    return eg_fail(error, EG_ERROR_MALFORMED, "The chip's answer in PACE is malformed.");
}

/* MSE:Set AT. If the chip objects, the optional objects are left out, last first. */
static bool announce(Run *run, GError **error)
{
    const EgPaceSetup *setup = run->setup;
    g_auto(EgBuffer) data = {0};
    size_t ends[3];
    size_t forms = 0;
    eg_tlv_put(&data, EG_PACE_PROTOCOL, setup->suite->oid);
    eg_tlv_put_uint(&data, EG_PACE_PASSWORD, setup->password->kind);
    ends[forms++] = data.size;
    if (setup->name_parameters && setup->suite->has_id) {
        eg_tlv_put_uint(&data, EG_PACE_PARAMETERS, setup->suite->id);
        ends[forms++] = data.size;
    }
    if (setup->ask_trust_points) {
        size_t chat = data.size;
        eg_oid_put(&data, EG_TAG_OID, EG_OID_BSI ".3.1.2.1");
        eg_tlv_put(&data, 0x53, EG_BYTES(ALL_ACCESS));
        eg_tlv_wrap(&data, chat, EG_TAG_CHAT);
        ends[forms++] = data.size;
    }

    g_auto(EgResponse) response = {0};
    while (forms > 0) {
        EgCommand command = {.ins = EG_INS_MANAGE_SECURITY_ENVIRONMENT,
                             .p1 = 0xC1,
                             .p2 = 0xA4,
                             .data = {data.data, ends[--forms]}};
        if (!eg_card_send(run->card, &command, &response, error))
            return false;
        if (response.status == EG_SW_OK)
            return true;
    }
    if (response.status == EG_SW_REFERENCE_NOT_FOUND && setup->password->kind == EG_PASSWORD_CAN)
        return eg_fail(error, EG_ERROR_WRONG_KEY,
                       "This chip has no CAN. Scan or type the MRZ instead.");
    return eg_status_fail(response.status, "start PACE", error);
}

/* One GENERAL AUTHENTICATE with one object, or none if `tag` is 0. Returns the chip's objects. */
static GBytes *step(Run *run, EgTag tag, EgSpan value, GError **error)
{
    g_auto(EgBuffer) data = {0};
    if (tag)
        eg_tlv_put(&data, tag, value);
    eg_tlv_wrap(&data, 0, EG_TAG_DYNAMIC_DATA);
    bool last = tag == EG_PACE_TERMINAL_TOKEN;
    EgCommand command = {
        .cla = last ? 0 : EG_CLA_CHAINED,
        .ins = EG_INS_GENERAL_AUTHENTICATE,
        .data = eg_buffer_span(&data),
        .expected = value.size + KEY_FRAMING > UINT8_MAX ? EG_LE_EXTENDED : EG_LE_SHORT,
    };
    g_auto(EgResponse) response = {0};
    EgSpan objects;
    if (!eg_card_send(run->card, &command, &response, error))
        return NULL;
    if (response.status != EG_SW_OK && last)
        eg_password_refused(run->setup->password, response.status, "finish PACE", error);
    else if (response.status != EG_SW_OK)
        eg_status_fail(response.status, "go on with PACE", error);
    else if (eg_tlv_find(eg_span(response.data), EG_TAG_DYNAMIC_DATA, &objects))
        return eg_bytes_new(objects);
    else
        malformed(error);
    return NULL;
}

/* A step whose answer is one object. */
static GBytes *trade(Run *run, EgTag tag, EgSpan value, EgTag answer_tag, GError **error)
{
    g_autoptr(GBytes) objects = step(run, tag, value, error);
    EgSpan answer;
    if (!objects || !(eg_tlv_find(eg_span(objects), answer_tag, &answer) || malformed(error)))
        return NULL;
    return eg_bytes_new(answer);
}

static bool get_nonce(Run *run, GError **error)
{
    EgCipher cipher = run->setup->suite->cipher;
    g_autoptr(GBytes) encrypted = trade(run, 0, EG_NO_BYTES, EG_PACE_NONCE, error);
    if (!encrypted)
        return false;
    size_t size = g_bytes_get_size(encrypted);
    if (size == 0 || size > MAX_NONCE_SIZE || size % eg_cipher_block_size(cipher) != 0)
        return malformed(error);
    g_autoptr(GBytes) key = eg_pace_password_key(run->setup->password, cipher);
    run->nonce = eg_decrypt(cipher, eg_span(key), EG_NO_BYTES, eg_span(encrypted));
    return true;
}

static bool map_nonce(Run *run, GError **error)
{
    const EgSecurityInfo *suite = run->setup->suite;
    if (suite->mapping == EG_MAPPING_INTEGRATED) {
        g_autoptr(GBytes) own =
            eg_random_bytes(run->setup->random, eg_cipher_key_size(suite->cipher));
        g_autoptr(GBytes) answer = step(run, EG_PACE_TERMINAL_MAPPING, eg_span(own), error);
        return answer && eg_pace_map_integrated(run->group, suite->cipher, eg_span(run->nonce),
                                                eg_span(own), error);
    }
    g_autoptr(GBytes) scalar = eg_group_random_scalar(run->group, run->setup->random);
    g_autoptr(GBytes) own = eg_group_public_key(run->group, eg_span(scalar));
    GBytes *other = trade(run, EG_PACE_TERMINAL_MAPPING, eg_span(own), EG_PACE_CHIP_MAPPING, error);
    run->result->chip_mapping_key = other;
    g_autoptr(GBytes) shared =
        other ? eg_group_multiply(run->group, eg_span(scalar), eg_span(other), error) : NULL;
    return shared && eg_group_map_generic(run->group, eg_span(run->nonce), eg_span(shared), error);
}

static bool agree(Run *run, GError **error)
{
    g_autoptr(GBytes) scalar = eg_group_random_scalar(run->group, run->setup->random);
    run->terminal_key = eg_group_public_key(run->group, eg_span(scalar));
    run->chip_key =
        trade(run, EG_PACE_TERMINAL_KEY, eg_span(run->terminal_key), EG_PACE_CHIP_KEY, error);
    if (!run->chip_key)
        return false;
    /* A chip that echoed our key could echo our token too (4.4.1). */
    run->result->chip_key = eg_group_compress(run->group, eg_span(run->chip_key));
    run->result->terminal_key = eg_group_compress(run->group, eg_span(run->terminal_key));
    if (g_bytes_equal(run->result->chip_key, run->result->terminal_key))
        return malformed(error);
    run->secret = eg_group_agree(run->group, eg_span(scalar), eg_span(run->chip_key), error);
    return run->secret != NULL;
}

static bool authenticate(Run *run, GError **error)
{
    const EgSecurityInfo *suite = run->setup->suite;
    EgSpan secret = eg_span(run->secret);
    g_autoptr(GBytes) own = eg_pace_token(suite, secret, eg_span(run->chip_key));
    g_autoptr(GBytes) expected = eg_pace_token(suite, secret, eg_span(run->terminal_key));
    g_autoptr(GBytes) objects = step(run, EG_PACE_TERMINAL_TOKEN, eg_span(own), error);
    if (!objects)
        return false;
    EgSpan value;
    if (!eg_tlv_find(eg_span(objects), EG_PACE_CHIP_TOKEN, &value) ||
        !eg_span_equal(value, eg_span(expected)))
        return eg_password_fail(run->setup->password, error);

    for (EgTag i = 0;
         i < 2 && eg_tlv_find(eg_span(objects), EG_PACE_NEWEST_TRUST_POINT + i, &value); i++)
        run->result->trust_points[i] = eg_text_printable(value);
    if (suite->mapping == EG_MAPPING_CAM && eg_tlv_find(eg_span(objects), EG_PACE_CAM_DATA, &value))
        run->result->cam_data = eg_pace_open_cam(suite->cipher, secret, value);
    eg_card_protect(run->card, eg_messaging_from_secret(suite->cipher, secret, EG_NO_BYTES));
    return true;
}

bool eg_pace_run(EgCard *card, const EgPaceSetup *setup, EgPaceResult *result, GError **error)
{
    static const char *const mappings[] = {
        [EG_MAPPING_INTEGRATED] = "integrated",
        [EG_MAPPING_GENERIC] = "generic",
        [EG_MAPPING_CAM] = "chip authentication",
    };
    const EgSecurityInfo *suite = setup->suite;
    eg_pace_result_clear(result);
    g_auto(Run) run = {card, setup, result, .group = eg_pace_group(setup->infos, suite)};
    if (!run.group)
        return eg_fail(error, EG_ERROR_UNSUPPORTED, "This PACE suite cannot be run.");
    g_snprintf(result->description, sizeof result->description, "%s %s mapping, %s, %s",
               suite->elliptic ? "ECDH" : "DH", mappings[suite->mapping], eg_group_name(run.group),
               eg_cipher_name(suite->cipher));
    return announce(&run, error) && get_nonce(&run, error) && map_nonce(&run, error) &&
           agree(&run, error) && authenticate(&run, error);
}

EgProofOutcome eg_pace_check_cam(const EgPaceSetup *setup, const EgPaceResult *result,
                                 const EgSecurityInfos *keys, EgSpan *proven)
{
    /* The key's id should equal the parameter id (9.2.1). Any other key of the file on the same
     * curve is as well signed, so the id is not relied on. */
    g_autoptr(EgGroup) group = eg_pace_group(setup->infos, setup->suite);
    EgProofOutcome outcome = EG_PROOF_INCONCLUSIVE;
    for (size_t i = 0; i < keys->count; i++) {
        const EgSecurityInfo *key = &keys->items[i];
        g_autoptr(GBytes) element = NULL;
        g_autoptr(EgGroup) key_group = key->kind == EG_INFO_CA_KEY
                                           ? eg_group_from_public_key(key->data, &element, NULL)
                                           : NULL;
        if (!key_group || !eg_group_equal(group, key_group))
            continue;
        g_autoptr(GBytes) product =
            eg_group_multiply(group, eg_span(result->cam_data), eg_span(element), NULL);
        if (product && eg_span_equal(eg_span(product), eg_span(result->chip_mapping_key))) {
            *proven = key->data;
            return EG_PROOF_GIVEN;
        }
        outcome = EG_PROOF_WRONG;
    }
    return outcome;
}
