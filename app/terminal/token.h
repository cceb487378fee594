/* Private keys in PKCS#11 tokens, named by URI (RFC 7512) and reached through p11-kit. */
#pragma once

#include "reader/crypto/signature.h"

#define EG_TOKEN_SCHEME "pkcs11:"

/* Sessions stay open from one crossing to the next, since logging in can be slow. */
typedef struct EgTokens EgTokens;

EgTokens *eg_tokens_new(void);
void eg_tokens_unref(EgTokens *tokens);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgTokens, eg_tokens_unref)

/* These fail with EG_ERROR_CRYPTO. No message holds the URI, which may hold a PIN. */
EgSigner *eg_token_signer(EgTokens *tokens, const char *uri, GError **error);

/* Makes a key of the kind and size of `model` in the URI's token, from which it cannot be taken.
 * Returns its public half, and its own URI in `key_uri`. */
EVP_PKEY *eg_token_generate(EgTokens *tokens, const char *uri, const char *label,
                            const EVP_PKEY *model, EgSecretText **key_uri, GError **error);
