/* The table of configuration keys. The examples and the manual are tested against it. */
#pragma once

#include "app/config/config.h"

typedef enum {
    EG_VALUE_TEXT,
    EG_VALUE_FIXED_TEXT, /* in an array of `max` bytes */
    EG_VALUE_PATH,
    EG_VALUE_PATHS,
    EG_VALUE_READER,
    EG_VALUE_NUMBER,
    EG_VALUE_SWITCH,
    EG_VALUE_CHOICE,  /* an enum: the index among `choices` */
    EG_VALUE_CHOICES, /* a list of them, as text */
    EG_VALUE_FLAGS,   /* a list of them, as bits */
    EG_VALUE_WORDS,
    EG_VALUE_CODES, /* words of up to `max` letters, as in an MRZ; NULL for none */
    EG_VALUE_COLOUR,
} EgValueKind;

typedef struct {
    const char *group;
    const char *name;
    EgValueKind kind;
    size_t offset;       /* in EgConfig */
    const char *initial; /* NULL for none, or if it follows from the profile or the machine */
    unsigned min, max;
    const char *unit;
    const char *const *choices; /* may have gaps */
    size_t choice_count;
} EgKey;

/* Ends with a key that has no name. */
extern const EgKey eg_keys[];

const EgKey *eg_key_find(const char *group, const char *name);
/* Relative paths start from `folder`, or stay relative if it is NULL. An empty value clears a
 * text or a list. The error's message is the cause and the cure, without the key's name. */
bool eg_key_set(const EgKey *key, EgConfig *config, const char *value, const char *folder,
                GError **error);
void eg_key_clear(const EgKey *key, EgConfig *config);
