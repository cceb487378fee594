/* Copied chips and downgrades, and the check that stops each. */
#include "app/specimen/mishaps.h"
#include "reader/lds/files.h"
#include "tests/rigs/forger.h"

#define P256 NID_X9_62_prime256v1
#define SUITE(mapping, cipher, id)                                                                 \
    {                                                                                              \
        EG_RECIPE_ECDH_##mapping, EG_CIPHER_##cipher, id                                           \
    }
#define WITH_CA .ca = {{.cipher = EG_CIPHER_AES128, .parameter_id = EG_RECIPE_P256}}
#define WITH_AA .aa = {.curve = P256}
#define WITH_PACE .pace = {SUITE(GM, AES128, 12)}
#define WITH_CAM .pace = {SUITE(CAM, AES128, 12)}
#define STRONG_AND_WEAK .pace = {SUITE(GM, AES128, 12), SUITE(GM, 3DES, 10)}
#define RECIPE(...)                                                                                \
    &(const EgRecipe)                                                                              \
    {                                                                                              \
        .jpeg = true, .signer = {.curve = P256}, __VA_ARGS__                                       \
    }
#define PLAIN RECIPE(.groups = EG_FILE_BIT(EG_FILE_DG11))
#define SIGNER .role = EG_PKI_DOCUMENT_SIGNER

#define WITHOUT(name, file)                                                                        \
    static void name(EgSpecimen *specimen)                                                         \
    {                                                                                              \
        eg_mishap_clone(specimen);                                                                 \
        eg_document_set_file(specimen->document, file, NULL);                                      \
    }

WITHOUT(without_sod, EG_FILE_SOD)
WITHOUT(without_face, EG_FILE_DG2)
WITHOUT(without_dg14, EG_FILE_DG14)
WITHOUT(without_dg15, EG_FILE_DG15)
WITHOUT(without_card_access, EG_FILE_CARD_ACCESS)

static void hide_dg15_from_com(EgSpecimen *specimen)
{
    without_dg15(specimen);
    EgFileSet groups = EG_FILE_BIT(EG_FILE_DG1) | EG_FILE_BIT(EG_FILE_DG2);
    eg_document_set_file(specimen->document, EG_FILE_COM, eg_com_build(groups));
}

/* Takes a file, and the key that goes with it, from a new chip of this recipe. */
static void transplant(EgSpecimen *specimen, const EgRecipe *recipe, EgFile file, const char *key)
{
    g_autoptr(EgSpecimen) donor = eg_specimen_new(specimen->world, recipe);
    eg_forger_set(specimen->document, file, eg_document_file(donor->document, file));
    if (key)
        g_hash_table_insert(specimen->secrets, g_strdup(key),
                            g_bytes_ref(g_hash_table_lookup(donor->secrets, key)));
    if (file == EG_FILE_CARD_SECURITY) {
        eg_bytes_clear(&specimen->card_security);
        specimen->card_security = g_bytes_ref(donor->card_security);
    }
}

static void own_aa_key(EgSpecimen *specimen)
{
    transplant(specimen, RECIPE(WITH_AA), EG_FILE_DG15, "DG15_sk.pkcs8");
}

static void own_ca_key(EgSpecimen *specimen)
{
    transplant(specimen, RECIPE(WITH_CA), EG_FILE_DG14, "DG14_sk.pkcs8");
}

static void other_chips_card_security(EgSpecimen *specimen)
{
    transplant(specimen, RECIPE(WITH_CAM), EG_FILE_CARD_SECURITY, "CardSecurity_sk.pkcs8");
}

/* The same from a chip of the same batch. Its AA answer is cut, which alone proves no clone. */
static void siblings_card_security(EgSpecimen *specimen)
{
    other_chips_card_security(specimen);
    eg_specimen_sign(specimen, NULL);
}

static void sign_card_security(EgSpecimen *specimen, const EgPkiIdentity *signer, EgSigning signing)
{
    other_chips_card_security(specimen);
    eg_forger_set(
        specimen->document, EG_FILE_CARD_SECURITY,
        eg_forger_sign(signer, EG_OID_CARD_SECURITY, eg_span(specimen->card_security), signing));
}

static void unsigned_cam_key(EgSpecimen *specimen)
{
    sign_card_security(specimen, eg_test_issue(NULL, SIGNER),
                       (EgSigning){.certificate = eg_test_der(specimen->signer)});
}

static void self_made_cam_key(EgSpecimen *specimen)
{
    const EgPkiIdentity *csca = eg_test_issue(NULL, .common_name = "Other Specimen CSCA");
    sign_card_security(specimen, eg_test_issue(csca, SIGNER), (EgSigning){0});
}

static void foreign_cam_key(EgSpecimen *specimen)
{
    sign_card_security(specimen, eg_test_issue(eg_forger_csca(specimen, &eg_lemuria), SIGNER),
                       (EgSigning){0});
}

static void revoked_cam_key(EgSpecimen *specimen)
{
    const EgPkiIdentity *signer = eg_test_issue(eg_forger_csca(specimen, &eg_utopia), SIGNER);
    eg_world_revoke(specimen->world, signer);
    sign_card_security(specimen, signer, (EgSigning){0});
}

static void offer_only_3des(EgSpecimen *specimen)
{
    transplant(specimen, RECIPE(.pace = {SUITE(GM, 3DES, 10)}), EG_FILE_CARD_ACCESS, NULL);
}

static void fall_to_bac(EgSpecimen *specimen)
{
    without_card_access(specimen);
    g_string_assign(specimen->chip_conf, "[chip]\naccess = bac\n");
}

static const EgTestForgery forgeries[] = {
    {"genuine", RECIPE(WITH_PACE, WITH_CA, WITH_AA), NULL, BOTH(ACCESS_INTEGRITY, PASSED, "")},
    {"genuine-cam", RECIPE(WITH_CAM), NULL, CHIP(CHIP_GENUINE, PASSED, "mapping")},

    {"clone-ca-Q51", RECIPE(WITH_CA), eg_mishap_clone, CHIP(CHIP_GENUINE, FAILED, "Chip Auth")},
    {"clone-aa-Q51", RECIPE(WITH_AA), eg_mishap_clone, CHIP(CHIP_GENUINE, FAILED, "Active")},
    {"replayed-aa", RECIPE(WITH_AA, .chip_conf = "quirks = aa-replay"), NULL,
     CHIP(CHIP_GENUINE, FAILED, "Active")},
    {"own-aa-key", RECIPE(WITH_AA), own_aa_key, BOTH(DG_HASHES, FAILED, "DG15")},
    {"own-ca-key", RECIPE(WITH_CA), own_ca_key, BOTH(DG_HASHES, FAILED, "DG14")},
    {"unlisted-aa-key-Q31", PLAIN, own_aa_key, BOTH(CHIP_GENUINE, NOT_APPLICABLE, "")},
    {"sod-withheld", PLAIN, without_sod, CHIP(SOD_SIGNATURE, FAILED, "withholds")},
    {"face-withheld", PLAIN, without_face, CHIP(FILES_COMPLETE, FAILED, "DG2")},
    {"dg14-withheld-Q31", RECIPE(WITH_CA), without_dg14, CHIP(FILES_COMPLETE, FAILED, "DG14")},
    {"dg15-withheld-Q31", RECIPE(WITH_AA), without_dg15, CHIP(FILES_COMPLETE, FAILED, "DG15")},
    {"dg15-hidden-from-com-Q31", RECIPE(WITH_AA), hide_dg15_from_com,
     CHIP(FILES_COMPLETE, FAILED, "DG15")},
    {"unsigned-cam-key", RECIPE(WITH_CAM), unsigned_cam_key,
     CHIP(CHIP_GENUINE, FAILED, "did not sign")},
    {"self-made-cam-key", RECIPE(WITH_CAM), self_made_cam_key,
     CHIP(CHIP_GENUINE, UNDETERMINED, "no trusted")},
    {"foreign-cam-key", RECIPE(WITH_CAM), foreign_cam_key,
     CHIP(CHIP_GENUINE, FAILED, "did not sign")},
    {"revoked-cam-key", RECIPE(WITH_CAM), revoked_cam_key,
     CHIP(CHIP_GENUINE, FAILED, "did not sign")},
    {"other-chips-cam-key", RECIPE(WITH_CAM), other_chips_card_security,
     CHIP(CHIP_GENUINE, UNDETERMINED, "nothing ties")},
    {"siblings-cam-key-Q52",
     RECIPE(WITH_CAM, .aa = {.rsa_bits = 2048}, .chip_conf = "quirks = aa-cut, no-extended"),
     siblings_card_security, CHIP(CHIP_GENUINE, UNDETERMINED, "nothing ties")},

    {"weakened-card-access-Q13", RECIPE(WITH_PACE), offer_only_3des,
     BOTH(ACCESS_INTEGRITY, FAILED, "signed copy lacks")},
    {"strongest-suite-hidden-Q13", RECIPE(STRONG_AND_WEAK), offer_only_3des,
     BOTH(ACCESS_INTEGRITY, UNDETERMINED, "downgrade")},
    {"strongest-suite-disturbed-Q13",
     RECIPE(STRONG_AND_WEAK, .chip_conf = "quirks = broken-suite=12"), NULL,
     CHIP(ACCESS_INTEGRITY, UNDETERMINED, "weak one")},
    {"pace-hidden-Q13", RECIPE(WITH_PACE), fall_to_bac,
     CHIP(ACCESS_INTEGRITY, UNDETERMINED, "opened without")},
};

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    eg_test_add_forgeries("/clones", forgeries, G_N_ELEMENTS(forgeries));
    return eg_test_run();
}
