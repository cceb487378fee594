#include "app/specimen/parts.h"

#include "reader/access/cvc.h"
#include "reader/crypto/key.h"

typedef struct {
    const char *name;
    EgCvcRole role;
    int days_before; /* from the start of its validity to the world's time */
    int days_after;
} Holder;

/* The lifetimes are the longest of Doc 9303 Part 12, 4.2. */
static const Holder cvca = {"UTSPECIMEN00001", EG_CVC_CVCA, 365, 730};
static const Holder verifier = {"XASPECDV00001", EG_CVC_FOREIGN_DV, 7, 84};
static const Holder terminal = {"XASPECLANE00001", EG_CVC_TERMINAL, 2, 28};

static GBytes *issue(const Holder *holder, const EVP_PKEY *key, const Holder *issuer,
                     EVP_PKEY *issuer_key, EgRecipeKey kind, EgTime at)
{
    EgCvcDraft draft = {
        .car = issuer->name,
        .chr = holder->name,
        .key = key,
        .algorithm = eg_recipe_algorithm(kind, key, EG_SCHEME_ECDSA_PLAIN),
        .role = holder->role,
        .rights = eg_rights_all(),
        .effective = eg_date_add_days(eg_time_date(at), -holder->days_before),
        .expires = eg_date_add_days(eg_time_date(at), holder->days_after),
    };
    g_autoptr(EgSigner) signer = eg_signer_new(issuer_key);
    g_autoptr(GError) error = NULL;
    GBytes *certificate = eg_cvc_issue(&draft, signer, draft.algorithm, &error);
    g_assert_no_error(error);
    return certificate;
}

void eg_cv_chain_make(EgCvChain *chain, EgRecipeKey kind, EgTime at)
{
    g_autoptr(EVP_PKEY) cvca_key = eg_recipe_key_new(kind);
    g_autoptr(EVP_PKEY) verifier_key = eg_recipe_key_new(kind);
    g_autoptr(EVP_PKEY) terminal_key = eg_recipe_key_new(kind);
    *chain = (EgCvChain){
        .cvca = issue(&cvca, cvca_key, &cvca, cvca_key, kind, at),
        .verifier = issue(&verifier, verifier_key, &cvca, cvca_key, kind, at),
        .terminal = issue(&terminal, terminal_key, &verifier, verifier_key, kind, at),
        .terminal_key = eg_key_to_pkcs8(terminal_key),
    };
}

void eg_cv_chain_clear(EgCvChain *chain)
{
    eg_bytes_clear(&chain->cvca);
    eg_bytes_clear(&chain->verifier);
    eg_bytes_clear(&chain->terminal);
    eg_bytes_clear(&chain->terminal_key);
}
