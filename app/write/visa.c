/* A visa record (Doc 9303 Part 10, table 90). Its State and number say which visa it is. */
#include "app/write/job.h"

#include "reader/lds/country.h"

#include <string.h>

/* A longer number is cut, as in a visa's MRZ. */
#define PASSPORT_NUMBER_LENGTH 9

void eg_write_name_holder(EgVisa *visa, const EgMrz *holder)
{
    const char *gap = holder->given_names[0] ? " " : "";
    g_strlcpy(visa->passport_number, holder->number, PASSPORT_NUMBER_LENGTH + 1);
    g_strlcpy(visa->surname, holder->surname, sizeof visa->surname);
    g_strlcpy(visa->given_names, holder->given_names, sizeof visa->given_names);
    g_snprintf(visa->full_name, sizeof visa->full_name, "%s%s%s", holder->surname, gap,
               holder->given_names);
    g_snprintf(visa->mrz, sizeof visa->mrz, "%s%s%s%s", holder->surname, gap, gap,
               holder->given_names);
    g_strdelimit(visa->mrz, " ", '<');
    g_snprintf(visa->sex, sizeof visa->sex, "%c", holder->sex == 'X' ? '\0' : holder->sex);
    g_strlcpy(visa->nationality, holder->nationality, sizeof visa->nationality);
    visa->birth_date = holder->birth_date;
}

static void complete(EgVisa *visa, const EgPolicy *policy)
{
    if (!visa->state[0])
        g_strlcpy(visa->state, policy->state, sizeof visa->state);
    if (!visa->place_of_issue[0])
        g_strlcpy(visa->place_of_issue, policy->location, sizeof visa->place_of_issue);
}

static GBytes *build(const EgWriteJob *job, const EgVisa *terms, GError **error)
{
    EgVisa visa = *terms;
    eg_write_name_holder(&visa, &job->report->findings->mrz);
    complete(&visa, &job->policy);
    GBytes *record = eg_visa_build(&visa, &job->sealing, error);
    eg_wipe(&visa, sizeof visa);
    return record;
}

/* Concludes the job if the chip has a visa of this number. */
static bool is_on_chip(EgWriteJob *job, const EgVisa *visa)
{
    const GArray *visas = job->report->findings->visas;
    for (guint i = 0; i < visas->len; i++) {
        const EgVisaFinding *found = &g_array_index(visas, EgVisaFinding, i);
        if (!eg_state_equal(found->visa.state, visa->state) ||
            strcmp(found->visa.document_number, visa->document_number) != 0)
            continue;
        if (eg_span_equal(found->visa.seal.signed_object, visa->seal.signed_object))
            return eg_write_conclude(job, EG_STAMP_ALREADY_PRESENT, found->number,
                                     "The chip holds this visa, so it was not written again.");
        return eg_write_conclude(job, EG_STAMP_WITHHELD, 0,
                                 "Visa %u on the chip has this number and other terms. A record "
                                 "cannot be changed; give a new visa a new number.",
                                 found->number);
    }
    return false;
}

bool eg_write_check_terms(const EgVisa *terms, EgDate today, GError **error)
{
    EgVisa trial = *terms;
    eg_write_name_holder(&trial, &(EgMrz){.surname = "X", .nationality = "XXX", .sex = 'X'});
    complete(&trial, &(EgPolicy){.state = "XXX", .location = "X"});
    if (!eg_visa_check(&trial, error))
        return false;
    return (eg_date_compare(terms->valid_from, terms->valid_until) <= 0 &&
            eg_date_compare(today, terms->valid_until) <= 0) ||
           eg_fail(error, EG_ERROR_USAGE,
                   "The visa ends before it begins, or has ended already. Check its dates.");
}

static bool check_terms(const EgWriteJob *job, const EgVisa *terms, GError **error)
{
    uint32_t file = terms->biometrics_file.value - EG_BIOMETRICS_ID(1);
    if (terms->biometrics_file.present &&
        (file >= EG_MAX_BIOMETRICS || !job->report->document->biometrics[file]))
        return eg_fail(error, EG_ERROR_USAGE,
                       "The visa refers to a biometric file that was not found on the chip. Write "
                       "that first, with `egate biometric write`.");
    return eg_write_check_terms(terms, eg_policy_date(&job->policy, job->setup->at), error);
}

static bool issue(EgWriteJob *job, const void *data, GError **error)
{
    if (!check_terms(job, data, error) || !eg_write_open_signer(job, error) ||
        !eg_write_place_signer(job, error))
        return false;
    job->content = build(job, data, error);
    EgVisa visa;
    if (!job->content || !eg_visa_parse(eg_span(job->content), &visa, error))
        return false;
    bool concluded = is_on_chip(job, &visa);
    eg_wipe(&visa, sizeof visa);
    return concluded || eg_write_append(job, error);
}

void eg_write_visa(EgCrossing *crossing, const char *id, const EgVisa *terms)
{
    eg_write_run(crossing, id, EG_STAMP_VISA, issue, terms);
}
