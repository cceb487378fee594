/* Instants and calendar dates, in UTC. Only the programs read the clock; all else is told. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef int64_t EgTime; /* seconds since 1970 */

#define EG_DAY ((EgTime)86400)

/* A part that is not known is 0, as in the birth date of some holders. */
typedef struct {
    int year;
    int month;
    int day;
} EgDate;

/* By value, so that `eg_date_text(date).text` can be an argument. */
typedef struct {
    char text[40];
} EgTimeText;

EgTime eg_time_now(void);
/* An ISO 8601 time (UTC unless it names a zone), or a date, which means its noon in UTC. */
bool eg_time_parse(const char *text, EgTime *time);
EgTimeText eg_time_text(EgTime time); /* 2026-03-14T09:30:00Z */
EgDate eg_time_date(EgTime time);

bool eg_date_is_valid(EgDate date);
bool eg_date_parse(const char *text, EgDate *date); /* 2026-03-14 or 20260314 */
EgTimeText eg_date_text(EgDate date);               /* 2026-03-14, 2026-03, 2026 or empty */
EgTime eg_date_start(EgDate date);                  /* of a valid date */
EgDate eg_date_add_days(EgDate date, int days);
int eg_date_compare(EgDate a, EgDate b);
