/* What a terminal may do on a chip (Doc 9303 Part 10, tables 95 to 98). All zeros is no right. */
#pragma once

#include "reader/lds/document.h"

/* The bits of `groups`. */
enum {
    EG_RIGHT_READ_DG3 = 0x01,
    EG_RIGHT_READ_DG4 = 0x02,
};

/* The bits of `travel` and `visa`. */
enum {
    EG_RIGHT_READ_RECORDS = 0x01,
    EG_RIGHT_APPEND_RECORDS = 0x02,
    EG_RIGHT_READ_CERTIFICATES = 0x04,
    EG_RIGHT_APPEND_CERTIFICATES = 0x08,
};

/* One byte for the certificates, then two bits for each of the 64 files. */
#define EG_BIOMETRICS_RIGHTS_SIZE ((size_t)17)

typedef struct {
    uint8_t groups;
    uint8_t travel;
    uint8_t visa;
    uint8_t biometrics[EG_BIOMETRICS_RIGHTS_SIZE];
} EgRights;

EgRights eg_rights_all(void);
/* The rights of a chain are those that each of its certificates grants. */
EgRights eg_rights_and(EgRights a, EgRights b);

/* True for every file but DG3 and DG4, which need their bit. */
bool eg_rights_may_read_file(EgRights rights, EgFile file);
/* Reading covers SELECT, READ RECORD, SEARCH RECORD and FMM. Appending includes none of them. */
bool eg_rights_may_read_records(EgRights rights, EgRecordFile file);
bool eg_rights_may_append(EgRights rights, EgRecordFile file);
/* Select, measure, read, write and activate EF.Biometrics `number` while it is deactivated. */
bool eg_rights_may_write_biometric(EgRights rights, unsigned number);
/* Select, measure and read it once it is activated. */
bool eg_rights_may_read_biometric(EgRights rights, unsigned number);
/* An LDS2 application opens to any right in it; the others need none. */
bool eg_rights_may_select(EgRights rights, EgApplication application);

/* "read DG3, read and write travel records, read visas", or "none". */
char *eg_rights_describe(EgRights rights);
