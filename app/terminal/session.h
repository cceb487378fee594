/* A logged-in session with a PKCS#11 token. For token.c. */
#pragma once

#include "app/terminal/token.h"

#include <p11-kit/p11-kit.h>
#include <p11-kit/uri.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(P11KitUri, p11_kit_uri_free)

typedef struct {
    CK_FUNCTION_LIST *module;
    CK_SESSION_HANDLE handle;
} EgTokenSession;

EgTokens *eg_tokens_ref(EgTokens *tokens);
P11KitUri *eg_token_uri_parse(const char *text, GError **error);

/* Borrowed until the next call. A session that the token has dropped is opened again. */
const EgTokenSession *eg_tokens_session(EgTokens *tokens, P11KitUri *uri, GError **error);

/* True for CKR_OK; else fails with "The PKCS#11 token cannot `action`: ...". */
bool eg_token_did(CK_RV result, const char *action, GError **error);
