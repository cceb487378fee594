#include "app/specimen/specimen.h"

#include "app/specimen/holders.h"
#include "app/specimen/parts.h"
#include "reader/base/error.h"
#include "reader/folder/folder.h"
#include "reader/lds/files.h"
#include "reader/lds/sod.h"

enum {
    DAYS_OF_VALIDITY = 3652,
    USUAL_DAYS_LEFT = 2190,
    SIGNER_LEAD_DAYS = 30, /* by which the signer is older than the document */
};

static EgMrz mrz_of(const EgRecipe *recipe, EgDate expiry)
{
    const EgHolder *holder = eg_holder(recipe->holder);
    EgMrz mrz = {
        .layout = recipe->card ? EG_MRZ_TD1 : EG_MRZ_TD3,
        .sex = holder->sex,
        .birth_date = holder->birth_date,
        .expiry_date = expiry,
    };
    g_strlcpy(mrz.code, recipe->card ? "I" : "P", sizeof mrz.code);
    g_strlcpy(mrz.issuer, eg_utopia.code, sizeof mrz.issuer);
    g_strlcpy(mrz.nationality, eg_utopia.code, sizeof mrz.nationality);
    g_strlcpy(mrz.number, recipe->number ?: holder->number, sizeof mrz.number);
    g_strlcpy(mrz.surname, holder->surname, sizeof mrz.surname);
    g_strlcpy(mrz.given_names, holder->given_names, sizeof mrz.given_names);
    eg_mrz_compose(&mrz);
    return mrz;
}

static EgPkiIdentity *new_signer(EgWorld *world, EgRecipeKey kind, EgDate issued)
{
    g_autoptr(EVP_PKEY) key = eg_recipe_key_new(kind);
    EgPkiProfile profile = {
        .role = EG_PKI_DOCUMENT_SIGNER,
        .key = key,
        .not_before = eg_date_start(issued) - SIGNER_LEAD_DAYS * EG_DAY,
    };
    return eg_pki_issue(eg_world_identity(world, &eg_utopia, EG_PKI_CSCA), &profile,
                        eg_world_time(world));
}

EgSpecimen *eg_specimen_new(EgWorld *world, const EgRecipe *recipe)
{
    EgDate today = eg_time_date(eg_world_time(world));
    int days_left = recipe->expires_in ?: USUAL_DAYS_LEFT;
    EgDate issued = eg_date_add_days(today, MIN(days_left, USUAL_DAYS_LEFT) - DAYS_OF_VALIDITY);
    EgMrz mrz = mrz_of(recipe, eg_date_add_days(today, days_left));

    EgSpecimen *specimen = g_new(EgSpecimen, 1);
    *specimen = (EgSpecimen){
        .world = eg_world_ref(world),
        .document = eg_document_new(),
        .signing = recipe->signer,
        .mrz = eg_mrz_lines(&mrz),
        .secrets =
            g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_bytes_unref),
        .chip_conf = g_string_new(NULL),
    };
    eg_specimen_add_groups(specimen, recipe, &mrz, issued);
    eg_specimen_add_protocols(specimen, recipe, issued);
    eg_specimen_add_records(specimen, &recipe->lds2, &mrz);
    eg_specimen_sign(specimen, new_signer(world, recipe->signer, issued));
    return specimen;
}

void eg_specimen_free(EgSpecimen *specimen)
{
    if (!specimen)
        return;
    eg_world_unref(specimen->world);
    eg_document_free(specimen->document);
    eg_pki_identity_free(specimen->signer);
    eg_bytes_clear(&specimen->card_security);
    g_free(specimen->mrz);
    g_hash_table_unref(specimen->secrets);
    g_string_free(specimen->chip_conf, true);
    g_free(specimen);
}

static EgFileSet groups_of(const EgDocument *document)
{
    EgFileSet groups = 0;
    for (EgFile file = EG_FILE_DG1; file <= EG_FILE_DG16; file++)
        groups |= document->files[file] ? EG_FILE_BIT(file) : 0;
    return groups;
}

void eg_specimen_sign(EgSpecimen *specimen, EgPkiIdentity *signer)
{
    if (signer) {
        eg_pki_identity_free(specimen->signer);
        specimen->signer = signer;
    }
    EVP_PKEY *private_key = specimen->signer->key;
    g_autoptr(EgSigner) key = eg_signer_new(private_key);
    g_autoptr(GBytes) certificate = eg_pki_certificate(specimen->signer);
    EgSigning signing = {
        .signer = key,
        .algorithm = eg_recipe_algorithm(specimen->signing, private_key, EG_SCHEME_ECDSA_DER),
        .certificate = eg_span(certificate),
    };
    EgDocument *document = specimen->document;
    g_autoptr(GError) error = NULL;
    eg_document_set_file(document, EG_FILE_COM, eg_com_build(groups_of(document)));
    eg_document_set_file(document, EG_FILE_SOD, eg_sod_build(document, &signing, &error));
    if (specimen->card_security && !error)
        eg_document_set_file(document, EG_FILE_CARD_SECURITY,
                             eg_signed_data_build(EG_OID_CARD_SECURITY,
                                                  eg_span(specimen->card_security), &signing,
                                                  &error));
    g_assert_no_error(error);
}

static bool check_folder(const char *folder, GError **error)
{
    if (*folder == '\0')
        return eg_fail(error, EG_ERROR_USAGE, "The folder's name is empty. Name a new folder.");
    if (!g_file_test(folder, G_FILE_TEST_EXISTS) && !g_file_test(folder, G_FILE_TEST_IS_SYMLINK))
        return true;
    g_autoptr(GDir) content = g_dir_open(folder, 0, NULL);
    if (content && !g_dir_read_name(content))
        return true;
    return eg_fail(error, EG_ERROR_USAGE,
                   "%s is already there, and is not an empty folder. Name a new or empty one.",
                   folder);
}

static bool save_document(const EgSpecimen *specimen, const char *folder, GError **error)
{
    g_autofree char *chip = g_build_filename(folder, "chip", NULL);
    if (!eg_folder_save(chip, specimen->document, error))
        return false;
    GHashTableIter secrets;
    g_hash_table_iter_init(&secrets, specimen->secrets);
    for (void *name, *content; g_hash_table_iter_next(&secrets, &name, &content);) {
        if (!eg_specimen_save_file(chip, name, eg_span(content), error))
            return false;
    }
    return eg_specimen_save_file(chip, "chip.conf", eg_span_text(specimen->chip_conf->str),
                                 error) &&
           eg_specimen_save_file(folder, "mrz.txt", eg_span_text(specimen->mrz), error);
}

bool eg_specimen_save(const EgSpecimen *specimen, const char *folder, GError **error)
{
    return check_folder(folder, error) && save_document(specimen, folder, error) &&
           eg_world_save(specimen->world, folder, error);
}
