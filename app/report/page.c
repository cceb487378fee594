#include "app/report/page.h"

#include <string.h>
#include <sys/ioctl.h>

enum {
    INDENT = 2,
    TEXT_COLUMN = 26,
    LEAST_WIDTH = 60,
    MOST_WIDTH = 120,
};

EgTextStyle eg_text_style_for(int descriptor)
{
    const char *no_colour = g_getenv("NO_COLOR");
    struct winsize window = {0};
    bool has_width = ioctl(descriptor, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    return (EgTextStyle){
        .colour = g_log_writer_supports_color(descriptor) && !(no_colour && *no_colour),
        .width = has_width ? (size_t)CLAMP(window.ws_col, LEAST_WIDTH, MOST_WIDTH) : 0,
    };
}

static size_t width_of(const char *text, size_t size)
{
    size_t width = 0;
    for (const char *end = text + size; text < end; text = g_utf8_next_char(text)) {
        gunichar c = g_utf8_get_char(text);
        width += g_unichar_iswide(c) ? 2U : g_unichar_iszerowidth(c) ? 0U : 1U;
    }
    return width;
}

static void put(EgPage *page, const char *text, size_t size)
{
    eg_buffer_put(&page->text, (EgSpan){(const uint8_t *)text, size});
    page->column += width_of(text, size);
}

static void break_line(EgPage *page)
{
    eg_buffer_put_byte(&page->text, '\n');
    page->column = 0;
}

void eg_page_put(EgPage *page, EgTone tone, const char *format, ...)
{
    static const char *const escapes[] = {"",           "\033[1m",    "\033[2m",
                                          "\033[1;32m", "\033[1;33m", "\033[1;31m"};
    va_list arguments;
    va_start(arguments, format);
    g_autoptr(EgSecretText) text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    bool coloured = page->style.colour && tone != EG_TONE_PLAIN;
    eg_buffer_put(&page->text, eg_span_text(coloured ? escapes[tone] : ""));
    put(page, text, strlen(text));
    eg_buffer_put(&page->text, eg_span_text(coloured ? "\033[0m" : ""));
}

void eg_page_tab(EgPage *page, size_t column)
{
    for (size_t goal = page->column ? MAX(column, page->column + 1) : column; page->column < goal;)
        put(page, " ", 1);
}

/* Starts a new line at the margin if so much more does not fit this one. */
static bool fold(EgPage *page, size_t margin, size_t more)
{
    if (!page->style.width || page->column <= margin || page->column + more <= page->style.width)
        return false;
    break_line(page);
    eg_page_tab(page, margin);
    return true;
}

/* A word that is longer than a line is broken too: left to the terminal, a chip's text would go on
 * in the first column, where it could pass for a verdict. */
void eg_page_end_line(EgPage *page, const char *text)
{
    size_t margin = page->column;
    while (*text) {
        size_t gap = strspn(text, " ");
        const char *end = text + gap + strcspn(text + gap, " ");
        if (fold(page, margin, width_of(text, (size_t)(end - text))))
            text += gap;
        for (const char *next; text < end; text = next) {
            next = g_utf8_next_char(text);
            fold(page, margin, width_of(text, (size_t)(next - text)));
            put(page, text, (size_t)(next - text));
        }
    }
    break_line(page);
}

void eg_page_heading(EgPage *page, const char *title)
{
    break_line(page);
    eg_page_put(page, EG_TONE_STRONG, "%s", title);
    break_line(page);
}

static void put_row(EgPage *page, size_t indent, const char *label, const char *text)
{
    eg_page_tab(page, indent);
    put(page, label, strlen(label));
    if (*text)
        eg_page_tab(page, TEXT_COLUMN);
    eg_page_end_line(page, text);
}

void eg_page_row(EgPage *page, const char *label, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autoptr(EgSecretText) text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (*text)
        put_row(page, INDENT, label, text);
}

static char *label_of(const char *key)
{
    static const char *const acronyms[] = {"csca", "lds", "mrv", "mrz", "oid", NULL};
    if (g_str_has_suffix(key, "_date"))
        return g_strdup_printf("Date of %.*s", (int)(strlen(key) - strlen("_date")), key);
    g_auto(GStrv) words = g_strsplit(key, "_", 0);
    for (char **word = words; *word; word++) {
        size_t capitals = g_strv_contains(acronyms, *word) ? strlen(*word) : word == words ? 1 : 0;
        for (size_t i = 0; i < capitals; i++)
            (*word)[i] = g_ascii_toupper((*word)[i]);
    }
    return g_strjoinv(" ", words);
}

static void put_value(EgPage *page, size_t indent, const char *label, const EgValue *value)
{
    char number[24];
    g_snprintf(number, sizeof number, "%" G_GINT64_FORMAT, value->number);
    if (value->kind == EG_VALUE_RECORD) {
        put_row(page, indent, label, "");
        eg_page_rows(page, value, indent + INDENT);
    } else if (value->kind == EG_VALUE_FLAG) {
        put_row(page, indent, label, value->number ? "yes" : "no");
    } else if (value->kind == EG_VALUE_NUMBER) {
        put_row(page, indent, label, number);
    } else if (value->text && *value->text) {
        put_row(page, indent, label, value->text);
    }
}

static void put_list(EgPage *page, size_t indent, const char *label, const GPtrArray *items)
{
    for (unsigned i = 0; i < items->len; i++) {
        const EgValue *item = items->pdata[i];
        g_autofree char *numbered = g_strdup_printf("%s, %u of %u", label, i + 1, items->len);
        put_value(page, indent,
                  item->kind == EG_VALUE_RECORD ? numbered
                  : i == 0                      ? label
                                                : "",
                  item);
    }
}

void eg_page_rows(EgPage *page, const EgValue *record, size_t indent)
{
    for (unsigned i = 0; i < record->items->len; i++) {
        const EgValue *item = record->items->pdata[i];
        g_autofree char *label = label_of(item->key);
        if (item->kind == EG_VALUE_LIST)
            put_list(page, indent, label, item->items);
        else
            put_value(page, indent, label, item);
    }
}

EgSecretText *eg_page_finish(EgPage *page)
{
    g_auto(EgBuffer) text = page->text;
    *page = (EgPage){0};
    eg_buffer_put_byte(&text, '\0');
    return g_strdup((const char *)text.data);
}
