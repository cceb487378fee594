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

static bool is_about_the_file(EgStatus status)
{
    return status == EG_SW_FILE_NOT_FOUND || status == EG_SW_SECURITY_NOT_SATISFIED;
}

/* Whether a status that ended the session objects to the command rather than to its protection. */
static bool is_about_the_form(EgStatus status)
{
    return status >= EG_SW_WRONG_LENGTH && status != EG_SW_OK && !is_about_the_file(status) &&
           status != EG_SW_SM_OBJECT_MISSING && status != EG_SW_SM_OBJECT_WRONG;
}

/* Tries the forms from `form` on, until one is taken or the chip's answer is about the file rather
 * than the form. The error is that of the first. */
static bool select_by_any(EgCard *card, const EgCommand *forms, unsigned count, EgSelectForm *form,
                          const char *purpose, GError **error)
{
    EgStatus first = 0;
    for (unsigned tried = 0; tried < count; tried++) {
        unsigned next = (form->index + tried) % count;
        g_auto(EgResponse) response = {0};
        if (!eg_card_send(card, &forms[next], &response, error)) {
            if (is_about_the_form(response.status) && !form->has_worked && next + 1 < count) {
                form->index = next + 1; /* for the next session */
                eg_card_habits(card)->lessons++;
            }
            return false;
        }
        if (response.status == EG_SW_OK) {
            *form = (EgSelectForm){next, .has_worked = true};
            return true;
        }
        if (is_about_the_file(response.status))
            return eg_status_fail(response.status, purpose, error);
        first = first ? first : response.status;
    }
    return eg_status_fail(first, purpose, error);
}

bool eg_select_master_file(EgCard *card, GError **error)
{
    /* The form with 3F00 is first: the other can succeed without leaving the application (Q11). */
    EgSpan name = EG_BYTES(0x3F, 0x00);
    const EgCommand forms[] = {
        selection(BY_ANY_ID, RETURN_NOTHING, name),
        selection(BY_ANY_ID, RETURN_NOTHING, EG_NO_BYTES),
        selection(BY_ANY_ID, RETURN_FCI, name),
    };
    /* Chips refuse this with any status at all (Q10), so none of them stops the search. */
    g_autoptr(GError) cause = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(forms) && (!cause || eg_error_is_refusal(cause)); i++) {
        g_clear_error(&cause);
        if (eg_card_do(card, &forms[i], "select the master file", &cause))
            return true;
    }
    return eg_error_pass(error, &cause);
}

bool eg_select_application(EgCard *card, EgSpan application_id, GError **error)
{
    const EgCommand forms[] = {
        selection(BY_NAME, RETURN_NOTHING, application_id),
        selection(BY_NAME, RETURN_FCI, application_id),
        selection(BY_NAME, RETURN_FCP, application_id),
    };
    return select_by_any(card, forms, G_N_ELEMENTS(forms), &eg_card_habits(card)->application_form,
                         "select the application", error);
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
    return select_by_any(card, forms, G_N_ELEMENTS(forms), &eg_card_habits(card)->file_form,
                         "select the file", error);
}
