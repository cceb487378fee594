/* A tree of named values. Data groups decode into one, which the report and `egate dump` show as
 * text or JSON without knowing each field. Text is wiped when freed. */
#pragma once

#include "reader/base/bytes.h"
#include "reader/base/date.h"

typedef enum {
    EG_VALUE_NONE,
    EG_VALUE_TEXT,
    EG_VALUE_NUMBER,
    EG_VALUE_FLAG,
    EG_VALUE_PICTURE,
    EG_VALUE_LIST,
    EG_VALUE_RECORD,
} EgValueKind;

typedef struct {
    EgValueKind kind;
    const char *key;  /* static, as in the report: "place_of_birth". NULL in a list */
    char *text;       /* printable UTF-8. Of a picture, its name: "DG2", "DG2-2" */
    int64_t number;   /* of a flag, 0 or 1 */
    EgSpan picture;   /* borrowed from the data group */
    GPtrArray *items; /* of EgValue, in a list or record */
} EgValue;

EgValue *eg_value_new(void); /* an empty record */
void eg_value_free(EgValue *value);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgValue, eg_value_free)

/* Each appends to a list or record, which owns what is returned. */
EgValue *eg_value_add(EgValue *parent, const char *key, EgValueKind kind);
void eg_value_add_text(EgValue *parent, const char *key, const char *text);
void eg_value_add_number(EgValue *parent, const char *key, int64_t number);
void eg_value_add_flag(EgValue *parent, const char *key, bool flag);
/* These add nothing for NULL, an empty text or span, or an unknown date. */
void eg_value_add_optional(EgValue *parent, const char *key, const char *text);
void eg_value_add_hex(EgValue *parent, const char *key, EgSpan bytes);
void eg_value_add_date(EgValue *parent, const char *key, EgDate date);
/* Appends copies of all the items of `from`, which may be NULL. */
void eg_value_add_all(EgValue *parent, const EgValue *from);

/* NULL if `record` is NULL or has no such item. */
EgValue *eg_value_find(const EgValue *record, const char *key);
/* The list under this key, which is added if need be. */
EgValue *eg_value_list(EgValue *record, const char *key);
/* Of `EgValue *`: every picture in the tree, in order. */
GPtrArray *eg_value_pictures(const EgValue *value);
