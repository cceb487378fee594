#include "ui/document/holder_card.h"

#include "ui/look/language.h"
#include "ui/look/parts.h"
#include "ui/look/words.h"

struct _EgHolderCard {
    GtkBox parent;
    GtkWidget *pictures;
    GtkLabel *kind;
    GtkLabel *surname;
    GtkLabel *given_names;
    GtkGrid *fields;
};

G_DEFINE_FINAL_TYPE(EgHolderCard, eg_holder_card, GTK_TYPE_BOX)

static void add_field(EgHolderCard *self, int index, const char *title, const char *value)
{
    GtkWidget *field = eg_box_new(GTK_ORIENTATION_VERTICAL, "");
    eg_append(field, eg_label_new(title, "overline"));
    eg_append(field, eg_label_new(*value ? value : "—", "value"));
    gtk_grid_attach(self->fields, field, index % 2, index / 2, 1, 1);
}

static void show_data(EgHolderCard *self, const EgMrz *mrz)
{
    g_autofree char *kind =
        g_strdup_printf("%s · %s", mrz->code[0] == 'P' ? _("Passport") : _("Identity card"),
                        eg_words_state(mrz->issuer));
    gtk_label_set_text(self->kind, kind);
    gtk_label_set_text(self->surname, mrz->surname);
    eg_label_show(self->given_names, mrz->given_names);
    add_field(self, 0, _("Document number"), mrz->number);
    add_field(self, 1, _("Nationality"), eg_words_state(mrz->nationality));
    add_field(self, 2, _("Date of birth"), eg_language_date(mrz->birth_date).text);
    add_field(self, 3, _("Date of expiry"), eg_language_date(mrz->expiry_date).text);
    add_field(self, 4, _("Sex"), (char[]){mrz->sex, '\0'});
}

GtkWidget *eg_holder_card_new(const EgReport *report)
{
    EgHolderCard *self = g_object_new(EG_TYPE_HOLDER_CARD, NULL);
    g_autoptr(GdkTexture) face = eg_texture_new(eg_report_image(report, EG_FILE_DG2));
    g_autoptr(GdkTexture) signature = eg_texture_new(eg_report_image(report, EG_FILE_DG7));
    eg_append(self->pictures,
              face ? eg_photo_new(face, _("Portrait"), "face") : eg_icon_new("person", "face"));
    if (signature)
        eg_append(self->pictures, eg_photo_new(signature, _("Signature"), "signature"));
    if (eg_report_mrz(report))
        show_data(self, eg_report_mrz(report));
    else
        gtk_label_set_text(self->given_names, _("The holder’s data could not be read."));
    return GTK_WIDGET(self);
}

static void eg_holder_card_class_init(EgHolderCardClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    eg_use_template(widget_class, "document/holder_card");
    gtk_widget_class_bind_template_child(widget_class, EgHolderCard, pictures);
    gtk_widget_class_bind_template_child(widget_class, EgHolderCard, kind);
    gtk_widget_class_bind_template_child(widget_class, EgHolderCard, surname);
    gtk_widget_class_bind_template_child(widget_class, EgHolderCard, given_names);
    gtk_widget_class_bind_template_child(widget_class, EgHolderCard, fields);
}

static void eg_holder_card_init(EgHolderCard *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
