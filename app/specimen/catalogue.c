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
    .ca = {{.cipher = EG_CIPHER_AES128, .parameter_id = EG_RECIPE_BRAINPOOL256}}
/* A passport as most States issue them today. */
#define PASSPORT(name)                                                                             \
    .holder = EG_HOLDER_##name, PACE_AND_CA, .aa = {.curve = NID_brainpoolP256r1},                 \
    .groups = GROUP(7) | GROUP(11) | GROUP(12), BUFFERS(1024)
#define LDS2 .lds2 = {true, true, true, .travel_records = 4, .visas = 1}
/* The document by which readers are compared (docs/performance.md). */
#define REFERENCE                                                                                  \
    .dg2_size = 18000, PACE_AND_CA, .aa = {.rsa_bits = 1024}, .signer = {2048, .pss = true}

static const EgRecipe identity_card = {
    .holder = EG_HOLDER_MEI,
    .card = true,
    .can = "123456",
    PACE_AND_CA,
    .groups = GROUP(7) | GROUP(11),
    .jpeg = true,
};

static const EgRecipe eac_passport = {
    .holder = EG_HOLDER_PRIYA,
    .also_bac = true,
    PACE_AND_CA,
    .groups = EG_EAC_GROUPS,
    BUFFERS(1024),
};

static const EgCatalogueEntry entries[] = {
    {
        .name = "visitor",
        .title = N_("The visitor"),
        .story = N_("A genuine passport with a visa and the stamps of past trips."),
        .verdict = "valid",
        .in_tray = true,
        .recipe = &(const EgRecipe){PASSPORT(ANNA), LDS2},
    },
    {
        .name = "ordinary",
        .title = N_("Ordinary passport"),
        .story = N_("Genuine, but like most passports it has no room for stamps."),
        .verdict = "valid",
        .in_tray = true,
        .recipe = &(const EgRecipe){PASSPORT(KOFI), .also_bac = true},
    },
    {
        .name = "id-card",
        .title = N_("Identity card"),
        .story = N_("A genuine card that also opens with its access number, 123456."),
        .verdict = "valid",
        .in_tray = true,
        .recipe = &identity_card,
    },
    {
        .name = "changed-name",
        .title = N_("Changed name"),
        .story = N_("Someone changed the surname, on the page and in the chip."),
        .verdict = "invalid",
        .check = "dg_hashes",
        .in_tray = true,
        .recipe = &(const EgRecipe){PASSPORT(OMAR)},
        .alter = eg_mishap_change_name,
    },
    {
        .name = "swapped-face",
        .title = N_("Swapped face"),
        .story = N_("The chip holds the portrait of someone else."),
        .verdict = "invalid",
        .check = "dg_hashes",
        .in_tray = true,
        .recipe = &(const EgRecipe){PASSPORT(KOFI), .number = "L660128K4"},
        .alter = eg_mishap_swap_face,
    },
    {
        .name = "clone",
        .title = N_("Cloned chip"),
        .story = N_("A perfect copy of every file, but not of the chip’s secret key."),
        .verdict = "invalid",
        .check = "chip_genuine",
        .in_tray = true,
        .recipe = &(const EgRecipe){PASSPORT(PRIYA)},
        .alter = eg_mishap_clone,
    },
    {
        .name = "unknown-issuer",
        .title = N_("Unknown issuer"),
        .story = N_("Signed by an authority that this lane has never heard of."),
        .verdict = "undetermined",
        .check = "signer_chain",
        .in_tray = true,
        .recipe = &(const EgRecipe){PASSPORT(MEI), .number = "L345071L9"},
        .alter = eg_mishap_unknown_issuer,
    },
    {
        .name = "revoked-signer",
        .title = N_("Revoked signer"),
        .story = N_("Signed with a stolen key, which its State has since revoked."),
        .verdict = "invalid",
        .check = "signer_revocation",
        .in_tray = true,
        .recipe = &(const EgRecipe){PASSPORT(ANNA), .number = "L482716C1"},
        .alter = eg_mishap_revoke_signer,
    },
    {
        .name = "expired",
        .title = N_("Expired passport"),
        .story = N_("Genuine in every way, but it ran out last month."),
        .verdict = "invalid",
        .check = "document_expiry",
        .in_tray = true,
        .recipe = &(const EgRecipe){PASSPORT(TOMAS), .expires_in = -31},
    },
    {
        .name = "forged-stamp",
        .title = N_("Forged stamp"),
        .story = N_("An exit stamp was backdated to make a stay look shorter."),
        .verdict = "invalid",
        .check = "travel_records",
        .in_tray = true,
        .recipe = &(const EgRecipe){PASSPORT(OMAR), LDS2, .number = "L903552M7"},
        .alter = eg_mishap_forge_stamp,
    },
    {
        .name = "pulled-away",
        .title = N_("Pulled away"),
        .story = N_("Taken off the reader before the chip was read to the end."),
        .verdict = "unread",
        .in_tray = true,
        .recipe = &(const EgRecipe){PASSPORT(PRIYA), .number = "L258094P3",
                                    .chip_conf = "remove_at = 24"},
    },
    {
        .name = "old-bac",
        .story = "An early ePassport: BAC, a JPEG portrait and no proof of the chip.",
        .verdict = "valid",
        .recipe = &(const EgRecipe){.holder = EG_HOLDER_TOMAS, .jpeg = true, .expires_in = 400},
    },
    {
        .name = "eac",
        .story = "A fingerprint and an iris that only an authorised terminal may read.",
        .verdict = "valid",
        .recipe = &eac_passport,
    },
    {
        .name = "reference-short",
        .story = "The benchmark’s passport, on a chip that takes short APDUs only.",
        .verdict = "valid",
        .recipe = &(const EgRecipe){REFERENCE},
    },
    {
        .name = "reference-extended",
        .story = "The benchmark’s passport, on a chip with buffers of 32 kB.",
        .verdict = "valid",
        .recipe = &(const EgRecipe){REFERENCE, BUFFERS(32767)},
    },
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

EgSpecimen *eg_catalogue_specimen(const EgCatalogueEntry *entry, EgWorld *world)
{
    EgSpecimen *specimen = eg_specimen_new(world, entry->recipe);
    if (entry->alter)
        entry->alter(specimen);
    return specimen;
}

bool eg_catalogue_make(const EgCatalogueEntry *entry, const char *folder, EgTime at, GError **error)
{
    g_autoptr(EgWorld) world = eg_world_new(entry->recipe->ta, at);
    g_autoptr(EgSpecimen) specimen = eg_catalogue_specimen(entry, world);
    return eg_specimen_save(specimen, folder, error);
}

GBytes *eg_catalogue_portrait(const EgCatalogueEntry *entry)
{
    return eg_specimen_picture(eg_holder(entry->recipe->holder)->pictures, ".jpg");
}
