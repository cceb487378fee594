#include "ui/demo/result_page.h"

#include "ui/demo/overview.h"
#include "ui/demo/workings.h"
#include "ui/document/checks.h"
#include "ui/look/art.h"
#include "ui/look/heading.h"
#include "ui/look/language.h"
#include "ui/look/parts.h"

struct _EgResultPage {
    GtkBox parent;
    GtkWidget *banner;
    EgArt *mark;
    EgHeading *heading;
    GtkProgressBar *bar;
    AdwBin *content;
    GtkWidget *actions;
    GtkWidget *tabs;
    const EgTranscript *transcript;
    EgTab tab; /* EG_TAB_COUNT before there is one */
};

G_DEFINE_FINAL_TYPE(EgResultPage, eg_result_page, GTK_TYPE_BOX)

static const char *const tab_names[EG_TAB_COUNT] = {
    [EG_TAB_DOCUMENT] = N_("Document"),
    [EG_TAB_CHECKS] = N_("Checks"),
    [EG_TAB_WORKINGS] = N_("How it works"),
};

static const struct {
    const char *title;
    const char *style;
    const char *drawing;
} verdicts[] = {
    [EG_VERDICT_VALID] = {N_("Genuine and valid"), "passed", "icons/passed"},
    [EG_VERDICT_INVALID] = {N_("Stopped: it is not valid"), "failed", "icons/failed"},
    [EG_VERDICT_UNDETERMINED] = {N_("Stopped: it cannot be proved"), "undetermined", "icons/open"},
    [EG_VERDICT_UNREAD] = {N_("Stopped: the read did not finish"), "undetermined", "icons/open"},
};

static const char *story_of(const EgLaneView *view)
{
    if (view->specimen)
        return _(view->specimen->story);
    if (view->report && view->report->findings->verdict == EG_VERDICT_UNDETERMINED &&
        eg_findings_reason(view->report->findings) == EG_CHECK_SIGNER_CHAIN)
        return _("This stand lacks your country’s certificate. That is no fault of your passport.");
    return view->report ? _("Nothing was written. Your data is erased when you leave this page.")
                        : _("Hold the passport still");
}

static void show_verdict(EgResultPage *self, const EgLaneView *view)
{
    EgVerdict verdict = view->report->findings->verdict;
    const char *title = _(verdicts[verdict].title);
    if (view->report->stamp.status == EG_STAMP_WRITTEN)
        title = _("Genuine, and stamped");
    else if (view->report->stamp.status == EG_STAMP_FAILED)
        title = _("Genuine, but the stamp could not be written");
    eg_heading_set(self->heading, title, story_of(view));
    eg_add_style(self->banner, verdicts[verdict].style);
    eg_art_set_drawing(self->mark, verdicts[verdict].drawing);
    for (EgTab tab = 0; tab < EG_TAB_COUNT; tab++) {
        GtkWidget *button =
            eg_append(self->tabs, gtk_toggle_button_new_with_label(_(tab_names[tab])));
        gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "u", tab);
        gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "lane.tab");
    }
}

GtkWidget *eg_result_page_new(const EgLaneView *view, const EgTranscript *transcript)
{
    EgResultPage *self = g_object_new(EG_TYPE_RESULT_PAGE, NULL);
    self->transcript = transcript;
    self->tab = EG_TAB_COUNT;
    if (view->report) {
        show_verdict(self, view);
    } else {
        eg_heading_set(self->heading, _("Reading the chip"), story_of(view));
        eg_art_set_drawing(self->mark, "icons/chip");
        eg_name_for_speech(self->bar, _("Reading the chip"));
        gtk_widget_show(GTK_WIDGET(self->bar));
        gtk_widget_hide(self->actions);
    }
    return GTK_WIDGET(self);
}

static GtkWidget *new_content(EgResultPage *self, const EgLaneView *view)
{
    if (self->tab == EG_TAB_DOCUMENT)
        return eg_overview_new(view, eg_stage_shape(GTK_WIDGET(self)));
    if (self->tab == EG_TAB_CHECKS)
        return eg_checks_list_new(view->report->findings,
                                  eg_stage_is_portrait(GTK_WIDGET(self)) ? 1 : 2);
    return GTK_WIDGET(eg_workings_new(self->transcript));
}

void eg_result_page_update(EgResultPage *self, const EgLaneView *view, EgTab tab)
{
    EgTab wanted = view->report ? tab : EG_TAB_WORKINGS;
    if (wanted != self->tab) {
        self->tab = wanted;
        adw_bin_set_child(self->content, new_content(self, view));
    }
    gtk_progress_bar_set_fraction(self->bar, view->state == EG_LANE_READING ? view->fraction : 1);
    if (self->tab == EG_TAB_WORKINGS)
        eg_workings_update(EG_WORKINGS(adw_bin_get_child(self->content)), view);
}

static void eg_result_page_class_init(EgResultPageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    eg_use_template(widget_class, "demo/result_page");
    gtk_widget_class_bind_template_child(widget_class, EgResultPage, banner);
    gtk_widget_class_bind_template_child(widget_class, EgResultPage, mark);
    gtk_widget_class_bind_template_child(widget_class, EgResultPage, heading);
    gtk_widget_class_bind_template_child(widget_class, EgResultPage, bar);
    gtk_widget_class_bind_template_child(widget_class, EgResultPage, content);
    gtk_widget_class_bind_template_child(widget_class, EgResultPage, actions);
    gtk_widget_class_bind_template_child(widget_class, EgResultPage, tabs);
}

static void eg_result_page_init(EgResultPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
