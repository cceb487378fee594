/* The language on screen, which a traveller can change at any moment. */
#pragma once

#include "reader/base/date.h"

#include <glib/gi18n.h>

typedef struct {
    const char *code;
    const char *name; /* in the language itself */
    bool right_to_left;
} EgLanguage;

/* NULL if there is no such translation. */
const EgLanguage *eg_language_find(const char *code);

/* Call it before any thread starts: it sets the locale and the environment. */
void eg_language_init(void);
/* Applies to widgets that are made from now on. */
void eg_language_use(const EgLanguage *language);
const EgLanguage *eg_language_current(void);

/* "14 Mar 2026" in the current language, since figures alone are read in different orders. */
EgTimeText eg_language_date(EgDate date);
