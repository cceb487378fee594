/* The three fictional States around a specimen, and what a lane of Atlantis knows of them.
 * Specimens of one world pass through one lane. Keys are made when first asked for. */
#pragma once

#include "app/specimen/pki.h"
#include "app/specimen/recipe.h"

typedef struct EgWorld EgWorld;

/* `ta` is the algorithm of Utopia's CV chain. */
EgWorld *eg_world_new(EgRecipeKey ta, EgTime at);
EgWorld *eg_world_ref(EgWorld *world);
void eg_world_unref(EgWorld *world);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgWorld, eg_world_unref)

EgTime eg_world_time(const EgWorld *world);
/* A State's CSCA, or one of its signers. */
const EgPkiIdentity *eg_world_identity(EgWorld *world, const EgPkiState *state, EgPkiRole role);
/* Puts a signer on its State's CRL. */
void eg_world_revoke(EgWorld *world, const EgPkiIdentity *signer);
/* The certificate of Utopia's CVCA, which its chips trust. */
EgSpan eg_world_trust_point(EgWorld *world);

/* Writes trust/ (UTO-csca.cer, UTO.crl and the same for XAT and XLE), terminal/ and egate.conf,
 * whose reader is chip/ if the folder has one. */
bool eg_world_save(EgWorld *world, const char *folder, GError **error);
