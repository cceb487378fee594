/* What opens a chip: three fields of the MRZ, or the card access number. */
#pragma once

#include "reader/iso7816/apdu.h"

/* Numbered as in MSE:Set AT (Doc 9303 Part 11, 4.4.4.1). */
typedef enum {
    EG_PASSWORD_MRZ = 1,
    EG_PASSWORD_CAN,
} EgPasswordKind;

typedef struct {
    EgPasswordKind kind;
    /* The CAN, or number, birth date and expiry date, each with its check digit (9.7.3). */
    char text[48];
} EgPassword;

/* The document number with its check digit, or the CAN. */
EgSpan eg_password_number(const EgPassword *password);

/* Sets EG_ERROR_WRONG_KEY and returns false. */
bool eg_password_fail(const EgPassword *password, GError **error);
/* The same if `status` is a way in which chips say so (Q17); else the status's own error. */
bool eg_password_refused(const EgPassword *password, EgStatus status, const char *purpose,
                         GError **error);
