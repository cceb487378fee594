/* The records and files of LDS2 (Doc 9303 Part 10, section 5).
 *
 * Parsers borrow from their input and fail with EG_ERROR_MALFORMED. They tolerate other lengths and
 * codings than the tables', but no field twice. Text comes out as printable UTF-8, empty where
 * absent; States and numbers lose their fillers. Builders hold each field to its table, and fail
 * with EG_ERROR_USAGE, naming the field. */
#pragma once

#include "reader/base/date.h"
#include "reader/lds/document.h"
#include "reader/lds/seal.h"

#define EG_LDS2_TEXT_SIZE 128
#define EG_MAX_LDS2_CERTIFICATE_SIZE ((size_t)900) /* table 83 */

typedef char EgLds2Text[EG_LDS2_TEXT_SIZE];

typedef struct {
    bool present;
    uint32_t value;
} EgLds2Number;

/* Table 86. */
typedef struct {
    EgLds2Text state;
    EgLds2Text visa_status; /* approvals, refusals and revocations; optional */
    EgDate date;
    EgLds2Text authority;   /* up to 10 characters */
    EgLds2Text location;    /* up to 10 */
    EgLds2Text inspector;   /* up to 20 */
    EgLds2Text result;      /* optional, as is the rest */
    EgLds2Text mode;        /* "A" air, "S" sea, "L" land */
    EgLds2Number stay_days; /* that are granted */
    EgLds2Text conditions;
    EgSeal seal; /* not used in building */
} EgTravelRecord;

bool eg_travel_record_parse(EgSpan bytes, EgTravelRecord *record, GError **error);
/* Whether eg_travel_record_build would take these fields. */
bool eg_travel_record_check(const EgTravelRecord *record, GError **error);
GBytes *eg_travel_record_build(const EgTravelRecord *record, const EgSealing *sealing,
                               GError **error);

typedef struct {
    bool present;
    uint8_t days;
    uint8_t months;
    uint8_t years;
} EgStay;

/* Table 90. */
typedef struct {
    EgLds2Text state;
    EgLds2Text document_type;   /* "V", "VS" */
    EgLds2Text mrv_a;           /* optional, up to `territory`; hexadecimal unless it is text */
    EgLds2Text mrv_b;           /* the same */
    EgLds2Number entries;       /* how many it allows */
    EgStay stay;                /* how long each may last */
    EgLds2Text passport_number; /* of the document that the visa is for */
    EgSpan category;            /* up to 4 bytes */
    EgSpan territory;           /* up to 8 bytes */
    EgLds2Text place_of_issue;
    EgDate valid_from;
    EgDate valid_until;
    EgLds2Text document_number; /* of the visa */
    EgLds2Text endorsements;    /* optional */
    EgLds2Text full_name;
    EgLds2Text surname;
    EgLds2Text given_names;
    EgLds2Text sex;    /* "F", "M", or empty if unspecified */
    EgDate birth_date; /* parts that are unknown are 0 */
    EgLds2Text nationality;
    EgLds2Text mrz;               /* fillers are kept */
    EgLds2Number biometrics_file; /* optional: 0x0201 to 0x0240 */
    EgSeal seal;                  /* not used in building */
} EgVisa;

bool eg_visa_parse(EgSpan bytes, EgVisa *visa, GError **error);
bool eg_visa_check(const EgVisa *visa, GError **error);
GBytes *eg_visa_build(const EgVisa *visa, const EgSealing *sealing, GError **error);

/* Table 83. */
typedef struct {
    EgSpan reference;   /* 5F3A: the issuer's country, then the serial number */
    EgSpan certificate; /* X.509 in DER */
} EgCertificateRecord;

bool eg_certificate_record_parse(EgSpan bytes, EgCertificateRecord *record, GError **error);
/* Fails with EG_ERROR_LIMIT above EG_MAX_LDS2_CERTIFICATE_SIZE. */
GBytes *eg_certificate_record_build(EgSpan certificate, GError **error);

/* Table 93. */
typedef struct {
    EgSpan data; /* in a format of the issuer's choice */
    EgSeal seal;
} EgBiometric;

bool eg_biometric_parse(EgSpan file, EgBiometric *biometric, GError **error);
GBytes *eg_biometric_build(EgSpan data, const EgSealing *sealing, GError **error);

/* Takes the next record from records that READ RECORD returned one after the other. False, with
 * nothing consumed, if what is left is not a whole record: cut short, or of another shape. */
bool eg_records_next(EgRecordFile file, EgCursor *answer, EgSpan *record);
