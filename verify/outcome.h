/* A result with its sentence, as the parts of verify/ hand it to each other. */
#pragma once

#include "verify/verify.h"

/* Returns whether the result is EG_RESULT_PASSED, so that a verdict takes one statement. */
bool eg_outcome(EgOutcome *outcome, EgResult result, const char *format, ...) G_GNUC_PRINTF(3, 4);

#define eg_passed(outcome, ...) eg_outcome(outcome, EG_RESULT_PASSED, __VA_ARGS__)
#define eg_failed(outcome, ...) eg_outcome(outcome, EG_RESULT_FAILED, __VA_ARGS__)
#define eg_undetermined(outcome, ...) eg_outcome(outcome, EG_RESULT_UNDETERMINED, __VA_ARGS__)
#define eg_not_applicable(outcome, ...) eg_outcome(outcome, EG_RESULT_NOT_APPLICABLE, __VA_ARGS__)

/* Keeps the worse of two; of equals, the first. */
void eg_outcome_worsen(EgOutcome *outcome, const EgOutcome *other);

/* Copies UTF-8 into an array, and cuts it between characters if it does not fit. */
void eg_copy_text(char *to, size_t size, const char *from);
#define EG_COPY_TEXT(array, from) eg_copy_text(array, sizeof(array), from)

#define EG_DATE_OF(time) (eg_date_text(eg_time_date(time)).text)
