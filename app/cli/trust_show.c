/* `egate trust list` and `status`. */
#include "app/cli/trust.h"

#include "reader/lds/country.h"

#include <stdio.h>
#include <string.h>

#define DATE(time) (eg_date_text(eg_time_date(time)).text)

/* The store alone: the paths of the configuration are not part of it. */
static EgTrust *open_store(const EgCall *call, GError **error)
{
    const char *state = call->arguments[0];
    if (state && strlen(state) != 2 && !eg_state_country(state))
        return eg_fail_null(error, EG_ERROR_USAGE,
                            "\"%s\" is not the code of a State. Give two letters as in a "
                            "certificate (NL), or three as in an MRZ (NLD).",
                            state);
    return eg_trust_open(call->config->store, NULL, error);
}

static bool is_wanted(const EgCall *call, const char *state)
{
    const char *wanted = call->arguments[0];
    return !wanted || g_ascii_strcasecmp(wanted, state) == 0 ||
           g_strcmp0(eg_state_country(wanted), state) == 0;
}

static const char *name_of(const char *state)
{
    const char *name = eg_country_name(state);
    return name ? name : "";
}

static void print_nothing(const EgCall *call)
{
    if (call->arguments[0])
        printf("The trust store %s has nothing of %s.\n", call->config->store, call->arguments[0]);
    else
        printf("The trust store %s is empty, so no document can be valid.\n"
               "Import a root and its master list with \"egate trust import\".\n",
               call->config->store);
}

static EgExit finish_list(const EgCall *call, const EgValue *answer, const EgValue *list)
{
    if (call->json)
        eg_trust_answer_print(answer);
    else if (list->items->len == 0)
        print_nothing(call);
    return EG_EXIT_OK;
}

static void add_time(EgValue *record, const char *key, EgTime time)
{
    if (time != 0)
        eg_value_add_text(record, key, eg_time_text(time).text);
}

static void print_anchor(const EgAnchorEntry *anchor, EgTime at)
{
    const char *remark = "";
    if (anchor->not_after < at)
        remark = " (expired)";
    else if (anchor->not_after <= at + EG_EXPIRY_WARNING_DAYS * EG_DAY)
        remark = " (expires soon)";
    printf("  %s\n    %s to %s%s, from %s\n    SHA-256 %s\n", anchor->subject,
           DATE(anchor->not_before), DATE(anchor->not_after), remark, anchor->sources,
           anchor->fingerprint);
    if (anchor->crl_urls[0])
        printf("    CRL at %s\n", anchor->crl_urls);
}

EgExit eg_trust_show_anchors(const EgCall *call, GError **error)
{
    g_autoptr(EgTrust) trust = open_store(call, error);
    g_autoptr(GArray) anchors = trust ? eg_trust_anchors(trust, error) : NULL;
    if (!anchors)
        return EG_EXIT_USAGE;
    g_autoptr(EgValue) answer = eg_trust_answer_new(call);
    EgValue *list = eg_value_list(answer, "anchors");
    for (unsigned i = 0; i < anchors->len; i++) {
        const EgAnchorEntry *anchor = &g_array_index(anchors, EgAnchorEntry, i);
        if (!is_wanted(call, anchor->state))
            continue;
        EgValue *item = eg_value_add(list, NULL, EG_VALUE_RECORD);
        eg_value_add_text(item, "state", anchor->state);
        eg_value_add_text(item, "subject", anchor->subject);
        eg_value_add_text(item, "fingerprint", anchor->fingerprint);
        add_time(item, "not_before", anchor->not_before);
        add_time(item, "not_after", anchor->not_after);
        eg_value_add_text(item, "sources", anchor->sources);
        EgValue *urls = eg_value_list(item, "crl_urls");
        g_auto(GStrv) each = g_strsplit(anchor->crl_urls, " ", -1);
        for (char **url = each; *url; url++)
            eg_value_add_text(urls, NULL, *url);
        if (call->json)
            continue;
        if (i == 0 || !g_str_equal(anchor[-1].state, anchor->state))
            printf("%s %s\n", anchor->state, name_of(anchor->state));
        print_anchor(anchor, call->at);
    }
    return finish_list(call, answer, list);
}

EgExit eg_trust_show_sources(const EgCall *call, GError **error)
{
    g_autoptr(EgTrust) trust = open_store(call, error);
    g_autoptr(GArray) sources = trust ? eg_trust_sources(trust, error) : NULL;
    if (!sources)
        return EG_EXIT_USAGE;
    g_autoptr(EgValue) answer = eg_trust_answer_new(call);
    EgValue *list = eg_value_list(answer, "sources");
    for (unsigned i = 0; i < sources->len; i++) {
        const EgSourceEntry *source = &g_array_index(sources, EgSourceEntry, i);
        if (!is_wanted(call, source->state))
            continue;
        EgValue *item = eg_value_add(list, NULL, EG_VALUE_RECORD);
        eg_value_add_text(item, "kind", eg_source_kind_name(source->kind));
        eg_value_add_optional(item, "state", source->state);
        eg_value_add_text(item, "name", source->name);
        eg_value_add_text(item, "fingerprint", source->fingerprint);
        add_time(item, "issued", source->issued);
        add_time(item, "imported", source->imported);
        eg_value_add_number(item, "count", source->count);
        if (call->json)
            continue;
        if (list->items->len == 1)
            printf(
                "State  Kind            Issued      Imported     Count  Fingerprint       File\n");
        printf("%-5s  %-14s  %-10s  %-10s  %6u  %.16s  %s\n", source->state,
               eg_source_kind_label(source->kind), source->issued ? DATE(source->issued) : "",
               DATE(source->imported), source->count, source->fingerprint, source->name);
    }
    return finish_list(call, answer, list);
}

static int64_t days_since(EgTime time, EgTime at)
{
    return (at - time) / EG_DAY;
}

static void add_state(EgValue *list, const EgStateStatus *state, EgTime at)
{
    EgValue *item = eg_value_add(list, NULL, EG_VALUE_RECORD);
    eg_value_add_text(item, "state", state->state);
    eg_value_add_number(item, "anchors", state->anchors);
    eg_value_add_number(item, "expired", state->expired);
    eg_value_add_number(item, "expiring", state->expiring);
    add_time(item, "next_expiry", state->next_expiry);
    eg_value_add_number(item, "signers", state->signers);
    eg_value_add_text(item, "crl", eg_crl_state_name(state->crl));
    add_time(item, "crl_issued", state->crl_issued);
    add_time(item, "crl_due", state->crl_due);
    if (state->crl != EG_CRL_NONE)
        eg_value_add_number(item, "crl_age_days", days_since(state->crl_issued, at));
}

static void print_state(const EgStateStatus *state, EgTime at)
{
    g_autofree char *name = g_utf8_substring(name_of(state->state), 0,
                                             MIN(g_utf8_strlen(name_of(state->state), -1), 22));
    printf("%-2s %s%*s  %7u  %7u  %7u  %s", state->state, name, 22 - (int)g_utf8_strlen(name, -1),
           "", state->anchors, state->expired, state->signers, eg_crl_state_name(state->crl));
    if (state->crl != EG_CRL_NONE)
        printf(", age %" G_GINT64_FORMAT " d, due %s", days_since(state->crl_issued, at),
               DATE(state->crl_due));
    if (state->expiring > 0)
        printf("; an anchor expires on %s", DATE(state->next_expiry));
    printf("\n");
}

static void print_totals(const EgCall *call, const EgTrustStatus *status)
{
    printf("\n%s, last import on %s\n", call->config->store, DATE(status->updated));
    printf("Anchors: %u. Signers: %u. Newest master list: %s.\n", status->anchors, status->signers,
           status->newest_list ? DATE(status->newest_list) : "none");
    printf("States with a current CRL: %u; with a stale one: %u; with none: %u.\n",
           status->current_crls, status->stale_crls, status->missing_crls);
    if (status->anchors == 0)
        printf("With no anchor, no document can be valid. Import a root and its master list.\n");
    else if (status->stale_crls + status->missing_crls > 0)
        printf("A gate refers the documents of a State with no current CRL. Import their CRLs.\n");
}

EgExit eg_trust_show_status(const EgCall *call, GError **error)
{
    g_autoptr(EgTrust) trust = open_store(call, error);
    g_auto(EgTrustStatus) status = {0};
    if (!trust || !eg_trust_status(trust, call->at, &status, error))
        return EG_EXIT_USAGE;
    g_autoptr(EgValue) answer = eg_trust_answer_new(call);
    eg_value_add_number(answer, "anchors", status.anchors);
    eg_value_add_number(answer, "signers", status.signers);
    eg_value_add_number(answer, "current_crls", status.current_crls);
    eg_value_add_number(answer, "stale_crls", status.stale_crls);
    eg_value_add_number(answer, "missing_crls", status.missing_crls);
    add_time(answer, "newest_list", status.newest_list);
    add_time(answer, "updated", status.updated);
    EgValue *list = eg_value_list(answer, "states");
    for (unsigned i = 0; i < status.states->len; i++) {
        const EgStateStatus *state = &g_array_index(status.states, EgStateStatus, i);
        if (!is_wanted(call, state->state))
            continue;
        add_state(list, state, call->at);
        if (!call->json && list->items->len == 1)
            printf("%-25s  Anchors  Expired  Signers  CRL\n", "State");
        if (!call->json)
            print_state(state, call->at);
    }
    if (!call->json && !call->arguments[0] && list->items->len > 0)
        print_totals(call, &status);
    return finish_list(call, answer, list);
}
