/* What the console's widgets share. */
#pragma once

#include "ui/look/art.h"
#include "ui/look/words.h"

/* Shows text of a lane or a chip, and hides the label if there is none. Control characters and
 * changes of direction are taken out, so that a chip cannot rearrange what the officer reads. */
void eg_marks_quote(GtkLabel *label, const char *text);
/* Gives `widget` the mark's tone in place of any other, and `icon` its shape. */
void eg_marks_apply(void *widget, EgArt *icon, EgMark mark);
/* For a GtkBox that is itself a stop for Tab and the arrows, which only its children could be. */
void eg_marks_take_focus(GtkWidgetClass *class);
/* On the right in every language: on the left, GTK 4.8 draws it outside the scrolled window. */
void eg_marks_keep_scrollbar(void *scrolled_window);
/* The parts that are neither NULL nor empty, with `separator` between them. */
EgSecretText *eg_marks_join(const char *separator, const char *const *parts, size_t count);
#define EG_JOIN(separator, ...)                                                                    \
    eg_marks_join(separator, (const char *[]){__VA_ARGS__},                                        \
                  sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))
