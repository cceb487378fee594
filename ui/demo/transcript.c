#include "ui/demo/transcript.h"

#define SHOWN_DIGITS 48

void eg_transcript_clear(EgTranscript *transcript)
{
    g_clear_object(&transcript->text);
    *transcript = (EgTranscript){0};
}

/* The colours are for the dark panel, which is the same in high contrast. */
static GtkTextBuffer *new_text(void)
{
    GtkTextBuffer *text = gtk_text_buffer_new(NULL);
    gtk_text_buffer_set_enable_undo(text, FALSE);
    gtk_text_buffer_create_tag(text, "command", "foreground", "#ffffff", "weight",
                               PANGO_WEIGHT_BOLD, "pixels-above-lines", 8, NULL);
    gtk_text_buffer_create_tag(text, "answer", "foreground", "#7ff0c0", NULL);
    gtk_text_buffer_create_tag(text, "bytes", "foreground", "#a9bde0", "family", "monospace",
                               "scale", 0.9, "left-margin", 22, NULL);
    return text;
}

static void append(GtkTextBuffer *text, const char *line, const char *tag)
{
    GtkTextIter end;
    gtk_text_buffer_get_end_iter(text, &end);
    gtk_text_buffer_insert_with_tags_by_name(text, &end, line, -1, tag, NULL);
}

void eg_transcript_add(EgTranscript *transcript, const EgLaneExchange *exchange)
{
    if (!transcript->text)
        transcript->text = new_text();
    transcript->commands[exchange->step] += exchange->is_command;
    size_t digits = strlen(exchange->hex);
    g_autofree char *meaning =
        g_strdup_printf("%s %s\n", exchange->is_command ? "→" : "←", exchange->meaning);
    g_autofree char *bytes = digits > SHOWN_DIGITS ? g_strdup_printf("%.*s… %zu B\n", SHOWN_DIGITS,
                                                                     exchange->hex, digits / 2)
                                                   : g_strdup_printf("%s\n", exchange->hex);
    append(transcript->text, meaning, exchange->is_command ? "command" : "answer");
    append(transcript->text, bytes, "bytes");
}
