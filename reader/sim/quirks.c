#include "reader/sim/quirks.h"

#include "reader/base/error.h"

#include <stdint.h>
#include <string.h>

/* Numbered by the base in which the value is written. */
typedef enum {
    SWITCH,
    NUMBER = 10,
    STATUS = 16,
} Value;

static const struct {
    const char *name;
    Value value;
} known[EG_QUIRK_COUNT] = {
    [EG_QUIRK_SELECT_MF] = {"select-mf", STATUS},
    [EG_QUIRK_SELECT_MF_NAMED] = {"select-mf-named", STATUS},
    [EG_QUIRK_STARTS_IN_APPLICATION] = {"starts-in-application", SWITCH},
    [EG_QUIRK_SELECT_NEEDS_ANSWER] = {"select-needs-answer", SWITCH},
    [EG_QUIRK_SELECT_BY_ANY_ID] = {"select-by-any-id", SWITCH},
    [EG_QUIRK_NO_SHORT_IDS] = {"no-short-ids", STATUS},
    [EG_QUIRK_DIR_NEEDS_SESSION] = {"dir-needs-session", SWITCH},
    [EG_QUIRK_WRONG_KEY] = {"wrong-key", STATUS},
    [EG_QUIRK_LOCKED_UNTIL_RESET] = {"locked-until-reset", SWITCH},
    [EG_QUIRK_NEEDS_PARAMETER_ID] = {"needs-parameter-id", SWITCH},
    [EG_QUIRK_REFUSES_PARAMETER_ID] = {"refuses-parameter-id", SWITCH},
    [EG_QUIRK_REFUSES_CHAT] = {"refuses-chat", SWITCH},
    [EG_QUIRK_BROKEN_SUITE] = {"broken-suite", NUMBER},
    [EG_QUIRK_READ_LIMIT] = {"read-limit", NUMBER},
    [EG_QUIRK_NAMES_READ_LIMIT] = {"names-read-limit", SWITCH},
    [EG_QUIRK_OVERREAD] = {"overread", STATUS},
    [EG_QUIRK_SHORT_READS] = {"short-reads", NUMBER},
    [EG_QUIRK_EMPTY_READS] = {"empty-reads", NUMBER},
    [EG_QUIRK_SPARE_BYTES] = {"spare-bytes", SWITCH},
    [EG_QUIRK_NO_EXTENDED] = {"no-extended", SWITCH},
    [EG_QUIRK_ERRORS_END_SESSION] = {"errors-end-session", SWITCH},
    [EG_QUIRK_BARE_ERRORS] = {"bare-errors", SWITCH},
    [EG_QUIRK_BARE_OK] = {"bare-ok", NUMBER},
    [EG_QUIRK_BAD_MAC] = {"bad-mac", NUMBER},
    [EG_QUIRK_CUT_ANSWER] = {"cut-answer", NUMBER},
    [EG_QUIRK_EVERY_SESSION] = {"every-session", SWITCH},
    [EG_QUIRK_GET_RESPONSE] = {"get-response", SWITCH},
    [EG_QUIRK_PROTECTED_GET_RESPONSE] = {"protected-get-response", SWITCH},
    [EG_QUIRK_ENDLESS] = {"endless", SWITCH},
    [EG_QUIRK_AA_CUT] = {"aa-cut", SWITCH},
    [EG_QUIRK_AA_EXACT_LE] = {"aa-exact-le", SWITCH},
    [EG_QUIRK_AA_REPLAY] = {"aa-replay", SWITCH},
    [EG_QUIRK_CA_NO_KAT] = {"ca-no-kat", SWITCH},
    [EG_QUIRK_CA_SIGNED_ID] = {"ca-signed-id", SWITCH},
    [EG_QUIRK_CA_WITHOUT_KEY] = {"ca-without-key", SWITCH},
    [EG_QUIRK_TA_DOCUMENT_NUMBER] = {"ta-document-number", SWITCH},
    [EG_QUIRK_FMM_EVEN] = {"fmm-even", SWITCH},
    [EG_QUIRK_NO_FILE_SIZE] = {"no-file-size", SWITCH},
    [EG_QUIRK_ONE_RECORD] = {"one-record", SWITCH},
    [EG_QUIRK_SHORT_READER] = {"short-reader", SWITCH},
    [EG_QUIRK_SHORT_READER_UNTOLD] = {"short-reader-untold", SWITCH},
};

bool eg_quirk_parse(const char *text, unsigned quirks[EG_QUIRK_COUNT], GError **error)
{
    g_auto(GStrv) parts = g_strsplit(text, "=", 2);
    if (!parts[0])
        return true;
    const char *name = g_strstrip(parts[0]);
    const char *written = parts[1] ? g_strstrip(parts[1]) : "";
    for (EgQuirk quirk = 0; quirk < EG_QUIRK_COUNT; quirk++) {
        Value kind = known[quirk].value;
        guint64 value = 1;
        if (strcmp(name, known[quirk].name) != 0)
            continue;
        if (kind == SWITCH
                ? *written != '\0'
                : !g_ascii_string_to_unsigned(written, kind, 1, UINT16_MAX, &value, NULL))
            return eg_fail(error, EG_ERROR_USAGE, "write the quirk as %s%s", name,
                           kind == STATUS   ? "=6A82"
                           : kind == NUMBER ? "=100"
                                            : ", with no value");
        quirks[quirk] = (unsigned)value;
        return true;
    }
    return eg_fail(error, EG_ERROR_USAGE, "there is no quirk called %s", name);
}
