#include "app/policy/history.h"

#include "reader/lds/country.h"

#include <string.h>

/* The records of one file that are not in the history yet. */
typedef struct {
    const EgTravelFinding *next;
    unsigned taken;
    unsigned count;
} Queue;

void eg_history_mark(EgRecordFile file, unsigned number, unsigned others, EgLds2Text result)
{
    bool entry = file == EG_RECORDS_ENTRIES;
    int length = g_snprintf(result, EG_LDS2_TEXT_SIZE, "%s %u", entry ? "ENTRY" : "EXIT", number);
    if (others > 0)
        g_snprintf(result + length, EG_LDS2_TEXT_SIZE - (size_t)length, " AFTER %s %u",
                   entry ? "EXIT" : "ENTRY", others);
}

/* A mark counts only on the record whose file and number it names. */
static bool read_mark(const EgTravelFinding *finding, unsigned *others)
{
    const char *last_word = strrchr(finding->record.result, ' ');
    guint64 number = 0;
    if (last_word && strstr(finding->record.result, " AFTER "))
        g_ascii_string_to_unsigned(last_word + 1, 10, 0, EG_MAX_RECORDS, &number, NULL);
    *others = (unsigned)number;
    EgLds2Text expected;
    eg_history_mark(finding->file, finding->number, *others, expected);
    return finding->outcome.result != EG_RESULT_FAILED &&
           strcmp(finding->record.result, expected) == 0;
}

/* As far as the history so far tells. A journey starts at home. */
static bool is_inside(const GPtrArray *history, const char *state, const EgFindings *findings)
{
    if (history->len == 0)
        return eg_state_equal(findings->mrz.nationality, state);
    return eg_history_ends_with(history, EG_RECORDS_ENTRIES, state) != NULL;
}

static bool enters_that_day(const Queue *entries, const EgTravelRecord *exit)
{
    for (unsigned i = 0; entries->taken + i < entries->count; i++) {
        const EgTravelRecord *entry = &entries->next[i].record;
        if (eg_date_compare(entry->date, exit->date) != 0)
            break;
        if (eg_state_equal(entry->state, exit->state))
            return true;
    }
    return false;
}

static bool entry_is_next(const Queue *entries, const Queue *exits, const GPtrArray *history,
                          const EgFindings *findings)
{
    if (entries->taken == entries->count || exits->taken == exits->count)
        return exits->taken == exits->count;
    unsigned others;
    if (read_mark(entries->next, &others))
        return exits->taken >= others;
    if (read_mark(exits->next, &others))
        return entries->taken < others;
    const EgTravelRecord *exit = &exits->next->record;
    int order = eg_date_compare(entries->next->record.date, exit->date);
    if (order != 0)
        return order < 0;
    /* One leaves a State only after entering it. */
    return !is_inside(history, exit->state, findings) && enters_that_day(entries, exit);
}

GPtrArray *eg_history_new(const EgFindings *findings)
{
    GPtrArray *history = g_ptr_array_new();
    if (findings->travel->len == 0)
        return history;
    Queue entries = {.next = &g_array_index(findings->travel, EgTravelFinding, 0)};
    while (entries.count < findings->travel->len &&
           entries.next[entries.count].file == EG_RECORDS_ENTRIES)
        entries.count++;
    Queue exits = {entries.next + entries.count, 0, findings->travel->len - entries.count};
    while (history->len < findings->travel->len) {
        Queue *queue = entry_is_next(&entries, &exits, history, findings) ? &entries : &exits;
        g_ptr_array_add(history, (void *)queue->next++);
        queue->taken++;
    }
    return history;
}

const EgTravelFinding *eg_history_ends_with(const GPtrArray *history, EgRecordFile file,
                                            const char *state)
{
    const EgTravelFinding *last = history->len ? history->pdata[history->len - 1] : NULL;
    return last && last->parsed && last->file == file && eg_state_equal(last->record.state, state)
               ? last
               : NULL;
}

const EgTravelFinding *eg_history_repeat(const GPtrArray *history, EgRecordFile file,
                                         const EgPolicy *policy, EgTime at)
{
    const EgTravelFinding *last = eg_history_ends_with(history, file, policy->state);
    /* Looking ahead as well allows for another lane's clock. */
    EgTime window = (EgTime)policy->repeat_minutes * 60;
    return last && eg_date_compare(last->record.date, eg_policy_date(policy, at - window)) >= 0 &&
                   eg_date_compare(last->record.date, eg_policy_date(policy, at + window)) <= 0
               ? last
               : NULL;
}

bool eg_history_counts(const EgTravelFinding *finding, const char *state)
{
    return finding->outcome.result == EG_RESULT_PASSED &&
           eg_state_equal(finding->record.state, state);
}

EgDate eg_history_stay_end(const GPtrArray *history, guint index, EgDate today)
{
    const EgTravelFinding *start = history->pdata[index];
    if (start->file == EG_RECORDS_EXITS)
        return start->record.date;
    for (guint i = index + 1; i < history->len; i++) {
        const EgTravelFinding *later = history->pdata[i];
        if (later->outcome.result == EG_RESULT_PASSED)
            return later->record.date;
    }
    return today;
}

unsigned eg_history_days(const GPtrArray *history, const char *state, EgDate first, EgDate last)
{
    EgTime uncounted = eg_date_start(first);
    EgTime end = eg_date_start(last) + EG_DAY;
    EgTime total = 0;
    for (guint i = 0; i < history->len; i++) {
        const EgTravelFinding *finding = history->pdata[i];
        if (!eg_history_counts(finding, state))
            continue;
        EgTime from = MAX(uncounted, eg_date_start(finding->record.date));
        EgTime until = MIN(end, eg_date_start(eg_history_stay_end(history, i, last)) + EG_DAY);
        if (from < until) {
            total += until - from;
            uncounted = until;
        }
    }
    return (unsigned)(total / EG_DAY);
}
