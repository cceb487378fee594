#include "ui/officer/console.h"

#include "ui/look/language.h"
#include "ui/look/parts.h"
#include "ui/officer/marks.h"
#include "ui/officer/tile.h"

#define PORTRAIT_COLUMNS 4
#define PORTRAIT_ROWS 3 /* more of them scroll */
#define PORTRAIT_TILES_HEIGHT 250

struct _EgConsole {
    GtkBox parent;
    GtkWidget *rail;
    GtkScrolledWindow *scroller;
    GtkGrid *tiles;
    GtkGrid *keys;
    EgLanePane *pane;
    bool portrait;
    int columns;
};

G_DEFINE_FINAL_TYPE(EgConsole, eg_console, GTK_TYPE_BOX)

static void list_keys(EgConsole *self)
{
    const char *const keys[][2] = {
        {"Alt 1…9", _("Show a lane")},
        {"Ctrl N", _("Next in line")},
        {"Ctrl ↵", _("Admit")},
        {"Ctrl ⌫", _("Refuse")},
    };
    for (int i = 0; i < (int)G_N_ELEMENTS(keys); i++) {
        GtkWidget *key = gtk_label_new(keys[i][0]);
        eg_add_style(key, "keycap");
        gtk_widget_set_valign(key, GTK_ALIGN_CENTER);
        gtk_grid_attach(self->keys, key, 0, i, 1, 1);
        GtkWidget *meaning = eg_label_new(keys[i][1], "");
        gtk_label_set_max_width_chars(GTK_LABEL(meaning), 1);
        gtk_widget_set_hexpand(meaning, TRUE);
        gtk_grid_attach(self->keys, meaning, 1, i, 1, 1);
    }
}

/* A scrolled window would ask for the height that they need at their narrowest. */
static void show_all_tiles(EgConsole *self)
{
    gtk_viewport_set_child(GTK_VIEWPORT(gtk_scrolled_window_get_child(self->scroller)), NULL);
    gtk_widget_hide(GTK_WIDGET(self->scroller));
    gtk_box_prepend(GTK_BOX(self->rail), GTK_WIDGET(self->tiles));
}

EgConsole *eg_console_new(unsigned lane_count, bool portrait)
{
    EgConsole *self = g_object_new(EG_TYPE_CONSOLE, NULL);
    self->portrait = portrait;
    unsigned rows = portrait ? (lane_count + PORTRAIT_COLUMNS - 1) / PORTRAIT_COLUMNS : lane_count;
    self->columns = (int)((lane_count + rows - 1) / rows);
    eg_marks_keep_scrollbar(self->scroller);
    for (int i = 0; i < (int)lane_count; i++) {
        GtkWidget *tile =
            g_object_new(EG_TYPE_LANE_TILE, "action-target", g_variant_new_uint32((guint32)i),
                         "action-name", "officer.show", NULL);
        gtk_grid_attach(self->tiles, tile, i % self->columns, i / self->columns, 1, 1);
    }
    gtk_widget_set_hexpand(self->rail, portrait);
    gtk_widget_set_vexpand(GTK_WIDGET(self->scroller), !portrait);
    gtk_widget_set_visible(GTK_WIDGET(self->keys), !portrait);
    if (portrait) {
        gtk_orientable_set_orientation(GTK_ORIENTABLE(self), GTK_ORIENTATION_VERTICAL);
        if (rows > PORTRAIT_ROWS)
            gtk_scrolled_window_set_min_content_height(self->scroller, PORTRAIT_TILES_HEIGHT);
        else
            show_all_tiles(self);
    } else {
        list_keys(self);
    }
    return self;
}

void eg_console_show_lane(EgConsole *self, unsigned index, EgClient *client, unsigned seconds_left,
                          bool in_full)
{
    const EgRemoteLane *lane = eg_client_lane(client);
    char clock[16] = "";
    if (lane->awaits_decision && lane->seconds_left)
        g_snprintf(clock, sizeof clock, "%u:%02u", seconds_left / 60, seconds_left % 60);
    GtkWidget *tile =
        gtk_grid_get_child_at(self->tiles, (int)index % self->columns, (int)index / self->columns);
    eg_lane_tile_show(EG_LANE_TILE(tile), lane, clock);
    if (in_full)
        eg_lane_pane_show(self->pane, client, clock, self->portrait);
}

EgDecisionBar *eg_console_decision(EgConsole *self)
{
    return eg_lane_pane_decision(self->pane);
}

static void eg_console_class_init(EgConsoleClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    g_type_ensure(EG_TYPE_LANE_PANE);
    eg_use_template(widget_class, "officer/console");
    gtk_widget_class_bind_template_child(widget_class, EgConsole, rail);
    gtk_widget_class_bind_template_child(widget_class, EgConsole, scroller);
    gtk_widget_class_bind_template_child(widget_class, EgConsole, tiles);
    gtk_widget_class_bind_template_child(widget_class, EgConsole, keys);
    gtk_widget_class_bind_template_child(widget_class, EgConsole, pane);
}

static void eg_console_init(EgConsole *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
