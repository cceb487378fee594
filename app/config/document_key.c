#include "app/config/document_key.h"

#include "reader/base/error.h"

/* Six digits are usual; some issuers print more. */
#define MIN_CAN_DIGITS 4U
#define MAX_CAN_DIGITS 16U

bool eg_document_key_scan(EgDocumentKey *key, EgSpan text, EgTime at, GError **error)
{
    *key = (EgDocumentKey){.password.kind = EG_PASSWORD_MRZ, .scanned = true};
    if (!eg_mrz_scan(text, at, &key->printed, NULL, error))
        return false;
    eg_mrz_information(&key->printed, key->password.text);
    return true;
}

bool eg_document_key_from_fields(EgDocumentKey *key, const char *number, const char *birth,
                                 const char *expiry, GError **error)
{
    *key = (EgDocumentKey){.password.kind = EG_PASSWORD_MRZ};
    return eg_mrz_information_from_fields(number, birth, expiry, key->password.text, error);
}

bool eg_document_key_from_can(EgDocumentKey *key, const char *can, GError **error)
{
    *key = (EgDocumentKey){.password.kind = EG_PASSWORD_CAN};
    size_t digits = 0;
    for (; (g_ascii_isdigit(*can) && digits < MAX_CAN_DIGITS) || g_ascii_isspace(*can); can++) {
        if (g_ascii_isdigit(*can))
            key->password.text[digits++] = *can;
    }
    if (*can || digits < MIN_CAN_DIGITS)
        return eg_fail(error, EG_ERROR_USAGE,
                       "That is no card access number. Give the digits, usually six, that stand "
                       "apart on the document's front.");
    return true;
}

void eg_document_key_clear(EgDocumentKey *key)
{
    eg_wipe(key, sizeof *key);
}
