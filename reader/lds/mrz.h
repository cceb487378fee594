/* The machine readable zone (Doc 9303 Parts 3 to 7), from a chip, a scanner or a keyboard. */
#pragma once

#include "reader/base/bytes.h"
#include "reader/base/date.h"
#include "reader/base/notes.h"

#define EG_MRZ_MAX_LENGTH 90
#define EG_MRZ_INFORMATION_SIZE 48 /* that of EgPassword.text */
#define EG_MAX_MRZ_TEXT ((size_t)4096)

typedef enum {
    EG_MRZ_TD1,   /* three lines of 30 */
    EG_MRZ_TD2,   /* two of 36 */
    EG_MRZ_TD3,   /* two of 44 */
    EG_MRZ_MRV_A, /* a visa in two of 44 */
    EG_MRZ_MRV_B, /* a visa in two of 36 */
} EgMrzLayout;

/* Bits of EgMrz.wrong_digits. */
typedef enum {
    EG_MRZ_DIGIT_NUMBER = 1,
    EG_MRZ_DIGIT_BIRTH = 2,
    EG_MRZ_DIGIT_EXPIRY = 4,
    EG_MRZ_DIGIT_OPTIONAL = 8,
    EG_MRZ_DIGIT_COMPOSITE = 16,
} EgMrzDigit;

/* In the decoded fields, fillers at the ends are gone and the others are spaces. */
typedef struct {
    EgMrzLayout layout;
    char raw[EG_MRZ_MAX_LENGTH + 1]; /* all lines, with nothing between them */
    char code[3];                    /* "P", "ID" */
    char issuer[4];                  /* "UTO", "D" */
    char number[24];                 /* whole, even where it overflows its field (Q02) */
    char surname[40];
    char given_names[40];
    char nationality[4];
    char sex;           /* 'F', 'M' or 'X' */
    EgDate birth_date;  /* parts that are unknown are 0 (Q05) */
    EgDate expiry_date; /* all 0 if it is no date (Q05) */
    char optional_data[17];
    char optional_data_2[12]; /* in the second line of a TD1 */
    unsigned wrong_digits;    /* the check digits that do not hold */
} EgMrz;

void eg_mrz_clear(EgMrz *mrz); /* wipes */
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgMrz, eg_mrz_clear)

/* Exactly the 72, 88 or 90 characters. A wrong check digit is recorded, never mended. `at` settles
 * the centuries. Fails with EG_ERROR_MALFORMED. */
bool eg_mrz_parse(EgSpan characters, EgTime at, EgMrz *mrz, EgNotes *notes, GError **error);
/* The same for the file that holds them. */
bool eg_dg1_parse(EgSpan file, EgTime at, EgMrz *mrz, EgNotes *notes, GError **error);
GBytes *eg_dg1_build(const EgMrz *mrz);

/* Text as a scanner, a keyboard or an editor delivers it, in any encoding. Misread characters are
 * repaired where only one repair fits (Q07). The digits of number and dates must then hold; the
 * others need not (Q08). Fails with EG_ERROR_USAGE, naming the field. */
bool eg_mrz_scan(EgSpan text, EgTime at, EgMrz *mrz, EgNotes *notes, GError **error);

/* Number, birth date and expiry date with their check digits: the chip's password (Part 11,
 * 9.7.3). */
void eg_mrz_information(const EgMrz *mrz, char information[EG_MRZ_INFORMATION_SIZE]);
/* The same from typed fields. Dates are YYMMDD, YYYYMMDD or YYYY-MM-DD. Fails with
 * EG_ERROR_USAGE, naming the field. */
bool eg_mrz_information_from_fields(const char *number, const char *birth, const char *expiry,
                                    char information[EG_MRZ_INFORMATION_SIZE], GError **error);

/* Writes `raw` from the layout and the decoded fields, which are in the MRZ's own letters. Names
 * that are too long are cut. */
void eg_mrz_compose(EgMrz *mrz);
/* The lines as printed, each ended by a line feed. */
EgSecretText *eg_mrz_lines(const EgMrz *mrz);

char eg_mrz_check_digit(EgSpan characters);
const char *eg_mrz_layout_name(EgMrzLayout layout); /* "TD3" */
const char *eg_mrz_digit_name(EgMrzDigit digit);    /* "document number", "date of birth" */
