#include "ui/document/checks.h"

#include "ui/look/language.h"
#include "ui/look/parts.h"
#include "ui/look/words.h"

GtkWidget *eg_result_mark_new(EgResult result)
{
    GtkWidget *mark = eg_icon_new(eg_words_result(result).icon, "mark");
    eg_add_style(mark, eg_result_name(result));
    return mark;
}

static GtkWidget *new_grid(const char *style)
{
    GtkWidget *grid = g_object_new(GTK_TYPE_GRID, "column-homogeneous", TRUE, NULL);
    eg_add_style(grid, style);
    return grid;
}

GtkWidget *eg_checks_summary_new(const EgFindings *findings, int columns)
{
    GtkWidget *grid = new_grid("check-summary card");
    int rows = (EG_CHECK_COUNT + columns - 1) / columns;
    for (int id = 0; id < EG_CHECK_COUNT; id++) {
        EgResult result = findings->checks[id].result;
        GtkWidget *row = eg_box_new(GTK_ORIENTATION_HORIZONTAL, eg_result_name(result));
        eg_append(row, eg_result_mark_new(result));
        GtkWidget *title = eg_append(row, eg_label_new(eg_words_check((EgCheckId)id), ""));
        g_object_set(title, "hexpand", TRUE, "wrap-mode", PANGO_WRAP_WORD, "natural-wrap-mode",
                     GTK_NATURAL_WRAP_NONE, NULL);
        eg_describe_for_speech(title, eg_words_result(result).text);
        gtk_widget_set_vexpand(row, TRUE);
        gtk_grid_attach(GTK_GRID(grid), row, id / rows, id % rows, 1, 1);
    }
    return grid;
}

GtkWidget *eg_check_row_new(const EgFindings *findings, EgCheckId id)
{
    const EgCheck *check = &findings->checks[id];
    GtkWidget *row = eg_box_new(GTK_ORIENTATION_HORIZONTAL, "check-row");
    eg_add_style(row, eg_result_name(check->result));
    gtk_widget_set_valign(eg_append(row, eg_result_mark_new(check->result)), GTK_ALIGN_START);
    GtkWidget *words = eg_append(row, eg_box_new(GTK_ORIENTATION_VERTICAL, ""));
    gtk_widget_set_hexpand(words, TRUE);
    g_autofree char *title =
        g_strdup_printf("%s · %s", eg_words_check(id), eg_words_result(check->result).text);
    eg_append(words, eg_label_new(title, "title"));
    eg_append(words, eg_label_new(check->detail, "reason"));
    return row;
}

GtkWidget *eg_checks_list_new(const EgFindings *findings, int columns)
{
    static const EgResult order[] = {EG_RESULT_FAILED, EG_RESULT_UNDETERMINED, EG_RESULT_ABORTED,
                                     EG_RESULT_PASSED, EG_RESULT_NOT_APPLICABLE};
    GtkWidget *grid = new_grid("check-list");
    int place = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(order); i++) {
        for (EgCheckId id = 0; id < EG_CHECK_COUNT; id++) {
            if (findings->checks[id].result != order[i])
                continue;
            GtkWidget *row = eg_check_row_new(findings, id);
            gtk_widget_set_vexpand(row, TRUE);
            gtk_grid_attach(GTK_GRID(grid), row, place % columns, place / columns, 1, 1);
            place++;
        }
    }
    GtkWidget *scroller = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", grid, "hscrollbar-policy",
                                       GTK_POLICY_NEVER, "overlay-scrolling", FALSE, NULL);
    eg_add_style(scroller, "card");
    eg_name_for_speech(scroller, _("Checks"));
    return scroller;
}
