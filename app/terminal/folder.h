/* The terminal's folder, as the files of app/terminal/ share it. */
#pragma once

#include "app/terminal/key_file.h"
#include "app/terminal/terminal.h"

#define EG_CHAINS_FOLDER "chains"
#define EG_SIGNERS_FOLDER "signers"
#define EG_CVC_SUFFIX ".cvcert"
#define EG_REQUEST_SUFFIX ".cvreq"
#define EG_X509_SUFFIX ".crt"

/* Links, DV and terminal together. */
#define EG_MAX_CHAIN_LENGTH 32U

struct EgTerminal {
    char *folder;
    EgTokens *tokens;
};

/* Writes the file `format` unless it is there. */
bool eg_terminal_mark_format(const EgTerminal *terminal, GError **error);

/* The paths in a folder that end with `suffix`, sorted. Hidden files are left out. */
GPtrArray *eg_folder_list(const char *folder, const char *suffix);

typedef struct {
    EgCvc *cvc;
    char *path;    /* NULL until it is saved */
    EVP_PKEY *key; /* for eg_state_key */
} EgMember;

/* The CV certificates under one State's CVCA. */
typedef struct {
    char country[3];
    char *path;
    GPtrArray *members; /* of EgMember, newest first when loaded */
    char *fault;        /* why the first file that was left out is not a member; or NULL */
} EgStateFolder;

/* `name` starts with the country, as a CVCA's CHR does. A missing folder is empty. */
EgStateFolder *eg_state_load(const EgTerminal *terminal, const char *name, GError **error);
/* Of EgStateFolder: all that there are. */
GPtrArray *eg_states_load(const EgTerminal *terminal);
void eg_state_free(EgStateFolder *state);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgStateFolder, eg_state_free)

EgMember *eg_state_add(EgStateFolder *state, EgCvc *cvc);
/* Borrowed; NULL if the key is unsound or its curve cannot be found. */
EVP_PKEY *eg_state_key(const EgStateFolder *state, EgMember *member);
bool eg_state_issued(const EgStateFolder *state, EgMember *issuer, const EgCvc *cvc);
/* The CHRs of its CVCAs that are not post-dated, newest first; borrowed, and ended by NULL. */
GPtrArray *eg_state_trust_points(const EgStateFolder *state, EgTime at);

/* eg_terminal_chain on a loaded folder. `holder`, if given, gets the terminal's certificate. */
EgTerminalChain *eg_state_chain(EgTerminal *terminal, const EgStateFolder *state,
                                const char *const *trust_points, EgTime at, EgMember **holder,
                                GError **error);

/* DER, or PEM in any text encoding. */
X509 *eg_signer_certificate_parse(EgSpan content);
bool eg_signer_serves(const X509 *certificate, EgApplication application);
/* Whether it has the key and the size that LDS2 asks for. */
bool eg_signer_certificate_check(const X509 *certificate, GError **error);
EgTime eg_signer_expiry(const X509 *certificate);
const char *eg_signer_name(EgApplication application); /* "stamp signer" */
