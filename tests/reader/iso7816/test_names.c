#include "reader/iso7816/names.h"
#include "tests/support/support.h"

static void test_commands(void)
{
    g_assert_cmpstr(eg_instruction_name(EG_INS_READ_BINARY), ==, "READ BINARY");
    g_assert_cmpstr(eg_instruction_name(EG_INS_READ_BINARY_ODD), ==, "READ BINARY");
    g_assert_cmpstr(eg_instruction_name(EG_INS_UPDATE_BINARY_ODD), ==, "UPDATE BINARY");
    g_assert_cmpstr(eg_instruction_name(EG_INS_MANAGE_MEMORY), ==, "FILE AND MEMORY MANAGEMENT");
    g_assert_null(eg_instruction_name(0xFF));
}

static void test_statuses(void)
{
    g_assert_cmpstr(eg_status_name(EG_SW_FILE_NOT_FOUND), ==, "file or application not found");
    g_assert_cmpstr(eg_status_name(0x611B), ==, "more data is available");
    g_assert_cmpstr(eg_status_name(0x6AF0), ==, "wrong parameters");
    g_assert_null(eg_status_name(0x9001));
}

static void test_tags(void)
{
    g_assert_cmpstr(eg_tag_name(0x7C, 0x86), ==, "chip's token");
    g_assert_cmpstr(eg_tag_name(0x7F49, 0x86), ==, "public point");
    g_assert_cmpstr(eg_tag_name(0x73, 0x5F45), ==, "travel date");
    g_assert_cmpstr(eg_tag_name(0x66, 0x5F45), ==, "display message");
    g_assert_null(eg_tag_name(0x30, 0x86));
}

static void test_identifiers(void)
{
    g_assert_cmpstr(eg_application_id_name(eg_test_hex("A0000002472002")), ==,
                    "visa records application");
    g_assert_cmpstr(eg_application_id_name(eg_test_hex("D276000001")), ==,
                    "nationally registered application");
    g_assert_null(eg_application_id_name(EG_NO_BYTES));
    g_assert_cmpstr(eg_oid_name(eg_test_hex("04007F00070202040404")), ==,
                    "PACE, ECDH integrated mapping, AES-256");
    g_assert_null(eg_oid_name(eg_test_hex("2A03")));
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/names/commands", test_commands);
    g_test_add_func("/names/statuses", test_statuses);
    g_test_add_func("/names/tags", test_tags);
    g_test_add_func("/names/identifiers", test_identifiers);
    return eg_test_run();
}
