/* Commands and answers of ISO/IEC 7816-4, section 5. */
#pragma once

#include "reader/base/bytes.h"

enum {
    EG_CLA_SECURE = 0x0C,
    EG_CLA_CHAINED = 0x10,
    EG_CLA_PROPRIETARY = 0x80,
};

typedef enum {
    EG_INS_MANAGE_SECURITY_ENVIRONMENT = 0x22,
    EG_INS_PERFORM_SECURITY_OPERATION = 0x2A,
    EG_INS_ACTIVATE = 0x44,
    EG_INS_MANAGE_MEMORY_EVEN = 0x5E, /* as in Doc 9303 Part 10, appendix H */
    EG_INS_MANAGE_MEMORY = 0x5F,      /* as in its table 22 */
    EG_INS_EXTERNAL_AUTHENTICATE = 0x82,
    EG_INS_GET_CHALLENGE = 0x84,
    EG_INS_GENERAL_AUTHENTICATE = 0x86,
    EG_INS_INTERNAL_AUTHENTICATE = 0x88,
    EG_INS_SEARCH_RECORD = 0xA2,
    EG_INS_SELECT = 0xA4,
    EG_INS_READ_BINARY = 0xB0,
    EG_INS_READ_BINARY_ODD = 0xB1,
    EG_INS_READ_RECORD = 0xB2,
    EG_INS_GET_RESPONSE = 0xC0,
    EG_INS_UPDATE_BINARY_ODD = 0xD7,
    EG_INS_APPEND_RECORD = 0xE2,
} EgInstruction;

typedef uint16_t EgStatus;

enum {
    EG_SW_OK = 0x9000,
    EG_SW_MORE_DATA = 0x6100, /* plus the count */
    EG_SW_END_OF_FILE = 0x6282,
    EG_SW_AUTHENTICATION_FAILED = 0x6300,
    EG_SW_MEMORY_FAILURE = 0x6581,
    EG_SW_WRONG_LENGTH = 0x6700,
    EG_SW_LAST_OF_CHAIN_EXPECTED = 0x6883,
    EG_SW_CHAINING_UNSUPPORTED = 0x6884,
    EG_SW_WRONG_FILE_STRUCTURE = 0x6981,
    EG_SW_SECURITY_NOT_SATISFIED = 0x6982,
    EG_SW_CONDITIONS_NOT_SATISFIED = 0x6985,
    EG_SW_NO_CURRENT_FILE = 0x6986,
    EG_SW_SM_OBJECT_MISSING = 0x6987,
    EG_SW_SM_OBJECT_WRONG = 0x6988,
    EG_SW_WRONG_DATA = 0x6A80,
    EG_SW_FUNCTION_UNSUPPORTED = 0x6A81,
    EG_SW_FILE_NOT_FOUND = 0x6A82,
    EG_SW_RECORD_NOT_FOUND = 0x6A83,
    EG_SW_FILE_FULL = 0x6A84,
    EG_SW_WRONG_PARAMETERS = 0x6A86,
    EG_SW_REFERENCE_NOT_FOUND = 0x6A88,
    EG_SW_WRONG_OFFSET = 0x6B00,
    EG_SW_WRONG_LE = 0x6C00, /* plus the right one */
    EG_SW_INSTRUCTION_UNSUPPORTED = 0x6D00,
    EG_SW_CLASS_UNSUPPORTED = 0x6E00,
};

/* The values of `expected` that an Le of all zeros stands for. */
#define EG_LE_SHORT ((size_t)256)
#define EG_LE_EXTENDED ((size_t)65536)

typedef struct {
    uint8_t cla;
    uint8_t ins;
    uint8_t p1;
    uint8_t p2;
    EgSpan data;
    size_t expected; /* the most bytes wanted back; 0 sends no Le */
    bool extended;   /* extended length even where short would do */
} EgCommand;

typedef struct {
    GBytes *data;
    EgStatus status;
} EgResponse;

bool eg_command_is_extended(const EgCommand *command);
GBytes *eg_command_encode(const EgCommand *command);
/* The command borrows from `wire`. */
bool eg_command_parse(EgSpan wire, EgCommand *command);

GBytes *eg_response_encode(EgSpan data, EgStatus status);
bool eg_response_parse(EgSpan wire, EgResponse *response);
void eg_response_clear(EgResponse *response);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgResponse, eg_response_clear)

/* The byte count in a status of the family EG_SW_MORE_DATA or EG_SW_WRONG_LE; else 0. */
size_t eg_status_count(EgStatus status, EgStatus family);
/* Sets the error that the status stands for and returns false. `purpose` follows "refused to". */
bool eg_status_fail(EgStatus status, const char *purpose, GError **error);
/* Whether an error came from a status word, so that the session is still alive. */
bool eg_error_is_refusal(const GError *error);
