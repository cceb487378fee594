/* A page with one instruction: a picture that needs no words, a line, and perhaps a button. */
#pragma once

#include <gtk/gtk.h>
#include <stdbool.h>

#define EG_TYPE_INSTRUCTION (eg_instruction_get_type())
G_DECLARE_FINAL_TYPE(EgInstruction, eg_instruction, EG, INSTRUCTION, GtkBox)

typedef enum {
    EG_SAY_ATTRACT,
    EG_SAY_WELCOME,
    EG_SAY_SCAN_AGAIN,
    EG_SAY_PLACE,
    EG_SAY_HOLD_STILL,
    EG_SAY_MOVED,
    EG_SAY_WRONG_KEY,
    EG_SAY_NO_CHIP,
    EG_SAY_LOOK,
    EG_SAY_STAMPING,
    EG_SAY_GO,
    EG_SAY_SEE_OFFICER,
    EG_SAY_REFUSED,
    EG_SAY_CHECKED_IN,
    EG_SAY_SEE_DESK,
    EG_SAY_STARTING,
    EG_SAY_CLOSED,
} EgSaying;

EgInstruction *eg_instruction_new(EgSaying saying, bool portrait);
/* The arguments of eg_button_new, and its CSS classes. */
void eg_instruction_add_button(EgInstruction *self, const char *text, const char *icon,
                               const char *action, const char *style);
void eg_instruction_set_progress(EgInstruction *self, double fraction, const char *activity);
