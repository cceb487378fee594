#include "ui/officer/decision.h"

#include "ui/look/button.h"
#include "ui/look/language.h"
#include "ui/look/parts.h"
#include "ui/officer/fields.h"
#include "ui/officer/marks.h"

/* Longer than a double tap, or than it takes to stop a hand that is already moving. */
#define GUARD_MILLISECONDS 900

typedef enum {
    STEP_NOTHING, /* the lane asks for no decision */
    STEP_CHOOSE,
    STEP_CONFIRM, /* an override */
} Step;

struct _EgDecisionBar {
    GtkBox parent;
    GtkLabel *subject;
    GtkLabel *consequence;
    GtkWidget *refuse;
    GtkWidget *admit;
    GtkWidget *override;
    GtkWidget *confirm;
    GtkWidget *cancel;

    EgClient *client;
    char *crossing; /* with the next two, the question that is on the screen */
    EgLaneState state;
    bool is_override;
    Step step;
    guint guard; /* while it runs, nothing is decided */
};

G_DEFINE_FINAL_TYPE(EgDecisionBar, eg_decision_bar, GTK_TYPE_BOX)

static void offer(EgDecisionBar *self, GtkWidget *button, bool visible)
{
    gtk_widget_set_visible(button, visible);
    gtk_widget_set_sensitive(button, visible && (!self->guard || button == self->cancel));
}

static const char *consequence_of(const EgDecisionBar *self)
{
    if (self->step == STEP_CONFIRM)
        return _("Admit this traveller against the findings? The override is journalled.");
    if (self->is_override)
        return _("Admitting would be an override, and writes no stamp.");
    return _("Your decision is journalled.");
}

static void refresh(EgDecisionBar *self)
{
    bool choosing = self->step == STEP_CHOOSE;
    bool confirming = self->step == STEP_CONFIRM;
    offer(self, self->refuse, choosing);
    offer(self, self->admit, choosing && !self->is_override);
    offer(self, self->override, choosing && self->is_override);
    offer(self, self->confirm, confirming);
    offer(self, self->cancel, confirming);
    gtk_label_set_text(self->consequence, consequence_of(self));
    eg_describe_for_speech(self->override, consequence_of(self));
    eg_describe_for_speech(self->cancel, consequence_of(self));
    (confirming ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(GTK_WIDGET(self),
                                                                          "asking");
    gtk_widget_set_visible(GTK_WIDGET(self), self->step != STEP_NOTHING);
}

static gboolean lift_guard(void *data)
{
    EgDecisionBar *self = data;
    self->guard = 0;
    refresh(self);
    return G_SOURCE_REMOVE;
}

/* The low priority lets a busy console draw the traveller, and take queued taps, first. */
static void enter(EgDecisionBar *self, Step step)
{
    self->step = step;
    g_clear_handle_id(&self->guard, g_source_remove);
    if (step != STEP_NOTHING)
        self->guard =
            g_timeout_add_full(G_PRIORITY_LOW, GUARD_MILLISECONDS, lift_guard, self, NULL);
    refresh(self);
}

/* Whoever is still tapping has not looked yet, so the wait starts again. */
static bool is_guarded(EgDecisionBar *self)
{
    if (self->guard)
        enter(self, self->step);
    return self->guard != 0;
}

/* If the lane does not take it, the buttons come back. */
static void decide(EgDecisionBar *self, bool admit)
{
    eg_client_decide(self->client, self->crossing, admit);
    enter(self, STEP_CHOOSE);
}

void eg_decision_bar_admit(EgDecisionBar *self)
{
    if (is_guarded(self) || self->step != STEP_CHOOSE)
        return;
    if (self->is_override) {
        enter(self, STEP_CONFIRM);
        gtk_widget_grab_focus(self->cancel);
    } else {
        decide(self, true);
    }
}

void eg_decision_bar_refuse(EgDecisionBar *self)
{
    if (!is_guarded(self) && self->step != STEP_NOTHING)
        decide(self, false);
}

void eg_decision_bar_cancel(EgDecisionBar *self)
{
    if (self->step == STEP_CONFIRM)
        enter(self, STEP_CHOOSE);
}

static void confirm(EgDecisionBar *self)
{
    if (!is_guarded(self) && self->step == STEP_CONFIRM)
        decide(self, true);
}

void eg_decision_bar_show(EgDecisionBar *self, EgClient *client)
{
    const EgRemoteLane *lane = eg_client_lane(client);
    g_autoptr(EgSecretText) holder = eg_field_holder(lane->awaits_decision ? lane->report : NULL);
    g_autoptr(EgSecretText) subject = EG_JOIN(" · ", lane->name, holder);
    eg_marks_quote(self->subject, subject);
    eg_describe_for_speech(self->admit, subject);
    eg_describe_for_speech(self->refuse, subject);
    eg_describe_for_speech(self->confirm, subject);

    if (client == self->client && g_str_equal(lane->crossing, self->crossing) &&
        lane->state == self->state && lane->is_override == self->is_override &&
        lane->awaits_decision == (self->step != STEP_NOTHING))
        return;
    self->client = client;
    g_free(self->crossing);
    self->crossing = g_strdup(lane->crossing);
    self->state = lane->state;
    self->is_override = lane->is_override;
    enter(self, lane->awaits_decision ? STEP_CHOOSE : STEP_NOTHING);
}

static void on_press(EgDecisionBar *self)
{
    is_guarded(self);
}

static void dispose(GObject *object)
{
    EgDecisionBar *self = EG_DECISION_BAR(object);
    g_clear_handle_id(&self->guard, g_source_remove);
    g_clear_pointer(&self->crossing, g_free);
    G_OBJECT_CLASS(eg_decision_bar_parent_class)->dispose(object);
}

static void eg_decision_bar_class_init(EgDecisionBarClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    g_type_ensure(EG_TYPE_BUTTON);
    eg_use_template(widget_class, "officer/decision");
    gtk_widget_class_bind_template_child(widget_class, EgDecisionBar, subject);
    gtk_widget_class_bind_template_child(widget_class, EgDecisionBar, consequence);
    gtk_widget_class_bind_template_child(widget_class, EgDecisionBar, refuse);
    gtk_widget_class_bind_template_child(widget_class, EgDecisionBar, admit);
    gtk_widget_class_bind_template_child(widget_class, EgDecisionBar, override);
    gtk_widget_class_bind_template_child(widget_class, EgDecisionBar, confirm);
    gtk_widget_class_bind_template_child(widget_class, EgDecisionBar, cancel);
}

static void eg_decision_bar_init(EgDecisionBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    g_signal_connect_swapped(self->refuse, "clicked", G_CALLBACK(eg_decision_bar_refuse), self);
    g_signal_connect_swapped(self->admit, "clicked", G_CALLBACK(eg_decision_bar_admit), self);
    g_signal_connect_swapped(self->override, "clicked", G_CALLBACK(eg_decision_bar_admit), self);
    g_signal_connect_swapped(self->confirm, "clicked", G_CALLBACK(confirm), self);
    g_signal_connect_swapped(self->cancel, "clicked", G_CALLBACK(eg_decision_bar_cancel), self);
    GtkEventController *taps = GTK_EVENT_CONTROLLER(gtk_gesture_click_new());
    gtk_event_controller_set_propagation_phase(taps, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(taps, "pressed", G_CALLBACK(on_press), self);
    gtk_widget_add_controller(GTK_WIDGET(self), taps);
}
