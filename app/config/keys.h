/* The table of configuration keys. The examples and the manual are tested against it. */
#pragma once

#include "app/config/config.h"

typedef enum {
    EG_KEY_TEXT,
    EG_KEY_FIXED_TEXT, /* in an array of `max` bytes */
    EG_KEY_PATH,
    EG_KEY_PATHS,
    EG_KEY_READER,
    EG_KEY_NUMBER,
    EG_KEY_SWITCH,
    EG_KEY_CHOICE,  /* an enum: the index among `choices` */
    EG_KEY_CHOICES, /* a list of them, as text */
    EG_KEY_FLAGS,   /* a list of them, as bits */
    EG_KEY_WORDS,
    EG_KEY_CODES, /* words of up to `max` letters, as in an MRZ; NULL for none */
    EG_KEY_COLOUR,
} EgKeyKind;

typedef struct {
    const char *group;
    const char *name;
    EgKeyKind kind;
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
