#include "reader/lds/country.h"

#include <glib.h>
#include <string.h>

typedef struct {
    char code[4];
    char country[3];
    const char *name;
} State;

static const State states[] = {
#include "reader/lds/states.inc"
};

/* Codes that documents use in place of those in the table (Q04). */
static const struct {
    const char *written;
    const char *code;
} synonyms[] = {{"D", "DEU"}, {"XXK", "RKS"}, {"XKX", "RKS"}};

/* Further countries under which a State's certificates are issued. */
static const State other_countries[] = {
    {"HKG", "CN", NULL}, {"MAC", "CN", NULL}, {"RKS", "XK", NULL},
    {"UNO", "ZZ", NULL}, {"UNA", "ZZ", NULL},
};

static bool same_code(const char *a, const char *b)
{
    size_t length = strcspn(a, "< ");
    return length > 0 && length == strcspn(b, "< ") && g_ascii_strncasecmp(a, b, length) == 0 &&
           !a[length + strspn(a + length, "< ")] && !b[length + strspn(b + length, "< ")];
}

static const char *usual_code(const char *state)
{
    for (size_t i = 0; i < G_N_ELEMENTS(synonyms); i++)
        if (same_code(state, synonyms[i].written))
            return synonyms[i].code;
    return state;
}

static const State *by_code(const char *state)
{
    const char *code = usual_code(state);
    for (size_t i = 0; i < G_N_ELEMENTS(states); i++)
        if (same_code(code, states[i].code))
            return &states[i];
    return NULL;
}

static const State *by_country(const char *country)
{
    for (size_t i = 0; i < G_N_ELEMENTS(states); i++)
        if (same_code(country, states[i].country))
            return &states[i];
    for (size_t i = 0; i < G_N_ELEMENTS(other_countries); i++)
        if (same_code(country, other_countries[i].country))
            return by_code(other_countries[i].code);
    return NULL;
}

const char *eg_state_country(const char *state)
{
    const State *found = by_code(state);
    return found && found->country[0] ? found->country : NULL;
}

const char *eg_country_state(const char *country)
{
    if (same_code(country, "DE"))
        return "D";
    const State *found = by_country(country);
    return found ? found->code : NULL;
}

bool eg_state_has_country(const char *state, const char *country)
{
    for (size_t i = 0; i < G_N_ELEMENTS(other_countries); i++)
        if (eg_state_equal(state, other_countries[i].code) &&
            same_code(country, other_countries[i].country))
            return true;
    const State *found = by_code(state);
    return found && same_code(country, found->country);
}

bool eg_state_equal(const char *a, const char *b)
{
    return same_code(usual_code(a), usual_code(b));
}

const char *eg_state_name(const char *state)
{
    const State *found = by_code(state);
    return found ? found->name : NULL;
}

const char *eg_country_name(const char *country)
{
    const State *found = by_country(country);
    return found ? found->name : NULL;
}
