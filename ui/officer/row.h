/* A check, a visa or a stamp with its outcome. It takes the focus, to be spoken. */
#pragma once

#include "ui/look/words.h"

#include <gtk/gtk.h>

#define EG_TYPE_LEDGER_ROW (eg_ledger_row_get_type())
G_DECLARE_FINAL_TYPE(EgLedgerRow, eg_ledger_row, EG, LEDGER_ROW, GtkBox)

typedef struct {
    EgMark mark;
    const char *title;
    const char *facts;  /* in the language on screen; may be NULL, like any text here */
    const char *detail; /* the lane's sentence */
} EgLedgerEntry;

GtkWidget *eg_ledger_row_new(const EgLedgerEntry *entry);
