/* The whole `egate` process, from its start to its exit, with stores of several sizes. */
#include "tests/bench/bench.h"

enum {
    RUNS = 61,
    ANCHORS = 600, /* about those of the public master lists, and the signers of the ICAO PKD */
    SIGNERS = 30000,
    SCALE = 10,
    SMALL_IMPORTS = 4, /* around the one large import */
};

typedef struct {
    double processor; /* milliseconds */
    double memory;    /* megabytes */
    int status;
} Cost;

#define COST_OF(...)                                                                               \
    cost_of((const char *const[]){eg_test_built("tests/bench/stopwatch"),                          \
                                  eg_test_built("app/egate"), __VA_ARGS__, NULL})

static Cost cost_of(const char *const *argv)
{
    EgTestRun run = eg_test_spawn(argv);
    char *rest = NULL;
    double processor = g_ascii_strtod(run.out, &rest);
    return (Cost){processor, g_ascii_strtod(rest, NULL) * 1024 / 1e6, run.status};
}

/* Asserts that the store then holds at least so many anchors and signers. */
static Cost import(const char *store, const char *path, unsigned anchors, unsigned signers)
{
    Cost cost = COST_OF("trust", "import", "--store", store, path);
    g_autoptr(EgTrust) trust = eg_trust_open(store, NULL, NULL);
    g_auto(EgTrustStatus) status = {0};
    g_assert_true(eg_trust_status(trust, eg_time_now(), &status, NULL));
    g_assert_cmpuint(status.anchors, >=, anchors);
    g_assert_cmpuint(status.signers, >=, signers);
    return cost;
}

typedef struct {
    Cost with[2];
    double floor;
} Comparison;

/* The runs take turns, so that a change in the machine's speed falls on all alike. */
static Comparison compare(const EgTestSpecimen *specimen, const char *const stores[2])
{
    g_autoptr(EgFloor) floor = eg_floor_new();
    Comparison result = {0};
    double floors[RUNS];
    double times[2][RUNS];
    for (size_t run = 0; run < RUNS; run++) {
        floors[run] = eg_floor_run(floor);
        for (size_t i = 0; i < 2; i++) {
            Cost cost = COST_OF("inspect", "--store", stores[i], "--reader", specimen->reader,
                                "--mrz-file", specimen->mrz_file);
            g_assert_cmpint(cost.status, ==, EG_EXIT_VALID);
            times[i][run] = cost.processor;
            result.with[i].memory = MAX(result.with[i].memory, cost.memory);
        }
    }
    result.floor = eg_median(floors, RUNS);
    for (size_t i = 0; i < 2; i++)
        result.with[i].processor = eg_median(times[i], RUNS);
    return result;
}

void eg_bench_process(void)
{
    if (!eg_test_has_shared()) {
        eg_figure_skipped("`egate inspect` with the corpus in its store", "there is no ../shared");
        return;
    }
    EgTestSpecimen specimen = eg_test_specimen("reference-short");
    const char *const stores[] = {eg_test_scratch(), eg_test_scratch()};
    import(stores[0], eg_test_text("%s/UTO-csca.cer", specimen.trust), 1, 0);
    import(stores[1], specimen.trust, 1, 0);
    import(stores[1], eg_test_shared("corpus/trust"), 300, 1);

    Comparison costs = compare(&specimen, stores);
    double taken = costs.with[1].processor;
    eg_figure("`egate inspect` with the corpus in its store, to the floor", taken / costs.floor, 3,
              "×", eg_test_text("%.1f ms; floor %.1f ms", taken, costs.floor));
    eg_figure("The same, to a store of one certificate", taken / costs.with[0].processor, 1.2, "×",
              eg_test_text("%.1f ms; with one %.1f ms", taken, costs.with[0].processor));
    eg_figure("Its peak memory", costs.with[1].memory, 40, " MB",
              eg_test_text("with one certificate %.1f MB", costs.with[0].memory));
}

void eg_bench_store(void)
{
    EgRecipe recipe = eg_test_recipe("reference-short");
    g_autoptr(EgSpecimen) made = eg_test_specimen_new(&recipe);
    EgTestSpecimen specimen = eg_test_specimen_save(made);
    const char *small = eg_stock_make(made->world, ANCHORS, SIGNERS);
    const char *large = eg_stock_make(made->world, SCALE * ANCHORS, SCALE * SIGNERS);
    const char *stores[] = {NULL, eg_test_scratch()};
    Cost imports[2] = {0};
    double times[SMALL_IMPORTS];
    for (size_t run = 0; run < SMALL_IMPORTS; run++) {
        if (run == SMALL_IMPORTS / 2)
            imports[1] = import(stores[1], large, SCALE * ANCHORS, SCALE * SIGNERS);
        stores[0] = eg_test_scratch();
        imports[0] = import(stores[0], small, ANCHORS, SIGNERS);
        times[run] = imports[0].processor;
    }
    imports[0].processor = eg_median(times, SMALL_IMPORTS);
    /* Linear, within the margin that a crossing has. */
    eg_figure("Importing 6,000 anchors and 300,000 signers, to a tenth of them",
              imports[1].processor / imports[0].processor, 1.2 * SCALE, "×",
              eg_test_text("%.1f s and %.0f MB; a tenth %.1f s and %.0f MB",
                           imports[1].processor / 1e3, imports[1].memory,
                           imports[0].processor / 1e3, imports[0].memory));

    Comparison costs = compare(&specimen, stores);
    eg_figure("`egate inspect` with that store, to a tenth of it",
              costs.with[1].processor / costs.with[0].processor, 1.2, "×",
              eg_test_text("%.1f ms; with a tenth %.1f ms", costs.with[1].processor,
                           costs.with[0].processor));
}
