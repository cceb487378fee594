#include "verify/case.h"

#include "reader/crypto/key.h"

bool eg_case_has(const EgCase *self, EgFile file)
{
    return self->input->document->files[file] != NULL;
}

bool eg_case_lists(const EgCase *self, EgFile group)
{
    return self->findings->listed & EG_FILE_BIT(group);
}

bool eg_case_matches(const EgCase *self, EgFile group)
{
    return self->findings->matched & EG_FILE_BIT(group);
}

bool eg_case_withholds(const EgCase *self, EgFile file)
{
    const EgEvidence *evidence = self->input->evidence;
    return evidence && evidence->withheld & EG_FILE_BIT(file) && !eg_case_has(self, file);
}

bool eg_case_requires(const EgCase *self, EgCheckId id)
{
    return (self->rules.required | ~EG_OPTIONAL_CHECKS) & EG_CHECK_BIT(id);
}

bool eg_case_is_anchored(const EgCase *self)
{
    return self->outcomes[EG_CHECK_SOD_SIGNATURE].result == EG_RESULT_PASSED &&
           self->outcomes[EG_CHECK_SIGNER_CHAIN].result == EG_RESULT_PASSED;
}

void eg_case_excuse(const EgCase *self, EgOutcome *outcome, EgDeviationKind kind, EgFileSet groups)
{
    if (outcome->result != EG_RESULT_FAILED || !self->deviations)
        return;
    const EgDeviation *last = NULL;
    for (unsigned i = 0; i < self->deviations->len; i++) {
        const EgDeviation *deviation = &g_array_index(self->deviations, EgDeviation, i);
        if (deviation->kind == kind) {
            last = deviation;
            groups &= deviation->groups ? ~deviation->groups : 0;
        }
    }
    if (last && groups == 0)
        eg_undetermined(outcome,
                        "This check fails, but genuine documents of this series have that fault: "
                        "%s. Nothing is proved; check by other means.",
                        last->entry);
}

void eg_case_weak(const EgCase *self, EgOutcome *outcome, const char *what, const char *algorithm)
{
    eg_note(self->findings->notes, "%s uses %s, which is weak.", what, algorithm);
    if (self->rules.refuse_weak_algorithms && outcome->result != EG_RESULT_FAILED)
        eg_failed(outcome, "%s uses %s, which is weak, and the policy refuses that.", what,
                  algorithm);
}

static void weigh_key(const EgCase *self, const EgCertificate *certificate, EgOutcome *outcome)
{
    EVP_PKEY *key = certificate ? eg_certificate_key(certificate) : NULL;
    if (!key || !eg_key_is_weak(key))
        return;
    g_autofree char *what = g_strdup_printf("\"%s\"", certificate->label);
    g_autofree char *algorithm = eg_key_describe(key);
    eg_case_weak(self, outcome, what, algorithm);
}

void eg_case_weigh_path(const EgCase *self, const EgCertificate *signer, const EgAnchor *anchor,
                        EgOutcome *outcome)
{
    weigh_key(self, signer, outcome);
    weigh_key(self, anchor->certificate, outcome);
    if (eg_certificate_hash(signer) == EG_HASH_SHA1)
        eg_case_weak(self, outcome, "A signer's certificate", eg_hash_name(EG_HASH_SHA1));
}

char *eg_file_set_text(EgFileSet files)
{
    GString *text = g_string_new(NULL);
    for (EgFile file = 0; file < EG_FILE_COUNT; file++) {
        if (!(files & EG_FILE_BIT(file)))
            continue;
        files &= ~EG_FILE_BIT(file);
        if (text->len > 0)
            g_string_append(text, files ? ", " : " and ");
        g_string_append(text, eg_file_info(file)->name);
    }
    return g_string_free(text, FALSE);
}
