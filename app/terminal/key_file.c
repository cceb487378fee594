#include "app/terminal/key_file.h"

#include "reader/base/error.h"
#include "reader/base/file.h"
#include "reader/base/text.h"
#include "reader/crypto/key.h"

#include <string.h>
#include <sys/stat.h>

#define NOT_THE_KEY "The key is not the certificate's. Put the right one in its place."

GBytes *eg_secret_file_load(const char *path, GError **error)
{
    struct stat file;
    if (stat(path, &file) == 0 &&
        (file.st_mode & (S_IRWXO | S_IWGRP | (file.st_uid == 0 ? 0 : S_IRGRP))))
        return eg_fail_null(error, EG_ERROR_CRYPTO,
                            "%s is open to other users (mode %04o). Run: chmod 600 %s", path,
                            file.st_mode & ALLPERMS, path);
    return eg_file_load(path, EG_MAX_CREDENTIAL_FILE_SIZE, error);
}

char *eg_sibling_path(const char *path, const char *suffix)
{
    const char *dot = strrchr(path, '.');
    return g_strdup_printf("%.*s%s", (int)(dot ? (size_t)(dot - path) : strlen(path)), path,
                           suffix);
}

EgSecretText *eg_key_file_uri(EgSpan content)
{
    g_autoptr(EgSecretText) text = eg_text_decode(content);
    if (!text || g_ascii_strncasecmp(g_strstrip(text), EG_TOKEN_SCHEME, strlen(EG_TOKEN_SCHEME)))
        return NULL;
    return g_steal_pointer(&text);
}

EgSigner *eg_key_file_parse(EgTokens *tokens, EgSpan content, const EVP_PKEY *public_key,
                            GError **error)
{
    g_autoptr(EgSecretText) uri = eg_key_file_uri(content);
    if (uri)
        return eg_token_signer(tokens, uri, error);
    g_autoptr(EgSecretText) text = eg_text_decode(content);
    const char *pem = text ? strstr(text, "-----BEGIN") : NULL;
    g_autoptr(EVP_PKEY) key = eg_key_from_private(pem ? eg_span_text(pem) : content, error);
    if (!key)
        return NULL;
    if (EVP_PKEY_eq(key, public_key) != 1)
        return eg_fail_null(error, EG_ERROR_CRYPTO, NOT_THE_KEY);
    return eg_signer_new(key);
}

EgSigner *eg_key_file_open(EgTokens *tokens, const char *certificate_path,
                           const EVP_PKEY *public_key, GError **error)
{
    g_autofree char *path = eg_sibling_path(certificate_path, EG_KEY_SUFFIX);
    g_autoptr(GBytes) content = eg_secret_file_load(path, error);
    if (!content)
        return NULL;
    EgSigner *signer = eg_key_file_parse(tokens, eg_span(content), public_key, error);
    if (!signer)
        g_prefix_error(error, "%s: ", path);
    return signer;
}

bool eg_signer_try(EgSigner *signer, EVP_PKEY *public_key, EgSignatureAlgorithm algorithm,
                   GError **error)
{
    EgSpan message = eg_span_text("egate trial signature");
    g_autoptr(GBytes) signature = signer->sign(signer, algorithm, message, error);
    return signature && (eg_signature_verify(public_key, algorithm, message, eg_span(signature)) ||
                         eg_fail(error, EG_ERROR_CRYPTO, NOT_THE_KEY));
}
