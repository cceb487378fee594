/* A specimen on the simulator, read by the real crossing. */
#pragma once

#include "app/crossing/crossing.h"
#include "tests/rigs/specimen.h"
#include "tests/support/support.h"

/* Change `setup` or `policy` between making it and running it. */
typedef struct {
    EgCrossingSetup setup;
    EgPolicy policy;
    EgMrz printed;
    EgCrossing *crossing;
    EgReport *report;
} EgTestInspection;

/* With the specimen's own MRZ, trust material and terminal, and the chip found. */
EgTestInspection *eg_test_inspection_new(const EgTestSpecimen *specimen);
EgReport *eg_test_inspection_run(EgTestInspection *inspection);
/* Makes the specimen, and runs. */
EgTestInspection *eg_test_inspect(const EgRecipe *recipe);
void eg_test_inspection_free(EgTestInspection *inspection);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgTestInspection, eg_test_inspection_free)

/* On failure these print the report's reason and notes. */
#define eg_assert_verdict(report, verdict) eg_test_verdict(report, verdict, __FILE__, __LINE__)
#define eg_assert_check(report, id, expected)                                                      \
    g_assert_cmpstr(eg_result_name((report)->findings->checks[id].result), ==,                     \
                    eg_result_name(expected))

void eg_test_verdict(const EgReport *report, EgVerdict verdict, const char *file, int line);
const char *eg_test_notes(const EgReport *report); /* all of them, one a line */
