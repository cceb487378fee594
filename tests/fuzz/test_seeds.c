/* Without libFuzzer: each target accepts its seeds, so it reaches the code that it is meant for,
 * and survives a few fixed mutations of them. */
#include "tests/fuzz/fuzz.h"
#include "tests/support/support.h"

enum {
    MUTATIONS = 40,
    SLOW_MUTATIONS = 6,
};

static void test_target(const void *data)
{
    const EgFuzzTarget *target = data;
    g_autoptr(GPtrArray) seeds = eg_bytes_array_new();
    target->seed(seeds);
    g_assert_cmpuint(seeds->len, >, 0);
    for (unsigned i = 0; i < seeds->len; i++)
        if (!target->run(eg_span(seeds->pdata[i])))
            g_test_fail_printf("seed %u is refused: %.80s", i,
                               eg_test_to_hex(eg_span(seeds->pdata[i])));

    target->run(EG_NO_BYTES);
    g_autoptr(GRand) random = g_rand_new_with_seed(9303);
    bool slow =
        target == &eg_fuzz_crossing || target == &eg_fuzz_document || target == &eg_fuzz_lists;
    for (unsigned i = 0; i < (slow ? SLOW_MUTATIONS : MUTATIONS); i++) {
        EgSpan seed = eg_span(seeds->pdata[g_rand_int(random) % seeds->len]);
        size_t size = i % 4 ? seed.size : 1 + g_rand_int(random) % seed.size;
        g_autofree uint8_t *mutant = g_memdup2(seed.data, size);
        mutant[g_rand_int(random) % size] = (uint8_t)g_rand_int(random);
        target->run((EgSpan){mutant, size});
    }
}

/* Four bytes of the 31st answer, in the face: a MAC would catch them, were they not under it. */
static void test_edits_pass_secure_messaging(void)
{
    g_autoptr(EgReport) report =
        eg_fuzz_cross(EG_BYTES(EG_FUZZ_BAC, 30, 0, 0, 9, 4, 'f', 'u', 'z', 'z'));
    g_assert_cmpint(report->evidence.access, ==, EG_ACCESS_BAC);
    g_assert_true(report->evidence.complete);
    g_assert_cmpint(report->findings->checks[EG_CHECK_DG_HASHES].result, ==, EG_RESULT_FAILED);
}

static void test_reaches_the_stamp(void)
{
    g_autoptr(EgReport) report = eg_fuzz_cross(EG_BYTES(EG_FUZZ_LDS2));
    g_assert_cmpstr(eg_stamp_status_name(report->stamp.status), ==, "already_present");
    g_assert_cmpuint(report->document->records[EG_RECORDS_EXITS]->len, ==,
                     eg_fuzz_specimen(EG_FUZZ_LDS2)->records[EG_RECORDS_EXITS]->len + 1);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    eg_fuzz_open(eg_test_scratch());
    for (const EgFuzzTarget *const *target = eg_fuzz_targets; *target; target++)
        g_test_add_data_func(eg_test_text("/fuzz/%s", (*target)->name), *target, test_target);
    g_test_add_func("/fuzz/edits-pass-secure-messaging", test_edits_pass_secure_messaging);
    g_test_add_func("/fuzz/reaches-the-stamp", test_reaches_the_stamp);
    int status = eg_test_run();
    eg_fuzz_close();
    return status;
}
