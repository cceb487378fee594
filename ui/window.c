#include "ui/window.h"

#include "reader/base/error.h"
#include "ui/look/language.h"
#include "ui/look/parts.h"
#include "ui/look/stage.h"
#include "ui/look/theme.h"

#define ROOMY_SHORT_SIDE 768
#define DENSE_SHORT_SIDE 900
#define LOGO_PIXELS 176 /* high: enough for the largest screen */

struct _EgWindow {
    GtkWindow parent;
    EgStage *stage;
    const EgConfig *config;
    GdkTexture *logo;
    GSimpleActionGroup *actions;
    guint renewal;
};

G_DEFINE_FINAL_TYPE(EgWindow, eg_window, GTK_TYPE_WINDOW)

static guint emptied_signal;

EgFrame *eg_window_frame(EgWindow *self)
{
    return EG_FRAME(adw_bin_get_child(ADW_BIN(self->stage)));
}

static void renew_frame(void *data)
{
    EgWindow *self = data;
    self->renewal = 0;
    bool portrait = eg_stage_is_portrait(GTK_WIDGET(self->stage));
    gtk_window_set_focus(GTK_WINDOW(self), NULL);
    adw_bin_set_child(ADW_BIN(self->stage), eg_frame_new(self->config, self->logo, portrait));
    g_signal_emit(self, emptied_signal, 0);
}

/* Not at once, since the button that asks for it is part of the frame. */
static void renew_frame_soon(EgWindow *self)
{
    if (!self->renewal)
        self->renewal = eg_before_next_frame(renew_frame, self);
}

static void on_language(GSimpleAction *action, GVariant *code, void *self)
{
    const EgLanguage *language = eg_language_find(g_variant_get_string(code, NULL));
    if (!language)
        return;
    g_simple_action_set_state(action, code);
    if (language != eg_language_current()) {
        eg_language_use(language);
        renew_frame_soon(self);
    }
}

static void on_easy_reading(GSimpleAction *action, GVariant *on, void *self G_GNUC_UNUSED)
{
    g_simple_action_set_state(action, on);
    eg_theme_set_easy_reading(g_variant_get_boolean(on));
}

void eg_window_reset(EgWindow *self)
{
    GActionGroup *actions = G_ACTION_GROUP(self->actions);
    g_action_group_change_action_state(actions, "language",
                                       g_variant_new_string(self->config->screen.languages[0]));
    g_action_group_change_action_state(actions, "easy-reading", g_variant_new_boolean(FALSE));
}

static GdkTexture *load_logo(const char *path, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(GdkPixbuf) pixbuf = gdk_pixbuf_new_from_file_at_size(path, -1, LOGO_PIXELS, &cause);
    if (!pixbuf)
        return eg_fail_null(error, EG_ERROR_USAGE,
                            "The logo cannot be shown: %s. Set logo in [screen] to a PNG, JPEG or "
                            "SVG file.",
                            cause->message);
    return gdk_texture_new_for_pixbuf(pixbuf);
}

EgWindow *eg_window_new(const EgConfig *config, bool dense, GError **error)
{
    GdkTexture *logo = NULL;
    if (config->screen.logo && !(logo = load_logo(config->screen.logo, error)))
        return NULL;
    eg_theme_install(config->screen.accent, config->screen.background);
    eg_language_use(eg_language_find(config->screen.languages[0]));

    EgWindow *self = g_object_new(EG_TYPE_WINDOW, NULL);
    self->config = config;
    self->logo = logo;
    eg_stage_set_short_side(self->stage, dense ? DENSE_SHORT_SIDE : ROOMY_SHORT_SIDE);
    eg_window_reset(self);
    return self;
}

void eg_window_open(EgWindow *self, bool full_screen)
{
    GdkRectangle size = {.width = 1200, .height = 768};
    GListModel *monitors = gdk_display_get_monitors(gtk_widget_get_display(GTK_WIDGET(self)));
    g_autoptr(GdkMonitor) monitor = g_list_model_get_item(monitors, 0);
    /* With no window manager to grant full screen, the size alone does it. */
    if (full_screen && monitor)
        gdk_monitor_get_geometry(monitor, &size);
    gtk_window_set_default_size(GTK_WINDOW(self), size.width, size.height);
    gtk_window_set_decorated(GTK_WINDOW(self), !full_screen);
    if (full_screen)
        gtk_window_fullscreen(GTK_WINDOW(self));
    eg_stage_expect_size(self->stage, size.width, size.height);
    renew_frame(self);
    gtk_window_present(GTK_WINDOW(self));
}

void eg_window_allow_quitting(EgWindow *self)
{
    GtkEventController *keys = gtk_shortcut_controller_new();
    gtk_shortcut_controller_add_shortcut(
        GTK_SHORTCUT_CONTROLLER(keys),
        gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_q, GDK_CONTROL_MASK),
                         gtk_named_action_new("window.close")));
    gtk_widget_add_controller(GTK_WIDGET(self), keys);
}

/* Ctrl+Shift+I would hand GTK's inspector, and with it the process, to whoever stands here. */
static gboolean refuse_inspector(GtkWindow *window G_GNUC_UNUSED, gboolean toggle G_GNUC_UNUSED)
{
    return TRUE;
}

static void dispose(GObject *object)
{
    g_clear_handle_id(&EG_WINDOW(object)->renewal, g_source_remove);
    g_clear_object(&EG_WINDOW(object)->logo);
    g_clear_object(&EG_WINDOW(object)->actions);
    G_OBJECT_CLASS(eg_window_parent_class)->dispose(object);
}

static void eg_window_class_init(EgWindowClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WINDOW_CLASS(class)->enable_debugging = refuse_inspector;
    eg_use_template(widget_class, "window");
    gtk_widget_class_bind_template_child(widget_class, EgWindow, stage);
    emptied_signal = g_signal_new("emptied", EG_TYPE_WINDOW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                  G_TYPE_NONE, 0);
}

static void eg_window_init(EgWindow *self)
{
    static const GActionEntry actions[] = {
        {.name = "language", .parameter_type = "s", .state = "''", .change_state = on_language},
        {.name = "easy-reading", .state = "false", .change_state = on_easy_reading},
    };
    gtk_widget_init_template(GTK_WIDGET(self));
    self->actions = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(self->actions), actions, G_N_ELEMENTS(actions),
                                    self);
    gtk_widget_insert_action_group(GTK_WIDGET(self), "win", G_ACTION_GROUP(self->actions));
    g_signal_connect_swapped(self->stage, "turned", G_CALLBACK(renew_frame_soon), self);
}
