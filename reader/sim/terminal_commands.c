/* The chip's end of Terminal Authentication (Doc 9303 Part 11, 7.1). */
#include "reader/access/terminal_auth.h"
#include "reader/base/error.h"
#include "reader/base/file.h"
#include "reader/iso7816/tlv.h"
#include "reader/sim/state.h"

void eg_sim_authority_clear(EgSimAuthority *authority)
{
    if (authority->certificate)
        eg_cvc_unref(authority->certificate);
    EVP_PKEY_free(authority->key);
    *authority = (EgSimAuthority){0};
}

bool eg_sim_load_trust_points(EgSim *sim, GError **error)
{
    char **names = sim->settings.trust_points;
    for (size_t i = 0;
         i < G_N_ELEMENTS(sim->trust_points) && names && names[i] && *g_strstrip(names[i]); i++) {
        g_autofree char *path = g_build_filename(sim->folder, names[i], NULL);
        g_autoptr(GBytes) content = eg_file_load(path, EG_MAX_CVC_SIZE, error);
        EgSimAuthority *point = &sim->trust_points[i];
        point->certificate = content ? eg_cvc_parse(eg_span(content), error) : NULL;
        point->key = point->certificate ? eg_cvc_key(point->certificate, NULL, error) : NULL;
        if (!point->key) {
            g_prefix_error(error, "The simulated chip's trust point %s: ", names[i]);
            return false;
        }
        point->rights = point->certificate->rights;
    }
    return true;
}

/* Only once in a session, after Chip Authentication or CAM, and where the chip says it may. */
static EgStatus check_allowed(const EgSim *sim)
{
    EgSecurityInfos infos;
    eg_sim_security_infos(sim, &infos);
    bool offered = false;
    for (size_t i = 0; i < infos.count; i++)
        offered |= infos.items[i].kind == EG_INFO_TA && infos.items[i].version == 1;
    if (!offered || sim->application > EG_APPLICATION_EMRTD)
        return EG_SW_CONDITIONS_NOT_SATISFIED;
    return sim->session.ephemeral_key && !sim->session.terminal_tried
               ? EG_SW_OK
               : EG_SW_SECURITY_NOT_SATISFIED;
}

EgStatus eg_sim_choose_authority(EgSim *sim, EgSimCall *call)
{
    EgSimSession *session = &sim->session;
    session->chosen = NULL;
    EgStatus status = check_allowed(sim);
    if (status != EG_SW_OK)
        return status;
    EgCursor objects = {call->command.data};
    EgSpan name;
    if (!eg_tlv_expect(&objects, 0x83, &name) || !eg_cursor_done(&objects))
        return EG_SW_WRONG_DATA;

    bool for_terminal = call->command.p2 == 0xA4;
    const EgSimAuthority *const known[] = {&sim->trust_points[0], &sim->trust_points[1],
                                           &session->latest};
    for (size_t i = 0; i < G_N_ELEMENTS(known); i++) {
        const EgCvc *certificate = known[i]->certificate;
        if (certificate && eg_span_equal(name, eg_span_text(certificate->chr)) &&
            for_terminal == (certificate->role == EG_CVC_TERMINAL))
            session->chosen = known[i];
    }
    return session->chosen ? EG_SW_OK : EG_SW_REFERENCE_NOT_FOUND;
}

EgStatus eg_sim_verify_certificate(EgSim *sim, EgSimCall *call)
{
    const EgSimAuthority *issuer = g_steal_pointer(&sim->session.chosen);
    if (!issuer || issuer->certificate->role == EG_CVC_TERMINAL)
        return EG_SW_CONDITIONS_NOT_SATISFIED;
    g_autoptr(EgCvc) certificate = eg_cvc_parse(call->command.data, NULL);
    if (!certificate || !eg_span_equal(certificate->content, call->command.data))
        return EG_SW_WRONG_DATA;
    bool is_link = certificate->role == EG_CVC_CVCA;
    bool expired = eg_date_compare(certificate->expires, sim->settings.date) < 0;
    if (!eg_cvc_verify(certificate, issuer->certificate, issuer->key) || (expired && !is_link))
        return EG_SW_AUTHENTICATION_FAILED;
    EgSimAuthority accepted = {
        .key = eg_cvc_key(certificate, issuer->key, NULL),
        .rights =
            is_link ? certificate->rights : eg_rights_and(issuer->rights, certificate->rights),
        .domestic = certificate->role == EG_CVC_DOMESTIC_DV,
    };
    if (!accepted.key)
        return EG_SW_WRONG_DATA;

    /* The chip has no clock, and learns the date from the certificates that it can trust on that.
     */
    if ((certificate->role != EG_CVC_TERMINAL || issuer->domestic) &&
        eg_date_compare(certificate->effective, sim->settings.date) > 0)
        sim->settings.date = certificate->effective;
    accepted.certificate = g_steal_pointer(&certificate);
    if (is_link) {
        eg_sim_authority_clear(&sim->trust_points[1]);
        sim->trust_points[1] = sim->trust_points[0];
        sim->trust_points[0] = accepted;
    } else {
        eg_sim_authority_clear(&sim->session.latest);
        sim->session.latest = accepted;
    }
    return EG_SW_OK;
}

EgStatus eg_sim_terminal_auth(EgSim *sim, EgSimCall *call)
{
    EgSimSession *session = &sim->session;
    const EgSimAuthority *terminal = g_steal_pointer(&session->chosen);
    g_autoptr(GBytes) challenge = g_steal_pointer(&session->challenge);
    if (check_allowed(sim) != EG_SW_OK || !challenge || !terminal ||
        terminal->certificate->role != EG_CVC_TERMINAL)
        return EG_SW_SECURITY_NOT_SATISFIED;
    if (call->command.expected > 0)
        return EG_SW_WRONG_LENGTH;
    session->terminal_tried = true;
    g_autoptr(GBytes) message = eg_terminal_auth_message(
        eg_span(session->chip_id), eg_span(challenge), eg_span(session->ephemeral_key));
    if (!eg_signature_verify(terminal->key, terminal->certificate->algorithm, eg_span(message),
                             call->command.data))
        return EG_SW_AUTHENTICATION_FAILED;

    /* Only an authentication in the master file opens LDS2 (Part 10, 5.4). */
    session->rights = sim->application == EG_APPLICATION_MASTER
                          ? terminal->rights
                          : (EgRights){.groups = terminal->rights.groups};
    return EG_SW_OK;
}
