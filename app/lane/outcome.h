/* How a crossing ended, for the log and the metrics. */
#pragma once

#include "app/report/report.h"

typedef enum {
    EG_END_ABANDONED,   /* the traveller cancelled or left */
    EG_END_INTERRUPTED, /* the lane went out of service, or was stopped */
    EG_END_RETRIED,     /* a wrong key, or the document was moved */
    EG_END_REFERRED,    /* and no officer decided at the console */
    EG_END_REFUSED,
    EG_END_OVERRIDDEN, /* admitted by an officer, with no stamp */
    EG_END_PASSED,
    EG_END_COUNT,
} EgEnd;

/* Nothing in it is personal. */
typedef struct {
    EgEnd end;
    GTimeSpan took; /* from the chip's arrival */
    bool judged;    /* the rest counts only then */
    GTimeSpan read_took;
    EgVerdict verdict;
    EgCheckId check; /* that explains the verdict; EG_CHECK_COUNT for none */
    EgStampStatus stamp;
} EgCrossingOutcome;

const char *eg_end_name(EgEnd end); /* "passed" */
void eg_outcome_log(const EgCrossingOutcome *outcome, const char *lane, const char *crossing);
