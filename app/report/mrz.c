#include "app/report/mrz.h"

#include "reader/lds/country.h"

#include <string.h>

EgValue *eg_mrz_value(const EgMrz *mrz)
{
    EgValue *out = eg_value_new();
    eg_value_add_text(out, "code", mrz->code);
    eg_value_add_text(out, "issuer", mrz->issuer);
    eg_value_add_optional(out, "issuer_name", eg_state_name(mrz->issuer));
    eg_value_add_text(out, "number", mrz->number);
    eg_value_add_text(out, "surname", mrz->surname);
    eg_value_add_text(out, "given_names", mrz->given_names);
    eg_value_add_text(out, "nationality", mrz->nationality);
    eg_value_add_optional(out, "nationality_name", eg_state_name(mrz->nationality));
    eg_value_add_text(out, "birth_date", eg_date_text(mrz->birth_date).text);
    eg_value_add_text(out, "sex", (char[]){mrz->sex, '\0'});
    eg_value_add_text(out, "expiry_date", eg_date_text(mrz->expiry_date).text);
    eg_value_add_text(out, "optional_data", mrz->optional_data);
    eg_value_add_optional(out, "optional_data_2", mrz->optional_data_2);
    eg_value_add_text(out, "layout", eg_mrz_layout_name(mrz->layout));

    g_autoptr(EgSecretText) lines = eg_mrz_lines(mrz);
    for (char *rest = lines; rest && *rest;)
        eg_value_add_text(eg_value_list(out, "mrz"), NULL, strsep(&rest, "\n"));
    for (unsigned digit = 1; digit <= mrz->wrong_digits; digit <<= 1)
        if (mrz->wrong_digits & digit)
            eg_value_add_text(eg_value_list(out, "wrong_check_digits"), NULL,
                              eg_mrz_digit_name(digit));
    return out;
}

static void put_state(EgPage *page, const char *label, const char *code)
{
    if (eg_state_name(code))
        eg_page_row(page, label, "%s (%s)", eg_state_name(code), code);
    else
        eg_page_row(page, label, "%s", code);
}

static void put_birth(EgPage *page, EgDate birth, EgDate today)
{
    bool had_birthday = eg_date_compare((EgDate){today.year, birth.month, birth.day}, today) <= 0;
    int age = MAX(today.year - birth.year - (had_birthday ? 0 : 1), 0);
    if (eg_date_is_valid(birth))
        eg_page_row(page, "Date of birth", "%s (age %d)", eg_date_text(birth).text, age);
    else
        eg_page_row(page, "Date of birth", "%s",
                    birth.year ? eg_date_text(birth).text : "not given");
}

/* Many States ask for six months beyond the stay, so the days are counted for the last year. */
static void put_expiry(EgPage *page, EgDate expiry, EgDate today)
{
    if (!eg_date_is_valid(expiry)) {
        eg_page_row(page, "Date of expiry", "not given");
        return;
    }
    int days = (int)((eg_date_start(expiry) - eg_date_start(today)) / EG_DAY);
    g_autofree char *soon = g_strdup_printf(" (in %d %s)", days, days == 1 ? "day" : "days");
    const char *remark = days < 0 ? " (expired)" : days == 0 ? " (today)" : days <= 365 ? soon : "";
    eg_page_row(page, "Date of expiry", "%s%s", eg_date_text(expiry).text, remark);
}

void eg_mrz_put(EgPage *page, const EgMrz *mrz, EgTime at)
{
    eg_page_row(page, "Surname", "%s", mrz->surname);
    eg_page_row(page, "Given names", "%s", mrz->given_names);
    put_birth(page, mrz->birth_date, eg_time_date(at));
    eg_page_row(page, "Sex", "%c", mrz->sex);
    put_state(page, "Nationality", mrz->nationality);
    eg_page_row(page, "Document number", "%s", mrz->number);
    eg_page_row(page, "Document code", "%s (%s)", mrz->code, eg_mrz_layout_name(mrz->layout));
    put_state(page, "Issuer", mrz->issuer);
    put_expiry(page, mrz->expiry_date, eg_time_date(at));
    eg_page_row(page, "Optional data", "%s", mrz->optional_data);
    eg_page_row(page, "More optional data", "%s", mrz->optional_data_2);
}

EgSecretText *eg_mrz_to_text(const EgMrz *mrz, EgTime at)
{
    EgPage page = {0};
    g_autoptr(EgSecretText) lines = eg_mrz_lines(mrz);
    eg_page_end_line(&page, lines);
    eg_mrz_put(&page, mrz, at);
    return eg_page_finish(&page);
}
