#include "ui/look/words.h"

#include "reader/lds/country.h"
#include "ui/look/language.h"

#define STATES_DOMAIN "iso_3166-1" /* of the package iso-codes */

static const char *const checks[EG_CHECK_COUNT] = {
    [EG_CHECK_MRZ_MATCH] = N_("Page and chip agree"),
    [EG_CHECK_MRZ_CHECK_DIGITS] = N_("Check digits"),
    [EG_CHECK_DOCUMENT_EXPIRY] = N_("Document’s validity"),
    [EG_CHECK_SOD_SIGNATURE] = N_("Issuer’s signature"),
    [EG_CHECK_DG_HASHES] = N_("Integrity of the data"),
    [EG_CHECK_FILES_COMPLETE] = N_("Completeness of the data"),
    [EG_CHECK_SIGNER_CHAIN] = N_("Chain of trust"),
    [EG_CHECK_SIGNER_VALIDITY] = N_("Signer’s validity"),
    [EG_CHECK_SIGNER_REVOCATION] = N_("Revocation list"),
    [EG_CHECK_ISSUER_MATCH] = N_("Issuer and signer agree"),
    [EG_CHECK_ACCESS_INTEGRITY] = N_("Chip’s access settings"),
    [EG_CHECK_CHIP_GENUINE] = N_("Chip’s authenticity"),
    [EG_CHECK_TRAVEL_RECORDS] = N_("Entry and exit stamps"),
    [EG_CHECK_VISA_RECORDS] = N_("Visas"),
    [EG_CHECK_EXTRA_BIOMETRICS] = N_("Additional biometrics"),
};

static const EgMark results[] = {
    [EG_RESULT_FAILED] = {NC_("check", "Failed"), "failed", "bad"},
    [EG_RESULT_UNDETERMINED] = {NC_("check", "Undetermined"), "open", "doubt"},
    [EG_RESULT_ABORTED] = {NC_("check", "Not finished"), "warning", "doubt"},
    [EG_RESULT_NOT_APPLICABLE] = {NC_("check", "Not applicable"), "skipped", "calm"},
    [EG_RESULT_PASSED] = {NC_("check", "Passed"), "passed", "good"},
};

static const EgMark verdicts[] = {
    [EG_VERDICT_INVALID] = {NC_("document", "Invalid"), "failed", "bad"},
    [EG_VERDICT_UNREAD] = {NC_("document", "Not read"), "warning", "doubt"},
    [EG_VERDICT_UNDETERMINED] = {NC_("document", "Undetermined"), "open", "doubt"},
    [EG_VERDICT_VALID] = {NC_("document", "Valid"), "passed", "good"},
};

static EgMark translate(const char *context, EgMark mark)
{
    mark.text = g_dpgettext2(NULL, context, mark.text);
    return mark;
}

const char *eg_words_check(EgCheckId id)
{
    return _(checks[id]);
}

EgMark eg_words_result(EgResult result)
{
    return translate("check", results[result]);
}

EgMark eg_words_verdict(EgVerdict verdict)
{
    return translate("document", verdicts[verdict]);
}

const char *eg_words_state(const char *code)
{
    const char *name = eg_state_name(code);
    if (!name)
        return code;
    /* As with our own catalogue, the folder chooses the language (see language.c). */
    const char *language = eg_language_current()->code;
    g_autofree char *folder =
        g_strconcat("/usr/share/locale/", g_str_equal(language, "zh") ? "zh_CN" : language, NULL);
    bindtextdomain(STATES_DOMAIN, folder);
    bind_textdomain_codeset(STATES_DOMAIN, "UTF-8");
    return dgettext(STATES_DOMAIN, name);
}
