#include "app/terminal/session.h"

#include "app/terminal/key_file.h"
#include "reader/base/error.h"
#include "reader/base/text.h"
#include "reader/crypto/hash.h"

#include <string.h>

enum {
    MAX_SLOTS = 256
};

typedef struct {
    EgTokenSession session;
    CK_TOKEN_INFO token;
} Login;

struct EgTokens {
    GHashTable *modules;           /* those that a URI named, by path */
    CK_FUNCTION_LIST **registered; /* p11-kit's own list, once it is needed */
    GArray *logins;                /* of Login */
    /* Hashes of a token and a PIN that it refused. To try again at every crossing would lock it. */
    GHashTable *refused;
};

static void close_module(void *module)
{
    p11_kit_module_finalize(module);
    p11_kit_module_release(module);
}

static void close_login(void *data)
{
    const Login *login = data;
    login->session.module->C_CloseSession(login->session.handle);
}

EgTokens *eg_tokens_new(void)
{
    EgTokens *self = g_rc_box_new0(EgTokens);
    self->modules = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, close_module);
    self->logins = g_array_new(FALSE, FALSE, sizeof(Login));
    g_array_set_clear_func(self->logins, close_login);
    self->refused =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    return self;
}

EgTokens *eg_tokens_ref(EgTokens *tokens)
{
    return g_rc_box_acquire(tokens);
}

static void clear(void *data)
{
    EgTokens *self = data;
    g_array_unref(self->logins);
    g_hash_table_unref(self->modules);
    g_hash_table_unref(self->refused);
    if (self->registered)
        p11_kit_modules_finalize_and_release(self->registered);
}

void eg_tokens_unref(EgTokens *tokens)
{
    g_rc_box_release_full(tokens, clear);
}

bool eg_token_did(CK_RV result, const char *action, GError **error)
{
    return result == CKR_OK ||
           eg_fail(error, EG_ERROR_CRYPTO, "The PKCS#11 token cannot %s: %s. Check the token.",
                   action, p11_kit_strerror(result));
}

P11KitUri *eg_token_uri_parse(const char *text, GError **error)
{
    g_autoptr(P11KitUri) uri = p11_kit_uri_new();
    if (p11_kit_uri_parse(text, P11_KIT_URI_FOR_ANY, uri) != P11_KIT_URI_OK ||
        p11_kit_uri_any_unrecognized(uri))
        return eg_fail_null(error, EG_ERROR_CRYPTO,
                            "The PKCS#11 URI is not well formed. Write it like "
                            "pkcs11:token=NAME;object=KEY?pin-source=FILE.");
    return g_steal_pointer(&uri);
}

static CK_FUNCTION_LIST *module_at(EgTokens *self, const char *path, GError **error)
{
    CK_FUNCTION_LIST *module = g_hash_table_lookup(self->modules, path);
    if (module)
        return module;
    module = p11_kit_module_load(path, 0);
    if (!module)
        return eg_fail_null(error, EG_ERROR_CRYPTO,
                            "The PKCS#11 module %s does not load. Check the URI's module-path.",
                            path);
    if (!eg_token_did(p11_kit_module_initialize(module), "start", error)) {
        p11_kit_module_release(module);
        return NULL;
    }
    g_hash_table_insert(self->modules, g_strdup(path), module);
    return module;
}

static bool find_in_module(CK_FUNCTION_LIST *module, P11KitUri *uri, Login *login, CK_SLOT_ID *slot)
{
    CK_SLOT_ID slots[MAX_SLOTS];
    CK_ULONG count = MAX_SLOTS;
    if (module->C_GetSlotList(CK_TRUE, slots, &count) != CKR_OK)
        return false;
    for (CK_ULONG i = 0; i < count; i++)
        if (module->C_GetTokenInfo(slots[i], &login->token) == CKR_OK &&
            (login->token.flags & CKF_TOKEN_INITIALIZED) &&
            p11_kit_uri_match_token_info(uri, &login->token)) {
            login->session.module = module;
            *slot = slots[i];
            return true;
        }
    return false;
}

static bool find_registered(EgTokens *self, P11KitUri *uri, Login *login, CK_SLOT_ID *slot)
{
    if (!self->registered)
        self->registered = p11_kit_modules_load_and_initialize(0);
    const char *name = p11_kit_uri_get_module_name(uri);
    for (CK_FUNCTION_LIST **module = self->registered; module && *module; module++)
        if ((!name || *module == p11_kit_module_for_name(self->registered, name)) &&
            !(p11_kit_module_get_flags(*module) & P11_KIT_MODULE_TRUSTED) &&
            find_in_module(*module, uri, login, slot))
            return true;
    return false;
}

static bool find_token(EgTokens *self, P11KitUri *uri, Login *login, CK_SLOT_ID *slot,
                       GError **error)
{
    const char *path = p11_kit_uri_get_module_path(uri);
    CK_FUNCTION_LIST *module = path ? module_at(self, path, error) : NULL;
    if (path && !module)
        return false;
    return (module ? find_in_module(module, uri, login, slot)
                   : find_registered(self, uri, login, slot)) ||
           eg_fail(error, EG_ERROR_CRYPTO,
                   "No PKCS#11 token matches the URI. Plug it in, and register its module with "
                   "p11-kit or add module-path to the URI.");
}

static EgSecretText *pin_of(P11KitUri *uri, GError **error)
{
    const char *source = p11_kit_uri_get_pin_source(uri);
    if (p11_kit_uri_get_pin_value(uri))
        return g_strdup(p11_kit_uri_get_pin_value(uri));
    if (!source)
        return eg_fail_null(error, EG_ERROR_CRYPTO,
                            "The PKCS#11 token wants a PIN. Add ?pin-source=FILE to the URI.");
    g_autoptr(GBytes) content = eg_secret_file_load(
        g_str_has_prefix(source, "file:") ? strchr(source, ':') + 1 : source, error);
    if (!content)
        return NULL;
    EgSecretText *pin = eg_text_decode(eg_span(content));
    return pin ? g_strstrip(pin)
               : eg_fail_null(error, EG_ERROR_CRYPTO, "%s is not text. Put the PIN alone in it.",
                              source);
}

static bool log_in(EgTokens *self, P11KitUri *uri, Login *login, GError **error)
{
    if (!(login->token.flags & CKF_LOGIN_REQUIRED))
        return true;
    g_autoptr(EgSecretText) pin = pin_of(uri, error);
    if (!pin)
        return false;
    g_auto(EgBuffer) attempt = {0};
    eg_buffer_put(&attempt, EG_SPAN_OF(login->token.label));
    eg_buffer_put(&attempt, EG_SPAN_OF(login->token.serialNumber));
    eg_buffer_put(&attempt, eg_span_text(pin));
    g_autoptr(GBytes) hash = eg_hash(EG_HASH_SHA256, eg_buffer_span(&attempt));
    CK_RV result = g_hash_table_contains(self->refused, hash)
                       ? CKR_PIN_INCORRECT
                       : login->session.module->C_Login(login->session.handle, CKU_USER,
                                                        (CK_UTF8CHAR *)pin, strlen(pin));
    if (result != CKR_PIN_INCORRECT)
        return result == CKR_USER_ALREADY_LOGGED_IN || eg_token_did(result, "log in", error);
    g_hash_table_add(self->refused, g_steal_pointer(&hash));
    return eg_fail(error, EG_ERROR_CRYPTO,
                   "The PKCS#11 token refused the PIN. Correct the URI's pin-source or pin-value.");
}

static bool is_alive(const Login *login)
{
    CK_SESSION_INFO info;
    return login->session.module->C_GetSessionInfo(login->session.handle, &info) == CKR_OK &&
           (!(login->token.flags & CKF_LOGIN_REQUIRED) || info.state == CKS_RO_USER_FUNCTIONS ||
            info.state == CKS_RW_USER_FUNCTIONS);
}

const EgTokenSession *eg_tokens_session(EgTokens *tokens, P11KitUri *uri, GError **error)
{
    for (guint i = tokens->logins->len; i-- > 0;) {
        const Login *known = &g_array_index(tokens->logins, Login, i);
        if (!p11_kit_uri_match_token_info(uri, &known->token))
            continue;
        if (is_alive(known))
            return &known->session;
        g_array_remove_index(tokens->logins, i);
    }
    Login login = {0};
    CK_SLOT_ID slot;
    if (!find_token(tokens, uri, &login, &slot, error))
        return NULL;
    CK_FLAGS flags =
        CKF_SERIAL_SESSION | (login.token.flags & CKF_WRITE_PROTECTED ? 0 : CKF_RW_SESSION);
    if (!eg_token_did(
            login.session.module->C_OpenSession(slot, flags, NULL, NULL, &login.session.handle),
            "open a session", error))
        return NULL;
    if (!log_in(tokens, uri, &login, error)) {
        close_login(&login);
        return NULL;
    }
    g_array_append_val(tokens->logins, login);
    return &g_array_index(tokens->logins, Login, tokens->logins->len - 1).session;
}
