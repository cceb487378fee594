/* Biometric data blocks, by standard. For biometrics.c only. */
#pragma once

#include "reader/lds/group_parts.h"

/* One biometric template, and the list that takes a record for each picture in it. */
typedef struct {
    EgValue *list;
    const EgValue *header; /* of CBEFF, decoded */
    const EgGroupContext *context;
} EgTemplate;

/* A new record that starts with the encoding and the header's fields; NULL past the limit. */
EgValue *eg_template_add(const EgTemplate *template, const char *encoding);
/* Adds the name of a code, if `names` has one for it. */
void eg_template_add_code(EgValue *out, const char *key, uint32_t code, const char *const *names,
                          size_t count);

/* Each returns false if it found no record of its standard. */
bool eg_iso19794_faces(EgSpan block, const EgTemplate *template);
bool eg_iso19794_fingers(EgSpan block, const EgTemplate *template);
bool eg_iso19794_irises(EgSpan block, const EgTemplate *template);
bool eg_iso39794(EgSpan block, const EgTemplate *template);
