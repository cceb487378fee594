/* The fields of LDS2's records under the report's names. Each appends to a record. */
#pragma once

#include "reader/lds/lds2.h"
#include "reader/lds/value.h"

void eg_travel_record_describe(const EgTravelRecord *record, EgValue *out);
void eg_visa_describe(const EgVisa *visa, EgValue *out);
void eg_biometric_describe(const EgBiometric *biometric, EgValue *out);
