#include "ui/traveller/prompt.h"

#include "ui/look/art.h"
#include "ui/look/button.h"
#include "ui/look/heading.h"
#include "ui/look/language.h"
#include "ui/look/parts.h"

struct _EgPrompt {
    GtkBox parent;
    EgArt *still;
    EgArt *moving;
    GtkWidget *words;
    EgHeading *heading;
    GtkWidget *progress;
    GtkProgressBar *bar;
    GtkLabel *activity;
    GtkWidget *buttons;
    GtkLabel *remark;
};

G_DEFINE_FINAL_TYPE(EgPrompt, eg_prompt, GTK_TYPE_BOX)

/* The style gives the page its tone, and the second drawing its motion. */
static const struct {
    const char *title;
    const char *hint;
    const char *style;
    const char *still;
    const char *moving;
} sayings[] = {
    [EG_SAY_ATTRACT] = {N_("Cross a border in seconds"),
                        N_("Watch a passport’s chip being opened, proved genuine and stamped."),
                        "night", "art/attract", "art/attract-seal"},
    [EG_SAY_WELCOME] = {N_("Scan your passport"), N_("Open it at the photo page."), "sink",
                        "art/scan", "art/scan-passport"},
    [EG_SAY_SCAN_AGAIN] = {N_("Please scan it again"),
                           N_("Keep the photo page flat, or type the details."), "sink", "art/scan",
                           "art/scan-passport"},
    [EG_SAY_PLACE] = {N_("Put your passport on the reader"), N_("Take it out of any cover."),
                      "sink", "art/place", "art/place-passport"},
    [EG_SAY_HOLD_STILL] = {N_("Hold the passport still"), N_("This takes a few seconds."), "pulse",
                           "art/hold", "art/hold-waves"},
    [EG_SAY_MOVED] = {N_("Put your passport back"),
                      N_("Leave it on the reader until the screen changes."), "sink", "art/place",
                      "art/place-passport"},
    [EG_SAY_WRONG_KEY] = {N_("The details do not match"),
                          N_("Scan the photo page again, or check what you typed."), "",
                          "art/again", NULL},
    [EG_SAY_NO_CHIP] = {N_("Lay your passport flat on the reader"),
                        N_("Take it out of any cover, and keep other cards away."), "sink",
                        "art/place", "art/place-passport"},
    [EG_SAY_PULLED_AWAY] = {N_("Pulled away too early"),
                            N_("Half a read proves nothing, and nothing was written. A gate would "
                               "ask for the passport again."),
                            "", "art/again", NULL},
    [EG_SAY_LOOK] = {N_("Look straight ahead"), N_("Leave your passport on the reader."), "",
                     "art/camera", NULL},
    [EG_SAY_STAMPING] = {N_("Almost done"), N_("Leave your passport on the reader."), "pulse",
                         "art/hold", "art/hold-waves"},
    [EG_SAY_GO] = {N_("Please go through"), N_("Remember your passport."), "go rise", "art/go",
                   "art/go-arrow"},
    [EG_SAY_SEE_OFFICER] = {N_("Please see an officer"), N_("Take your passport with you."), "wait",
                            "art/officer", NULL},
    [EG_SAY_CHECKED_IN] = {N_("Thank you. Have a good flight"), N_("Remember your passport."), "go",
                           "art/done", NULL},
    [EG_SAY_SEE_DESK] = {N_("Please go to the desk"), N_("Take your passport with you."), "wait",
                         "art/officer", NULL},
    [EG_SAY_STARTING] = {N_("One moment, please"), NULL, "", "art/hold", NULL},
    [EG_SAY_CLOSED] = {N_("Out of service"), N_("Please use another lane."), "closed", "art/closed",
                       NULL},
};

EgPrompt *eg_prompt_new(EgSaying saying, bool portrait)
{
    EgPrompt *self = g_object_new(EG_TYPE_PROMPT, NULL);
    const char *hint = sayings[saying].hint;
    eg_heading_set(self->heading, _(sayings[saying].title), hint ? _(hint) : NULL);
    eg_add_style(self, sayings[saying].style);
    eg_art_set_drawing(self->still, sayings[saying].still);
    eg_art_set_drawing(self->moving, sayings[saying].moving);
    if (portrait) {
        eg_heading_centre(self->heading);
        gtk_label_set_xalign(self->activity, 0.5F);
        gtk_label_set_xalign(self->remark, 0.5F);
        gtk_widget_set_halign(self->buttons, GTK_ALIGN_CENTER);
        gtk_widget_set_valign(self->words, GTK_ALIGN_START);
    }
    return self;
}

void eg_prompt_add_button(EgPrompt *self, const char *text, const char *icon, const char *action,
                          const char *style)
{
    eg_add_style(eg_append(self->buttons, eg_button_new(text, icon, action)), style);
    gtk_widget_show(self->buttons);
}

void eg_prompt_set_progress(EgPrompt *self, double fraction, const char *activity)
{
    gtk_widget_show(self->progress);
    gtk_progress_bar_set_fraction(self->bar, fraction);
    gtk_label_set_text(self->activity, activity);
}

void eg_prompt_set_remark(EgPrompt *self, const char *remark)
{
    eg_label_show(self->remark, remark);
}

static void on_touch(const char *action, int presses G_GNUC_UNUSED, double x G_GNUC_UNUSED,
                     double y G_GNUC_UNUSED, GtkEventController *touch)
{
    gtk_widget_activate_action(gtk_event_controller_get_widget(touch), action, NULL);
}

void eg_prompt_set_action(EgPrompt *self, const char *action)
{
    GtkGesture *touch = gtk_gesture_click_new();
    g_signal_connect_swapped(touch, "released", G_CALLBACK(on_touch), (void *)action);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(touch));
}

static void eg_prompt_class_init(EgPromptClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    eg_use_template(widget_class, "traveller/prompt");
    gtk_widget_class_bind_template_child(widget_class, EgPrompt, still);
    gtk_widget_class_bind_template_child(widget_class, EgPrompt, moving);
    gtk_widget_class_bind_template_child(widget_class, EgPrompt, words);
    gtk_widget_class_bind_template_child(widget_class, EgPrompt, heading);
    gtk_widget_class_bind_template_child(widget_class, EgPrompt, progress);
    gtk_widget_class_bind_template_child(widget_class, EgPrompt, bar);
    gtk_widget_class_bind_template_child(widget_class, EgPrompt, activity);
    gtk_widget_class_bind_template_child(widget_class, EgPrompt, buttons);
    gtk_widget_class_bind_template_child(widget_class, EgPrompt, remark);
}

static void eg_prompt_init(EgPrompt *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
