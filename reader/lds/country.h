/* States and organisations, by their code in the MRZ (Doc 9303 Part 3, section 5) and their
 * country in certificates (ISO 3166-1). Case, and fillers or spaces after a code, do not matter. */
#pragma once

#include <stdbool.h>

/* "D" gives "DE". NULL if the code is unknown or stands for no issuer, as XXA does. */
const char *eg_state_country(const char *state);
/* "DE" gives "D". NULL if unknown. */
const char *eg_country_state(const char *country);
/* Whether certificates of this country may speak for the State: "DE" for D, "CN" for HKG too. */
bool eg_state_has_country(const char *state, const char *country);
/* Whether two codes name the same State or nationality: D and DEU do, GBR and GBN do not. */
bool eg_state_equal(const char *a, const char *b);

/* In English; NULL if unknown. */
const char *eg_state_name(const char *state);
const char *eg_country_name(const char *country);
