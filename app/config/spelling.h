/* Finds the word that someone probably meant. */
#pragma once

#include <stddef.h>

/* Starts as {.typed = word}. */
typedef struct {
    const char *typed;
    const char *nearest; /* NULL while no offered word is near */
    size_t distance;
} EgSpelling;

void eg_spelling_offer(EgSpelling *spelling, const char *word);
