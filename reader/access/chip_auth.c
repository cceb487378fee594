#include "reader/access/chip_auth.h"

#include "reader/access/messaging.h"
#include "reader/access/pace_suite.h"
#include "reader/base/error.h"
#include "reader/iso7816/oid.h"

enum {
    TAG_PROTOCOL = 0x80,
    TAG_GENERAL_KEY = 0x80,
    TAG_KEY_ID = 0x84,
    TAG_KAT_KEY = 0x91,
    MAX_DRAWS = 8,
};

/* A real chip takes the key id unsigned; others may want it as DG14 has it, or not at all. */
typedef enum {
    ID_UNSIGNED,
    ID_SIGNED,
    ID_ABSENT,
} IdForm;

/* The best version 1 suite for a key. False if the file has suites for it, but none of those. */
static bool pair(const EgSecurityInfos *infos, const EgSecurityInfo *key, EgCaChoice *choice)
{
    bool named = false;
    *choice = (EgCaChoice){.key = key, .guessed = true};
    choice->suite =
        (EgSecurityInfo){.kind = EG_INFO_CA, .elliptic = key->elliptic, .cipher = EG_CIPHER_3DES};
    for (size_t i = 0; i < infos->count; i++) {
        const EgSecurityInfo *suite = &infos->items[i];
        if (suite->kind != EG_INFO_CA || suite->elliptic != key->elliptic)
            continue;
        named = true;
        bool its_own = !suite->has_id || !key->has_id || suite->id == key->id;
        if (its_own && suite->version == 1 &&
            (choice->guessed || suite->cipher > choice->suite.cipher)) {
            choice->suite = *suite;
            choice->guessed = false;
        }
    }
    choice->form = choice->suite.cipher == EG_CIPHER_3DES ? EG_CA_BY_KAT : EG_CA_BY_GENERAL;
    return !choice->guessed || !named;
}

bool eg_chip_auth_choose(const EgSecurityInfos *infos, EgCaChoice *choice)
{
    bool found = false;
    for (size_t i = 0; i < infos->count; i++) {
        const EgSecurityInfo *key = &infos->items[i];
        EgCaChoice candidate;
        if (key->kind != EG_INFO_CA_KEY || !pair(infos, key, &candidate) ||
            (found && candidate.suite.cipher <= choice->suite.cipher))
            continue;
        g_autoptr(GBytes) element = NULL;
        g_autoptr(EgGroup) group = eg_group_from_public_key(key->data, &element, NULL);
        if (group) {
            *choice = candidate;
            found = true;
        }
    }
    return found;
}

static void put_key_id(EgBuffer *data, uint32_t id, IdForm form)
{
    size_t start = data->size;
    if (form != ID_ABSENT)
        eg_tlv_put_uint(data, form == ID_SIGNED ? EG_TAG_INTEGER : TAG_KEY_ID, id);
    if (form == ID_SIGNED)
        data->data[start] = TAG_KEY_ID;
}

static bool offer(EgCard *card, const EgCaChoice *choice, EgCaForm form, IdForm id_form,
                  EgSpan own_key, GError **error)
{
    const char *purpose = "run Chip Authentication";
    g_autofree char *oid = eg_security_info_oid(&choice->suite);
    g_auto(EgBuffer) data = {0};
    if (form == EG_CA_BY_KAT)
        eg_tlv_put(&data, TAG_KAT_KEY, own_key);
    else
        eg_oid_put(&data, TAG_PROTOCOL, oid);
    put_key_id(&data, choice->key->id, id_form);
    EgCommand command = {.ins = EG_INS_MANAGE_SECURITY_ENVIRONMENT,
                         .p1 = 0x41,
                         .p2 = form == EG_CA_BY_KAT ? 0xA6 : 0xA4,
                         .data = eg_buffer_span(&data)};
    if (!eg_card_do(card, &command, purpose, error))
        return false;
    if (form == EG_CA_BY_KAT)
        return true;

    g_auto(EgBuffer) key = {0};
    eg_tlv_put(&key, TAG_GENERAL_KEY, own_key);
    eg_tlv_wrap(&key, 0, EG_TAG_DYNAMIC_DATA);
    command = (EgCommand){
        .ins = EG_INS_GENERAL_AUTHENTICATE, .data = eg_buffer_span(&key), .expected = EG_LE_SHORT};
    return eg_card_do(card, &command, purpose, error);
}

static bool offer_in_any_form(EgCard *card, const EgCaChoice *choice, EgSpan own_key,
                              GError **error)
{
    const EgCaForm forms[] = {choice->form,
                              choice->form == EG_CA_BY_KAT ? EG_CA_BY_GENERAL : EG_CA_BY_KAT};
    g_autoptr(GError) cause = NULL;
    for (IdForm id_form = choice->key->has_id ? ID_UNSIGNED : ID_ABSENT; id_form <= ID_ABSENT;
         id_form++) {
        for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
            if (forms[i] == EG_CA_BY_KAT && choice->suite.cipher != EG_CIPHER_3DES)
                continue;
            g_clear_error(&cause);
            if (offer(card, choice, forms[i], id_form, own_key, &cause))
                return true;
            if (!eg_error_is_refusal(cause))
                return eg_error_pass(error, &cause);
        }
    }
    return eg_error_pass(error, &cause);
}

GBytes *eg_chip_auth_run(EgCard *card, const EgCaChoice *choice, EgRandom *random, GError **error)
{
    g_autoptr(GBytes) chip_key = NULL;
    g_autoptr(EgGroup) group = eg_group_from_public_key(choice->key->data, &chip_key, error);
    if (!group)
        return NULL;

    /* Chips disagree on whether a DH secret keeps a leading zero, so draw one that has none. */
    g_autoptr(GBytes) scalar = NULL;
    g_autoptr(GBytes) secret = NULL;
    for (unsigned draws = 0; draws < MAX_DRAWS; draws++) {
        eg_bytes_clear(&scalar);
        eg_bytes_clear(&secret);
        scalar = eg_group_random_scalar(group, random);
        secret = eg_group_agree(group, eg_span(scalar), eg_span(chip_key), error);
        if (!secret)
            return NULL;
        if (eg_group_is_elliptic(group) || !eg_span_starts_with(eg_span(secret), EG_BYTES(0)))
            break;
    }

    g_autoptr(GBytes) own_key = eg_group_public_key(group, eg_span(scalar));
    if (!offer_in_any_form(card, choice, eg_span(own_key), error))
        return NULL;
    eg_card_protect(card,
                    eg_messaging_from_secret(choice->suite.cipher, eg_span(secret), EG_NO_BYTES));
    return eg_group_compress(group, eg_span(own_key));
}

bool eg_chip_auth_same_key(EgSpan a, EgSpan b)
{
    g_autoptr(GBytes) a_element = NULL;
    g_autoptr(GBytes) b_element = NULL;
    g_autoptr(EgGroup) a_group = eg_group_from_public_key(a, &a_element, NULL);
    g_autoptr(EgGroup) b_group = eg_group_from_public_key(b, &b_element, NULL);
    return a_group && b_group && eg_group_equal(a_group, b_group) &&
           g_bytes_equal(a_element, b_element);
}
