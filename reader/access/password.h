/* What opens a chip: three fields of the MRZ, or the card access number. */
#pragma once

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
