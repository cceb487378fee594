#include "app/specimen/pki.h"

#include "reader/crypto/key.h"
#include "reader/iso7816/tlv.h"
#include "reader/lds/signed_data.h"

GBytes *eg_pki_sign(const EgPkiIdentity *signer, const char *content_type, EgSpan content,
                    EgTime signed_at)
{
    g_autoptr(EgSigner) key = eg_signer_new(signer->key);
    g_autoptr(GBytes) certificate = eg_pki_certificate(signer);
    EgScheme scheme = eg_key_is_rsa(signer->key) ? EG_SCHEME_RSA_PKCS1 : EG_SCHEME_ECDSA_DER;
    EgSigning signing = {
        .signer = key,
        .algorithm = {.scheme = scheme, .hash = EG_HASH_SHA256},
        .certificate = eg_span(certificate),
        .time = signed_at,
    };
    GBytes *signed_data = eg_signed_data_build(content_type, content, &signing, NULL);
    eg_must(signed_data);
    return signed_data;
}

/* Part 12, 9.2. */
GBytes *eg_pki_master_list(const EgPkiIdentity *signer, const EgPkiIdentity *const *members,
                           EgTime signed_at)
{
    g_auto(EgBuffer) list = {0};
    eg_tlv_put_uint(&list, EG_TAG_INTEGER, 0);
    size_t set = list.size;
    for (; *members; members++) {
        g_autoptr(GBytes) certificate = eg_pki_certificate(*members);
        eg_buffer_put(&list, eg_span(certificate));
    }
    eg_tlv_wrap(&list, set, EG_TAG_SET);
    eg_tlv_wrap(&list, 0, EG_TAG_SEQUENCE);
    return eg_pki_sign(signer, EG_OID_MASTER_LIST, eg_buffer_span(&list), signed_at);
}
