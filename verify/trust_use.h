/* How the rest of verify/ takes its turn on an EgTrust. */
#pragma once

#include "verify/store.h"
#include "verify/trust.h"

/* Starts as `g_auto(EgTrustUse) use = eg_trust_use(trust)`, and holds other threads off. */
typedef struct {
    EgTrust *trust;
    EgStore *store;       /* empty if it could not be opened again after a change */
    const EgNotes *notes; /* on what was refused of the paths */
} EgTrustUse;

EgTrustUse eg_trust_use(EgTrust *trust);
/* False if the store could not be opened, or a statement has failed. */
bool eg_trust_use_is_sound(const EgTrustUse *use, GError **error);
void eg_trust_use_clear(EgTrustUse *use);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgTrustUse, eg_trust_use_clear)
