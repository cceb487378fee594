#include "reader/base/date.h"
#include "tests/support/support.h"

static void test_times(void)
{
    EgTime time = 0;
    g_assert_true(eg_time_parse("2011-06-14", &time));
    g_assert_cmpstr(eg_time_text(time).text, ==, "2011-06-14T12:00:00Z");
    g_assert_true(eg_time_parse("2011-06-14T01:00:00+02:00", &time));
    g_assert_cmpstr(eg_time_text(time).text, ==, "2011-06-13T23:00:00Z");
    g_assert_false(eg_time_parse("14/06/2011", &time));
    g_assert_false(eg_time_parse("2023-02-29", &time));
}

static void test_dates(void)
{
    g_assert_cmpstr(eg_date_text(eg_date_add_days((EgDate){2024, 2, 28}, 2)).text, ==,
                    "2024-03-01");
    g_assert_cmpstr(eg_date_text((EgDate){1974, 0, 0}).text, ==, "1974");
    g_assert_cmpint(eg_date_compare((EgDate){2024, 12, 31}, (EgDate){2025, 1, 1}), <, 0);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/date/times", test_times);
    g_test_add_func("/date/dates", test_dates);
    return eg_test_run();
}
