#include "app/lane/state.h"

#include <glib.h>

static const char *const states[EG_LANE_STATE_COUNT] = {
    [EG_LANE_OUT_OF_SERVICE] = "out_of_service",
    [EG_LANE_WELCOME] = "welcome",
    [EG_LANE_ASKING] = "asking",
    [EG_LANE_WAITING] = "waiting",
    [EG_LANE_READING] = "reading",
    [EG_LANE_BEARER] = "bearer_check",
    [EG_LANE_CONFIRM] = "confirmation",
    [EG_LANE_STAMPING] = "stamping",
    [EG_LANE_PASS] = "pass",
    [EG_LANE_REFERRAL] = "referral",
    [EG_LANE_RETRY] = "retry",
};

static const char *const faults[] = {
    [EG_FAULT_STARTING] = "starting", [EG_FAULT_READER] = "reader",
    [EG_FAULT_STORE] = "store",       [EG_FAULT_CREDENTIAL] = "credential",
    [EG_FAULT_DISK] = "disk",         [EG_FAULT_JOURNAL] = "journal",
    [EG_FAULT_CLOCK] = "clock",       [EG_FAULT_NONE] = "none",
};

static unsigned index_of(const char *name, const char *const *names, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        if (g_str_equal(name, names[i]))
            return i;
    }
    return 0;
}

const char *eg_lane_state_name(EgLaneState state)
{
    return states[state];
}

const char *eg_fault_name(EgFault fault)
{
    return faults[fault];
}

EgLaneState eg_lane_state_from_name(const char *name)
{
    return index_of(name, states, G_N_ELEMENTS(states));
}

EgFault eg_fault_from_name(const char *name)
{
    return index_of(name, faults, G_N_ELEMENTS(faults));
}
