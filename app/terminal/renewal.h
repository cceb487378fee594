/* Changing a terminal's folder. Whatever is in use keeps working at every moment of a change. */
#pragma once

#include "app/terminal/terminal.h"

/* As eg_terminal_open, but a folder that is missing is made by the first installation. */
EgTerminal *eg_terminal_open_or_new(const char *folder, GError **error);

typedef struct {
    const char *country; /* of the passports that the certificate is to open: "UT" */
    /* The terminal's country and mnemonic, as its DV assigned them: "XAGATE1". NULL: as before. */
    const char *holder;
    /* The PKCS#11 URI of a token in which to make the key. NULL: where the last key is. */
    const char *token;
    EgTime at;
    bool plain; /* leaves the outer signature out, as in a first request */
} EgRenewal;

/* Makes a key like that of the State's CVCA, and a request for its certificate, which the chain in
 * use countersigns. Returns the request's path. */
char *eg_terminal_request(EgTerminal *terminal, const EgRenewal *renewal, GError **error);

/* Installs CV certificates and signers' X.509 certificates, given in any order. If one is refused,
 * none is installed. `key` is a key file or a PKCS#11 URI, for a certificate that answers no
 * request; it may be NULL. Returns a sentence for each thing that was done. */
GPtrArray *eg_terminal_install(EgTerminal *terminal, const char *const *paths, const char *key,
                               EgTime at, GError **error);
