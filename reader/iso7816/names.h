/* What ISO/IEC 7816 and Doc 9303 call things, for traces and dumps. Each returns NULL for what it
 * does not know. */
#pragma once

#include "reader/iso7816/apdu.h"
#include "reader/iso7816/tlv.h"

const char *eg_instruction_name(uint8_t instruction); /* "READ BINARY" */
const char *eg_status_name(EgStatus status);          /* "file or application not found" */
/* Many tags mean something else in each template, so `parent` is the tag of the enclosing object,
 * or 0 at the top. */
const char *eg_tag_name(EgTag parent, EgTag tag);
const char *eg_application_id_name(EgSpan id);
const char *eg_oid_name(EgSpan oid);
