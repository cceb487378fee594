#include "app/config/spelling.h"

#include <glib.h>
#include <stdint.h>

#define MAX_WORD 64

/* Levenshtein's distance, ignoring case. */
static size_t distance_between(const char *a, const char *b)
{
    size_t row[MAX_WORD + 1];
    size_t length = strlen(b);
    if (length > MAX_WORD || strlen(a) > MAX_WORD)
        return SIZE_MAX;
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replaced = diagonal + (g_ascii_tolower(*a) != g_ascii_tolower(b[j - 1]));
            diagonal = row[j];
            row[j] = MIN(replaced, MIN(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

void eg_spelling_offer(EgSpelling *spelling, const char *word)
{
    size_t distance = distance_between(spelling->typed, word);
    if (distance <= MAX(2, strlen(word) / 3) &&
        (!spelling->nearest || distance < spelling->distance)) {
        spelling->nearest = word;
        spelling->distance = distance;
    }
}
