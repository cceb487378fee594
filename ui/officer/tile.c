#include "ui/officer/tile.h"

#include "ui/look/language.h"
#include "ui/look/parts.h"
#include "ui/officer/marks.h"
#include "ui/officer/situation.h"

struct _EgLaneTile {
    GtkToggleButton parent;
    EgArt *icon;
    GtkLabel *name;
    GtkWidget *warning;
    GtkLabel *clock;
    GtkLabel *status;
};

G_DEFINE_FINAL_TYPE(EgLaneTile, eg_lane_tile, GTK_TYPE_TOGGLE_BUTTON)

void eg_lane_tile_show(EgLaneTile *self, const EgRemoteLane *lane, const char *clock)
{
    EgMark mark = eg_situation_of(lane).mark;
    bool has_warnings = lane->warnings[0] != NULL;
    eg_marks_apply(self, self->icon, mark);
    (lane->awaits_decision ? gtk_widget_add_css_class
                           : gtk_widget_remove_css_class)(GTK_WIDGET(self), "waiting");
    eg_marks_quote(self->name, lane->name);
    /* Of a socket's path, it is the end that tells lanes apart. */
    gtk_label_set_ellipsize(self->name,
                            strchr(lane->name, '/') ? PANGO_ELLIPSIZE_START : PANGO_ELLIPSIZE_END);
    gtk_label_set_text(self->status, mark.text);
    eg_label_show(self->clock, clock);
    gtk_widget_set_visible(self->warning, has_warnings);
    g_autofree char *spoken =
        EG_JOIN(": ", lane->name, mark.text, has_warnings ? _("Needs attention soon") : NULL);
    eg_name_for_speech(self, spoken);
}

static void eg_lane_tile_class_init(EgLaneTileClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    g_type_ensure(EG_TYPE_ART);
    eg_use_template(widget_class, "officer/tile");
    gtk_widget_class_bind_template_child(widget_class, EgLaneTile, icon);
    gtk_widget_class_bind_template_child(widget_class, EgLaneTile, name);
    gtk_widget_class_bind_template_child(widget_class, EgLaneTile, warning);
    gtk_widget_class_bind_template_child(widget_class, EgLaneTile, clock);
    gtk_widget_class_bind_template_child(widget_class, EgLaneTile, status);
}

static void eg_lane_tile_init(EgLaneTile *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
