/* A titled list that scrolls. Tab enters and leaves it; the arrow keys walk its rows. */
#pragma once

#include "ui/officer/row.h"

#include <gtk/gtk.h>

#define EG_TYPE_LEDGER (eg_ledger_get_type())
G_DECLARE_FINAL_TYPE(EgLedger, eg_ledger, EG, LEDGER, GtkBox)

EgLedger *eg_ledger_new(const char *title);
/* Sums the list up beside its title. */
void eg_ledger_set_mark(EgLedger *self, EgMark mark);
void eg_ledger_add(EgLedger *self, const EgLedgerEntry *entry);
void eg_ledger_add_widget(EgLedger *self, GtkWidget *widget);
void eg_ledger_add_section(EgLedger *self, const char *title);
void eg_ledger_add_remark(EgLedger *self, const char *text);
