#include "app/lane/outcome.h"

#include "app/lane/events.h"

const char *eg_end_name(EgEnd end)
{
    static const char *const names[EG_END_COUNT] = {
        [EG_END_ABANDONED] = "abandoned", [EG_END_INTERRUPTED] = "interrupted",
        [EG_END_RETRIED] = "retried",     [EG_END_REFERRED] = "referred",
        [EG_END_REFUSED] = "refused",     [EG_END_OVERRIDDEN] = "overridden",
        [EG_END_PASSED] = "passed",
    };
    return names[end];
}

void eg_outcome_log(const EgCrossingOutcome *outcome, const char *lane, const char *crossing)
{
    g_autofree char *took =
        g_strdup_printf("%" G_GINT64_FORMAT, outcome->took / G_TIME_SPAN_MILLISECOND);
    const char *verdict = outcome->judged ? eg_verdict_name(outcome->verdict) : NULL;
    const char *check =
        outcome->judged && outcome->check < EG_CHECK_COUNT ? eg_check_name(outcome->check) : NULL;
    const char *stamp =
        outcome->stamp != EG_STAMP_NOT_ASKED ? eg_stamp_status_name(outcome->stamp) : NULL;
    eg_event(lane, LOG_INFO, "crossing",
             EG_FIELDS("EGATE_CROSSING", crossing, "EGATE_OUTCOME", eg_end_name(outcome->end),
                       "EGATE_VERDICT", verdict, "EGATE_CHECK", check, "EGATE_STAMP", stamp,
                       "EGATE_MILLISECONDS", took),
             "Crossing %s: %s%s%s.", crossing, eg_end_name(outcome->end),
             verdict ? ", document " : "", verdict ? verdict : "");
}
