#include "app/specimen/parts.h"
#include "reader/crypto/key.h"
#include "reader/iso7816/atr.h"
#include "reader/iso7816/dir.h"
#include "reader/lds/files.h"
#include "reader/lds/security_info.h"

#include <openssl/core_names.h>

/* The three files that hold SecurityInfos, while they are put together. */
typedef struct {
    EgSpecimen *specimen;
    const EgRecipe *recipe;
    bool lds2;
    bool cam;
    EgSecurityInfos card_access;
    EgSecurityInfos card_security;
    EgSecurityInfos dg14;
    GPtrArray *public_keys; /* what their entries borrow */
} Draft;

static void clear_draft(Draft *draft)
{
    g_ptr_array_unref(draft->public_keys);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Draft, clear_draft)

static void add(EgSecurityInfos *infos, EgSecurityInfo info)
{
    infos->items[infos->count++] = info;
}

static void add_secret(EgSpecimen *specimen, const char *stem, const char *ending, GBytes *content)
{
    g_hash_table_insert(specimen->secrets, g_strconcat(stem, ending, NULL), content);
}

/* Gives the chip a key for Chip Authentication, and returns the entry for its public half. */
static EgSecurityInfo new_chip_key(Draft *draft, unsigned parameter_id, const char *file,
                                   unsigned ordinal)
{
    g_autoptr(EVP_PKEY) key = eg_recipe_agreement_key_new(parameter_id);
    g_autofree char *stem = ordinal > 1 ? g_strdup_printf("%s_%u", file, ordinal) : g_strdup(file);
    bool elliptic = EVP_PKEY_is_a(key, "EC");
    if (elliptic)
        add_secret(draft->specimen, stem, "_sk.pkcs8", eg_key_to_pkcs8(key));
    else
        add_secret(draft->specimen, stem, "_sk.bin", eg_key_number(key, OSSL_PKEY_PARAM_PRIV_KEY));
    GBytes *public_key = eg_key_to_spki(key);
    g_ptr_array_add(draft->public_keys, public_key);
    return (EgSecurityInfo){
        .kind = EG_INFO_CA_KEY, .elliptic = elliptic, .data = eg_span(public_key)};
}

/* The key's id is the parameter id (Part 11, 9.2.1), so suites on one curve share it. */
static void add_cam_key(Draft *draft, unsigned parameter_id)
{
    for (size_t i = 0; i < draft->card_security.count; i++) {
        const EgSecurityInfo *other = &draft->card_security.items[i];
        if (other->kind == EG_INFO_CA_KEY && other->id == parameter_id)
            return;
    }
    EgSecurityInfo key =
        new_chip_key(draft, parameter_id, "CardSecurity", draft->public_keys->len + 1);
    key.has_id = true;
    key.id = parameter_id;
    add(&draft->card_security, key);
    draft->cam = true;
}

static void add_pace(Draft *draft)
{
    static const struct {
        EgMapping mapping;
        bool elliptic;
    } kinds[] = {
        [EG_RECIPE_DH_GM] = {EG_MAPPING_GENERIC, false},
        [EG_RECIPE_ECDH_GM] = {EG_MAPPING_GENERIC, true},
        [EG_RECIPE_DH_IM] = {EG_MAPPING_INTEGRATED, false},
        [EG_RECIPE_ECDH_IM] = {EG_MAPPING_INTEGRATED, true},
        [EG_RECIPE_ECDH_CAM] = {EG_MAPPING_CAM, true},
    };
    for (size_t i = 0; i < EG_RECIPE_MAX_SUITES && draft->recipe->pace[i].mapping; i++) {
        EgRecipePace suite = draft->recipe->pace[i];
        EgSecurityInfo info = {
            .kind = EG_INFO_PACE,
            .elliptic = kinds[suite.mapping].elliptic,
            .mapping = kinds[suite.mapping].mapping,
            .cipher = suite.cipher,
            .has_id = true,
            .id = suite.parameter_id,
        };
        add(&draft->card_access, info);
        add(&draft->card_security, info);
        add(&draft->dg14, info);
        if (suite.mapping == EG_RECIPE_ECDH_CAM)
            add_cam_key(draft, suite.parameter_id);
    }
}

/* On an LDS2 chip, the keys of DG14 serve in the master file too. */
static void add_to_both(Draft *draft, EgSecurityInfo info)
{
    add(&draft->dg14, info);
    if (draft->lds2)
        add(&draft->card_security, info);
}

static void add_ca(Draft *draft)
{
    const EgRecipeCa *suites = draft->recipe->ca;
    for (unsigned i = 0; i < EG_RECIPE_MAX_SUITES && suites[i].cipher; i++) {
        EgSecurityInfo key = new_chip_key(draft, suites[i].parameter_id, "DG14", i + 1);
        key.has_id = suites[1].cipher || draft->cam;
        key.id = i + 1;
        EgSecurityInfo suite = key;
        suite.kind = EG_INFO_CA;
        suite.cipher = suites[i].cipher;
        if (!suites[i].without_info)
            add_to_both(draft, suite);
        add_to_both(draft, key);
    }
}

static void add_aa(Draft *draft)
{
    EgSpecimen *specimen = draft->specimen;
    EgRecipeKey kind = draft->recipe->aa;
    if (!kind.rsa_bits && !kind.curve)
        return;
    g_autoptr(EVP_PKEY) key = eg_recipe_key_new(kind);
    g_autoptr(GBytes) public_key = eg_key_to_spki(key);
    eg_document_set_file(specimen->document, EG_FILE_DG15,
                         eg_file_wrap(EG_FILE_DG15, eg_span(public_key)));
    add_secret(specimen, "DG15", "_sk.pkcs8", eg_key_to_pkcs8(key));
    if (kind.rsa_bits)
        g_string_append_printf(specimen->chip_conf, "aa_hash = %s\n",
                               OBJ_nid2ln(EVP_MD_get_type(eg_hash_md(kind.hash ?: EG_HASH_SHA1))));
    else
        add(&draft->dg14,
            (EgSecurityInfo){.kind = EG_INFO_AA, .hash = kind.hash ?: EG_HASH_SHA256});
}

static void add_ta(Draft *draft, EgDate issued)
{
    EgSpecimen *specimen = draft->specimen;
    bool eac = draft->recipe->groups & EG_EAC_GROUPS;
    if (eac)
        add(&draft->dg14, (EgSecurityInfo){.kind = EG_INFO_TA});
    if (draft->lds2)
        add(&draft->card_security, (EgSecurityInfo){.kind = EG_INFO_TA});
    if (!eac && !draft->lds2)
        return;
    add_secret(specimen, "cvca", ".cvcert", eg_bytes_new(eg_world_trust_point(specimen->world)));
    g_string_append_printf(specimen->chip_conf, "trust_points = cvca.cvcert\ndate = %s\n",
                           eg_date_text(issued).text);
}

static void add_dir(Draft *draft)
{
    const EgRecipeLds2 *lds2 = &draft->recipe->lds2;
    const bool offered[EG_APPLICATION_COUNT] = {
        [EG_APPLICATION_EMRTD] = true,
        [EG_APPLICATION_TRAVEL] = lds2->travel,
        [EG_APPLICATION_VISA] = lds2->visa,
        [EG_APPLICATION_BIOMETRICS] = lds2->biometrics,
    };
    EgDir dir = {0};
    for (EgApplication application = 0; application < EG_APPLICATION_COUNT; application++) {
        if (offered[application])
            dir.ids[dir.count++] = eg_application_id(application);
    }
    GBytes *file = eg_dir_build(&dir);
    eg_document_set_file(draft->specimen->document, EG_FILE_DIR, file);
    add(&draft->card_security, (EgSecurityInfo){.kind = EG_INFO_DIR, .data = eg_span(file)});
}

static GBytes *build(const EgSecurityInfos *infos)
{
    return eg_security_infos_build(infos->items, infos->count);
}

static void set_files(const Draft *draft)
{
    EgSpecimen *specimen = draft->specimen;
    EgDocument *document = specimen->document;
    const EgRecipe *recipe = draft->recipe;
    if (draft->card_access.count)
        eg_document_set_file(document, EG_FILE_CARD_ACCESS, build(&draft->card_access));
    if (draft->lds2 || draft->cam)
        specimen->card_security = build(&draft->card_security);
    if (draft->dg14.count) {
        g_autoptr(GBytes) set = build(&draft->dg14);
        eg_document_set_file(document, EG_FILE_DG14, eg_file_wrap(EG_FILE_DG14, eg_span(set)));
    }
    if (recipe->max_command || recipe->max_response) {
        EgCapabilities buffers = {
            .chaining = true,
            .max_command = recipe->max_command ?: recipe->max_response,
            .max_response = recipe->max_response ?: recipe->max_command,
        };
        eg_document_set_file(document, EG_FILE_ATR, eg_atr_build(buffers));
    }
}

static const char *access_of(const EgRecipe *recipe)
{
    if (recipe->unprotected)
        return "none";
    if (!recipe->pace[0].mapping)
        return "bac";
    return recipe->also_bac ? "both" : "pace";
}

void eg_specimen_add_protocols(EgSpecimen *specimen, const EgRecipe *recipe, EgDate issued)
{
    g_auto(Draft) draft = {
        .specimen = specimen,
        .recipe = recipe,
        .lds2 = recipe->lds2.travel || recipe->lds2.visa || recipe->lds2.biometrics,
        .public_keys = eg_bytes_array_new(),
    };
    g_string_append_printf(specimen->chip_conf, "[chip]\naccess = %s\n", access_of(recipe));
    if (recipe->can)
        g_string_append_printf(specimen->chip_conf, "can = %s\n", recipe->can);
    add_pace(&draft);
    add_ca(&draft);
    add_aa(&draft);
    add_ta(&draft, issued);
    if (draft.lds2)
        add_dir(&draft);
    set_files(&draft);
    if (recipe->chip_conf)
        g_string_append_printf(specimen->chip_conf, "%s\n", recipe->chip_conf);
}
