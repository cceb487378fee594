#include "ui/document/stamp_page.h"

#include "ui/look/language.h"
#include "ui/look/parts.h"
#include "ui/look/words.h"

#define INKS 3U

struct _EgStampPage {
    GtkBox parent;
    GtkLabel *earlier;
    GtkWidget *visas;
    GtkGrid *stamps;
    GtkWidget *blank;
    GtkLabel *blank_text;
};

G_DEFINE_FINAL_TYPE(EgStampPage, eg_stamp_page, GTK_TYPE_BOX)

/* A chip's text may be of any length, and must not stretch the page. */
static GtkWidget *new_line(const char *text, const char *style)
{
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "ellipsize", PANGO_ELLIPSIZE_END,
                                    "max-width-chars", 16, NULL);
    eg_add_style(label, style);
    return label;
}

static GtkWidget *new_tag(EgResult result, const char *text)
{
    GtkWidget *tag = eg_box_new(GTK_ORIENTATION_HORIZONTAL, "tag");
    eg_add_style(tag, eg_result_name(result));
    eg_append(tag, eg_icon_new(eg_words_result(result).icon, "icon"));
    eg_append(tag, gtk_label_new(text));
    gtk_widget_set_halign(tag, GTK_ALIGN_CENTER);
    gtk_widget_set_valign(tag, GTK_ALIGN_START);
    return tag;
}

static const char *authenticity(EgResult result)
{
    if (result == EG_RESULT_PASSED)
        return _("Authentic");
    return result == EG_RESULT_FAILED ? _("Not authentic") : _("Not proved");
}

static GtkWidget *new_visa(const EgVisaFinding *finding)
{
    const EgVisa *visa = &finding->visa;
    GtkWidget *sticker = eg_box_new(GTK_ORIENTATION_HORIZONTAL, "visa");
    eg_append(sticker, eg_icon_new("seal", "emblem"));
    GtkWidget *words = eg_append(sticker, eg_box_new(GTK_ORIENTATION_VERTICAL, ""));
    gtk_widget_set_hexpand(words, TRUE);
    GtkWidget *title = eg_append(words, eg_box_new(GTK_ORIENTATION_HORIZONTAL, "title"));
    eg_append(title, gtk_label_new(_("Visa")));
    eg_append(title, new_line(eg_words_state(visa->state), "state"));
    /* Translators: the first and last day of a visa. */
    g_autofree char *period =
        g_strdup_printf(_("%1$s to %2$s"), eg_language_date(visa->valid_from).text,
                        eg_language_date(visa->valid_until).text);
    if (finding->parsed)
        eg_append(words, eg_label_new(period, "period"));
    gtk_widget_set_halign(eg_append(words, new_line(visa->document_number, "code")),
                          GTK_ALIGN_START);
    eg_append(sticker, new_tag(finding->outcome.result, authenticity(finding->outcome.result)));
    return sticker;
}

/* The latest, unless another is at fault. */
static void show_visa(EgStampPage *self, const GArray *visas)
{
    const EgVisaFinding *chosen = NULL;
    for (unsigned i = 0; i < visas->len; i++) {
        const EgVisaFinding *visa = &g_array_index(visas, EgVisaFinding, i);
        if (!chosen || visa->outcome.result <= chosen->outcome.result)
            chosen = visa;
    }
    gtk_widget_set_visible(self->visas, chosen != NULL);
    if (chosen)
        eg_append(self->visas, new_visa(chosen));
}

static bool is_new(const EgTravelFinding *finding, const EgStamp *stamp)
{
    EgStampKind kind = finding->file == EG_RECORDS_ENTRIES ? EG_STAMP_ENTRY : EG_STAMP_EXIT;
    return stamp->status == EG_STAMP_WRITTEN && stamp->kind == kind &&
           stamp->number == finding->number;
}

static GtkWidget *new_stamp(const EgTravelFinding *finding, unsigned place, unsigned ink,
                            bool fresh)
{
    const EgTravelRecord *record = &finding->record;
    bool entry = finding->file == EG_RECORDS_ENTRIES;
    g_autofree char *style =
        g_strdup_printf("stamp %s place-%u ink-%u", entry ? "entry" : "exit", place, ink % INKS);
    GtkWidget *stamp = eg_box_new(GTK_ORIENTATION_VERTICAL, style);
    GtkWidget *print = eg_append(stamp, eg_box_new(GTK_ORIENTATION_VERTICAL, "print"));
    eg_append(print, new_line(eg_words_state(record->state), "state"));
    GtkWidget *way = eg_append(print, eg_box_new(GTK_ORIENTATION_HORIZONTAL, "way"));
    gtk_widget_set_halign(way, GTK_ALIGN_CENTER);
    if (g_str_equal(record->mode, "A"))
        eg_append(way, eg_icon_new("plane", "icon"));
    eg_append(way, gtk_label_new(entry ? _("Entry") : _("Exit")));
    eg_add_style(eg_append(print, gtk_label_new(eg_language_date(record->date).text)), "date");
    eg_append(print, new_line(record->location, "code"));

    EgResult result = finding->outcome.result;
    if (result != EG_RESULT_PASSED) {
        eg_add_style(stamp, "suspect");
        eg_append(stamp, new_tag(result, authenticity(result)));
    } else if (fresh) {
        eg_add_style(stamp, "fresh");
        eg_append(stamp, new_tag(result, _("New stamp")));
    }
    gtk_widget_set_valign(stamp, GTK_ALIGN_CENTER);
    gtk_widget_set_halign(stamp, GTK_ALIGN_CENTER);
    return stamp;
}

static int by_date(const void *first, const void *second, void *stamp)
{
    const EgTravelFinding *a = *(const EgTravelFinding *const *)first;
    const EgTravelFinding *b = *(const EgTravelFinding *const *)second;
    int newer = is_new(a, stamp) - is_new(b, stamp);
    return newer ? newer : eg_date_compare(a->record.date, b->record.date);
}

/* The latest that fit on the page, but an authentic one gives way before one that is not. */
static GPtrArray *choose_stamps(const EgReport *report, unsigned most)
{
    GArray *travel = report->findings->travel;
    GPtrArray *chosen = g_ptr_array_new();
    for (unsigned i = 0; i < travel->len; i++)
        g_ptr_array_add(chosen, &g_array_index(travel, EgTravelFinding, i));
    g_ptr_array_sort_with_data(chosen, by_date, (void *)&report->stamp);
    for (unsigned i = 0; chosen->len > most && i + 1 < chosen->len;) {
        const EgTravelFinding *finding = chosen->pdata[i];
        if (finding->outcome.result == EG_RESULT_PASSED)
            g_ptr_array_remove_index(chosen, i);
        else
            i++;
    }
    if (chosen->len > most)
        g_ptr_array_remove_range(chosen, 0, chosen->len - most);
    return chosen;
}

static const char *why_blank(const EgEvidence *evidence)
{
    if (!evidence->offered[EG_APPLICATION_TRAVEL])
        return _(
            "This chip has no room for stamps. Almost no passport has yet, and it is no fault.");
    return evidence->read[EG_APPLICATION_TRAVEL]
               ? _("There are no stamps yet.")
               : _("This reader is not allowed to see the stamps.");
}

GtkWidget *eg_stamp_page_new(const EgReport *report, unsigned columns, unsigned rows)
{
    EgStampPage *self = g_object_new(EG_TYPE_STAMP_PAGE, NULL);
    show_visa(self, report->findings->visas);
    g_autoptr(GPtrArray) stamps = choose_stamps(report, columns * rows);
    const EgTravelFinding *const *findings = (const EgTravelFinding *const *)stamps->pdata;
    for (unsigned i = 0, ink = 0; i < stamps->len; i++) {
        ink += i > 0 && !g_str_equal(findings[i]->record.state, findings[i - 1]->record.state);
        gtk_grid_attach(self->stamps,
                        new_stamp(findings[i], i, ink, is_new(findings[i], &report->stamp)),
                        (int)(i % columns), (int)(i / columns), 1, 1);
    }
    unsigned unshown = report->findings->travel->len - stamps->len;
    g_autofree char *earlier = g_strdup_printf(_("Earlier stamps: %u"), unshown);
    eg_label_show(self->earlier, unshown ? earlier : NULL);
    gtk_label_set_text(self->blank_text, why_blank(&report->evidence));
    gtk_widget_set_visible(self->blank, stamps->len == 0);
    gtk_widget_set_visible(GTK_WIDGET(self->stamps), stamps->len > 0);
    return GTK_WIDGET(self);
}

static void eg_stamp_page_class_init(EgStampPageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    eg_use_template(widget_class, "document/stamp_page");
    gtk_widget_class_bind_template_child(widget_class, EgStampPage, earlier);
    gtk_widget_class_bind_template_child(widget_class, EgStampPage, visas);
    gtk_widget_class_bind_template_child(widget_class, EgStampPage, stamps);
    gtk_widget_class_bind_template_child(widget_class, EgStampPage, blank);
    gtk_widget_class_bind_template_child(widget_class, EgStampPage, blank_text);
}

static void eg_stamp_page_init(EgStampPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
