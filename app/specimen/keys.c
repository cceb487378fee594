#include "app/specimen/parts.h"

#include "reader/crypto/group.h"
#include "reader/crypto/key.h"

EVP_PKEY *eg_recipe_key_new(EgRecipeKey kind)
{
    return kind.rsa_bits ? eg_key_generate_rsa(kind.rsa_bits)
                         : eg_key_generate_ec(kind.curve ?: NID_brainpoolP256r1);
}

EgSignatureAlgorithm eg_recipe_algorithm(EgRecipeKey kind, const EVP_PKEY *key, EgScheme ecdsa)
{
    EgScheme rsa = kind.pss ? EG_SCHEME_RSA_PSS : EG_SCHEME_RSA_PKCS1;
    return (EgSignatureAlgorithm){
        .scheme = eg_key_is_rsa(key) ? rsa : ecdsa,
        .hash = kind.hash ?: EG_HASH_SHA256,
    };
}

/* Of type "DH", so that it is encoded after PKCS#3, as Part 11, 8.5 prefers. */
static EVP_PKEY *generate_dh(const char *group)
{
    g_autoptr(EVP_PKEY_CTX) context = EVP_PKEY_CTX_new_from_name(NULL, "DH", NULL);
    EVP_PKEY *key = NULL;
    eg_must(context && EVP_PKEY_keygen_init(context) == 1 &&
            EVP_PKEY_CTX_set_group_name(context, group) == 1 &&
            EVP_PKEY_generate(context, &key) == 1);
    return key;
}

EVP_PKEY *eg_recipe_agreement_key_new(unsigned parameter_id)
{
    static const char *const dh_groups[] = {"dh_1024_160", "dh_2048_224", "dh_2048_256"};
    if (parameter_id < G_N_ELEMENTS(dh_groups))
        return generate_dh(dh_groups[parameter_id]);
    g_autoptr(EgGroup) group = eg_group_standard(parameter_id);
    g_assert(group);
    const char *name = eg_group_name(group);
    return eg_key_generate_ec(EC_curve_nist2nid(name) ?: OBJ_sn2nid(name));
}
