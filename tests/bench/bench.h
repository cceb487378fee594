/* The benchmark. docs/performance.md gives the method of each figure. */
#pragma once

#include "tests/rigs/inspection.h"
#include "tests/rigs/meter.h"

/* figures.c */
/* A row of the table, which is a miss if `value` is above `target`. `basis` says what the value
 * was made from. */
void eg_figure(const char *name, double value, double target, const char *unit, const char *basis);
/* A row that has no target. */
void eg_figure_beside(const char *name, double value, const char *unit, const char *basis);
void eg_figure_skipped(const char *name, const char *reason);
/* Prints the table as Markdown, and returns the number of misses. */
unsigned eg_figures_print(void);

/* Sorts the values. */
double eg_median(double *values, size_t count);
/* Processor time so far, of this process and of the children that it has waited for. */
double eg_processor_ms(void);

/* floor.c: the public-key operations and the picture of one reference crossing, called directly. */
typedef struct EgFloor EgFloor;
EgFloor *eg_floor_new(void);
double eg_floor_run(const EgFloor *floor); /* processor time in milliseconds */
void eg_floor_free(EgFloor *floor);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgFloor, eg_floor_free)

/* stock.c: writes a root, a master list, CRLs and a PKD download into a new folder. The world's
 * Utopia is among the States, with as many keys and signers as any other. */
const char *eg_stock_make(EgWorld *world, unsigned anchors, unsigned signers);

/* The parts, in the order of the table. */
void eg_bench_exchanges(void);
void eg_bench_link(void);
void eg_bench_processor(void);
void eg_bench_process(void);
void eg_bench_store(void);
void eg_bench_kiosk(void);
