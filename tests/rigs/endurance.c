#include "tests/rigs/endurance.h"

#include "tests/support/support.h"

#include <malloc.h>
#include <sys/wait.h>

enum {
    SAMPLES = 10,
    MAX_HEAP_GROWTH = 128 << 10,
    MAX_RESIDENT_GROWTH = 2 << 20,
};

typedef struct {
    size_t heap;
    size_t resident;
    unsigned descriptors;
} Holdings;

static size_t heap_in_use(void)
{
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

static Holdings take_stock(unsigned crossings, size_t heap)
{
    Holdings held = {.heap = heap};
    g_autofree char *pages = NULL;
    g_assert_true(g_file_get_contents("/proc/self/statm", &pages, NULL, NULL));
    held.resident = g_ascii_strtoull(strchr(pages, ' '), NULL, 10) * (size_t)getpagesize();
    g_autoptr(GDir) descriptors = g_dir_open("/proc/self/fd", 0, NULL);
    while (g_dir_read_name(descriptors))
        held.descriptors++;
    g_test_message("after %5u crossings: heap %zu kB, resident %zu kB, %u descriptors", crossings,
                   held.heap / 1000, held.resident / 1000, held.descriptors);
    return held;
}

void eg_test_endure(void (*cross)(void *data), void *data, unsigned crossings)
{
    Holdings half = {0};
    Holdings now = {0};
    for (unsigned sample = 1, done = 0; sample <= SAMPLES; sample++) {
        /* A lane's thread may not have freed the last report yet, so the low point counts. */
        size_t heap = SIZE_MAX;
        for (; done < crossings * sample / SAMPLES; done++) {
            cross(data);
            size_t in_use = heap_in_use();
            heap = MIN(heap, in_use);
        }
        now = take_stock(done, heap);
        half = sample == SAMPLES / 2 ? now : half;
    }
    g_assert_cmpuint(now.descriptors, ==, half.descriptors);
    g_assert_cmpint(waitpid(-1, NULL, WNOHANG), ==, -1);
    if (!g_test_slow())
        return;
    g_assert_cmpuint(now.heap, <=, half.heap + MAX_HEAP_GROWTH);
    g_assert_cmpuint(now.resident, <=, half.resident + MAX_RESIDENT_GROWTH);
}
