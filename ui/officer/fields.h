/* Reads a report's JSON for the screen. It came over a socket and quotes a chip, so a member that
 * is missing or of another type is empty, and an outcome that is not understood is never a pass.
 * Every `object` may be NULL. */
#pragma once

#include "verify/verify.h"

#include <json-glib/json-glib.h>

const char *eg_field_text(JsonObject *object, const char *name);
unsigned eg_field_number(JsonObject *object, const char *name);
bool eg_field_flag(JsonObject *object, const char *name);
JsonObject *eg_field_object(JsonObject *object, const char *name);
/* The objects of an array, borrowed. Never NULL. */
GPtrArray *eg_field_objects(JsonObject *object, const char *name);
/* The strings of an array, or the one string, with `separator` between them. */
EgSecretText *eg_field_joined(JsonObject *object, const char *name, const char *separator);
/* In the language on screen; a date with unknown parts stays as it is. */
EgTimeText eg_field_date(JsonObject *object, const char *name);

EgResult eg_field_result(JsonObject *object);
EgVerdict eg_field_verdict(JsonObject *report);
/* "ERIKSSON, ANNA MARIA", or empty. */
EgSecretText *eg_field_holder(JsonObject *report);
