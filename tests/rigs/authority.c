#include "tests/rigs/authority.h"

#include "reader/base/file.h"
#include "reader/crypto/key.h"
#include "tests/support/support.h"

void eg_test_save(const char *path, EgSpan content)
{
    g_autoptr(GError) error = NULL;
    eg_file_save(path, content, &error);
    g_assert_no_error(error);
}

static void cv_free(void *data)
{
    EgTestCv *cv = data;
    eg_cvc_unref(cv->cvc);
    EVP_PKEY_free(cv->key);
    g_free(cv);
}

const EgTestCv *eg_test_cv(const EgTestCv *issuer, EgTestCvOrder order)
{
    EgTestCv *cv = g_new0(EgTestCv, 1);
    eg_test_keep(g_bytes_new_with_free_func(cv, sizeof *cv, cv_free, cv));
    cv->key = order.key && EVP_PKEY_up_ref(order.key) ? order.key
                                                      : eg_key_generate_ec(NID_X9_62_prime256v1);
    EgDate today = eg_time_date(eg_time_now());
    EgCvcDraft draft = {
        .car = issuer ? issuer->cvc->chr : order.chr,
        .chr = order.chr,
        .key = cv->key,
        .algorithm = {.scheme = eg_key_is_rsa(cv->key) ? order.rsa_scheme : EG_SCHEME_ECDSA_PLAIN,
                      .hash = EG_HASH_SHA256},
        .role = order.role,
        .rights = order.rights ? *order.rights : eg_rights_all(),
        .effective = eg_date_add_days(today, order.from),
        .expires = eg_date_add_days(today, order.until),
    };
    g_autoptr(EgSigner) signer = eg_signer_new(issuer ? issuer->key : cv->key);
    EgSpan encoded = eg_test_keep(
        eg_cvc_issue(&draft, signer, issuer ? issuer->cvc->algorithm : draft.algorithm, NULL));
    cv->cvc = eg_cvc_parse(encoded, NULL);
    cv->path = eg_test_text("%s/%s", eg_test_scratch(), order.chr);
    cv->key_path = eg_test_text("%s.key", cv->path);
    eg_test_save(cv->path, encoded);
    if (!order.key || !issuer)
        eg_test_save(cv->key_path, eg_test_keep(eg_key_to_pkcs8(cv->key)));
    return cv;
}

EgTestChain eg_test_chain(const EgRights *rights)
{
    EgTestChain chain;
    chain.cvca =
        eg_test_cv(NULL, (EgTestCvOrder){"UTCVCA00001", EG_CVC_CVCA, -300, 700, .rights = rights});
    chain.dv = eg_test_cv(chain.cvca, (EgTestCvOrder){"XADV00001", EG_CVC_FOREIGN_DV, -20, 70,
                                                      .rights = rights ? rights + 1 : NULL});
    chain.terminal = eg_test_cv(chain.dv, (EgTestCvOrder){"XAGATE00001", EG_CVC_TERMINAL, -2, 20,
                                                          .rights = rights ? rights + 2 : NULL});
    return chain;
}

void eg_test_cv_place(const char *terminal_folder, const EgTestCv *cv)
{
    const char *stem = eg_test_text("%s/chains/UT/%s", terminal_folder, cv->cvc->chr);
    eg_test_save(eg_test_text("%s.cvcert", stem), eg_span(cv->cvc->encoded));
    if (cv->cvc->role == EG_CVC_TERMINAL)
        eg_test_save(eg_test_text("%s.key", stem), eg_test_file(cv->key_path));
}

void eg_test_chain_adopt(const EgTestSpecimen *specimen, EgTestChain chain)
{
    eg_test_save(eg_test_text("%s/cvca.cvcert", specimen->chip), eg_span(chain.cvca->cvc->encoded));
    eg_file_remove_tree(eg_test_text("%s/chains", specimen->terminal));
    const EgTestCv *const all[] = {chain.cvca, chain.dv, chain.terminal};
    for (size_t i = 0; i < G_N_ELEMENTS(all); i++)
        if (all[i])
            eg_test_cv_place(specimen->terminal, all[i]);
}
