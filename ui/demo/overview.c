#include "ui/demo/overview.h"

#include "ui/document/checks.h"
#include "ui/document/holder_card.h"
#include "ui/document/stamp_page.h"
#include "ui/look/art.h"
#include "ui/look/language.h"
#include "ui/look/parts.h"
#include "ui/look/split.h"

#define MOST_REASONS 2

static void add_face(GtkWidget *faces, GdkTexture *face, const char *caption)
{
    GtkWidget *box = eg_append(faces, eg_box_new(GTK_ORIENTATION_VERTICAL, ""));
    eg_append(box, eg_photo_new(face, caption, "face"));
    eg_add_style(eg_append(box, gtk_label_new(caption)), "overline");
}

/* A specimen's two faces, if the one in its chip is not the one that was signed. */
static GtkWidget *new_comparison(const EgLaneView *view)
{
    if (!view->specimen || view->report->findings->matched & EG_FILE_BIT(EG_FILE_DG2))
        return NULL;
    g_autoptr(GBytes) jpeg = eg_catalogue_portrait(view->specimen);
    g_autoptr(GdkTexture) printed = gdk_texture_new_from_bytes(jpeg, NULL);
    g_autoptr(GdkTexture) stored = eg_texture_new(eg_report_image(view->report, EG_FILE_DG2));
    if (!printed || !stored)
        return NULL;
    GtkWidget *faces = eg_box_new(GTK_ORIENTATION_HORIZONTAL, "comparison");
    g_object_set(faces, "halign", GTK_ALIGN_CENTER, "valign", GTK_ALIGN_CENTER, NULL);
    add_face(faces, printed, _("As it was issued"));
    add_face(faces, stored, _("In the chip now"));
    return faces;
}

static GtkWidget *new_reasons(const EgLaneView *view)
{
    const EgFindings *findings = view->report->findings;
    GtkWidget *card = eg_box_new(GTK_ORIENTATION_VERTICAL, "reasons card");
    eg_append(card, eg_label_new(_("Why a gate would call an officer"), "overline"));
    EgCheckId first = eg_findings_reason(findings);
    if (first == EG_CHECK_COUNT)
        eg_append(card, eg_label_new(eg_report_reason(view->report), "reason"));
    else
        eg_append(card, eg_check_row_new(findings, first));
    int shown = 1;
    for (EgCheckId id = 0; id < EG_CHECK_COUNT; id++)
        if (id != first && findings->checks[id].result == EG_RESULT_FAILED &&
            shown++ < MOST_REASONS)
            eg_append(card, eg_check_row_new(findings, id));
    GtkWidget *picture = new_comparison(view);
    gtk_widget_set_vexpand(eg_append(card, picture ? picture : eg_art_new("art/officer")), TRUE);
    return card;
}

GtkWidget *eg_overview_new(const EgLaneView *view, EgShape shape)
{
    bool one_row = shape == EG_SHAPE_PORTRAIT;
    const EgReport *report = view->report;
    GtkWidget *split = g_object_new(EG_TYPE_SPLIT, "share", 0.5, "portrait-share", 0.5, NULL);
    GtkWidget *column = eg_box_new(GTK_ORIENTATION_VERTICAL, "column");
    gtk_widget_set_vexpand(eg_append(column, eg_holder_card_new(report)), TRUE);
    eg_append(column, eg_checks_summary_new(report->findings, one_row ? 3 : 2));
    gtk_widget_set_parent(column, split);
    bool has_records = report->findings->travel->len + report->findings->visas->len > 0;
    GtkWidget *side = has_records || view->state == EG_LANE_PASS
                          ? eg_stamp_page_new(report, one_row ? 5 : 3, one_row ? 1 : 2)
                          : new_reasons(view);
    gtk_widget_set_parent(side, split);
    return split;
}
