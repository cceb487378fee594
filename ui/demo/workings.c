#include "ui/demo/workings.h"

#include "ui/document/checks.h"
#include "ui/look/art.h"
#include "ui/look/language.h"
#include "ui/look/parts.h"
#include "ui/look/words.h"

struct _EgWorkings {
    AdwBin parent;
    const EgTranscript *transcript;
    GtkWidget *steps;
    GtkWidget *chain;
    GtkLabel *count;
    GtkScrolledWindow *scroller;
    GtkTextView *text;
    struct {
        GtkWidget *row;
        EgArt *mark;
        GtkWidget *title;
        GtkLabel *count;
    } step[EG_STEP_COUNT];
    bool judged;
};

G_DEFINE_FINAL_TYPE(EgWorkings, eg_workings, ADW_TYPE_BIN)

static const struct {
    const char *title;
    const char *story;
} steps[EG_STEP_COUNT] = {
    [EG_STEP_OPEN] = {N_("Open the chip"), N_("The printed page is its key.")},
    [EG_STEP_AUTHORISE] = {N_("Show our rights"), N_("Only a border post may see stamps.")},
    [EG_STEP_READ] = {N_("Read the data"), N_("Name, face and the State’s signature.")},
    [EG_STEP_PROVE] = {N_("Challenge the chip"), N_("A copy lacks the secret key.")},
    [EG_STEP_RECORDS] = {N_("Read visas and stamps"), N_("Each is signed by its own State.")},
    [EG_STEP_VERIFY] = {N_("Check it all"), N_("Follow the chain of trust.")},
    [EG_STEP_WRITE] = {N_("Stamp"), N_("Sign the entry, write it, read it back.")},
};

typedef enum {
    LINK_STATE,
    LINK_SIGNER,
    LINK_LIST,
    LINK_DATA,
    LINK_CHIP,
    LINK_COUNT,
} Link;

static const struct {
    const char *title;
    const char *icon;
    const char *term; /* of Doc 9303 */
    EgCheckSet checks;
} links[LINK_COUNT] = {
    [LINK_STATE] = {N_("Issuing State"), "state", "CSCA", EG_CHECK_BIT(EG_CHECK_SIGNER_CHAIN)},
    [LINK_SIGNER] = {N_("Signer"), "seal", "DSC",
                     EG_CHECK_BIT(EG_CHECK_SIGNER_VALIDITY) | EG_CHECK_BIT(EG_CHECK_ISSUER_MATCH) |
                         EG_CHECK_BIT(EG_CHECK_SIGNER_REVOCATION)},
    [LINK_LIST] = {N_("Signed list"), "list", "EF.SOD", EG_CHECK_BIT(EG_CHECK_SOD_SIGNATURE)},
    [LINK_DATA] = {N_("Name and face"), "person", "DG1, DG2",
                   EG_CHECK_BIT(EG_CHECK_DG_HASHES) | EG_CHECK_BIT(EG_CHECK_FILES_COMPLETE)},
    [LINK_CHIP] = {N_("Chip"), "chip", "CA, AA", EG_CHECK_BIT(EG_CHECK_CHIP_GENUINE)},
};

static EgResult worst_of(const EgFindings *findings, EgCheckSet checks)
{
    EgResult worst = EG_RESULT_PASSED;
    for (EgCheckId id = 0; id < EG_CHECK_COUNT; id++)
        if (checks & EG_CHECK_BIT(id))
            worst = MIN(worst, findings->checks[id].result);
    return worst;
}

static GtkWidget *new_centred(const char *text, const char *style)
{
    GtkWidget *label = eg_label_new(text, style);
    g_object_set(label, "xalign", 0.5, "justify", GTK_JUSTIFY_CENTER, "max-width-chars", 1, "lines",
                 2, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
    return label;
}

/* `findings` is NULL while nothing has been checked. */
static GtkWidget *new_link(Link link, const EgFindings *findings)
{
    GtkWidget *box = eg_box_new(GTK_ORIENTATION_VERTICAL, "chain-link");
    GtkWidget *badge = eg_append(box, gtk_overlay_new());
    gtk_widget_set_hexpand(box, TRUE);
    gtk_widget_set_halign(badge, GTK_ALIGN_CENTER);
    gtk_overlay_set_child(GTK_OVERLAY(badge), eg_icon_new(links[link].icon, "emblem"));
    GtkWidget *title = eg_append(box, new_centred(_(links[link].title), "title"));
    g_object_set(title, "wrap-mode", PANGO_WRAP_WORD, "ellipsize", PANGO_ELLIPSIZE_NONE, NULL);
    const char *name = "";
    if (findings) {
        EgResult result = worst_of(findings, links[link].checks);
        GtkWidget *mark = eg_result_mark_new(result);
        g_object_set(mark, "halign", GTK_ALIGN_END, "valign", GTK_ALIGN_END, NULL);
        gtk_overlay_add_overlay(GTK_OVERLAY(badge), mark);
        eg_add_style(box, eg_result_name(result));
        eg_describe_for_speech(title, eg_words_result(result).text);
        if (link == LINK_STATE || link == LINK_SIGNER)
            name = link == LINK_STATE ? findings->chain.csca.name : findings->chain.signer.name;
    }
    eg_append(box, new_centred(*name ? name : links[link].term, "term"));
    return box;
}

static void show_chain(EgWorkings *self, const EgFindings *findings)
{
    eg_remove_children(self->chain);
    for (Link link = 0; link < LINK_COUNT; link++) {
        if (link > 0)
            gtk_widget_set_valign(eg_append(self->chain, eg_icon_new("next", "icon")),
                                  GTK_ALIGN_START);
        eg_append(self->chain, new_link(link, findings));
    }
}

static EgResult result_of(const EgWorkings *self, EgStep step, const EgReport *report)
{
    bool tried = self->transcript->commands[step] > 0;
    bool done = report->evidence.complete;
    switch (step) {
    case EG_STEP_PROVE:
        return report->findings->checks[EG_CHECK_CHIP_GENUINE].result;
    case EG_STEP_VERIFY:
        if (report->findings->verdict == EG_VERDICT_INVALID)
            return EG_RESULT_FAILED;
        tried = true;
        done = report->findings->verdict == EG_VERDICT_VALID;
        break;
    case EG_STEP_OPEN:
        done = report->evidence.access != EG_ACCESS_UNOPENED;
        break;
    case EG_STEP_AUTHORISE:
        done = report->evidence.terminal_authenticated;
        break;
    case EG_STEP_WRITE:
        done = report->stamp.status >= EG_STAMP_ALREADY_PRESENT;
        break;
    case EG_STEP_READ:
    case EG_STEP_RECORDS:
        break;
    }
    if (!tried)
        return EG_RESULT_NOT_APPLICABLE;
    return done ? EG_RESULT_PASSED : EG_RESULT_UNDETERMINED;
}

static void show_step(EgWorkings *self, EgStep step, const EgLaneView *view)
{
    unsigned commands = self->transcript->commands[step];
    const char *icon = step == view->step || commands ? "exchange" : "clock";
    const char *style = step == view->step ? "current" : commands ? "visited" : "pending";
    if (view->report) {
        EgResult result = result_of(self, step, view->report);
        icon = eg_words_result(result).icon;
        style = eg_result_name(result);
        eg_describe_for_speech(self->step[step].title, eg_words_result(result).text);
    }
    g_autofree char *drawing = g_strconcat("icons/", icon, NULL);
    g_autofree char *count = g_strdup_printf("%u", commands);
    gtk_label_set_text(self->step[step].count, commands ? count : "");
    if (gtk_widget_has_css_class(self->step[step].row, style))
        return;
    eg_art_set_drawing(self->step[step].mark, drawing);
    gtk_widget_set_css_classes(GTK_WIDGET(self->step[step].mark),
                               (const char *[]){"mark", style, NULL});
    gtk_widget_set_css_classes(self->step[step].row, (const char *[]){style, NULL});
}

/* Scrolling to a mark has the last lines measured, but glides, and never arrives while more come.
 */
static void follow_the_end(EgWorkings *self, GtkTextBuffer *text)
{
    GtkAdjustment *scrolling = gtk_scrolled_window_get_vadjustment(self->scroller);
    gtk_adjustment_set_value(scrolling, gtk_adjustment_get_upper(scrolling));
    gtk_text_view_scroll_mark_onscreen(self->text, gtk_text_buffer_get_insert(text));
}

void eg_workings_update(EgWorkings *self, const EgLaneView *view)
{
    unsigned commands = 0;
    for (EgStep step = 0; step < EG_STEP_COUNT; step++) {
        show_step(self, step, view);
        commands += self->transcript->commands[step];
    }
    g_autofree char *count = g_strdup_printf(_("Commands: %u"), commands);
    gtk_label_set_text(self->count, count);
    GtkTextBuffer *text = self->transcript->text;
    if (text)
        gtk_text_view_set_buffer(self->text, text);
    if (text && !view->report)
        follow_the_end(self, text);
    if (view->report && !self->judged)
        show_chain(self, view->report->findings);
    self->judged = view->report != NULL;
}

EgWorkings *eg_workings_new(const EgTranscript *transcript)
{
    EgWorkings *self = g_object_new(EG_TYPE_WORKINGS, NULL);
    self->transcript = transcript;
    for (EgStep step = 0; step < EG_STEP_COUNT; step++) {
        GtkWidget *row = eg_append(self->steps, eg_box_new(GTK_ORIENTATION_HORIZONTAL, ""));
        self->step[step].row = row;
        self->step[step].mark = EG_ART(eg_append(row, eg_icon_new("clock", "")));
        GtkWidget *words = eg_append(row, eg_box_new(GTK_ORIENTATION_VERTICAL, ""));
        g_object_set(words, "hexpand", TRUE, "valign", GTK_ALIGN_CENTER, NULL);
        self->step[step].title = eg_append(words, eg_label_new(_(steps[step].title), "title"));
        eg_append(words, eg_label_new(_(steps[step].story), "story"));
        self->step[step].count = GTK_LABEL(eg_append(row, gtk_label_new("")));
        eg_add_style(self->step[step].count, "overline");
    }
    show_chain(self, NULL);
    eg_keep_left_to_right(self->text);
    eg_name_for_speech(self->scroller, _("What the reader and the chip say"));
    return self;
}

static void eg_workings_class_init(EgWorkingsClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    eg_use_template(widget_class, "demo/workings");
    gtk_widget_class_bind_template_child(widget_class, EgWorkings, steps);
    gtk_widget_class_bind_template_child(widget_class, EgWorkings, chain);
    gtk_widget_class_bind_template_child(widget_class, EgWorkings, count);
    gtk_widget_class_bind_template_child(widget_class, EgWorkings, scroller);
    gtk_widget_class_bind_template_child(widget_class, EgWorkings, text);
}

static void eg_workings_init(EgWorkings *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
