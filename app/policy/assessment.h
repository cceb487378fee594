/* What a policy makes of the findings. The verdict says whether a document is genuine; this says
 * whether its holder may enter. A lane needs both. */
#pragma once

#include "app/policy/policy.h"

/* Holds no pointer. For the history itself, see history.h. */
typedef struct {
    char state[4];          /* the lane's. If empty, only the document's code was looked at */
    bool document_accepted; /* by its code; an exit needs no more */
    bool entry_allowed;
    char detail[EG_DETAIL_SIZE]; /* why, in a sentence without personal data */

    bool national; /* of the lane's State */
    bool visa_required;
    unsigned visa; /* the number of the record that allows this entry, or 0 */

    bool stay_counted;  /* the travel records were read, or are in the saved files */
    unsigned stay_days; /* in the State, within the window that ends today */
    unsigned window_days;
    unsigned limit_days;   /* that holds for this traveller; 0 for none */
    unsigned days_granted; /* by an entry today; 0 for no term */
} EgAssessment;

/* `evidence` is NULL for saved files. */
EgAssessment eg_assess(const EgPolicy *policy, const EgFindings *findings,
                       const EgEvidence *evidence, EgTime at);

/* The "visa approvals" of a new entry, which name the visa that it uses up: "VISA RECORD 2". */
void eg_assessment_mark_visa(unsigned visa, EgLds2Text visa_status);
