#include "reader/base/text.h"
#include "tests/support/support.h"

static void test_encodings(void)
{
    const char *const forms[] = {
        "61 C3A9 0A 62",       "EFBBBF 61 C3A9 0D0A 62",   "61 E9 0D 62",
        "6100 E900 0A00 6200", "FFFE 6100 E900 0A00 6200", "FEFF 0061 00E9 000D 000A 0062",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        g_autofree char *text = eg_text_decode(eg_test_hex(forms[i]));
        g_assert_cmpstr(text, ==, "aé\nb");
    }
    g_assert_null(eg_text_decode(eg_test_hex("30 82 00 01")));
}

static void test_printable(void)
{
    g_autofree char *text = eg_text_printable(eg_test_hex("41 1B 00 E280AE C3A9 E9"));
    g_assert_cmpstr(text, ==, "A   éé");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/text/encodings", test_encodings);
    g_test_add_func("/text/printable", test_printable);
    return eg_test_run();
}
