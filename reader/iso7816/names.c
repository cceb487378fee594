#include "reader/iso7816/names.h"

#include "reader/iso7816/oid.h"

#include <string.h>

/* ISO/IEC 7816-4, -8 and -9, and Doc 9303 Part 10. An odd code is the same command with its data in
 * BER-TLV. */
static const char *const instructions[256] = {
    [0x04] = "DEACTIVATE",
    [0x0C] = "ERASE RECORD",
    [0x0E] = "ERASE BINARY",
    [0x20] = "VERIFY",
    [0x22] = "MANAGE SECURITY ENVIRONMENT",
    [0x24] = "CHANGE REFERENCE DATA",
    [0x2A] = "PERFORM SECURITY OPERATION",
    [0x2C] = "RESET RETRY COUNTER",
    [0x44] = "ACTIVATE",
    [0x5E] = "FILE AND MEMORY MANAGEMENT",
    [0x70] = "MANAGE CHANNEL",
    [0x82] = "EXTERNAL AUTHENTICATE",
    [0x84] = "GET CHALLENGE",
    [0x86] = "GENERAL AUTHENTICATE",
    [0x88] = "INTERNAL AUTHENTICATE",
    [0xA0] = "SEARCH BINARY",
    [0xA2] = "SEARCH RECORD",
    [0xA4] = "SELECT",
    [0xB0] = "READ BINARY",
    [0xB2] = "READ RECORD",
    [0xC0] = "GET RESPONSE",
    [0xC2] = "ENVELOPE",
    [0xCA] = "GET DATA",
    [0xD0] = "WRITE BINARY",
    [0xD2] = "WRITE RECORD",
    [0xD6] = "UPDATE BINARY",
    [0xDA] = "PUT DATA",
    [0xDC] = "UPDATE RECORD",
    [0xE2] = "APPEND RECORD",
};

const char *eg_instruction_name(uint8_t instruction)
{
    return instructions[instruction & 0xFE];
}

/* ISO/IEC 7816-4, 5.4.5. The first row whose range holds the status counts. */
static const struct {
    EgStatus first;
    EgStatus last;
    const char *name;
} statuses[] = {
    {0x9000, 0x9000, "success"},
    {0x6100, 0x61FF, "more data is available"},
    {0x6281, 0x6281, "part of the data may be corrupt"},
    {0x6282, 0x6282, "end of file or record reached"},
    {0x6283, 0x6283, "file deactivated"},
    {0x6284, 0x6284, "file control information malformed"},
    {0x6200, 0x62FF, "warning, memory unchanged"},
    {0x6300, 0x6300, "authentication failed"},
    {0x6381, 0x6381, "file filled by the last write"},
    {0x63C0, 0x63CF, "verification failed, with a count of tries"},
    {0x6300, 0x63FF, "warning, memory changed"},
    {0x6400, 0x64FF, "execution error, memory unchanged"},
    {0x6581, 0x6581, "memory failure"},
    {0x6500, 0x65FF, "execution error, memory changed"},
    {0x6600, 0x66FF, "security error"},
    {0x6700, 0x67FF, "wrong length"},
    {0x6881, 0x6881, "logical channel not supported"},
    {0x6882, 0x6882, "secure messaging not supported"},
    {0x6883, 0x6883, "last command of the chain expected"},
    {0x6884, 0x6884, "command chaining not supported"},
    {0x6800, 0x68FF, "function in the class byte not supported"},
    {0x6981, 0x6981, "command does not suit the file's structure"},
    {0x6982, 0x6982, "security status not satisfied"},
    {0x6983, 0x6983, "authentication method blocked"},
    {0x6984, 0x6984, "reference data not usable"},
    {0x6985, 0x6985, "conditions of use not satisfied"},
    {0x6986, 0x6986, "no current file"},
    {0x6987, 0x6987, "secure messaging object missing"},
    {0x6988, 0x6988, "secure messaging object incorrect"},
    {0x6900, 0x69FF, "command not allowed"},
    {0x6A80, 0x6A80, "wrong data"},
    {0x6A81, 0x6A81, "function not supported"},
    {0x6A82, 0x6A82, "file or application not found"},
    {0x6A83, 0x6A83, "record not found"},
    {0x6A84, 0x6A84, "not enough room in the file"},
    {0x6A85, 0x6A85, "length inconsistent with the data objects"},
    {0x6A86, 0x6A86, "incorrect parameters P1-P2"},
    {0x6A87, 0x6A87, "length inconsistent with P1-P2"},
    {0x6A88, 0x6A88, "referenced data not found"},
    {0x6A00, 0x6AFF, "wrong parameters"},
    {0x6B00, 0x6B00, "wrong parameters, or offset outside the file"},
    {0x6C00, 0x6CFF, "wrong Le, with the right one"},
    {0x6D00, 0x6D00, "instruction not supported"},
    {0x6E00, 0x6E00, "class not supported"},
    {0x6F00, 0x6FFF, "no precise diagnosis"},
};

const char *eg_status_name(EgStatus status)
{
    for (size_t i = 0; i < G_N_ELEMENTS(statuses); i++)
        if (status >= statuses[i].first && status <= statuses[i].last)
            return statuses[i].name;
    return NULL;
}

const char *eg_application_id_name(EgSpan id)
{
    /* After the known ones, the categories of ISO/IEC 7816-5, 5.2. */
    static const struct {
        const char *start;
        const char *name;
    } applications[] = {
        {"A0000002471001", "eMRTD application"},
        {"A0000002472001", "travel records application"},
        {"A0000002472002", "visa records application"},
        {"A0000002472003", "additional biometrics application"},
        {"A000000247", "other ICAO application"},
        {"E80704007F00070302", "German eID application"},
        {"A000000167455349474E", "eSign application"},
        {"E828BD080F", "cryptographic information application"},
        {"A", "internationally registered application"},
        {"D", "nationally registered application"},
        {"E8", "application named by an object identifier"},
        {"F", "proprietary application"},
    };
    g_autofree char *hex = eg_span_to_hex(id);
    for (size_t i = 0; i < G_N_ELEMENTS(applications); i++)
        if (g_str_has_prefix(hex, applications[i].start))
            return applications[i].name;
    return NULL;
}

#define ANYWHERE G_MAXUINT32

const char *eg_tag_name(EgTag parent, EgTag tag)
{
    static const struct {
        EgTag parent;
        EgTag tag;
        const char *name;
    } tags[] = {
#include "reader/iso7816/tags.inc"
    };
    const char *general = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(tags); i++) {
        if (tags[i].tag == tag && tags[i].parent == parent)
            return tags[i].name;
        if (tags[i].tag == tag && tags[i].parent == ANYWHERE)
            general = tags[i].name;
    }
    return general;
}

const char *eg_oid_name(EgSpan oid)
{
    static const struct {
        const char *oid;
        const char *name;
    } oids[] = {
#include "reader/iso7816/oids.inc"
    };
    EgOidText dotted = eg_oid_text(oid);
    for (size_t i = 0; i < G_N_ELEMENTS(oids); i++)
        if (strcmp(dotted.text, oids[i].oid) == 0)
            return oids[i].name;
    return NULL;
}
