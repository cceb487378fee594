/* What a report says of the traveller's journeys: the rules, the stay, the visas and the stamps. */
#pragma once

#include "ui/officer/ledger.h"

#include <json-glib/json-glib.h>

EgLedger *eg_travel_list(JsonObject *report, bool is_override);
