#include "reader/access/pace_suite.h"

#include "reader/base/error.h"
#include "reader/iso7816/tlv.h"

#include <string.h>

static EgGroup *stated_group(const EgSecurityInfos *infos, const EgSecurityInfo *suite)
{
    for (size_t i = 0; i < infos->count; i++) {
        const EgSecurityInfo *info = &infos->items[i];
        if (info->kind == EG_INFO_PACE_PARAMETERS && info->elliptic == suite->elliptic &&
            (!info->has_id || !suite->has_id || info->id == suite->id))
            return eg_group_from_algorithm(info->data, NULL);
    }
    return NULL;
}

EgGroup *eg_pace_group(const EgSecurityInfos *infos, const EgSecurityInfo *suite)
{
    if (suite->kind != EG_INFO_PACE || suite->version != 2)
        return NULL;
    g_autoptr(EgGroup) group = suite->has_id ? eg_group_standard(suite->id) : NULL;
    if (!group)
        group = stated_group(infos, suite);
    bool usable =
        group && eg_group_is_known(group) && eg_group_is_elliptic(group) == suite->elliptic;
    if (usable && suite->mapping == EG_MAPPING_INTEGRATED)
        usable = eg_group_allows_integrated(group);
    if (usable && suite->mapping == EG_MAPPING_CAM)
        usable = suite->elliptic && suite->cipher != EG_CIPHER_3DES;
    return usable ? g_steal_pointer(&group) : NULL;
}

size_t eg_pace_suites(const EgSecurityInfos *infos,
                      const EgSecurityInfo *suites[EG_MAX_SECURITY_INFOS])
{
    size_t count = 0;
    for (size_t i = 0; i < infos->count; i++) {
        const EgSecurityInfo *suite = &infos->items[i];
        g_autoptr(EgGroup) group = eg_pace_group(infos, suite);
        if (!group)
            continue;
        size_t place = count++;
        for (; place > 0 && eg_pace_strength(suites[place - 1]) < eg_pace_strength(suite); place--)
            suites[place] = suites[place - 1];
        suites[place] = suite;
    }
    return count;
}

GBytes *eg_pace_password_key(const EgPassword *password, EgCipher cipher)
{
    EgSpan text = eg_span_text(password->text);
    g_autoptr(GBytes) encoded =
        password->kind == EG_PASSWORD_MRZ ? eg_hash(EG_HASH_SHA1, text) : eg_bytes_new(text);
    return eg_kdf(cipher, eg_span(encoded), EG_KDF_PASSWORD);
}

size_t eg_pace_nonce_size(EgCipher cipher)
{
    return cipher <= EG_CIPHER_AES128 ? 16 : 32;
}

/* The pseudo-random function of 4.4.3.3.2. */
bool eg_pace_map_integrated(EgGroup *group, EgCipher cipher, EgSpan chip_nonce,
                            EgSpan terminal_nonce, GError **error)
{
    size_t key_size = eg_cipher_key_size(cipher);
    if (chip_nonce.size != eg_pace_nonce_size(cipher) || terminal_nonce.size != key_size)
        return eg_fail(error, EG_ERROR_MALFORMED, "A nonce of PACE has the wrong length.");
    bool is_short = chip_nonce.size == 16;
    g_autoptr(GBytes) c0 = eg_bytes_from_hex(
        is_short ? "A668892A7C41E3CA739F40B057D85904"
                 : "D463D65234124EF7897054986DCA0A174E28DF758CBAA03F240616414D5A1676");
    g_autoptr(GBytes) c1 = eg_bytes_from_hex(
        is_short ? "A4E136AC725F738B01C1F60217C188AD"
                 : "54BD7255F0AAF831BEC3423FCF39D69B6CBF066677D0FAAE5AADD99DF8E53517");

    g_auto(EgBuffer) output = {0};
    g_autoptr(GBytes) state = eg_encrypt(cipher, terminal_nonce, EG_NO_BYTES, chip_nonce);
    while (8 * output.size < eg_group_field_bits(group) + 64) {
        g_autoptr(GBytes) previous = g_steal_pointer(&state);
        EgSpan key = eg_span_slice(eg_span(previous), 0, key_size);
        g_autoptr(GBytes) block = eg_encrypt(cipher, key, EG_NO_BYTES, eg_span(c1));
        eg_buffer_put(&output, eg_span(block));
        state = eg_encrypt(cipher, key, EG_NO_BYTES, eg_span(c0));
    }
    return eg_group_map_integrated(group, eg_buffer_span(&output), error);
}

GBytes *eg_pace_token(const EgSecurityInfo *suite, EgSpan secret, EgSpan other_key)
{
    g_auto(EgBuffer) key = {0};
    eg_tlv_put(&key, EG_TAG_OID, suite->oid);
    if (suite->elliptic)
        eg_tlv_put(&key, 0x86, other_key);
    else
        eg_tlv_put(&key, 0x84, eg_span_without_leading_zeros(other_key));
    eg_tlv_wrap(&key, 0, 0x7F49);
    g_autoptr(GBytes) mac_key = eg_kdf(suite->cipher, secret, EG_KDF_MAC);
    return eg_mac(suite->cipher, eg_span(mac_key), eg_buffer_span(&key));
}

static GBytes *cam_cipher(GBytes *(*direction)(EgCipher, EgSpan, EgSpan, EgSpan), EgCipher cipher,
                          EgSpan secret, EgSpan input)
{
    uint8_t minus_one[16];
    memset(minus_one, 0xFF, sizeof minus_one);
    g_autoptr(GBytes) key = eg_kdf(cipher, secret, EG_KDF_ENCRYPTION);
    g_autoptr(GBytes) iv = eg_encrypt(cipher, eg_span(key), EG_NO_BYTES, EG_SPAN_OF(minus_one));
    return direction(cipher, eg_span(key), eg_span(iv), input);
}

GBytes *eg_pace_seal_cam(EgCipher cipher, EgSpan secret, EgSpan scalar)
{
    g_auto(EgBuffer) padded = {0};
    eg_buffer_put(&padded, scalar);
    eg_pad(cipher, &padded);
    return cam_cipher(eg_encrypt, cipher, secret, eg_buffer_span(&padded));
}

GBytes *eg_pace_open_cam(EgCipher cipher, EgSpan secret, EgSpan sealed)
{
    if (sealed.size % eg_cipher_block_size(cipher) != 0)
        return NULL;
    g_autoptr(GBytes) padded = cam_cipher(eg_decrypt, cipher, secret, sealed);
    EgSpan scalar;
    return eg_unpad(eg_span(padded), &scalar) ? eg_bytes_new(scalar) : NULL;
}
