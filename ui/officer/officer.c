#include "ui/officer/officer.h"

#include "ui/look/language.h"
#include "ui/look/parts.h"
#include "ui/look/stage.h"
#include "ui/officer/console.h"

/* How long the outcome of a decision stays in view when another traveller is waiting. */
#define OUTCOME_MILLISECONDS 1500

typedef struct {
    EgOfficer *officer;
    EgClient *client;
    gint64 waiting_since; /* monotonic; 0 unless it awaits a decision */
    gint64 deadline;
    bool out_of_order;
} Watch;

struct EgOfficer {
    EgWindow *window;
    EgConsole *console; /* weak: the window drops it when the language or orientation changes */
    GSimpleAction *show;
    GtkEventController *keyboard;
    Watch *watches;
    unsigned count;
    unsigned shown;
    guint tick;
    guint turn; /* to the next traveller */
    guint held; /* the code of the key that is down */
};

static unsigned count_waiting(const EgOfficer *self)
{
    unsigned waiting = 0;
    for (unsigned i = 0; i < self->count; i++)
        waiting += self->watches[i].waiting_since != 0;
    return waiting;
}

static void show_lane(EgOfficer *self, unsigned index)
{
    const Watch *watch = &self->watches[index];
    gint64 left = MAX(watch->deadline - g_get_monotonic_time(), 0);
    if (self->console)
        eg_console_show_lane(self->console, index, watch->client,
                             (unsigned)((left + G_USEC_PER_SEC / 2) / G_USEC_PER_SEC),
                             index == self->shown);
}

static void show_queue(EgOfficer *self)
{
    unsigned waiting = count_waiting(self);
    g_autofree char *notice = g_strdup_printf(
        ngettext("%u traveller is waiting for you", "%u travellers are waiting for you", waiting),
        waiting);
    if (self->console)
        eg_frame_set_notice(eg_window_frame(self->window), waiting ? notice : NULL);
}

static gboolean count_down(void *data)
{
    EgOfficer *self = data;
    for (unsigned i = 0; i < self->count; i++)
        if (self->watches[i].waiting_since)
            show_lane(self, i);
    if (count_waiting(self) == 0)
        self->tick = 0;
    return self->tick != 0;
}

static void select_lane(EgOfficer *self, unsigned index)
{
    if (index >= self->count)
        return;
    g_clear_handle_id(&self->turn, g_source_remove);
    self->shown = index;
    g_simple_action_set_state(self->show, g_variant_new_uint32(index));
    show_lane(self, index);
}

/* The lane that has waited longest of those that began after `moment`; `count` if there is none. */
static unsigned first_in_line(const EgOfficer *self, gint64 moment)
{
    unsigned first = self->count;
    for (unsigned i = 0; i < self->count; i++) {
        gint64 since = self->watches[i].waiting_since;
        if (since > moment && (first == self->count || since < self->watches[first].waiting_since))
            first = i;
    }
    return first;
}

static void select_next(EgOfficer *self)
{
    unsigned next = first_in_line(self, self->watches[self->shown].waiting_since);
    select_lane(self, next < self->count ? next : first_in_line(self, 0));
}

/* Never away from a traveller whom the officer is judging. */
static void turn_if_free(void *data)
{
    EgOfficer *self = data;
    self->turn = 0;
    if (!self->watches[self->shown].waiting_since)
        select_next(self);
}

static void on_lane_changed(const EgRemoteLane *lane, void *data)
{
    Watch *watch = data;
    EgOfficer *self = watch->officer;
    unsigned index = (unsigned)(watch - self->watches);
    gint64 now = g_get_monotonic_time();
    bool arrived = lane->awaits_decision && !watch->waiting_since;
    bool settled = !lane->awaits_decision && watch->waiting_since;
    bool out_of_order = !lane->connected || lane->state == EG_LANE_OUT_OF_SERVICE;
    if (arrived || (out_of_order && !watch->out_of_order))
        gdk_display_beep(gtk_widget_get_display(GTK_WIDGET(self->window)));
    if (arrived || settled)
        watch->waiting_since = arrived ? now : 0;
    watch->out_of_order = out_of_order;
    watch->deadline = now + (gint64)lane->seconds_left * G_USEC_PER_SEC;
    show_lane(self, index);
    show_queue(self);

    if (arrived && !self->tick)
        self->tick = g_timeout_add(1000, count_down, self);
    if (arrived && !self->turn)
        turn_if_free(self);
    else if (settled && index == self->shown && !self->turn)
        self->turn = g_timeout_add_once(OUTCOME_MILLISECONDS, turn_if_free, self);
}

static bool is_enter(guint key)
{
    return key == GDK_KEY_Return || key == GDK_KEY_KP_Enter;
}

/* By its place on the keyboard, so that it also works under a Russian or Arabic layout, and with
 * the figures of a French one. */
static bool is_key(GtkEventControllerKey *keyboard, guint key)
{
    GdkEvent *event = gtk_event_controller_get_current_event(GTK_EVENT_CONTROLLER(keyboard));
    g_autofree guint *keys = NULL;
    int count = 0;
    gdk_display_map_keycode(gdk_event_get_display(event), gdk_key_event_get_keycode(event), NULL,
                            &keys, &count);
    for (int i = 0; i < count; i++)
        if (keys[i] == key)
            return true;
    return false;
}

static bool select_by_figure(EgOfficer *self, GtkEventControllerKey *keyboard)
{
    for (unsigned i = 0; i < 9; i++) {
        if (is_key(keyboard, GDK_KEY_1 + i)) {
            select_lane(self, i);
            return true;
        }
    }
    return false;
}

/* A decision takes two keys at once, which neither an elbow nor an MRZ scanner types. */
static gboolean on_key(GtkEventControllerKey *keyboard, guint key, guint code,
                       GdkModifierType modifiers, EgOfficer *self)
{
    bool repeats = code == self->held;
    self->held = code;
    if (!self->console)
        return FALSE;
    if (repeats && (is_enter(key) || key == GDK_KEY_space || key == GDK_KEY_BackSpace))
        return TRUE; /* a key that is held down must not answer for the next traveller */
    EgDecisionBar *decision = eg_console_decision(self->console);
    modifiers &= gtk_accelerator_get_default_mod_mask();
    if (modifiers == GDK_CONTROL_MASK && is_enter(key))
        eg_decision_bar_admit(decision);
    else if (modifiers == GDK_CONTROL_MASK && key == GDK_KEY_BackSpace)
        eg_decision_bar_refuse(decision);
    else if (modifiers == GDK_CONTROL_MASK && is_key(keyboard, GDK_KEY_n))
        select_next(self);
    else if (key == GDK_KEY_Escape)
        eg_decision_bar_cancel(decision);
    else
        return modifiers == GDK_ALT_MASK && select_by_figure(self, keyboard);
    return TRUE;
}

static void on_key_released(EgOfficer *self, guint key G_GNUC_UNUSED, guint code)
{
    if (code == self->held)
        self->held = 0;
}

static void on_show(EgOfficer *self, GVariant *index)
{
    select_lane(self, g_variant_get_uint32(index));
}

static void fill_frame(EgOfficer *self)
{
    EgFrame *frame = eg_window_frame(self->window);
    g_set_weak_pointer(&self->console,
                       eg_console_new(self->count, eg_stage_is_portrait(GTK_WIDGET(frame))));
    eg_add_style(frame, "officer");
    eg_frame_set_title(frame, _("Officer’s console"));
    eg_frame_set_page(frame, GTK_WIDGET(self->console));
    for (unsigned i = 0; i < self->count; i++)
        show_lane(self, i);
    show_queue(self);
}

static void take_input(EgOfficer *self)
{
    g_autoptr(GSimpleActionGroup) actions = g_simple_action_group_new();
    self->show =
        g_simple_action_new_stateful("show", G_VARIANT_TYPE_UINT32, g_variant_new_uint32(0));
    g_signal_connect_swapped(self->show, "change-state", G_CALLBACK(on_show), self);
    g_action_map_add_action(G_ACTION_MAP(actions), G_ACTION(self->show));
    gtk_widget_insert_action_group(GTK_WIDGET(self->window), "officer", G_ACTION_GROUP(actions));

    self->keyboard = gtk_event_controller_key_new();
    gtk_event_controller_set_propagation_phase(self->keyboard, GTK_PHASE_CAPTURE);
    g_signal_connect(self->keyboard, "key-pressed", G_CALLBACK(on_key), self);
    g_signal_connect_swapped(self->keyboard, "key-released", G_CALLBACK(on_key_released), self);
    gtk_widget_add_controller(GTK_WIDGET(self->window), g_object_ref(self->keyboard));
}

EgOfficer *eg_officer_new(EgWindow *window, char **sockets)
{
    EgOfficer *self = g_new0(EgOfficer, 1);
    self->window = g_object_ref(window);
    self->count = g_strv_length(sockets);
    self->watches = g_new0(Watch, self->count);
    for (unsigned i = 0; i < self->count; i++) {
        Watch *watch = &self->watches[i];
        *watch = (Watch){.officer = self, .out_of_order = true};
        watch->client = eg_client_new(sockets[i], on_lane_changed, watch);
    }
    take_input(self);
    g_signal_connect_swapped(window, "emptied", G_CALLBACK(fill_frame), self);
    return self;
}

void eg_officer_free(EgOfficer *officer)
{
    if (!officer)
        return;
    g_clear_handle_id(&officer->tick, g_source_remove);
    g_clear_handle_id(&officer->turn, g_source_remove);
    g_signal_handlers_disconnect_by_data(officer->window, officer);
    g_signal_handlers_disconnect_by_data(officer->keyboard, officer);
    g_signal_handlers_disconnect_by_data(officer->show, officer);
    if (officer->console) /* it borrows the clients */
        gtk_widget_set_sensitive(GTK_WIDGET(officer->console), FALSE);
    g_clear_weak_pointer(&officer->console);
    for (unsigned i = 0; i < officer->count; i++)
        eg_client_free(officer->watches[i].client);
    g_free(officer->watches);
    g_object_unref(officer->keyboard);
    g_object_unref(officer->show);
    g_object_unref(officer->window);
    g_free(officer);
}
