/* What befalls the specimens of the catalogue after they are issued. */
#pragma once

#include "app/specimen/specimen.h"

/* Another surname on the page and in DG1, under the old signature. */
void eg_mishap_change_name(EgSpecimen *specimen);
/* Another person's DG2, under the old signature. */
void eg_mishap_swap_face(EgSpecimen *specimen);
/* Every file copied to another chip. The private keys cannot be. */
void eg_mishap_clone(EgSpecimen *specimen);
/* Signed again, under a CSCA that the lane has never seen. */
void eg_mishap_unknown_issuer(EgSpecimen *specimen);
void eg_mishap_revoke_signer(EgSpecimen *specimen);
/* The last exit is moved to an earlier day, under its old signature. */
void eg_mishap_forge_stamp(EgSpecimen *specimen);
