/* The names that reports and configurations use. Scripts depend on them. */
#include "verify/verify.h"

static const char *const check_names[EG_CHECK_COUNT] = {
    [EG_CHECK_MRZ_MATCH] = "mrz_match",
    [EG_CHECK_MRZ_CHECK_DIGITS] = "mrz_check_digits",
    [EG_CHECK_DOCUMENT_EXPIRY] = "document_expiry",
    [EG_CHECK_SOD_SIGNATURE] = "sod_signature",
    [EG_CHECK_DG_HASHES] = "dg_hashes",
    [EG_CHECK_FILES_COMPLETE] = "files_complete",
    [EG_CHECK_SIGNER_CHAIN] = "signer_chain",
    [EG_CHECK_SIGNER_VALIDITY] = "signer_validity",
    [EG_CHECK_SIGNER_REVOCATION] = "signer_revocation",
    [EG_CHECK_ISSUER_MATCH] = "issuer_match",
    [EG_CHECK_ACCESS_INTEGRITY] = "access_integrity",
    [EG_CHECK_CHIP_GENUINE] = "chip_genuine",
    [EG_CHECK_TRAVEL_RECORDS] = "travel_records",
    [EG_CHECK_VISA_RECORDS] = "visa_records",
    [EG_CHECK_EXTRA_BIOMETRICS] = "extra_biometrics",
};

const char *eg_check_name(EgCheckId id)
{
    return check_names[id];
}

bool eg_check_from_name(const char *name, EgCheckId *id)
{
    for (*id = 0; *id < EG_CHECK_COUNT; (*id)++)
        if (g_str_equal(name, check_names[*id]))
            return true;
    return false;
}

const char *eg_result_name(EgResult result)
{
    static const char *const names[] = {"failed", "undetermined", "aborted", "not_applicable",
                                        "passed"};
    return names[result];
}

const char *eg_verdict_name(EgVerdict verdict)
{
    static const char *const names[] = {"invalid", "unread", "undetermined", "valid"};
    return names[verdict];
}

const char *eg_source_kind_name(EgSourceKind kind)
{
    static const char *const names[] = {"unknown", "root",           "link",        "master_list",
                                        "crl",     "deviation_list", "defect_list", "signers"};
    return names[(size_t)kind < G_N_ELEMENTS(names) ? kind : EG_SOURCE_UNKNOWN];
}

const char *eg_crl_state_name(EgCrlState state)
{
    static const char *const names[] = {"none", "stale", "current"};
    return names[state];
}

const char *eg_change_outcome_name(EgChangeOutcome outcome)
{
    static const char *const names[] = {"refused", "skipped", "unchanged", "added", "removed"};
    return names[outcome];
}
