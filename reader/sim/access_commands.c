/* The chip's end of BAC and PACE (Doc 9303 Part 11, 4.3 and 4.4). */
#include "reader/access/bac.h"
#include "reader/access/messaging.h"
#include "reader/iso7816/tlv.h"
#include "reader/sim/state.h"

EgStatus eg_sim_get_challenge(EgSim *sim, EgSimCall *call)
{
    if (!sim->settings.bac && !sim->settings.pace)
        return EG_SW_INSTRUCTION_UNSUPPORTED;
    if (call->command.expected != EG_CHALLENGE_SIZE || call->command.data.size > 0)
        return EG_SW_WRONG_LENGTH;
    eg_bytes_clear(&sim->session.challenge);
    sim->session.challenge = eg_random_bytes(sim->random, EG_CHALLENGE_SIZE);
    eg_buffer_put(&call->answer, eg_span(sim->session.challenge));
    return EG_SW_OK;
}

static EgStatus wrong_key(EgSim *sim)
{
    sim->locked = eg_sim_quirk(sim, EG_QUIRK_LOCKED_UNTIL_RESET);
    unsigned status = eg_sim_quirk(sim, EG_QUIRK_WRONG_KEY);
    return status ? (EgStatus)status : EG_SW_AUTHENTICATION_FAILED;
}

EgStatus eg_sim_bac(EgSim *sim, EgSimCall *call)
{
    EgSimSession *session = &sim->session;
    g_autoptr(GBytes) challenge = g_steal_pointer(&session->challenge); /* good for one try */
    if (!sim->settings.bac || !challenge)
        return EG_SW_CONDITIONS_NOT_SATISFIED;
    if (sim->application != EG_APPLICATION_EMRTD)
        return EG_SW_REFERENCE_NOT_FOUND;
    if (call->command.data.size != EG_BAC_SEALED_SIZE ||
        call->command.expected < EG_BAC_SEALED_SIZE)
        return EG_SW_WRONG_LENGTH;
    const EgPassword *password = &sim->settings.mrz;
    g_autoptr(GBytes) message = eg_bac_unseal(password, call->command.data, eg_span(challenge));
    if (!message || sim->locked)
        return wrong_key(sim);

    EgSpan terminal_challenge = eg_span_slice(eg_span(message), 0, EG_CHALLENGE_SIZE);
    g_autoptr(GBytes) half = eg_random_bytes(sim->random, EG_BAC_KEY_SIZE);
    g_autoptr(GBytes) sealed =
        eg_bac_seal(password, eg_span(challenge), terminal_challenge, eg_span(half));
    eg_buffer_put(&call->answer, eg_span(sealed));
    session->next_protection =
        eg_bac_session(eg_span(challenge), terminal_challenge, eg_span(half), eg_span(message));
    session->access = EG_ACCESS_BAC;
    session->chip_id = eg_bytes_new(eg_password_number(password));
    return EG_SW_OK;
}

void eg_sim_pace_clear(EgSimPace *pace)
{
    eg_group_free(pace->group);
    g_bytes_unref(pace->nonce);
    g_bytes_unref(pace->mapping_scalar);
    g_bytes_unref(pace->own_key);
    g_bytes_unref(pace->terminal_key);
    g_bytes_unref(pace->secret);
    *pace = (EgSimPace){0};
}

/* NULL unless exactly one entry fits. */
static const EgSecurityInfo *find_suite(const EgSecurityInfos *infos, EgSpan oid,
                                        const uint32_t *id)
{
    const EgSecurityInfo *found = NULL;
    for (size_t i = 0; i < infos->count; i++) {
        const EgSecurityInfo *suite = &infos->items[i];
        if (suite->kind != EG_INFO_PACE || !eg_span_equal(suite->oid, oid) ||
            (id && suite->id != *id))
            continue;
        if (found)
            return NULL;
        found = suite;
    }
    return found;
}

EgStatus eg_sim_pace_begin(EgSim *sim, EgSimCall *call)
{
    if (!sim->settings.pace || sim->session.protection || sim->application != EG_APPLICATION_MASTER)
        return EG_SW_CONDITIONS_NOT_SATISFIED;
    EgCursor cursor = {call->command.data};
    EgSpan oid, chat;
    uint32_t kind, id;
    if (!eg_tlv_expect(&cursor, EG_PACE_PROTOCOL, &oid) ||
        !eg_tlv_expect_uint(&cursor, EG_PACE_PASSWORD, &kind))
        return EG_SW_WRONG_DATA;
    bool has_id = eg_tlv_expect_uint(&cursor, EG_PACE_PARAMETERS, &id);
    bool with_chat = eg_tlv_expect(&cursor, EG_TAG_CHAT, &chat);
    if (!eg_cursor_done(&cursor) || (with_chat && eg_sim_quirk(sim, EG_QUIRK_REFUSES_CHAT)) ||
        eg_sim_quirk(sim, has_id ? EG_QUIRK_REFUSES_PARAMETER_ID : EG_QUIRK_NEEDS_PARAMETER_ID))
        return EG_SW_WRONG_DATA;
    const EgPassword *password = kind == EG_PASSWORD_MRZ ? &sim->settings.mrz : &sim->settings.can;
    if (kind != password->kind || !password->text[0])
        return EG_SW_REFERENCE_NOT_FOUND;

    EgSecurityInfos infos;
    eg_security_infos_parse(eg_document_file(sim->document, EG_FILE_CARD_ACCESS), &infos, NULL,
                            NULL);
    const EgSecurityInfo *suite = find_suite(&infos, oid, has_id ? &id : NULL);
    EgGroup *group = suite ? eg_pace_group(&infos, suite) : NULL;
    if (!group)
        return EG_SW_WRONG_DATA;
    sim->session.pace = (EgSimPace){EG_PACE_NONCE, *suite, password, with_chat, .group = group};
    return EG_SW_OK;
}

static EgStatus give_nonce(EgSim *sim, EgSimPace *pace, EgBuffer *answer)
{
    EgCipher cipher = pace->suite.cipher;
    pace->nonce = eg_random_bytes(sim->random, eg_pace_nonce_size(cipher));
    g_autoptr(GBytes) key = eg_pace_password_key(pace->password, cipher);
    g_autoptr(GBytes) encrypted =
        eg_encrypt(cipher, eg_span(key), EG_NO_BYTES, eg_span(pace->nonce));
    eg_tlv_put(answer, EG_PACE_NONCE, eg_span(encrypted));
    pace->awaited = EG_PACE_TERMINAL_MAPPING;
    return EG_SW_OK;
}

static EgStatus map_nonce(EgSim *sim, EgSimPace *pace, EgSpan given, EgBuffer *answer)
{
    if (pace->suite.id && pace->suite.id == eg_sim_quirk(sim, EG_QUIRK_BROKEN_SUITE))
        return EG_SW_WRONG_DATA;
    g_autoptr(GBytes) own = NULL;
    bool mapped;
    if (pace->suite.mapping == EG_MAPPING_INTEGRATED) {
        mapped = eg_pace_map_integrated(pace->group, pace->suite.cipher, eg_span(pace->nonce),
                                        given, NULL);
    } else {
        pace->mapping_scalar = eg_group_random_scalar(pace->group, sim->random);
        own = eg_group_public_key(pace->group, eg_span(pace->mapping_scalar));
        g_autoptr(GBytes) shared =
            eg_group_multiply(pace->group, eg_span(pace->mapping_scalar), given, NULL);
        mapped = shared &&
                 eg_group_map_generic(pace->group, eg_span(pace->nonce), eg_span(shared), NULL);
    }
    eg_tlv_put(answer, EG_PACE_CHIP_MAPPING, eg_span(own));
    pace->awaited = EG_PACE_TERMINAL_KEY;
    return mapped ? EG_SW_OK : EG_SW_WRONG_DATA;
}

static EgStatus agree(EgSim *sim, EgSimPace *pace, EgSpan given, EgBuffer *answer)
{
    g_autoptr(GBytes) scalar = eg_group_random_scalar(pace->group, sim->random);
    pace->own_key = eg_group_public_key(pace->group, eg_span(scalar));
    pace->terminal_key = eg_bytes_new(given);
    pace->secret = eg_group_agree(pace->group, eg_span(scalar), given, NULL);
    eg_tlv_put(answer, EG_PACE_CHIP_KEY, eg_span(pace->own_key));
    pace->awaited = EG_PACE_TERMINAL_TOKEN;
    bool well_coded = given.size > 0 && given.data[0] != 0; /* 9.4.1 */
    return pace->secret && well_coded ? EG_SW_OK : EG_SW_WRONG_DATA;
}

/* A chip without the key can only make the data up. */
static void put_cam_data(EgSim *sim, const EgSimPace *pace, EgBuffer *answer)
{
    EgSecurityInfos infos;
    eg_sim_security_infos(sim, &infos);
    const EgSecurityInfo *key = eg_security_infos_find(&infos, EG_INFO_CA_KEY);
    for (size_t i = 0; i < infos.count; i++)
        if (infos.items[i].kind == EG_INFO_CA_KEY && infos.items[i].id == pace->suite.id)
            key = &infos.items[i];
    g_autoptr(GBytes) secret_key = key ? eg_sim_private_key(sim, key) : NULL;
    if (!secret_key)
        secret_key = eg_group_random_scalar(pace->group, sim->random);
    g_autoptr(GBytes) quotient =
        eg_group_divide(pace->group, eg_span(pace->mapping_scalar), eg_span(secret_key));
    g_autoptr(GBytes) sealed =
        eg_pace_seal_cam(pace->suite.cipher, eg_span(pace->secret), eg_span(quotient));
    eg_tlv_put(answer, EG_PACE_CAM_DATA, eg_span(sealed));
    sim->session.ephemeral_key = eg_group_compress(pace->group, eg_span(pace->terminal_key));
}

static EgStatus authenticate(EgSim *sim, EgSimPace *pace, EgSpan given, EgBuffer *answer)
{
    EgSpan secret = eg_span(pace->secret);
    g_autoptr(GBytes) expected = eg_pace_token(&pace->suite, secret, eg_span(pace->own_key));
    if (!eg_span_equal(given, eg_span(expected)) || sim->locked)
        return wrong_key(sim);
    g_autoptr(GBytes) token = eg_pace_token(&pace->suite, secret, eg_span(pace->terminal_key));
    eg_tlv_put(answer, EG_PACE_CHIP_TOKEN, eg_span(token));
    for (EgTag i = 0; pace->with_chat && i < 2 && sim->trust_points[i].certificate; i++)
        eg_tlv_put(answer, EG_PACE_NEWEST_TRUST_POINT + i,
                   eg_span_text(sim->trust_points[i].certificate->chr));
    if (pace->suite.mapping == EG_MAPPING_CAM)
        put_cam_data(sim, pace, answer);

    EgSimSession *session = &sim->session;
    session->next_protection = eg_messaging_from_secret(pace->suite.cipher, secret, EG_NO_BYTES);
    session->access = EG_ACCESS_PACE;
    session->chip_id = eg_sim_quirk(sim, EG_QUIRK_TA_DOCUMENT_NUMBER)
                           ? eg_bytes_new(eg_password_number(pace->password))
                           : eg_group_compress(pace->group, eg_span(pace->own_key));
    eg_sim_pace_clear(pace);
    return EG_SW_OK;
}

static EgStatus take_step(EgSim *sim, EgSimPace *pace, EgSimCall *call)
{
    EgCursor objects;
    EgSpan given = EG_NO_BYTES;
    if (!eg_tlv_expect(&(EgCursor){call->command.data}, EG_TAG_DYNAMIC_DATA, &objects.rest) ||
        (pace->awaited != EG_PACE_NONCE && !eg_tlv_expect(&objects, pace->awaited, &given)) ||
        !eg_cursor_done(&objects))
        return EG_SW_WRONG_DATA;
    bool is_last = pace->awaited == EG_PACE_TERMINAL_TOKEN;
    if (call->command.cla != (is_last ? 0 : EG_CLA_CHAINED))
        return is_last ? EG_SW_LAST_OF_CHAIN_EXPECTED : EG_SW_CONDITIONS_NOT_SATISFIED;
    if (pace->awaited == EG_PACE_NONCE)
        return give_nonce(sim, pace, &call->answer);
    if (pace->awaited == EG_PACE_TERMINAL_MAPPING)
        return map_nonce(sim, pace, given, &call->answer);
    return (is_last ? authenticate : agree)(sim, pace, given, &call->answer);
}

EgStatus eg_sim_pace_step(EgSim *sim, EgSimCall *call)
{
    EgStatus status = take_step(sim, &sim->session.pace, call);
    if (status == EG_SW_OK) {
        eg_tlv_wrap(&call->answer, 0, EG_TAG_DYNAMIC_DATA);
    } else {
        eg_buffer_clear(&call->answer);
        eg_sim_pace_clear(&sim->session.pace);
    }
    return status;
}
