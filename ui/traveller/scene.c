#include "ui/traveller/scene.h"

#include "ui/look/language.h"

static EgSaying saying_to_retry(const EgLaneView *view)
{
    switch (view->retry) {
    case EG_RETRY_BAD_SCAN:
        return EG_SAY_SCAN_AGAIN;
    case EG_RETRY_WRONG_KEY:
        return EG_SAY_WRONG_KEY;
    case EG_RETRY_NO_CHIP:
        return EG_SAY_NO_CHIP;
    case EG_RETRY_CHIP_GONE:
        break;
    }
    return view->specimen ? EG_SAY_PULLED_AWAY : EG_SAY_MOVED;
}

static EgSaying saying_of(const EgLaneView *view, EgProfile profile)
{
    bool gate = profile == EG_PROFILE_GATE;
    switch (view->state) {
    case EG_LANE_WELCOME:
        return profile == EG_PROFILE_DEMO ? EG_SAY_ATTRACT : EG_SAY_WELCOME;
    case EG_LANE_WAITING:
        return EG_SAY_PLACE;
    case EG_LANE_READING:
        return EG_SAY_HOLD_STILL;
    case EG_LANE_BEARER:
        return EG_SAY_LOOK;
    case EG_LANE_STAMPING:
        return EG_SAY_STAMPING;
    case EG_LANE_PASS:
        return gate ? EG_SAY_GO : EG_SAY_CHECKED_IN;
    case EG_LANE_REFERRAL:
        return gate ? EG_SAY_SEE_OFFICER : EG_SAY_SEE_DESK;
    case EG_LANE_RETRY:
        return saying_to_retry(view);
    default:
        return view->fault == EG_FAULT_STARTING ? EG_SAY_STARTING : EG_SAY_CLOSED;
    }
}

static EgPageKind kind_of(const EgLaneView *view, EgProfile profile, bool own_passport)
{
    bool demo = profile == EG_PROFILE_DEMO;
    switch (view->state) {
    case EG_LANE_ASKING:
        return demo && !own_passport ? EG_PAGE_TRAY : EG_PAGE_KEY_FORM;
    case EG_LANE_WAITING:
        return view->specimen ? EG_PAGE_LIVE : EG_PAGE_PROMPT;
    case EG_LANE_READING:
    case EG_LANE_STAMPING:
        return demo ? EG_PAGE_LIVE : EG_PAGE_PROMPT;
    case EG_LANE_CONFIRM:
        return EG_PAGE_DETAILS;
    case EG_LANE_PASS:
    case EG_LANE_REFERRAL:
        return demo && view->report ? EG_PAGE_RESULT : EG_PAGE_PROMPT;
    default:
        return EG_PAGE_PROMPT;
    }
}

EgScene eg_scene_of(const EgLaneView *view, EgProfile profile, bool own_passport)
{
    EgScene scene = {.kind = kind_of(view, profile, own_passport), .report = view->report};
    if (scene.kind == EG_PAGE_PROMPT) {
        scene.saying = saying_of(view, profile);
        scene.can_finish = view->can_finish;
    }
    return scene;
}

bool eg_scene_equal(EgScene a, EgScene b)
{
    return a.kind == b.kind && a.saying == b.saying && a.can_finish == b.can_finish &&
           a.report == b.report;
}

GtkWidget *eg_scene_prompt(EgScene scene, const EgConfig *config, bool portrait)
{
    EgPrompt *page = eg_prompt_new(scene.saying, portrait);
    const char *finish = NULL;
    switch (scene.saying) {
    case EG_SAY_ATTRACT:
        eg_prompt_add_button(page, _("Touch to start"), "next", "lane.begin", "primary");
        eg_prompt_set_action(page, "lane.begin");
        /* With no configuration this is someone's own computer, not a stand. */
        eg_prompt_set_remark(page, config->file ? NULL : _("Ctrl+Q ends the demo."));
        break;
    case EG_SAY_PULLED_AWAY:
        eg_prompt_add_button(page, _("Try another"), "next", "lane.again", "primary");
        break;
    case EG_SAY_WELCOME:
        eg_prompt_add_button(page, _("Type the details"), "keyboard", "lane.type", "");
        break;
    case EG_SAY_SCAN_AGAIN:
    case EG_SAY_WRONG_KEY:
        eg_prompt_add_button(page, _("Type the details"), "keyboard", "lane.type", "primary");
        finish = _("Cancel");
        break;
    case EG_SAY_PLACE:
    case EG_SAY_NO_CHIP:
    case EG_SAY_MOVED:
        finish = _("Cancel");
        break;
    case EG_SAY_CHECKED_IN:
    case EG_SAY_SEE_DESK:
        finish = _("Done");
        break;
    default:
        break;
    }
    if (finish && scene.can_finish)
        eg_prompt_add_button(page, finish, NULL, "lane.finish", "");
    return GTK_WIDGET(page);
}

static const char *activity_of(EgStep step)
{
    if (step == EG_STEP_OPEN || step == EG_STEP_AUTHORISE)
        return _("Opening the chip");
    return step == EG_STEP_VERIFY ? _("Checking") : _("Reading the chip");
}

void eg_scene_update_prompt(EgPrompt *page, const EgLaneView *view, const EgConfig *config)
{
    if (view->state == EG_LANE_READING)
        eg_prompt_set_progress(page, view->fraction, activity_of(view->step));
    /* What ails a gate is for the officer's console only. */
    if (view->state == EG_LANE_OUT_OF_SERVICE && config->profile != EG_PROFILE_GATE)
        eg_prompt_set_remark(page, view->fault == EG_FAULT_STARTING ? NULL : view->fault_detail);
}

/* -1 where the traveller is on none of the three steps. */
static int step_of(const EgLaneView *view)
{
    switch (view->state) {
    case EG_LANE_WELCOME:
    case EG_LANE_ASKING:
        return 0;
    case EG_LANE_RETRY:
        return view->retry == EG_RETRY_NO_CHIP || view->retry == EG_RETRY_CHIP_GONE;
    case EG_LANE_WAITING:
    case EG_LANE_READING:
        return 1;
    case EG_LANE_BEARER:
    case EG_LANE_CONFIRM:
    case EG_LANE_STAMPING:
        return 2;
    case EG_LANE_PASS:
        return 3;
    default:
        return -1;
    }
}

static const char *notice_of(EgScene scene, const EgLaneView *view)
{
    bool nobody = view->state == EG_LANE_WELCOME || view->state == EG_LANE_OUT_OF_SERVICE;
    if (nobody || scene.kind == EG_PAGE_TRAY || view->specimen)
        return _("Demonstration: specimens on a simulated chip");
    return _("Your passport is only read, and nothing is kept");
}

void eg_scene_dress(EgScene scene, EgFrame *frame, const EgLaneView *view, const EgConfig *config)
{
    static const char *const gate_steps[] = {N_("Photo page"), N_("Chip"), N_("Face"), NULL};
    static const char *const checkin_steps[] = {N_("Photo page"), N_("Chip"), N_("Details"), NULL};
    /* A lane without a name has that of its machine, which is not for the public. */
    const char *name = g_str_equal(config->name, g_get_host_name()) ? NULL : config->name;
    if (config->profile == EG_PROFILE_DEMO) {
        eg_frame_set_title(frame, name ? name : "egate");
        eg_frame_set_notice(frame, notice_of(scene, view));
        return;
    }
    bool gate = config->profile == EG_PROFILE_GATE;
    g_autofree char *title =
        g_strjoin(" · ", gate ? _("Passport control") : _("Check-in"), name, NULL);
    eg_frame_set_title(frame, title);
    int step = step_of(view);
    eg_frame_set_steps(frame, step < 0 ? NULL : gate ? gate_steps : checkin_steps, step);
}
