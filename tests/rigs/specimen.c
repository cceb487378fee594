#include "tests/rigs/specimen.h"

#include "tests/support/support.h"

static EgTestSpecimen paths_of(const char *folder, EgTime at)
{
    const char *mrz_file = eg_test_text("%s/mrz.txt", folder);
    EgSpan mrz = eg_test_file(mrz_file);
    return (EgTestSpecimen){
        .folder = folder,
        .chip = eg_test_text("%s/chip", folder),
        .reader = eg_test_text("sim:%s/chip", folder),
        .mrz_file = mrz_file,
        .mrz = eg_test_text("%.*s", (int)mrz.size, (const char *)mrz.data),
        .trust = eg_test_text("%s/trust", folder),
        .terminal = eg_test_text("%s/terminal", folder),
        .config = eg_test_text("%s/egate.conf", folder),
        .at = at,
    };
}

static const EgCatalogueEntry *entry_of(const char *name)
{
    g_autoptr(GError) error = NULL;
    const EgCatalogueEntry *entry = eg_catalogue_find(name, &error);
    g_assert_no_error(error);
    return entry;
}

EgTestSpecimen eg_test_specimen(const char *name)
{
    const char *folder = eg_test_scratch();
    EgTime now = eg_time_now();
    g_autoptr(GError) error = NULL;
    eg_catalogue_make(entry_of(name), folder, now, &error);
    g_assert_no_error(error);
    return paths_of(folder, now);
}

EgTestSpecimen eg_test_specimen_from(const EgRecipe *recipe)
{
    g_autoptr(EgSpecimen) specimen = eg_test_specimen_new(recipe);
    return eg_test_specimen_save(specimen);
}

EgRecipe eg_test_recipe(const char *name)
{
    return *entry_of(name)->recipe;
}

EgSpecimen *eg_test_specimen_new(const EgRecipe *recipe)
{
    g_autoptr(EgWorld) world = eg_world_new(recipe->ta, eg_time_now());
    return eg_specimen_new(world, recipe);
}

EgTestSpecimen eg_test_specimen_save(const EgSpecimen *specimen)
{
    const char *folder = eg_test_scratch();
    g_autoptr(GError) error = NULL;
    eg_specimen_save(specimen, folder, &error);
    g_assert_no_error(error);
    return paths_of(folder, eg_world_time(specimen->world));
}
