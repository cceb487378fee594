/* A fictional document on a simulated chip, with all that a lane needs to check and stamp it. */
#pragma once

#include "app/specimen/world.h"

/* Open, so that a forgery can change any part before it is saved. */
typedef struct {
    EgWorld *world;
    EgDocument *document;
    EgPkiIdentity *signer; /* its own document signer, under Utopia's CSCA */
    EgRecipeKey signing;   /* its hash and padding */
    GBytes *card_security; /* the SecurityInfos for EF.CardSecurity, or NULL */
    char *mrz;             /* as printed: lines that end with LF */
    GHashTable *secrets;   /* the chip's other files, GBytes by name: "DG14_sk.pkcs8" */
    GString *chip_conf;
} EgSpecimen;

/* A genuine document, signed. Its dates lie around the world's time. */
EgSpecimen *eg_specimen_new(EgWorld *world, const EgRecipe *recipe);
void eg_specimen_free(EgSpecimen *specimen);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgSpecimen, eg_specimen_free)

/* Makes EF.COM, EF.SOD and EF.CardSecurity anew from the data groups and `card_security` as they
 * are now. Takes over `signer` in place of the specimen's own, unless it is NULL. */
void eg_specimen_sign(EgSpecimen *specimen, EgPkiIdentity *signer);

/* Writes chip/ and mrz.txt, then the world, into a folder that must be new or empty. */
bool eg_specimen_save(const EgSpecimen *specimen, const char *folder, GError **error);
