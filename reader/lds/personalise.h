/* Data groups for specimens. DG1 is in mrz.h, and DG14 and DG15 are eg_file_wrap's. */
#pragma once

#include "reader/base/date.h"
#include "reader/lds/document.h"

typedef enum {
    EG_FACE_ISO_19794, /* the usual encoding */
    EG_FACE_ISO_39794, /* Q39 */
} EgFaceEncoding;

/* `picture` is a JPEG or JPEG 2000 of that size. */
GBytes *eg_dg2_build(EgFaceEncoding encoding, EgSpan picture, unsigned width, unsigned height);
GBytes *eg_dg7_build(EgSpan picture);

/* In both structs, NULL and a date of 0 leave a field out. Text is UTF-8, with `<<` after a surname
 * and `<` between the parts of an address. */
typedef struct {
    const char *full_name;
    const char *other_name;
    const char *personal_number;
    EgDate birth_date;
    const char *place_of_birth;
    const char *address;
    const char *telephone;
    const char *profession;
} EgPersonalDetails;

typedef struct {
    const char *issuing_authority;
    EgDate issue_date;
    const char *endorsements;
    const char *personalisation_system;
} EgDocumentDetails;

GBytes *eg_dg11_build(const EgPersonalDetails *details);
GBytes *eg_dg12_build(const EgDocumentDetails *details);
