/* The lane's credentials: a folder with CV chains for Terminal Authentication, and the signers of
 * LDS2 records. docs/terminal-credentials.md has its layout. Every call sees the folder as it is
 * now, so a running lane needs no restart. One thread uses an EgTerminal at a time. */
#pragma once

#include "reader/access/cvc.h"

/* The folder's format, in its file `format`. */
#define EG_TERMINAL_FORMAT 1U

typedef struct EgTerminal EgTerminal;

/* Fails with EG_ERROR_USAGE if there is no such folder, and _UNSUPPORTED if its format is newer. */
EgTerminal *eg_terminal_open(const char *folder, GError **error);
void eg_terminal_free(EgTerminal *terminal);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgTerminal, eg_terminal_free)

/* All that Terminal Authentication needs. */
typedef struct {
    GPtrArray *certificates; /* of EgCvc, in the order to send: links, DV, terminal */
    const char *chr;         /* the terminal's */
    EgSigner *signer;
    EgSignatureAlgorithm algorithm;
    EgRights rights; /* of the whole chain, the chip's trust point included where it is known */
} EgTerminalChain;

/* The best chain for a chip that trusts these CARs (newest first, ended by NULL). No certificate
 * in it is post-dated, and neither the DV's nor the terminal's has expired. The error's message
 * says why there is none, and the cure. */
EgTerminalChain *eg_terminal_chain(EgTerminal *terminal, const char *const *trust_points, EgTime at,
                                   GError **error);
void eg_terminal_chain_free(EgTerminalChain *chain);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgTerminalChain, eg_terminal_chain_free)

/* Who signs the records of one LDS2 application. */
typedef struct {
    X509 *certificate;
    GBytes *encoded; /* the same, as DER */
    EgSigner *signer;
} EgRecordSigner;

/* The newest signer that is in date and has the application's extended key usage. */
EgRecordSigner *eg_terminal_signer(EgTerminal *terminal, EgApplication application, EgTime at,
                                   GError **error);
void eg_record_signer_free(EgRecordSigner *signer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgRecordSigner, eg_record_signer_free)

/* The certificate of some signer that is in date, or NULL. Opens no key. */
X509 *eg_terminal_any_signer(EgTerminal *terminal, EgTime at);

typedef enum {
    EG_CREDENTIAL_UNUSABLE,
    EG_CREDENTIAL_EXPIRING, /* it works, but it is time to renew it */
    EG_CREDENTIAL_GOOD,
} EgCredentialHealth;

typedef struct {
    char *name;                /* "chain UT", "stamp signer" */
    EgApplication application; /* of a signer; EG_APPLICATION_MASTER for a chain */
    EgCredentialHealth health;
    EgTime expires; /* when it stops working; 0 if unusable */
    char *detail;   /* a sentence */
    char *cure;     /* NULL if good */
} EgCredentialStatus;

/* Of EgCredentialStatus: each State's chain, then each kind of signer that the folder has. Every
 * key makes a trial signature, so this is for a check every minute or so, not for each crossing. */
GPtrArray *eg_terminal_status(EgTerminal *terminal, EgTime at);
