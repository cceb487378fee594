/* One file of an import, recognised by its content. */
#pragma once

#include "verify/offer.h"

#include <stdio.h>

/* Stores its roots and signers, and adds all else to `offers`. A file that holds no trust material
 * is reported as `if_useless`. */
void eg_input_take(EgEdit *edit, GPtrArray *offers, FILE *file, const char *path,
                   EgChangeOutcome if_useless);
