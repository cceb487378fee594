#include "tests/support/support.h"

#include "reader/base/file.h"

#include <string.h>
#include <sys/wait.h>

typedef struct {
    void *thing;
    GDestroyNotify release;
} Kept;

static GArray *kept;
static const char *scratch_root;

static void *keep(void *thing, GDestroyNotify release)
{
    g_assert_nonnull(thing);
    g_array_append_vals(kept, &(Kept){thing, release}, 1);
    return thing;
}

void eg_test_init(int *argc, char ***argv)
{
    g_test_init(argc, argv, NULL);
    kept = g_array_new(false, false, sizeof(Kept));
    scratch_root = keep(g_dir_make_tmp("egate-test-XXXXXX", NULL), g_free);
    /* No test may see the user's own configuration, store or journal. */
    const char *const homes[] = {"XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"};
    for (size_t i = 0; i < G_N_ELEMENTS(homes); i++)
        g_setenv(homes[i], eg_test_scratch(), true);
}

int eg_test_run(void)
{
    int status = g_test_run();
    eg_file_remove_tree(scratch_root);
    for (unsigned i = 0; i < kept->len; i++)
        g_array_index(kept, Kept, i).release(g_array_index(kept, Kept, i).thing);
    g_array_unref(kept);
    return status;
}

const char *eg_test_text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return keep(text, g_free);
}

static const char *folder_from(const char *variable, const char *otherwise)
{
    return g_getenv(variable) ? g_getenv(variable) : otherwise;
}

const char *eg_test_shared(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *path = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return eg_test_text("%s/../shared/%s", folder_from("EGATE_SOURCE_DIR", "."), path);
}

const char *eg_test_source(const char *path)
{
    return eg_test_text("%s/%s", folder_from("EGATE_SOURCE_DIR", "."), path);
}

const char *eg_test_built(const char *path)
{
    return eg_test_text("%s/%s", folder_from("EGATE_BUILD_DIR", "build"), path);
}

bool eg_test_has_shared(void)
{
    if (g_file_test(eg_test_shared("corpus"), G_FILE_TEST_IS_DIR))
        return true;
    if (g_getenv("CI"))
        g_test_fail_printf("../shared is missing, and CI is set");
    else
        g_test_skip("needs the vectors and the corpus in ../shared");
    return false;
}

const char *eg_test_scratch(void)
{
    return keep(g_mkdtemp(g_build_filename(scratch_root, "XXXXXX", NULL)), g_free);
}

EgSpan eg_test_keep(GBytes *bytes)
{
    return eg_span(keep(bytes, (GDestroyNotify)g_bytes_unref));
}

EgSpan eg_test_file(const char *path)
{
    g_autoptr(GError) error = NULL;
    GBytes *content = eg_file_load(path, G_MAXINT, &error);
    g_assert_no_error(error);
    return eg_test_keep(content);
}

EgSpan eg_test_hex(const char *hex)
{
    return eg_test_keep(eg_bytes_from_hex(hex));
}

const char *eg_test_to_hex(EgSpan span)
{
    return keep(eg_span_to_hex(span), g_free);
}

JsonObject *eg_test_json(EgSpan text)
{
    g_autoptr(GError) error = NULL;
    JsonParser *parser = keep(json_parser_new(), g_object_unref);
    json_parser_load_from_data(parser, (const char *)text.data, (gssize)text.size, &error);
    g_assert_no_error(error);
    return json_node_get_object(json_parser_get_root(parser));
}

EgSpan eg_test_json_hex(JsonObject *object, const char *member)
{
    return eg_test_hex(json_object_get_string_member(object, member));
}

EgTestRun eg_test_spawn(const char *const *argv)
{
    g_autoptr(GError) error = NULL;
    char *out = NULL;
    char *err = NULL;
    int status = 0;
    g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &out, &err, &status,
                 &error);
    g_assert_no_error(error);
    return (EgTestRun){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                       keep(out, g_free), keep(err, g_free)};
}

EgTestRun eg_test_egate(const char *argument, ...)
{
    g_autoptr(GPtrArray) argv = g_ptr_array_new();
    g_ptr_array_add(argv, (char *)eg_test_built("app/egate"));
    va_list arguments;
    va_start(arguments, argument);
    for (; argument; argument = va_arg(arguments, const char *))
        g_ptr_array_add(argv, (char *)argument);
    va_end(arguments);
    g_ptr_array_add(argv, NULL);
    return eg_test_spawn((const char *const *)argv->pdata);
}

void eg_test_contains(const char *text, const char *part, const char *file, int line)
{
    if (!text || !strstr(text, part))
        g_error("%s:%d: \"%s\" is not in: %s", file, line, part, text ? text : "(null)");
}
