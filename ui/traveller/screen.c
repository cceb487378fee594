#include "ui/traveller/screen.h"

#include "ui/demo/result_page.h"
#include "ui/demo/tray.h"
#include "ui/input/key_form.h"
#include "ui/input/wedge.h"
#include "ui/look/parts.h"
#include "ui/look/stage.h"
#include "ui/traveller/details.h"
#include "ui/traveller/scene.h"

struct EgScreen {
    EgWindow *window;
    const EgConfig *config;
    EgLane *lane;
    GSimpleActionGroup *actions;
    GtkEventController *scanner;
    GtkEventController *activity;
    guint refresh;
    guint desertion;

    EgScene scene; /* on show */
    EgLaneState state;

    /* Of the traveller who is here. */
    EgDraft draft;
    bool own_passport;
    EgTranscript transcript;
};

static GtkWidget *new_page(EgScreen *self, const EgLaneView *view, bool portrait)
{
    switch (self->scene.kind) {
    case EG_PAGE_KEY_FORM:
        return eg_key_form_new(&self->draft);
    case EG_PAGE_DETAILS:
        return eg_details_new(view);
    case EG_PAGE_TRAY:
        return eg_tray_new(portrait);
    case EG_PAGE_LIVE:
    case EG_PAGE_RESULT:
        return eg_result_page_new(view, &self->transcript);
    default:
        return eg_scene_prompt(self->scene, self->config, portrait);
    }
}

static void update_page(EgScreen *self, GtkWidget *page, const EgLaneView *view)
{
    if (EG_IS_RESULT_PAGE(page)) {
        g_autoptr(GVariant) tab =
            g_action_group_get_action_state(G_ACTION_GROUP(self->actions), "tab");
        eg_result_page_update(EG_RESULT_PAGE(page), view, g_variant_get_uint32(tab));
    } else if (EG_IS_TRAY(page)) {
        eg_tray_set_reader_ready(EG_TRAY(page), view->reader_ready);
    } else if (EG_IS_PROMPT(page)) {
        eg_scene_update_prompt(EG_PROMPT(page), view, self->config);
    }
}

static void forget_crossing(EgScreen *self)
{
    eg_transcript_clear(&self->transcript);
    g_action_group_change_action_state(G_ACTION_GROUP(self->actions), "tab",
                                       g_variant_new_uint32(EG_TAB_DOCUMENT));
}

static void forget_key(EgScreen *self)
{
    eg_wipe(&self->draft, sizeof self->draft);
    self->own_passport = false;
}

/* A typed key stays until it has opened a chip, so that a slip can be mended. */
static void follow_state(EgScreen *self, EgLaneState state)
{
    if (state == self->state)
        return;
    bool was_idle = self->state == EG_LANE_WELCOME || self->state == EG_LANE_OUT_OF_SERVICE;
    bool idle = state == EG_LANE_WELCOME || state == EG_LANE_OUT_OF_SERVICE;
    bool reading = state == EG_LANE_WAITING || state == EG_LANE_READING;
    bool was_over = self->state == EG_LANE_PASS || self->state == EG_LANE_REFERRAL;
    self->state = state;
    if (!reading && state != EG_LANE_ASKING && state != EG_LANE_RETRY)
        forget_key(self);
    if (idle || was_over || state == EG_LANE_ASKING || state == EG_LANE_RETRY)
        forget_crossing(self);
    /* The next traveller may scan before the last one's result has gone. */
    if ((idle && !was_idle) || (was_over && reading && self->config->profile != EG_PROFILE_DEMO))
        eg_window_reset(self->window);
}

static void refresh(void *data)
{
    EgScreen *self = data;
    g_clear_handle_id(&self->refresh, g_source_remove);
    const EgLaneView *view = eg_lane_view(self->lane);
    EgFrame *frame = eg_window_frame(self->window);
    follow_state(self, view->state);
    EgScene scene = eg_scene_of(view, self->config->profile, self->own_passport);
    if (!eg_scene_equal(scene, self->scene) || !eg_frame_page(frame)) {
        self->scene = scene;
        eg_scene_dress(scene, frame, view, self->config);
        eg_frame_set_page(frame, new_page(self, view, eg_stage_is_portrait(GTK_WIDGET(frame))));
    }
    update_page(self, eg_frame_page(frame), view);
    eg_frame_warn(frame, view->time_is_short ? view->seconds_left : 0, view->can_extend);
}

/* Not at once, since the button that asks for it is part of the page. */
static void refresh_soon(EgScreen *self)
{
    if (!self->refresh)
        self->refresh = eg_before_next_frame(refresh, self);
}

static void on_changed(const EgLaneView *view G_GNUC_UNUSED, void *self)
{
    refresh(self);
}

static void on_exchange(const EgLaneExchange *exchange, void *data)
{
    EgScreen *self = data;
    follow_state(self, eg_lane_view(self->lane)->state);
    eg_transcript_add(&self->transcript, exchange);
    refresh_soon(self);
}

static void on_scan(const char *text, void *data)
{
    EgScreen *self = data;
    forget_key(self); /* the form took the first characters for typing */
    eg_lane_scan(self->lane, text);
    refresh_soon(self);
}

static void submit_key(EgScreen *self)
{
    const EgDraft *draft = &self->draft;
    bool taken =
        draft->field == EG_FIELD_CAN
            ? eg_lane_type_can(self->lane, draft->text[EG_FIELD_CAN], NULL)
            : eg_lane_type_key(self->lane, draft->text[EG_FIELD_NUMBER],
                               eg_date_text(eg_draft_date(draft, EG_FIELD_BIRTH)).text,
                               eg_date_text(eg_draft_date(draft, EG_FIELD_EXPIRY)).text, NULL);
    if (draft->field != EG_FIELD_CAN)
        self->draft.field = EG_FIELD_NUMBER;
    if (!taken)
        self->scene.kind = EG_PAGE_NONE; /* the form starts again, with what was typed */
}

static void leave_page(EgScreen *self)
{
    if (self->own_passport && self->state == EG_LANE_ASKING)
        forget_key(self);
    else
        eg_lane_finish(self->lane);
}

static void on_action(GSimpleAction *action, GVariant *target, void *data)
{
    EgScreen *self = data;
    const char *name = g_action_get_name(G_ACTION(action));
    if (g_str_equal(name, "begin")) {
        eg_lane_begin(self->lane);
    } else if (g_str_equal(name, "type")) {
        self->own_passport = self->config->profile == EG_PROFILE_DEMO;
        eg_lane_begin(self->lane);
    } else if (g_str_equal(name, "submit-key")) {
        submit_key(self);
    } else if (g_str_equal(name, "present")) {
        const EgCatalogueEntry *entry = eg_catalogue_find(g_variant_get_string(target, NULL), NULL);
        if (entry)
            eg_lane_present(self->lane, entry);
    } else if (g_str_equal(name, "confirm") || g_str_equal(name, "dispute")) {
        eg_lane_confirm(self->lane, g_str_equal(name, "confirm"));
    } else if (g_str_equal(name, "extend")) {
        eg_lane_more_time(self->lane);
    } else if (g_str_equal(name, "leave")) {
        leave_page(self);
    } else {
        eg_lane_finish(self->lane);
        if (g_str_equal(name, "again"))
            eg_lane_begin(self->lane);
    }
    refresh_soon(self);
}

static void on_tab(GSimpleAction *action, GVariant *tab, void *data)
{
    if (g_variant_get_uint32(tab) < EG_TAB_COUNT)
        g_simple_action_set_state(action, tab);
    refresh_soon(data);
}

/* Someone chose a language or large text, and walked away. */
static gboolean on_deserted(void *data)
{
    EgScreen *self = data;
    self->desertion = 0;
    if (self->state == EG_LANE_WELCOME || self->state == EG_LANE_OUT_OF_SERVICE)
        eg_window_reset(self->window);
    return G_SOURCE_REMOVE;
}

static gboolean on_event(EgScreen *self, GdkEvent *event)
{
    GdkEventType type = gdk_event_get_event_type(event);
    if (type != GDK_KEY_PRESS && type != GDK_BUTTON_PRESS && type != GDK_TOUCH_BEGIN)
        return GDK_EVENT_PROPAGATE;
    g_clear_handle_id(&self->desertion, g_source_remove);
    self->desertion = g_timeout_add_seconds(self->config->timeouts.idle, on_deserted, self);
    if (self->state == EG_LANE_ASKING)
        eg_lane_begin(self->lane);
    if (type == GDK_KEY_PRESS && gdk_key_event_get_keyval(event) == GDK_KEY_Escape)
        g_action_group_activate_action(G_ACTION_GROUP(self->actions), "leave", NULL);
    return GDK_EVENT_PROPAGATE;
}

static void listen_to_window(EgScreen *self)
{
    static const GActionEntry actions[] = {
        {.name = "begin", .activate = on_action},
        {.name = "type", .activate = on_action},
        {.name = "submit-key", .activate = on_action},
        {.name = "present", .activate = on_action, .parameter_type = "s"},
        {.name = "confirm", .activate = on_action},
        {.name = "dispute", .activate = on_action},
        {.name = "extend", .activate = on_action},
        {.name = "leave", .activate = on_action},
        {.name = "finish", .activate = on_action},
        {.name = "again", .activate = on_action},
        {.name = "tab", .parameter_type = "u", .state = "uint32 0", .change_state = on_tab},
    };
    GtkWidget *window = GTK_WIDGET(self->window);
    self->actions = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(self->actions), actions, G_N_ELEMENTS(actions),
                                    self);
    gtk_widget_insert_action_group(window, "lane", G_ACTION_GROUP(self->actions));
    self->scanner = eg_wedge_new(on_scan, self);
    gtk_widget_add_controller(window, self->scanner);
    self->activity = gtk_event_controller_legacy_new();
    gtk_event_controller_set_propagation_phase(self->activity, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(self->activity, "event", G_CALLBACK(on_event), self);
    gtk_widget_add_controller(window, self->activity);
    g_signal_connect_swapped(window, "emptied", G_CALLBACK(refresh), self);
}

EgScreen *eg_screen_new(EgWindow *window, const EgConfig *config, GError **error)
{
    g_autofree EgScreen *self = g_new0(EgScreen, 1);
    self->window = window;
    self->config = config;
    self->lane = eg_lane_new(config, (EgLaneObserver){on_changed, on_exchange, self}, error);
    if (!self->lane)
        return NULL;
    listen_to_window(self);
    return g_steal_pointer(&self);
}

void eg_screen_free(EgScreen *self)
{
    GtkWidget *window = GTK_WIDGET(self->window);
    eg_lane_free(self->lane);
    g_signal_handlers_disconnect_by_data(window, self);
    gtk_widget_remove_controller(window, self->scanner);
    gtk_widget_remove_controller(window, self->activity);
    gtk_widget_insert_action_group(window, "lane", NULL);
    g_object_unref(self->actions);
    g_clear_handle_id(&self->refresh, g_source_remove);
    g_clear_handle_id(&self->desertion, g_source_remove);
    eg_transcript_clear(&self->transcript);
    forget_key(self);
    g_free(self);
}
