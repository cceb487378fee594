#include "tests/bench/bench.h"

#include <stdio.h>
#include <sys/resource.h>

static GString *table;
static unsigned misses;

static void add_row(const char *name, const char *value, const char *target, const char *result,
                    const char *basis)
{
    if (!table)
        table = g_string_new("| Figure | Measured | Target | Result | From |\n"
                             "|---|---|---|---|---|\n");
    g_string_append_printf(table, "| %s | %s | %s | %s | %s |\n", name, value, target, result,
                           basis);
}

void eg_figure(const char *name, double value, double target, const char *unit, const char *basis)
{
    bool met = value <= target;
    misses += !met;
    add_row(name, eg_test_text("%.3g%s", value, unit), eg_test_text("≤ %g%s", target, unit),
            met ? "met" : "**MISS**", basis);
}

void eg_figure_beside(const char *name, double value, const char *unit, const char *basis)
{
    add_row(name, eg_test_text("%.3g%s", value, unit), "none", "", basis);
}

void eg_figure_skipped(const char *name, const char *reason)
{
    add_row(name, "", "", "skipped", reason);
}

static void print_machine(void)
{
    g_autofree char *processors = NULL;
    char model[64] = "an unknown processor";
    g_file_get_contents("/proc/cpuinfo", &processors, NULL, NULL);
    const char *line = processors ? strstr(processors, "model name") : NULL;
    if (line)
        (void)sscanf(line, "model name : %63[^\n]", model);
    double load = 0;
    getloadavg(&load, 1);
    g_autofree char *system = g_get_os_info(G_OS_INFO_KEY_PRETTY_NAME);
    printf("\n%s, %u cores, load %.1f; %s; OpenSSL %s.\n", model, g_get_num_processors(), load,
           system ?: "Linux", OpenSSL_version(OPENSSL_VERSION_STRING));
}

unsigned eg_figures_print(void)
{
    if (!table)
        return 0;
    print_machine();
    printf("\n%s\nTargets missed: %u.\n", table->str, misses);
    g_string_free(g_steal_pointer(&table), true);
    return misses;
}

static int ascending(const void *a, const void *b)
{
    double first = *(const double *)a;
    double second = *(const double *)b;
    return (first > second) - (first < second);
}

double eg_median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, ascending);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

double eg_processor_ms(void)
{
    struct rusage children;
    g_assert_no_errno(getrusage(RUSAGE_CHILDREN, &children));
    return eg_test_clock_ms(CLOCK_PROCESS_CPUTIME_ID) +
           (double)(children.ru_utime.tv_sec + children.ru_stime.tv_sec) * 1e3 +
           (double)(children.ru_utime.tv_usec + children.ru_stime.tv_usec) / 1e3;
}
