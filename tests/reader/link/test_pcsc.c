/* The real pcsc-lite and pcscd, with the simulated card in vpcd. */
#include "reader/link/backend.h"
#include "tests/rigs/echo.h"
#include "tests/rigs/pcscd.h"
#include "tests/rigs/pn532.h"
#include "tests/support/support.h"

#include <dlfcn.h>
#include <winscard.h>

static bool reader_is_short_only;

/* vpcd carries any length, so this stands in front of the library for a reader that does not. */
LONG SCardTransmit(SCARDHANDLE hCard, const SCARD_IO_REQUEST *pioSendPci, LPCBYTE pbSendBuffer,
                   DWORD cbSendLength, SCARD_IO_REQUEST *pioRecvPci, LPBYTE pbRecvBuffer,
                   LPDWORD pcbRecvLength)
{
    if (reader_is_short_only && cbSendLength > EG_LINK_SHORT.max_command)
        return SCARD_E_NOT_TRANSACTED;
    __typeof__(SCardTransmit) *real = dlsym(RTLD_NEXT, "SCardTransmit");
    return real(hCard, pioSendPci, pbSendBuffer, cbSendLength, pioRecvPci, pbRecvBuffer,
                pcbRecvLength);
}

static void await_removal(EgLink *link)
{
    for (int64_t deadline = eg_deadline(EG_TEST_LINK_PATIENCE_MS); eg_link_present(link);
         eg_pause(20, NULL, NULL))
        g_assert_false(eg_deadline_passed(deadline));
}

static void test_exchange_and_removal(void)
{
    if (!eg_test_has_pcscd())
        return;
    EgTestEcho echo;
    eg_test_echo_init(&echo);
    g_autoptr(EgTestPcscd) rig = eg_test_pcscd_new();
    g_autoptr(EgLink) other = eg_reader_open("pcsc:ACR122", NULL);
    eg_assert_contains(eg_test_wait_fails(other, EG_ERROR_NO_READER), "\"ACR122\"");
    g_autoptr(EgLink) link = eg_reader_open("pcsc:virtual", NULL);
    eg_test_wait_fails(link, EG_ERROR_NO_CHIP);

    eg_test_pcscd_insert(rig, &echo.link);
    eg_test_echo_find(link, &echo);
    g_assert_cmpstr(link->name, ==, EG_TEST_VPCD_READER);
    unsigned activations = echo.activations;
    g_assert_true(eg_link_present(link));
    eg_test_echo_through(link, &echo, 700, 40000);
    g_assert_cmpuint(echo.activations, ==, activations);
    g_assert_true(eg_link_reset(link, NULL, NULL));
    eg_test_echo_through(link, &echo, 5, 256);
    g_assert_cmpuint(echo.activations, >, activations);

    echo.leaves_at_next_command = true;
    eg_test_command_fails(link, 700, NULL, EG_ERROR_CHIP_GONE);
    eg_test_command_fails(link, 700, NULL, EG_ERROR_CHIP_GONE); /* pcscd's result is that of Q56 */
    await_removal(link);
    echo.absent = false;
    eg_test_echo_find(link, &echo);
}

static void test_short_only(void)
{
    if (!eg_test_has_pcscd())
        return;
    EgTestEcho echo;
    eg_test_echo_init(&echo);
    g_autoptr(EgTestPcscd) rig = eg_test_pcscd_new();
    eg_test_pcscd_insert(rig, &echo.link);
    g_autoptr(EgLink) link = eg_reader_open("pcsc", NULL);
    eg_test_echo_find(link, &echo);

    reader_is_short_only = true;
    eg_test_command_fails(link, 262, NULL, EG_ERROR_TOO_LONG);
    reader_is_short_only = false;
    eg_test_echo_find(link, &echo);
    g_assert_cmpuint(eg_link_limits(link).max_response, ==, EG_LINK_SHORT.max_response);
    eg_test_echo_through(link, &echo, 261, 256);

    echo.absent = true;
    await_removal(link);
    g_assert_cmpuint(eg_link_limits(link).max_command, ==, EG_LINK_EXTENDED.max_command);
}

static void test_busy(void)
{
    if (!eg_test_has_pcscd())
        return;
    EgTestEcho echo;
    eg_test_echo_init(&echo);
    g_autoptr(EgTestPcscd) rig = eg_test_pcscd_new();
    eg_test_pcscd_insert(rig, &echo.link);
    g_autoptr(EgLink) link = eg_reader_open("pcsc", NULL);
    eg_test_echo_find(link, &echo);

    g_autoptr(EgLink) second = eg_reader_open("pcsc", NULL);
    eg_assert_contains(eg_test_wait_fails(second, EG_ERROR_READER_BUSY), "Another program");
    g_autoptr(GPtrArray) readers = eg_readers_list("pcsc", NULL);
    const EgReaderInfo *first = readers->pdata[0];
    g_assert_cmpstr(first->choice, ==, "pcsc:" EG_TEST_VPCD_READER);
    g_assert_cmpint(first->state, ==, EG_READER_BUSY);
    g_assert_cmpint(((EgReaderInfo *)readers->pdata[1])->state, ==, EG_READER_READY);
    eg_test_echo_through(link, &echo, 5, 0);
}

static void test_daemon_comes_and_goes(void)
{
    if (!eg_test_has_pcscd())
        return;
    EgTestEcho echo;
    eg_test_echo_init(&echo);
    g_autoptr(EgLink) link = eg_reader_open("pcsc", NULL);
    eg_assert_contains(eg_test_wait_fails(link, EG_ERROR_NO_READER), "pcscd is not running");
    for (int round = 0; round < 2; round++) {
        EgTestPcscd *rig = eg_test_pcscd_new();
        eg_test_pcscd_insert(rig, &echo.link);
        eg_test_echo_find(link, &echo);
        eg_test_pcscd_free(rig);
        eg_test_command_fails(link, 5, NULL, EG_ERROR_READER_FAULT);
    }
}

static void test_auto(void)
{
    if (!eg_test_has_pcscd())
        return;
    EgTestEcho card;
    EgTestEcho book;
    eg_test_echo_init(&card);
    eg_test_echo_init(&book);
    g_autoptr(EgTestPn532) pn532 = eg_test_pn532_new(&book.link, (EgPn532Options){0});
    g_setenv("LIBNFC_DEVICE", pn532->reader + 4, true);
    eg_test_pn532_unplug(pn532);
    g_autoptr(EgTestPcscd) pcscd = NULL;
    g_autoptr(EgLink) link = eg_reader_open("auto", NULL);
    eg_assert_contains(eg_test_wait_fails(link, EG_ERROR_NO_READER), "PC/SC or libnfc");

    pcscd = eg_test_pcscd_new();
    eg_test_wait_fails(link, EG_ERROR_NO_CHIP);
    eg_test_pn532_plug(pn532);
    eg_test_echo_find(link, &book);
    eg_assert_contains(link->name, "pn532_uart");

    book.absent = true;
    g_assert_false(eg_link_present(link));
    eg_test_pcscd_insert(pcscd, &card.link);
    eg_test_echo_find(link, &card);
    g_assert_cmpstr(link->name, ==, EG_TEST_VPCD_READER);
    g_assert_true(eg_link_reset(link, NULL, NULL));
}

int main(int argc, char **argv)
{
    eg_test_pcscd_isolate();
    eg_test_init(&argc, &argv);
    g_test_add_func("/pcsc/exchange-and-removal", test_exchange_and_removal);
    g_test_add_func("/pcsc/daemon-comes-and-goes", test_daemon_comes_and_goes);
    g_test_add_func("/pcsc/auto-finds-either", test_auto);
    g_test_add_func("/quirks/Q56-short-only-reader", test_short_only);
    g_test_add_func("/quirks/Q59-card-in-use", test_busy);
    return eg_test_run();
}
