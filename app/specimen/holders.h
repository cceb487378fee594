/* The fictional people and their pictures, whose drawings are in assets/specimens/. */
#pragma once

#include "app/specimen/recipe.h"
#include "reader/base/date.h"

typedef struct {
    const char *pictures; /* the stem of their files */
    const char *surname;  /* in the letters of an MRZ, like the given names */
    const char *given_names;
    const char *full_name; /* as in DG11 */
    char sex;
    EgDate birth_date;
    const char *number; /* of the document */
    const char *place_of_birth;
    const char *profession;
} EgHolder;

const EgHolder *eg_holder(EgSpecimenHolder holder);

/* A compiled-in file of assets/specimens/, such as "anna" and ".jp2". */
GBytes *eg_specimen_picture(const char *stem, const char *ending);

/* DG2. It has `size` bytes, give or take a few, unless the picture alone needs more. */
GBytes *eg_holder_dg2(EgSpecimenHolder holder, bool jpeg, size_t size);
