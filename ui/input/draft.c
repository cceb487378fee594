#include "ui/input/draft.h"

#include <glib.h>
#include <string.h>

static const size_t longest[EG_FIELD_COUNT] = {
    [EG_FIELD_NUMBER] = 22, /* with the part that overflows its field (Q02) */
    [EG_FIELD_BIRTH] = 8,
    [EG_FIELD_EXPIRY] = 8,
    [EG_FIELD_CAN] = 6,
};

void eg_draft_type(EgDraft *draft, char character)
{
    char *text = draft->text[draft->field];
    size_t length = strlen(text);
    bool belongs =
        draft->field == EG_FIELD_NUMBER ? g_ascii_isalnum(character) : g_ascii_isdigit(character);
    if (belongs && length < longest[draft->field])
        text[length] = g_ascii_toupper(character);
}

void eg_draft_erase(EgDraft *draft)
{
    char *text = draft->text[draft->field];
    if (*text)
        text[strlen(text) - 1] = '\0';
}

bool eg_draft_is_filled(const EgDraft *draft)
{
    size_t length = strlen(draft->text[draft->field]);
    if (draft->field == EG_FIELD_NUMBER)
        return length > 0;
    return length == longest[draft->field] &&
           (draft->field == EG_FIELD_CAN || eg_date_is_valid(eg_draft_date(draft, draft->field)));
}

EgDate eg_draft_date(const EgDraft *draft, EgField field)
{
    int digits = (int)g_ascii_strtoll(draft->text[field], NULL, 10);
    return (EgDate){.day = digits / 1000000, .month = digits / 10000 % 100, .year = digits % 10000};
}
