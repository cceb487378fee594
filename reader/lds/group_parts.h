/* What the decoders behind data_group.h share. */
#pragma once

#include "reader/iso7816/tlv.h"
#include "reader/lds/data_group.h"

typedef struct {
    const char *name; /* of the group */
    EgNotes *notes;
} EgGroupContext;

/* Calls `visit` for each object, also inside any template that it returns false for, so that a
 * missing or an extra wrapper does no harm (Q33). Notes what is cut short or over the limit. */
typedef bool (*EgGroupVisit)(const EgTlv *object, EgValue *out, const EgGroupContext *context);
void eg_group_walk(EgSpan objects, EgGroupVisit visit, EgValue *out, const EgGroupContext *context);

/* Whether a list takes another item; a note if not. */
bool eg_group_has_room(const EgValue *list, const EgGroupContext *context);
/* Skips any bytes before the picture. Adds nothing for no bytes (Q38). */
void eg_group_add_picture(EgValue *parent, const char *key, EgSpan bytes,
                          const EgGroupContext *context);

/* Visitors for DG2, DG3 and DG4; for DG11 and DG12; and for DG16. */
bool eg_visit_face(const EgTlv *object, EgValue *out, const EgGroupContext *context);
bool eg_visit_finger(const EgTlv *object, EgValue *out, const EgGroupContext *context);
bool eg_visit_iris(const EgTlv *object, EgValue *out, const EgGroupContext *context);
bool eg_visit_detail(const EgTlv *object, EgValue *out, const EgGroupContext *context);
bool eg_visit_person(const EgTlv *object, EgValue *out, const EgGroupContext *context);
