/* Dates, numbers and versions, in whichever way an issuer codes them (Q32). */
#pragma once

#include "reader/base/bytes.h"
#include "reader/base/date.h"

/* Without the spaces, zeros and FF bytes that pad a text. */
EgSpan eg_coding_trim(EgSpan text);

/* Exactly `count` decimal digits, stored as characters, in BCD or one to a byte. Separators between
 * characters are dropped, and an unknown digit (<, X or a space) reads as 0. `digits` takes a
 * terminator too. */
bool eg_coding_digits(EgSpan value, size_t count, char *digits);
/* YYYYMMDD. Day, month and year may be unknown, from the right, and are then 0. */
bool eg_coding_date(EgSpan value, EgDate *date);
/* YYYYMMDDhhmmss. */
bool eg_coding_time(EgSpan value, EgTime *time);
/* "0108" as "1.8", or "040000" as "4.0.0"; empty if it is neither. */
void eg_coding_version(EgSpan value, char *text, size_t size);

/* As eight characters, with fillers for what is unknown. */
void eg_coding_put_date(EgBuffer *buffer, EgDate date);
