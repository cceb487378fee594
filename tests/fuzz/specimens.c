/* The specimens behind the seeds. They stay on disk between runs, since a finding holds only for
 * the keys that it was found with. */
#include "tests/fuzz/fuzz.h"

#include "app/specimen/mishaps.h"
#include "app/specimen/parts.h"
#include "reader/base/file.h"
#include "reader/folder/folder.h"

#define GROUP(number) EG_FILE_BIT(EG_FILE_DG##number)
#define BUFFERS(size) .max_command = (size), .max_response = (size)
/* The quickest curve and picture format, for the most runs in a second. */
#define PACE(mapping) .jpeg = true, .pace = {{mapping, EG_CIPHER_AES128, EG_RECIPE_P256}}
#define CA .ca = {{.cipher = EG_CIPHER_AES128, .parameter_id = EG_RECIPE_P256}}
#define QUICK_KEY .curve = NID_X9_62_prime256v1
#define LDS2 .lds2 = {true, true, true, .travel_records = 3, .visas = 1, .biometrics_files = 1}

static const EgRecipe recipes[EG_FUZZ_CHIP_COUNT] = {
    [EG_FUZZ_BAC] = {.jpeg = true, .aa = {.rsa_bits = 1024}, .signer = {1024, .pss = true}},
    [EG_FUZZ_UNPROTECTED] = {.jpeg = true,
                             .unprotected = true,
                             .card = true,
                             .groups = GROUP(7) | GROUP(11) | GROUP(12)},
    [EG_FUZZ_PACE] = {PACE(EG_RECIPE_ECDH_GM), CA, .also_bac = true, .aa = {QUICK_KEY},
                      .signer = {QUICK_KEY}, BUFFERS(32767)},
    [EG_FUZZ_DH] = {.jpeg = true,
                    .pace = {{EG_RECIPE_DH_GM, EG_CIPHER_3DES, 0}},
                    .ca = {{.cipher = EG_CIPHER_3DES, .parameter_id = 0}},
                    BUFFERS(2048)},
    [EG_FUZZ_EAC] = {PACE(EG_RECIPE_ECDH_IM), CA, .groups = EG_EAC_GROUPS, BUFFERS(4096)},
    [EG_FUZZ_CAM] = {PACE(EG_RECIPE_ECDH_CAM), LDS2, BUFFERS(4096)},
    [EG_FUZZ_LDS2] = {PACE(EG_RECIPE_ECDH_GM), CA, LDS2, .groups = GROUP(11) | GROUP(12),
                      BUFFERS(1024)},
    [EG_FUZZ_CLONE] = {PACE(EG_RECIPE_ECDH_GM), CA, .also_bac = true, .aa = {QUICK_KEY},
                       BUFFERS(4096)},
};

static char *root;
static EgDocument *documents[EG_FUZZ_CHIP_COUNT];
static EgTrust *trust;

char *eg_fuzz_path(const char *name)
{
    return g_build_filename(root, name, NULL);
}

GBytes *eg_fuzz_load(const char *name)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *path = eg_fuzz_path(name);
    GBytes *content = eg_file_load(path, EG_MAX_FILE_SIZE, &error);
    g_assert_no_error(error);
    return content;
}

char *eg_fuzz_chip_folder(EgFuzzChip chip)
{
    return g_strdup_printf("%s/%u/chip", root, chip);
}

const EgDocument *eg_fuzz_specimen(EgFuzzChip chip)
{
    return documents[chip];
}

EgTrust *eg_fuzz_trust(void)
{
    return trust;
}

static void make_specimens(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(EgWorld) world = eg_world_new((EgRecipeKey){QUICK_KEY}, EG_FUZZ_TIME);
    for (EgFuzzChip chip = 0; chip < EG_FUZZ_CHIP_COUNT; chip++) {
        g_autoptr(EgSpecimen) specimen = eg_specimen_new(world, &recipes[chip]);
        if (chip == EG_FUZZ_CLONE)
            eg_mishap_clone(specimen);
        g_autofree char *folder = g_strdup_printf("%s/%u", root, chip);
        eg_file_remove_tree(folder);
        eg_specimen_save(specimen, folder, &error);
        g_assert_no_error(error);
    }
    eg_world_save(world, root, &error);
    g_assert_no_error(error);
}

void eg_fuzz_open(const char *folder)
{
    g_autoptr(GError) error = NULL;
    root = g_strdup(folder);
    g_autofree char *written_last = eg_fuzz_path("egate.conf");
    if (!g_file_test(written_last, G_FILE_TEST_EXISTS))
        make_specimens();
    for (EgFuzzChip chip = 0; chip < EG_FUZZ_CHIP_COUNT; chip++) {
        g_autofree char *path = eg_fuzz_chip_folder(chip);
        documents[chip] = eg_folder_load(path, &error);
        g_assert_no_error(error);
    }
    g_autofree char *material = eg_fuzz_path("trust");
    trust = eg_trust_open(NULL, (const char *const[]){material, NULL}, &error);
    g_assert_no_error(error);
}

void eg_fuzz_close(void)
{
    for (EgFuzzChip chip = 0; chip < EG_FUZZ_CHIP_COUNT; chip++)
        g_clear_pointer(&documents[chip], eg_document_free);
    g_clear_pointer(&trust, eg_trust_free);
    g_clear_pointer(&root, g_free);
}
