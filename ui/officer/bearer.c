#include "ui/officer/bearer.h"

#include "ui/look/language.h"
#include "ui/look/parts.h"
#include "ui/officer/fields.h"
#include "ui/officer/marks.h"

#define COLUMNS 2

struct _EgBearerCard {
    GtkBox parent;
    GtkWidget *scroller;
    GtkOverlay *face;
    GtkWidget *no_face;
    GtkOverlay *signature;
    GtkWidget *unproven;
    GtkLabel *surname;
    GtkLabel *given_names;
    GtkGrid *facts;
    int cells; /* of `facts`, filled so far */
};

G_DEFINE_FINAL_TYPE(EgBearerCard, eg_bearer_card, GTK_TYPE_BOX)

/* GDK would hand any other format to whichever decoder is installed. */
static GdkTexture *load_png(GBytes *png)
{
    static const char signature[] = "\x89PNG\r\n\x1a\n";
    if (!png || g_bytes_get_size(png) < strlen(signature) ||
        memcmp(g_bytes_get_data(png, NULL), signature, strlen(signature)) != 0)
        return NULL;
    return gdk_texture_new_from_bytes(png, NULL);
}

/* As an overlay, a picture of any size fits the room that the style sheet gives it. */
static bool show_picture(GtkOverlay *room, GBytes *png, const char *name)
{
    g_autoptr(GdkTexture) texture = load_png(png);
    if (!texture)
        return false;
    GtkWidget *picture = gtk_picture_new_for_paintable(GDK_PAINTABLE(texture));
    eg_name_for_speech(picture, name);
    gtk_overlay_add_overlay(room, picture);
    return true;
}

static void add_fact(EgBearerCard *self, const char *caption, const char *value, bool whole_line)
{
    if (!*value)
        return;
    if (whole_line)
        self->cells += (COLUMNS - self->cells % COLUMNS) % COLUMNS;
    int span = whole_line ? COLUMNS : 1;
    GtkWidget *cell = eg_box_new(GTK_ORIENTATION_VERTICAL, "");
    eg_append(cell, eg_label_new(caption, "fact-name"));
    eg_marks_quote(GTK_LABEL(eg_append(cell, eg_label_new("", "fact-value"))), value);
    gtk_grid_attach(self->facts, cell, self->cells % COLUMNS, self->cells / COLUMNS, span, 1);
    self->cells += span;
}

static void show_document(EgBearerCard *self, JsonObject *document)
{
    eg_marks_quote(self->surname, eg_field_text(document, "surname"));
    eg_marks_quote(self->given_names, eg_field_text(document, "given_names"));
    g_autoptr(EgSecretText) number =
        EG_JOIN(" · ", eg_field_text(document, "code"), eg_field_text(document, "number"));
    add_fact(self, _("Date of birth"), eg_field_date(document, "birth_date").text, false);
    add_fact(self, _("Sex"), eg_field_text(document, "sex"), false);
    add_fact(self, _("Nationality"), eg_words_state(eg_field_text(document, "nationality")), false);
    add_fact(self, _("Issuing State"), eg_words_state(eg_field_text(document, "issuer")), false);
    add_fact(self, _("Document"), number, false);
    add_fact(self, _("Date of expiry"), eg_field_date(document, "expiry_date").text, false);
}

/* Those fields of DG11 and DG12 that bear on a crossing. */
static void show_details(EgBearerCard *self, JsonObject *report)
{
    static const struct {
        const char *group;
        const char *key;
        const char *caption;
        bool whole_line;
    } details[] = {
        {"personal_details", "place_of_birth", N_("Place of birth"), false},
        {"document_details", "issuing_authority", N_("Authority"), false},
        {"personal_details", "full_name", N_("Full name"), true},
        {"personal_details", "other_names", N_("Other names"), true},
        {"personal_details", "custody", N_("Custody"), true},
        {"document_details", "endorsements", N_("Endorsements"), true},
        {"document_details", "tax_or_exit_requirements", N_("Tax or exit requirements"), true},
    };
    g_autoptr(EgSecretText) holder = eg_field_holder(report);
    for (size_t i = 0; i < G_N_ELEMENTS(details); i++) {
        g_autoptr(EgSecretText) value =
            eg_field_joined(eg_field_object(report, details[i].group), details[i].key, " · ");
        if (g_ascii_strcasecmp(value, holder) != 0)
            add_fact(self, _(details[i].caption), value, details[i].whole_line);
    }
}

GtkWidget *eg_bearer_card_new(const EgRemoteLane *lane)
{
    EgBearerCard *self = g_object_new(EG_TYPE_BEARER_CARD, NULL);
    eg_marks_keep_scrollbar(self->scroller);
    gtk_widget_set_visible(self->no_face, !show_picture(self->face, lane->face, _("Portrait")));
    gtk_widget_set_visible(GTK_WIDGET(self->signature),
                           show_picture(self->signature, lane->signature, _("Signature")));
    gtk_widget_set_visible(self->unproven, eg_field_verdict(lane->report) != EG_VERDICT_VALID);
    show_document(self, eg_field_object(lane->report, "document"));
    show_details(self, lane->report);
    g_autoptr(EgSecretText) holder = eg_field_holder(lane->report);
    eg_name_for_speech(self->scroller, holder);
    return GTK_WIDGET(self);
}

static void eg_bearer_card_class_init(EgBearerCardClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    g_type_ensure(EG_TYPE_ART);
    eg_use_template(widget_class, "officer/bearer");
    gtk_widget_class_bind_template_child(widget_class, EgBearerCard, scroller);
    gtk_widget_class_bind_template_child(widget_class, EgBearerCard, face);
    gtk_widget_class_bind_template_child(widget_class, EgBearerCard, no_face);
    gtk_widget_class_bind_template_child(widget_class, EgBearerCard, signature);
    gtk_widget_class_bind_template_child(widget_class, EgBearerCard, unproven);
    gtk_widget_class_bind_template_child(widget_class, EgBearerCard, surname);
    gtk_widget_class_bind_template_child(widget_class, EgBearerCard, given_names);
    gtk_widget_class_bind_template_child(widget_class, EgBearerCard, facts);
}

static void eg_bearer_card_init(EgBearerCard *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
