/* Whether a visa is for the holder of a document. */
#pragma once

#include "verify/verify.h"

/* The first field in which the visa names another person or document, or NULL. */
const char *eg_visa_mismatch(const EgVisa *visa, const EgMrz *holder);
