#include "ui/look/theme.h"

#include <adwaita.h>
#include <math.h>

enum {
    PRIORITY_DESIGN = GTK_STYLE_PROVIDER_PRIORITY_APPLICATION,
    PRIORITY_OPERATOR,
    PRIORITY_CONTRAST,
};

/* WCAG 2.1: below this luminance, white text has a contrast of at least 4.5 to 1. */
#define DARK_LUMINANCE 0.183

static GtkStyleProvider *contrast;

static GtkCssProvider *add_provider(guint priority)
{
    g_autoptr(GtkCssProvider) provider = gtk_css_provider_new();
    gtk_style_context_add_provider_for_display(gdk_display_get_default(),
                                               GTK_STYLE_PROVIDER(provider), priority);
    return provider;
}

static double linear(double channel)
{
    return channel <= 0.04045 ? channel / 12.92 : pow((channel + 0.055) / 1.055, 2.4);
}

static bool is_dark(const GdkRGBA *colour)
{
    return 0.2126 * linear(colour->red) + 0.7152 * linear(colour->green) +
               0.0722 * linear(colour->blue) <
           DARK_LUMINANCE;
}

/* Defines @NAME and, for text on it, @on_NAME. */
static void define_colour(GString *css, const char *name, const char *value)
{
    GdkRGBA colour;
    if (value && gdk_rgba_parse(&colour, value))
        g_string_append_printf(css, "@define-color %s %s; @define-color on_%s %s;", name, value,
                               name, is_dark(&colour) ? "white" : "black");
}

void eg_theme_install(const char *accent, const char *background)
{
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(),
                                       ADW_COLOR_SCHEME_FORCE_LIGHT);
    gtk_css_provider_load_from_resource(add_provider(PRIORITY_DESIGN),
                                        "/org/egate/Kiosk/css/kiosk.css");
    g_autoptr(GString) css = g_string_new(NULL);
    define_colour(css, "brand", accent);
    define_colour(css, "band", background);
    gtk_css_provider_load_from_data(add_provider(PRIORITY_OPERATOR), css->str, -1);
}

void eg_theme_set_easy_reading(bool on)
{
    if (on && !contrast) {
        GtkCssProvider *provider = add_provider(PRIORITY_CONTRAST);
        gtk_css_provider_load_from_resource(provider, "/org/egate/Kiosk/css/contrast.css");
        contrast = GTK_STYLE_PROVIDER(provider);
    } else if (!on && contrast) {
        gtk_style_context_remove_provider_for_display(gdk_display_get_default(),
                                                      g_steal_pointer(&contrast));
    }
}
