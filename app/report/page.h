/* Text in two columns, under headings. */
#pragma once

#include "reader/lds/value.h"

typedef enum {
    EG_TONE_PLAIN,
    EG_TONE_STRONG,
    EG_TONE_FAINT,
    EG_TONE_GOOD,
    EG_TONE_DOUBTFUL,
    EG_TONE_BAD,
} EgTone;

/* All zero suits a file or a pipe. */
typedef struct {
    bool colour;
    size_t width; /* at which long lines fold; 0 for never */
} EgTextStyle;

/* For output to this descriptor, which may be a terminal. Honours NO_COLOR. */
EgTextStyle eg_text_style_for(int descriptor);

/* Starts as `EgPage page = {0}`, and ends with eg_page_finish. */
typedef struct {
    EgBuffer text;
    EgTextStyle style;
    size_t column;
} EgPage;

void eg_page_put(EgPage *page, EgTone tone, const char *format, ...) G_GNUC_PRINTF(3, 4);
/* Spaces up to a column, and at least one unless the line is empty. */
void eg_page_tab(EgPage *page, size_t column);
/* The rest of the line. Where it folds, it goes on under its own start. */
void eg_page_end_line(EgPage *page, const char *text);

void eg_page_heading(EgPage *page, const char *title);
/* A label and its text, which is left out if that is empty. */
void eg_page_row(EgPage *page, const char *label, const char *format, ...) G_GNUC_PRINTF(3, 4);
/* A row for each item of a record, with its key spelled out as the label. */
void eg_page_rows(EgPage *page, const EgValue *record, size_t indent);

EgSecretText *eg_page_finish(EgPage *page);
