/* Specimens in one line. Each lands in a new scratch folder, and lives until the tests end. */
#pragma once

#include "app/specimen/catalogue.h"

typedef struct {
    const char *folder;
    const char *chip;     /* folder/chip */
    const char *reader;   /* sim:folder/chip */
    const char *mrz_file; /* folder/mrz.txt */
    const char *mrz;      /* its text */
    const char *trust;
    const char *terminal;
    const char *config;
    EgTime at; /* when it was made: now, unless its world says otherwise */
} EgTestSpecimen;

EgTestSpecimen eg_test_specimen(const char *name); /* from the catalogue */
EgTestSpecimen eg_test_specimen_from(const EgRecipe *recipe);

/* The recipe of a catalogue entry, to vary. */
EgRecipe eg_test_recipe(const char *name);
/* For a test that alters a specimen: make it, change it, perhaps eg_specimen_sign it, save it. The
 * test frees it. */
EgSpecimen *eg_test_specimen_new(const EgRecipe *recipe);
EgTestSpecimen eg_test_specimen_save(const EgSpecimen *specimen);
