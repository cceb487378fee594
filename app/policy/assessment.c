#include "app/policy/assessment.h"

#include "app/policy/history.h"
#include "reader/lds/country.h"

#include <string.h>

#define VISA_MARK "VISA RECORD "

typedef struct {
    const EgPolicy *policy;
    const EgFindings *findings;
    const EgEvidence *evidence;
    GPtrArray *history;
    EgDate today;
    EgAssessment result;
} Case;

/* Sets the sentence and returns false, so that a refusal takes one statement. */
static G_GNUC_PRINTF(2, 3) bool say(Case *self, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(self->result.detail, sizeof self->result.detail, format, arguments);
    va_end(arguments);
    return false;
}

static bool accepts_code(const char *const *codes, const char *code)
{
    if (!codes || !codes[0])
        return true;
    for (; *codes; codes++)
        if (g_str_has_prefix(code, *codes))
            return true;
    return false;
}

static bool lists(const char *const *states, const char *state)
{
    for (; states && *states; states++)
        if (strcmp(*states, "*") == 0 || eg_state_equal(*states, state))
            return true;
    return false;
}

static bool is_closed(const Case *self, EgApplication application)
{
    return self->evidence && self->evidence->offered[application] &&
           !self->evidence->read[application];
}

/* 0 for no term. */
static void grant_at_most(Case *self, unsigned days)
{
    if (days > 0 && (self->result.days_granted == 0 || days < self->result.days_granted))
        self->result.days_granted = MIN(days, EG_MAX_STAY_DAYS);
}

static unsigned days_from_to(EgDate first, EgDate last)
{
    return (unsigned)MAX((eg_date_start(last) - eg_date_start(first)) / EG_DAY + 1, 0);
}

/* Of a stay that begins on `start`; 0 if the visa sets no term. As in a visible digital seal, all
 * zeros means until it expires, and all FF that the border decides. */
static unsigned longest_stay(const EgVisa *visa, EgDate start)
{
    EgStay stay = visa->stay;
    if (!stay.present || (stay.days & stay.months & stay.years) == UINT8_MAX)
        return 0;
    if (!stay.days && !stay.months && !stay.years)
        return days_from_to(start, visa->valid_until);
    g_autoptr(GDateTime) first = g_date_time_new_from_unix_utc(eg_date_start(start));
    g_autoptr(GDateTime) end =
        g_date_time_add_full(first, stay.years, stay.months, stay.days, 0, 0, 0);
    return end ? (unsigned)(g_date_time_difference(end, first) / G_TIME_SPAN_DAY) : 0;
}

void eg_assessment_mark_visa(unsigned visa, EgLds2Text visa_status)
{
    g_snprintf(visa_status, EG_LDS2_TEXT_SIZE, VISA_MARK "%u", visa);
}

/* An entry that names no visa is set against each one that was valid on its day. */
static bool was_made_on(const EgTravelFinding *finding, const EgVisaFinding *visa)
{
    const EgTravelRecord *entry = &finding->record;
    if (finding->file != EG_RECORDS_ENTRIES || !eg_history_counts(finding, visa->visa.state))
        return false;
    EgLds2Text mark;
    eg_assessment_mark_visa(visa->number, mark);
    if (g_str_has_prefix(entry->visa_status, VISA_MARK))
        return strcmp(entry->visa_status, mark) == 0;
    return eg_date_compare(entry->date, visa->visa.valid_from) >= 0 &&
           eg_date_compare(entry->date, visa->visa.valid_until) <= 0;
}

static bool visa_allows(Case *self, const EgVisaFinding *finding)
{
    const EgVisa *visa = &finding->visa;
    unsigned number = finding->number;
    if (finding->outcome.result != EG_RESULT_PASSED)
        return say(self, "A visa is needed, and visa %u is not proven authentic.", number);
    if (eg_date_compare(self->today, visa->valid_from) < 0)
        return say(self, "A visa is needed, and visa %u is not valid yet.", number);
    if (eg_date_compare(self->today, visa->valid_until) > 0)
        return say(self, "A visa is needed, and visa %u has expired.", number);
    unsigned used = 0;
    for (guint i = 0; i < self->history->len; i++) {
        const EgTravelFinding *entry = self->history->pdata[i];
        if (!was_made_on(entry, finding))
            continue;
        used++;
        EgDate start = entry->record.date;
        unsigned term = longest_stay(visa, start);
        if (term && days_from_to(start, eg_history_stay_end(self->history, i, self->today)) > term)
            return say(self,
                       "A visa is needed, and the stay after entry %u was longer than the %u days "
                       "that visa %u allows.",
                       entry->number, term, number);
    }
    if (visa->entries.value > 0 && !self->result.stay_counted)
        return say(self,
                   "A visa is needed, and the entries made on visa %u cannot be counted without "
                   "the travel records.",
                   number);
    if (visa->entries.value > 0 && used >= visa->entries.value)
        return say(self, "A visa is needed, and visa %u has none of its %u entries left.", number,
                   visa->entries.value);
    return true;
}

/* The oldest visa that will do is used up first. If none will, the newest one says why. */
static bool find_visa(Case *self)
{
    say(self,
        is_closed(self, EG_APPLICATION_VISA)
            ? "A visa for %s is needed, and the chip's visas could not be read."
            : "A visa for %s is needed, and the chip holds none. Look for one on paper.",
        self->result.state);
    for (guint i = 0; i < self->findings->visas->len; i++) {
        const EgVisaFinding *finding = &g_array_index(self->findings->visas, EgVisaFinding, i);
        if (finding->parsed && eg_state_equal(finding->visa.state, self->result.state) &&
            visa_allows(self, finding)) {
            self->result.visa = finding->number;
            grant_at_most(self, longest_stay(&finding->visa, self->today));
            return true;
        }
    }
    return false;
}

/* How long a stay from today can last, while earlier days drop out of the window. */
static unsigned days_left(const Case *self)
{
    EgDate yesterday = eg_date_add_days(self->today, -1);
    unsigned days = 0;
    for (; days < self->result.limit_days; days++) {
        EgDate first = eg_date_add_days(self->today, (int)days + 1 - (int)self->result.window_days);
        if (eg_history_days(self->history, self->result.state, first, yesterday) + days >=
            self->result.limit_days)
            break;
    }
    return days;
}

static bool is_within_limit(Case *self)
{
    self->result.limit_days = self->policy->stay_limit_days;
    if (self->result.limit_days == 0)
        return true;
    if (is_closed(self, EG_APPLICATION_TRAVEL))
        return say(self, "The stay is limited, and the travel records could not be read.");
    unsigned left = days_left(self);
    grant_at_most(self, left);
    return left > 0 || say(self, "The holder has used the %u days that %s allows in any %u.",
                           self->result.limit_days, self->result.state, self->result.window_days);
}

static bool may_enter(Case *self)
{
    const EgPolicy *policy = self->policy;
    const char *nationality = self->findings->mrz.nationality;
    EgAssessment *result = &self->result;
    if (result->state[0] && eg_state_equal(nationality, result->state)) {
        result->national = true;
        say(self, "A national of the State needs no visa and may stay without limit.");
        return true;
    }
    result->visa_required =
        lists(policy->visa_nationalities, nationality) && !lists(policy->visa_exempt, nationality);
    if (!result->state[0] && (result->visa_required || policy->stay_limit_days))
        return say(self, "Visas and stays cannot be judged without the lane's State. Set `state` "
                         "under [stamp].");
    grant_at_most(self, policy->days_granted);
    if (!is_within_limit(self) || (result->visa_required && !find_visa(self)))
        return false;
    g_autofree char *term = result->days_granted
                                ? g_strdup_printf(", for a stay of %u days", result->days_granted)
                                : g_strdup("");
    if (result->visa)
        say(self, "Visa %u allows this entry%s.", result->visa, term);
    else
        say(self, "No visa is needed%s.", term);
    return true;
}

static void count_stay(Case *self)
{
    EgAssessment *result = &self->result;
    result->stay_counted =
        result->state[0] && (self->evidence ? self->evidence->read[EG_APPLICATION_TRAVEL]
                                            : self->history->len + self->findings->visas->len > 0);
    result->stay_days =
        eg_history_days(self->history, result->state,
                        eg_date_add_days(self->today, 1 - (int)result->window_days), self->today);
}

EgAssessment eg_assess(const EgPolicy *policy, const EgFindings *findings,
                       const EgEvidence *evidence, EgTime at)
{
    g_autoptr(GPtrArray) history = eg_history_new(findings);
    Case self = {policy, findings, evidence, history, eg_policy_date(policy, at), {.state = ""}};
    EgAssessment *result = &self.result;
    g_strlcpy(result->state, policy->state, sizeof result->state);
    result->window_days = policy->stay_window_days;
    count_stay(&self);

    /* An entry that has just been stamped is the one in question, and must not stand in its own
     * way when the passport is presented again. */
    if (eg_history_repeat(history, EG_RECORDS_ENTRIES, policy, at))
        g_ptr_array_remove_index(history, history->len - 1);

    result->document_accepted =
        findings->has_mrz && accepts_code(policy->document_codes, findings->mrz.code);
    if (findings->verdict != EG_VERDICT_VALID)
        say(&self, "The document is not proven valid.");
    else if (!result->document_accepted)
        say(&self, "This lane does not take documents of the kind %s.", findings->mrz.code);
    else
        result->entry_allowed = may_enter(&self);
    if (!result->entry_allowed)
        result->days_granted = 0;
    return self.result;
}
