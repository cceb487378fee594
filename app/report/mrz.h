/* An MRZ as the report shows it. */
#pragma once

#include "app/report/page.h"
#include "reader/lds/mrz.h"

EgValue *eg_mrz_value(const EgMrz *mrz); /* the report's `document` */
void eg_mrz_put(EgPage *page, const EgMrz *mrz, EgTime at);
/* The lines as printed, then the fields. */
EgSecretText *eg_mrz_to_text(const EgMrz *mrz, EgTime at);
