#include "ui/look/art.h"

#include <math.h>
#include <stdbool.h>

struct _EgArt {
    GtkWidget parent;
    char *drawing;
    GdkTexture *texture; /* without the drawing's empty margins, which need not be redrawn */
    GdkRectangle whole;  /* the drawing, from the texture's corner */
    int width; /* the room, in device pixels, and the colour that the texture was made for */
    int height;
    GdkRGBA colour;
};

G_DEFINE_FINAL_TYPE(EgArt, eg_art, GTK_TYPE_WIDGET)

GtkWidget *eg_art_new(const char *drawing)
{
    return g_object_new(EG_TYPE_ART, "drawing", drawing, NULL);
}

void eg_art_set_drawing(EgArt *self, const char *drawing)
{
    if (g_strcmp0(drawing, self->drawing) == 0)
        return;
    g_free(self->drawing);
    self->drawing = g_strdup(drawing);
    g_clear_object(&self->texture);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static GdkRectangle inked_part(const guint32 *pixels, int width, int height)
{
    int left = width - 1;
    int top = height - 1;
    int right = 0;
    int bottom = 0;
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            if (*pixels++) {
                left = MIN(left, x);
                top = MIN(top, y);
                right = MAX(right, x);
                bottom = MAX(bottom, y);
            }
        }
    }
    return (GdkRectangle){left, top, MAX(right - left + 1, 1), MAX(bottom - top + 1, 1)};
}

/* In cairo's own format, since its renderer converts any other for every frame. */
static GdkTexture *trim(GdkPixbuf *pixbuf, GdkRectangle *whole)
{
    g_autoptr(GdkTexture) texture = gdk_texture_new_for_pixbuf(pixbuf);
    int width = gdk_texture_get_width(texture);
    int height = gdk_texture_get_height(texture);
    size_t stride = (size_t)width * sizeof(guint32);
    size_t size = stride * (size_t)height;
    void *pixels = g_malloc(size);
    gdk_texture_download(texture, pixels, stride);
    g_autoptr(GBytes) all = g_bytes_new_take(pixels, size);
    GdkRectangle part = inked_part(pixels, width, height);
    size_t start = (size_t)part.y * stride + (size_t)part.x * sizeof(guint32);
    g_autoptr(GBytes) rest = g_bytes_new_from_bytes(all, start, size - start);
    *whole = (GdkRectangle){-part.x, -part.y, width, height};
    return gdk_memory_texture_new(part.width, part.height, GDK_MEMORY_DEFAULT, rest, stride);
}

static GdkTexture *rasterise(EgArt *self)
{
    g_autofree char *path = g_strdup_printf("/org/egate/Kiosk/%s.svg", self->drawing);
    g_autoptr(GBytes) file = g_resources_lookup_data(path, 0, NULL);
    g_return_val_if_fail(file, NULL);
    g_autoptr(GString) svg = g_string_new(g_bytes_get_data(file, NULL));
    g_autofree char *colour = gdk_rgba_to_string(&self->colour);
    g_string_replace(svg, "currentColor", colour, 0);

    g_autoptr(GInputStream) stream =
        g_memory_input_stream_new_from_data(svg->str, (gssize)svg->len, NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(GdkPixbuf) pixbuf =
        gdk_pixbuf_new_from_stream_at_scale(stream, self->width, self->height, TRUE, NULL, &error);
    if (!pixbuf) {
        g_warning_once("Cannot draw SVG (%s): install librsvg2-common", error->message);
        return NULL;
    }
    return trim(pixbuf, &self->whole);
}

/* Where the widget lies on the screen, in device pixels. */
typedef struct {
    float density; /* for each of the widget's own */
    float x;
    float y;
} Placing;

static Placing placing_of(GtkWidget *widget)
{
    graphene_matrix_t matrix;
    if (!gtk_widget_compute_transform(widget, GTK_WIDGET(gtk_widget_get_root(widget)), &matrix))
        graphene_matrix_init_identity(&matrix);
    float factor = (float)gtk_widget_get_scale_factor(widget);
    return (Placing){graphene_matrix_get_y_scale(&matrix) * factor,
                     graphene_matrix_get_x_translation(&matrix) * factor,
                     graphene_matrix_get_y_translation(&matrix) * factor};
}

/* How far in a texture must start to lie in the middle and, so as not to blur, on whole pixels. */
static float centred(int room, int texture, float origin, float density)
{
    return (roundf(origin + ((float)room * density - (float)texture) / 2) - origin) / density;
}

static void update_texture(EgArt *self, float density)
{
    GtkWidget *widget = GTK_WIDGET(self);
    int width = (int)lroundf((float)gtk_widget_get_width(widget) * density);
    int height = (int)lroundf((float)gtk_widget_get_height(widget) * density);
    GdkRGBA colour;
    gtk_style_context_get_color(gtk_widget_get_style_context(widget), &colour);
    if (self->texture && width == self->width && height == self->height &&
        gdk_rgba_equal(&colour, &self->colour))
        return;
    self->width = width;
    self->height = height;
    self->colour = colour;
    g_clear_object(&self->texture);
    if (self->drawing && width > 1 && height > 1)
        self->texture = rasterise(self);
}

/* Of the icons, only the arrows have a reading direction. */
static bool is_mirrored(EgArt *self)
{
    return gtk_widget_get_direction(GTK_WIDGET(self)) == GTK_TEXT_DIR_RTL &&
           (g_str_equal(self->drawing, "icons/back") || g_str_equal(self->drawing, "icons/next"));
}

static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
    EgArt *self = EG_ART(widget);
    Placing at = placing_of(widget);
    update_texture(self, at.density);
    if (!self->texture)
        return;
    GdkRectangle whole = self->whole;
    float x = centred(gtk_widget_get_width(widget), whole.width, at.x, at.density);
    float y = centred(gtk_widget_get_height(widget), whole.height, at.y, at.density);
    gtk_snapshot_save(snapshot);
    gtk_snapshot_translate(snapshot, &GRAPHENE_POINT_INIT(x, y));
    gtk_snapshot_scale(snapshot, 1 / at.density, 1 / at.density);
    if (is_mirrored(self)) {
        gtk_snapshot_translate(snapshot, &GRAPHENE_POINT_INIT((float)whole.width, 0));
        gtk_snapshot_scale(snapshot, -1, 1);
    }
    graphene_rect_t bounds = GRAPHENE_RECT_INIT((float)-whole.x, (float)-whole.y,
                                                (float)gdk_texture_get_width(self->texture),
                                                (float)gdk_texture_get_height(self->texture));
    gtk_snapshot_append_texture(snapshot, self->texture, &bounds);
    gtk_snapshot_restore(snapshot);
}

static void set_property(GObject *object, guint id G_GNUC_UNUSED, const GValue *value,
                         GParamSpec *spec G_GNUC_UNUSED)
{
    eg_art_set_drawing(EG_ART(object), g_value_get_string(value));
}

static void finalize(GObject *object)
{
    g_free(EG_ART(object)->drawing);
    g_clear_object(&EG_ART(object)->texture);
    G_OBJECT_CLASS(eg_art_parent_class)->finalize(object);
}

static void eg_art_class_init(EgArtClass *class)
{
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    object_class->set_property = set_property;
    object_class->finalize = finalize;
    widget_class->snapshot = snapshot;
    g_object_class_install_property(
        object_class, 1, g_param_spec_string("drawing", NULL, NULL, NULL, G_PARAM_WRITABLE));
    gtk_widget_class_set_css_name(widget_class, "art");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_PRESENTATION);
}

static void eg_art_init(EgArt *self)
{
    gtk_widget_set_can_target(GTK_WIDGET(self), FALSE);
}
