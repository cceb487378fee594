/* The half of a lane that blocks: reader, trust, terminal and journal, on a thread of their own.
 * It takes orders in turn and sends news back. It decides nothing. */
#pragma once

#include "app/control/protocol.h"
#include "app/crossing/trace.h"
#include "app/lane/kit.h"

typedef struct EgDesk EgDesk;

typedef enum {
    EG_ORDER_CHECK,  /* only while no crossing is open */
    EG_ORDER_READ,   /* waits for the chip until it is cancelled; the crossing then stays open */
    EG_ORDER_DECIDE, /* journals a decision, and then stamps if asked */
    EG_ORDER_FORGET, /* ends the open crossing, and wipes it */
} EgOrderKind;

typedef struct {
    EgOrderKind kind;
    char crossing[EG_CROSSING_ID_SIZE];

    EgDocumentKey key;
    const EgCatalogueEntry *specimen; /* in place of the key; stamped at once if it is valid */
    GCancellable *cancel;

    EgRequest answer;
    char who[EG_WHO_SIZE];
    bool stamp;
} EgOrder;

typedef enum {
    EG_NEWS_CHECKED,
    EG_NEWS_PROGRESS,
    EG_NEWS_EXCHANGE, /* in the demo only */
    EG_NEWS_READ,
    EG_NEWS_DECIDED,
    EG_NEWS_FAULT, /* in place of the last two */
} EgNewsKind;

typedef struct {
    EgNewsKind kind;
    char crossing[EG_CROSSING_ID_SIZE];
    EgCondition condition; /* of _CHECKED and _FAULT */

    EgStep step; /* of _PROGRESS and _EXCHANGE */
    double fraction;
    EgTraceLine line;

    /* Of _READ and _DECIDED. The desk leaves the report alone until its next EG_ORDER_DECIDE. */
    EgReport *report;
    GTimeSpan took;      /* the read */
    GBytes *for_officer; /* lines for the control socket, or NULL */
    GBytes *for_matcher;
} EgNews;

/* On the main loop. */
typedef void (*EgNewsFunc)(const EgNews *news, void *data);

EgDesk *eg_desk_new(const EgConfig *config, EgNewsFunc hear, void *data);
/* Waits for the orders given; cancel a read first. */
void eg_desk_free(EgDesk *desk);

void eg_desk_order(EgDesk *desk, const EgOrder *order); /* copies it */
/* Whether a call into a reader, a token or the disk has not come back for far too long. */
bool eg_desk_is_stuck(EgDesk *desk);
