/* What an operator decides: how strict the checks are, what is read, what a stamp says and who may
 * enter. Plain values, so a policy can be copied. */
#pragma once

#include "app/terminal/terminal.h"
#include "verify/verify.h"

typedef struct {
    EgRules rules;
    EgFileSet optional_groups; /* read if listed, and if the terminal has the right */

    /* What the lane writes (Doc 9303 Part 10, table 86). */
    EgLds2Text state;      /* as in an MRZ. Empty: that of the signer's certificate */
    EgLds2Text authority;  /* empty: the name of the certificate's issuer */
    EgLds2Text location;   /* empty: the certificate's own name */
    EgLds2Text inspector;  /* the same */
    EgLds2Text mode;       /* "A", "S", "L" or empty */
    EgLds2Text conditions; /* on entries of visitors; may be empty */
    unsigned days_granted; /* to a visitor, or fewer if visa or limit say so; 0 writes none */
    char time_zone[64];    /* "Europe/Berlin", for the stamp's date. Empty: the system's */
    EgScheme token_scheme; /* EG_SCHEME_ECDSA_DER or _PLAIN */
    EgHash token_hash;     /* EG_HASH_NONE: that of the size of the key's curve */
    /* For so long after midnight, the last stamp of the day before still counts as a repeat. */
    unsigned repeat_minutes;

    /* Who may enter. The lists are borrowed, and NULL-terminated or NULL. */
    const char *const *document_codes;     /* "P" stands for all that start so; NULL for any */
    const char *const *visa_nationalities; /* who needs a visa; "*" is every foreigner */
    const char *const *visa_exempt;        /* who needs none even so */
    unsigned stay_window_days;
    unsigned stay_limit_days; /* within the window; 0 for no limit */
} EgPolicy;

#define EG_MAX_STAY_DAYS 3660U

/* Reads every group but DG3 and DG4, takes any document, asks for no visa, and counts the days of
 * the last 180 without a limit. */
EgPolicy eg_policy_default(void);

/* Fails with EG_ERROR_USAGE, naming the value that is wrong and the cure. */
bool eg_policy_check(const EgPolicy *policy, GError **error);

/* Fills the empty ones of State, authority, location and inspector from a signer's certificate. */
void eg_policy_take_signer(EgPolicy *policy, const X509 *certificate);
/* Fills an empty State from the terminal's signers, so that assessments know it. `terminal` may be
 * NULL. */
void eg_policy_take_terminal(EgPolicy *policy, EgTerminal *terminal, EgTime at);

/* The date at the lane. */
EgDate eg_policy_date(const EgPolicy *policy, EgTime at);
