/* The states of a lane, as the kiosk and the control socket name them. */
#pragma once

#include <stdbool.h>

typedef enum {
    EG_LANE_OUT_OF_SERVICE,
    EG_LANE_WELCOME, /* nobody is here */
    EG_LANE_ASKING,  /* someone is typing a key, or choosing a specimen */
    EG_LANE_WAITING, /* for the document on the reader */
    EG_LANE_READING,
    EG_LANE_BEARER,  /* gate: an officer or a face matcher is asked; the document stays put */
    EG_LANE_CONFIRM, /* check-in: the passenger looks at their data */
    EG_LANE_STAMPING,
    EG_LANE_PASS,
    EG_LANE_REFERRAL, /* "please see an officer", or the desk; in the demo, any verdict but valid */
    EG_LANE_RETRY,
    EG_LANE_STATE_COUNT,
} EgLaneState;

/* Why a lane is out of service. */
typedef enum {
    EG_FAULT_STARTING, /* its first check has not ended */
    EG_FAULT_READER,
    EG_FAULT_STORE,
    EG_FAULT_CREDENTIAL,
    EG_FAULT_DISK,
    EG_FAULT_JOURNAL,
    EG_FAULT_CLOCK,
    EG_FAULT_NONE,
} EgFault;

/* What the traveller can mend. None of these tells anything of a check. */
typedef enum {
    EG_RETRY_BAD_SCAN,  /* the scanned text is no MRZ: scan again, or type */
    EG_RETRY_WRONG_KEY, /* it does not open this chip: the same */
    EG_RETRY_NO_CHIP,   /* lay the document on the reader; the lane goes on by itself */
    EG_RETRY_CHIP_GONE, /* lay it back and hold it still; the same, except for a specimen */
} EgRetry;

const char *eg_lane_state_name(EgLaneState state); /* "out_of_service" */
const char *eg_fault_name(EgFault fault);          /* "reader" */
/* An unknown name gives the enum's zero. */
EgLaneState eg_lane_state_from_name(const char *name);
EgFault eg_fault_from_name(const char *name);
