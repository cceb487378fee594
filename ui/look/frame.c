#include "ui/look/frame.h"

#include "ui/look/heading.h"
#include "ui/look/language.h"
#include "ui/look/parts.h"

#include <adwaita.h>

#define LOGO_HEIGHT 44
#define WIDEST_LOGO 220
#define PORTRAIT_COLUMNS 4

struct _EgFrame {
    GtkBox parent;
    GtkWidget *own_logo;
    GtkBox *logo;
    GtkLabel *title;
    GtkWidget *steps;
    GtkLabel *notice;
    AdwBin *page;
    GtkWidget *warning;
    EgHeading *countdown;
    GtkWidget *extend;
    GtkGrid *choices;
};

G_DEFINE_FINAL_TYPE(EgFrame, eg_frame, GTK_TYPE_BOX)

static void show_logo(EgFrame *self, GdkTexture *logo)
{
    double aspect = gdk_paintable_get_intrinsic_aspect_ratio(GDK_PAINTABLE(logo));
    GtkWidget *room = eg_photo_new(logo, _("Logo"), "");
    gtk_widget_set_size_request(room, MIN((int)(LOGO_HEIGHT * aspect), WIDEST_LOGO), LOGO_HEIGHT);
    gtk_widget_hide(self->own_logo);
    gtk_box_append(self->logo, room);
}

static void add_choice(EgFrame *self, GtkWidget *button, int index, bool portrait)
{
    gtk_widget_set_hexpand(button, portrait);
    gtk_grid_attach(self->choices, button, portrait ? index % PORTRAIT_COLUMNS : index,
                    portrait ? index / PORTRAIT_COLUMNS : 0, 1, 1);
}

/* The row keeps its order in Arabic, so that no button moves from under a finger. */
static void show_choices(EgFrame *self, char **codes, bool portrait)
{
    int count = 0;
    for (char **code = codes; *code && codes[1]; code++) {
        GtkWidget *button = gtk_toggle_button_new_with_label(eg_language_find(*code)->name);
        gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "s", *code);
        gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "win.language");
        add_choice(self, button, count++, portrait);
    }
    GtkWidget *content = eg_box_new(GTK_ORIENTATION_HORIZONTAL, "easy-reading");
    gtk_widget_set_halign(content, GTK_ALIGN_CENTER);
    eg_append(content, eg_icon_new("contrast", "icon"));
    eg_append(content, gtk_label_new("Aa"));
    GtkWidget *button = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "child", content, "action-name",
                                     "win.easy-reading", NULL);
    eg_name_for_speech(button, _("High contrast and large text"));
    add_choice(self, button, count, portrait);
    gtk_widget_set_hexpand(button, TRUE);
    gtk_widget_set_halign(button, portrait ? GTK_ALIGN_FILL : GTK_ALIGN_END);
    gtk_grid_set_column_homogeneous(self->choices, portrait);
    eg_keep_left_to_right(self->choices);
}

GtkWidget *eg_frame_new(const EgConfig *config, GdkTexture *logo, bool portrait)
{
    EgFrame *self = g_object_new(EG_TYPE_FRAME, NULL);
    if (logo)
        show_logo(self, logo);
    show_choices(self, config->screen.languages, portrait);
    eg_add_style(self, eg_language_current()->code);
    return GTK_WIDGET(self);
}

void eg_frame_set_page(EgFrame *self, GtkWidget *page)
{
    gtk_root_set_focus(gtk_widget_get_root(GTK_WIDGET(self)), NULL);
    adw_bin_set_child(self->page, page);
    gtk_widget_child_focus(page, GTK_DIR_TAB_FORWARD);
}

GtkWidget *eg_frame_page(EgFrame *self)
{
    return adw_bin_get_child(self->page);
}

void eg_frame_set_title(EgFrame *self, const char *title)
{
    gtk_label_set_text(self->title, title);
}

void eg_frame_set_steps(EgFrame *self, const char *const *names, int current)
{
    eg_remove_children(self->steps);
    gtk_widget_set_visible(self->steps, names != NULL);
    for (int i = 0; names && names[i]; i++) {
        const char *style = i < current ? "step done" : i == current ? "step current" : "step";
        GtkWidget *step = eg_append(self->steps, eg_box_new(GTK_ORIENTATION_HORIZONTAL, style));
        GtkWidget *mark = i < current ? eg_icon_new("passed", "")
                                      : gtk_label_new((char[]){(char)('1' + i), '\0'});
        eg_add_style(mark, "number");
        gtk_widget_set_valign(mark, GTK_ALIGN_CENTER);
        eg_append(step, mark);
        if (i == current)
            eg_append(step, gtk_label_new(_(names[i])));
    }
}

void eg_frame_set_notice(EgFrame *self, const char *notice)
{
    eg_label_show(self->notice, notice);
}

void eg_frame_warn(EgFrame *self, unsigned seconds, bool can_extend)
{
    bool was_shown = gtk_widget_get_visible(self->warning);
    g_autofree char *left = g_strdup_printf(_("Seconds left: %u"), seconds);
    if (seconds)
        eg_heading_set(self->countdown, _("Are you still there?"), left);
    gtk_widget_set_visible(self->extend, can_extend);
    gtk_widget_set_visible(self->warning, seconds > 0);
    if (seconds && !was_shown)
        gtk_widget_grab_focus(can_extend ? self->extend : GTK_WIDGET(self->countdown));
    else if (!seconds && was_shown && eg_frame_page(self))
        gtk_widget_child_focus(eg_frame_page(self), GTK_DIR_TAB_FORWARD);
}

static void eg_frame_class_init(EgFrameClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    eg_use_template(widget_class, "look/frame");
    gtk_widget_class_bind_template_child(widget_class, EgFrame, own_logo);
    gtk_widget_class_bind_template_child(widget_class, EgFrame, logo);
    gtk_widget_class_bind_template_child(widget_class, EgFrame, title);
    gtk_widget_class_bind_template_child(widget_class, EgFrame, steps);
    gtk_widget_class_bind_template_child(widget_class, EgFrame, notice);
    gtk_widget_class_bind_template_child(widget_class, EgFrame, page);
    gtk_widget_class_bind_template_child(widget_class, EgFrame, warning);
    gtk_widget_class_bind_template_child(widget_class, EgFrame, countdown);
    gtk_widget_class_bind_template_child(widget_class, EgFrame, extend);
    gtk_widget_class_bind_template_child(widget_class, EgFrame, choices);
}

static void eg_frame_init(EgFrame *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    eg_heading_forbid_wrapping(self->countdown); /* an overlay measures it at its narrowest */
}
