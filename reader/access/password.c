#include "reader/access/password.h"

#include "reader/base/error.h"

EgSpan eg_password_number(const EgPassword *password)
{
    const size_t dates = 14; /* two, each with its check digit */
    EgSpan text = eg_span_text(password->text);
    if (password->kind == EG_PASSWORD_MRZ && text.size > dates)
        text.size -= dates;
    return text;
}

bool eg_password_fail(const EgPassword *password, GError **error)
{
    if (password->kind == EG_PASSWORD_CAN)
        return eg_fail(
            error, EG_ERROR_WRONG_KEY,
            "The CAN does not open this chip. Check the digits printed on the document.");
    return eg_fail(error, EG_ERROR_WRONG_KEY,
                   "The MRZ does not open this chip. Scan it again, and check the document number, "
                   "the birth date and the expiry date.");
}

bool eg_password_refused(const EgPassword *password, EgStatus status, const char *purpose,
                         GError **error)
{
    bool wrong = (status & 0xFF00) == EG_SW_AUTHENTICATION_FAILED ||
                 status == EG_SW_CONDITIONS_NOT_SATISFIED || status == EG_SW_SECURITY_NOT_SATISFIED;
    return wrong ? eg_password_fail(password, error) : eg_status_fail(status, purpose, error);
}
