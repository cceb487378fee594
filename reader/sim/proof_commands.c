/* The chip's end of Chip and Active Authentication (Doc 9303 Part 11, 6). */
#include "reader/access/active_auth.h"
#include "reader/access/bac.h"
#include "reader/access/messaging.h"
#include "reader/base/file.h"
#include "reader/crypto/key.h"
#include "reader/iso7816/oid.h"
#include "reader/sim/state.h"

#include <openssl/core_names.h>
#include <string.h>

#define AA_KEY_FILE "DG15_sk.pkcs8"
#define MAX_KEY_FILE_SIZE ((size_t)16384)

void eg_sim_security_infos(const EgSim *sim, EgSecurityInfos *infos)
{
    EgFile file = sim->application == EG_APPLICATION_MASTER ? EG_FILE_CARD_SECURITY : EG_FILE_DG14;
    eg_security_infos_parse_file(file, eg_document_file(sim->document, file), infos, NULL, NULL);
}

static GBytes *load(const EgSim *sim, const char *name)
{
    g_autofree char *path = g_build_filename(sim->folder, name, NULL);
    return eg_file_load(path, MAX_KEY_FILE_SIZE, NULL);
}

static EVP_PKEY *load_key(const EgSim *sim, const char *name)
{
    g_autoptr(GBytes) content = load(sim, name);
    return eg_key_from_private(eg_span(content), NULL);
}

static GBytes *load_scalar(const EgSim *sim, const char *name)
{
    if (g_str_has_suffix(name, "_sk.bin"))
        return load(sim, name);
    if (!g_str_has_suffix(name, "_sk.pkcs8") || strcmp(name, AA_KEY_FILE) == 0)
        return NULL;
    g_autoptr(EVP_PKEY) key = load_key(sim, name);
    return key ? eg_key_number(key, OSSL_PKEY_PARAM_PRIV_KEY) : NULL;
}

GBytes *eg_sim_private_key(const EgSim *sim, const EgSecurityInfo *key)
{
    g_autoptr(GBytes) element = NULL;
    g_autoptr(EgGroup) group = eg_group_from_public_key(key->data, &element, NULL);
    g_autoptr(GDir) folder = group ? g_dir_open(sim->folder, 0, NULL) : NULL;
    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        g_autoptr(GBytes) scalar = load_scalar(sim, name);
        g_autoptr(GBytes) candidate = scalar ? eg_group_public_key(group, eg_span(scalar)) : NULL;
        if (candidate && g_bytes_equal(candidate, element))
            return g_steal_pointer(&scalar);
    }
    return NULL;
}

/* The key that DO 84 names; it may be left out only if there is but one. */
static const EgSecurityInfo *named_key(const EgSim *sim, const EgSecurityInfos *infos,
                                       EgCursor *objects)
{
    EgSpan written;
    uint32_t id = 0;
    bool has_id = eg_tlv_expect(objects, 0x84, &written) && eg_span_to_uint(written, &id);
    if (has_id && id > INT8_MAX &&
        (written.data[0] == 0) != (bool)eg_sim_quirk(sim, EG_QUIRK_CA_SIGNED_ID))
        return NULL;
    const EgSecurityInfo *found = NULL;
    for (size_t i = 0; i < infos->count; i++) {
        const EgSecurityInfo *key = &infos->items[i];
        if (key->kind != EG_INFO_CA_KEY || (has_id && !(key->has_id && key->id == id)))
            continue;
        if (found)
            return NULL;
        found = key;
    }
    return eg_cursor_done(objects) ? found : NULL;
}

static bool offers(const EgSim *sim, const EgSecurityInfos *infos, const EgSecurityInfo *key,
                   EgCipher cipher)
{
    for (size_t i = 0; i < infos->count; i++) {
        const EgSecurityInfo *suite = &infos->items[i];
        if (suite->kind == EG_INFO_CA && suite->version == 1 && suite->cipher == cipher &&
            suite->elliptic == key->elliptic &&
            (!suite->has_id || !key->has_id || suite->id == key->id))
            return true;
    }
    return cipher == EG_CIPHER_3DES && sim->application == EG_APPLICATION_EMRTD &&
           !eg_security_infos_find(infos, EG_INFO_CA); /* Q54 */
}

static EgStatus choose_key(EgSim *sim, EgCursor *objects, EgCipher cipher)
{
    sim->session.ca_key = (EgSecurityInfo){0};
    if (!sim->session.protection && (sim->settings.bac || sim->settings.pace))
        return EG_SW_SECURITY_NOT_SATISFIED;
    if (sim->application > EG_APPLICATION_EMRTD)
        return EG_SW_CONDITIONS_NOT_SATISFIED;
    EgSecurityInfos infos;
    eg_sim_security_infos(sim, &infos);
    const EgSecurityInfo *key = named_key(sim, &infos, objects);
    if (!key)
        return EG_SW_REFERENCE_NOT_FOUND;
    if (!offers(sim, &infos, key, cipher))
        return EG_SW_WRONG_DATA;
    sim->session.ca_key = *key;
    sim->session.ca_key.cipher = cipher;
    return EG_SW_OK;
}

static EgStatus agree(EgSim *sim, EgSpan terminal_key)
{
    EgSimSession *session = &sim->session;
    EgSecurityInfo key = session->ca_key;
    session->ca_key = (EgSecurityInfo){0};
    g_autoptr(GBytes) element = NULL;
    g_autoptr(EgGroup) group = eg_group_from_public_key(key.data, &element, NULL);
    g_autoptr(GBytes) scalar = eg_sim_private_key(sim, &key);
    if (group && !scalar && eg_sim_quirk(sim, EG_QUIRK_CA_WITHOUT_KEY))
        scalar = eg_group_random_scalar(group, sim->random);
    if (!scalar)
        return EG_SW_REFERENCE_NOT_FOUND;
    g_autoptr(GBytes) secret = eg_group_agree(group, eg_span(scalar), terminal_key, NULL);
    if (!secret)
        return EG_SW_WRONG_DATA;

    session->next_protection = eg_messaging_from_secret(key.cipher, eg_span(secret), EG_NO_BYTES);
    session->rights = (EgRights){0}; /* they were tied to the old keys */
    eg_bytes_clear(&session->ephemeral_key);
    session->ephemeral_key = eg_group_compress(group, terminal_key);
    return EG_SW_OK;
}

EgStatus eg_sim_ca_by_kat(EgSim *sim, EgSimCall *call)
{
    EgCursor objects = {call->command.data};
    EgSpan terminal_key;
    if (eg_sim_quirk(sim, EG_QUIRK_CA_NO_KAT))
        return EG_SW_WRONG_PARAMETERS;
    if (!eg_tlv_expect(&objects, 0x91, &terminal_key))
        return EG_SW_WRONG_DATA;
    EgStatus status = choose_key(sim, &objects, EG_CIPHER_3DES);
    return status == EG_SW_OK ? agree(sim, terminal_key) : status;
}

EgStatus eg_sim_ca_begin(EgSim *sim, EgSimCall *call)
{
    EgCursor objects = {call->command.data};
    EgSpan oid;
    unsigned arcs[2];
    if (!eg_tlv_expect(&objects, 0x80, &oid) ||
        !eg_oid_is_under(oid, EG_OID_BSI ".2.2.3", arcs, 2) || arcs[1] < EG_CIPHER_3DES ||
        arcs[1] > EG_CIPHER_AES256)
        return EG_SW_WRONG_DATA;
    return choose_key(sim, &objects, arcs[1]);
}

EgStatus eg_sim_ca_step(EgSim *sim, EgSimCall *call)
{
    EgCursor objects;
    EgSpan terminal_key;
    if (sim->session.ca_key.kind != EG_INFO_CA_KEY)
        return EG_SW_CONDITIONS_NOT_SATISFIED;
    if (!eg_tlv_expect(&(EgCursor){call->command.data}, EG_TAG_DYNAMIC_DATA, &objects.rest) ||
        !eg_tlv_expect(&objects, 0x80, &terminal_key))
        return EG_SW_WRONG_DATA;
    EgStatus status = agree(sim, terminal_key);
    if (status == EG_SW_OK)
        eg_tlv_put(&call->answer, EG_TAG_DYNAMIC_DATA, EG_NO_BYTES);
    return status;
}

EgStatus eg_sim_active_auth(EgSim *sim, EgSimCall *call)
{
    if (sim->application != EG_APPLICATION_EMRTD ||
        !eg_sim_may_read(sim, (EgSimFile){EG_SIM_TRANSPARENT, EG_FILE_DG15}))
        return EG_SW_SECURITY_NOT_SATISFIED;
    if (call->command.data.size != EG_CHALLENGE_SIZE)
        return EG_SW_WRONG_LENGTH;
    g_autoptr(EVP_PKEY) key = load_key(sim, AA_KEY_FILE);
    if (!key)
        return EG_SW_REFERENCE_NOT_FOUND;

    EgSecurityInfos infos;
    eg_sim_security_infos(sim, &infos);
    const EgSecurityInfo *named = eg_security_infos_find(&infos, EG_INFO_AA);
    EgHash hash = eg_key_is_rsa(key) ? sim->settings.aa_hash : named ? named->hash : EG_HASH_SHA256;
    EgSpan recorded = eg_span_text("recorded");
    g_autoptr(GBytes) signature = eg_active_auth_sign(
        key, hash, eg_sim_quirk(sim, EG_QUIRK_AA_REPLAY) ? recorded : call->command.data,
        sim->random);
    if (!signature)
        return EG_SW_CONDITIONS_NOT_SATISFIED;
    size_t size = g_bytes_get_size(signature);
    if (eg_sim_quirk(sim, EG_QUIRK_AA_EXACT_LE) && call->command.expected != size)
        return EG_SW_WRONG_LE | (uint8_t)size;
    eg_buffer_put(&call->answer,
                  eg_span_slice(eg_span(signature), 0,
                                eg_sim_quirk(sim, EG_QUIRK_AA_CUT) ? call->room : size));
    return EG_SW_OK;
}
