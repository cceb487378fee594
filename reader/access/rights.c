#include "reader/access/rights.h"

#include <string.h>

/* Table 98: the first byte, and a file's pair of bits once shifted to the bottom. */
enum {
    BIOMETRICS_READ_CERTIFICATES = 0x01,
    BIOMETRICS_APPEND_CERTIFICATES = 0x02,
    BIOMETRIC_ACTIVATED = 0x01,
    BIOMETRIC_DEACTIVATED = 0x02,
};

enum {
    RECORD_RIGHTS = EG_RIGHT_READ_RECORDS | EG_RIGHT_APPEND_RECORDS | EG_RIGHT_READ_CERTIFICATES |
                    EG_RIGHT_APPEND_CERTIFICATES,
};

EgRights eg_rights_all(void)
{
    EgRights all = {EG_RIGHT_READ_DG3 | EG_RIGHT_READ_DG4, RECORD_RIGHTS, RECORD_RIGHTS, {0}};
    memset(all.biometrics, 0xFF, sizeof all.biometrics);
    all.biometrics[0] = BIOMETRICS_READ_CERTIFICATES | BIOMETRICS_APPEND_CERTIFICATES;
    return all;
}

EgRights eg_rights_and(EgRights a, EgRights b)
{
    a.groups &= b.groups;
    a.travel &= b.travel;
    a.visa &= b.visa;
    for (size_t i = 0; i < sizeof a.biometrics; i++)
        a.biometrics[i] &= b.biometrics[i];
    return a;
}

bool eg_rights_may_read_file(EgRights rights, EgFile file)
{
    if (file == EG_FILE_DG3)
        return rights.groups & EG_RIGHT_READ_DG3;
    return file != EG_FILE_DG4 || (rights.groups & EG_RIGHT_READ_DG4);
}

/* A record file's two bits, as EG_RIGHT_READ_RECORDS and EG_RIGHT_APPEND_RECORDS. */
static unsigned record_bits(EgRights rights, EgRecordFile file)
{
    const unsigned bits[EG_RECORDS_COUNT] = {
        [EG_RECORDS_ENTRIES] = rights.travel,
        [EG_RECORDS_EXITS] = rights.travel,
        [EG_RECORDS_TRAVEL_CERTIFICATES] = rights.travel >> 2U,
        [EG_RECORDS_VISAS] = rights.visa,
        [EG_RECORDS_VISA_CERTIFICATES] = rights.visa >> 2U,
        [EG_RECORDS_BIOMETRICS_CERTIFICATES] = rights.biometrics[0],
    };
    return bits[file] & (EG_RIGHT_READ_RECORDS | EG_RIGHT_APPEND_RECORDS);
}

bool eg_rights_may_read_records(EgRights rights, EgRecordFile file)
{
    return record_bits(rights, file) & EG_RIGHT_READ_RECORDS;
}

bool eg_rights_may_append(EgRights rights, EgRecordFile file)
{
    return record_bits(rights, file) & EG_RIGHT_APPEND_RECORDS;
}

/* Four files to a byte, from the top bit down. */
static unsigned biometric_bits(EgRights rights, unsigned number)
{
    if (number < 1 || number > EG_MAX_BIOMETRICS)
        return 0;
    unsigned byte = rights.biometrics[1 + (number - 1) / 4];
    return byte >> (6 - 2 * ((number - 1) % 4)) & (BIOMETRIC_ACTIVATED | BIOMETRIC_DEACTIVATED);
}

bool eg_rights_may_write_biometric(EgRights rights, unsigned number)
{
    return biometric_bits(rights, number) & BIOMETRIC_DEACTIVATED;
}

bool eg_rights_may_read_biometric(EgRights rights, unsigned number)
{
    return biometric_bits(rights, number) & BIOMETRIC_ACTIVATED;
}

static unsigned bits_of_any_biometric(EgRights rights)
{
    unsigned bits = 0;
    for (unsigned number = 1; number <= EG_MAX_BIOMETRICS; number++)
        bits |= biometric_bits(rights, number);
    return bits;
}

bool eg_rights_may_select(EgRights rights, EgApplication application)
{
    switch (application) {
    case EG_APPLICATION_TRAVEL:
        return rights.travel & RECORD_RIGHTS;
    case EG_APPLICATION_VISA:
        return rights.visa & RECORD_RIGHTS;
    case EG_APPLICATION_BIOMETRICS:
        return record_bits(rights, EG_RECORDS_BIOMETRICS_CERTIFICATES) ||
               bits_of_any_biometric(rights);
    default:
        return true;
    }
}

static void describe(GString *text, const char *what, bool read, bool write)
{
    if (read || write)
        g_string_append_printf(text, "%s%s%s%s %s", text->len ? ", " : "", read ? "read" : "",
                               read && write ? " and " : "", write ? "write" : "", what);
}

char *eg_rights_describe(EgRights rights)
{
    GString *text = g_string_new(NULL);
    describe(text, "DG3", rights.groups & EG_RIGHT_READ_DG3, false);
    describe(text, "DG4", rights.groups & EG_RIGHT_READ_DG4, false);
    describe(text, "travel records", rights.travel & EG_RIGHT_READ_RECORDS,
             rights.travel & EG_RIGHT_APPEND_RECORDS);
    describe(text, "visas", rights.visa & EG_RIGHT_READ_RECORDS,
             rights.visa & EG_RIGHT_APPEND_RECORDS);
    unsigned biometrics = bits_of_any_biometric(rights);
    describe(text, "biometrics", biometrics & BIOMETRIC_ACTIVATED,
             biometrics & BIOMETRIC_DEACTIVATED);
    return g_string_free(text->len ? text : g_string_append(text, "none"), FALSE);
}
