/* What an airline wants to know of a passenger. */
#pragma once

#include "reader/lds/mrz.h"

/* SSR DOCS YY HK1/P/UTO/L898902C3/UTO/12AUG74/F/15APR32/ERIKSSON/ANNA/MARIA */
EgSecretText *eg_passenger_docs(const EgMrz *mrz, const char *carrier);

/* Whether the document runs out less than `months` from today. Never with 0 months. */
bool eg_passenger_expires_soon(const EgMrz *mrz, EgDate today, unsigned months);
