#include "ui/demo/tray.h"

#include "app/specimen/catalogue.h"
#include "ui/look/language.h"
#include "ui/look/parts.h"

#define THUMBNAIL_PIXELS 200

struct _EgTray {
    GtkBox parent;
    GtkGrid *tiles;
    int count;
    int columns;
    GtkWidget *own;
    GtkLabel *own_story;
};

G_DEFINE_FINAL_TYPE(EgTray, eg_tray, GTK_TYPE_BOX)

static GtkWidget *new_thumbnail(const EgCatalogueEntry *entry)
{
    g_autoptr(GBytes) jpeg = eg_catalogue_portrait(entry);
    g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_bytes(jpeg);
    g_autoptr(GdkPixbuf) pixbuf =
        gdk_pixbuf_new_from_stream_at_scale(stream, -1, THUMBNAIL_PIXELS, TRUE, NULL, NULL);
    if (!pixbuf)
        return eg_icon_new("person", "thumbnail");
    g_autoptr(GdkTexture) texture = gdk_texture_new_for_pixbuf(pixbuf);
    return eg_photo_new(texture, _("Portrait"), "thumbnail");
}

static GtkWidget *add_tile(EgTray *self, GtkWidget *picture, const char *kind, const char *title,
                           GtkWidget *story)
{
    GtkWidget *content = eg_box_new(GTK_ORIENTATION_VERTICAL, "");
    GtkWidget *top = eg_append(content, eg_box_new(GTK_ORIENTATION_HORIZONTAL, "top"));
    eg_append(top, picture);
    GtkWidget *words = eg_append(top, eg_box_new(GTK_ORIENTATION_VERTICAL, ""));
    gtk_widget_set_valign(words, GTK_ALIGN_CENTER);
    gtk_widget_set_hexpand(words, TRUE);
    eg_append(words, eg_label_new(kind, "overline"));
    gtk_label_set_wrap_mode(GTK_LABEL(eg_append(words, eg_label_new(title, "title"))),
                            PANGO_WRAP_WORD);
    eg_append(content, story);

    GtkWidget *tile = g_object_new(GTK_TYPE_BUTTON, "child", content, NULL);
    eg_name_for_speech(tile, title);
    eg_describe_for_speech(tile, gtk_label_get_text(GTK_LABEL(story)));
    gtk_grid_attach(self->tiles, tile, self->count % self->columns, self->count / self->columns, 1,
                    1);
    self->count++;
    return tile;
}

static void add_specimen(EgTray *self, const EgCatalogueEntry *entry)
{
    bool first = self->count == 0;
    GtkWidget *tile = add_tile(self, new_thumbnail(entry), first ? _("Start here") : _("Specimen"),
                               _(entry->title), eg_label_new(_(entry->story), "story"));
    gtk_actionable_set_action_target(GTK_ACTIONABLE(tile), "s", entry->name);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(tile), "lane.present");
    eg_add_style(tile, first ? "primary" : "");
}

void eg_tray_set_reader_ready(EgTray *self, bool ready)
{
    const char *story = ready ? _("It is only read, and nothing of it is kept.")
                              : _("This needs a passport reader, and none is attached.");
    gtk_label_set_text(self->own_story, story);
    eg_describe_for_speech(self->own, story);
    gtk_widget_set_sensitive(self->own, ready);
}

GtkWidget *eg_tray_new(bool portrait)
{
    EgTray *self = g_object_new(EG_TYPE_TRAY, NULL);
    self->columns = portrait ? 3 : 4;
    for (const EgCatalogueEntry *entry = eg_catalogue(); entry->name; entry++)
        if (entry->in_tray)
            add_specimen(self, entry);
    self->own_story = GTK_LABEL(eg_label_new("", "story"));
    self->own = add_tile(self, eg_icon_new("passport", "thumbnail"), _("Real chip"),
                         _("Your own passport"), GTK_WIDGET(self->own_story));
    eg_add_style(self->own, "own");
    gtk_actionable_set_action_name(GTK_ACTIONABLE(self->own), "lane.type");
    return GTK_WIDGET(self);
}

static void eg_tray_class_init(EgTrayClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    eg_use_template(widget_class, "demo/tray");
    gtk_widget_class_bind_template_child(widget_class, EgTray, tiles);
}

static void eg_tray_init(EgTray *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
