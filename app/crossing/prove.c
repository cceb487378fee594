/* Asking the chip to prove its keys. Whether those keys are signed is for verify/ to say. */
#include "app/crossing/state.h"

#include "reader/access/active_auth.h"
#include "reader/access/chip_auth.h"
#include "reader/crypto/key.h"
#include "reader/iso7816/select.h"
#include "reader/lds/files.h"

static bool is_session_fault(const GError *error)
{
    return eg_error_is(error, EG_ERROR_SESSION_LOST) || eg_error_is(error, EG_ERROR_BAD_MAC);
}

/* Counts a fault against a proof, which gets `outcome` if the fault recurs. */
static void strike(EgCrossing *crossing, EgProof proof, unsigned *strikes, EgProofOutcome outcome)
{
    if (++strikes[proof] >= EG_STRIKES)
        crossing->report->evidence.proofs[proof] = outcome;
    eg_crossing_learn(crossing);
}

void eg_crossing_settle_proof(EgCrossing *crossing, const GError *error)
{
    EgSession *session = &crossing->session;
    if (!session->awaits_proof)
        return;
    if (eg_card_keys_confirmed(crossing->card)) {
        crossing->report->evidence.proofs[session->awaited] = EG_PROOF_GIVEN;
        session->awaits_proof = false;
    } else if (is_session_fault(error)) {
        /* The next session starts with a SELECT, which no genuine chip fails to answer. */
        eg_card_habits(crossing->card)->careful = true;
        strike(crossing, session->awaited, crossing->setbacks.proof_silences, EG_PROOF_WRONG);
    }
}

static bool run_chip_auth(EgCrossing *crossing, EgProof proof, EgCaChoice *choice, GError **error)
{
    EgProofOutcome *outcome = &crossing->report->evidence.proofs[proof];
    EgSession *session = &crossing->session;
    if (*outcome != EG_PROOF_UNTRIED)
        return true;
    if (choice->guessed)
        eg_note(crossing->report->notes,
                "The chip names no suite for Chip Authentication; 3DES was assumed.");
    if (crossing->setbacks.proof_losses[proof] > 0)
        choice->form = EG_CA_BY_GENERAL;

    g_autoptr(GError) cause = NULL;
    GBytes *ephemeral_key =
        eg_chip_auth_run(crossing->card, choice, crossing->setup.random, &cause);
    if (ephemeral_key) {
        g_bytes_unref(session->ephemeral_key);
        session->ephemeral_key = ephemeral_key;
        session->awaits_proof = true;
        session->awaited = proof;
        return true;
    }
    if (eg_error_is_refusal(cause)) {
        *outcome = EG_PROOF_WRONG;
        return true;
    }
    if (eg_error_is(cause, EG_ERROR_SESSION_LOST) || eg_error_is(cause, EG_ERROR_TOO_LONG))
        strike(crossing, proof, crossing->setbacks.proof_losses, EG_PROOF_INCONCLUSIVE);
    return eg_error_pass(error, &cause);
}

bool eg_step_prove_in_master_file(EgCrossing *crossing, GError **error)
{
    EgEvidence *evidence = &crossing->report->evidence;
    EgSession *session = &crossing->session;
    if (evidence->access != EG_ACCESS_PACE)
        return true;
    EgSecurityInfos keys;
    eg_crossing_infos(crossing, EG_FILE_CARD_SECURITY, &keys);
    if (session->pace_setup.suite->mapping == EG_MAPPING_CAM &&
        evidence->proofs[EG_PROOF_CAM] == EG_PROOF_UNTRIED) {
        evidence->proofs[EG_PROOF_CAM] =
            eg_pace_check_cam(&session->pace_setup, &session->pace, &keys, &session->proven_key);
        if (evidence->proofs[EG_PROOF_CAM] == EG_PROOF_GIVEN) {
            session->ephemeral_key = g_bytes_ref(session->pace.terminal_key);
            return true;
        }
    }

    /* Here, Chip Authentication serves only as the way to LDS2. */
    EgCaChoice choice;
    if (!session->pace_setup.ask_trust_points || !eg_chip_auth_choose(&keys, &choice) ||
        choice.guessed)
        return true;
    session->proven_key = choice.key->data;
    return run_chip_auth(crossing, EG_PROOF_MASTER_CA, &choice, error);
}

static bool has_proven_one_of(const EgCrossing *crossing, const EgSecurityInfos *infos)
{
    const EgProofOutcome *proofs = crossing->report->evidence.proofs;
    if (proofs[EG_PROOF_CAM] != EG_PROOF_GIVEN && proofs[EG_PROOF_MASTER_CA] != EG_PROOF_GIVEN)
        return false;
    for (size_t i = 0; i < infos->count; i++)
        if (infos->items[i].kind == EG_INFO_CA_KEY &&
            eg_chip_auth_same_key(infos->items[i].data, crossing->session.proven_key))
            return true;
    return false;
}

/* Run even after CAM: only a key of DG14 ties the chip to this document's SOD. */
bool eg_step_chip_authentication(EgCrossing *crossing, GError **error)
{
    EgEvidence *evidence = &crossing->report->evidence;
    EgSecurityInfos infos;
    eg_crossing_infos(crossing, EG_FILE_DG14, &infos);
    if (!eg_security_infos_find(&infos, EG_INFO_CA_KEY) ||
        evidence->proofs[EG_PROOF_CA] != EG_PROOF_UNTRIED)
        return true;
    if (has_proven_one_of(crossing, &infos)) {
        evidence->proofs[EG_PROOF_CA] = EG_PROOF_GIVEN;
        return true;
    }
    if (evidence->terminal_authenticated) /* new keys would cost the rights */
        return true;
    EgCaChoice choice;
    if (!eg_chip_auth_choose(&infos, &choice)) {
        evidence->proofs[EG_PROOF_CA] = EG_PROOF_INCONCLUSIVE;
        return true;
    }
    if (!run_chip_auth(crossing, EG_PROOF_CA, &choice, error))
        return false;

    /* Any answer under the new keys is the proof. If DG1 is yet to be read, that one will do. */
    if (!crossing->session.awaits_proof || !(crossing->settled & EG_FILE_BIT(EG_FILE_DG1)))
        return true;
    g_autoptr(GError) cause = NULL;
    return eg_select_file(crossing->card, eg_file_info(EG_FILE_DG14)->id, &cause) ||
           eg_error_is_refusal(cause) || eg_error_pass(error, &cause);
}

bool eg_step_active_authentication(EgCrossing *crossing, GError **error)
{
    EgProofOutcome *outcome = &crossing->report->evidence.proofs[EG_PROOF_AA];
    EgSpan file = eg_document_file(crossing->report->document, EG_FILE_DG15);
    if (file.size == 0 || *outcome != EG_PROOF_UNTRIED)
        return true;
    eg_crossing_progress(crossing, 0);
    EgSpan spki;
    g_autoptr(EVP_PKEY) key =
        eg_file_unwrap(EG_FILE_DG15, file, &spki, NULL) ? eg_key_from_spki(spki, NULL) : NULL;
    if (!key) {
        *outcome = EG_PROOF_INCONCLUSIVE;
        return true;
    }

    EgSecurityInfos infos;
    eg_crossing_infos(crossing, EG_FILE_DG14, &infos);
    const EgSecurityInfo *named = eg_security_infos_find(&infos, EG_INFO_AA);
    g_autoptr(GError) cause = NULL;
    if (eg_active_auth_run(crossing->card, key, named ? named->hash : EG_HASH_NONE,
                           crossing->setup.random, outcome, &cause))
        return true;
    if (eg_error_is(cause, EG_ERROR_SESSION_LOST))
        strike(crossing, EG_PROOF_AA, crossing->setbacks.proof_losses, EG_PROOF_INCONCLUSIVE);
    return eg_error_pass(error, &cause);
}
