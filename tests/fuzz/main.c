/* libFuzzer's entry points. It leaves the options with two dashes to us:
 *
 *   egate-fuzz --list
 *   egate-fuzz --folder=DIR --target=NAME --seconds=N [LIBFUZZER-OPTION...] DIR/corpus/NAME
 *   egate-fuzz --folder=DIR --target=NAME FINDING
 */
#include "tests/fuzz/fuzz.h"

#include "reader/base/file.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Processor time, here and in --seconds, so that a busy machine changes no result. */
#define MAX_SECONDS_AN_INPUT 10

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const EgFuzzTarget *target;
static clock_t deadline;
static GPtrArray *arguments;

static const char *option(char **argv, const char *prefix)
{
    for (; *argv; argv++)
        if (g_str_has_prefix(*argv, prefix))
            return *argv + strlen(prefix);
    return NULL;
}

static void save_seeds(const char *folder)
{
    g_autoptr(GPtrArray) seeds = eg_bytes_array_new();
    target->seed(seeds);
    for (unsigned i = 0; i < seeds->len; i++) {
        g_autoptr(GError) error = NULL;
        g_autofree char *path = g_strdup_printf("%s/corpus/%s/seed-%u", folder, target->name, i);
        eg_file_save(path, eg_span(seeds->pdata[i]), &error);
        g_assert_no_error(error);
    }
}

/* It comes first, so that the caller's own -max_len counts. */
static void add_max_len(int *argc, char ***argv)
{
    arguments = g_ptr_array_new();
    for (int i = 0; i < *argc; i++)
        g_ptr_array_add(arguments, (*argv)[i]);
    g_ptr_array_insert(arguments, 1, g_strdup_printf("-max_len=%zu", target->max_size));
    g_ptr_array_add(arguments, NULL);
    *argv = (char **)arguments->pdata;
    ++*argc;
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    const char *name = option(*argv, "--target=");
    const char *folder = option(*argv, "--folder=");
    const char *seconds = option(*argv, "--seconds=");
    for (const EgFuzzTarget *const *each = eg_fuzz_targets; *each; each++)
        if (g_strcmp0(name, (*each)->name) == 0)
            target = *each;
    if (!target || !folder) {
        for (const EgFuzzTarget *const *each = eg_fuzz_targets; *each; each++)
            (void)puts((*each)->name);
        exit(option(*argv, "--list") ? EXIT_SUCCESS : EXIT_FAILURE);
    }

    g_log_set_always_fatal(G_LOG_LEVEL_WARNING | G_LOG_LEVEL_CRITICAL);
    g_autofree char *specimens = g_build_filename(folder, "specimens", NULL);
    eg_fuzz_open(specimens);
    if (seconds) {
        save_seeds(folder);
        add_max_len(argc, argv);
        deadline = clock() + (clock_t)g_ascii_strtoull(seconds, NULL, 10) * CLOCKS_PER_SEC;
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    clock_t start = clock();
    target->run((EgSpan){data, size});
    clock_t end = clock();
    if (end - start > MAX_SECONDS_AN_INPUT * CLOCKS_PER_SEC)
        g_error("one input took more than %d seconds", MAX_SECONDS_AN_INPUT);
    if (deadline && end > deadline) {
        deadline = 0;
        (void)raise(SIGUSR1); /* libFuzzer's signal to finish in good order */
    }
    return 0;
}
