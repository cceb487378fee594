#include "tests/bench/bench.h"

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/exchanges", eg_bench_exchanges);
    g_test_add_func("/link", eg_bench_link);
    g_test_add_func("/processor", eg_bench_processor);
    g_test_add_func("/process", eg_bench_process);
    g_test_add_func("/store", eg_bench_store);
    g_test_add_func("/kiosk", eg_bench_kiosk);
    int status = eg_test_run();
    return eg_figures_print() > 0 ? EXIT_FAILURE : status;
}
