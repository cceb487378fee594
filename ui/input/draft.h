/* A key that is being typed, one field at a time. It outlives the form, which is built again when
 * the language changes. */
#pragma once

#include "reader/base/date.h"

#include <stddef.h>

typedef enum {
    EG_FIELD_NUMBER,
    EG_FIELD_BIRTH,
    EG_FIELD_EXPIRY,
    EG_FIELD_CAN, /* stands for the other three */
    EG_FIELD_COUNT,
} EgField;

/* Starts as all zero. Dates are typed as DDMMYYYY. */
typedef struct {
    EgField field;
    char text[EG_FIELD_COUNT][24];
} EgDraft;

/* These three work on the current field. A character that does not belong there is ignored. */
void eg_draft_type(EgDraft *draft, char character);
void eg_draft_erase(EgDraft *draft);
bool eg_draft_is_filled(const EgDraft *draft);

EgDate eg_draft_date(const EgDraft *draft, EgField field);
