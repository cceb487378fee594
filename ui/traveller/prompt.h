/* A page with one instruction: a picture that needs no words, a line, and perhaps a button. */
#pragma once

#include <gtk/gtk.h>
#include <stdbool.h>

#define EG_TYPE_PROMPT (eg_prompt_get_type())
G_DECLARE_FINAL_TYPE(EgPrompt, eg_prompt, EG, PROMPT, GtkBox)

typedef enum {
    EG_SAY_ATTRACT,
    EG_SAY_WELCOME,
    EG_SAY_SCAN_AGAIN,
    EG_SAY_PLACE,
    EG_SAY_HOLD_STILL,
    EG_SAY_MOVED,
    EG_SAY_PULLED_AWAY,
    EG_SAY_WRONG_KEY,
    EG_SAY_NO_CHIP,
    EG_SAY_LOOK,
    EG_SAY_STAMPING,
    EG_SAY_GO,
    EG_SAY_SEE_OFFICER,
    EG_SAY_CHECKED_IN,
    EG_SAY_SEE_DESK,
    EG_SAY_STARTING,
    EG_SAY_CLOSED,
} EgSaying;

EgPrompt *eg_prompt_new(EgSaying saying, bool portrait);
/* The arguments of eg_button_new, and its CSS classes. */
void eg_prompt_add_button(EgPrompt *self, const char *text, const char *icon, const char *action,
                          const char *style);
void eg_prompt_set_progress(EgPrompt *self, double fraction, const char *activity);
/* Small print, or NULL. */
void eg_prompt_set_remark(EgPrompt *self, const char *remark);
/* What a touch anywhere on the page activates. `action` is a static string. */
void eg_prompt_set_action(EgPrompt *self, const char *action);
