/* `egate inspect --stamp` through the real libnfc and the real pcscd. */
#include "reader/sim/chip.h"
#include "tests/rigs/desk.h"
#include "tests/rigs/pcscd.h"
#include "tests/rigs/pn532.h"

static void stamp_twice(const EgTestSpecimen *specimen, const char *reader)
{
    static const char *const statuses[] = {"written", "already_present"};
    for (size_t i = 0; i < G_N_ELEMENTS(statuses); i++) {
        EgTestRun run =
            eg_test_egate("inspect", "--config", specimen->config, "--reader", reader, "--mrz-file",
                          specimen->mrz_file, "--stamp", "entry", "--wait", "60", "--json", NULL);
        g_assert_cmpstr(run.err, ==, "");
        g_assert_cmpint(run.status, ==, 0);
        JsonObject *stamp =
            json_object_get_object_member(eg_test_json(eg_span_text(run.out)), "stamp");
        g_assert_cmpstr(json_object_get_string_member(stamp, "status"), ==, statuses[i]);
    }
    eg_test_journal_agrees(eg_test_text("%s/journal.sqlite", specimen->folder), specimen,
                           EG_RECORDS_ENTRIES);
    g_assert_cmpuint(eg_test_records(specimen, EG_RECORDS_ENTRIES), ==, 1);
}

static void test_libnfc(void)
{
    EgRecipe recipe = eg_test_blank_lds2();
    EgTestSpecimen specimen = eg_test_specimen_from(&recipe);
    g_autoptr(EgLink) chip = eg_sim_open(specimen.chip, NULL, NULL);
    g_autoptr(EgTestPn532) rig = eg_test_pn532_new(chip, (EgPn532Options){.lose_every = 11});
    stamp_twice(&specimen, rig->reader);
}

static void test_pcscd(void)
{
    if (!eg_test_has_pcscd())
        return;
    EgRecipe recipe = eg_test_blank_lds2();
    EgTestSpecimen specimen = eg_test_specimen_from(&recipe);
    g_autoptr(EgLink) chip = eg_sim_open(specimen.chip, NULL, NULL);
    g_autoptr(EgTestPcscd) rig = eg_test_pcscd_new();
    eg_test_pcscd_insert(rig, chip);
    stamp_twice(&specimen, "pcsc:" EG_TEST_VPCD_READER);
}

int main(int argc, char **argv)
{
    eg_test_pcscd_isolate();
    eg_test_init(&argc, &argv);
    g_test_add_func("/readers/stamp-through-libnfc", test_libnfc);
    g_test_add_func("/readers/stamp-through-pcscd", test_pcscd);
    return eg_test_run();
}
