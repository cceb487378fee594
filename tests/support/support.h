/* What most tests need: outside data, scratch folders, bytes from hexadecimal, and the programs. */
#pragma once

#include "reader/base/bytes.h"
#include "reader/base/error.h"

#include <json-glib/json-glib.h>

/* Use instead of g_test_init and g_test_run. What these helpers return lives until the end of
 * eg_test_run, so tests need not free it. */
void eg_test_init(int *argc, char ***argv);
int eg_test_run(void);

/* Whether ../shared is there. If not, the test is skipped, or fails when CI is set. */
bool eg_test_has_shared(void);
const char *eg_test_shared(const char *format, ...) G_GNUC_PRINTF(1, 2); /* a path under it */

const char *eg_test_text(const char *format, ...) G_GNUC_PRINTF(1, 2);
const char *eg_test_scratch(void); /* a new, empty folder */
EgSpan eg_test_file(const char *path);
EgSpan eg_test_hex(const char *hex);
EgSpan eg_test_keep(GBytes *bytes); /* takes the reference; asserts that there is one */
JsonObject *eg_test_json(EgSpan text);
EgSpan eg_test_json_hex(JsonObject *object, const char *member);

typedef struct {
    int status;
    const char *out;
    const char *err;
} EgTestRun;

/* Runs build/app/egate with the arguments, which end with NULL. */
EgTestRun eg_test_egate(const char *argument, ...) G_GNUC_NULL_TERMINATED;
EgTestRun eg_test_spawn(const char *const *argv);
const char *eg_test_source(const char *path); /* a path under the source folder */
const char *eg_test_built(const char *path);  /* a path under the build folder */

#define eg_assert_bytes(actual, expected)                                                          \
    g_assert_cmpstr(eg_test_to_hex(actual), ==, eg_test_to_hex(expected))
#define eg_assert_error(error, code) g_assert_error(error, EG_ERROR, code)
#define eg_assert_contains(text, part) eg_test_contains(text, part, __FILE__, __LINE__)

const char *eg_test_to_hex(EgSpan span);
void eg_test_contains(const char *text, const char *part, const char *file, int line);
