/* One crossing inside a lane that is already running: against the link, and against the floor. */
#include "tests/bench/bench.h"

enum {
    LINK_RUNS = 5,
    PROCESSOR_RUNS = 101,
    BITS_PER_SECOND = 424000,
    DELAY_MS = 10,
};

static const char *const references[] = {"reference-short", "reference-extended"};

typedef struct {
    double elapsed; /* from the chip being found to the verdict and the face */
    double on_link;
    double processor; /* until the crossing is freed; the decoder's too, but not the chip's */
} Times;

static Times cross(const EgTestInspection *inspection, bool slowed)
{
    EgTestMeter meter = eg_test_meter(inspection->setup.link);
    meter.bits_per_second = slowed ? BITS_PER_SECOND : 0;
    meter.delay_ms = DELAY_MS;
    EgCrossingSetup setup = inspection->setup;
    setup.link = &meter.link;
    g_assert_true(eg_link_wait(setup.link, 0, NULL, NULL));

    double processor_start = eg_processor_ms();
    double start = eg_test_clock_ms(CLOCK_MONOTONIC);
    EgCrossing *crossing = eg_crossing_new(&setup);
    const EgReport *report = eg_crossing_inspect(crossing);
    double elapsed = eg_test_clock_ms(CLOCK_MONOTONIC) - start;
    eg_assert_verdict(report, EG_VERDICT_VALID);
    eg_assert_check(report, EG_CHECK_CHIP_GENUINE, EG_RESULT_PASSED);
    g_assert_nonnull(eg_report_image(report, EG_FILE_DG2));
    eg_crossing_free(crossing);
    return (Times){elapsed, meter.elapsed, eg_processor_ms() - processor_start - meter.processor};
}

static void measure_link(const char *name)
{
    EgTestSpecimen specimen = eg_test_specimen(name);
    g_autoptr(EgTestInspection) inspection = eg_test_inspection_new(&specimen);
    double elapsed[LINK_RUNS];
    double on_link[LINK_RUNS];
    for (size_t i = 0; i < LINK_RUNS; i++) {
        Times times = cross(inspection, true);
        elapsed[i] = times.elapsed;
        on_link[i] = times.on_link;
    }
    double whole = eg_median(elapsed, LINK_RUNS);
    double link = eg_median(on_link, LINK_RUNS);
    eg_figure(eg_test_text("Chip found to verdict and face, `%s`", name), whole / link, 1.05, "×",
              eg_test_text("%.0f ms; on the link %.0f ms", whole, link));
}

void eg_bench_link(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(references); i++)
        measure_link(references[i]);
    measure_link("visitor");
}

void eg_bench_processor(void)
{
    g_autoptr(EgFloor) floor = eg_floor_new();
    for (size_t i = 0; i < G_N_ELEMENTS(references); i++) {
        EgTestSpecimen specimen = eg_test_specimen(references[i]);
        g_autoptr(EgTestInspection) inspection = eg_test_inspection_new(&specimen);
        double crossings[PROCESSOR_RUNS];
        double floors[PROCESSOR_RUNS];
        for (size_t run = 0; run < PROCESSOR_RUNS; run++) {
            floors[run] = eg_floor_run(floor);
            crossings[run] = cross(inspection, false).processor;
        }
        double taken = eg_median(crossings, PROCESSOR_RUNS);
        double least = eg_median(floors, PROCESSOR_RUNS);
        eg_figure(eg_test_text("Processor time of a crossing, `%s`", references[i]), taken / least,
                  1.5, "×", eg_test_text("%.1f ms; floor %.1f ms", taken, least));
    }
}
