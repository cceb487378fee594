#include "reader/iso7816/select.h"

#include "reader/base/error.h"

enum {
    BY_ANY_ID = 0x00,
    BY_FILE_ID = 0x02,
    BY_NAME = 0x04,
    RETURN_FCI = 0x00,
    RETURN_FCP = 0x04,
    RETURN_NOTHING = 0x0C,
};

static EgCommand selection(uint8_t by, uint8_t answer, EgSpan name)
{
    return (EgCommand){.ins = EG_INS_SELECT,
                       .p1 = by,
                       .p2 = answer,
                       .data = name,
                       .expected = answer == RETURN_NOTHING ? 0 : EG_LE_SHORT};
}

/* Tries the forms from *form on, until one is taken or the chip's answer is about the file rather
 * than the form. The error is that of the first. */
static bool select_by_any(EgCard *card, const EgCommand *forms, unsigned count, unsigned *form,
                          const char *purpose, GError **error)
{
    EgStatus first = 0;
    for (unsigned tried = 0; tried < count; tried++) {
        unsigned next = (*form + tried) % count;
        g_auto(EgResponse) response = {0};
        if (!eg_card_send(card, &forms[next], &response, error))
            return false;
        if (response.status == EG_SW_OK) {
            *form = next;
            return true;
        }
        if (response.status == EG_SW_FILE_NOT_FOUND ||
            response.status == EG_SW_SECURITY_NOT_SATISFIED)
            return eg_status_fail(response.status, purpose, error);
        first = first ? first : response.status;
    }
    return eg_status_fail(first, purpose, error);
}

bool eg_select_master_file(EgCard *card, GError **error)
{
    /* The form with 3F00 is first: the other can succeed without leaving the application (Q11). */
    const char *purpose = "select the master file";
    EgCommand named = selection(BY_ANY_ID, RETURN_NOTHING, EG_BYTES(0x3F, 0x00));
    EgCommand unnamed = selection(BY_ANY_ID, RETURN_NOTHING, EG_NO_BYTES);
    g_autoptr(GError) cause = NULL;
    if (eg_card_do(card, &named, purpose, &cause))
        return true;
    return eg_error_is_refusal(cause) ? eg_card_do(card, &unnamed, purpose, error)
                                      : eg_error_pass(error, &cause);
}

bool eg_select_application(EgCard *card, EgSpan application_id, GError **error)
{
    const EgCommand forms[] = {
        selection(BY_NAME, RETURN_NOTHING, application_id),
        selection(BY_NAME, RETURN_FCI, application_id),
        selection(BY_NAME, RETURN_FCP, application_id),
    };
    return select_by_any(card, forms, G_N_ELEMENTS(forms), &(unsigned){0}, "select the application",
                         error);
}

bool eg_select_file(EgCard *card, uint16_t id, GError **error)
{
    EgSpan name = EG_BYTES((uint8_t)(id >> 8), (uint8_t)id);
    const EgCommand forms[] = {
        selection(BY_FILE_ID, RETURN_NOTHING, name),
        selection(BY_ANY_ID, RETURN_NOTHING, name),
        selection(BY_FILE_ID, RETURN_FCP, name),
        selection(BY_ANY_ID, RETURN_FCI, name),
    };
    return select_by_any(card, forms, G_N_ELEMENTS(forms), &eg_card_habits(card)->select_form,
                         "select the file", error);
}
