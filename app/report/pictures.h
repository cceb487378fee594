/* The pictures of a report. For report.c only. */
#pragma once

#include "app/report/report.h"

/* The first picture of a file, on its way through the decoder. */
typedef struct {
    GBytes *encoded;
    EgDecoding *decoding;
} EgHeadStart;

void eg_head_start_begin(EgHeadStart *start, EgFile file, EgSpan content);
void eg_head_start_clear(EgHeadStart *start);

/* Fills `report->pictures` from `report->groups`, and notes each that does not decode. */
void eg_pictures_decode(EgReport *report, EgHeadStart starts[EG_FILE_COUNT]);
void eg_picture_free(void *picture);
