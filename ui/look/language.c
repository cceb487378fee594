#include "ui/look/language.h"

#include "build-config.h"

#include <gtk/gtk.h>
#include <locale.h>

static const EgLanguage languages[] = {
    {"en", "English", false}, {"fr", "Français", false}, {"es", "Español", false},
    {"de", "Deutsch", false}, {"ru", "Русский", false},  {"ar", "العربية", true},
    {"zh", "中文", false},    {NULL, NULL, false},
};

static const EgLanguage *current = languages;

const EgLanguage *eg_language_find(const char *code)
{
    for (const EgLanguage *language = languages; language->code; language++)
        if (g_str_equal(language->code, code))
            return language;
    return NULL;
}

/* The build tree and an installation that was moved keep the catalogues beside the program. */
static char *catalogue_folder(const char *code)
{
    static const char *const beside[] = {"../assets/po", "../share/locale"};
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *home = g_path_get_dirname(program ? program : ".");
    for (size_t i = 0; i < G_N_ELEMENTS(beside); i++) {
        g_autofree char *folder = g_build_filename(home, beside[i], code, NULL);
        g_autofree char *file = g_build_filename(folder, "LC_MESSAGES", "egate.mo", NULL);
        if (g_file_test(file, G_FILE_TEST_EXISTS))
            return g_steal_pointer(&folder);
    }
    return g_build_filename(EG_LOCALEDIR, code, NULL);
}

/* gettext opens FOLDER/$LANGUAGE/LC_MESSAGES/egate.mo. With "." for the language, the folder alone
 * chooses it: no locale need be generated, and the environment, which is not safe to change beside
 * threads, stays as it is. Only the locale "C" would switch translation off. */
void eg_language_init(void)
{
    gtk_disable_setlocale();
    (void)setlocale(LC_ALL, "C.UTF-8");
    const char *own = setlocale(LC_MESSAGES, "");
    if (own && g_str_equal(own, "C"))
        (void)setlocale(LC_MESSAGES, "C.UTF-8");
    g_setenv("LANGUAGE", ".", TRUE);
    bind_textdomain_codeset("egate", "UTF-8");
    /* GLib settles once whether to translate at all, and says no if the default domain has no
     * catalogue at that moment, as with English. So let it settle before ours is set. */
    (void)g_dgettext("egate", "");
    textdomain("egate");
}

void eg_language_use(const EgLanguage *language)
{
    g_autofree char *folder = catalogue_folder(language->code);
    current = language;
    bindtextdomain("egate", folder);
    gtk_widget_set_default_direction(language->right_to_left ? GTK_TEXT_DIR_RTL : GTK_TEXT_DIR_LTR);
}

const EgLanguage *eg_language_current(void)
{
    return current;
}

EgTimeText eg_language_date(EgDate date)
{
    if (!eg_date_is_valid(date))
        return eg_date_text(date);
    /* Translators: the twelve months, short, as they stand in a date. */
    g_auto(GStrv) months = g_strsplit(_("Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec"), "|", 0);
    if (g_strv_length(months) != 12)
        return eg_date_text(date);
    EgTimeText text;
    /* Translators: day, month and year. */
    g_snprintf(text.text, sizeof text.text, _("%1$d %2$s %3$d"), date.day, months[date.month - 1],
               date.year);
    return text;
}
