#include "ui/look/stage.h"

#include <math.h>

#define NARROWEST_ASPECT (4.0 / 3.0)
#define TALL_ASPECT 1.55
#define SHRINK_STEP 0.97
#define MOST_SHRINK_STEPS 40

struct _EgStage {
    AdwBin parent;
    int short_side;
    EgShape shape;
    guint turn;
};

G_DEFINE_FINAL_TYPE(EgStage, eg_stage, ADW_TYPE_BIN)

static guint turned_signal;

void eg_stage_set_short_side(EgStage *self, int pixels)
{
    self->short_side = pixels;
    gtk_widget_queue_allocate(GTK_WIDGET(self));
}

EgShape eg_stage_shape(GtkWidget *widget)
{
    GtkWidget *stage = gtk_widget_get_ancestor(widget, EG_TYPE_STAGE);
    return stage ? EG_STAGE(stage)->shape : EG_SHAPE_LANDSCAPE;
}

bool eg_stage_is_portrait(GtkWidget *widget)
{
    return eg_stage_shape(widget) != EG_SHAPE_LANDSCAPE;
}

static EgShape shape_of(int width, int height)
{
    if (height <= width)
        return EG_SHAPE_LANDSCAPE;
    return height < width * TALL_ASPECT ? EG_SHAPE_PORTRAIT : EG_SHAPE_TALL;
}

void eg_stage_expect_size(EgStage *self, int width, int height)
{
    static const char *classes[][3] = {
        [EG_SHAPE_LANDSCAPE] = {"landscape"},
        [EG_SHAPE_PORTRAIT] = {"portrait"},
        [EG_SHAPE_TALL] = {"portrait", "tall"},
    };
    self->shape = shape_of(width, height);
    gtk_widget_set_css_classes(GTK_WIDGET(self), classes[self->shape]);
}

static void turn(void *data)
{
    EgStage *self = data;
    self->turn = 0;
    eg_stage_expect_size(self, gtk_widget_get_width(data), gtk_widget_get_height(data));
    g_signal_emit(self, turned_signal, 0);
}

static bool fits(GtkWidget *child, int width, int height)
{
    int least = 0;
    gtk_widget_measure(child, GTK_ORIENTATION_HORIZONTAL, -1, &least, NULL, NULL, NULL);
    if (least > width)
        return false;
    gtk_widget_measure(child, GTK_ORIENTATION_VERTICAL, width, &least, NULL, NULL, NULL);
    return least <= height;
}

static void allocate(GtkWidget *widget, int width, int height, int baseline G_GNUC_UNUSED)
{
    EgStage *self = EG_STAGE(widget);
    GtkWidget *child = adw_bin_get_child(ADW_BIN(self));
    if (!child || width < 1 || height < 1)
        return;
    /* Widgets may not be made during a layout. */
    if (shape_of(width, height) != self->shape && !self->turn)
        self->turn = g_idle_add_once(turn, self);

    double scale =
        MIN(MIN(width, height), MAX(width, height) / NARROWEST_ASPECT) / self->short_side;
    int steps = 0;
    while (!fits(child, (int)ceil(width / scale), (int)ceil(height / scale)) &&
           steps++ < MOST_SHRINK_STEPS)
        scale *= SHRINK_STEP;
    if (steps > 0)
        g_debug("The page is shrunk to %.0f%% to fit", 100 * pow(SHRINK_STEP, steps));
    gtk_widget_allocate(child, (int)ceil(width / scale), (int)ceil(height / scale), -1,
                        gsk_transform_scale(NULL, (float)scale, (float)scale));
}

static void dispose(GObject *object)
{
    g_clear_handle_id(&EG_STAGE(object)->turn, g_source_remove);
    G_OBJECT_CLASS(eg_stage_parent_class)->dispose(object);
}

static void eg_stage_class_init(EgStageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    widget_class->size_allocate = allocate;
    gtk_widget_class_set_css_name(widget_class, "stage");
    turned_signal = g_signal_new("turned", EG_TYPE_STAGE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
}

static void eg_stage_init(EgStage *self)
{
    self->short_side = 768;
    gtk_widget_set_layout_manager(GTK_WIDGET(self), NULL);
}
