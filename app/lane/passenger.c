#include "app/lane/passenger.h"

/* 12AUG74, or nothing for a date of which a part is unknown. */
static EgTimeText docs_date(EgDate date)
{
    static const char *const months[] = {"JAN", "FEB", "MAR", "APR", "MAY", "JUN",
                                         "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"};
    EgTimeText text = {""};
    if (eg_date_is_valid(date))
        g_snprintf(text.text, sizeof text.text, "%02d%s%02d", date.day, months[date.month - 1],
                   date.year % 100);
    return text;
}

/* Reservation systems take two or three letters, and Germany's MRZ has one. */
static const char *docs_state(const char *state)
{
    return g_str_equal(state, "D") ? "DEU" : state;
}

EgSecretText *eg_passenger_docs(const EgMrz *mrz, const char *carrier)
{
    /* The first given name has a field of its own, and the others share the next. */
    const char *space = strchr(mrz->given_names, ' ');
    int first = (int)strcspn(mrz->given_names, " ");
    return g_strdup_printf("SSR DOCS %s HK1/%c/%s/%s/%s/%s/%c/%s/%s/%.*s%s%s", carrier,
                           mrz->code[0], docs_state(mrz->issuer), mrz->number,
                           docs_state(mrz->nationality), docs_date(mrz->birth_date).text, mrz->sex,
                           docs_date(mrz->expiry_date).text, mrz->surname, first, mrz->given_names,
                           space ? "/" : "", space ? space + 1 : "");
}

bool eg_passenger_expires_soon(const EgMrz *mrz, EgDate today, unsigned months)
{
    if (months == 0 || !eg_date_is_valid(mrz->expiry_date))
        return false;
    GDate day = {0};
    g_date_set_dmy(&day, (GDateDay)today.day, (GDateMonth)today.month, (GDateYear)today.year);
    g_date_add_months(&day, months);
    EgDate limit = {g_date_get_year(&day), (int)g_date_get_month(&day), g_date_get_day(&day)};
    return eg_date_compare(mrz->expiry_date, limit) < 0;
}
