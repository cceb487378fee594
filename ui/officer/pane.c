#include "ui/officer/pane.h"

#include "ui/look/language.h"
#include "ui/look/parts.h"
#include "ui/officer/dossier.h"
#include "ui/officer/fields.h"
#include "ui/officer/marks.h"
#include "ui/officer/situation.h"

#include <adwaita.h>

struct _EgLanePane {
    GtkBox parent;
    GtkWidget *banner;
    EgArt *icon;
    GtkLabel *name;
    GtkLabel *headline;
    GtkLabel *advice;
    GtkLabel *reason;
    GtkLabel *clock;
    GtkWidget *alert;
    GtkLabel *alert_title;
    GtkLabel *alert_text;
    AdwBin *dossier;
    GtkWidget *scene;
    EgArt *drawing;
    GtkLabel *detail;
    EgDecisionBar *decision;

    JsonObject *report; /* that the dossier was made from; held so that no other gets its address */
    const EgClient *client;
    bool awaited;
};

G_DEFINE_FINAL_TYPE(EgLanePane, eg_lane_pane, GTK_TYPE_BOX)

EgDecisionBar *eg_lane_pane_decision(EgLanePane *self)
{
    return self->decision;
}

static void show_situation(EgLanePane *self, const EgRemoteLane *lane)
{
    EgSituation situation = eg_situation_of(lane);
    g_autofree char *name = EG_JOIN(" · ", lane->name, situation.mark.text);
    eg_marks_apply(self->banner, self->icon, situation.mark);
    eg_marks_quote(self->name, name);
    gtk_label_set_text(self->headline, situation.headline);
    eg_label_show(self->advice, situation.advice);
    eg_marks_quote(self->reason, lane->report ? situation.detail : NULL);
    eg_marks_quote(self->detail, lane->report ? NULL : situation.detail);
    eg_art_set_drawing(self->drawing, situation.drawing);

    g_autoptr(EgSecretText) holder = eg_field_holder(lane->report);
    g_autofree char *title = EG_JOIN(": ", lane->name, situation.headline);
    g_autoptr(EgSecretText) more = EG_JOIN(" ", situation.advice, situation.detail, holder);
    eg_name_for_speech(self->banner, title);
    eg_describe_for_speech(self->banner, more);
}

static void show_alert(EgLanePane *self, const EgRemoteLane *lane)
{
    g_autofree char *warnings = g_strjoinv(" ", (char **)lane->warnings);
    bool not_taken = lane->connected && *lane->problem;
    const char *title = not_taken ? _("The decision was not taken") : _("Needs attention soon");
    const char *text = not_taken ? lane->problem : lane->report ? "" : warnings;
    gtk_label_set_text(self->alert_title, title);
    eg_marks_quote(self->alert_text, text);
    gtk_widget_set_visible(self->alert, *text != '\0');
    eg_name_for_speech(self->alert, title);
    eg_describe_for_speech(self->alert, text);
}

static void show_dossier(EgLanePane *self, const EgRemoteLane *lane, bool portrait)
{
    gtk_widget_set_visible(GTK_WIDGET(self->dossier), lane->report != NULL);
    gtk_widget_set_visible(self->scene, !lane->report);
    if (lane->report == self->report)
        return;
    g_clear_pointer(&self->report, json_object_unref);
    self->report = lane->report ? json_object_ref(lane->report) : NULL;
    adw_bin_set_child(self->dossier, lane->report ? eg_dossier_new(lane, portrait) : NULL);
}

void eg_lane_pane_show(EgLanePane *self, EgClient *client, const char *clock, bool portrait)
{
    const EgRemoteLane *lane = eg_client_lane(client);
    bool is_news = client != self->client || lane->report != self->report ||
                   lane->awaits_decision != self->awaited;
    self->client = client;
    self->awaited = lane->awaits_decision;
    /* No button keeps the focus from one traveller to the next. Coming anew to the banner, it also
     * makes a screen reader speak. */
    if (is_news)
        gtk_root_set_focus(gtk_widget_get_root(GTK_WIDGET(self)), NULL);
    show_situation(self, lane);
    show_alert(self, lane);
    show_dossier(self, lane, portrait);
    eg_label_show(self->clock, clock);
    eg_decision_bar_show(self->decision, client);
    if (is_news)
        gtk_widget_grab_focus(self->banner);
}

static void dispose(GObject *object)
{
    g_clear_pointer(&EG_LANE_PANE(object)->report, json_object_unref);
    G_OBJECT_CLASS(eg_lane_pane_parent_class)->dispose(object);
}

static void eg_lane_pane_class_init(EgLanePaneClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    g_type_ensure(EG_TYPE_ART);
    g_type_ensure(EG_TYPE_DECISION_BAR);
    eg_use_template(widget_class, "officer/pane");
    gtk_widget_class_bind_template_child(widget_class, EgLanePane, banner);
    gtk_widget_class_bind_template_child(widget_class, EgLanePane, icon);
    gtk_widget_class_bind_template_child(widget_class, EgLanePane, name);
    gtk_widget_class_bind_template_child(widget_class, EgLanePane, headline);
    gtk_widget_class_bind_template_child(widget_class, EgLanePane, advice);
    gtk_widget_class_bind_template_child(widget_class, EgLanePane, reason);
    gtk_widget_class_bind_template_child(widget_class, EgLanePane, clock);
    gtk_widget_class_bind_template_child(widget_class, EgLanePane, alert);
    gtk_widget_class_bind_template_child(widget_class, EgLanePane, alert_title);
    gtk_widget_class_bind_template_child(widget_class, EgLanePane, alert_text);
    gtk_widget_class_bind_template_child(widget_class, EgLanePane, dossier);
    gtk_widget_class_bind_template_child(widget_class, EgLanePane, scene);
    gtk_widget_class_bind_template_child(widget_class, EgLanePane, drawing);
    gtk_widget_class_bind_template_child(widget_class, EgLanePane, detail);
    gtk_widget_class_bind_template_child(widget_class, EgLanePane, decision);
}

static void eg_lane_pane_init(EgLanePane *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
