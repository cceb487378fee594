#include "ui/input/key_form.h"

#include "ui/look/art.h"
#include "ui/look/button.h"
#include "ui/look/heading.h"
#include "ui/look/language.h"
#include "ui/look/parts.h"

struct _EgKeyForm {
    GtkBox parent;
    EgDraft *draft;
    GtkLabel *position;
    EgHeading *heading;
    GtkWidget *field;
    GtkLabel *typed;
    GtkLabel *rest;
    GtkWidget *complaint;
    GtkLabel *complaint_text;
    EgArt *picture;
    GtkWidget *keys;
    GtkWidget *other_key;
};

G_DEFINE_FINAL_TYPE(EgKeyForm, eg_key_form, GTK_TYPE_BOX)

/* A row of keys is a string, in which '<' erases. */
static const char *const letter_rows[] = {"1234567890", "QWERTYUIOP", "ASDFGHJKL", "ZXCVBNM<",
                                          NULL};
static const char *const digit_rows[] = {"123", "456", "789", "0<", NULL};

static const struct {
    const char *title;
    const char *hint;
    const char *complaint;
    const char *picture;
    const char *pattern; /* each '_' takes a character */
} fields[EG_FIELD_COUNT] = {
    [EG_FIELD_NUMBER] = {N_("Passport number"), N_("It is at the top of the photo page."),
                         N_("Type the number first."), "art/find-number", "_________"},
    [EG_FIELD_BIRTH] = {N_("Date of birth"), N_("Day, month, year"),
                        N_("Check the day, month and year."), "art/find-birth", "__.__.____"},
    [EG_FIELD_EXPIRY] = {N_("Date of expiry"), N_("Day, month, year"),
                         N_("Check the day, month and year."), "art/find-expiry", "__.__.____"},
    [EG_FIELD_CAN] = {N_("Card access number"), N_("The six digits on the front of the card."),
                      N_("Type all six digits."), "art/find-can", "______"},
};

static void show_text(EgKeyForm *self)
{
    const char *text = self->draft->text[self->draft->field];
    const char *pattern = fields[self->draft->field].pattern;
    char shown[sizeof self->draft->text[0] + 2] = "";
    for (size_t length = 0; *text || *pattern == '.'; length++) {
        shown[length] = *(*pattern == '.' ? pattern : text++);
        if (*pattern)
            pattern++;
    }
    gtk_label_set_text(self->typed, shown);
    gtk_label_set_text(self->rest, pattern);
    eg_describe_for_speech(self->field, shown);
    eg_wipe(shown, sizeof shown);
    gtk_label_set_text(self->complaint_text, "");
    gtk_widget_set_opacity(self->complaint, 0); /* it keeps its room, so that no key moves */
}

static GtkWidget *new_key(char character)
{
    char text[] = {character, '\0'};
    GtkWidget *key = character == '<' ? eg_button_new("", "erase", "form.erase")
                                      : gtk_button_new_with_label(text);
    if (character == '<') {
        eg_name_for_speech(key, _("Erase"));
        eg_add_style(key, "erase");
    } else {
        gtk_actionable_set_action_target(GTK_ACTIONABLE(key), "y", character);
        gtk_actionable_set_action_name(GTK_ACTIONABLE(key), "form.type");
    }
    gtk_widget_set_focus_on_click(key, FALSE);
    gtk_widget_set_hexpand(key, character == '0');
    return key;
}

static void show_keys(EgKeyForm *self)
{
    bool letters = self->draft->field == EG_FIELD_NUMBER;
    eg_remove_children(self->keys);
    for (const char *const *row = letters ? letter_rows : digit_rows; *row; row++) {
        GtkWidget *box = eg_box_new(GTK_ORIENTATION_HORIZONTAL, letters ? "letters" : "digits");
        gtk_widget_set_halign(box, letters ? GTK_ALIGN_CENTER : GTK_ALIGN_FILL);
        for (const char *character = *row; *character; character++)
            eg_append(box, new_key(*character));
        eg_append(self->keys, box);
    }
    eg_keep_left_to_right(self->keys);
}

static void show_field(EgKeyForm *self, EgField field)
{
    self->draft->field = field;
    g_autofree char *position = g_strdup_printf(_("Step %d of 3"), (int)field + 1);
    eg_label_show(self->position, field == EG_FIELD_CAN ? NULL : position);
    eg_heading_set(self->heading, _(fields[field].title), _(fields[field].hint));
    eg_name_for_speech(self->field, _(fields[field].title));
    eg_art_set_drawing(self->picture, fields[field].picture);
    g_object_set(self->other_key, "text",
                 field == EG_FIELD_CAN ? _("I have a passport") : _("I have an ID card"), NULL);
    show_keys(self);
    show_text(self);
    if (gtk_widget_get_root(GTK_WIDGET(self)))
        gtk_widget_grab_focus(self->field);
}

static void go_back(EgKeyForm *self)
{
    EgField field = self->draft->field;
    if (field == EG_FIELD_NUMBER || field == EG_FIELD_CAN)
        gtk_widget_activate_action(GTK_WIDGET(self), "lane.leave", NULL);
    else
        show_field(self, field - 1);
}

static void go_on(EgKeyForm *self)
{
    EgField field = self->draft->field;
    if (!eg_draft_is_filled(self->draft)) {
        gtk_label_set_text(self->complaint_text, _(fields[field].complaint));
        eg_describe_for_speech(self->field, _(fields[field].complaint));
        gtk_widget_set_opacity(self->complaint, 1);
    } else if (field == EG_FIELD_EXPIRY || field == EG_FIELD_CAN) {
        gtk_widget_activate_action(GTK_WIDGET(self), "lane.submit-key", NULL);
    } else {
        show_field(self, field + 1);
    }
}

static void on_action(GtkWidget *widget, const char *action, GVariant *character)
{
    EgKeyForm *self = EG_KEY_FORM(widget);
    if (g_str_equal(action, "form.back")) {
        go_back(self);
    } else if (g_str_equal(action, "form.next")) {
        go_on(self);
    } else if (g_str_equal(action, "form.other-key")) {
        show_field(self, self->draft->field == EG_FIELD_CAN ? EG_FIELD_NUMBER : EG_FIELD_CAN);
    } else {
        if (character)
            eg_draft_type(self->draft, (char)g_variant_get_byte(character));
        else
            eg_draft_erase(self->draft);
        show_text(self);
    }
}

static gboolean on_key(EgKeyForm *self, guint key)
{
    gunichar character = gdk_keyval_to_unicode(key);
    if (character > 127 || !g_ascii_isalnum(character))
        return GDK_EVENT_PROPAGATE;
    eg_draft_type(self->draft, (char)character);
    show_text(self);
    return GDK_EVENT_STOP;
}

GtkWidget *eg_key_form_new(EgDraft *draft)
{
    EgKeyForm *self = g_object_new(EG_TYPE_KEY_FORM, NULL);
    self->draft = draft;
    show_field(self, draft->field);
    return GTK_WIDGET(self);
}

static void eg_key_form_class_init(EgKeyFormClass *class)
{
    static const char *const actions[] = {"form.back", "form.next", "form.other-key", "form.erase"};
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    eg_use_template(widget_class, "input/key_form");
    gtk_widget_class_bind_template_child(widget_class, EgKeyForm, position);
    gtk_widget_class_bind_template_child(widget_class, EgKeyForm, heading);
    gtk_widget_class_bind_template_child(widget_class, EgKeyForm, field);
    gtk_widget_class_bind_template_child(widget_class, EgKeyForm, typed);
    gtk_widget_class_bind_template_child(widget_class, EgKeyForm, rest);
    gtk_widget_class_bind_template_child(widget_class, EgKeyForm, complaint);
    gtk_widget_class_bind_template_child(widget_class, EgKeyForm, complaint_text);
    gtk_widget_class_bind_template_child(widget_class, EgKeyForm, picture);
    gtk_widget_class_bind_template_child(widget_class, EgKeyForm, keys);
    gtk_widget_class_bind_template_child(widget_class, EgKeyForm, other_key);
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++)
        gtk_widget_class_install_action(widget_class, actions[i], NULL, on_action);
    gtk_widget_class_install_action(widget_class, "form.type", "y", on_action);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_BackSpace, 0, "form.erase", NULL);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Return, 0, "form.next", NULL);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_KP_Enter, 0, "form.next", NULL);
}

static void eg_key_form_init(EgKeyForm *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    eg_keep_left_to_right(self->field);
    GtkEventController *keys = gtk_event_controller_key_new();
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), self);
    gtk_widget_add_controller(GTK_WIDGET(self), keys);
}
