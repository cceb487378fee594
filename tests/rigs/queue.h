/* The travellers of the soak: specimens of one world, and a store whose CRL keeps changing. */
#pragma once

#include "app/specimen/catalogue.h"
#include "verify/verify.h"

typedef struct {
    const EgCatalogueEntry *entry;
    EgSpecimen *specimen;
    char *folder;
    char *chip;
    EgMrz mrz;
    EgVerdict verdict; /* the right one, with the store as it is now */
    size_t apdus;      /* of the last crossing that nothing disturbed */
} EgTestTraveller;

typedef struct {
    EgWorld *world;
    const char *folder;
    const char *config; /* of a lane with this store and terminal */
    const char *store;
    const char *terminal;
    GPtrArray *others;        /* of EgTestTraveller: most of the catalogue, never to be stamped */
    EgTestTraveller *visitor; /* whose passport takes stamps */
    unsigned passports;
    unsigned updates;
} EgTestQueue;

/* Starts as `g_auto(EgTestQueue) queue = eg_test_queue()`. */
EgTestQueue eg_test_queue(void);
void eg_test_queue_clear(EgTestQueue *queue);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgTestQueue, eg_test_queue_clear)

/* Gives the visitor a new passport. */
void eg_test_queue_renew(EgTestQueue *queue);
/* Imports Utopia's next CRL. Every other one revokes the signer of the first of the others. */
void eg_test_queue_update_store(EgTestQueue *queue);

/* The entry and exit records in the chip's folder, counted without egate's reader. */
unsigned eg_test_traveller_stamps(const EgTestTraveller *traveller);
