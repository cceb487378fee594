/* What the files of `egate trust` share. */
#pragma once

#include "app/cli/command.h"
#include "reader/lds/value.h"
#include "verify/trust.h"

/* The start of an answer in JSON. */
EgValue *eg_trust_answer_new(const EgCall *call);
void eg_trust_answer_print(const EgValue *answer);
const char *eg_source_kind_label(EgSourceKind kind); /* "master list" */

EgExit eg_trust_show_anchors(const EgCall *call, GError **error);
EgExit eg_trust_show_sources(const EgCall *call, GError **error);
EgExit eg_trust_show_status(const EgCall *call, GError **error);
