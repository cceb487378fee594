/* The specimens that have a name: genuine documents of each kind, and forgeries. */
#pragma once

#include "app/specimen/specimen.h"

typedef struct {
    const char *name;
    const char *title; /* for the tray; in English and marked for translation, like its story */
    const char *story;
    const char *verdict; /* as in the report */
    const char *check;   /* the check that stops it, or NULL */
    bool in_tray;        /* shown by the demo */
    const EgRecipe *recipe;
    void (*alter)(EgSpecimen *specimen); /* what befell it after it was issued, or NULL */
} EgCatalogueEntry;

/* Ends with an entry that has no name. The first is `visitor`. */
const EgCatalogueEntry *eg_catalogue(void);
/* Fails with EG_ERROR_USAGE. */
const EgCatalogueEntry *eg_catalogue_find(const char *name, GError **error);

/* Issued in this world, and with its mishap. */
EgSpecimen *eg_catalogue_specimen(const EgCatalogueEntry *entry, EgWorld *world);
/* Writes chip/, mrz.txt, trust/, terminal/ and egate.conf into a new or empty folder. */
bool eg_catalogue_make(const EgCatalogueEntry *entry, const char *folder, EgTime at,
                       GError **error);

/* The JPEG of a holder's printed portrait, for a picture of the data page. */
GBytes *eg_catalogue_portrait(const EgCatalogueEntry *entry);
