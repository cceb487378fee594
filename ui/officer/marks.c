#include "ui/officer/marks.h"

#include "reader/base/text.h"
#include "ui/look/language.h"
#include "ui/look/parts.h"

#define MAX_QUOTE 600 /* characters: a chip's field can be far longer than anyone reads */

/* Unicode's bidirectional algorithm: a right-to-left paragraph around text of any direction. */
#define RIGHT_TO_LEFT_ISOLATE "\xe2\x80\x8f\xe2\x81\xa8%s\xe2\x81\xa9" /* RLM, FSI, PDI */

void eg_marks_quote(GtkLabel *label, const char *text)
{
    g_autoptr(EgSecretText) printable = eg_text_printable(eg_span_text(text ? text : ""));
    glong length = g_utf8_strlen(printable, -1);
    g_autoptr(EgSecretText) start = g_utf8_substring(printable, 0, MIN(length, MAX_QUOTE));
    g_autoptr(EgSecretText) shown = g_strconcat(start, length > MAX_QUOTE ? "…" : "", NULL);
    g_autoptr(EgSecretText) isolated = g_strdup_printf(RIGHT_TO_LEFT_ISOLATE, shown);
    const char *wanted = *shown && eg_language_current()->right_to_left ? isolated : shown;
    eg_label_show(label, wanted);
}

void eg_marks_apply(void *widget, EgArt *icon, EgMark mark)
{
    static const char *const tones[] = {"good", "bad", "doubt", "calm", "call"};
    for (size_t i = 0; i < G_N_ELEMENTS(tones); i++)
        if (!g_str_equal(tones[i], mark.tone))
            gtk_widget_remove_css_class(widget, tones[i]);
    gtk_widget_add_css_class(widget, mark.tone);
    g_autofree char *drawing = g_strconcat("icons/", mark.icon, NULL);
    eg_art_set_drawing(icon, drawing);
}

void eg_marks_take_focus(GtkWidgetClass *class)
{
    class->focus = GTK_WIDGET_CLASS(g_type_class_peek(GTK_TYPE_WIDGET))->focus;
}

void eg_marks_keep_scrollbar(void *scrolled_window)
{
    gtk_widget_set_direction(scrolled_window, GTK_TEXT_DIR_LTR);
}

EgSecretText *eg_marks_join(const char *separator, const char *const *parts, size_t count)
{
    g_autofree const char **given = g_new0(const char *, count + 1);
    for (size_t i = 0, kept = 0; i < count; i++)
        if (parts[i] && *parts[i])
            given[kept++] = parts[i];
    return g_strjoinv(separator, (char **)given);
}
