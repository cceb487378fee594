/* Asks for number, birth date and expiry date, or for the CAN, on an on-screen keyboard beside a
 * picture of where to look. A real keyboard works too. It ends by activating "lane.submit-key" or
 * "lane.leave". */
#pragma once

#include "ui/input/draft.h"

#include <gtk/gtk.h>

#define EG_TYPE_KEY_FORM (eg_key_form_get_type())
G_DECLARE_FINAL_TYPE(EgKeyForm, eg_key_form, EG, KEY_FORM, GtkBox)

/* Borrows the draft. */
GtkWidget *eg_key_form_new(EgDraft *draft);
