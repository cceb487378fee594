/* The steps by which specimen.c and world.c turn a recipe into files. For this folder only. */
#pragma once

#include "app/specimen/specimen.h"
#include "reader/lds/mrz.h"

#define EG_EAC_GROUPS (EG_FILE_BIT(EG_FILE_DG3) | EG_FILE_BIT(EG_FILE_DG4))

/* keys.c. A fresh key; on brainpoolP256r1 unless `kind` says otherwise. */
EVP_PKEY *eg_recipe_key_new(EgRecipeKey kind);
/* `ecdsa` is the scheme to take if the key is no RSA key. */
EgSignatureAlgorithm eg_recipe_algorithm(EgRecipeKey kind, const EVP_PKEY *key, EgScheme ecdsa);
/* A fresh key for key agreement, in a group of Doc 9303 Part 11, 9.5.1. */
EVP_PKEY *eg_recipe_agreement_key_new(unsigned parameter_id);

/* groups.c: the data groups that describe the holder and the document. */
void eg_specimen_add_groups(EgSpecimen *specimen, const EgRecipe *recipe, const EgMrz *mrz,
                            EgDate issued);
/* protocols.c: the chip's keys and what it says of them, its buffers and its chip.conf. */
void eg_specimen_add_protocols(EgSpecimen *specimen, const EgRecipe *recipe, EgDate issued);
/* records.c: the content of the LDS2 applications. */
void eg_specimen_add_records(EgSpecimen *specimen, const EgRecipeLds2 *lds2, const EgMrz *mrz);

/* cv_chain.c: Utopia's CVCA, Atlantis as its document verifier, and the lane, with every right. */
typedef struct {
    GBytes *cvca;
    GBytes *verifier;
    GBytes *terminal;
    GBytes *terminal_key; /* PKCS#8 */
} EgCvChain;

void eg_cv_chain_make(EgCvChain *chain, EgRecipeKey kind, EgTime at);
void eg_cv_chain_clear(EgCvChain *chain);

/* world.c. Saves one file under a folder. */
bool eg_specimen_save_file(const char *folder, const char *name, EgSpan content, GError **error);
