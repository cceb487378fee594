#include "reader/base/date.h"

#include <glib.h>
#include <string.h>
#include <time.h>

EgTime eg_time_now(void)
{
    return g_get_real_time() / G_USEC_PER_SEC;
}

bool eg_time_parse(const char *text, EgTime *time)
{
    EgDate date;
    if (eg_date_parse(text, &date)) {
        *time = eg_date_start(date) + EG_DAY / 2;
        return true;
    }
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autoptr(GDateTime) parsed = g_date_time_new_from_iso8601(text, utc);
    if (parsed)
        *time = g_date_time_to_unix(parsed);
    return parsed != NULL;
}

static struct tm broken_down(EgTime time)
{
    struct tm parts = {0};
    gmtime_r(&(time_t){time}, &parts);
    return parts;
}

EgTimeText eg_time_text(EgTime time)
{
    EgTimeText out;
    struct tm parts = broken_down(time);
    g_snprintf(out.text, sizeof out.text, "%sT%02d:%02d:%02dZ",
               eg_date_text(eg_time_date(time)).text, parts.tm_hour, parts.tm_min, parts.tm_sec);
    return out;
}

EgDate eg_time_date(EgTime time)
{
    struct tm parts = broken_down(time);
    return (EgDate){parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday};
}

bool eg_date_is_valid(EgDate date)
{
    return date.year >= 1 && date.year <= 9999 && date.month >= 1 && date.month <= 12 &&
           date.day >= 1 &&
           date.day <= g_date_get_days_in_month((GDateMonth)date.month, (GDateYear)date.year);
}

bool eg_date_parse(const char *text, EgDate *date)
{
    size_t length = strlen(text);
    bool dashed = length == 10 && text[4] == '-' && text[7] == '-';
    if (!dashed && length != 8)
        return false;
    int number = 0;
    for (size_t i = 0; i < length; i++) {
        if (dashed && (i == 4 || i == 7))
            continue;
        if (!g_ascii_isdigit(text[i]))
            return false;
        number = number * 10 + (text[i] - '0');
    }
    *date = (EgDate){number / 10000, number / 100 % 100, number % 100};
    return eg_date_is_valid(*date);
}

EgTimeText eg_date_text(EgDate date)
{
    EgTimeText out;
    g_snprintf(out.text, sizeof out.text, "%04d-%02d-%02d", date.year, date.month, date.day);
    out.text[!date.year ? 0 : !date.month ? 4 : !date.day ? 7 : 10] = '\0';
    return out;
}

EgTime eg_date_start(EgDate date)
{
    struct tm parts = {.tm_year = date.year - 1900, .tm_mon = date.month - 1, .tm_mday = date.day};
    return timegm(&parts);
}

EgDate eg_date_add_days(EgDate date, int days)
{
    return eg_time_date(eg_date_start(date) + days * EG_DAY);
}

int eg_date_compare(EgDate a, EgDate b)
{
    if (a.year != b.year)
        return a.year - b.year;
    return a.month != b.month ? a.month - b.month : a.day - b.day;
}
