#include "app/specimen/world.h"

#include "app/specimen/parts.h"
#include "app/terminal/terminal.h"
#include "reader/base/error.h"
#include "reader/base/file.h"
#include "reader/crypto/key.h"

static const EgPkiState *const states[] = {&eg_utopia, &eg_atlantis, &eg_lemuria};
#define STATE_COUNT G_N_ELEMENTS(states)

struct EgWorld {
    EgTime at;
    EgRecipeKey ta;
    EgCvChain chain;
    EgPkiIdentity *identities[STATE_COUNT][EG_PKI_ROLE_COUNT];
    GPtrArray *revoked[STATE_COUNT]; /* of EgPkiIdentity, ended by NULL */
};

static const char configuration[] =
    "# A lane of the fictional State of Atlantis, for the specimens beside this file.\n"
    "# It trusts keys that were made for them: never use it for real travellers.\n"
    "\n"
    "[trust]\n"
    "store = store\n"
    "paths = trust\n"
    "\n"
    "[terminal]\n"
    "folder = terminal\n"
    "\n"
    "[journal]\n"
    "file = journal.sqlite\n"
    "\n"
    "[stamp]\n"
    "authority = ATLBORDER\n"
    "location = POSEIDONIA\n"
    "mode = A\n"
    "days_granted = 90\n";

EgWorld *eg_world_new(EgRecipeKey ta, EgTime at)
{
    EgWorld *world = g_rc_box_new0(EgWorld);
    world->at = at;
    world->ta = ta;
    for (size_t i = 0; i < STATE_COUNT; i++)
        world->revoked[i] =
            g_ptr_array_new_null_terminated(1, (GDestroyNotify)eg_pki_identity_free, true);
    return world;
}

EgWorld *eg_world_ref(EgWorld *world)
{
    return g_rc_box_acquire(world);
}

static void clear(void *data)
{
    EgWorld *world = data;
    eg_cv_chain_clear(&world->chain);
    for (size_t i = 0; i < STATE_COUNT; i++) {
        g_ptr_array_unref(world->revoked[i]);
        for (EgPkiRole role = 0; role < EG_PKI_ROLE_COUNT; role++)
            eg_pki_identity_free(world->identities[i][role]);
    }
}

void eg_world_unref(EgWorld *world)
{
    g_rc_box_release_full(world, clear);
}

EgTime eg_world_time(const EgWorld *world)
{
    return world->at;
}

static size_t index_of(const EgPkiState *state)
{
    for (size_t i = 0; i < STATE_COUNT; i++) {
        if (states[i] == state)
            return i;
    }
    g_assert_not_reached();
}

const EgPkiIdentity *eg_world_identity(EgWorld *world, const EgPkiState *state, EgPkiRole role)
{
    EgPkiIdentity **own = world->identities[index_of(state)];
    if (!own[EG_PKI_CSCA])
        own[EG_PKI_CSCA] = eg_pki_issue(NULL, &(EgPkiProfile){.state = state}, world->at);
    if (!own[role])
        own[role] = eg_pki_issue(own[EG_PKI_CSCA], &(EgPkiProfile){.role = role}, world->at);
    return own[role];
}

void eg_world_revoke(EgWorld *world, const EgPkiIdentity *signer)
{
    EgPkiIdentity *copy = g_new(EgPkiIdentity, 1);
    *copy = (EgPkiIdentity){.state = signer->state, .certificate = signer->certificate};
    eg_must(X509_up_ref(copy->certificate));
    g_ptr_array_add(world->revoked[index_of(signer->state)], copy);
}

static const EgCvChain *chain_of(EgWorld *world)
{
    if (!world->chain.cvca)
        eg_cv_chain_make(&world->chain, world->ta, world->at);
    return &world->chain;
}

EgSpan eg_world_trust_point(EgWorld *world)
{
    return eg_span(chain_of(world)->cvca);
}

bool eg_specimen_save_file(const char *folder, const char *name, EgSpan content, GError **error)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return eg_file_save(path, content, error);
}

static bool save_trust(EgWorld *world, const EgPkiState *state, const char *folder, GError **error)
{
    const EgPkiIdentity *csca = eg_world_identity(world, state, EG_PKI_CSCA);
    EgPkiRevocations revocations = {
        .revoked = (const EgPkiIdentity *const *)world->revoked[index_of(state)]->pdata,
    };
    g_autoptr(GBytes) certificate = eg_pki_certificate(csca);
    g_autoptr(GBytes) crl = eg_pki_crl(csca, &revocations, world->at);
    g_autofree char *certificate_name = g_strdup_printf("trust/%s-csca.cer", state->code);
    g_autofree char *crl_name = g_strdup_printf("trust/%s.crl", state->code);
    return eg_specimen_save_file(folder, certificate_name, eg_span(certificate), error) &&
           eg_specimen_save_file(folder, crl_name, eg_span(crl), error);
}

static bool save_signer(EgWorld *world, EgPkiRole role, const char *stem, const char *folder,
                        GError **error)
{
    const EgPkiIdentity *signer = eg_world_identity(world, &eg_atlantis, role);
    g_autoptr(GBytes) certificate = eg_pki_certificate(signer);
    g_autoptr(GBytes) key = eg_key_to_pkcs8(signer->key);
    g_autofree char *certificate_name = g_strdup_printf("signers/%s.crt", stem);
    g_autofree char *key_name = g_strdup_printf("signers/%s.key", stem);
    return eg_specimen_save_file(folder, certificate_name, eg_span(certificate), error) &&
           eg_specimen_save_file(folder, key_name, eg_span(key), error);
}

static bool save_terminal(EgWorld *world, const char *folder, GError **error)
{
    const EgCvChain *chain = chain_of(world);
    g_autofree char *format = g_strdup_printf("%u\n", EG_TERMINAL_FORMAT);
    const struct {
        const char *name;
        EgSpan content;
    } files[] = {
        {"format", eg_span_text(format)},
        {"chains/UT/cvca.cvcert", eg_span(chain->cvca)},
        {"chains/UT/dv.cvcert", eg_span(chain->verifier)},
        {"chains/UT/terminal.cvcert", eg_span(chain->terminal)},
        {"chains/UT/terminal.key", eg_span(chain->terminal_key)},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        if (!eg_specimen_save_file(folder, files[i].name, files[i].content, error))
            return false;
    }
    return save_signer(world, EG_PKI_TRAVEL_SIGNER, "stamp", folder, error) &&
           save_signer(world, EG_PKI_VISA_SIGNER, "visa", folder, error) &&
           save_signer(world, EG_PKI_BIOMETRICS_SIGNER, "biometric", folder, error);
}

static bool save_configuration(const char *folder, GError **error)
{
    g_autofree char *chip = g_build_filename(folder, "chip", NULL);
    bool has_chip = g_file_test(chip, G_FILE_TEST_IS_DIR);
    g_autofree char *text =
        g_strconcat(configuration, has_chip ? "\n[lane]\nreader = sim:chip\n" : "", NULL);
    return eg_specimen_save_file(folder, "egate.conf", eg_span_text(text), error);
}

bool eg_world_save(EgWorld *world, const char *folder, GError **error)
{
    for (size_t i = 0; i < STATE_COUNT; i++) {
        if (!save_trust(world, states[i], folder, error))
            return false;
    }
    g_autofree char *terminal = g_build_filename(folder, "terminal", NULL);
    return save_terminal(world, terminal, error) && save_configuration(folder, error);
}
