#include "app/specimen/catalogue.h"

#include "app/specimen/holders.h"
#include "app/specimen/mishaps.h"
#include "app/specimen/parts.h"
#include "reader/base/error.h"

#include <glib/gi18n.h>

#define GROUP(number) EG_FILE_BIT(EG_FILE_DG##number)
#define BUFFERS(size) .max_command = (size), .max_response = (size)
#define PACE_AND_CA                                                                                \
    .pace = {{EG_RECIPE_ECDH_GM, EG_CIPHER_AES128, EG_RECIPE_BRAINPOOL256}},                       \
    .ca = {{EG_CIPHER_AES128, EG_RECIPE_BRAINPOOL256}}
/* A passport as most States issue them today. */
#define PASSPORT(name)                                                                             \
    .holder = EG_HOLDER_##name, PACE_AND_CA, .aa = {.curve = NID_brainpoolP256r1},                 \
    .groups = GROUP(7) | GROUP(11) | GROUP(12), BUFFERS(1024)
#define LDS2 .lds2 = {true, true, true, .travel_records = 4, .visas = 1}
/* The document by which readers are compared (docs/performance.md). */
#define REFERENCE                                                                                  \
    PACE_AND_CA, .aa = {.rsa_bits = 1024}, .signer = {.rsa_bits = 2048, .pss = true},              \
                 .dg2_size = 18000

static const EgCatalogueEntry entries[] = {
    {"visitor", N_("The visitor"),
     N_("A genuine passport with a visa and the stamps of past trips."), "valid", NULL, true,
     &(const EgRecipe){PASSPORT(ANNA), LDS2}, NULL},
    {"ordinary", N_("Ordinary passport"),
     N_("Genuine, but like most passports it has no room for stamps."), "valid", NULL, true,
     &(const EgRecipe){PASSPORT(KOFI), .also_bac = true}, NULL},
    {"id-card", N_("Identity card"),
     N_("A genuine card that also opens with its access number, 123456."), "valid", NULL, true,
     &(const EgRecipe){.holder = EG_HOLDER_MEI,
                       .card = true,
                       PACE_AND_CA,
                       .can = "123456",
                       .groups = GROUP(7) | GROUP(11),
                       .jpeg = true},
     NULL},
    {"changed-name", N_("Changed name"),
     N_("Someone changed the surname, on the page and in the chip."), "invalid", "dg_hashes", true,
     &(const EgRecipe){PASSPORT(OMAR)}, eg_mishap_change_name},
    {"swapped-face", N_("Swapped face"), N_("The chip holds the portrait of someone else."),
     "invalid", "dg_hashes", true, &(const EgRecipe){PASSPORT(KOFI), .number = "L660128K4"},
     eg_mishap_swap_face},
    {"clone", N_("Cloned chip"),
     N_("A perfect copy of every file, but not of the chip’s secret key."), "invalid",
     "chip_genuine", true, &(const EgRecipe){PASSPORT(PRIYA)}, eg_mishap_clone},
    {"unknown-issuer", N_("Unknown issuer"),
     N_("Signed by an authority that this lane has never heard of."), "undetermined",
     "signer_chain", true, &(const EgRecipe){PASSPORT(MEI), .number = "L345071L9"},
     eg_mishap_unknown_issuer},
    {"revoked-signer", N_("Revoked signer"),
     N_("Signed with a stolen key, which its State has since revoked."), "invalid",
     "signer_revocation", true, &(const EgRecipe){PASSPORT(ANNA), .number = "L482716C1"},
     eg_mishap_revoke_signer},
    {"expired", N_("Expired passport"), N_("Genuine in every way, but it ran out last month."),
     "invalid", "document_expiry", true, &(const EgRecipe){PASSPORT(TOMAS), .expires_in = -31},
     NULL},
    {"forged-stamp", N_("Forged stamp"),
     N_("An exit stamp was backdated to make a stay look shorter."), "invalid", "travel_records",
     true, &(const EgRecipe){PASSPORT(OMAR), LDS2, .number = "L903552M7"}, eg_mishap_forge_stamp},
    {"pulled-away", N_("Pulled away"),
     N_("Taken off the reader before the chip was read to the end."), "unread", NULL, true,
     &(const EgRecipe){PASSPORT(PRIYA), .number = "L258094P3", .chip_conf = "remove_at = 24"},
     NULL},
    {"old-bac", "Old passport",
     "An early ePassport: BAC, a JPEG portrait and no proof of the chip.", "valid", NULL, false,
     &(const EgRecipe){.holder = EG_HOLDER_TOMAS, .jpeg = true, .expires_in = 400}, NULL},
    {"eac", "EAC passport", "A fingerprint and an iris that only an authorised terminal may read.",
     "valid", NULL, false,
     &(const EgRecipe){.holder = EG_HOLDER_PRIYA,
                       PACE_AND_CA,
                       .also_bac = true,
                       .groups = EG_EAC_GROUPS,
                       BUFFERS(1024)},
     NULL},
    {"reference-short", "Short reference",
     "The benchmark’s passport, on a chip that takes short APDUs only.", "valid", NULL, false,
     &(const EgRecipe){REFERENCE}, NULL},
    {"reference-extended", "Extended reference",
     "The benchmark’s passport, on a chip with buffers of 32 kB.", "valid", NULL, false,
     &(const EgRecipe){REFERENCE, BUFFERS(32767)}, NULL},
    {0},
};

const EgCatalogueEntry *eg_catalogue(void)
{
    return entries;
}

const EgCatalogueEntry *eg_catalogue_find(const char *name, GError **error)
{
    for (const EgCatalogueEntry *entry = entries; entry->name; entry++) {
        if (g_str_equal(entry->name, name))
            return entry;
    }
    return eg_fail_null(error, EG_ERROR_USAGE,
                        "There is no specimen \"%s\". `egate specimen list` shows them all.", name);
}

static EgSpecimen *specimen_of(const EgCatalogueEntry *entry, EgWorld *world)
{
    EgSpecimen *specimen = eg_specimen_new(world, entry->recipe);
    if (entry->alter)
        entry->alter(specimen);
    return specimen;
}

bool eg_catalogue_make(const EgCatalogueEntry *entry, const char *folder, EgTime at, GError **error)
{
    g_autoptr(EgWorld) world = eg_world_new(entry->recipe->ta, at);
    g_autoptr(EgSpecimen) specimen = specimen_of(entry, world);
    return eg_specimen_save(specimen, folder, error);
}

bool eg_catalogue_make_tray(const char *folder, EgTime at, GError **error)
{
    if (!eg_specimen_check_folder(folder, error))
        return false;
    g_autoptr(EgWorld) world = eg_world_new((EgRecipeKey){0}, at);
    for (const EgCatalogueEntry *entry = entries; entry->name; entry++) {
        if (!entry->in_tray)
            continue;
        g_autoptr(EgSpecimen) specimen = specimen_of(entry, world);
        g_autofree char *own = g_build_filename(folder, entry->name, NULL);
        if (!eg_specimen_save_document(specimen, own, error))
            return false;
    }
    return eg_world_save(world, folder, error);
}

GBytes *eg_catalogue_portrait(const EgCatalogueEntry *entry)
{
    return eg_specimen_picture(eg_holder(entry->recipe->holder)->pictures, ".jpg");
}
