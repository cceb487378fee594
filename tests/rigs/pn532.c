#include "tests/rigs/pn532.h"

#include "tests/support/support.h"

#include <unistd.h>

static void *serve(void *data)
{
    EgTestPn532 *rig = data;
    rig->counts = eg_pn532_serve(rig->device, rig->stop);
    return NULL;
}

void eg_test_pn532_plug(EgTestPn532 *rig)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(rig->device);
    rig->device = eg_pn532_new(rig->chip, &rig->options, &error);
    g_assert_no_error(error);
    rig->stop = g_cancellable_new();
    rig->thread = g_thread_new("pn532", serve, rig);
    g_assert_no_errno(symlink(eg_pn532_path(rig->device), rig->port));
}

void eg_test_pn532_unplug(EgTestPn532 *rig)
{
    g_assert_no_errno(unlink(rig->port));
    g_cancellable_cancel(rig->stop);
    g_thread_join(rig->thread);
    g_clear_object(&rig->stop);
    g_clear_pointer(&rig->device, eg_pn532_free);
}

EgTestPn532 *eg_test_pn532_new(EgLink *chip, EgPn532Options options)
{
    EgTestPn532 *rig = g_new0(EgTestPn532, 1);
    rig->port = eg_test_text("%s/tty", eg_test_scratch());
    rig->reader = eg_test_text("nfc:pn532_uart:%s", rig->port);
    rig->chip = chip;
    rig->options = options;
    eg_test_pn532_plug(rig);
    return rig;
}

void eg_test_pn532_free(EgTestPn532 *rig)
{
    if (rig->device)
        eg_test_pn532_unplug(rig);
    g_free(rig);
}
