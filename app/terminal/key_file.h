/* A key file holds a private key, or the PKCS#11 URI of one. */
#pragma once

#include "app/terminal/token.h"

#define EG_KEY_SUFFIX ".key"
#define EG_MAX_CREDENTIAL_FILE_SIZE ((size_t)65536)

/* Refuses a file that others than its owner can read; as root's, its group may read it too. */
GBytes *eg_secret_file_load(const char *path, GError **error);

/* The file beside `path` that has this suffix in place of its own. */
char *eg_sibling_path(const char *path, const char *suffix);

/* The URI in a key file's content, or NULL if it holds none. */
EgSecretText *eg_key_file_uri(EgSpan content);

/* From a key file's content. A key in the file must be the other half of `public_key`; one in a
 * token shows whether it is only in eg_signer_try. */
EgSigner *eg_key_file_parse(EgTokens *tokens, EgSpan content, const EVP_PKEY *public_key,
                            GError **error);
/* The same for the key file beside a certificate. */
EgSigner *eg_key_file_open(EgTokens *tokens, const char *certificate_path,
                           const EVP_PKEY *public_key, GError **error);

/* Whether the signer makes signatures that hold under this key. */
bool eg_signer_try(EgSigner *signer, EVP_PKEY *public_key, EgSignatureAlgorithm algorithm,
                   GError **error);
