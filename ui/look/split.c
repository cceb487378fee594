#include "ui/look/split.h"

#include "ui/look/stage.h"

#define GAP 24

enum {
    PROP_SHARE = 1,
    PROP_PORTRAIT_SHARE,
};

struct _EgSplit {
    GtkWidget parent;
    double share;
    double portrait_share;
};

G_DEFINE_FINAL_TYPE(EgSplit, eg_split, GTK_TYPE_WIDGET)

static GtkOrientation axis_of(GtkWidget *widget)
{
    return eg_stage_is_portrait(widget) ? GTK_ORIENTATION_VERTICAL : GTK_ORIENTATION_HORIZONTAL;
}

static int least_size(GtkWidget *child, GtkOrientation orientation, int for_size)
{
    int least = 0;
    gtk_widget_measure(child, orientation, for_size, &least, NULL, NULL, NULL);
    return least;
}

/* How much of `length` along the axis goes to the first child. */
static int first_length(GtkWidget *widget, int length, int for_size)
{
    EgSplit *self = EG_SPLIT(widget);
    GtkOrientation axis = axis_of(widget);
    double share = axis == GTK_ORIENTATION_VERTICAL ? self->portrait_share : self->share;
    int least = least_size(gtk_widget_get_first_child(widget), axis, for_size);
    int most = length - GAP - least_size(gtk_widget_get_last_child(widget), axis, for_size);
    return MAX(least, MIN((int)((length - GAP) * share), most));
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *least,
                    int *natural, int *least_baseline, int *natural_baseline)
{
    int first_for = orientation == GTK_ORIENTATION_VERTICAL ? for_size : -1;
    int last_for = first_for;
    bool along = orientation == axis_of(widget);
    if (!along && first_for >= 0) {
        first_for = first_length(widget, for_size, -1);
        last_for = for_size - GAP - first_for;
    }
    int first = least_size(gtk_widget_get_first_child(widget), orientation, first_for);
    int last = least_size(gtk_widget_get_last_child(widget), orientation, last_for);
    *least = *natural = along ? first + GAP + last : MAX(first, last);
    *least_baseline = *natural_baseline = -1;
}

static void allocate(GtkWidget *widget, int width, int height, int baseline G_GNUC_UNUSED)
{
    GtkAllocation first = {0, 0, width, height};
    GtkAllocation last = first;
    if (axis_of(widget) == GTK_ORIENTATION_VERTICAL) {
        first.height = first_length(widget, height, width);
        last.y = first.height + GAP;
        last.height = height - last.y;
    } else {
        first.width = first_length(widget, width, -1);
        last.width = width - GAP - first.width;
        if (gtk_widget_get_direction(widget) == GTK_TEXT_DIR_RTL)
            first.x = last.width + GAP;
        else
            last.x = first.width + GAP;
    }
    gtk_widget_size_allocate(gtk_widget_get_first_child(widget), &first, -1);
    gtk_widget_size_allocate(gtk_widget_get_last_child(widget), &last, -1);
}

static GtkSizeRequestMode request_mode(GtkWidget *widget G_GNUC_UNUSED)
{
    return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void set_property(GObject *object, guint id, const GValue *value,
                         GParamSpec *spec G_GNUC_UNUSED)
{
    EgSplit *self = EG_SPLIT(object);
    *(id == PROP_SHARE ? &self->share : &self->portrait_share) = g_value_get_double(value);
}

static void dispose(GObject *object)
{
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(object)));)
        gtk_widget_unparent(child);
    G_OBJECT_CLASS(eg_split_parent_class)->dispose(object);
}

static void eg_split_class_init(EgSplitClass *class)
{
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    object_class->dispose = dispose;
    object_class->set_property = set_property;
    widget_class->measure = measure;
    widget_class->size_allocate = allocate;
    widget_class->get_request_mode = request_mode;
    GParamFlags flags = G_PARAM_WRITABLE | G_PARAM_CONSTRUCT;
    g_object_class_install_property(object_class, PROP_SHARE,
                                    g_param_spec_double("share", NULL, NULL, 0, 1, 0.5, flags));
    g_object_class_install_property(
        object_class, PROP_PORTRAIT_SHARE,
        g_param_spec_double("portrait-share", NULL, NULL, 0, 1, 0.5, flags));
}

static void eg_split_init(EgSplit *self)
{
    gtk_widget_set_hexpand(GTK_WIDGET(self), TRUE);
    gtk_widget_set_vexpand(GTK_WIDGET(self), TRUE);
}
