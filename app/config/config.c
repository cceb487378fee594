#include "app/config/config.h"

#include "app/config/keys.h"
#include "app/config/syntax.h"
#include "build-config.h"
#include "reader/base/error.h"
#include "reader/base/file.h"

#define SERVICE_CONFIG_FOLDER EG_SYSCONFDIR "/egate"
#define SERVICE_STATE_FOLDER EG_LOCALSTATEDIR "/lib/egate"

static EgConfig *with_initial_values(void)
{
    EgConfig *config = g_new0(EgConfig, 1);
    config->policy = eg_policy_default();
    for (const EgKey *key = eg_keys; key->name; key++) {
        if (key->initial)
            eg_key_set(key, config, key->initial, NULL, NULL);
    }
    return config;
}

/* A configuration under /etc/egate belongs to the service, whoever reads it. */
static char *state_path(const EgConfig *config, const char *name)
{
    if (config->file && g_str_has_prefix(config->file, SERVICE_CONFIG_FOLDER "/"))
        return g_build_filename(SERVICE_STATE_FOLDER, name, NULL);
    return g_build_filename(g_get_user_data_dir(), "egate", name, NULL);
}

/* What follows from the profile and the machine. */
static void complete(EgConfig *config)
{
    if (config->profile == EG_PROFILE_GATE)
        config->policy.rules.required |= EG_CHECK_BIT(EG_CHECK_SIGNER_REVOCATION);
    if (config->profile == EG_PROFILE_CHECKIN)
        g_clear_pointer(&config->terminal, g_free);
    if (!config->name)
        config->name = g_strdup(g_get_host_name());
    if (!config->store)
        config->store = state_path(config, "store");
    if (!config->journal)
        config->journal = state_path(config, "journal.sqlite");
}

EgConfig *eg_config_new(EgProfile profile)
{
    EgConfig *config = with_initial_values();
    config->profile = profile;
    complete(config);
    return config;
}

EgConfig *eg_config_parse(EgSpan content, const char *path, GError **error)
{
    g_autoptr(EgConfig) config = with_initial_values();
    config->file = g_canonicalize_filename(path, NULL);
    if (!eg_config_read_lines(config, content, path, error))
        return NULL;
    complete(config);
    return g_steal_pointer(&config);
}

static EgConfig *load_file(const char *path, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(GBytes) content = eg_file_load(path, EG_MAX_CONFIG_SIZE, &cause);
    if (!content)
        return eg_fail_null(error, EG_ERROR_USAGE, "%s", cause->message);
    return eg_config_parse(eg_span(content), path, error);
}

EgConfig *eg_config_load(const char *path, GError **error)
{
    if (path)
        return load_file(path, error);
    g_autofree char *own = g_build_filename(g_get_user_config_dir(), "egate", "egate.conf", NULL);
    const char *places[] = {own, SERVICE_CONFIG_FOLDER "/egate.conf"};
    for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
        if (g_file_test(places[i], G_FILE_TEST_EXISTS))
            return load_file(places[i], error);
    }
    return eg_config_new(EG_PROFILE_NONE);
}

void eg_config_free(EgConfig *config)
{
    if (!config)
        return;
    for (const EgKey *key = eg_keys; key->name; key++)
        eg_key_clear(key, config);
    g_free(config->file);
    g_free(config);
}

bool eg_config_set(EgConfig *config, const char *group, const char *key, const char *value,
                   GError **error)
{
    const EgKey *found = eg_key_find(group, key);
    g_assert(found);
    if (!*value)
        return eg_fail(error, EG_ERROR_USAGE, "The value is empty. Give one, or leave it out.");
    return eg_key_set(found, config, value, NULL, error);
}

void eg_config_add_trust(EgConfig *config, const char *path)
{
    unsigned count = g_strv_length(config->trust);
    config->trust = g_renew(char *, config->trust, count + 2);
    config->trust[count] = g_strdup(path);
    config->trust[count + 1] = NULL;
}
