/* The report's terms in the language on screen, each with a mark that needs no colour. */
#pragma once

#include "verify/verify.h"

typedef struct {
    const char *text;
    const char *icon; /* a file of assets/icons/ */
    const char *tone; /* a CSS class: "good", "bad", "doubt" or "calm" */
} EgMark;

const char *eg_words_check(EgCheckId id);
EgMark eg_words_result(EgResult result);
EgMark eg_words_verdict(EgVerdict verdict);
/* A State's name from its code in the MRZ, or else the code itself. */
const char *eg_words_state(const char *code);
