/* What a process leaves of its secrets. A sanitizer's allocator and debugger rule both out. */
#include "app/config/process.h"
#include "tests/support/support.h"

#include <fcntl.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    BLOCK = 600
};

/* Through the kernel, since freed memory must not be read directly. */
static bool still_holds_secret(int memory, off_t address)
{
    char seen[BLOCK];
    g_assert_cmpint(pread(memory, seen, sizeof seen, address), ==, sizeof seen);
    return memmem(seen, sizeof seen, "SSSSSSSS", 8) != NULL;
}

static void test_heap_is_wiped(void)
{
    int memory = open("/proc/self/mem", O_RDONLY | O_CLOEXEC);
    char *secret = g_strnfill(BLOCK, 'S');
    off_t first = (off_t)secret;
    g_assert_true(still_holds_secret(memory, first));
    secret = g_realloc(secret, (size_t)8 * BLOCK);
    off_t second = (off_t)secret;
    g_assert_true(still_holds_secret(memory, second));
    g_assert_false(still_holds_secret(memory, first));
    g_free(secret);
    g_assert_false(still_holds_secret(memory, second));
    close(memory);
}

static void test_no_core_dump(void)
{
    struct rlimit core;
    eg_process_harden();
    g_assert_cmpint(getrlimit(RLIMIT_CORE, &core), ==, 0);
    g_assert_cmpuint(core.rlim_max, ==, 0);
    g_assert_cmpint(prctl(PR_GET_DUMPABLE), ==, 0);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/process/heap-is-wiped", test_heap_is_wiped);
    g_test_add_func("/process/no-core-dump", test_no_core_dump);
    return eg_test_run();
}
