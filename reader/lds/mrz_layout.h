/* Where the fields of an MRZ lie. For mrz.c and mrz_scan.c only. */
#pragma once

#include "reader/lds/mrz.h"

enum {
    EG_MRZ_FILLER = '<',
    EG_MRZ_ISSUER_AT = 2,
    EG_MRZ_STATE_SIZE = 3,
    EG_MRZ_NUMBER_SIZE = 9,
    EG_MRZ_DATE_SIZE = 6,
};

typedef struct {
    size_t at;
    size_t size;
} EgMrzField;

/* Offsets into EgMrz.raw; 0 where the layout has no such field. The number and the dates are each
 * followed by their check digit. */
typedef struct {
    const char *name;
    size_t lines;
    size_t width;
    const char *usual_codes; /* first letters */
    EgMrzField holder;
    size_t number;
    size_t nationality;
    size_t birth;
    size_t sex;
    size_t expiry;
    EgMrzField optional;
    EgMrzField optional_2;
    size_t optional_digit;
    size_t composite_digit;
} EgMrzPlan;

const EgMrzPlan *eg_mrz_plan(EgMrzLayout layout);
bool eg_mrz_is_character(gunichar c);
/* How many characters at the start of the optional data belong to the number, its check digit
 * included; 0 if the number fits its own field (Q02). */
size_t eg_mrz_overflow(const EgMrz *mrz);
