#include "app/config/syntax.h"

#include "app/config/keys.h"
#include "app/config/spelling.h"
#include "reader/base/error.h"
#include "reader/base/text.h"

#define MAX_MISTAKES 10U

typedef struct {
    EgConfig *config;
    const char *path;
    const char *folder;
    unsigned line;
    const char *group; /* NULL before the first heading, and under a wrong one */
    bool heading_seen;
    GHashTable *first_at; /* the line on which each EgKey was set */
    GPtrArray *mistakes;
} Reading;

G_GNUC_PRINTF(2, 3) static void complain(Reading *reading, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *printable = eg_text_printable(eg_span_text(message));
    g_ptr_array_add(reading->mistakes,
                    g_strdup_printf("%s:%u: %s", reading->path, reading->line, printable));
}

static bool is_blank(gunichar c)
{
    return g_unichar_isspace(c) || c == 0x200B; /* the zero-width space of pasted text */
}

static char *trim(char *text)
{
    while (is_blank(g_utf8_get_char(text)))
        text = g_utf8_next_char(text);
    char *end = text + strlen(text);
    while (end > text && is_blank(g_utf8_get_char(g_utf8_prev_char(end))))
        end = g_utf8_prev_char(end);
    *end = '\0';
    return text;
}

/* "Max-Age" is max_age. */
static char *name_of(char *text)
{
    text = g_strdelimit(trim(text), "-", '_');
    for (char *c = text; *c; c++)
        *c = g_ascii_tolower(*c);
    return text;
}

/* A comment starts at a # between blanks, so that a colour or a path may hold one. */
static void cut_comment(char *text)
{
    for (char *c = text; (c = strchr(c, '#')); c++) {
        if (c > text && g_ascii_isspace(c[-1]) && (!c[1] || g_ascii_isspace(c[1]))) {
            *c = '\0';
            return;
        }
    }
}

static char *value_of(char *text)
{
    static const char *const quotes[][2] = {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}};
    text = trim(text);
    for (size_t i = 0; i < G_N_ELEMENTS(quotes); i++) {
        if (!g_str_has_prefix(text, quotes[i][0]))
            continue;
        char *inside = text + strlen(quotes[i][0]);
        char *end = strstr(inside, quotes[i][1]);
        const char *after = end ? trim(end + strlen(quotes[i][1])) : NULL;
        if (after && (!*after || *after == '#')) {
            *end = '\0';
            return inside;
        }
    }
    cut_comment(text);
    return trim(text);
}

static void read_heading(Reading *reading, char *line)
{
    reading->heading_seen = true;
    reading->group = NULL;
    char *end = strchr(line, ']');
    const char *after = end ? trim(end + 1) : NULL;
    if (!after || (*after && *after != '#')) {
        complain(reading, "A heading stands alone on its line, in brackets: [lane].");
        return;
    }
    *end = '\0';
    EgSpelling spelling = {.typed = name_of(line + 1)};
    for (const EgKey *key = eg_keys; key->name; key++)
        eg_spelling_offer(&spelling, key->group);
    if (!spelling.nearest)
        complain(reading, "There is no group [%s]. The example configurations list them all.",
                 spelling.typed);
    else if (spelling.distance > 0)
        complain(reading, "There is no group [%s]. Did you mean [%s]?", spelling.typed,
                 spelling.nearest);
    else
        reading->group = spelling.nearest;
}

static void refuse_key(Reading *reading, const char *name)
{
    EgSpelling spelling = {.typed = name};
    const EgKey *nearest = NULL;
    g_autoptr(GString) siblings = g_string_new(NULL);
    for (const EgKey *key = eg_keys; key->name; key++) {
        const char *before = spelling.nearest;
        eg_spelling_offer(&spelling, key->name);
        if (spelling.nearest != before)
            nearest = key;
        if (g_strcmp0(key->group, reading->group) == 0)
            g_string_append_printf(siblings, siblings->len ? ", %s" : "%s", key->name);
    }
    if (nearest && spelling.distance == 0)
        complain(reading, "%s belongs under [%s]. Move it there.", name, nearest->group);
    else if (nearest)
        complain(reading, "There is no key %s. Did you mean %s, under [%s]?", name, nearest->name,
                 nearest->group);
    else if (reading->group)
        complain(reading, "There is no key %s. [%s] has: %s.", name, reading->group, siblings->str);
    else
        complain(reading, "There is no key %s. Remove the line, or start it with #.", name);
}

/* What a stamp may say is the policy's to know. Each key is judged alone, so that the complaint
 * has the right line. */
static bool fits_stamp(const EgKey *key, const char *value, GError **error)
{
    if (!g_str_equal(key->group, "stamp"))
        return true;
    EgConfig alone = {.policy = eg_policy_default()};
    return eg_key_set(key, &alone, value, NULL, error) && eg_policy_check(&alone.policy, error);
}

/* Of keys that are each right, only the stay's limit and window can disagree. */
static void check_together(Reading *reading)
{
    const EgKey *limit = eg_key_find("policy", "stay_limit");
    reading->line = GPOINTER_TO_UINT(g_hash_table_lookup(reading->first_at, limit));
    g_autoptr(GError) error = NULL;
    if (reading->line && !eg_policy_check(&reading->config->policy, &error))
        complain(reading, "%s: %s", limit->name, error->message);
}

static void read_setting(Reading *reading, char *line)
{
    char *equals = strchr(line, '=');
    if (!equals) {
        complain(reading, "Write `key = value` or `[group]`, or start a comment with #.");
        return;
    }
    if (reading->heading_seen && !reading->group)
        return; /* the heading has had its complaint */
    *equals = '\0';
    const char *name = name_of(line);
    const EgKey *key = reading->group ? eg_key_find(reading->group, name) : NULL;
    if (!key) {
        refuse_key(reading, name);
        return;
    }
    unsigned first = GPOINTER_TO_UINT(g_hash_table_lookup(reading->first_at, key));
    if (first) {
        complain(reading, "%s is already set on line %u. Keep one; a list is written a; b; c.",
                 name, first);
        return;
    }
    g_hash_table_insert(reading->first_at, (void *)key, GUINT_TO_POINTER(reading->line));
    g_autoptr(GError) error = NULL;
    const char *value = value_of(equals + 1);
    if (!fits_stamp(key, value, &error) ||
        !eg_key_set(key, reading->config, value, reading->folder, &error))
        complain(reading, "%s: %s", name, error->message);
}

bool eg_config_read_lines(EgConfig *config, EgSpan content, const char *path, GError **error)
{
    g_autofree char *text = eg_text_decode(content);
    if (!text)
        return eg_fail(error, EG_ERROR_USAGE, "%s is not a text file. Save it as UTF-8.", path);
    g_autofree char *folder = g_path_get_dirname(config->file);
    g_autoptr(GHashTable) first_at = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) mistakes = g_ptr_array_new_with_free_func(g_free);
    Reading reading = {config, path, folder, .first_at = first_at, .mistakes = mistakes};

    for (char *rest = text; rest && mistakes->len < MAX_MISTAKES;) {
        char *line = trim(strsep(&rest, "\n"));
        reading.line++;
        if (*line == '[')
            read_heading(&reading, line);
        else if (*line && *line != '#' && *line != ';')
            read_setting(&reading, line);
    }
    if (mistakes->len == 0)
        check_together(&reading);
    if (mistakes->len == 0)
        return true;
    g_ptr_array_add(mistakes, NULL);
    g_autofree char *message = g_strjoinv("\n", (char **)mistakes->pdata);
    return eg_fail(error, EG_ERROR_USAGE, "%s", message);
}
